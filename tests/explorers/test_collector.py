"""The garbage collector passes over old objects while a control moves, and nothing is kept from it for good."""

import subprocess
import sys

import pytest

SESSION = """
import gc, weakref
from IPython.core.interactiveshell import InteractiveShell
from course.explorers import Explorer, slider
from course.figures import panels

class Loop:
    pass

control = slider("N", 0, 9, 0, step=1)
explorer = Explorer(panels()[0], lambda n: None, {"n": control})
frozen = gc.get_freeze_count()
control.value = 1
assert gc.get_freeze_count() == frozen, "a plain script has no cell to end it"

shell = InteractiveShell.instance()
for value in (2, 4):
    loop = Loop()
    loop.itself, alive = loop, weakref.ref(loop)
    control.value = value
    control.value = value + 1
    del loop
    gc.collect()
    assert alive() and len(gc.get_objects()) < gc.get_freeze_count() / 10
    shell.run_cell("pass")
    gc.collect()
    assert not alive()
"""


@pytest.mark.slow
def test_old_objects_are_set_aside_until_the_next_cell(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    run = subprocess.run([sys.executable, "-c", SESSION], capture_output=True, text=True)
    assert (run.returncode, run.stdout) == (0, ""), run.stderr

"""Keeping Python's garbage collector out of the way while a control is in hand.

Every few hundred frames it visits every object in the kernel, and after a lesson has run that takes as long as
five to ten frames. So what exists when a control first moves is set aside, until the next cell runs.
"""

import gc

from IPython.core.getipython import get_ipython


def set_old_objects_aside() -> None:
    """In a notebook, let collections look at new objects alone until a cell is run. Elsewhere, do nothing."""
    shell = get_ipython()
    if shell is not None and _bring_back not in shell.events.callbacks["pre_run_cell"]:
        gc.freeze()
        shell.events.register("pre_run_cell", _bring_back)


def _bring_back(_: object) -> None:
    gc.unfreeze()
    if shell := get_ipython():
        shell.events.unregister("pre_run_cell", _bring_back)

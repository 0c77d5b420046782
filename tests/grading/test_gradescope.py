"""The Gradescope bundle, run in Gradescope's layout."""

import json
import re
import shutil
import subprocess
import sys
import tomllib
import zipfile

import pytest

from course.problems.catalogue import load
from tests.grading.classroom import ROOT, WHY, Work, course

pytestmark = pytest.mark.slow

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs a shell")
ROUNDED_DOWN = load("05")[1].answers[1].slips[0].message[:30]


@pytest.fixture
def root(tmp_path):
    assert course("gradescope", "05", "--out", tmp_path / "a.zip", "--late-penalty", 50).returncode == 0
    root = tmp_path / "autograder"
    with zipfile.ZipFile(tmp_path / "a.zip") as bundle:
        bundle.extractall(root / "source")
    return root


def autograde(root):
    (root / "source" / "venv").symlink_to(sys.prefix)  # what setup.sh makes, which needs the network
    shutil.copy(root / "source" / "run_autograder", root)
    done = subprocess.run(["bash", root / "run_autograder"], cwd=root, check=True, stdout=subprocess.PIPE, text=True)
    return json.loads((root / "results" / "results.json").read_bytes()), done.stdout


@posix
def test_the_gradescope_bundle_grades_in_gradescopes_layout(root):
    assert not list(root.rglob("*.ipynb"))
    subprocess.run(["bash", "-n", root / "source" / "setup.sh"], check=True)
    Work().add("q1_order -= 1").save(root / "submission" / "hw.ipynb")
    about = {"created_at": "2026-10-11T00:00:01.0-07:00", "assignment": {"due_date": "2026-10-11T00:00:00.0-07:00"}}
    (root / "submission_metadata.json").write_text(json.dumps(about))
    results, _ = autograde(root)
    assert results["score"] == 9 and [test["score"] for test in results["tests"][:6]] == [2, 3, 3, 3, 3, 4]
    first = results["tests"][0]
    assert (first["max_score"], first["status"], first["visibility"]) == (3, "failed", "visible")
    assert ROUNDED_DOWN in first["output"] and results["tests"][6]["output"] == WHY
    assert "To review" not in [test["name"] for test in results["tests"]]


@posix
def test_the_total_shows_while_the_reasons_for_review_reach_only_the_staff(root):
    Work().save(root / "submission" / "work.ipynb")
    shutil.copy(ROOT / "exercises" / "05_butterworth.ipynb", root / "submission" / "a.new.ipynb")
    results, printed = autograde(root)
    assert results["score"] == 19 and {test["visibility"] for test in results["tests"]} == {"visible"}
    assert results["tests"][-1]["name"] == "To review" and results["stdout_visibility"] == "hidden"
    assert "Several notebooks" in printed and "Several notebooks" in str(results["extra_data"]["review"])
    assert "Several notebooks" not in json.dumps([results["output"], results["tests"]])


@posix
def test_a_notebook_that_would_fill_the_container_loses_only_that_cell(root):
    Work().add("import time; flood = np.ones(500 * 2**17); time.sleep(5)").save(root / "submission" / "hw.ipynb")
    results, _ = autograde(root)
    assert results["score"] == 19 and "memory" in results["output"].lower()


def test_a_larger_memory_limit_asks_for_a_larger_container(tmp_path):
    assert "1536 MB or more" in course("gradescope", "05", "--out", tmp_path / "a.zip", "--memory-mb", 1024).stdout


def test_the_bundle_installs_the_versions_that_the_tests_pass_with(root):
    def pins(path):
        return dict(line.split("==") for line in path.read_text().splitlines() if not line.startswith("#"))

    pinned, tested = pins(root / "source" / "requirements.txt"), pins(ROOT / "constraints.txt")
    needs = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    left_out = {re.match(r"[\w-]+", need)[0] for need in needs} - pinned.keys()
    assert left_out == {
        "jupyterlab",
        "jupyterlab-deck",
        "nbconvert",
        "furo",
        "myst-nb",
        "sphinx",
        "sphinx-mathjax-offline",
    }
    assert pinned.items() <= tested.items()


@pytest.mark.parametrize(("options", "points"), [((), 19), (("--problems", "1,6"), 7)])
def test_the_command_gives_the_points_to_set_without_those_of_written_answers(tmp_path, options, points):
    assert f"set its points to {points}." in course("gradescope", "05", "--out", tmp_path / "a.zip", *options).stdout

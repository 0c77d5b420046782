"""What must hold for every notebook as it is committed. `pytest --nbval-lax` runs the lessons and solutions."""

import re
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import nbformat
import pytest

from course.problems.catalogue import load

ROOT = Path(__file__).parents[1]
LESSONS, BLANKS, SOLUTIONS = (sorted((ROOT / part).glob("*.ipynb")) for part in ("notebooks", "exercises", "solutions"))


def each(paths):
    return pytest.mark.parametrize("path", paths, ids=lambda path: f"{path.parent.name}/{path.stem}")


def prose(path):
    return "\n".join(cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "markdown")


@each(LESSONS + BLANKS + SOLUTIONS)
def test_valid_and_without_outputs(path):
    notebook = nbformat.read(path, 4)
    nbformat.validate(notebook)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)
    assert "widgets" not in notebook.metadata


@each(LESSONS + BLANKS + SOLUTIONS)
def test_links_lead_somewhere(path):
    links = re.findall(r"\]\(([^)#\s]+\.(?:ipynb|md))", prose(path))
    assert links
    assert [link for link in links if not (path.parent / link).exists()] == []


@each(LESSONS)
def test_lesson_is_marked_up_as_slides(path):
    cells = nbformat.read(path, 4).cells
    kinds = [cell.metadata.slideshow.slide_type for cell in cells]
    assert kinds[0] == "slide" and kinds.count("slide") >= 8 and "skip" in kinds
    assert "**Predict" in prose(path) and "<details>" in prose(path)


@each(LESSONS)
def test_words_for_the_website_leave_out_no_section(path):
    for cell in nbformat.read(path, 4).cells:
        website = cell.metadata.get("course", {}).get("website", cell.source)
        assert re.findall(r"(?m)^#+ .*", website) == re.findall(r"(?m)^#+ .*", cell.source)


@pytest.fixture(scope="module")
def blank_cells(tmp_path_factory):
    """nbval's report on each cell of the blank sets, all run at once."""
    report = tmp_path_factory.mktemp("nbval") / "report.xml"
    options = ["--nbval-lax", "--nbval-current-env", "-p", "no:cacheprovider", f"--junitxml={report}"]
    run = subprocess.run([sys.executable, "-m", "pytest", *options, *BLANKS], capture_output=True, cwd=ROOT)
    assert run.returncode == 1, run.stdout
    return list(ElementTree.parse(report).iter("testcase"))


@each(BLANKS)
@pytest.mark.slow
def test_blank_set_fails_nbval_in_its_last_cell_only(path, blank_cells):
    *others, last = (cell for cell in blank_cells if path.stem in cell.get("classname"))
    problems = load(path.stem)
    checked = [n for n in problems.numbers if not all(mark.by_hand for mark in problems.mark({}, "", n))]
    assert others and not any(cell.findall("failure") + cell.findall("error") for cell in others)
    assert "Still to solve: " + ", ".join(f"problem {n}" for n in checked) in last.findtext("failure", "")

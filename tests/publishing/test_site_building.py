"""Building a site again: what is run, what is reused, and what is taken down."""

import json

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from course import CourseError, workspace
from course.publishing.site import RECORD, build, running
from tests.publishing.small_site import build_from

PICTURE = "from course.figures import panels\npanels(alt='Axes with nothing on them.')[0]"


def write(path, prose, code):
    path.parent.mkdir(parents=True, exist_ok=True)
    kernel = {"name": "python3", "display_name": "Python 3"}
    cells = [new_markdown_cell(prose), new_code_cell(code)]
    nbformat.write(new_notebook(cells=cells, metadata={"kernelspec": kernel}), path)
    return path


@pytest.mark.slow
def test_building_again_reuses_pages_takes_solutions_down_and_keeps_other_files(tmp_path):
    course, out, lines = tmp_path / "course", tmp_path / "site", []
    write(course / "notebooks/01_one.ipynb", "# Lesson\n\nFirst words.", PICTURE)
    write(course / "exercises/01_one.ipynb", "# Problem set 01", "# homework.check")
    write(course / "solutions/01_one.ipynb", "# Problem set 01", "print(6 * 7, 'is secret')  # homework.check")
    (course / "docs").mkdir()
    for name in workspace.REFERENCE:
        (course / name).write_text("# Reference\n")
    (out / "notebooks").mkdir(parents=True)  # as release c1f57af left a site
    (out / "notebooks/gone.html").write_text("old")
    (out / RECORD).write_text(json.dumps({"format": 1, "files": ["notebooks/gone.html"]}))
    build_from(course, out, solutions=True, source="https://example.org/a_(b)?c=*d*")
    assert 'href="https://example.org/a_(b)?c=*d*">Get a copy' in (out / "index.html").read_text("utf-8")
    assert "Solutions 01" in (out / "solutions/01_one.html").read_text("utf-8")
    assert not (out / "notebooks/gone.html").exists()

    (out / "CNAME").write_text("mine")
    write(course / "notebooks/01_one.ipynb", "# Lesson\n\nOther words.", PICTURE)
    write(course / "exercises/01_one.ipynb", "# Problem set 01", "print(1 + 1, 'is new')  # homework.check")
    build_from(course, out, progress=lines.append)
    assert sorted(line.split(maxsplit=3)[3] for line in lines[:2]) == [
        "exercises/01_one.ipynb",
        "notebooks/01_one.ipynb (unchanged)",
    ]
    page, (picture,) = (out / "notebooks/01_one.html").read_text("utf-8"), out.glob("_data/*.png")
    assert "Other words" in page and picture.name in page and (out / "CNAME").read_text() == "mine"
    assert "2 is new" in (out / "exercises/01_one.html").read_text("utf-8")
    assert not [path for path in out.rglob("*") if path.is_file() and b"is secret" in path.read_bytes()]

    write(course / "notebooks/01_one.ipynb", "# Lesson", "1 / 0")
    with pytest.raises(CourseError, match="notebooks/01_one.ipynb stopped with ZeroDivisionError"):
        build_from(course, out)
    assert (out / "notebooks/01_one.html").read_text("utf-8") == page


@pytest.mark.parametrize("source", ["", "example.org", "javascript:alert(1)", "https://a>)<b>", "https://a\n# b"])
def test_a_source_that_is_no_web_address_is_refused_at_once(tmp_path, source):
    with pytest.raises(CourseError, match="must be a web address"):
        build(tmp_path, source=source)
    assert not any(tmp_path.iterdir())


@pytest.mark.slow
def test_a_run_is_reused_only_with_the_same_library_and_all_its_files(tmp_path, monkeypatch):
    lesson, first = write(tmp_path / "notebooks/01_one.ipynb", "# Lesson", PICTURE), tmp_path / "first"
    running.with_outputs(lesson, tmp_path / "none", first, draft=True)
    monkeypatch.setattr(running, "_run", lambda *arguments: {"outputs": [[]]})
    read = type(lesson).read_bytes

    def runs_again(edited="", draft=True):
        with monkeypatch.context() as patch:
            patch.setattr(type(lesson), "read_bytes", lambda path: read(path) + b"#" * (path.name == edited))
            return running.with_outputs(lesson, first, tmp_path / "second", draft)[1]

    assert not runs_again() and not runs_again("narrow_bands.py") and runs_again("style.py")
    assert runs_again(draft=False) and runs_again("01_one.json")  # the latter is a damaged record
    next(first.glob("_data/*.png")).unlink()
    assert runs_again()


def test_a_folder_of_other_files_is_refused(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    with pytest.raises(CourseError, match="Name a new folder"):
        build(tmp_path)
    assert (tmp_path / "index.html").read_text() == "mine"

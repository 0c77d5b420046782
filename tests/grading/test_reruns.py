"""A results folder from one run to the next, and from one release to the next."""

import json
import shutil
import zipfile

import pytest

from course.errors import CourseError
from course.grading.grade import Options, grade
from tests.grading.classroom import ROOT, Work, course, table, zipped

pytestmark = pytest.mark.slow

SCORES = {"101": "21", "102": "17.55", "103": "12.5", "104": "17"}


@pytest.fixture
def here(tmp_path):
    """Release 0.1.0 graded these with the export and a late penalty of 10. Marks were entered, and it ran again."""
    return shutil.copytree(ROOT / "tests" / "data" / "released" / "results-05", tmp_path / "class")


def rerun(here, *options):
    done = course("grade", "05", "submissions", "--out", "results", *options, cwd=here)
    assert done.returncode == 0, done.stderr
    return done.stdout, {n: row["score"] for n, row in table(here / "results" / "grades.csv", "platform_id").items()}


def test_a_released_results_folder_opens_with_all_its_marks(here):
    out = here / "results"
    before = {name: (out / name).read_bytes() for name in ("written/q6_why.csv", "overrides.csv", "gradebook.csv")}
    rows = table(out / "grades.csv")
    assert rerun(here, "--gradebook", "export.csv", "--late-penalty", 10)[1] == SCORES
    assert {name: (out / name).read_bytes() for name in before} == before and not list(out.glob("*-edited-*"))
    for file, row in table(out / "grades.csv").items():
        assert {name: row[name] for name in rows[file]} | {"reason": ""} == rows[file] | {"reason": ""}
    assert "And the cost?" in (out / rows["libo_LATE_102_902_hw.ipynb"]["feedback"]).read_text("utf-8")
    assert json.loads((out / ".course-grading.json").read_bytes())["format"] == 1


def test_a_released_folder_has_no_options_to_remember_and_says_what_that_changes(here):
    filled = (here / "results" / "gradebook.csv").read_bytes()
    said, scores = rerun(here)
    assert scores == SCORES | {"102": "19.5"} and "--late-penalty" in said and "gradebook-old-1.csv" in said
    assert not (here / "results" / "gradebook.csv").exists()
    assert (here / "results" / "gradebook-old-1.csv").read_bytes() == filled


def test_options_are_remembered_until_they_are_changed_or_forgotten(here):
    export = (here / "export.csv").read_text().replace("Problem set 5", "Wk č")
    (here / "export.csv").write_text(export, "cp1250")
    said, _ = rerun(here, "--gradebook", "export.csv", "--column", "wk č", "--encoding", "cp1250", "--late-penalty", 10)
    assert "Remembered" not in said and 'Canvas column "Wk č (8)": 4 of 4' in said

    here = here.rename(here.with_name("moved"))
    (here / "results" / "overrides.csv").write_text("who,problem,points\n103,,5\n")
    said, scores = rerun(here)
    assert scores == SCORES | {"103": "5", "104": "19"} and b"co3,10" in (here / "results/gradebook.csv").read_bytes()
    assert all(text in said for text in ("Remembered", "export.csv", '--column "wk č"', "--late-penalty 10", "cp1250"))
    assert "Remembered" in (here / "results" / "class.html").read_text("utf-8")

    said, scores = rerun(here, "--late-penalty", 0)
    assert scores["102"] == "19.5" and "--late-penalty" not in said and "export.csv" in said

    (here / "export.csv").unlink()
    with pytest.raises(CourseError, match="no longer there.*--forget"):
        list(grade("05", here / "submissions", here / "results", Options()))
    said, _ = rerun(here, "--forget")
    assert "Remembered" not in said and "gradebook-old-1.csv" in said


def test_moodle_group_work_from_download_to_upload(tmp_path):
    files = {
        "Team A_13_assignsubmission_file/hw.ipynb": Work("bl2").bytes,
        "Team A_13_assignsubmission_file/hw.new.ipynb": (ROOT / "exercises" / "05_butterworth.ipynb").read_bytes(),
        "Default group_assignsubmission_file/hw.ipynb": Work("df4").add("q1_order -= 1").bytes,
    }
    (tmp_path / "all.zip").write_bytes(zipped(files))
    groups = {11: "Team A", 12: "Team A", 13: "Team B", 14: "Default group"}
    lines = "".join(f"Participant {n},Submitted,{group},,21.00\n" for n, group in groups.items())
    (tmp_path / "sheet.csv").write_text(f"Identifier,Status,Group,Grade,Maximum Grade\n{lines}")
    out = tmp_path / "out"
    for options in (Options(), Options(gradebook=tmp_path / "sheet.csv")):
        said = " ".join(grade("05", tmp_path / "all.zip", out, options))
        with zipfile.ZipFile(out / "moodle-feedback.zip") as feedback:
            [name] = feedback.namelist()
            assert name == "Team A_13_assignsubmission_file/feedback.html" and b"19 of 21" in feedback.read(name)
        assert "no feedback zip for Default group" in said
    assert [row["Grade"] for row in table(out / "gradebook.csv", "Identifier").values()] == ["19", "19", "", "18"]
    assert 'Moodle column "Grade": 3 of 4' in said and "Allow updating records" in said


def test_an_untouched_copy_sent_later_to_canvas_does_not_count(here):
    shutil.copy(ROOT / "exercises" / "05_butterworth.ipynb", here / "submissions" / "leeada_101_999_hw.new.ipynb")
    rerun(here, "--gradebook", "export.csv")
    assert table(here / "results" / "gradebook.csv", "ID")["101"]["Problem set 5 (8)"] == "42"


def test_grading_only_the_late_work_says_that_the_rest_has_lost_its_rows(tmp_path):
    for name in ("all/=ada.pdf", "all/bo.pdf", "late/cy.pdf"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(b"%PDF")
    said = [
        " ".join(grade("05", tmp_path / name, tmp_path / "out", Options(jobs=1))) for name in ("all", "all", "late")
    ]
    assert "no row now" not in said[0] + said[1] and "no row now: 2, such as =ada.pdf." in said[2]
    assert "no row now" in (tmp_path / "out" / "class.html").read_text("utf-8")

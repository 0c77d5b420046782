"""A mark goes to its owner, in the right column, or nowhere."""

import csv
import io
import itertools

import pytest

from course.errors import CourseError
from course.grading.marking.by_hand import ByHand
from course.grading.marking.class_scores import settle
from tests.grading.books import SET, filled, row

ENGLISH = "Identifier,Full name,Email address,Status,Group,Grade,Maximum Grade"
GERMAN = "ID,Vollständiger Name,E-Mail-Adresse,Status,Gruppe,Bewertung,Bestwertung"
FINNISH = "Tunniste,Koko nimi,Sähköposti,Tila,Ryhmä,Arviointi,Maksimiarvosana"
PEOPLE = {11: ("Ada Lee", "al1"), 12: ("Bo Li", "bl2"), 13: ("Cy O'Orr", "co3"), 14: ("Di Fox", "df4")}
TEAMS = ("Team A", "Team A", "Team B", "Team B")
CANVAS = """Student,ID,SIS Login ID,Problem set 5 (8)
Points Possible,,,21
"Lee, Ada",101,al1,
"Li, Bo",102,bl2,
"Lee, Ada",902,al9,
"""
BLACKBOARD = "Last Name,First Name,Username,HW [Total Pts: 21 Score] |77\nLee,Ada,al1,\nLi,Bo,bl2,\nLee,Ada,al9,\n"
BRIGHTSPACE = """OrgDefinedId,Last Name,First Name,HW Points Grade <Numeric MaxPoints:21>
#N0123456,Lee,Ada,
#bl2,Li,Bo,
#al9,Lee,Ada,
"""


def worksheet(groups=TEAMS, heading=ENGLISH, without=(), late=()):
    lines = [heading.split(",")]
    for (n, (name, login)), group in zip(PEOPLE.items(), groups, strict=True):
        status = "Submitted" + " - 1 day late" * (n in late)
        lines.append([f"Participant {n}", name, f"{login}@example.org", status, group, "", "21.00"])
    return "".join(",".join(text for i, text in enumerate(line) if i not in without) + "\n" for line in lines)


def moodle(prefix, score, student="", file="hw.ipynb"):
    return row(f"{prefix}_assignsubmission_file/{file}", score, student)


def brightspace(who, score, student=""):
    return row(f"1-2 - {who} - Oct 10, 2026 1022 AM/hw.ipynb", score, student)


@pytest.fixture
def grades(tmp_path):
    """Each student's grade after filling in, with a dot for none, and the rows' statuses."""

    def grades(book, *rows, late=0):
        content, grades.lists = filled(tmp_path, book.encode(), rows, late=late)
        lines = [line for line in csv.reader(io.StringIO(content.decode())) if line[0] != "Points Possible"][1:]
        column = -2 if "Participant" in book else -1
        return " ".join(line[column] or "." for line in lines), " ".join(r.status for r in rows)

    return grades


@pytest.mark.parametrize("heading", [ENGLISH, GERMAN, FINNISH])
@pytest.mark.parametrize("without", [(), (1, 2)], ids=["named", "blind"])
def test_a_moodle_groups_mark_goes_to_its_members_and_not_to_its_number(grades, heading, without):
    book = worksheet(heading=heading, without=without)
    assert grades(book, moodle("Team A_13", 19, "bl2")) == ("19 19 . .", "ok")
    assert grades(book, moodle("Team A_13", 19, "al1"), moodle("Team B_11", 7, "df4")) == ("19 19 7 7", "ok ok")


@pytest.mark.parametrize(("group", "folder"), [("lab_1: R&D", "lab 1 Ramp;D"), ("A/B", "AB"), ("7", "7")])
def test_a_groups_name_is_found_after_moodle_has_cleaned_it(grades, group, folder):
    assert grades(worksheet([group, "x", "x", group]), moodle(f"{folder}_12", 19)) == ("19 . . 19", "ok")


@pytest.mark.parametrize(
    ("book", "prefix"),
    [
        (worksheet(without=[4]), "Team A_13"),
        (worksheet(without=[1, 2, 4]), "Team A_13"),
        (worksheet(without=[4]), "Ada Lee_13"),
        (worksheet(without=[4]), "Fox_14"),
        (worksheet(), "Team C_13"),
        (worksheet(["A/B", "A/B", "AB", "AB"]), "AB_13"),
        (worksheet(without=[4]), "Default group"),
    ],
)
def test_a_number_that_fits_is_not_enough(grades, book, prefix):
    assert grades(book, work := moodle(prefix, 19, "al1")) == (". . . .", "review")
    assert "not in the gradebook" in work.reason and grades.lists["Unmatched: not in the gradebook"] == [work.file]


@pytest.mark.parametrize("name", ["Cy OOrr", "OOrr, Cy", "co3 Cy OOrr", "CY J. OÖRR", "Participant"])
def test_a_name_may_be_written_another_way(grades, name):
    assert grades(worksheet(without=[4]), moodle(f"{name}_13", 19)) == (". . 19 .", "ok")


def test_a_changed_name_is_borne_out_by_the_login(grades):
    assert grades(worksheet(without=[4]), moodle("Cy Ng_13", 19, "co3")) == (". . 19 .", "review")


def test_two_groups_of_one_name_get_nothing(grades):
    assert grades(worksheet(["A"] * 4), moodle("A_1", 19), moodle("A_2", 7)) == (". . . .", "review review")


def test_a_marker_who_is_also_a_student_is_not_a_group(grades):
    book = worksheet(["Di Fox"] * 4, ENGLISH.replace("Group", "Marker"))
    assert grades(book, moodle("Di Fox_14", 19)) == (". . . 19", "ok")


def test_two_members_each_upload_and_the_group_gets_the_better(grades):
    rows = moodle("Team A_13", 7, "al1", "ada.ipynb"), moodle("Team A_13", 19, "bl2", "bo.ipynb")
    assert grades(worksheet(), *rows) == ("19 19 . .", "review review")


def test_the_default_group_is_not_a_team(grades):
    book = worksheet(["Default group"] * 3 + ["B"])
    assert grades(book, moodle("Default group", 19, "bl2")) == (". 19 . .", "review")
    assert grades(book, moodle("Default group", 19, "df4")) == (". . . .", "review")
    assert grades(worksheet(["Default group", *"BBB"]), moodle("Default group", 19)) == ("19 . . .", "ok")


@pytest.mark.parametrize("names", [("Ada Lee", "Bo Li", "Di Fox"), ("Participant",) * 3])
def test_members_copies_may_share_an_id_but_two_teams_may_not(grades, names):
    def copies():
        return moodle(f"Team A-{names[0]}_11", 19, "al1"), moodle(f"Team A-{names[1]}_12", 19, "al1")

    assert grades(worksheet(), *copies()) == ("19 19 . .", "ok ok")
    assert grades(worksheet(), *copies(), moodle(f"Team B-{names[2]}_14", 19, "al1"))[1] == "review review review"


def test_students_of_one_group_who_hand_in_alone_may_not_share_an_id(grades):
    rows = moodle("Ada Lee_11", 19, "x"), moodle("Bo Li_12", 7, "x")
    assert grades(worksheet(), *rows) == ("19 7 . .", "review review")


def test_a_group_is_late_if_all_its_members_are(grades):
    rows = moodle("Team A_1", 20), moodle("Team B_2", 20)
    assert grades(worksheet(late=[11, 12, 13]), *rows, late=50) == ("10 10 20 20", "ok review")


@pytest.mark.parametrize("heading", [ENGLISH, GERMAN, FINNISH])
def test_blind_marking_lists_the_missing_by_identifier(grades, heading):
    rows = moodle("Osallistuja_12", 19), moodle("Osallistuja_13", 7)
    assert grades(worksheet(heading=heading, without=[1, 2, 4]), *rows) == (". 19 7 .", "ok ok")
    assert grades.lists == {"Missing: no submission": ["Participant 11", "Participant 14"]}


def test_a_locked_grade_is_listed(grades, tmp_path):
    book = b"Identifier,Full name,Grade,Maximum Grade,Grade can be changed\nParticipant 1,Bo Li,,21.00,No\n"
    assert list(filled(tmp_path, book, [moodle("Bo Li_1", 5)])[1]) == [
        "Locked in Moodle, which will not take the grade"
    ]


def test_a_canvas_groups_file_is_filled_in_for_the_one_member_that_it_names(grades):
    assert grades(CANVAS, work := row("3amigos_LATE_102_902_12_ladders.ipynb", 20), late=50) == (". 10 .", "review")
    assert "the others" in work.reason


def test_anonymous_canvas_work_is_late_and_is_not_its_attachments(grades):
    assert grades(CANVAS, row("LATE_anon_x7Kp2_902_12_ladders.ipynb", 20, "bl2"), late=50) == (". 10 .", "ok")
    assert grades(CANVAS, row("anon_x7Kp2_902_12_ladders.ipynb", 20, "nobody")) == (". . .", "review")


@pytest.mark.parametrize(
    ("book", "file"),
    [
        (worksheet(without=[4]), "Bo Li_12_assignsubmission_file/hw.ipynb"),
        (CANVAS, "libo_102_7_hw.ipynb"),
        (CANVAS, "Bo Li_12_assignsubmission_file/hw.ipynb"),
        (BLACKBOARD, "HW_bl2_attempt_2026-10-10-22-05-31_hw.ipynb"),
        (BLACKBOARD.replace("Username", "Benutzername"), "HW_bl2_Versuch_2026-10-10-22-05-31_hw.ipynb"),
        (BRIGHTSPACE.replace("N0123456", "al1"), "1-2 - Bo Li - Oct 10, 2026 1022 AM/hw.ipynb"),
    ],
)
def test_another_students_login_in_the_notebook_is_reviewed(grades, book, file):
    marks, status = grades(book, work := row(file, 19, "al1"))
    assert marks.startswith(". 19 .") and status == "review" and "Ada" in work.reason
    assert grades(book, row(file, 19, "bl2")) == grades(book, row(file, 19, "of-my-own")) == (marks, "ok")


@pytest.mark.parametrize(
    "file", ["bl2.ipynb", "BL2/hw.ipynb", "hw5-bl2.ipynb", "Bo_Li_hw5.ipynb", "Li, Bo.zip/a.ipynb"]
)
def test_in_a_plain_folder_a_files_name_can_contradict_its_id(grades, file):
    assert grades(CANVAS, row(file, 19, "al1"), row("al1.ipynb", 7, "al1"))[0] == "7 . ."
    assert grades(CANVAS, row(file, 19, "al1")) == (". . .", "review")
    assert grades(CANVAS, row(file, 19, "bl2")) == (". 19 .", "ok")
    assert "Matched only by the id in the notebook" not in grades.lists


def test_in_a_plain_folder_an_id_alone_is_listed_and_two_claims_get_nothing(grades):
    assert grades(CANVAS, row("hw (2).ipynb", 19, "al1")) == ("19 . .", "ok")
    assert grades.lists["Matched only by the id in the notebook"] == ["hw (2).ipynb"]
    rows = row("hw.ipynb", 19, "al1"), row("leeada_101_7_hw.ipynb", 7, "mine")
    assert grades(CANVAS, *rows) == (". . .", "review review")


@pytest.mark.parametrize(
    ("book", "work", "later"),
    [
        (worksheet(without=[4]), "Bo Li_12_assignsubmission_file/b", "Bo Li_12_assignsubmission_file/a"),
        (CANVAS, "libo_102_7_hw.ipynb", "libo_102_8_hw.new.ipynb"),
        (CANVAS, "bl2/hw.ipynb", "bl2/hw.new.ipynb"),
        (BLACKBOARD, "HW_bl2_attempt_2026-10-10-22-05-31_a", "HW_bl2_attempt_2026-10-11-22-05-31_a"),
        (BRIGHTSPACE, "1-2 - Bo Li - Oct 10, 2026 1022 AM/a", "1-2 - Bo Li - Oct 11, 2026 1022 AM/a"),
    ],
)
def test_a_file_without_answers_replaces_none_that_has_or_may_have_some(grades, book, work, later):
    for score, student, step in itertools.product([19, 0, None], ["", "bl2"], [1, -1]):
        rows = [row(work, score, "bl2"), row(later, 0, student, blank=True)]
        assert grades(book, *rows[::step])[0].split()[1] == ("." if score is None else str(score))
        assert rows[0].counts


def test_a_better_file_that_does_not_count_is_named(grades):
    rows = row("libo_102_7_hw.ipynb", 19), row("libo_102_8_hw.new.ipynb", 1)
    assert grades(CANVAS, *rows)[0] == ". 1 ." and "libo_102_7_hw.ipynb earns more" in rows[1].reason


@pytest.mark.parametrize(
    "cell", ["Needs Grading(12.00)", "Needs Marking", "needs marking (12.00)", "In Progress(12.00)"]
)
def test_blackboards_unmarked_cells_are_filled(grades, cell):
    book = BLACKBOARD.replace("bl2,", f"bl2,{cell}").replace("al1,", "al1,Exempt")
    rows = (row(f"HW_{user}_attempt_2026-10-10-22-05-31_a", 19) for user in ("al1", "bl2"))
    assert grades(book, *rows)[0] == "Exempt 19 ."
    assert grades.lists.get("An earlier grade was replaced") == (["Bo Li (12.00 by 19)"] if "12" in cell else None)


def test_a_blackboard_user_is_not_taken_for_the_end_of_their_name(grades):
    file = "Set_5_a_lee_attempt_2026-10-10-22-05-31_a"
    assert grades(BLACKBOARD.replace("al1", "a_lee"), row(file, 19)) == ("19 . .", "ok")
    assert grades(BLACKBOARD.replace("al1", "a_lee").replace("bl2", "lee"), row(file, 19)) == (". . .", "review")


@pytest.mark.parametrize(
    ("who", "student", "expected"),
    [
        ("N0123456 - Ada Lee", "", ("19 . .", "ok")),
        ("Ada Lee - N0123456", "", ("19 . .", "ok")),
        ("N0999999 - Bo Li", "", (". 19 .", "ok")),
        ("Li, Bo", "", (". 19 .", "ok")),
        ("Ada Lee", "al9", (". . 19", "ok")),
        ("Ada Lee", "", (". . .", "review")),
        ("Ada Lee", "bl2", (". . .", "review")),
        ("Ed Ng", "bl2", (". . .", "review")),
        ("Group 1 - Bo Li", "", (". 19 .", "review")),
    ],
)
def test_brightspace_goes_by_login_then_name_and_the_id_only_parts_namesakes(grades, who, student, expected):
    assert grades(BRIGHTSPACE, brightspace(who, 19, student)) == expected


@pytest.mark.parametrize("who", ["N0123456 - Ada Lee", "Ada Lee", "n0123456"])
def test_an_override_may_name_a_brightspace_student_in_any_way(tmp_path, who):
    (tmp_path / "overrides.csv").write_text(f"who,problem,points\n{who},,5\n")
    assert settle(rows := [brightspace("N0123456 - Ada Lee", 19)], ByHand(tmp_path, SET), 0) == []
    assert rows[0].score == 5


def chosen(tmp_path, titles, wanted=None):
    headings = ",".join(f"{title} ({i})" for i, title in enumerate(titles))
    book = f"Student,ID,{headings}\nPoints Possible,{',21' * len(titles)}\nBo Li,102{',' * len(titles)}"
    content, _ = filled(tmp_path, book.encode(), [row("libo_102_7_a", 19)], wanted)
    return content.decode().splitlines()[-1].split(",")[2:].index("19")


@pytest.mark.parametrize(
    ("titles", "wanted"),
    [
        (["Problem set 15", "Problem set 5", "Quiz 5"], None),
        (["HW_04", "HW_05"], None),
        (["Homework 2: Resonators", "Homework 3: Butterworth filters"], None),
        (["Quiz: Butterworth filters", "Problem set 5"], "problem set 5"),
        (["Set 5 again", "Set 5"], "Set 5"),
        (["Set 5", "Set 5"], "Set 5 (1)"),
        (["Essay 12", "Essay 1 on poles"], "essay 1"),
    ],
)
def test_a_clear_column_is_filled(tmp_path, titles, wanted):
    assert chosen(tmp_path, titles, wanted) == 1


@pytest.mark.parametrize(
    ("titles", "wanted"),
    [
        (["Problem set 5", "Quiz: Butterworth filters"], None),
        (["Problem set 5", "Problem set 4: Butterworth"], None),
        (["Problem set 5", "Problem set 5 resubmission"], None),
        (["Filters homework", "Quiz: Butterworth filters"], None),
        (["Problem set 5: Chebyshev", "Week 4"], None),
        (["Problem set 5.1", "Week 4"], None),
        (["Set 5", "Set 5"], None),
        (["Quiz: Butterworth filters"], None),
        (["Problem set 4"], None),
        (["Problem set 12", "Quiz"], "Problem set 1"),
    ],
)
def test_a_doubtful_column_is_asked_for(tmp_path, titles, wanted):
    with pytest.raises(CourseError, match=f"--column. It has: {titles[0]}"):
        chosen(tmp_path, titles, wanted)


def test_a_worksheet_with_a_second_column_like_a_grade(tmp_path):
    book = "Identifier,Full name,Note,Grade,Maximum Grade\nParticipant 1,Bo Li,,{},21.00\n"
    assert filled(tmp_path, book.format("").encode(), [moodle("Bo Li_1", 5)])[0].decode() == book.format(5)
    with pytest.raises(CourseError, match="--column"):
        filled(tmp_path, b"Identifier,Nimi,A,B,C,D\nParticipant 1,Bo Li,,21.00,,5.00\n", [])


def test_brightspaces_headings_may_lose_their_capitals(grades):
    assert grades(BRIGHTSPACE.lower(), brightspace("Bo Li", 19)) == (". 19 .", "ok")


def test_text_in_a_cell_stays_and_is_reviewed_unless_it_excuses(grades):
    book = CANVAS.replace("al1,", "al1,EX").replace("bl2,", "bl2,see me")
    assert grades(book, row("leeada_101_7_a", 19), row("libo_102_8_a", 7)) == ("EX see me .", "ok review")


def test_a_blackboard_column_in_per_cent_is_refused(grades):
    with pytest.raises(CourseError, match="primary display"):
        grades(BLACKBOARD.replace("Score", "Percentage"))


@pytest.mark.parametrize(("student", "why"), [("", "no id was found in it"), ("zz9", "the id in it is not theirs")])
def test_a_file_named_after_a_student_is_said_to_have_a_wrong_id_only_if_it_has_one(tmp_path, student, why):
    rows = [row("al1.ipynb", 19, student)]
    filled(tmp_path, b"Student,ID,SIS Login ID,Problem set 5 (8)\nPoints Possible,,,21\nAda Lee,1,al1,\n", rows)
    assert rows[0].flags == [f"It is not in the gradebook. The file is named after Ada Lee, but {why}."]


@pytest.mark.parametrize(("decision", "status"), [("accept", "ok"), ("accept #000000", "review")])
def test_accepting_the_attempt_that_counts_ends_the_review_of_the_others(tmp_path, decision, status):
    files = {"leeada_1_901_hw.ipynb": "al1", "leeada_1_902_hw.ipynb": "al1"}
    files |= {"libo_2_903_hw.ipynb": "bl2", "libo_2_904_hw.ipynb": "bl2"}
    rows = [row(file, 19, student) for file, student in files.items()]
    (tmp_path / "overrides.csv").write_text(f"who,problem,points\nal1,{decision},\n")
    settle(rows, ByHand(tmp_path, SET), 0)
    assert [one.status for one in rows] == [status, status, "review", "review"]
    assert [one.counts for one in rows] == [False, True, False, True]

"""What must hold for every problem of every set."""

import hashlib
import json
import math
from pathlib import Path

import nbformat
import numpy as np
import pytest

from course.problems import Written
from course.problems.audit import audit, could_be_fairer
from course.problems.catalogue import built_in, load
from course.problems.strip import strip, wording
from tests.reference import DATA

ROOT = Path(__file__).parents[2]
SETS = built_in()
RUBBISH = [
    *(math.nan, math.inf, -1, 0, 1e-200, 1e200, 10**400, True, 1 + 2j, np.ones((2, 2)), np.zeros(10**5)),
    *("", "banana", "1,000", "3 parsecs", "<b>", [], [[]], [math.nan], [None], ["x", 1], [0, 0, 0], {}, {"R1": -1}),
    *(object(), np.sin, lambda *_: None, lambda *_: 1 / 0, lambda *_: "text", lambda *_: math.nan, lambda *_: []),
]


@pytest.fixture(params=SETS, ids=SETS.values())
def problems(request):
    return load(request.param)


@pytest.mark.slow
def test_the_audit_finds_no_fault(problems, draws):
    suspects = [n for n in problems.numbers if audit(problems, n, ids=draws)]
    # How often two ids share their answers is a rate, which a small sample can overstate.
    assert {n: faults for n in suspects if (faults := audit(problems, n, ids=200))} == {}


@pytest.mark.slow
def test_nothing_could_be_fairer(problems):
    asked = wording(ROOT / "solutions" / f"{SETS[problems.key]}.ipynb")
    assert [advice for n in problems.numbers for advice in could_be_fairer(problems, n, asked[n])] == []


def test_points_never_change(problems):
    released = json.loads((DATA / "released" / "points.json").read_text("utf-8"))
    points = {name: answer.points for name, answer in problems.variables().items()}
    assert points == released.get(problems.key, points)


def test_numbers_never_change(problems):
    """Filled-in sets depend on this. Record a new set with `python -m tests.problems.test_sets NN`."""
    assert fingerprint(problems) == json.loads((DATA / "numbers" / f"{problems.key}.json").read_text("utf-8"))


def test_rubbish_gets_a_sentence_and_no_full_marks(problems):
    for name, answer in problems.variables().items():
        given = problems.given(int(name[1 : name.index("_")]), "s1")
        extremes = [dict.fromkeys(fields, x) for x in (1e-17, 1, 1e17) if (fields := getattr(answer, "fields", None))]
        right = answer.capture(answer.right(given), given)
        for value in RUBBISH + extremes:
            data = json.loads(json.dumps(answer.capture(value, given), allow_nan=False))
            verdict = answer.mark(data, given)
            assert verdict.message.strip(), (name, value)
            if verdict.credit == 1:  # only where the rubbish happens to be the answer
                assert answer.same(answer.model(value, given), answer.value_of(right, given)), (name, value)


@pytest.mark.parametrize("key", [key for key, name in SETS.items() if (ROOT / "notebooks" / f"{name}.ipynb").exists()])
def test_shape_of_a_lessons_set(key):
    problems = load(key)
    answers = problems.variables().values()
    assert 4 <= len(problems.problems) <= 6
    assert sum(isinstance(answer, Written) for answer in answers) == 1
    assert len({type(answer) for answer in answers}) >= 4
    for problem in problems.problems:
        assert problem.hints and any(answer.slips for answer in problem.answers), problem.title
        assert problem.shown.keys() <= problem.practice.keys()


@pytest.mark.slow
def test_exhibits_can_be_made_for_other_ids(problems):
    for number in problems.numbers:
        if exhibit := problems[number].exhibit:
            for student in range(5):
                assert exhibit(problems.given(number, student)) is not None


def test_blank_set_is_the_stripped_solution(problems):
    """If this fails: course strip solutions --out exercises --force"""
    name = f"{SETS[problems.key]}.ipynb"
    solution, blank = (nbformat.read(ROOT / folder / name, 4) for folder in ("solutions", "exercises"))
    assert strip(solution, problems) == blank
    assert "**Solution" not in nbformat.writes(blank)


def fingerprint(problems):
    """For each problem: its answers' names, one id's numbers, and a digest of the practice and 200 ids' numbers."""

    def numbers(n, student):
        text = json.dumps(vars(problems.given(n, student)), sort_keys=True, default=lambda z: [z.real, z.imag])
        return json.loads(text, parse_float=lambda digits: float(f"{float(digits):.9g}"))

    return {
        str(n): {
            "answers": sorted(problems.variables(n)),
            "ab1234": numbers(n, "ab1234"),
            "digest": hashlib.sha256(json.dumps([numbers(n, s) for s in ["", *range(200)]]).encode()).hexdigest(),
        }
        for n in problems.numbers
    }


if __name__ == "__main__":
    import sys

    with open(DATA / "numbers" / f"{sys.argv[1]}.json", "x", encoding="utf-8") as record:
        rows = [f"{json.dumps(n)}: {json.dumps(row)}" for n, row in fingerprint(load(sys.argv[1])).items()]
        record.write("{\n" + ",\n".join(rows) + "\n}\n")

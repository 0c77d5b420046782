"""Every drill of every lesson, on 200 draws. `python -m tests.problems.test_drills 05 [SEED]` prints a lesson's."""

import re
import sys
from dataclasses import replace

import numpy as np
import pytest

from course.picture import Picture
from course.problems import Choice, Number, Numbers
from course.problems.drills import catalogue
from course.problems.drills.declaration import SORTS
from course.problems.drills.wording import text
from tests.problems.arithmetic import evaluate, maths, sums


def typed(answer, value, digits):
    return text(value, getattr(answer, "unit", ""), digits)


def wording_faults(words):
    if re.search(r"\b(nan|inf|None)\b|np\.|\d[eE][-+]\d|\d\.\d{9}|[-+] *-\d|<\w+(\[.*\])?(:[^<>$]*)?>", words):
        yield "has a number or a blank that is badly written"
    if words.count("$") % 2 or any(span.count("{") != span.count("}") for span in maths(words)):
        yield "has unbalanced $ or braces"
    if any(len(re.findall(r"\\left\b", span)) != len(re.findall(r"\\right\b", span)) for span in maths(words)):
        yield r"has unbalanced \left and \right"
    if re.search(r"[\x00-\x09\x0b-\x1f]|\\[a-zA-Z]", re.sub(r"\$+[^$\x00-\x09\x0b-\x1f]+\$+", "", words)):
        yield 'has LaTeX outside dollar signs, or in a string without its r"..."'


def answer_faults(variant):
    drill, given, library = variant.drill, variant.given, variant.drill.library(variant.given)
    right = {a.key: typed(a, variant.right[a.key], 3) for a in drill.answers}
    for key, verdict in variant.mark(right).items():
        if verdict.credit != 1 or verdict.carried:
            yield f"{key}: the right answer to three figures is refused", f"{right[key]}: {verdict.message}"
    for answer in drill.answers:
        key, value = answer.key, variant.right[answer.key]
        strict = answer if isinstance(answer, Choice) else replace(answer, rtol=drill.library_rtol)
        if not strict.same(strict.model(library[key], given), strict.model(value, given)):
            yield f"{key}: the library disagrees", f"{library[key]} against {value}"


def slip_faults(variant, named):
    """No slip may pass for right. Where ``named``, which is slower, each must get its own message too."""
    for answer in variant.drill.answers:
        key, given = answer.key, variant.given
        right = answer.model(variant.right[key], given)
        for slip, wrong in variant.slips[key]:
            if answer.same(answer.model(wrong, given), right):
                yield f"{key}: the slip {slip.name!r} is taken as right", wrong
            elif named and slip.name not in ((verdict := answer.mark(typed(answer, wrong, 4), given)).slip or ""):
                yield f"{key}: the slip {slip.name!r} is not named", f"{wrong}: {verdict.message}"


def working_faults(variant):
    for words in (variant.question, *(step.text for step in variant.working)):
        yield from ((f"a sentence {fault}", words) for fault in wording_faults(words))
    results = {key: value for step in variant.working for key, value in step.results.items()}
    if missing := variant.right.keys() - results.keys():
        yield f"the working never states {sorted(missing)}", "write w.KEY = ..., then yield a sentence with <KEY>"
        return
    for key, verdict in variant.mark(results).items():
        if verdict.credit != 1 or verdict.carried:
            yield f"{key}: the working's rounded figures miss the answer", f"{results[key]}, {variant.right[key]}"
    redone = [(n, *each) for n, step in enumerate(variant.working, 1) for each in sums(step.text)]
    yield from ((f"step {n}: the printed sum does not come out", latex) for n, latex, agrees in redone if not agrees)
    if not redone and variant.drill.sort != "reading":
        yield "the working shows no substitution", "write $symbols = numbers = result$"


def faults(drill, draws=200):
    """Each kind of fault, with its first example."""
    variants, found = [drill.variant(seed) for seed in range(draws)], {}
    for seed, variant in enumerate(variants):
        for fault, example in (*answer_faults(variant), *slip_faults(variant, seed < 40), *working_faults(variant)):
            found.setdefault(fault, f"seed {seed}, {variant.given}: {example}")
    for answer in drill.answers:
        for slip in answer.slips:
            if (count := sum(any(slip is s for s, _ in v.slips[answer.key]) for v in variants)) < draws / 10:
                found[f"{answer.key}: the slip {slip.name!r} seldom applies"] = f"{count} draws"
    questions, answers = ({repr(getattr(variant, part)) for variant in variants} for part in ("given", "right"))
    if len(questions) < draws / 10 or len(answers) < 2:
        found["the numbers hardly vary"] = f"{len(questions)} questions, {len(answers)} answers"
    return found


@pytest.mark.parametrize("lesson", catalogue.modules())
def test_a_lesson_has_drills_from_one_formula_to_harder_sorts(lesson):
    drills = list(catalogue.of_lesson(lesson).values())
    module = sys.modules[f"course.problems.drills.lessons.{catalogue.modules()[lesson]}"]
    assert len(drills) == len(module.DRILLS) >= 4, "four or more, each with a name of its own"
    assert drills[0].sort == "formula" and len({drill.sort for drill in drills}) >= 3
    for drill in drills:
        assert re.fullmatch(r"[a-z][a-z0-9-]*", drill.name) and drill.sort in SORTS and 1 <= drill.minutes <= 20
        assert all(isinstance(answer, Number | Numbers | Choice) for answer in drill.answers)
        assert len({answer.key for answer in drill.answers}) == len(drill.answers)
        assert any(answer.slips for answer in drill.answers), f"{drill.name} foresees no slip"
        assert drill.shown.keys() <= vars(drill.variant(0).given).keys()
        assert drill.exhibit or drill.sort != "reading"


@pytest.mark.parametrize("lesson", catalogue.modules())
@pytest.mark.slow
def test_every_draw_is_right_and_its_working_can_be_followed(lesson, draws):
    drills = catalogue.of_lesson(lesson).items()
    report = [f"{key}: {fault}\n    {case}" for key, drill in drills for fault, case in faults(drill, draws).items()]
    assert not report, "\n".join(report)


@pytest.mark.parametrize("lesson", catalogue.modules())
@pytest.mark.slow
def test_exhibits_draw(lesson):
    for drill in catalogue.of_lesson(lesson).values():
        for seed in range(2 * bool(drill.exhibit)):
            picture = drill.variant(seed).picture
            assert isinstance(picture, Picture) and picture.alt and "<img" in picture._repr_html_()


@pytest.mark.parametrize(
    ("latex", "value"),
    [
        (r"\dfrac{\sqrt{10^{20/10} - 1}}{0.3493}", 99**0.5 / 0.3493),
        (r"1/(2\pi \times 4.7\,\text{k}\Omega \times 2.2\,\mu\text{F})", 1 / (2 * np.pi * 4700 * 2.2e-6)),
        (r"5\,(-\sin 30^\circ + j\cos 60^\circ)", -2.5 + 2.5j),
        (r"\cosh^{-1} 3 / \operatorname{arcosh}(2)", np.arccosh(3) / np.arccosh(2)),
        (r"20\log_{10}\left|3 + j\,4\right| - \log_2 8", 20 * np.log10(5) - 3),
        (r"\mathbf{1.5\times10^{-7}}", 1.5e-7),
        (r"2\pi f_c", None),
    ],
)
def test_the_calculator_reads_latex(latex, value):
    assert evaluate(latex) == (value and pytest.approx(value))


def misprinted(w):
    w.loss = 10 * np.log10(1 + (w.f / w.f_cutoff) ** (2 * w.order))
    yield r"$10\log_{10}[1 + (<f>/<f_cutoff>)^{<order>}] = <loss:dB>$"


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"working": misprinted}, "step 1: the printed sum does not come out"),
        ({"working": lambda w: ["$1 + 1 = 2$"]}, "the working never states ['loss']"),
        ({"library": lambda g: {"loss": 3.0}}, "loss: the library disagrees"),
        ({"question": "What is $f_c?"}, "a sentence has unbalanced $ or braces"),
    ],
)
def test_a_planted_fault_is_found(change, fault):
    assert list(faults(replace(catalogue.select("05.loss")["05.loss"], **change), 10)) == [fault]


if __name__ == "__main__":
    for key, drill in catalogue.select(sys.argv[1]).items():
        variant = drill.variant(sys.argv[2] if sys.argv[2:] else 0)
        print(f"\n{key}: {drill.title}\n{variant.question}")
        for n, step in enumerate(variant.working, 1):
            print(f"  {n}. {step.text}  [{len(list(sums(step.text)))} redone]")

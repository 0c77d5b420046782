"""A Gradescope autograder: the bundle to upload, and what it runs there for each submission."""

import io
import json
import sys
import zipfile
from datetime import datetime
from pathlib import Path
from typing import Any

from course.errors import CourseError
from course.grading.grade import launcher_for
from course.grading.intake.download import find
from course.grading.intake.wording import copies_of, require_unfilled
from course.grading.limits import Limits
from course.grading.marking.marker import Marker, with_choice
from course.grading.marking.result import Result, worth
from course.grading.running import containment
from course.grading.running.briefing import briefing
from course.grading.running.launcher import scratch_folder
from course.problems import ProblemSet, Written
from course.problems.catalogue import load
from course.problems.choosing import as_typed, narrowed, what_counts
from course.problems.recipe import Handout

MOST_FILES = 3
"""Gradescope stops an autograder after ten minutes."""


def write_bundle(which: str, target: Path, late_percent: float, limits: Limits, only: str | None = None) -> float:
    """A zip that holds this very release of the library, without the solutions, and any private set or handout.

    The result is the most points that it can give, which leaves out the written answers.
    """
    briefing(problems := load(which), "")
    counted = narrowed(problems, only)
    chosen = counted.chosen
    files = {name: _script(name) for name in ("requirements.txt", "setup.sh", "run_autograder")}
    if isinstance(problems, Handout):
        if not which.endswith(".ipynb"):
            raise CourseError("Name the handout's notebook, from which the autograder learns its wording.")
        require_unfilled(which)
        files |= {f"set/{path.name}": path.read_bytes() for path in [*copies_of(Path(which)), *problems.files]}
    if which.endswith((".py", ".ipynb")):
        files[f"set/{Path(which).name}"] = Path(which).read_bytes()
        which = f"set/{Path(which).name}"
    settings = {"set": which, "late_percent": late_percent, "limits": vars(limits)}
    files["settings.json"] = json.dumps(settings | ({"problems": as_typed(chosen)} if chosen else {})).encode()
    for path in sorted(containment.PACKAGE.rglob("*")):
        name = path.relative_to(containment.PACKAGE)
        if path.is_file() and path.suffix != ".ipynb" and not {"_material", "__pycache__"} & set(name.parts):
            files[f"course/{name.as_posix()}"] = path.read_bytes()
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for label, content in files.items():
            entry = zipfile.ZipInfo(label)
            entry.create_system, entry.external_attr = 3, (0o100755 if content.startswith(b"#!") else 0o100644) << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    if target.exists() and target.read_bytes() != packed.getvalue():
        raise CourseError(f"{target} is there already. Delete it, or name another file with --out.")
    target.write_bytes(packed.getvalue())
    return worth(counted, checked_only=True)


def _script(name: str) -> bytes:
    return (Path(__file__).with_name("gradescope_scripts") / name).read_bytes().replace(b"\r\n", b"\n")


def autograde(root: Path) -> dict[str, Any]:
    """The results for the work in ``root``/submission."""
    settings = json.loads((root / "source" / "settings.json").read_bytes())
    which = str(root / "source" / settings["set"]) if settings["set"].startswith("set/") else settings["set"]
    with scratch_folder() as scratch:
        private = [root / name for name in ("submission", "results", "submission_metadata.json")]
        launcher = launcher_for(which, Path(scratch), Limits(**settings["limits"]), private)
        marker = Marker(with_choice(which, settings.get("problems")), launcher)
        try:
            files = find(root / "submission", Path(scratch), root / "results")
        except CourseError as error:
            return {"score": 0, "output": str(error), "output_format": "text"}
        try:
            files.sort(key=lambda file: (not file.is_notebook, ".new." in file.file))
            results = [marker.mark(file.path) if file.path else Result(file.refusal) for file in files[:MOST_FILES]]
        finally:
            launcher.close()
    readable = [result for result in results if not result.unreadable]
    if not readable:
        return {"score": 0, "output": f"Nothing could be marked. {results[0].unreadable}", "output_format": "text"}
    best = max(readable, key=_merit)
    if len(readable) > 1:
        best.flags.append("Several notebooks were sent, and the best counts.")
    if left_out := [file.file for file in files[MOST_FILES:] if file.is_notebook]:
        best.notes.append(f"Only {MOST_FILES} notebooks are marked. These were not: {', '.join(left_out[:10])}.")
        best.flags.append("Some of its notebooks were not marked.")
    gaps = [f"Containment is incomplete here. {gap}" for gap in containment.missing(launcher.means)]
    report = _report(marker.problems, best, settings["late_percent"] if _is_late(root) else 0)
    return report | {"stdout_visibility": "hidden", "extra_data": {"review": best.flags, "containment": gaps}}


def _merit(result: Result) -> tuple[float, int]:
    """Its points, and then its answers, some of which may wait for a person."""
    return sum(answer.points for answer in result.answers), sum(answer.state != "blank" for answer in result.answers)


def _report(problems: ProblemSet, result: Result, late_percent: float) -> dict[str, Any]:
    tests: list[dict[str, Any]] = []
    for number in problems.numbers:
        asked = problems.variables(number)
        answers = [a for a in result.answers if a.problem == number and not isinstance(asked[a.variable], Written)]
        if answers:
            score, most = round(sum(a.points for a in answers), 2), worth(problems, number, checked_only=True)
            output = "\n".join(f"{answer.variable}: {answer.message}" for answer in answers)
            tests.append(_test(f"{number}. {problems[number].title}", output, score >= round(most, 2), score, most))
    tests += [_test(f"{a.variable}, for a person to mark", a.text, True) for a in result.answers if a.text]
    if result.flags:  # a hidden test would hide the student's total, so the reasons go to the staff's output
        tests.append(_test("To review", "Something here needs a person's eye. The staff can see what.", False))
    earned = sum(test["score"] for test in tests)
    lines = [f"Marked with the numbers of the id {result.student}."] * bool(result.student) + what_counts(problems)
    lines += [f"Cell {fault.cell} failed: {fault.why}" for fault in result.faults] + result.notes
    lines += result.repairs
    if penalty := round(earned * late_percent / 100, 2):
        lines.append(f"The work was late, which cost {penalty:g} points.")
    return {"score": round(earned - penalty, 2), "output": "\n".join(lines), "output_format": "text", "tests": tests}


def _test(name: str, output: str, passed: bool, score: float = 0, most: float = 0) -> dict[str, Any]:
    return {
        "name": name,
        "score": score,
        "max_score": most,
        "status": "passed" if passed else "failed",
        "output": output,
        "output_format": "text",
        "visibility": "visible",
    }


def _is_late(root: Path) -> bool:
    """By the student's own due date, which allows for an extension."""
    try:
        about = json.loads((root / "submission_metadata.json").read_bytes())
        assignment = (about.get("users") or [{}])[0].get("assignment") or about["assignment"]
        return datetime.fromisoformat(about["created_at"]) > datetime.fromisoformat(assignment["due_date"])
    except (OSError, ValueError, KeyError, TypeError):
        return False


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    report = autograde(folder)
    for kind, reasons in report.get("extra_data", {}).items():
        for reason in reasons:
            print(f"{kind.capitalize()}: {reason}".encode("ascii", "backslashreplace").decode())
    (folder / "results").mkdir(exist_ok=True)
    (folder / "results" / "results.json").write_text(json.dumps(report, indent=1), "utf-8")

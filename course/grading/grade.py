"""``course grade``: from a download to the results folder."""

import contextlib
import os
import pickle
import sys
import tempfile
from collections import Counter
from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

from tqdm import tqdm

from course import workspace
from course.errors import CourseError
from course.grading.gradebooks.export import Gradebook
from course.grading.intake.download import Submission, find
from course.grading.intake.wording import require_unfilled
from course.grading.limits import Limits
from course.grading.marking.by_hand import ByHand
from course.grading.marking.class_scores import Row
from course.grading.marking.marker import with_choice
from course.grading.marking.result import Result, worth
from course.grading.marking.workers import mark_all
from course.grading.reporting.folder import Results
from course.grading.reporting.kept import keep
from course.grading.reporting.publish import publish
from course.grading.reporting.remembered import Choices
from course.grading.running import containment
from course.grading.running.briefing import briefing
from course.grading.running.launcher import Launcher, scratch_folder
from course.problems import ProblemSet
from course.problems.catalogue import load
from course.problems.choosing import as_typed, narrowed, what_counts
from course.problems.recipe import Handout


@dataclass(frozen=True)
class Options:
    """The choices that ``course grade`` offers."""

    limits: Limits = field(default_factory=Limits)
    jobs: int | None = None
    gradebook: Path | None = None
    column: str | None = None
    late_percent: float | None = None
    encoding: str | None = None
    forget: bool = False
    """Otherwise the gradebook, column, penalty, encoding and problems are, where None, those of the last run."""
    problems: str | None = None
    """Those that count, as in ``1,3,4`` or ``all``."""


class _Spool:
    """Results kept on disk until the whole class is known."""

    def __init__(self, file: IO[bytes]) -> None:
        self.file = file
        self.offsets: dict[int, int] = {}

    def __setitem__(self, index: int, result: Result) -> None:
        self.offsets[index] = self.file.seek(0, os.SEEK_END)
        pickle.dump(result, self.file)

    def __getitem__(self, index: int) -> Result:
        self.file.seek(self.offsets[index])
        return pickle.load(self.file)


def launcher_for(which: str, scratch: Path, limits: Limits, private: Sequence[Path]) -> Launcher:
    """Kernels with all the containment that there is, kept from the sets, the solutions and ``private``."""
    hidden = [containment.PACKAGE / "problems" / "sets", workspace.material() / "solutions", scratch, *private]
    hidden += [Path.home(), *([Path(which)] if which.endswith(".py") else [])]
    if which.endswith(".ipynb"):  # a handout, with its solution and any private set beside it
        hidden.append(Path(which).parent)
    if not Path.cwd().is_relative_to(containment.PACKAGE):
        hidden.append(Path.cwd())
    (kernels := scratch / "k").mkdir()
    return Launcher(kernels, limits, containment.available(), tuple(path.resolve() for path in hidden))


def grade(which: str, source: Path, out: Path, options: Options) -> Iterator[str]:
    """Grade a class, giving the lines to show as it goes."""
    whole = load(which)
    briefing(whole, "")  # everything that can be refused is refused before the long part
    require_unfilled(which)
    if source.resolve().is_relative_to(out.resolve()) and source.is_dir():
        raise CourseError(f"The results would be mixed with the submissions in {source}. Name another --out.")
    results = Results(out, whole)
    last_counted = (results.choices or Choices()).problems or ""
    choices, recalled = results.recall(_given(options, whole, results), options.forget)
    problems = results.problems = narrowed(whole, choices.problems or None)
    changed = last_counted != (choices.problems or "")
    recalled += what_counts(problems)
    yield from recalled
    if choices.column and not choices.gradebook:
        raise CourseError("--column names a column of a gradebook. Give the export too, with --gradebook.")
    by_hand = ByHand(out, problems, choices.encoding)
    book = Gradebook(choices.gradebook, problems, choices.column, choices.encoding) if choices.gradebook else None
    if choices.gradebook and choices.gradebook.resolve() == (out / "gradebook.csv").resolve():
        raise CourseError(f"{choices.gradebook} is where the filled-in copy goes. Move or rename the export.")
    with scratch_folder() as scratch, tempfile.TemporaryFile() as spooled:
        submissions = find(source, Path(scratch), out)
        if choices.gradebook and source.is_dir():
            export = choices.gradebook.resolve()
            submissions = [s for s in submissions if s.is_notebook or not s.path or s.path.resolve() != export]
        results.create()
        private = [source, out, *filter(None, [choices.gradebook])]
        launcher = launcher_for(which, Path(scratch), options.limits, private)
        gaps = [f"Containment is incomplete here. {gap}" for gap in containment.missing(launcher.means)]
        yield from gaps
        spool, by_index, executed = _Spool(spooled), {}, 0
        counted = with_choice(which, choices.problems or None)
        with contextlib.closing(_results(submissions, counted, launcher, results.cache, options.jobs)) as arriving:
            for i, result in tqdm(arriving, "Marking", len(submissions), unit=" files", leave=False, **_pace()):
                spool[i], by_index[i] = result, Row.of(submissions[i], result)
                executed += result.executed
        rows = [by_index[i] for i in range(len(submissions))]
        keep(out, which, problems, rows, spool, gaps)
        to_check = results.left_out(rows) + (_whole_scores(by_hand) if changed else [])
        said = publish(results, rows, spool, book, gaps + to_check, recalled)
    yield from to_check + said
    count = Counter(row.status for row in rows)
    yield (
        f"Submissions: {len(rows)} ({executed} run now); {count['ok']} ok, {count['review']} to review, "
        f"{count['unreadable']} unreadable."
    )
    if waiting := sum(row.to_mark for row in rows if row.counts):
        yield f"Written answers still to mark: {waiting}, in {out / 'written'}. The scores do not include them yet."
    if waiting or count["review"] or count["unreadable"]:
        yield f'To mark and review in your browser: course mark "{out}"'
    yield f"Open {out / 'class.html'}. The marks are in {out / ('gradebook.csv' if book else 'grades.csv')}."


def _given(options: Options, whole: ProblemSet, results: Results) -> Choices:
    """This run's choices. Marks go by problem numbers, so a folder is refused to another handout of the same name."""
    recipe = str(whole.recipe) if isinstance(whole, Handout) else None
    if results.choices and results.choices.handout != recipe:
        other = results.choices.handout or f"problem set {whole.key}"
        raise CourseError(f"{results.folder} holds the results of {other}. Name another folder with --out.")
    chosen = None if options.problems is None else as_typed(narrowed(whole, options.problems).chosen)
    return Choices(options.gradebook, options.column, options.late_percent, options.encoding, chosen, recipe)


def _whole_scores(by_hand: ByHand) -> list[str]:
    """A warning for each, now that other problems count."""
    most, whole = worth(by_hand.problems), [override for override in by_hand.overrides if override.problem is None]
    return [f"{override.where} sets a whole score, which is now out of {most:g}. Check it." for override in whole]


def _pace() -> dict[str, float]:
    """Progress is shown often on a terminal, and seldom in a log."""
    return {"mininterval": 0.2 if os.isatty(2) else 10}


def _results(
    submissions: Sequence[Submission], which: str, launcher: Launcher, cache: Path, jobs: int | None
) -> Generator[tuple[int, Result], None, None]:
    yield from ((i, Result(unreadable=s.refusal)) for i, s in enumerate(submissions) if not s.path)
    places = [i for i, submission in enumerate(submissions) if submission.path]
    paths = [submission.path for submission in submissions if submission.path]
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    with contextlib.closing(mark_all(paths, which, launcher, cache, jobs or min(cores, 8))) as marked:
        yield from ((places[i], result) for i, result in marked)

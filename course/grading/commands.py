"""The commands that mark notebooks. Each imports what it needs, so that ``course`` starts at once."""

import codecs
import sys
from collections.abc import Callable
from pathlib import Path

import click

from course.grading.limits import Limits

GRADESCOPE_MEMORY_MB = 256
"""With the grader itself and an idle kernel, this fits in the 768 MB of Gradescope's default container."""

_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
_SECONDS = click.FloatRange(0.1, 86_400)
_cell_seconds = click.option(
    "--cell-seconds", type=_SECONDS, default=Limits.cell_seconds, show_default=True, help="The time for one cell."
)
_total_seconds = click.option(
    "--total-seconds", type=_SECONDS, help="The time for a whole notebook.  [default: 120, or four cells' time]"
)
_late_penalty = click.option(
    "--late-penalty",
    type=click.FloatRange(0, 100),
    metavar="PERCENT",
    help="The share of its score that work loses if the platform says it was late.",
)

_problems = click.option("--problems", metavar="1,3,4", help="Count only these problems.  [default: all]")


def _memory(default: int) -> Callable[[Callable[..., None]], Callable[..., None]]:
    return click.option(
        "--memory-mb", type=click.IntRange(64), default=default, show_default=True, help="The memory for one."
    )


def _limits(cell_seconds: float, total_seconds: float | None = None, memory_mb: int = Limits.memory_mb) -> Limits:
    return Limits(cell_seconds, total_seconds or max(Limits.total_seconds, 4 * cell_seconds), memory_mb)


def code_page(context: click.Context, option: click.Parameter, name: str | None) -> str | None:
    try:
        return name and codecs.lookup(name).name
    except LookupError:
        raise click.BadParameter(f"{name} is not an encoding. Try one like cp1250 or shift_jis.") from None


@click.command()
@click.argument("notebook", type=_FILE)
@_problems
@_cell_seconds
def check(notebook: Path, problems: str | None, cell_seconds: float) -> None:
    """Run your own problem set from the top, and show its points. It fails until every checked answer is right."""
    from course.grading.check import check as report_on

    lines, solved = report_on(notebook, _limits(cell_seconds), problems)
    click.echo("\n".join(lines))
    sys.exit(0 if solved else 1)


@click.command()
@click.argument("problem_set")
@click.argument("submissions", type=click.Path(exists=True, path_type=Path))
@click.option("--out", type=click.Path(file_okay=False, path_type=Path), required=True, help="The results' folder.")
@_problems
@click.option("--gradebook", type=_FILE, help="The platform's exported CSV. A filled-in copy goes with the results.")
@click.option("--column", help="The gradebook's column to fill in, if it has several.")
@click.option("--encoding", callback=code_page, help="The code page of CSV files that are not in Unicode.")
@_late_penalty
@click.option("--forget", is_flag=True, help="Drop the options that were remembered from the last run.")
@click.option("--jobs", type=click.IntRange(1, 60), help="Notebooks at a time.  [default: one a core, up to 8]")
@_cell_seconds
@_total_seconds
@_memory(Limits.memory_mb)
def grade(
    problem_set: str,
    submissions: Path,
    out: Path,
    problems: str | None,
    gradebook: Path | None,
    column: str | None,
    encoding: str | None,
    late_penalty: float | None,
    forget: bool,
    jobs: int | None,
    cell_seconds: float,
    total_seconds: float | None,
    memory_mb: int,
) -> None:
    """Grade a class on PROBLEM_SET (a number, a handout's notebook, or your own .py file).

    SUBMISSIONS is a folder, or the zip from Moodle, Canvas, Blackboard or Brightspace. Run the same command
    again to resume, to add late work, or to take in the marks that you have entered. The results' folder
    remembers --problems, --gradebook, --column, --encoding and --late-penalty.
    """
    from course.grading.grade import Options
    from course.grading.grade import grade as grade_class

    limits = _limits(cell_seconds, total_seconds, memory_mb)
    options = Options(limits, jobs, gradebook, column, late_penalty, encoding, forget, problems)
    try:
        for line in grade_class(problem_set, submissions, out, options):
            click.echo(line)
    except KeyboardInterrupt:
        click.echo("Interrupted. Run the same command again to carry on from here.", err=True)
        sys.exit(130)


@click.command()
@click.argument("problem_set")
@click.option("--out", type=click.Path(dir_okay=False, path_type=Path), required=True, help="The zip to write.")
@_problems
@_late_penalty
@_cell_seconds
@_total_seconds
@_memory(GRADESCOPE_MEMORY_MB)
def gradescope(
    problem_set: str,
    out: Path,
    problems: str | None,
    late_penalty: float | None,
    cell_seconds: float,
    total_seconds: float | None,
    memory_mb: int,
) -> None:
    """Make a Gradescope autograder for PROBLEM_SET (a number, a handout's notebook, or your own .py file)."""
    from course.grading.gradebooks.gradescope import write_bundle

    limits = _limits(cell_seconds, total_seconds, memory_mb)
    points = write_bundle(problem_set, out, late_penalty or 0, limits, problems)
    click.echo(f"Upload {out} as the assignment's autograder, and set its points to {points:g}.")
    if memory_mb > GRADESCOPE_MEMORY_MB:
        needed = memory_mb + 768 - GRADESCOPE_MEMORY_MB
        click.echo(f"Gradescope's default container has 768 MB. Give it {needed} MB or more, in Autograder Settings.")


@click.command()
@click.argument("problems", nargs=-1, required=True, metavar="SET:PROBLEMS...")
@click.option("--out", type=click.Path(file_okay=False, path_type=Path), required=True, help="The folder to write in.")
@click.option("--name", default="handout", show_default=True, help="Names the files and the assignment.")
def handout(problems: tuple[str, ...], out: Path, name: str) -> None:
    """Make a blank handout and its worked solution from problems of several sets.

    \b
    course handout 05:1,3 06:2 14:4 --out handouts --name week7

    The problems are numbered afresh, in the order given. 05:all takes a whole set, and myset.py:2 takes from your own.
    """
    from course.problems.handout.writing import write_handout

    for line in write_handout(problems, out, name):
        click.echo(line)

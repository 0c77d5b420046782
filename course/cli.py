"""The ``course`` command. Each subcommand imports what it needs, so that the others start at once."""

import io
import sys
from pathlib import Path
from typing import Any

import click

from course import workspace
from course.errors import CourseError
from course.grading import commands as grading
from course.grading.commands import handout
from course.grading.desk.command import mark
from course.grading.term.command import term
from course.publishing.quiz.command import quiz

FOLDER = click.Path(file_okay=False, path_type=Path)
OWN_FOLDER = "my-course"


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="replace")  # a Windows code page has no Ω
        try:
            return super().invoke(ctx)
        except CourseError as error:
            raise click.ClickException(str(error)) from None
        except OSError as error:
            if not error.filename:
                raise
            raise click.ClickException(f"Cannot use {error.filename}: {error.strerror}.") from None


@click.group(cls=_Commands)
@click.version_option(package_name="analog-filters-course")
def main() -> None:
    """An open course on analog filter design. Start with: course lab"""


@main.command()
@click.argument("folder", type=FOLDER)
@click.option("--solutions", is_flag=True, help="Copy the worked solutions too.")
def init(folder: Path, solutions: bool) -> None:
    """Copy the course into FOLDER, or update it there. Your work is never overwritten."""
    _copy_out(folder, solutions)
    click.echo(f'The course is in {folder.resolve()}\nOpen it with: course lab "{folder}"')


@main.command(context_settings={"ignore_unknown_options": True})
@click.argument("arguments", nargs=-1, type=click.UNPROCESSED, metavar="[FOLDER] [JUPYTERLAB OPTIONS]")
@click.option("--solutions", is_flag=True, help="Copy the worked solutions too.")
def lab(arguments: tuple[str, ...], solutions: bool) -> None:
    """Open your copy of the course in JupyterLab, making or updating it first.

    FOLDER is by default this one if it holds a copy, and otherwise my-course.
    """
    from course.lab import open_lab, running_lessons

    if arguments and not arguments[0].startswith("-"):
        folder, arguments = Path(arguments[0]), arguments[1:]
    else:
        folder = Path("." if Path(workspace.RECORD).exists() else OWN_FOLDER)
    first_time = not (folder / workspace.RECORD).exists()
    _copy_out(folder, solutions)
    click.echo(f"Your work is saved in {folder.resolve()}. To stop, choose File > Shut Down in JupyterLab.")
    tour = min(folder.glob("notebooks/[0-9]*.ipynb")) if first_time else None
    sys.exit(open_lab(folder, tour, [*running_lessons(), *arguments]))


@main.command()
@click.argument("folder", type=FOLDER, required=False)
def progress(folder: Path | None) -> None:
    """Show your points in each problem set, each lesson's drills, and what to do next.

    FOLDER is by default the copy that you are in, and otherwise my-course.
    """
    from course.problems.progress.page import as_text

    folder = folder or workspace.enclosing_copy() or Path(OWN_FOLDER)
    if not folder.is_dir() or not (copy := workspace.enclosing_copy(folder)):
        raise CourseError(f"There is no copy of the course in {folder}. Name your copy, or make one with: course lab")
    click.echo(as_text(copy))


@main.command(context_settings={"ignore_unknown_options": True})
@click.argument("lesson")
@click.argument("options", nargs=-1, type=click.UNPROCESSED, metavar="[JUPYTERLAB OPTIONS]")
def present(lesson: str, options: tuple[str, ...]) -> None:
    """Open LESSON (a number, or a notebook of your own) as slides, already run."""
    from course.publishing import slides

    path = slides.find_lesson(lesson)
    click.echo("Arrow keys or a clicker turn the slides, F fills the screen, and Shift+Esc leaves. Ctrl+C here stops.")
    sys.exit(slides.present(path, options))


@main.command(context_settings={"ignore_unknown_options": True})
@click.argument("options", nargs=-1, type=click.UNPROCESSED, metavar="[JUPYTERLAB OPTIONS]")
def design(options: tuple[str, ...]) -> None:
    """Open the designer, which takes a mask to a schematic, a parts list, a yield and a netlist."""
    from course.lab import open_designer

    if options and not options[0].startswith("-"):
        raise CourseError(f"The mask is typed into the designer once it is open. Leave out {options[0]!r:.40}.")
    click.echo("The designer opens in your browser. Only its Save buttons keep anything. Ctrl+C here stops.")
    sys.exit(open_designer(options))


@main.command()
@click.argument("folder", type=FOLDER)
@click.option("--solutions", is_flag=True, help="Publish the worked solutions too.")
@click.option("--draft", is_flag=True, help="Build it sooner, with coarser explorers.")
@click.option("--source", metavar="URL", help="Where readers can get the course itself. The front page links to it.")
def site(folder: Path, solutions: bool, draft: bool, source: str | None) -> None:
    """Run the whole course and write it to FOLDER as a website that works offline."""
    from course.publishing.site import build

    front_page = build(folder, solutions, draft=draft, source=source, progress=click.echo)
    click.echo(f"The site starts at {front_page}")


@main.command()
@click.argument("solutions", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--out", type=FOLDER, required=True, help="The folder for the blank sets.")
@click.option("--force", is_flag=True, help="Replace files that are there and differ.")
def strip(solutions: tuple[Path, ...], out: Path, force: bool) -> None:
    """Make blank problem sets from worked SOLUTIONS (notebooks, or folders of them)."""
    from course.problems.strip import write_blank

    for given in solutions:
        for path in sorted(given.glob("*.ipynb")) if given.is_dir() else [given]:
            click.echo(write_blank(path, out, force))


@main.command()
@click.argument("problem_set")
@click.option("--ids", type=click.IntRange(20, 10_000), default=200, show_default=True, help="How many ids to try.")
@click.option("--strict", is_flag=True, help="Fail on what could be fairer, too.")
def audit(problem_set: str, ids: int, strict: bool) -> None:
    """Try PROBLEM_SET (a number, or your own .py file) on many ids before students do."""
    from course.problems.audit import audit as faults_of
    from course.problems.audit import could_be_fairer
    from course.problems.catalogue import built_in, load
    from course.problems.strip import wording

    problems, sound = load(problem_set), True
    if problem_set.endswith((".py", ".ipynb")) or problems.key not in built_in():
        notebook = Path(problem_set).with_suffix(".ipynb")
    else:
        notebook = workspace.material() / "solutions" / f"{built_in()[problems.key]}.ipynb"
    asked = wording(notebook) if notebook.exists() else {}
    for number in problems.numbers:
        faults, advice = faults_of(problems, number, ids), could_be_fairer(problems, number, asked.get(number, ""))
        verdict = "FAULTY" if faults else "sound, but could be fairer" if advice else "sound"
        click.echo("\n  ".join([f"{number}. {problems[number].title}: {verdict}", *faults, *advice]))
        sound &= not (faults or (strict and advice))
    sys.exit(0 if sound else 1)


main.add_command(grading.check)
main.add_command(grading.grade)
main.add_command(grading.gradescope)
main.add_command(handout)
main.add_command(mark)
main.add_command(quiz)
main.add_command(term)


def _copy_out(folder: Path, solutions: bool) -> None:
    done = workspace.copy_out(folder, solutions)
    if done.added or done.updated:
        click.echo(f"Added {len(done.added)} files, and updated {len(done.updated)} that you had not changed.")
    for name in done.beside:
        click.echo(f"Your copy was kept; the course's newer version is beside it as {name}.")

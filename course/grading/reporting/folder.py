"""The results folder: which set it belongs to, and the sheets in it that the grader writes."""

import contextlib
import hashlib
import io
import itertools
import json
import re
import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from course.errors import CourseError
from course.files import write_whole
from course.grading.csv_files import as_text, figure, from_text, new_sheet, number, read_sheet
from course.grading.marking.class_scores import Row
from course.grading.marking.result import worth
from course.grading.reporting.remembered import Choices, restored
from course.problems import ProblemSet

_RECORD = ".course-grading.json"


class Results:
    """A folder of results for one problem set."""

    def __init__(self, folder: Path, problems: ProblemSet) -> None:
        self.folder, self.problems = folder, problems
        self.cache, self.feedback = folder / ".runs", folder / "feedback"
        self.warnings: list[str] = []
        self.choices: Choices | None = None
        """Those of the last run. The first release did not keep them."""
        try:
            record = json.loads((folder / _RECORD).read_bytes())
            version, key, self._digests = record["format"], record["set"], dict(record["files"])
            self.choices = restored(record.get("options"), folder)
        except (OSError, ValueError, KeyError, TypeError):
            version, key, self._digests = 1, problems.key, {}
        if version != 1:
            raise CourseError(f"{folder} was written by a later release of the course. Update the course to use it.")
        if key != problems.key:
            raise CourseError(f"{folder} holds the results of problem set {key}. Name another folder with --out.")

    def recall(self, given: Choices, forget: bool) -> tuple[Choices, list[str]]:
        """The choices for this run, with a sentence for whatever the last run has to do with them."""
        said: list[str] = []
        if self.choices and not forget:
            given, said = given.completed_by(self.choices)
        elif given.late_percent is None and self._had_penalties():
            said = ["The last run took points off late work, and this one does not. To keep that, give --late-penalty."]
        self.choices = given
        return given, said

    def _had_penalties(self) -> bool:
        return any(map(number, self._last("late_penalty")))

    def left_out(self, rows: Sequence[Row]) -> list[str]:
        """A warning if files of the last run are not among ``rows``, as when only the late work is given."""
        pages = {f"feedback/{row.page}" for row in rows}
        last = zip(self._last("file"), self._last("feedback"), strict=False)
        if not (gone := [from_text(file) for file, page in last if page and page not in pages]):
            return []
        return [
            f"Files of the last run that are not among these, and so have no row now: {len(gone)}, such as {gone[0]}. "
            "To add late work, grade it together with the rest. The marks that you entered are kept."
        ]

    def _last(self, name: str) -> list[str]:
        """A column of the last run's ``grades.csv``, if it can be read."""
        with contextlib.suppress(OSError, ValueError, CourseError):
            heading, *lines = read_sheet(self.folder / "grades.csv").lines
            column = heading.fields.index(name)
            return [line[column] for line in lines]
        return []

    def create(self) -> None:
        """Make the folder, and claim it for this set."""
        for folder in (self.cache, self.feedback):
            folder.mkdir(parents=True, exist_ok=True)
        record = {"format": 1, "set": self.problems.key, "files": self._digests}
        options = {"options": self.choices.stored(self.folder)} if self.choices else {}
        write_whole(self.folder / _RECORD, json.dumps(record | options).encode())

    def write_sheet(self, name: str, content: bytes) -> None:
        """Write a sheet afresh. If a person has changed the last one, it is kept under another name."""
        path = self.folder / name
        with contextlib.suppress(OSError, ValueError, KeyError, TypeError):  # `course mark` may have written since
            self._digests |= json.loads((self.folder / _RECORD).read_bytes())["files"]
        present = _digest(path.read_bytes()) if path.exists() else None
        if present not in (None, self._digests.get(name), _digest(content)):
            kept = _set_aside(path, "edited")
            self.warnings.append(f"Your changed {name} was kept as {kept.name}. Lasting changes go in overrides.csv.")
        if present != _digest(content):
            write_whole(path, content)
        self._digests[name] = _digest(content)
        self.create()

    def retire_gradebook(self) -> None:
        """Rename the gradebook of an earlier run, which this run has not brought up to date."""
        if (path := self.folder / "gradebook.csv").exists() and path.name in self._digests:
            self.warnings.append(
                f"The gradebook.csv of an earlier run may be out of date, and is now {_set_aside(path, 'old').name}. "
                "For a new one, give --gradebook."
            )

    def grades(self, rows: Sequence[Row]) -> bytes:
        """What ``grades.csv`` is to hold: one row for each submission."""
        return new_sheet(self._grades(rows))

    def _grades(self, rows: Sequence[Row]) -> Iterator[list[str]]:
        numbers, most = self.problems.numbers, figure(worth(self.problems))
        yield [
            *("file", "student", "score", "max_score", "status", "reason"),
            *(f"problem_{n}" for n in numbers),
            *("late_penalty", "to_mark", "counts", "name", "platform_id", "feedback"),
        ]
        for row in rows:
            yield [
                *(as_text(row.file), as_text(row.student), figure(row.score), most, row.status, as_text(row.reason)),
                *(figure(row.points.get(n)) for n in numbers),
                *(figure(row.penalty if row.late else None), str(row.to_mark), "yes" if row.counts else "no"),
                *(as_text(row.name), as_text(row.sender.id if row.sender else ""), f"feedback/{row.page}"),
            ]

    def finish_feedback(self, rows: Sequence[Row]) -> None:
        """Remove the pages of files that have gone, and pack the rest as Moodle takes them back."""
        current = {row.page for row in rows}
        for page in self.feedback.glob("*.html"):
            if page.name not in current and re.search(r"-[0-9a-f]{8}\.html$", page.name):
                page.unlink()
        self._pack_for_moodle([row for row in rows if row.counts])

    def _pack_for_moodle(self, rows: Sequence[Row]) -> None:
        """Each page goes under the name that Moodle gave the work, which it reads as a student's or a group's."""
        pages = {}
        for row in rows:
            if not row.sender or row.sender.platform != "Moodle":
                continue
            if not row.sender.id:
                self.warnings.append(f"Moodle takes no feedback zip for {row.name}. Its page is feedback/{row.page}.")
                continue
            prefix = f"{row.sender.name}_{row.sender.id}_assignsubmission_file"
            folder = next((part for part in row.file.split("/") if part in (prefix, f"{prefix}_")), None)
            pages[f"{folder}/feedback.html" if folder else f"{prefix}_feedback.html"] = self.feedback / row.page
        path, packed = self.folder / "moodle-feedback.zip", io.BytesIO()
        if not pages:
            path.unlink(missing_ok=True)
            return
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, page in pages.items():
                archive.write(page, name)
        write_whole(path, packed.getvalue())


def set_of(folder: Path) -> str:
    """The key of the problem set whose results a folder holds."""
    try:
        return str(json.loads((folder / _RECORD).read_bytes())["set"])
    except (OSError, ValueError, KeyError, TypeError):
        raise CourseError(f"{folder} holds no results. Name the folder that you gave course grade as --out.") from None


def _set_aside(path: Path, why: str) -> Path:
    names = (path.with_stem(f"{path.stem}-{why}-{n}") for n in itertools.count(1))
    return path.rename(next(name for name in names if not name.exists()))


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()

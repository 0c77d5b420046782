"""From each file's own marks to the class's scores: attempts, shared ids, a person's marks and lateness."""

import hashlib
import re
import unicodedata
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from course.errors import CourseError
from course.grading.csv_files import as_text
from course.grading.intake.download import Submission
from course.grading.intake.senders import Sender
from course.grading.marking.by_hand import ACCEPT, ATTEMPT, ON_TIME, Awarded, ByHand, Decision, Override
from course.grading.marking.result import Result


@dataclass(slots=True)
class Row:
    """One submission in brief. The whole `Result` stays on disk, so that a large class needs little memory."""

    file: str
    sender: Sender | None
    student: str
    unreadable: str
    flags: list[str]
    failed_cells: list[int]
    points: dict[int, float]
    written: list[tuple[int, str]]
    """The problem and the key of each written answer."""
    to_mark: int = 0
    late: bool = False
    penalty: float = 0
    counts: bool = True
    """False for a file that another of the same student's replaces."""
    overrides: dict[int | None, Awarded] = field(default_factory=dict)
    repairs: list[str] = field(default_factory=list)
    """What was mended to mark it. These do not change the status."""
    is_blank: bool = False
    """It could be read, and has no answers."""
    team: str = ""
    """The same for each member's copy of a group's work."""
    decisions: dict[str, Decision] = field(default_factory=dict)
    passed_over: bool = False
    """A person chose another of the student's files, and knew of this one."""
    called: dict[str, str] = field(default_factory=dict)
    """The ``who`` of each row of overrides.csv that bears on it, by what that row sets."""

    @classmethod
    def of(cls, submission: Submission, result: Result) -> "Row":
        """The row before anything but the file itself is taken into account."""
        points: dict[int, float] = {}
        for answer in result.answers:
            points[answer.problem] = points.get(answer.problem, 0) + answer.points
        written = [(a.problem, a.key) for a in result.answers if a.text]
        sender, cells = submission.sender, [fault.cell for fault in result.faults]
        late = bool(sender and sender.late)
        row = cls(submission.file, sender, result.student, result.unreadable, [*result.flags], cells, points, written)
        row.late, row.repairs = late, result.repairs
        row.is_blank = not result.unreadable and all(answer.state == "blank" for answer in result.answers)
        return row

    @property
    def score(self) -> float | None:
        """None, and never zero, for a file that could not be read."""
        if None in self.overrides:
            return self.overrides[None].points
        return round(sum(self.points.values()) - self.penalty, 2) if self.points else None

    @property
    def status(self) -> str:
        """``ok``, ``review`` or ``unreadable``. A person who sets the whole score has reviewed it."""
        if None in self.overrides:
            return "ok"
        return "unreadable" if self.score is None else "review" if self.doubts else "ok"

    @property
    def doubts(self) -> list[str]:
        """The reasons for review that no person has accepted."""
        accepted = self.decisions.get(ACCEPT)
        reasons = [] if self.passed_over else filter(None, [self.unreadable, *self.flags])
        return [reason for reason in reasons if not (accepted and accepted.covers(reason))]

    @property
    def reason(self) -> str:
        """Why it has its status, and what else bears on its score."""
        said = ["A person set the score."] * (None in self.overrides)
        said += ["A person chose another of the student's files."] * self.passed_over
        said += ["A person chose this attempt."] * (ATTEMPT in self.decisions)
        said += ["A person waived its lateness."] * (self.late and ON_TIME in self.decisions)
        said += ["A person accepted it."] * (ACCEPT in self.decisions and not self.doubts)
        said += [self.unreadable, *self.flags, *self.repairs]
        if self.failed_cells:
            said.append(f"Cells that failed: {', '.join(map(str, self.failed_cells))}.")
        return " ".join(filter(None, said))

    @property
    def name(self) -> str:
        """What the platform calls the student."""
        return self.sender.name if self.sender else ""

    @property
    def page(self) -> str:
        """The name of its feedback page: the same at every run, and safe on every system."""
        letters = unicodedata.normalize("NFKD", self.name or self.file.partition(".ipynb")[0]).encode("ascii", "ignore")
        stem = re.sub(r"[^a-z0-9]+", "-", letters.decode().lower()).strip("-")[:40] or "student"
        return f"{stem}-{hashlib.sha256(self.file.encode()).hexdigest()[:8]}.html"


def settle(rows: Sequence[Row], by_hand: ByHand, late_percent: float) -> list[str]:
    """Complete the rows. The result is a warning for each override that matches nobody."""
    for row in rows:
        for problem, its_key in row.written:
            awarded = by_hand.written.get(its_key)
            row.points[problem] += awarded.points if awarded else 0
    by_file = {as_text(row.file).strip(): row for row in rows} | {row.file: row for row in rows}
    warnings = [_decide(d, rows, by_file) for d in by_hand.decisions if d.what == ATTEMPT]
    _choose_attempts(rows)
    _flag_shared_ids(rows)
    warnings += [_apply(override, rows, by_file) for override in by_hand.overrides]
    warnings += [_decide(d, rows, by_file) for d in by_hand.decisions if d.what != ATTEMPT]
    _pass_over_the_unaccepted(rows)
    for row in rows:
        row.points |= {problem: awarded.points for problem, awarded in row.overrides.items() if problem}
        if None not in row.overrides:
            row.to_mark = sum(not by_hand.written.get(k) and n not in row.overrides for n, k in row.written)
            is_penalised = row.late and ON_TIME not in row.decisions
            row.penalty = round(sum(row.points.values()) * late_percent / 100, 2) if is_penalised else 0
    return list(filter(None, warnings))


def _choose_attempts(rows: Sequence[Row]) -> None:
    """Of one student's files the latest with answers counts; where no time is known, the best.

    A file that cannot be read may hold answers, so it comes before one that has none.
    """
    by_sender = defaultdict(list)
    for row in rows:
        if row.sender:
            by_sender[row.sender.key].append(row)
    for own in (own for own in by_sender.values() if len(own) > 1):
        if picked := [row for row in own if ATTEMPT in row.decisions]:
            _follow_choice(picked, own)
            continue
        not_blank = [row for row in own if not row.is_blank]
        answered = [row for row in not_blank if not row.unreadable]
        candidates = answered or not_blank or own
        times = {row.file: row.sender.order for row in candidates if row.sender}
        timed = all(times.values()) and len(set(times.values())) > 1
        chosen = max(candidates, key=lambda row: (times[row.file] * timed, _earned(row)))
        rule = f"the {'latest' if timed else 'best'} with answers" if answered else "none shows any answers, and one"
        best = max(own, key=_earned)
        for row in own:
            row.counts = row is chosen
            which = "this one" if row is chosen else chosen.file
            row.flags.append(
                f"Several attempts or files ({len(own)}) came from this student; {rule} counts, which is {which}."
            )
        if _earned(best) > _earned(chosen):
            chosen.flags.append(f"{best.file} earns more.")


def _follow_choice(picked: Sequence[Row], own: Sequence[Row]) -> None:
    """The attempt that a person chose counts. A file that has come since sends it back to review."""
    chosen, decision = picked[0], picked[-1].decisions[ATTEMPT]
    if len(picked) > 1:
        raise CourseError(f"{decision.where} chooses another attempt than {chosen.file}. Delete one of the two rows.")
    for row in own:
        row.counts = row is chosen
        row.passed_over = not row.counts and decision.covers(row.file)
        if not (row.counts or row.passed_over):
            chosen.flags.append(f"{row.file} has come since this attempt was chosen.")


def _pass_over_the_unaccepted(rows: Sequence[Row]) -> None:
    """Once a person has accepted the file that counts, the student's others need no review."""
    accepted = {r.sender.key for r in rows if r.sender and r.counts and ACCEPT in r.decisions and not r.doubts}
    for row in rows:
        if row.sender and not row.counts and row.sender.key in accepted:
            row.passed_over = True


def _earned(row: Row) -> float:
    return round(sum(row.points.values()), 2)


def _flag_shared_ids(rows: Sequence[Row]) -> None:
    by_id = defaultdict(list)
    for row in rows:
        if row.student:
            by_id[row.student].append(row)
    for student, sharing in by_id.items():
        if len({row.team or (row.sender.key if row.sender else row.file) for row in sharing}) > 1:
            for row in sharing:
                others = [other.file for other in sharing[:4] if other is not row][:3]
                more = f" and {len(sharing) - 4} more" if len(sharing) > 4 else ""
                row.flags.append(f"The same id, {student}, is also in {', '.join(others)}{more}.")


def _names(sender: Sender) -> set[str]:
    """What an override may call a sender: the name, alone or with what stands beside it in the file's name."""
    beside = [*sender.logins, sender.group] if sender.platform == "Brightspace" else []
    names = [sender.name, *beside, *(f"{more} - {sender.name}" for more in beside)]
    return {"".join(name.casefold().split()) for name in names}


def _whose(entry: Override | Decision, rows: Sequence[Row], by_file: Mapping[str, Row]) -> Row | str:
    """The submission that a row of overrides.csv is about, or a warning."""
    who = unicodedata.normalize("NFC", entry.who).removeprefix("'")
    if named := by_file.get(entry.who) or by_file.get(who):
        return named
    bare = "".join(who.casefold().split())
    matched = (
        [row for row in rows if row.counts and bare in (row.student, row.sender and row.sender.id.casefold())]
        or [row for row in rows if row.counts and row.sender and bare in _names(row.sender)]
        or [row for row in rows if row.counts and bare.isdigit() and row.student.lstrip("0") == bare]  # Excel drops 0s
    )
    if not matched:
        return f"{entry.where} was not applied: no submission belongs to {who!r:.80}."
    if len(matched) > 1:
        raise CourseError(f"{entry.where}: {who!r} fits {matched[0].file} and {matched[1].file}. Name the file.")
    return matched[0]


def _decide(decision: Decision, rows: Sequence[Row], by_file: Mapping[str, Row]) -> str:
    if isinstance(row := _whose(decision, rows, by_file), str):
        return row
    row.decisions[decision.what], row.called[decision.what] = decision, decision.who
    return ""


def _apply(override: Override, rows: Sequence[Row], by_file: Mapping[str, Row]) -> str:
    if isinstance(row := _whose(override, rows, by_file), str):
        return row
    if row.overrides.setdefault(override.problem, override.awarded).points != override.awarded.points:
        raise CourseError(f"{override.where} contradicts an earlier row for {row.file}. Delete one of them.")
    row.called.setdefault(override.what, override.who)
    if row.sender and not row.counts and override.problem is None:  # setting an attempt's score chooses that attempt
        own = [other for other in rows if other.sender and other.sender.key == row.sender.key]
        if not any(ATTEMPT in other.decisions for other in own):
            for other in own:
                other.counts = other is row
    return ""

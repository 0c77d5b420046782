"""Whose line of the gradebook a submission belongs on. Where that is not certain it gets none, and a reason."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from course.grading.gradebooks.names import agree, as_folder, bare, in_any_order, words
from course.grading.gradebooks.roster import Entry, Roster
from course.grading.intake.senders import Sender
from course.grading.marking.class_scores import Row

_DEFAULT_GROUP = {"default group", "standardgruppe", "groupe par defaut", "grupo por defecto"}


@dataclass(frozen=True)
class Match:
    """The lines that get one submission's mark."""

    entries: Sequence[Entry] = ()
    doubt: str = ""
    """What a person should settle. With no entries, it says why there are none."""
    team: Sequence[Entry] = ()
    """Everyone whose work it is, where each member has a copy."""
    typed_only: bool = False
    """Nothing bears out the id in the notebook, which anyone can type."""


class Matcher:
    """Looks up a class's submissions in a roster."""

    def __init__(self, roster: Roster, senders: Iterable[Sender]) -> None:
        self.roster = roster
        self.by_id = self._index(lambda entry: [entry.id])
        self.by_login = self._index(lambda entry: entry.logins)
        self.by_name = self._index(lambda entry: [in_any_order(entry.name)])
        self.numbers: dict[str, set[str]] = defaultdict(set)
        """The numbers that each name of a Moodle folder comes with."""
        for sender in senders:
            if sender.platform == "Moodle":
                self.numbers[as_folder(sender.name)].add(sender.id)
        self.group_column = max(roster.group_columns, key=self._groups_named, default=None)
        self.by_group = self._index(lambda entry: [self._group(entry)])

    def _index(self, keys: Callable[[Entry], Iterable[str]]) -> dict[str, list[Entry]]:
        index = defaultdict(list)
        for entry in self.roster.entries:
            for key in filter(None, keys(entry)):
                index[key].append(entry)
        return dict(index)

    def _group(self, entry: Entry) -> str:
        return as_folder(entry.line[self.group_column])

    def _groups_named(self, column: int) -> int:
        """How many folders are named after a value of this column, alone or in front of a member's name."""
        values = {as_folder(entry.line[column]) for entry in self.roster.entries}
        starts = ({name, *(name[: dash.start()] for dash in re.finditer("-", name))} for name in self.numbers)
        return sum(not values.isdisjoint(start) for start in starts)

    def owners(self, row: Row) -> list[Entry]:
        """Those whose login is the id in the notebook."""
        return self.by_login.get(bare(row.student), [])

    def match(self, row: Row) -> Match:
        """What the platform says comes first. The id in the notebook decides only where it says nothing."""
        sender = row.sender
        if not sender or (sender.platform == "Canvas" and (sender.anonymous or self.roster.platform != "Canvas")):
            return self._by_typed_id(row)
        if sender.platform == self.roster.platform == "Moodle":
            return self._moodle(row, sender)
        if sender.platform == self.roster.platform == "Canvas":
            return self._canvas(sender)
        return self._by_login_or_name(row, sender)

    def _moodle(self, row: Row, sender: Sender) -> Match:
        """A folder's number is a participant's or a group's, and only its name tells which."""
        folder = as_folder(sender.name)
        fits = self.by_id.get(bare(sender.id), [])
        if folder in self.by_group and not any(in_any_order(folder) == in_any_order(entry.name) for entry in fits):
            return self._moodle_group(row, sender, self.by_group[folder])
        if len(fits) != 1:
            return _one_of(fits, f"the group {sender.name}" + f" or the participant {sender.id}" * bool(sender.id))
        [entry] = fits
        group, team = self._group(entry), []
        if group and folder.startswith(f"{group}-"):  # older releases give each member a copy
            folder = folder.removeprefix(f"{group}-")
            team = [] if _is_default(group) else self.by_group[group]
        if agree(folder, entry.name) or self._is_blind(folder, entry):
            return Match(fits, team=team)
        if entry in self.owners(row):
            return Match(fits, _one_member(sender.name, entry))
        return Match(
            doubt=f"The folder is named {sender.name}, but participant {sender.id} is {entry.name or 'not named'}. "
            "If it is a group's, the worksheet needs a Group column with that name in it."
        )

    def _is_blind(self, folder: str, entry: Entry) -> bool:
        """Under blind marking, one word for "participant" names every folder."""
        known = words(folder) in (["participant"], words(entry.identifier.rstrip("0123456789")))
        return known or (len(self.numbers) == 1 and len(self.numbers.get(folder, ())) > 1 and len(words(folder)) == 1)

    def _moodle_group(self, row: Row, sender: Sender, members: list[Entry]) -> Match:
        spellings = {entry.line[self.group_column] for entry in members}
        if len(spellings) > 1 or len(self.numbers[as_folder(sender.name)]) > 1:
            return Match(doubt=f"Several groups are called {sender.name}, and the worksheet does not tell them apart.")
        if len(members) > 1 and (not sender.id or _is_default(sender.name)):
            return Match(
                [entry for entry in members if self.owners(row) == [entry]],
                f"{sender.name} is everyone without a group ({_listed(members)}), so only the owner of the "
                "notebook's id can get the mark. Enter it for any others who share the work.",
            )
        return Match(members)

    def _canvas(self, sender: Sender) -> Match:
        """A group's file has the group's name, and the user id of one member."""
        fits = self.by_id.get(bare(sender.id), [])
        if len(fits) != 1:
            return _one_of(fits, f"the user id {sender.id}")
        if agree(sender.name, fits[0].name) or not fits[0].name:
            return Match(fits)
        return Match(fits, _one_member(sender.name, fits[0]))

    def _by_login_or_name(self, row: Row, sender: Sender) -> Match:
        fits = list(dict.fromkeys(entry for login in sender.logins for entry in self.by_login.get(bare(login), [])))
        if sender.platform == self.roster.platform == "Blackboard":
            fits = [entry for login in sender.logins for entry in self.by_id.get(bare(login), [])]
            return _one_of(fits, f"the user name {sender.id}")
        typed_only = False
        if not fits:
            fits = self.by_name.get(in_any_order(sender.name), [])
            owners = [entry for entry in self.owners(row) if not entry.name or agree(sender.name, entry.name)]
            if len(fits) != 1 and len(owners) == 1:
                fits, typed_only = owners, not owners[0].name
        if len(fits) != 1:
            return _one_of(fits, f"the name {sender.name}")
        return Match(fits, _one_member(sender.group, fits[0]) if sender.group else "", typed_only=typed_only)

    def _by_typed_id(self, row: Row) -> Match:
        owners, named = self.owners(row), self._named_in(row.file)
        if named and not set(named) & set(owners):
            whose = f"is that of {_listed(owners)}" if owners else "is not theirs"
            why = f"the id in it {whose}" if row.student else "no id was found in it"
            return Match(doubt=f"The file is named after {_listed(named)}, but {why}.")
        if len(owners) != 1:
            return _one_of(owners, f"the id {row.student}") if row.student else Match(doubt="Nothing says whose it is.")
        return Match(owners, typed_only=not named)

    def _named_in(self, path: str) -> list[Entry]:
        """Those whose login or full name is in a path. A short number is more likely a set's or a copy's."""
        named = []
        for part in path.split("/"):
            stem = re.sub(r"(?i)(\.new)?\.(ipynb|zip|pdf).*", "", part)
            for piece in {stem, *re.split(r"[\s_()]+", stem), *re.split(r"[\W_]+", stem)}:
                if not re.fullmatch(r"\d{1,3}", piece):
                    named += self.by_login.get(bare(piece), [])
            said = words(stem)
            for run in (said[i : i + length] for length in (2, 3, 4) for i in range(len(said) - length + 1)):
                named += self.by_name.get(" ".join(sorted(run)), [])
        return sorted(set(named), key=lambda entry: entry.line.number)


def _one_of(fits: Sequence[Entry], what: str) -> Match:
    if len(fits) == 1:
        return Match(fits)
    return Match(doubt=f"{'Several lines of the gradebook have' if fits else 'No line of the gradebook has'} {what}.")


def _one_member(group: str, entry: Entry) -> str:
    return (
        f"The file is named {group}, but was handed in for {entry.label}. If it is a group's, the export does not "
        "list the members: see that the others get the mark too."
    )


def _is_default(group: str) -> bool:
    return " ".join(words(group)) in _DEFAULT_GROUP


def _listed(entries: Sequence[Entry]) -> str:
    return "; ".join(entry.label for entry in entries[:5]) + "; and more" * (len(entries) > 5)

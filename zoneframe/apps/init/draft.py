"""A study in the making: its keys, the reason for each, and the questions on the way."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, Generic, TypeVar

import attrs

from zoneframe.errors import InputError, listing
from zoneframe.inputs.units.options import file_of

T = TypeVar("T")

Ask = Callable[[str, Sequence[str]], str]
"""From a question and its answers, best first, to the one chosen. With none, any text will do."""

CLOSE = 0.15
"""Scores run from 0 to about 1. Two that are this close make a guess ambiguous."""
_MOST_CHOICES = 5
_PATH_KEYS = ("path", "plan", "adjacency", "streets", "crosswalk", "polygons")
_PLACED_TABLES = ("calls", "demand")


@attrs.frozen
class Candidate(Generic[T]):
    value: T
    score: float
    label: str
    why: str


@attrs.frozen
class Entry:
    value: Any
    why: str
    active: bool = True
    """False for a key that is only offered, in a comment."""


@attrs.define
class Draft:
    """Tables go by name, and a constraint's by `constraint.NAME` or `constraint.NAME.WHICH`.

    The city's places are guessed under `beats` and `beat`, also where they will be written as
    `[areas]` and `area`.
    """

    ask: Ask | None = None
    draws_beats: bool | None = None
    """Whether the places are small areas to draw beats from. None until that is settled."""
    headings: dict[str, Entry] = attrs.field(factory=dict)
    """The reason for a whole table, and whether the table is only offered."""
    tables: dict[str, dict[str, Entry]] = attrs.field(factory=dict)
    files: dict[str, str] = attrs.field(factory=dict)
    """The text of files to write beside the study, by name."""
    doubts: list[str] = attrs.field(factory=list)
    unused: list[str] = attrs.field(factory=list)
    _given: dict[tuple[str, str], Any] = attrs.field(factory=dict, init=False)

    def take(self, overrides: Mapping[str, Any]) -> None:
        """Values by `table.key` that the user has decided."""
        for dotted, value in overrides.items():
            parts = dotted.split(".")
            depth = 2 if parts[0] == "constraint" else 1
            if len(parts) <= depth:
                raise InputError(
                    f'--set {dotted}: expected table.key=value, such as "beats.id=BEAT".'
                )
            table, key, inner = ".".join(parts[:depth]), parts[depth], ".".join(parts[depth + 1 :])
            if table == "areas" or (table in _PLACED_TABLES and key == "area"):
                if self.draws_beats is False:
                    raise InputError(f"--set {dotted} is for drawing beats. Remove --draw zones.")
                self.draws_beats = True
                table, key = ("beats", key) if table == "areas" else (table, "beat")
            if inner:
                value = (self.given(table, key) or {}) | {inner: value}
            # A path is typed from the current folder, which the study may not be in.
            if key in _PATH_KEYS or (key == "units" and isinstance(value, str) and file_of(value)):
                value = (
                    [Path(str(v)) for v in value] if isinstance(value, list) else Path(str(value))
                )
            self._given[table, key] = value
            self.tables.setdefault(table, {})[key] = Entry(value, "as given")

    def given(self, table: str, key: str) -> Any:
        return self._given.get((table, key))

    def paths(self) -> list[Path]:
        """The files that keys name one by one."""
        values = (entry.value for entries in self.tables.values() for entry in entries.values())
        return [value for value in values if isinstance(value, Path)]

    def put(self, table: str, key: str, value: Any, why: str = "", *, active: bool = True) -> None:
        entries = self.tables.setdefault(table, {})
        entry = entries.pop(key, None)  # so that a given key takes its usual place
        is_given = entry is not None and (table, key) in self._given
        entries[key] = entry if entry and is_given else Entry(value, why, active)

    def head(self, table: str, why: str, *, active: bool = True) -> None:
        """Give a table its reason. One in which the user has set a key is always active."""
        self.tables.setdefault(table, {})
        is_given = any(name == table for name, _ in self._given)
        self.headings[table] = Entry(None, why, active or is_given)

    def value(self, table: str, key: str) -> Any:
        entry = self.tables.get(table, {}).get(key)
        return entry.value if entry and entry.active else None

    def is_active(self, table: str) -> bool:
        entries = [self.headings[table]] if table in self.headings else self.tables[table].values()
        return any(entry.active for entry in entries)

    def as_written(self, table: str) -> tuple[str, dict[str, Entry]]:
        """A table's name and keys in the study file."""
        entries = self.tables[table]
        if self.draws_beats and table in _PLACED_TABLES:
            return table, {"area" if key == "beat" else key: e for key, e in entries.items()}
        return "areas" if self.draws_beats and table == "beats" else table, entries

    def choose(self, question: str, candidates: Sequence[Candidate[T]], flag: str) -> Candidate[T]:
        """The best candidate, unless another is close and the user can be asked."""
        ranked = sorted(candidates, key=lambda candidate: -candidate.score)
        close = {c.label: c for c in reversed(ranked) if c.score >= ranked[0].score - CLOSE}
        labels = [*dict.fromkeys(c.label for c in ranked if c.label in close)][:_MOST_CHOICES]
        if len(labels) == 1:
            return ranked[0]
        if self.ask is not None:
            return close[self.ask(question, labels)]
        self.doubts.append(
            f"{question} Took {labels[0]} as the best guess, over {listing(labels[1:])}. "
            f"To change it, edit the study or {flag}."
        )
        return ranked[0]

    def column(
        self, table: str, key: str, question: str, candidates: Sequence[Candidate[T]]
    ) -> T | None:
        """Settle a key that names a column, if anything fits it."""
        if (given := self.given(table, key)) is not None:
            self.put(table, key, given)
            return given  # type: ignore[no-any-return]
        if not candidates:
            return None
        chosen = self.choose(question, candidates, f"pass --set {table}.{key}=COLUMN")
        self.put(table, key, chosen.value, chosen.why)
        return chosen.value

    def insist(self, question: str, answers: Sequence[str], remedy: str) -> str:
        """For what no guess can settle."""
        if self.ask is None:
            raise InputError(f"{question} {remedy}")
        return self.ask(question, answers)

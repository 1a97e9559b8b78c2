"""A study in the making: its keys, the reason for each, and the questions on the way."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, Generic, TypeVar

import attrs

from zoneframe.errors import InputError, listing

T = TypeVar("T")

Ask = Callable[[str, Sequence[str]], str]
"""From a question and its answers, best first, to the one chosen. With none, any text will do."""

CLOSE = 0.15
"""Scores run from 0 to about 1. Two that are this close make a guess ambiguous."""
_MOST_CHOICES = 5
_PATH_KEYS = ("path", "plan", "adjacency", "streets", "crosswalk", "polygons")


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
    """Tables go by name, and a constraint's by `constraint.NAME`."""

    ask: Ask | None = None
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
            if inner:
                value = (self.given(table, key) or {}) | {inner: value}
            if key in _PATH_KEYS:  # typed from the current folder, which the study may not be in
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

"""Keeps count of a log's rows: how many were read, and why any was left out."""

from collections import Counter, defaultdict

import attrs
import polars as pl

from zoneframe.io.notes import Notes, counted
from zoneframe.values.audit import FileAccount, LeftOut

_EXAMPLES = 3


@attrs.define
class Ledger:
    """Frames of rows carry `file`, a position in `names`, and `row`, as a spreadsheet counts."""

    names: list[str]
    read: Counter[int] = attrs.field(factory=Counter)
    _counts: defaultdict[str, Counter[int]] = attrs.field(factory=lambda: defaultdict(Counter))
    _examples: defaultdict[tuple[str, int], list[str]] = attrs.field(
        factory=lambda: defaultdict(list)
    )
    _expected: set[str] = attrs.field(factory=set)

    def open(self, file: int, account: FileAccount) -> None:
        """Take over what the table reader counted in a batch."""
        self.read[file] += account.read
        for group in account.left_out:
            self._counts[group.reason][file] += group.rows
            examples = self._examples[group.reason, file]
            examples += group.examples[: _EXAMPLES - len(examples)]

    def leave_out(
        self,
        rows: pl.DataFrame,
        unwanted: pl.Expr,
        reason: str,
        detail: pl.Expr,
        *,
        warn: bool = True,
    ) -> pl.DataFrame:
        """The other rows. `detail` is the text to show beside an example."""
        flags = rows.select(unwanted.fill_null(False)).to_series()
        if not flags.any():
            return rows
        for (file,), gone in rows.filter(flags).group_by("file", maintain_order=True):
            self._counts[reason][file] += len(gone)
            examples = self._examples[reason, file]
            shown = gone.bottom_k(_EXAMPLES - len(examples), by="row").sort("row")
            for row, text in shown.select("row", detail.cast(pl.String).alias("text")).iter_rows():
                examples.append(f"row {row}: {text[:80]}" if text else f"row {row}")
        if not warn:
            self._expected.add(reason)
        return rows.filter(~flags)

    def place(self, file: int, row: int) -> str:
        return f"{self.names[file]}, row {row}"

    def reasons(self) -> list[str]:
        """Each reason with its count and an example, commonest first."""
        ranked = sorted(self._counts, key=lambda reason: -self._counts[reason].total())
        return [self._described(reason) for reason in ranked]

    def close(self, notes: Notes) -> None:
        """Hand over the accounts, and warn of the rows that nobody asked to leave out."""
        for file, name in enumerate(self.names):
            left_out = tuple(
                LeftOut(reason, counts[file], tuple(self._examples[reason, file]))
                for reason, counts in self._counts.items()
                if counts[file]
            )
            notes.account(
                FileAccount(file=name, role="calls", read=self.read[file], left_out=left_out)
            )
        for reason in self._counts:
            if reason not in self._expected:
                notes.warn(f"Left out of the log: {self._described(reason)}.")

    def _described(self, reason: str) -> str:
        counts = self._counts[reason]
        first = min(counts)
        example = f"{self.names[first]}, {self._examples[reason, first][0]}"
        return f"{counted(counts.total(), 'row')} of {self.read.total():,}, {reason} ({example})"

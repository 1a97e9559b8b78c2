"""Keeps count of a log's rows: how many were read, and why any was left out."""

from collections import Counter, defaultdict

import attrs
import polars as pl

from zoneframe.formats.notes import Notes, counted
from zoneframe.formats.tables.table import EXAMPLES, merged
from zoneframe.model.records.audit import FileAccount, LeftOut

_FEW = 0.02
"""The share of a log that may be left out for one reason as a matter of routine."""


@attrs.define
class Ledger:
    """Frames of rows carry `file`, a position in `names`, and `row`, as a spreadsheet counts."""

    names: list[str]
    read: Counter[int] = attrs.field(factory=Counter)
    _left_out: defaultdict[int, tuple[LeftOut, ...]] = attrs.field(
        factory=lambda: defaultdict(tuple)
    )
    _expected: set[str] = attrs.field(factory=set)

    def open(self, file: int, account: FileAccount) -> None:
        """Take over what the table reader counted in a batch."""
        self.read[file] += account.read
        self._left_out[file] = merged([*self._left_out[file], *account.left_out])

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
        self.count(rows.filter(flags), reason, detail, warn=warn)
        return rows.filter(~flags)

    def count(self, rows: pl.DataFrame, reason: str, detail: pl.Expr, *, warn: bool = True) -> None:
        """Record rows that the caller leaves out itself."""
        for (file,), gone in rows.group_by("file", maintain_order=True):
            first = gone.bottom_k(EXAMPLES, by="row").sort("row")
            shown = first.select("row", detail.cast(pl.String).alias("text")).rows()
            examples = (f"row {row}: {text[:80]}" if text else f"row {row}" for row, text in shown)
            group = LeftOut(reason, len(gone), tuple(examples))
            self._left_out[file] = merged([*self._left_out[file], group])
        if not warn:
            self._expected.add(reason)

    def place(self, file: int, row: int) -> str:
        return f"{self.names[file]}, row {row}"

    def first_place(self, rows: pl.DataFrame) -> str:
        return self.place(*rows.select("file", "row").bottom_k(1, by=["file", "row"]).row(0))

    def reasons(self) -> list[str]:
        """Each reason with its count and an example, commonest first."""
        return [self._described(group) for group in sorted(self._totals(), key=lambda g: -g.rows)]

    def close(self, notes: Notes) -> None:
        """Hand over the accounts, and warn of the rows that nobody asked to leave out."""
        for file, name in enumerate(self.names):
            read, left_out = self.read[file], self._left_out[file]
            notes.account(FileAccount(file=name, role="calls", read=read, left_out=left_out))
        for group in self._totals():
            if group.reason not in self._expected:
                tell = notes.warn if group.rows > _FEW * sum(self.read) else notes.mention
                tell(f"Left out of the log: {self._described(group)}.")

    def _totals(self) -> tuple[LeftOut, ...]:
        """Over all files, with examples that name theirs."""
        return merged(
            [
                attrs.evolve(group, examples=(f"{name}, {group.examples[0]}",))
                for file, name in enumerate(self.names)
                for group in self._left_out[file]
            ]
        )

    def _described(self, group: LeftOut) -> str:
        share = f"{counted(group.rows, 'row')} of {self.read.total():,}"
        return f"{share}, {group.reason} ({group.examples[0]})"

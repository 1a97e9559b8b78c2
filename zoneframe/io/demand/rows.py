"""The rows of demand tables that a study uses, as numbers."""

from collections.abc import Sequence
from pathlib import Path

import attrs
import numpy as np
import polars as pl

from zoneframe.errors import InputError, suggest
from zoneframe.io.demand.options import DemandTable
from zoneframe.io.filters import Filters
from zoneframe.io.matching import Matcher
from zoneframe.io.notes import Notes, counted
from zoneframe.io.selection import listed
from zoneframe.io.spans import bound_of
from zoneframe.io.tables import TOTAL, Table, read_table

_PERIOD_NAMES = ("period", "year", "quarter", "month", "date")


@attrs.frozen(eq=False, kw_only=True)
class Sheet:
    """One file's rows for known beats, and the columns that hold what."""

    table: Table
    beat: str
    period: tuple[str, ...]
    calls: tuple[str, ...]
    """One column or none; or in a wide table, a column for each period."""
    wide: bool = False

    def labels(self) -> pl.Series:
        """The period of each row, with null where a cell of it is empty."""
        first, *rest = map(self.table.text, self.period)
        if not rest:
            return first
        quarters = "q" in self.period[1].lower()
        season = (
            rest[0].str.replace(r"\.0+$", "").str.replace(r"^(\d)$", "q$1" if quarters else "$1")
        )
        return first.str.replace(r"\.0+$", "").str.replace(r"^(\d\d)$", "20$1") + "-" + season


def read_sheet(
    path: Path, options: DemandTable, id_column: str, beats: Matcher, notes: Notes
) -> Sheet:
    period = listed(options.period or ())
    named = (options.beat, *period, options.calls, options.workload, *options.keep, *options.drop)
    needs = [name for name in named if name is not None]
    table = read_table(path, notes, needs, options=options, ids=beats.all_ids)
    beat = options.beat or table.find("beat", id_column) or "beat"
    table, _ = beats.rows(_filtered(table, options), beat)
    calls: tuple[str, ...] = (options.calls,) if options.calls else ()
    wide = False
    if options.calls is None and options.workload is None:
        dated = [name for name in table.header if bound_of(name)]
        wide = bool(dated) and not period and not table.find("calls")
        if not wide and not table.find("calls"):
            raise InputError(
                f'[demand] must name a column of {path.name} as "calls" or as "workload". '
                f"{suggest('', table.columns)}"
            )
        calls = tuple(dated) if wide else ("calls",)
    table = _without_totals(table, beat, period)
    if period:
        blank = np.any([table.text(name).is_null().to_numpy() for name in period], axis=0)
        if blank.any():
            notes.warn(f"{path.name}: left out {counted(int(blank.sum()), 'row')} with no period.")
        table = table.without(blank, "no period", beat)
    elif (column := table.find(*_PERIOD_NAMES)) and table.ids(column).n_unique() > 1:
        notes.warn(
            f"{path.name}: all rows were added up as one year, whatever their {column}. "
            f'To keep them apart, set period = "{column}" under [demand].'
        )
    return Sheet(table=table, beat=beat, period=period, calls=calls, wide=wide)


def _filtered(table: Table, options: DemandTable) -> Table:
    filters = Filters(options)
    reasons = {"keep": "is not kept", "drop": "is dropped"}
    left = np.ones(len(table), dtype=bool)
    for verb, column, unwanted in list(filters.unwanted(table)):
        table = table.without(unwanted.filter(left), f"{column} {reasons[verb]}", column)
        left &= ~unwanted.to_numpy()
    filters.finish(table.name, table.notes)
    if not len(table) and table.left_out and (options.keep or options.drop):
        raise InputError(
            f"[demand] keep and drop leave no row of {table.name}. Check their values."
        )
    return table


def _without_totals(table: Table, beat: str, period: Sequence[str]) -> Table:
    """A beat's row whose period or category is Total would count its other rows twice."""
    group = pl.DataFrame({str(n): table.ids(key) for n, key in enumerate([beat, *period])})
    periods = [table.column(name) for name in period]
    total = np.zeros(len(table), dtype=bool)
    for name, cells in table.cells.items():
        flags = cells.str.contains(TOTAL).fill_null(False)
        if name != table.column(beat) and flags.any():
            alone = group.with_columns(flag=flags).select(pl.col("flag").all().over(group.columns))
            total |= (flags if name in periods else flags & ~alone.to_series()).to_numpy()
    if total.any():
        table.notes.warn(
            f"{table.name}: left out {counted(int(total.sum()), 'row')} marked as a total."
        )
    return table.without(total, "a total", beat)

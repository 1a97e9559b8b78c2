"""The rows of demand tables that a study uses, as numbers."""

import re
from collections.abc import Sequence
from pathlib import Path

import attrs
import numpy as np
import polars as pl

from zoneframe.errors import InputError, listing, suggest
from zoneframe.formats.dates.spans import period_columns
from zoneframe.formats.notes import Notes, counted
from zoneframe.formats.tables.names import words
from zoneframe.formats.tables.reader import TOTAL, Table, read_table
from zoneframe.inputs.demand.options import DemandTable
from zoneframe.inputs.filters import Filters
from zoneframe.inputs.matching import Matcher
from zoneframe.inputs.selection import listed

_PERIOD_NAMES = ("period", "year", "quarter", "month", "date")
_QUARTER = r"\b(q|qtr|quarter)\b"
_PART_OF_YEAR = r"\b(quarter|qtr|month|mon|mo|week|wk|day|hour)\b"
_PERHAPS_TOTAL = r"(?i)\btotals?\b|^all\b"
_LABELS_TO_TRY = 20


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
        if len(self.period) == 1:
            return self.table.text(self.period[0])
        year, season = (self.table.text(name).str.replace(r"\.0+$", "") for name in self.period)
        name = self.period[1]
        if season.str.contains(r"^\d{4}$").all():
            year, season, name = season, year, self.period[0]
        if re.search(_QUARTER, words(name)):
            season = season.str.replace(r"^(\d)$", "q$1")
        return year.str.replace(r"^(\d\d)$", "20$1") + "-" + season


def read_sheet(
    path: Path, options: DemandTable, id_column: str, beats: Matcher, notes: Notes
) -> Sheet:
    period = listed(options.period or ())
    place = options.area or options.beat
    named = (place, *period, options.calls, options.workload, *options.keep, *options.drop)
    needs = [name for name in named if name is not None]
    table = read_table(path, notes, needs, options=options, ids=beats.all_ids)
    usual = ("beat", id_column) if beats.noun == "beat" else (id_column, beats.noun)
    beat = place or table.find(*usual) or beats.noun
    table, _ = beats.rows(_filtered(table, options), beat)
    calls, wide = _calls_columns(table, options, beat)
    table = _without_totals(table, beat, period)
    table = _without_sums(table, beat, calls[0] if calls else str(options.workload))
    if period:
        blank = np.any([table.text(name).is_null().to_numpy() for name in period], axis=0)
        if blank.any():
            notes.warn(f"{path.name}: left out {counted(int(blank.sum()), 'row')} with no period.")
        table = table.without(blank, "no period", beat)
        _require_year(table, period)
    elif (column := table.find(*_PERIOD_NAMES)) and table.ids(column).n_unique() > 1:
        notes.warn(
            f"{path.name}: all rows were added up as one year, whatever their {column}. "
            f'To keep them apart, set period = "{column}" under [demand].'
        )
    return Sheet(table=table, beat=beat, period=period, calls=calls, wide=wide)


def _require_year(table: Table, period: Sequence[str]) -> None:
    """A month's number would pass for a year of two digits."""
    name = words(period[0])
    if len(period) > 1 or not re.search(_PART_OF_YEAR, name) or re.search(r"\b(year|yr)\b", name):
        return
    if len(table) and table.text(period[0]).str.contains(r"^\d\d?([.,]0+)?$").all():
        raise InputError(
            f'{table.name}: the column "{period[0]}" names no year. Under [demand], give a year '
            'and a month or quarter, as in period = ["year", "month"], or remove period to add '
            "all rows up as one year."
        )


def _calls_columns(table: Table, options: DemandTable, beat: str) -> tuple[tuple[str, ...], bool]:
    """The columns of calls, and whether there is one for each period."""
    if options.calls or options.workload:
        return listed(options.calls or ()), False
    if table.find("calls"):
        return ("calls",), False
    dated = [] if options.period else period_columns(table.header)
    if not dated:
        raise InputError(
            f'[demand] must name a column of {table.name} as "calls" or as "workload". '
            f"{suggest('', table.columns)}"
        )
    others = [name for name in table.header if name not in (*dated, table.column(beat))]
    if unread := [name for name in others if re.search(r"\d", name)]:
        table.notes.warn(
            f"{table.name}: these columns name no period, and are not used: {listing(unread)}."
        )
    return tuple(dated), True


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


def _without_sums(table: Table, beat: str, amount: str) -> Table:
    """A category such as `All calls` or `Total crime` is a total if the others add up to it."""
    for name in table.columns:
        cells = table.cells[name]
        labels = cells.filter(cells.str.contains(_PERHAPS_TOTAL)).unique().sort().to_list()
        if name == table.column(beat) or not labels:
            continue
        quiet = attrs.evolve(table, notes=Notes())
        amounts = np.nan_to_num(quiet.numbers(amount, least=None, large=True, strict=False))
        for chosen in (labels, *([label] for label in labels[:_LABELS_TO_TRY])):
            total = cells.is_in(chosen).fill_null(False).to_numpy()
            if amounts.any() and np.isclose(amounts[total].sum(), amounts[~total].sum(), rtol=1e-3):
                table.notes.warn(
                    f"{table.name}: left out the rows whose {name} is {listing(chosen)}, "
                    "which are the sum of the others."
                )
                return table.without(total, "a total", beat)
    return table

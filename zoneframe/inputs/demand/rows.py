"""The rows of demand tables that a study uses, as numbers."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import attrs
import numpy as np
import polars as pl

from zoneframe.errors import InputError, listing, suggest
from zoneframe.formats.notes import Notes, counted
from zoneframe.formats.tables.names import words
from zoneframe.formats.tables.reader import TOTAL, Table, read_table
from zoneframe.inputs.demand.options import DemandTable
from zoneframe.inputs.demand.wide import call_columns, matching_columns
from zoneframe.inputs.filters import Filters
from zoneframe.inputs.matching import Matcher
from zoneframe.inputs.selection import listed

_PERIOD_NAMES = ("period", "year", "quarter", "month", "date")
_YEAR = r"\b(year|yr|fy)\b"
_FISCAL = r"\b(fiscal|fisc|financial|budget|[sf]?fy|fyear)\b"
_TWO_YEARS = r"^(?:\d{4}|\d\d) ?[/–-] ?(?:\d{4}|\d\d)$"
_SEASONS = {
    "q": r"\b(q|qtr|quarter)\b",
    "w": r"\b(wk|(iso)?week)\b",
    "p": r"\b(fm|fp|fiscal (month|period))\b",
}
"""What marks the numbers of a column with such a name, where they are no calendar months."""
_PART_OF_YEAR = r"\b(quarter|qtr|month|mon|mo|week|wk|day|hour)\b"
_PERHAPS_TOTAL = r"(?i)\btotals?\b|^all\b"
_LABELS_TO_TRY = 20


@attrs.frozen(eq=False, kw_only=True)
class Sheet:
    """One file's rows for known beats, and the columns that hold what."""

    table: Table
    beat: str
    period: tuple[str, ...]
    amounts: Mapping[str, tuple[str, ...]]
    """The column of `calls`, of `hours` or of both; in a wide table, one for each period."""
    wide: tuple[str, ...] = ()
    """In a wide table, the periods of those columns."""
    fiscal: bool = False
    """Whether the study says that its years are fiscal."""

    @property
    def is_worded(self) -> bool:
        """Whether its columns have words beside their periods, as `Calls_2023` has."""
        return bool(self.wide) and self.wide != next(iter(self.amounts.values()))

    def labels(self) -> pl.Series:
        """The period of each row, with null where a cell of it is empty."""
        if len(self.period) == 1:
            cells, name = self.table.text(self.period[0]), words(self.period[0])
            # Alone, 2011-12 could be a month, so the column's name decides.
            yearly = re.search(_YEAR, name) and not re.search(_PART_OF_YEAR, name)
            lone = cells.drop_nulls().n_unique() == 1
            return cells.str.replace(_TWO_YEARS, "FY$0") if yearly and lone else cells
        year, season = (self.table.text(name).str.replace(r"\.0+$", "") for name in self.period)
        year_name, name = map(words, self.period)
        if season.str.contains(rf"(?i)^\d{{4}}$|fy ?\d+$|{_TWO_YEARS}").all():
            year, season, year_name, name = season, year, name, year_name
        fiscal = self.fiscal or re.search(_FISCAL, year_name)
        marked = year.str.contains(rf"(?i)fy|{_TWO_YEARS}").any()
        year = year.str.replace(r"(?i)^(?:[a-z]+[ _-]?)?(?:\d{2,4} ?[/–-] ?)?(\d{4}|\d\d)$", "$1")
        mark = next((mark for mark, kind in _SEASONS.items() if re.search(kind, name)), "m")
        season = season.str.replace(r"^(\d\d?)$", f"{mark}$1")
        season = season.str.replace(r"^([^m]|m\D)", "-$1")
        prefix = "FY" if fiscal or marked else ""
        return prefix + year.str.replace(r"^(\d\d)$", "20$1") + season


def read_sheet(
    path: Path, options: DemandTable, id_column: str, beats: Matcher, notes: Notes
) -> Sheet:
    period = listed(options.period or ())
    place = options.area or options.beat
    plain = (name for name in (options.calls, options.workload) if name and "*" not in name)
    named = (place, *period, *plain, *options.keep, *options.drop)
    needs = [name for name in named if name is not None]
    table = read_table(path, notes, needs, options=options, ids=beats.all_ids)
    usual = ("beat", id_column) if beats.noun == "beat" else (id_column, beats.noun)
    beat = place or table.find(*usual) or beats.noun
    table, _ = beats.rows(_filtered(table, options), beat)
    amounts, wide = _amount_columns(table, options, beat)
    table = _without_totals(table, beat, period)
    table = _without_sums(table, beat, next(iter(amounts.values()))[0])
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
    fiscal = options.fiscal_year_start is not None
    return Sheet(table=table, beat=beat, period=period, amounts=amounts, wide=wide, fiscal=fiscal)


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


def _amount_columns(
    table: Table, options: DemandTable, beat: str
) -> tuple[dict[str, tuple[str, ...]], tuple[str, ...]]:
    """The columns of calls and hours, and their periods if there is one for each."""
    given = {"calls": options.calls, "hours": options.workload}
    named = {measure: name for measure, name in given.items() if name}
    if not named and table.find("calls"):
        named = {"calls": "calls"}
    if named and (options.period or all(table.find(n) or "*" not in n for n in named.values())):
        return {measure: (name,) for measure, name in named.items()}, ()
    found = {measure: matching_columns(table.header, name) for measure, name in named.items()}
    found = found or {"calls": {} if options.period else call_columns(table.header, table.name)}
    periods = {tuple(sorted(columns.values())) for columns in found.values()}
    if not all(periods):
        raise InputError(
            f'[demand] must name a column of {table.name} as "calls" or as "workload". '
            f"{suggest('', table.columns)}"
        )
    if len(periods) > 1:
        raise InputError(
            f"{table.name}: {options.calls} and {options.workload} name different periods. "
            "Give both a column for each, or remove one from [demand]."
        )
    used = {table.column(beat), *(name for columns in found.values() for name in columns)}
    if unread := [name for name in table.header if name not in used and re.search(r"\d", name)]:
        table.notes.warn(
            f"{table.name}: these columns are no period's demand, and are not used: "
            f"{listing(unread)}."
        )
    ordered = {key: tuple(sorted(found[key], key=found[key].__getitem__)) for key in found}
    return ordered, periods.pop()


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
        table.notes.mention(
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
                table.notes.mention(
                    f"{table.name}: left out the rows whose {name} is {listing(chosen)}, "
                    "which are the sum of the others."
                )
                return table.without(total, "a total", beat)
    return table

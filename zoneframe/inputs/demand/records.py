"""Demand tables as one list of records: a beat, a span of days and its amounts."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import attrs
import numpy as np
import polars as pl

from zoneframe.errors import InputError, listing
from zoneframe.formats.dates.labels import FiscalStartError, Span
from zoneframe.formats.dates.spans import UndecidedError, bound_of, is_date, spans_of
from zoneframe.formats.notes import counted
from zoneframe.formats.tables.numbers import SECONDS_IN, TimeUnit
from zoneframe.inputs.demand.options import DemandTable
from zoneframe.inputs.demand.rows import Sheet
from zoneframe.inputs.matching import Matcher
from zoneframe.inputs.selection import settle_year_first
from zoneframe.model.arrays import Bools, Floats, Ints

_RARE_SHARE = 0.01
_FEWEST_ITEMS = 1000
"""A smaller table is taken to be made by hand, where a negative amount is a slip."""


@attrs.frozen(eq=False, kw_only=True)
class Records:
    """One file's records. A row of a wide table has one for each period."""

    sheet: Sheet
    row: Ints
    beat: Ints
    span: Ints
    """Position among the spans of all files."""
    amounts: Mapping[str, Floats]
    """`calls`, `hours` or both, with NaN for an empty cell."""

    def account(self, reasons: Mapping[str, Bools]) -> None:
        """Account for the file's rows. `reasons` flag the spans that were not used."""
        table = self.sheet.table
        empty = np.isnan(list(self.amounts.values()))
        if empty.any():
            rows = np.unique(table.rows[self.row[empty.any(axis=0)]])
            table.notes.warn(
                f"{table.name}: {counted(len(rows), 'row')} with a missing amount, "
                f"which counts as zero: row {listing(rows)}."
            )
        flags = {reason: spans[self.span] for reason, spans in reasons.items()}
        flags["no amount"] = np.asarray(empty.all(axis=0))
        unused = np.bincount(self.row, ~np.any(list(flags.values()), axis=0), len(table)) == 0
        by_row = {r: unused & (np.bincount(self.row, f, len(table)) > 0) for r, f in flags.items()}
        shown = (*self.sheet.period, self.sheet.beat)[0]
        table.notes.account(table.without_each(by_row, shown).account("demand"))


def label_spans(sheets: Sequence[Sheet], options: DemandTable) -> dict[str, Span]:
    """The span of every label. All files decide together on the order in a date."""
    labels: set[str] = set()
    for sheet in sheets:
        labels.update(sheet.labels().unique() if sheet.period else sheet.wide)
    dated = [
        pl.DataFrame({"beat": s.table.ids(s.beat), "at": s.labels()}) for s in sheets if s.period
    ]
    per_beat = pl.concat(dated).unique()["beat"].unique_counts().to_list() if dated else []
    first = sheets[0].table
    year_first = settle_year_first(options, "[demand]", labels, first.name, first.notes)
    try:
        most = max(per_beat, default=None)
        spans = spans_of(labels, options.day_first, year_first, most, options.fiscal_month)
    except FiscalStartError:
        raise InputError(
            f"{first.name} gives months with their fiscal year, so their order depends on when "
            'that year starts. Under [demand], set its first month: fiscal_year_start = "July".'
        ) from None
    except UndecidedError:
        raise InputError(
            f"{first.name}: dates such as {listing(sorted(labels)[-3:])} could be day "
            "first or month first. Set day_first = true or false under [demand]."
        ) from None
    for sheet in sheets:
        if sheet.period and (unread := ~sheet.labels().is_in(list(spans))).any():
            expected = "a year, quarter, month or date, such as 2016, 2016-Q2 or 2016-06"
            raise sheet.table.error(unread.arg_true()[0], sheet.period[-1], expected)
        if lost := [label for label in sheet.wide if label not in spans]:
            raise InputError(f'{sheet.table.name}: the column "{lost[0]}" is no date. Rename it.')
    _refuse_overlaps(spans, first.name)
    if len(spans) == 1 and is_date(label := min(spans)):
        first.notes.warn(
            f'{first.name}: its one date, "{label}", was taken to stand for that '
            f"{spans[label].frequency}. If the totals are a year's, remove period under [demand]."
        )
    elif len(spans) == 1 and spans[label].frequency == "month" != _as_fiscal(label).frequency:
        first.notes.warn(
            f'{first.name}: its one period, "{label}", was taken for a month. If it is a fiscal '
            f'year, write it as "FY{label}", or remove period under [demand].'
        )
    return spans


def _as_fiscal(label: str) -> Span:
    return bound_of(f"FY{label}") or spans_of([label])[label]


def _refuse_overlaps(spans: Mapping[str, Span], name: str) -> None:
    labels = sorted(spans, key=lambda label: (spans[label].start, spans[label].end, label))
    for one, other in pairwise(labels):
        if spans[one] != spans[other] and spans[other].start < spans[one].end:
            raise InputError(
                f'{name} has the periods "{one}" and "{other}", which overlap and would count '
                "twice. Remove the totals, or leave their rows out with drop under [demand]."
            )


def records_of(
    sheet: Sheet, options: DemandTable, beats: Matcher, positions: Mapping[str, int]
) -> Records:
    """`positions` gives the position of each label's span."""
    table = sheet.table
    row, span = np.arange(len(table)), np.zeros(len(table), np.int64)
    if sheet.wide:
        row = np.repeat(row, len(sheet.wide))
        span = np.tile([positions[label] for label in sheet.wide], len(table))
    elif sheet.period and len(table):
        span = sheet.labels().replace_strict(positions, return_dtype=pl.Int64).to_numpy()
    beat = beats.codes(table, sheet.beat)[row]
    itemised = len(row) >= max(_FEWEST_ITEMS, 2 * len(np.unique(span * len(beats.ids) + beat)))

    def amount(columns: Sequence[str], unit: TimeUnit | None = None) -> Floats:
        counts = unit is None
        negative = table.matrix(columns, least=None, counts=counts, large=True, strict=False) < 0
        usual = itemised and 1 < negative.sum() <= _RARE_SHARE * negative.size
        allowed = usual if options.corrections is None else options.corrections
        values = table.matrix(
            columns, least=None if allowed else 0, counts=counts, large=True, unit=unit
        )
        if negative.any():
            rows = table.rows[negative.any(axis=1)]
            table.notes.warn(
                f"{table.name}: {counted(len(rows), 'row')} with a negative amount, taken as "
                f"corrections to the other rows of their beat and period: row {listing(rows, 3)}."
            )
        return values.ravel()

    amounts = {"calls": amount(sheet.amounts["calls"])} if "calls" in sheet.amounts else {}
    if "hours" in sheet.amounts:
        unit = options.workload_unit
        amounts["hours"] = amount(sheet.amounts["hours"], unit) / (3600 // SECONDS_IN[unit])
    return Records(sheet=sheet, row=row, beat=beat, span=span, amounts=amounts)

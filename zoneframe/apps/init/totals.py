"""Guesses the `[demand]` table from totals per beat and period."""

import math
import re
from collections.abc import Iterable, Sequence

import numpy as np
import polars as pl

from zoneframe.apps.init.calls.stages import Stamp
from zoneframe.apps.init.city.beats import Beats
from zoneframe.apps.init.draft import Candidate, Draft
from zoneframe.apps.init.samples import Column, Sample, says
from zoneframe.formats.dates.spans import names_period, period_columns
from zoneframe.inputs.demand.wide import matching_columns, worded_columns

_CALLS = (
    r"\bcalls\b|\bcfs\b|incidents|crimes|offen[cs]es|events|\bcnt\b|count\b|demand|volume|^n$"
    r"|^(total|num|number|annual|sum) (call?|inci\w*)$"  # as a shapefile cuts them to ten letters
)
_AMOUNT = r"value|total|\bsum\b|\bnum\b|number of|freq"
_NO_AMOUNT = (
    r"\b(id|fid|row|code|zip|zone|age|priority|x|y|lon\w*|lat\w*)\b|objectid"
    r"|\b(year|yr|quarter|month|week|day)\b|^minute$"
)
_UNITS = {"hours": r"hour|\bhrs?\b", "minutes": r"minu|\bmins?\b", "seconds": r"second|\bsecs?\b"}
_HOURS = {"hours": 1, "minutes": 1 / 60, "seconds": 1 / 3600}
_WORKLOAD = r"workload|\bwork\b|" + "|".join(_UNITS.values())
_SEASONS = {r"^(month|mon|mo)\b|\bmonth$": 12, r"^(quarter|qtr)\b": 4, r"^(week|wk)\b": 53}
_FISCAL = r"\b(fiscal|fisc|financial|budget|[sf]?fy|fyear)\b"
_NO_TOTAL = r"\b(avg|mean|average|median|per|rate|pct|percent|max)\b|^hour\b"
_NO_WORK = "response|wait|delay|travel"
_USUAL_HOURS_A_YEAR = 3000
_NAMED = 0.5
"""The least score of a column whose name says that it is an amount."""


def amounts_in(sample: Sample, beat: str) -> list[Candidate[str]]:
    """The columns that could count calls."""
    found = []
    for column in _amounts(sample, beat):
        if not column.says(_WORKLOAD):
            named = max(0.7 * column.says(_CALLS), _NAMED * column.says(_AMOUNT))
            why = "its name" if named else "it holds amounts"
            found.append(Candidate(column.name, named + 0.1 * column.is_whole, column.name, why))
    return found


def workloads_in(sample: Sample, beat: str) -> list[Column]:
    return [
        column
        for column in _amounts(sample, beat)
        if column.says(_WORKLOAD) and not column.says(_NO_WORK)
    ]


def is_wide(sample: Sample) -> bool:
    """Whether it has a column for each period."""
    return len(period_columns(sample.table.header)) >= 2


def guess_totals(sample: Sample, stamps: Sequence[Stamp], beats: Beats, draft: Draft) -> None:
    question = "Which column has the beat?"
    beat = str(draft.column("demand", "beat", question, beats.columns_in(sample)))
    if is_wide(sample):
        return
    periods = _periods(sample, stamps, beat, bool(draft.given("demand", "fiscal_year_start")))
    if not periods and _guess_families(sample, len(beats.names), draft):
        return
    period = draft.column("demand", "period", "Which column has the period?", periods)
    amounts = [each for each in amounts_in(sample, beat) if each.value != period]
    workloads = workloads_in(sample, beat)
    if workloads or draft.given("demand", "workload"):
        amounts = [each for each in amounts if each.score >= _NAMED]
    # Of counts that rate alike, the latest year's comes first, and a total before its parts.
    amounts.sort(key=lambda each: _year_and_sum(sample.column(each.value)), reverse=True)
    calls = draft.column("demand", "calls", "Which column counts calls?", amounts)
    if len(amounts) == 1 and amounts[0].score < _NAMED and not draft.given("demand", "calls"):
        draft.doubts.append(f"{calls} is taken to count calls, as the only column of amounts.")
    counts = sample.column(calls).numbers if calls else None
    if counts is not None:
        workloads = [c for c in workloads if _fits_calls(c, float(np.nansum(counts)))]
    options = [Candidate(c.name, 0.2 * c.says("work"), c.name, "its name") for c in workloads]
    workload = draft.column("demand", "workload", "Which column has the time worked?", options)
    if workload is not None:
        _guess_unit(sample.column(workload), sample, period, len(beats.names), draft)


def _guess_families(sample: Sample, beats: int, draft: Draft) -> bool:
    """Whether calls or workload were set to a column for each period, as in `Calls_*`."""
    header = sample.table.header
    given = (draft.given("demand", key) for key in ("calls", "workload", "period"))
    if any(name is not None and "*" not in str(name) for name in given):
        return False
    families = {
        pattern: sorted(columns.values())
        for pattern, columns in worded_columns(header).items()
        if len(columns) > 1 and not says(pattern, f"{_NO_TOTAL}|{_NO_WORK}")
    }

    def options(patterns: Iterable[str]) -> list[Candidate[str]]:
        why = "a column for each period"
        return [
            Candidate(p, 0.2 * says(p, "calls|work") + 0.2 * says(p, "total|all\\b"), p, why)
            for p in patterns
        ]

    worked = [pattern for pattern in families if says(pattern, _WORKLOAD)]
    counted = [p for p in families if says(p, f"{_CALLS}|{_AMOUNT}") and p not in worked]
    calls = draft.column("demand", "calls", "Which columns count calls?", options(counted))
    alike = [p for p in worked if calls is None or families[p] == families.get(calls)]
    work = draft.column("demand", "workload", "Which columns have the time worked?", options(alike))
    if work is not None and (columns := matching_columns(header, work)):
        _guess_unit(sample.column(max(columns)), sample, None, beats, draft)
    return calls is not None or work is not None


def _amounts(sample: Sample, beat: str) -> list[Column]:
    return [
        column
        for column in sample.columns
        if column.name != beat
        and column.numbers is not None
        and (column.numbers < 0).sum() <= max(1, (column.numbers > 0).sum() / 10)  # corrections
        and (column.says(_CALLS) or not (column.says(_NO_AMOUNT) or _holds_years(column)))
        and not column.says(_NO_TOTAL)
    ]


def _year_and_sum(column: Column) -> tuple[list[str], float]:
    assert column.numbers is not None
    return re.findall("(?:19|20)[0-9]{2}", column.name), float(np.nansum(column.numbers))


def _holds_years(column: Column) -> bool:
    """Whatever its name: a few years, each on many rows."""
    few = column.distinct <= len(column.filled) / 3
    return few and bool(column.filled.str.contains(r"^(19|20)[0-9]{2}$").all())


def _periods(
    sample: Sample, stamps: Sequence[Stamp], beat: str, knows_start: bool
) -> list[Candidate[object]]:
    """`knows_start` says whether the user gave the month in which a fiscal year starts."""
    found: list[Candidate[object]] = [
        Candidate(stamp.names[0], 0.9, stamp.names[0], "it holds dates")
        for stamp in stamps
        if stamp.dated and not stamp.aside
    ]
    seasons = [
        column
        for name, most in _SEASONS.items()
        for column in sample.columns
        if column.says(name) and column.distinct <= most
    ]
    repeats = sample.column(beat).distinct < len(sample.table) / 1.5
    for column in sample.columns:
        named = column.says(r"\b(year|yr|fy|period|month|quarter)\b")
        spelled = column.distinct <= 400 and all(map(names_period, column.filled[:500].unique()))
        short = column.says(r"\b(year|yr|fy)\b") and column.is_whole
        # Counts can look like years, so those need a name or several rows for each beat.
        unproved = column.is_whole and not named and (column.says(_CALLS) or not repeats)
        if column.name == beat or not column.distinct or unproved or not (spelled or short):
            continue
        fiscal = column.says(_FISCAL) or column.filled.str.contains(r"(?i)^fy").all()
        if fiscal and seasons and not knows_start and _has_whole_years(column, seasons[0]):
            found.append(Candidate(column.name, 0.9, column.name, "whole fiscal years"))
        elif seasons and (column.is_whole or fiscal) and column not in seasons:
            pair = [column.name, seasons[0].name]
            found.append(Candidate(pair, 0.9, " + ".join(pair), "a year and a part of it"))
        else:
            found.append(Candidate(column.name, 0.4 + 0.3 * named, column.name, "it holds periods"))
    return found


def _has_whole_years(year: Column, season: Column) -> bool:
    """Then their parts can be added up in any order, and nobody need say when a year starts."""
    pairs = pl.DataFrame({"year": year.cells, "season": season.cells}).drop_nulls().unique()
    return year is not season and set(pairs["year"].unique_counts()) in ({4}, {12})


def _named_unit(column: Column) -> str | None:
    return next((unit for unit, pattern in _UNITS.items() if column.says(pattern)), None)


def _fits_calls(column: Column, calls: float) -> bool:
    """Whether it gives 5 minutes to 3 hours a call, as a total spoilt by open calls does not."""
    unit = _named_unit(column)
    assert column.numbers is not None
    hours = [np.nansum(column.numbers) * _HOURS[each] for each in ([unit] if unit else _HOURS)]
    return any(calls / 12 <= each <= 3 * calls for each in hours)


def _guess_unit(column: Column, sample: Sample, period: object, beats: int, draft: Draft) -> None:
    unit, why = _named_unit(column), "from the column's name"
    if unit is None and column.numbers is not None:
        names = [period] if isinstance(period, str) else period if isinstance(period, list) else []
        years = 1
        if names:
            cells = sample.column(names[0]).filled
            years = cells.str.extract(r"((?:19|20)\d\d)").fill_null(cells).n_unique()
        yearly = max(float(np.nansum(column.numbers)) / beats / years, 1e-9)
        unit = min(
            _HOURS, key=lambda each: abs(math.log(yearly * _HOURS[each] / _USUAL_HOURS_A_YEAR))
        )
        why = f"a beat then works about {yearly * _HOURS[unit]:,.0f} hours a year"
    draft.put("demand", "workload_unit", unit or "hours", why)

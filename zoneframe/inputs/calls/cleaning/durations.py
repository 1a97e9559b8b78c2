"""Blanks the durations of a log that cannot be believed. Their calls still count."""

from itertools import pairwise

import polars as pl

from zoneframe.formats.notes import Notes, counted
from zoneframe.inputs.calls.cleaning.row_counts import Ledger
from zoneframe.inputs.calls.options import DURATIONS, CallsTable

_LONGEST_TRIP_SECONDS = 3 * 3600
_CLOCK_SKEW_SECONDS = 60
_MOST_REVERSED, _ENOUGH_TO_JUDGE = 0.4, 100
_NOUNS = {
    "wait": "wait",
    "response": "response time",
    "travel": "travel time",
    "on_scene": "time on scene",
    "service": "time to clear",
    "total": "time to clear",
}


def durations_in(rows: pl.DataFrame) -> list[str]:
    return [name for name in DURATIONS if name in rows.columns]


def longest_seconds(name: str, table: CallsTable) -> float:
    return min(
        _LONGEST_TRIP_SECONDS if name == "travel" else float("inf"), table.longest_hours * 3600
    )


def within_reason(name: str, table: CallsTable) -> pl.Expr:
    """A duration, or null where it is negative or far too long."""
    return pl.when(pl.col(name).is_between(0, longest_seconds(name, table))).then(name)


def believable(
    calls: pl.DataFrame, table: CallsTable, ledger: Ledger, notes: Notes
) -> pl.DataFrame:
    """Without the durations that are reversed or far too long."""
    names = durations_in(calls)
    if "wait" in names:  # phones and radios are often timed by different clocks
        early = pl.col("wait").is_between(-_CLOCK_SKEW_SECONDS, 0)
        calls = calls.with_columns(wait=pl.when(early).then(0).otherwise("wait"))
    negative = {name: _negative(calls[name], notes) for name in names}
    suspect = dict(negative)
    for earlier, later in pairwise(names):  # either end of a negative duration may be the wrong one
        suspect[earlier] |= negative[later]
        suspect[later] |= negative[earlier]
    kept: dict[str, pl.Expr] = {}
    for name in names:
        longest = longest_seconds(name, table)
        faults = {
            "missing": pl.col(name).is_null(),
            "out of order": suspect[name] & pl.col(name).is_not_null(),
            f"over {longest / 3600:g} hours": (pl.col(name) > longest) & ~suspect[name],
        }
        kept[name] = pl.when(~pl.any_horizontal(faults.values())).then(name)
        found = [_described(calls, flags, fault, ledger) for fault, flags in faults.items()]
        if any(found):
            notes.mention(
                f"Of the log's {counted(len(calls), 'call')}, the {_NOUNS[name]} is "
                f"{', '.join(filter(None, found))}. They count as calls, but not in its averages."
            )
    if "unarrived" in calls.columns:
        kept["unarrived"] = within_reason("unarrived", table)
    calls = calls.with_columns(**kept)
    if "unarrived" in calls.columns and calls["unarrived"].count():
        found_at = ledger.first_place(calls.filter(pl.col("unarrived").is_not_null()))
        notes.mention(
            f"The log has {counted(calls['unarrived'].count(), 'call')} cleared with no arrival "
            f"({found_at}). Each holds a unit for its own minutes."
        )
    return calls


def _negative(seconds: pl.Series, notes: Notes) -> pl.Expr:
    """Flags on those below zero, or on all if there are so many that the rest are luck."""
    count, known = int((seconds < 0).sum()), seconds.count()
    if known < _ENOUGH_TO_JUDGE or count <= _MOST_REVERSED * known:
        return (pl.col(seconds.name) < 0).fill_null(False)
    stage = DURATIONS[seconds.name][1]
    notes.warn(
        f"The log's {_NOUNS[seconds.name]} is negative in {count / known:.0%} of the calls that "
        f"have one, so none is believed. Under [calls], check that {stage} and the stage before "
        "it name the right columns, and that these hold times and not durations."
    )
    return pl.lit(True)


def _described(calls: pl.DataFrame, flags: pl.Expr, fault: str, ledger: Ledger) -> str:
    hit = calls.lazy().filter(flags).select("file", "row").collect()
    if hit.is_empty():
        return ""
    return f"{fault} for {len(hit):,} ({ledger.first_place(hit)})"

"""From a log's rows to its calls: one row for each, with durations that can be believed."""

from itertools import pairwise

import polars as pl

from zoneframe.io.calls.clock import DURATIONS, shown_time
from zoneframe.io.calls.ledger import Ledger
from zoneframe.io.calls.options import CallsTable
from zoneframe.io.notes import Notes, counted

_LONGEST_TRIP_SECONDS = 3 * 3600
_CLOCK_SKEW_SECONDS = 60
_MOST_UNITS_PER_CALL = 5
_REPEATS_TO_MENTION = 0.01
_WHEN = shown_time(pl.col("received"))
_NOUNS = {"wait": "wait", "travel": "travel time", "on_scene": "time on scene"}


def one_row_per_call(
    rows: pl.DataFrame, table: CallsTable, ledger: Ledger, notes: Notes
) -> pl.DataFrame:
    """Adds `backup`, the seconds that further units worked, where the log can tell."""
    if "id" not in rows.columns:
        return _without_overlap(rows, ledger, notes)
    shared = rows["id"].is_duplicated() & rows["id"].is_not_null()
    if not shared.any():
        return rows.drop("id")
    merged = _first_units(rows.filter(shared), table, ledger, notes)
    return pl.concat([rows.drop("id").filter(~shared), merged], how="diagonal")


def believable(
    calls: pl.DataFrame, table: CallsTable, ledger: Ledger, notes: Notes
) -> pl.DataFrame:
    """Blanks the durations that are reversed or far too long. The calls still count."""
    names = _durations(calls)
    if "wait" in names:  # phones and radios are often timed by different clocks
        early = pl.col("wait").is_between(-_CLOCK_SKEW_SECONDS, 0)
        calls = calls.with_columns(wait=pl.when(early).then(0).otherwise("wait"))
    reversed_ = {name: (pl.col(name) < 0).fill_null(False) for name in names}
    for earlier, later in pairwise(names):
        # Either end of a negative duration may be the wrong one, so its neighbours are suspect.
        reversed_[earlier] |= (pl.col(later) < 0).fill_null(False)
        reversed_[later] |= (pl.col(earlier) < 0).fill_null(False)
    kept = {}
    for name in names:
        longest = _longest(name, calls, table)
        faults = {
            "missing": pl.col(name).is_null(),
            "out of order": reversed_[name] & pl.col(name).is_not_null(),
            f"over {longest / 3600:g} hours": (pl.col(name) > longest) & ~reversed_[name],
        }
        kept[name] = pl.when(~pl.any_horizontal(faults.values())).then(name)
        found = [_described(calls, flags, fault, ledger) for fault, flags in faults.items()]
        if any(found):
            notes.warn(
                f"Of the log's {counted(len(calls), 'call')}, the {_NOUNS[name]} is "
                f"{', '.join(filter(None, found))}. They count as calls, but not in its averages."
            )
    return calls.with_columns(**kept)


def _durations(rows: pl.DataFrame) -> list[str]:
    return [name for name in DURATIONS.values() if name in rows.columns]


def _longest(name: str, rows: pl.DataFrame, table: CallsTable) -> float:
    is_trip = name == "travel" and "wait" in rows.columns
    return min(_LONGEST_TRIP_SECONDS if is_trip else float("inf"), table.longest_hours * 3600)


def _described(calls: pl.DataFrame, flags: pl.Expr, fault: str, ledger: Ledger) -> str:
    hit = calls.lazy().filter(flags).select("file", "row").collect()
    if hit.is_empty():
        return ""
    return f"{fault} for {len(hit):,} ({ledger.place(*hit.bottom_k(1, by=hit.columns).row(0))})"


def _first_units(
    rows: pl.DataFrame, table: CallsTable, ledger: Ledger, notes: Notes
) -> pl.DataFrame:
    """Of the rows that share an id, the first unit sent that arrived stands for the call."""
    names = _durations(rows)
    # Departments start their numbers afresh each year or day.
    fresh = (pl.col("id") != pl.col("id").shift()) | (
        pl.col("received").diff() > table.longest_hours * 3600
    )
    rows = rows.sort("id", "received").with_columns(id=fresh.fill_null(True).cum_sum())
    since_call = pl.col("received") - pl.col("received").min().over("id")
    labels = [pl.col(name) for name in ("unit", "priority", "origin") if name in rows.columns]
    preference = [
        *([pl.col("travel").is_null()] if "travel" in names else []),
        *([since_call + pl.col(names[0])] if names else ["received"]),
        *names[1:],
        "beat",
        *labels,
    ]
    rows = rows.sort("id", *preference, "file", "row", nulls_last=True)
    same_unit = ["unit"] if "unit" in rows.columns else ["received", *names[:1]]
    rows = ledger.leave_out(
        rows, ~pl.struct("id", *same_unit).is_first_distinct(), "repeats of another row", _WHEN
    )
    further = ~pl.col("id").is_first_distinct()
    if "on_scene" in names:
        worked = pl.sum_horizontal(
            pl.when(pl.col(name).is_between(0, _longest(name, rows, table))).then(name)
            for name in names
            if name != "wait"
        )
        rows = rows.with_columns(backup=pl.when(further).then(worked).sum().over("id"))
        hours = rows.select(pl.col("backup").filter(~further).cast(pl.Int64).sum()).item() / 3600
        if hours and not table.count_backup:
            notes.warn(
                f"Further units worked {hours:,.0f} hours at the log's calls. The model sends one "
                "unit to a call, so they are not workload; count_backup = true under [calls] "
                "adds them."
            )
    reason = "further units sent to a call"
    crowded = len(rows) > _MOST_UNITS_PER_CALL * rows["id"].n_unique()  # is the id really one?
    return ledger.leave_out(rows, further, reason, _WHEN, warn=crowded).drop("id")


def _without_overlap(rows: pl.DataFrame, ledger: Ledger, notes: Notes) -> pl.DataFrame:
    """With no id, a call is known by its time and beat. Each file may hold several such."""
    key = ["received", "beat"]
    shared = rows.select(pl.struct(key).hash().is_duplicated()).to_series()
    names = _durations(rows)
    twins = (
        rows.filter(shared)
        .sort(*key, *names, "file", "row", nulls_last=True)
        .with_columns(turn=pl.int_range(pl.len()).over("file", *key))
    )
    again = ~pl.struct(*key, "turn").is_first_distinct()
    twins = ledger.leave_out(twins, again, "calls that another file has too", _WHEN)
    repeats = twins.filter(pl.col("turn") > 0, pl.col("received") % 60 != 0)
    if len(repeats) > _REPEATS_TO_MENTION * len(rows):
        notes.warn(
            f"The log has {counted(len(repeats), 'row')} with the very second and beat of another "
            f"({ledger.place(*repeats.select('file', 'row').row(0))}), and each counts as a call. "
            "If they are repeats or further units, name the incident number as id under [calls]."
        )
    return pl.concat([rows.filter(~shared), twins.drop("turn")])

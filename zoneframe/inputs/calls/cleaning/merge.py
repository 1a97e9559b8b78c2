"""From a log's rows to its calls: one row for each."""

import polars as pl

from zoneframe.formats.notes import Notes, counted
from zoneframe.inputs.calls.cleaning.clock import shown_time
from zoneframe.inputs.calls.cleaning.durations import durations_in, longest_seconds
from zoneframe.inputs.calls.cleaning.row_counts import Ledger
from zoneframe.inputs.calls.options import CallsTable

_MOST_UNITS_PER_CALL = 5
_MOST_BEATS_PER_CALL = 3
_REPEATS_TO_MENTION = 0.01
_WHEN = shown_time(pl.col("received"))


def one_row_per_call(
    rows: pl.DataFrame, table: CallsTable, ledger: Ledger, notes: Notes
) -> pl.DataFrame:
    """Adds `backup`, the seconds that further units worked, where the log can tell."""
    if "id" not in rows.columns:
        return _without_overlap(rows, ledger, notes)
    blank = rows["id"].is_null()
    shared = rows["id"].is_duplicated() & ~blank
    numbered = _numbered(rows.filter(shared), table, ledger, notes)
    unnamed = pl.concat([rows.filter(blank), numbered.filter(pl.col("id").is_null())])
    parts = [
        rows.filter(~shared & ~blank).drop("id"),
        _first_units(numbered.drop_nulls("id"), table, ledger, notes),
        _without_overlap(unnamed.drop("id"), ledger, notes),
    ]
    return pl.concat(parts, how="diagonal")


def _numbered(rows: pl.DataFrame, table: CallsTable, ledger: Ledger, notes: Notes) -> pl.DataFrame:
    """With an `id` of its own for each call, and none where the log's is no incident number."""
    gap, moved = pl.col("received").diff(), pl.col("beat").diff() != 0
    # Departments start their numbers afresh each year or day.
    fresh = (pl.col("id") != pl.col("id").shift()) | (gap > table.longest_hours * 3600)
    rows = rows.sort("id", "received", "beat").with_columns(
        run=fresh.fill_null(True).cum_sum(),
        call=(fresh | (moved & (gap > 0))).fill_null(True).cum_sum().cast(pl.UInt64),
    )
    runs = rows.select("id", "run", "beat").unique().group_by("id", "run").len()
    scattered = rows["id"].is_in(runs.filter(pl.col("len") > _MOST_BEATS_PER_CALL)["id"].implode())
    if scattered.any():
        notes.warn(
            f"In {counted(int(scattered.sum()), 'row')} of the log, {table.id} is shared by calls "
            f"all over the city ({ledger.first_place(rows.filter(scattered))}). It is taken for a "
            "placeholder, or a number that a spreadsheet rounded, and each row counts as a call."
        )
    return rows.with_columns(id=pl.when(~scattered).then("call")).drop("run", "call")


def _first_units(
    rows: pl.DataFrame, table: CallsTable, ledger: Ledger, notes: Notes
) -> pl.DataFrame:
    """Of the rows that share an id, the first unit sent that arrived stands for the call."""
    names = durations_in(rows)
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
            pl.when(pl.col(name).is_between(0, longest_seconds(name, rows, table))).then(name)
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
    names = durations_in(rows)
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
            f"({ledger.first_place(repeats)}), and each counts as a call. "
            "If they are repeats or further units, name the incident number as id under [calls]."
        )
    return pl.concat([rows.filter(~shared), twins.drop("turn")])

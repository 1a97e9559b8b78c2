"""From a log's rows to its calls: one row for each."""

import numpy as np
import polars as pl

from zoneframe.formats.notes import Notes, counted
from zoneframe.inputs.calls.cleaning.clock import shown_time
from zoneframe.inputs.calls.cleaning.durations import durations_in, within_reason
from zoneframe.inputs.calls.cleaning.row_counts import Ledger
from zoneframe.inputs.calls.options import CallsTable

_MOST_UNITS_PER_CALL = 5
_MOST_BEATS_PER_CALL = 3
_REPEATS_TO_MENTION = 0.01
_WHEN = shown_time(pl.col("received"))


def one_row_per_call(
    rows: pl.DataFrame, table: CallsTable, ledger: Ledger, notes: Notes
) -> pl.DataFrame:
    """Adds `units`, how many were sent, and `backup`, the seconds that those after the first
    worked, where the log can tell."""
    rows = _with_own_crew(rows, table)
    calls = _merged(rows, table, ledger, notes).drop("crew", strict=False)
    if "unit" not in calls.columns and not (calls["units"] > 1).any():
        return calls.drop("units", "backup", strict=False)
    return calls


def _with_own_crew(rows: pl.DataFrame, table: CallsTable) -> pl.DataFrame:
    """The units in one cell share their row's times."""
    units = pl.col("crew").list.len().fill_null(1).clip(1) if "crew" in rows.columns else pl.lit(1)
    rows = rows.with_columns(units=units.cast(pl.Int32))
    worked = _worked(rows, table)
    return rows if worked is None else rows.with_columns(backup=worked * (pl.col("units") - 1))


def _worked(rows: pl.DataFrame, table: CallsTable) -> pl.Expr | None:
    """The seconds for which a row's unit was held, or None for a log that does not say."""
    if not {"on_scene", "service", "total"} & set(rows.columns):
        return None
    names = ("travel", "on_scene", "service", "total", "unarrived")
    return pl.sum_horizontal(within_reason(name, table) for name in names if name in rows.columns)


def _merged(rows: pl.DataFrame, table: CallsTable, ledger: Ledger, notes: Notes) -> pl.DataFrame:
    if "id" not in rows.columns:
        return _without_overlap(rows, ledger, notes)
    blank = rows["id"].is_null()
    shared = _repeated(rows["id"]) & ~blank
    numbered = _numbered(rows.filter(shared), table, ledger, notes)
    unnamed = pl.concat([rows.filter(blank), numbered.filter(pl.col("id").is_null())])
    parts = [
        rows.filter(~shared & ~blank).drop("id"),
        _first_units(numbered.drop_nulls("id"), table, ledger),
        _without_overlap(unnamed.drop("id"), ledger, notes),
    ]
    return pl.concat(parts, how="diagonal")


def _repeated(hashes: pl.Series) -> pl.Series:
    """As `is_duplicated`, which takes several times as long as this sort."""
    ranked = np.sort(hashes.drop_nulls().to_numpy())
    twice = ranked[1:][ranked[1:] == ranked[:-1]]
    return hashes.is_in(pl.Series(twice, dtype=hashes.dtype).implode()).fill_null(False)


def _numbered(rows: pl.DataFrame, table: CallsTable, ledger: Ledger, notes: Notes) -> pl.DataFrame:
    """With an `id` of its own for each call, and none where the log's is no incident number."""
    gap, moved = pl.col("received").diff(), pl.col("beat").diff() != 0
    # Departments start their numbers afresh each year or day.
    fresh = (pl.col("id") != pl.col("id").shift()) | (gap > table.longest_hours * 3600)
    rows = rows.sort("id", "received", "beat").with_columns(
        run=fresh.fill_null(True).cum_sum(),
        call=(fresh | (moved & (gap > 0))).fill_null(True).cum_sum().cast(pl.UInt64),
    )
    long = pl.col("run") == pl.col("run").shift(_MOST_BEATS_PER_CALL)
    runs = rows.select("id", "run", "beat").filter(
        pl.col("run").is_in(pl.col("run").filter(long).implode())
    )
    runs = runs.unique().group_by("id", "run").len()
    scattered = rows["id"].is_in(runs.filter(pl.col("len") > _MOST_BEATS_PER_CALL)["id"].implode())
    if scattered.any():
        notes.warn(
            f"In {counted(int(scattered.sum()), 'row')} of the log, {table.id} is shared by calls "
            f"all over the city ({ledger.first_place(rows.filter(scattered))}). It is taken for a "
            "placeholder, or a number that a spreadsheet rounded, and each row counts as a call."
        )
    return rows.with_columns(id=pl.when(~scattered).then("call")).drop("run", "call")


def _first_units(rows: pl.DataFrame, table: CallsTable, ledger: Ledger) -> pl.DataFrame:
    """Of the rows that share an id, the first unit sent that arrived stands for the call."""
    names = durations_in(rows)
    labels = [pl.col(name) for name in ("unit", "priority", "origin") if name in rows.columns]
    preference: list[str | pl.Expr] = [
        "desk",
        *(pl.col(name).is_null() for name in ("travel", "response") if name in names),
        *([pl.col("received") + pl.col(names[0])] if names else ["received"]),
        *names[1:],
        "beat",
        *labels,
        -pl.col("units"),
        *(["unarrived"] if "unarrived" in rows.columns else []),
    ]
    rows = rows.sort("id", *preference, "file", "row", nulls_last=True)
    if "crew" in rows.columns:  # a unit may be listed in several of a call's rows
        crew = pl.col("crew").explode().drop_nulls().n_unique().over("id").clip(1)
        rows = rows.with_columns(listed=crew)
    same_unit = ["unit"] if "unit" in rows.columns else ["received", *names[:1]]
    rows = ledger.leave_out(
        rows, ~pl.struct("id", *same_unit).is_first_distinct(), "repeats of another row", _WHEN
    )
    further = (rows["id"] == rows["id"].shift()).fill_null(False)
    call = (~further).cum_sum().to_numpy().astype(np.int64) - 1
    joined = (further & ~rows["desk"]).to_numpy()
    calls = rows.filter(~further)
    units = calls["listed"].to_numpy() if "crew" in rows.columns else 1 + np.bincount(call, joined)
    totals = {"units": units}
    if (worked := _worked(rows, table)) is not None:
        # A mean for each unit, times the units, counts once a unit that two rows list.
        others = rows["units"].to_numpy() - 1 + joined
        seconds = np.bincount(call, rows.select(worked).to_series().to_numpy() * others)
        totals["backup"] = np.round(seconds / np.bincount(call, others).clip(1) * (units - 1))
    crowded = len(rows) > _MOST_UNITS_PER_CALL * len(calls)  # is the id really one?
    ledger.count(rows.filter(further), "further units sent to a call", _WHEN, warn=crowded)
    columns = (pl.Series(name, values.astype(np.int32)) for name, values in totals.items())
    return calls.with_columns(columns).drop("id", "listed", strict=False)


def _without_overlap(rows: pl.DataFrame, ledger: Ledger, notes: Notes) -> pl.DataFrame:
    """With no id, a call is known by its time and beat. Each file may hold several such."""
    key = ["received", "beat"]
    shared = _repeated(rows.select(pl.struct(key).hash()).to_series())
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

"""Reads the columns of durations that some logs have in place of timestamps."""

import re

import numpy as np
import polars as pl

from zoneframe.formats.notes import Notes
from zoneframe.formats.tables.names import words
from zoneframe.formats.tables.numbers import SECONDS_IN, TimeUnit
from zoneframe.formats.tables.reader import Table
from zoneframe.inputs.calls.options import CallsTable

_TWO_FIGURES = r"^([0-9]{1,4}):([0-5][0-9])$"
_NAMED_UNITS: dict[TimeUnit, str] = {
    "seconds": r"\b(seconds?|secs?|s)\b",
    "minutes": r"\b(minutes?|mins?)\b",
    "hours": r"\b(hours?|hrs?)\b",
}
_LONGEST_SECONDS = 10**7
_LEAST_USUAL_SECONDS = {"wait": 5, "travel": 45, "response": 60, "on_scene": 120, "service": 150}
"""No department's median is shorter, so `0:07` is then seven minutes."""
_MOST_USUAL_TRIP_MINUTES = 60

# Each is a whole and its two parts, so any two of them give the third.
_SUMS = (
    ("response", "wait", "travel"),
    ("total", "wait", "service"),
    ("service", "travel", "on_scene"),
    ("total", "response", "on_scene"),
)


def read_durations(batch: Table, table: CallsTable) -> dict[str, pl.Series]:
    """Seconds by duration. Cells such as `5:30` go apart: only the whole log explains them."""
    found = {}
    for name, column in table.duration_columns().items():
        cells, unit = batch.text(column), _unit_of(column, table)
        first, second = cells.str.extract_groups(_TWO_FIGURES).struct.unnest().cast(pl.Int32)
        plain = (first.is_null() & cells.is_not_null()).to_numpy()
        seconds = np.full(len(cells), np.nan)
        others = batch.without(~plain, "read")
        seconds[plain] = others.numbers(column, least=None, strict=False, unit=unit)
        seconds[plain] *= SECONDS_IN[unit]
        unread = plain & np.isnan(seconds)
        if unread.sum() > cells.count() / 2 and cells.filter(unread).n_unique() > 1:
            expected = f"a duration, such as 7.5 ({unit}) or 0:07:30"
            raise batch.error(int(unread.argmax()), column, expected, "Name another column.")
        seconds = np.clip(seconds, -_LONGEST_SECONDS, _LONGEST_SECONDS).round()
        found[name] = pl.Series(seconds, nan_to_null=True).cast(pl.Int32)
        found[f"{name} in two figures"] = first * 60 + second
    return found


def settle_durations(rows: pl.DataFrame, table: CallsTable, notes: Notes) -> pl.DataFrame:
    """Leaves durations that do not overlap, each as short as the log allows."""
    columns = table.duration_columns()
    if not columns:
        return rows
    short = {name: rows[f"{name} in two figures"] for name in columns}
    scale = _two_figure_seconds(short, table, notes)
    rows = rows.with_columns(pl.col(name).fill_null(short[name] * scale) for name in columns)
    rows = rows.drop(cells.name for cells in short.values())
    for name, column in columns.items():
        if not rows[name].count():
            notes.warn(f"The log's column {column} is empty.")
            rows = rows.drop(name)
        elif table.duration_unit is None and not short[name].count():
            _note_unit(rows[name], column, _unit_of(column, table), notes)
    for whole, first, second in _SUMS * 2:
        match [name in rows.columns for name in (whole, first, second)]:
            case [True, True, False]:
                rows = rows.with_columns((pl.col(whole) - pl.col(first)).alias(second))
            case [True, False, True]:
                rows = rows.with_columns((pl.col(whole) - pl.col(second)).alias(first))
    held = [name for name in ("service", "total") if name in rows.columns]
    if "on_scene" in rows.columns and held:
        arrival = [name for name in ("travel", "response") if name in rows.columns]
        never = pl.all_horizontal(pl.col("on_scene", *arrival).is_null())
        rows = rows.with_columns(unarrived=pl.when(never).then(held[0])).drop(held)
    elif len(held) == 2:
        rows = rows.drop("total")
    return rows.drop("response", strict=False) if "travel" in rows.columns else rows


def _unit_of(column: str, table: CallsTable) -> TimeUnit:
    named = (unit for unit, pattern in _NAMED_UNITS.items() if re.search(pattern, words(column)))
    return table.duration_unit or next(named, "minutes")


def _two_figure_seconds(short: dict[str, pl.Series], table: CallsTable, notes: Notes) -> int:
    """The seconds in `0:01`: 60 for hours and minutes, and 1 for minutes and seconds."""
    medians = {name: np.median(s.drop_nulls()) for name, s in short.items() if s.count()}
    if table.duration_unit is not None or not medians:
        return 60 if table.duration_unit == "hours" else 1
    longest = max(medians, key=_LEAST_USUAL_SECONDS.__getitem__)
    hours = medians[longest] < _LEAST_USUAL_SECONDS[longest]
    taken, other = ("hours and minutes", "minutes") if hours else ("minutes and seconds", "hours")
    notes.warn(
        f'The log\'s durations such as "0:45" were read as {taken}. '
        f'If that is wrong, set duration_unit = "{other}" under [calls].'
    )
    return 60 if hours else 1


def _note_unit(seconds: pl.Series, column: str, unit: TimeUnit, notes: Notes) -> None:
    usual = np.median(seconds.drop_nulls()) / 60
    if unit != "minutes":
        notes.mention(
            f"The log's column {column} was read as {unit}, by its name. "
            "If that is wrong, set duration_unit under [calls]."
        )
    elif usual > _MOST_USUAL_TRIP_MINUTES * (4 if seconds.name in ("on_scene", "service") else 1):
        notes.warn(
            f"The log's column {column} was read as minutes, and its median is {usual:,.0f}. "
            'If it holds seconds, set duration_unit = "seconds" under [calls].'
        )

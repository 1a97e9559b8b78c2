"""From a frame of cleaned calls to the log that a study holds."""

import numpy as np
import polars as pl

from zoneframe.formats.notes import Notes
from zoneframe.inputs.calls.cleaning.priorities import rank_priorities
from zoneframe.inputs.calls.options import CallsTable
from zoneframe.model.arrays import Floats
from zoneframe.model.records.log import CallLog


def call_log(calls: pl.DataFrame, table: CallsTable, inside: Floats, notes: Notes) -> CallLog:
    """`inside` is the trip inside each beat, in minutes."""
    unknown = np.broadcast_to(np.nan, len(calls))

    def figures(name: str, per: int = 60) -> Floats:
        if name not in calls.columns:
            return unknown
        return np.asarray(calls[name].cast(pl.Float64).fill_null(np.nan).to_numpy() / per)

    beat = calls["beat"].to_numpy().astype(np.int64)
    wait, travel, on_scene = figures("wait"), figures("travel"), figures("on_scene")
    unarrived, units, backup = figures("unarrived"), figures("units", 1), figures("backup")
    if table.dispatched == table.received:
        wait = unknown  # the log starts at dispatch
    for name, start in (("service", "dispatched"), ("total", "received")):
        if name in calls.columns:
            notes.warn(
                f"The log has no time of arrival, so time on scene is taken to be {start} to "
                "cleared, less a trip inside the beat. Name arrived under [calls] if there is "
                "such a column."
            )
            on_scene = np.maximum(figures(name) - inside[beat], 0)
    if table.count_backup:
        on_scene, unarrived = (own + np.nan_to_num(backup) for own in (on_scene, unarrived))
        units, backup = np.where(backup >= 0, 1, units), np.where(backup >= 0, 0, backup)
    priority, priorities = np.full(len(calls), -1), tuple[str, ...]()
    if "priority" in calls.columns:
        ranks, priorities = rank_priorities(calls["priority"], table.priority_order, notes)
        priority = ranks.to_numpy().astype(np.int64)
    return CallLog(
        received=calls["received"].to_numpy().view("datetime64[s]"),
        beat=beat,
        wait_minutes=wait,
        travel_minutes=travel,
        on_scene_minutes=on_scene,
        response_minutes=figures("response") if "response" in calls.columns else wait + travel,
        unarrived_minutes=unarrived,
        units=units,
        backup_minutes=backup,
        priority=priority,
        priorities=priorities,
    )

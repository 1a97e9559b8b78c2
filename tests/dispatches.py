"""A small synthetic town, its simulated calls, and studies that read them from files."""

import datetime as dt
from functools import cache

import numpy as np
import polars as pl

import zoneframe as zf
from zoneframe.apps.demo.dispatch import simulate_calls
from zoneframe.apps.demo.export import write_log
from zoneframe.apps.demo.town import make_town

LEAST_KEYS = {"beat": "Beat", "received": "Received"}
ALL_KEYS = LEAST_KEYS | {
    "dispatched": "Dispatched",
    "arrived": "Arrived",
    "cleared": "Cleared",
    "priority": "Priority",
    "unit": "Unit",
    "id": "Incident",
    "timezone": "America/Chicago",
}


@cache
def town():
    return make_town(12, 3, years=range(2022, 2025), seed=1)


@cache
def calls(start="2023-01-01", end="2024-01-01"):
    return simulate_calls(town(), dt.date.fromisoformat(start), dt.date.fromisoformat(end))


def weeks():
    """Four weeks around the night on which clocks go back."""
    return calls("2023-10-23", "2023-11-20")


def load(folder, files, keys=ALL_KEYS, tables=None, **more):
    """`files` are rows or text by file name, or those of one file."""
    town().write_map(folder / "beats.geojson")
    files = files if isinstance(files, dict) else {"log.csv": files}
    for name, content in files.items():
        if isinstance(content, str):
            (folder / name).write_text(content)
        else:
            write_log(content, folder / name)
    study = folder / "study.toml"
    study.write_text('[beats]\npath = "beats.geojson"\nid = "beat"\nzone = "zone"\n')
    table = {"path": list(files)} | keys | more
    table = {key: value for key, value in table.items() if value is not None}
    return zf.load(study, overrides={"calls": table} | (tables or {}))


def counts(rows):
    """Rows by beat, in the town's order."""
    found = dict(rows.group_by("Beat").len().rows())
    return np.array([found.get(beat, 0) for beat in town().city.beats])


def minutes(rows, earlier, later):
    return (rows[later] - rows[earlier]).dt.total_seconds().to_numpy() / 60


def left_out(study):
    found = {}
    for group in (g for file in study.audit.files if file.role == "calls" for g in file.left_out):
        found[group.reason] = found.get(group.reason, 0) + group.rows
    return found


def warned(study, *parts):
    return any(all(part in text for part in parts) for text in study.audit.warnings)


def on_day(day):
    return pl.col("Received").dt.date() == dt.date.fromisoformat(day)

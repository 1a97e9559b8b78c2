"""Writes simulated calls as a dispatch system exports them, flaws and all.

No flaw changes the truth: each one spoils a cell of a real call, or adds a row that is no call.
"""

import datetime as dt
import gzip
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
import polars as pl

from zoneframe.apps.demo.dispatch import TIMES

Flaw = Callable[[pl.DataFrame, pl.Series], pl.DataFrame]
"""From the rows, and flags on those to spoil, to the rows as they are exported."""


def _spoil(**cells: pl.Expr) -> Flaw:
    return lambda rows, hit: rows.with_columns(
        pl.when(hit).then(cell).otherwise(name).alias(name) for name, cell in cells.items()
    )


def _add(**cells: pl.Expr) -> Flaw:
    return lambda rows, hit: pl.concat([rows, rows.filter(hit).with_columns(**cells)])


def _later(name: str, **span: float) -> pl.Expr:
    return pl.col(name) + dt.timedelta(**span)


def _new_id(suffix: str) -> pl.Expr:
    return pl.col("Incident") + suffix


_NO_TEXT = pl.lit(None, pl.String)

FLAWS: dict[str, tuple[float, Flaw]] = {
    "backup-units": (  # each zone's sergeant
        0.1,
        _add(
            Unit=pl.format("S{}", pl.col("Unit").str.slice(1, 1)),
            Dispatched=_later("Dispatched", minutes=2),
            Arrived=_later("Arrived", minutes=4),
            Cleared=_later("Cleared", minutes=4),
        ),
    ),
    "missing-times": (0.02, _spoil(Arrived=pl.lit(None))),
    "reversed-times": (0.005, _spoil(Arrived=pl.col("Cleared"), Cleared=pl.col("Arrived"))),
    "never-closed": (0.005, _spoil(Cleared=_later("Cleared", days=3))),
    "no-beat": (0.01, _spoil(Beat=_NO_TEXT)),
    "loose-ids": (0.05, _spoil(Beat=pl.col("Beat") + ".0")),
    "swapped-axes": (0.01, _spoil(Longitude=pl.col("Latitude"), Latitude=pl.col("Longitude"))),
    "cancelled": (0.03, _add(Incident=_new_id("C"), Disposition=pl.lit("Cancelled"))),
    "at-zero": (
        0.002,
        _add(Incident=_new_id("Z"), Beat=_NO_TEXT, Longitude=pl.lit(0.0), Latitude=pl.lit(0.0)),
    ),
    "off-map": (0.002, _add(Incident=_new_id("O"), Beat=_NO_TEXT, Latitude=pl.col("Latitude") + 2)),
    "stray-dates": (0.0002, _add(Incident=_new_id("S"), Received=_later("Received", days=-7305))),
    "repeats": (0.02, _add()),
}
"""By name: the share of rows that a flaw hits, and what it does."""

TIME_STYLES: dict[str, Callable[[pl.Expr], pl.Expr]] = {
    "iso": lambda time: time.dt.strftime("%Y-%m-%d %H:%M:%S"),
    "offset": lambda time: time.dt.strftime("%Y-%m-%dT%H:%M:%S%:z"),
    "utc": lambda time: time.dt.convert_time_zone("UTC").dt.strftime("%Y-%m-%dT%H:%M:%S.000Z"),
    "12-hour": lambda time: time.dt.strftime("%-m/%-d/%Y %-I:%M:%S %p"),
    "day-first": lambda time: time.dt.strftime("%d/%m/%Y %H:%M:%S"),
    "excel": lambda time: time.dt.replace_time_zone(None).dt.epoch("s") / 86400 + 25569,
    "epoch": lambda time: time.dt.epoch("s"),
    "typed": lambda time: time.dt.replace_time_zone(None),
}


def export(
    calls: pl.DataFrame, flaws: Iterable[str] = (), times: str = "iso", seed: int = 0
) -> pl.DataFrame:
    """The rows of an export, with some of `FLAWS` and with times in one of `TIME_STYLES`."""
    rng = np.random.default_rng([seed, 2])
    rows = calls.with_columns(Disposition=pl.lit("Closed"))
    for name in sorted(flaws, key=list(FLAWS).index):
        share, flaw = FLAWS[name]
        rows = flaw(rows, pl.Series(rng.random(len(rows)) < share))
    rows = rows.sort("Incident", maintain_order=True)
    return rows.with_columns(TIME_STYLES[times](pl.col(name)) for name in TIMES)


def write_log(rows: pl.DataFrame, path: Path) -> None:
    """As CSV, gzip, Parquet or Excel, by the name's ending."""
    if path.suffix == ".parquet":
        rows.write_parquet(path)
    elif path.suffix == ".xlsx":
        rows.write_excel(path)
    elif path.suffix == ".gz":
        path.write_bytes(gzip.compress(rows.write_csv().encode(), compresslevel=1, mtime=0))
    else:
        rows.write_csv(path)

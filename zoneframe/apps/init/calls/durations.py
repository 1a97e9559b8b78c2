"""Guesses the columns of durations that a log has in place of timestamps."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from zoneframe.apps.init.draft import Candidate, Draft
from zoneframe.apps.init.samples import Column
from zoneframe.inputs.calls.options import DURATIONS

_ARRIVAL, _END = r"(arr|on ?scene|scene)", r"(cl[eo]|end)"
# A name goes to the first that fits it, since `dispatch to scene` is no time on scene.
_NAMES = {
    "travel": rf"travel|\bdriv(e|ing)\b|(disp\w*|route) to {_ARRIVAL}",
    "service": rf"\b(service|busy|committed)\b|\bon call\b|disp\w* to {_END}",
    "response": rf"\bresp(onse)?\b|to {_ARRIVAL}",
    "wait": r"\b(wait\w*|queue\w*|hold\w*|pending|delay)\b|to disp|\bdisp\w* (min|sec)",
    "on_scene": rf"scene|arr\w* to {_END}",
}
_NO_DURATION = (
    r"\b(id|no|code|type|level|plan|area|zone|count|units|miles?|km|dist\w*|goal|target)\b"
)
_UNIT = r"\b(s|sec(ond)?s?|min(ute)?s?|hours?|hrs?)\b"
_FEWEST_VALUES = 8
_LONGEST_USUAL_MINUTES = {
    "wait": 90,
    "travel": 45,
    "response": 120,
    "service": 240,
    "on_scene": 240,
}


def guess_durations(columns: Sequence[Column], draft: Draft) -> list[Column]:
    """Those that say what the timestamps do not. Returns the columns that it took."""
    taken: dict[str, Column] = {}
    for name in ("wait", "travel", "response", "on_scene", "service"):
        stamped = all(draft.value("calls", stage) for stage in DURATIONS[name])
        if stamped or (name == "response" and {"wait", "travel"} <= taken.keys()):
            continue
        why = "its name, and it holds durations from {} to {}".format(*DURATIONS[name])
        options = [
            Candidate(column.name, 0.2 * column.says("min"), column.name, why)
            for column in columns
            if _kind(column) == name and _holds_durations(column, name)
        ]
        question = f"Which column has the {name.replace('_', '-')} time?"
        chosen = draft.column("calls", f"{name}_minutes", question, options)
        if column := next((each for each in columns if each.name == chosen), None):
            taken[name] = column
    if not any(column.says(_UNIT) for column in taken.values()) and any(
        column.numbers is not None and _median(column) > _LONGEST_USUAL_MINUTES[name]
        for name, column in taken.items()
    ):
        draft.put("calls", "duration_unit", "seconds", "as minutes they would be far too long")
    return list(taken.values())


def _kind(column: Column) -> str | None:
    return next((name for name, pattern in _NAMES.items() if column.says(pattern)), None)


def _holds_durations(column: Column, name: str) -> bool:
    if column.says(_NO_DURATION) or column.distinct < _FEWEST_VALUES:
        return False
    longest = _LONGEST_USUAL_MINUTES[name]
    if column.numbers is not None:
        return 0 <= _median(column) <= 60 * longest
    leading = column.filled.str.extract(r"^([0-9]{1,4}):[0-5][0-9]$").drop_nulls().cast(pl.Int32)
    if 2 * len(leading) > len(column.filled):  # a time of day is as often after noon, up to 23
        return bool(leading.to_numpy().max() > 23 or np.median(leading) < 9)
    minutes = column.table.numbers(column.name, least=None, strict=False, unit="minutes")
    read = minutes[np.isfinite(minutes)]
    return 2 * len(read) > len(column.filled) and bool(np.median(read) <= longest)


def _median(column: Column) -> float:
    assert column.numbers is not None
    return float(np.nanmedian(column.numbers))

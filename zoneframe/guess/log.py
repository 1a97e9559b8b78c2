"""Guesses the `[calls]` table from a dispatch log."""

import re
from collections.abc import Sequence

import numpy as np
import polars as pl
import shapely

from zoneframe.guess.beats import Beats
from zoneframe.guess.draft import Candidate, Draft
from zoneframe.guess.samples import Column, Sample
from zoneframe.guess.stages import Stamp, guess_stages
from zoneframe.io.calls.priorities import MOST_PRIORITIES
from zoneframe.io.calls.times import parse_stamps
from zoneframe.io.dates import SHORT_DATE, puts_year_first, short_dates
from zoneframe.io.maps.projection import WGS84, transformed
from zoneframe.io.selection import listed
from zoneframe.io.tables.numbers import is_missing

_INCIDENT = r"incident|\binci?\b|event|\bcad\b|call|case|offen[cs]e|report"
_NUMBER = r"\b(id|no|nbr|num|number|key)\b|(id|num|number)$"
_NO_CALL = re.compile(r"^(call )?(cancel+ed|cancel|canc|cncl|duplicate|dupl?|dupe|test)\b", re.I)
_OFFICERS_OWN = re.compile(r"(self|officer|field)[- _]?init|on[- _]?view|^officer$", re.I)
_MOST_STATUSES = 300


def find_coordinates(sample: Sample, beats: Beats) -> dict[str, str]:
    """`lon`, `lat` and perhaps `crs`, where two columns lie within the map."""
    if beats.sample.shapes is None:
        return {}
    own = beats.sample.crs
    for crs in (WGS84, own):
        west, south, east, north = shapely.total_bounds(transformed(beats.sample.shapes, own, crs))
        lon = _within(sample.columns, west, east, r"^x|lon|lng|east|\bx\b")
        lat = _within(
            [c for c in sample.columns if c is not lon], south, north, r"^y|lat|north|\by\b"
        )
        if lon and lat:
            system = {} if crs is WGS84 else {"crs": ":".join(own.to_authority() or [own.to_wkt()])}
            return {"lon": lon.name, "lat": lat.name} | system
    return {}


def guess_log(
    samples: Sequence[Sample], stamps: Sequence[Stamp], beats: Beats, draft: Draft
) -> None:
    """`samples` have the same columns, and `stamps` are the first one's."""
    sample = samples[0]
    places = beats.columns_in(sample)
    origins = [c for c in places if sample.column(c.value).says(r"origin|from|home|unit.*beat")]
    beat = draft.column(
        "calls", "beat", "Which column has a call's beat?", [c for c in places if c not in origins]
    )
    for key, value in find_coordinates(sample, beats).items():
        why = "it lies within the map" + (", and places calls that name no beat" if beat else "")
        draft.put("calls", key, value, "the map's own system" if key == "crs" else why)
    guess_stages(stamps, draft)
    _settle_day_order(samples, draft)

    timed = {name for stamp in stamps for name in stamp.names}
    used = {entry.value for entry in draft.tables["calls"].values() if isinstance(entry.value, str)}
    rest = [
        c for c in sample.columns if c.name not in timed | used | {each.value for each in origins}
    ]
    received = [sample.column(name) for name in listed(draft.tables["calls"]["received"].value)]
    incidents = [each for column in rest if (each := _as_incident(column, received))]
    draft.column("calls", "id", "Which column has the incident number?", incidents)
    priorities = [
        Candidate(
            c.name,
            0.2 * c.says("final|^pri\\w*$"),
            c.name,
            f"its name, and its {c.distinct} values",
        )
        for c in rest
        if c.says(r"prio|\bpri\b|urgen") and 2 <= c.distinct <= MOST_PRIORITIES
    ]
    draft.column("calls", "priority", "Which column has the priority?", priorities)
    units = [
        Candidate(
            c.name, 0.2 * c.says("unit|sign"), c.name, f"its name, and its {c.distinct:,} values"
        )
        for c in rest
        if c.says(r"unit(?!s)|\bcar\b|call ?sign|radio|vehicle|officer(?!s)")
        and not c.says("count|type|total")
        and c.distinct >= max(3, len(beats.names) / 20)
    ]
    draft.column("calls", "unit", "Which column names the unit?", units)
    draft.column("calls", "origin", "Which column has the beat that a unit came from?", origins)
    _propose_filters(rest, draft)
    if any(stamp.timed for stamp in stamps):
        why = "the city's time zone: it mends durations across clock changes, and times in UTC"
        draft.put("calls", "timezone", "America/New_York", why, active=False)


def _within(columns: Sequence[Column], low: float, high: float, names: str) -> Column | None:
    def fits(column: Column) -> bool:
        values = column.numbers
        if values is None or (column.is_whole and not column.says(names)):
            return False
        return bool(((values >= low) & (values <= high)).sum() > 0.3 * np.isfinite(values).sum())

    return max(filter(fits, columns), key=lambda column: column.says(names), default=None)


def _as_incident(column: Column, received: Sequence[Column]) -> Candidate[str] | None:
    """Rows that share an incident number share their time of receipt."""
    if column.distinct < 0.2 * len(column.cells) or (
        column.numbers is not None and not column.is_whole
    ):
        return None
    rows = pl.DataFrame(
        [column.cells, *(each.cells.rename(str(n)) for n, each in enumerate(received))]
    )
    rows = rows.filter(~is_missing(column.cells))
    repeats = len(rows) - rows["cell"].n_unique()
    agreeing = len(rows) - rows.n_unique()
    named = 0.3 * column.says(_INCIDENT) + 0.3 * column.says(_NUMBER)
    if repeats and agreeing >= 0.8 * repeats:
        why = "rows that share it share their time, and so are one call"
        return (
            Candidate(column.name, named + 0.4, column.name, why) if named or repeats > 20 else None
        )
    if named and (repeats <= 0.01 * len(rows) or named > 0.3):
        return Candidate(column.name, named, column.name, "its name; it finds calls exported twice")
    return None


def _settle_day_order(samples: Sequence[Sample], draft: Draft) -> None:
    if draft.given("calls", "day_first") is not None or draft.given("calls", "year_first"):
        return
    name = listed(draft.tables["calls"]["received"].value)[0]
    cells = pl.concat([sample.column(name).filled for sample in samples])
    if puts_year_first(short_dates(cells.str.extract(SHORT_DATE).drop_nulls().unique())):
        return
    parts = parse_stamps(cells)
    first, second = parts["day"], parts["day_if_day_first"]
    open_ = cells.filter(first != second)
    if len(open_) and not (first.is_null() != second.is_null()).any():
        answer = draft.insist(
            f'{samples[0].path.name}: does "{open_[0]}" in {name} put the month or the day first?',
            ("month first", "day first"),
            "No date settles it. Pass --set calls.day_first=false or --set calls.day_first=true.",
        )
        draft.put("calls", "day_first", answer == "day first", "as given")


def _propose_filters(columns: Sequence[Column], draft: Draft) -> None:
    def found(pattern: re.Pattern[str], flag: str) -> dict[str, list[str]]:
        filters = {}
        for column in (each for each in columns if each.distinct <= _MOST_STATUSES):
            marks = (
                r"(?i)^(y|yes|t|true|1)$" if column.says(flag) and column.distinct <= 2 else pattern
            )
            values = sorted(value for value in column.filled.unique() if re.search(marks, value))
            if 0 < column.cells.is_in(values).sum() < 0.8 * len(column.cells):
                filters[column.name] = values
        return filters

    no_calls, own = found(_NO_CALL, "cancel|duplic"), found(_OFFICERS_OWN, _OFFICERS_OWN.pattern)
    if no_calls:
        draft.put("calls", "drop", no_calls, "rows that are no call")
    if own:
        draft.doubts.append(
            f"Work that officers began themselves ({', '.join(own)}) counts as calls. "
            "To leave it out, add its values to drop under [calls]."
        )

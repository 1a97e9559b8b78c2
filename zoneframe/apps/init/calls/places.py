"""Guesses which of a log's columns say where a call was."""

from collections.abc import Sequence

import attrs
import numpy as np
import shapely

from zoneframe.apps.init.city.beats import Beats
from zoneframe.apps.init.draft import Candidate, Draft
from zoneframe.apps.init.samples import Column, Sample
from zoneframe.formats.maps.projection import WGS84, parse_crs, transformed
from zoneframe.inputs.calls.cleaning.locator import OFF_MAP, Locator
from zoneframe.inputs.calls.cleaning.placing import coordinates
from zoneframe.model.arrays import Floats
from zoneframe.model.ids import loose_key

_ORIGIN = r"origin(?!al)|from|home|unit.*beat"
_EAST, _NORTH = r"^x|lon|lng|east|\bx\b", r"^y|lat|north|\by\b"
_INSIDE_SHARE = 0.3
_ROWS_TO_LOCATE, _FEWEST_LOCATED = 2000, 20
_LEAST_AGREEMENT = 0.4


def find_coordinates(sample: Sample, beats: Beats, draft: Draft) -> dict[str, str]:
    """`lon`, `lat` and perhaps `crs`, where the user named them or they lie within the map."""
    if beats.sample.shapes is None:
        return {}
    given = {key: str(name) for key in ("lon", "lat", "crs") if (name := draft.given("calls", key))}
    if "lon" in given and "lat" in given:
        return given if sample.table.find(given["lon"]) else {}
    own = beats.sample.crs
    systems = [None, ":".join(own.to_authority() or [own.to_wkt()])]
    for crs in [given["crs"]] if "crs" in given else systems:
        shapes = transformed(beats.sample.shapes, own, WGS84 if crs is None else parse_crs(crs))
        west, south, east, north = shapely.total_bounds(shapes)
        lon = _axis(sample.columns, west, east, _EAST)
        lat = _axis(
            [column for column in sample.columns if column is not lon], south, north, _NORTH
        )
        if not (lon and lat):
            lon = lat = next((c for c in sample.columns if _holds_points(c, west, east)), None)
        if lon and lat:
            return {"lon": lon.name, "lat": lat.name} | ({"crs": crs} if crs else {})
    return {}


def guess_places(sample: Sample, beats: Beats, draft: Draft) -> None:
    matches = beats.columns_in(sample)
    origins = [each for each in matches if sample.column(each.value).says(_ORIGIN)]
    matches = [each for each in matches if each not in origins]
    found = find_coordinates(sample, beats, draft)
    if found and draft.given("calls", "beat") is None:
        matches = _borne_out(matches, _located(sample, beats, found), sample, draft)
    beat = draft.column("calls", "beat", "Which column has a call's beat?", matches)
    for key, value in found.items():
        why = "it lies within the map" + (", and places calls that name no beat" if beat else "")
        draft.put("calls", key, value, "the map's own system" if key == "crs" else why)
    draft.column("calls", "origin", "Which column has the beat that a unit came from?", origins)


def _axis(columns: Sequence[Column], low: float, high: float, names: str) -> Column | None:
    def fits(column: Column) -> bool:
        if column.numbers is None or (column.is_whole and not column.says(names)):
            return False
        return _often_between(column.numbers, low, high)

    return max(filter(fits, columns), key=lambda column: column.says(names), default=None)


def _holds_points(column: Column, west: float, east: float) -> bool:
    if not column.filled[:200].str.contains(r"[0-9][,\s]+-?[0-9]+\.[0-9]").any():
        return False
    pair = coordinates(column.table, column.name, column.name)
    return any(_often_between(values, west, east) for values in pair)


def _often_between(values: Floats, low: float, high: float) -> bool:
    inside = (values >= low) & (values <= high)
    return bool(inside.sum() > _INSIDE_SHARE * np.isfinite(values).sum())


def _located(sample: Sample, beats: Beats, keys: dict[str, str]) -> dict[int, str | None]:
    """For some of the rows, the key of the beat that holds their coordinates."""
    x, y = coordinates(sample.table, keys["lon"], keys["lat"])
    rows = np.flatnonzero(np.isfinite(x + y))[:: len(x) // _ROWS_TO_LOCATE + 1]
    shapes = transformed(beats.sample.shapes, beats.sample.crs, WGS84)
    found, _ = Locator(shapes, keys.get("crs"))(x[rows], y[rows])
    pairs = zip(rows.tolist(), found.tolist(), strict=True)
    return {row: beats.row_keys[beat] for row, beat in pairs if beat != OFF_MAP}


def _borne_out(
    matches: Sequence[Candidate[str]], located: dict[int, str | None], sample: Sample, draft: Draft
) -> list[Candidate[str]]:
    """Council districts or last decade's beats may share the map's ids, but not its ground."""
    kept = []
    for match in matches:
        cells = sample.column(match.value).cells
        agree = [loose_key(cell) == key for row, key in located.items() if (cell := cells[row])]
        share = float(np.mean(agree)) if len(agree) >= _FEWEST_LOCATED else None
        if share is None or share >= _LEAST_AGREEMENT:
            kept.append(attrs.evolve(match, score=match.score + (share or 0)))
        elif match is matches[0]:
            draft.unused.append(
                f"{match.value} as the beat: the coordinates agree with it in {share:.0%} of rows."
            )
    return kept

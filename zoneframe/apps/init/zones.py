"""Guesses today's zones: a grouping of the beats whose groups hang together on the map."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

import attrs
import networkx as nx
import numpy as np
import polars as pl
import shapely

from zoneframe.apps.init.beats import Beats
from zoneframe.apps.init.draft import CLOSE, Candidate, Draft
from zoneframe.apps.init.samples import Column, Sample, says
from zoneframe.errors import listing
from zoneframe.formats.maps.projection import transformed
from zoneframe.model.ids import loose_key, natural_key
from zoneframe.outputs.plan_csv import plan_csv

_ZONE = r"zone|prec|pct|dist(?!an)|division|\bdiv\b|sector|command|station|bureau|beat"
_NOT_ZONE = r"council|ward|zip|tract|county|neighbo|school|colou?r|units|cars|officers"
_USUAL_BEATS_PER_ZONE = 12
_LEAST_SCORE = 0.6
_UNSEEN = 0.8
"""The share of beats taken to lie in their zone's main piece, where there is no map."""
_NEAR = 2e-4
"""Shapes within this share of the map's width count as neighbours."""


@attrs.frozen
class Grouping:
    zones: Mapping[str, str]
    """By the key of the beat."""
    label: str
    bonus: float
    column: str | None = None
    """Set where the beats' own file has it."""
    source: Sample | None = None
    is_plan_file: bool = False


def guess_zones(
    beats: Beats, others: Sequence[Sample], draft: Draft, plan_name: str
) -> Sample | None:
    """Returns the file that the zones came from, if it is not the beats'."""
    if any(draft.given("beats", key) is not None for key in ("zone", "plan")):
        return next((s for s in others if s.is_at(draft.given("beats", "plan"))), None)
    graph = _graph(beats)

    def rated(groupings: Iterable[Grouping]) -> list[Candidate[Grouping]]:
        return _distinct(filter(None, (_rated(each, beats, graph) for each in groupings)))

    # A pattern in the ids must be clearly better than anything that a file says.
    candidates = rated([*_in_columns(beats), *_in_files(beats, others)])
    prefixes = rated(_by_prefix(beats))[:1]
    if prefixes and all(each.score < prefixes[0].score - CLOSE for each in candidates):
        candidates = prefixes
    if not candidates:
        count = max(2, round(len(beats.names) / _USUAL_BEATS_PER_ZONE))
        draft.put("run", "zones", count, "no file shows today's zones, so these are drawn afresh")
        draft.doubts.append(
            f"No file shows today's zones, so the study draws {count} afresh. To start from "
            "today's, pass a beat,zone file or --set beats.zone=COLUMN."
        )
        return None
    flags = "pass --set beats.zone=COLUMN or --set beats.plan=FILE"
    chosen = draft.choose("Where are today's zones?", candidates, flags)
    grouping = chosen.value
    if grouping.column is not None:
        draft.put("beats", "zone", grouping.column, chosen.why)
        return None
    if grouping.is_plan_file and grouping.source is not None:
        draft.put("beats", "plan", grouping.source.path, chosen.why)
    else:
        keys = sorted(grouping.zones, key=natural_key)
        draft.files[plan_name] = plan_csv({beats.names[key]: grouping.zones[key] for key in keys})
        draft.put(
            "beats", "plan", plan_name, f"written by init from {grouping.label}: {chosen.why}"
        )
        if grouping.source is None:
            draft.doubts.append(
                f"No file names today's zones, so they are taken from {grouping.label}. "
                f"If that is wrong, correct {plan_name}."
            )
    if rest := sorted(
        (beats.names[k] for k in beats.names.keys() - grouping.zones), key=natural_key
    ):
        draft.put("beats", "exclude", rest, f"in none of these zones: {listing(rest)}")
    return grouping.source


def _graph(beats: Beats) -> "nx.Graph[str] | None":
    shapes = beats.sample.shapes
    if shapes is None:
        return None
    west, south, east, north = shapely.total_bounds(shapes)
    near = _NEAR * max(east - west, north - south)
    rough = shapely.simplify(shapes, near / 4)
    pairs = shapely.STRtree(rough).query(rough, predicate="dwithin", distance=near)
    keys = beats.row_keys
    return nx.Graph((keys[a], keys[b]) for a, b in pairs.T if keys[a] and keys[b])


def _rated(
    grouping: Grouping, beats: Beats, graph: "nx.Graph[str] | None"
) -> Candidate[Grouping] | None:
    members: dict[str, list[str]] = {}
    for beat, zone in grouping.zones.items():
        members.setdefault(loose_key(zone), []).append(beat)
    placed = len(grouping.zones)
    if not 2 <= len(members) <= placed / 1.5 or placed < 0.7 * len(beats.names):
        return None
    why, together = "it groups the beats", _UNSEEN
    if graph is not None:
        pieces = [
            sorted(map(len, nx.connected_components(graph.subgraph(m)))) for m in members.values()
        ]
        together = sum(sizes[-1] for sizes in pieces if sizes) / placed
        why += f", and {together:.0%} lie in their zone's main piece"
    # The mean that a beat sees, so that one huge group with a few strays scores badly.
    size = sum(len(group) ** 2 for group in members.values()) / placed
    lopsided = max(map(len, members.values())) > 0.8 * placed
    score = (
        together**2
        + grouping.bonus
        - 0.15 * abs(math.log(size / _USUAL_BEATS_PER_ZONE))
        - 0.5 * lopsided
    )
    return Candidate(grouping, score, grouping.label, why) if score >= _LEAST_SCORE else None


def _distinct(candidates: Iterable[Candidate[Grouping]]) -> list[Candidate[Grouping]]:
    """The best of those that group their common beats alike, such as a zone's name and number."""
    kept: list[Candidate[Grouping]] = []
    for candidate in sorted(candidates, key=lambda each: -each.score):
        if not any(_alike(candidate.value.zones, other.value.zones) for other in kept):
            kept.append(candidate)
    return kept


def _alike(first: Mapping[str, str], second: Mapping[str, str]) -> bool:
    pairs = {(first[beat], second[beat]) for beat in first.keys() & second.keys()}
    return len(pairs) == len({a for a, _ in pairs}) == len({b for _, b in pairs})


def _name_bonus(name: str) -> float:
    return 0.4 * says(name, _ZONE) + 0.2 * says(name, "zone") - 0.4 * says(name, _NOT_ZONE)


def _zones_by(ids: Column, zones: Column, beats: Beats) -> dict[str, str]:
    """Each beat's usual value, or nothing if the value does not go with the beat."""
    if not 2 <= zones.distinct <= len(beats.names):
        return {}
    pairs = pl.DataFrame({"beat": ids.cells, "zone": zones.cells}).drop_nulls()
    counts = pairs.group_by("beat", "zone").len().sort("len", "zone", "beat")
    usual = counts.unique("beat", keep="last", maintain_order=True)
    if usual["len"].sum() < 0.9 * len(pairs):
        return {}
    return {key: zone for beat, zone, _ in usual.rows() if (key := loose_key(beat)) in beats.names}


def _in_columns(beats: Beats) -> Iterator[Grouping]:
    for column in beats.sample.columns:
        zones = _zones_by(beats.id, column, beats)
        yield Grouping(zones, column.name, _name_bonus(column.name), column.name)


def _in_files(beats: Beats, others: Sequence[Sample]) -> Iterator[Grouping]:
    for sample in others:
        file = sample.path
        if sample.kind == "polygons" and beats.sample.shapes is not None:
            yield from _under_polygons(beats, sample)
        for match in beats.columns_in(sample)[:1]:
            ids = sample.column(match.value)
            is_plan = len(sample.columns) == 2 and ids is sample.columns[0]
            is_plan &= sample.kind == "table" and ids.distinct == len(ids.cells)
            bonus = 0.3 * is_plan - 0.2 - 0.1 * says(file.stem, "new|propos|infer|result|draft|alt")
            for column in sample.columns:
                label = f"{column.name} in {file.name}"
                zones = _zones_by(ids, column, beats)
                yield Grouping(
                    zones, label, bonus + _name_bonus(column.name), None, sample, is_plan
                )


def _under_polygons(beats: Beats, sample: Sample) -> Iterator[Grouping]:
    """From a map of the zones themselves."""
    named = [c for c in sample.columns if c.distinct > 1 and (c.is_whole or c.numbers is None)]
    if not named:
        return
    column = max(named, key=lambda each: (each.says(_ZONE), each.says("name")))
    points = shapely.point_on_surface(shapely.make_valid(beats.sample.shapes))
    points = transformed(points, beats.sample.crs, sample.crs)
    inside = shapely.STRtree(shapely.make_valid(sample.shapes)).query(points, "intersects")
    pairs = ((beats.row_keys[beat], column.cells[int(zone)]) for beat, zone in np.transpose(inside))
    zones = {beat: zone for beat, zone in pairs if beat and zone}
    bonus = _name_bonus(f"{sample.path.stem} {column.name}") - 0.3
    yield Grouping(zones, f"{column.name} in {sample.path.name}", bonus, None, sample)


def _by_prefix(beats: Beats) -> Iterator[Grouping]:
    """Beats 101 and 1204 are in zones 1 and 12. An id unlike the rest is in none."""
    names = {key: name.removesuffix(".0") for key, name in beats.names.items()}
    for cut in (3, 2, 1):
        zones = {key: name[:-cut].rstrip(" -_./") for key, name in names.items()}
        sizes = Counter(filter(None, zones.values()))
        least = max(2, np.median([*sizes.values(), 0]) / 4)
        kept = {key: zone for key, zone in zones.items() if sizes[zone] >= least}
        if kept:
            example = min(kept, key=natural_key)
            label = f"the start of each id ({names[example]} is in zone {kept[example]})"
            yield Grouping(kept, label, -0.1)

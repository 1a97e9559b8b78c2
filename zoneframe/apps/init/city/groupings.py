"""Finds the ways in which the files group the city's places, and rates each by the map."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property

import attrs
import networkx as nx
import numpy as np
import polars as pl
import shapely

from zoneframe.apps.init.city.beats import Beats
from zoneframe.apps.init.draft import Candidate
from zoneframe.apps.init.samples import Column, Sample, says
from zoneframe.formats.maps.projection import transformed
from zoneframe.model.ids import loose_key, natural_key

_ZONE = r"zone|prec|pct|dist(?!an)|division|\bdiv\b|sector|command|station|bureau|beat"
NOT_ZONE = r"council|ward|zip|tract|county|neighbo|school|colou?r|units|cars|officers"
USUAL_BEATS_PER_ZONE = 12
_LEAST_SCORE = 0.6
_UNSEEN = 0.8
"""The share of beats taken to lie in their group's main piece, where there is no map."""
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
    name: str = ""
    """What its file calls it."""

    @property
    def count(self) -> int:
        return len(set(map(loose_key, self.zones.values())))


@attrs.frozen(eq=False, slots=False)
class Groupings:
    """Those whose groups hang together on the map, best first."""

    beats: Beats
    others: Sequence[Sample]

    @cached_property
    def stated(self) -> list[Candidate[Grouping]]:
        return self._rate([*in_columns(self.beats), *_in_files(self.beats, self.others)])

    @cached_property
    def implied(self) -> list[Candidate[Grouping]]:
        """By a pattern in the ids."""
        return self._rate(_by_prefix(self.beats))

    @cached_property
    def _neighbours(self) -> "nx.Graph[str] | None":
        return _graph(self.beats)

    def _rate(self, groupings: Iterable[Grouping]) -> list[Candidate[Grouping]]:
        return _distinct(filter(None, (_rated(g, self.beats, self._neighbours) for g in groupings)))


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
    why, together = "it groups the places", _UNSEEN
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
        - 0.15 * abs(math.log(size / USUAL_BEATS_PER_ZONE))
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
    return 0.4 * says(name, _ZONE) + 0.2 * says(name, "zone") - 0.4 * says(name, NOT_ZONE)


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


def in_columns(beats: Beats) -> Iterator[Grouping]:
    for column in beats.sample.columns:
        zones = _zones_by(beats.id, column, beats)
        yield Grouping(zones, column.name, _name_bonus(column.name), column.name, name=column.name)


def _in_files(beats: Beats, others: Sequence[Sample]) -> Iterator[Grouping]:
    for sample in others:
        file = sample.path
        if sample.kind == "polygons" and beats.sample.shapes is not None:
            yield from _under_polygons(beats, sample)
        for match in beats.columns_in(sample)[:1]:
            ids = sample.column(match.value)
            is_plan = len(sample.columns) == 2 and ids is sample.columns[0]
            is_plan &= (
                sample.kind == "table" and not sample.layer and ids.distinct == len(ids.cells)
            )
            bonus = 0.3 * is_plan - 0.2 - 0.1 * says(file.stem, "new|propos|infer|result|draft|alt")
            for column in sample.columns:
                label = f"{column.name} in {file.name}"
                zones = _zones_by(ids, column, beats)
                yield Grouping(
                    zones,
                    label,
                    bonus + _name_bonus(column.name),
                    None,
                    sample,
                    is_plan,
                    column.name,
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
    name, label = f"{sample.path.stem} {column.name}", f"{column.name} in {sample.path.name}"
    yield Grouping(zones, label, _name_bonus(name) - 0.3, None, sample, name=name)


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

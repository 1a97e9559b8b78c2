"""A city laid out for drawing: simplified polygons, or discs and links where it has no map."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import attrs
import numpy as np
import shapely

from zoneframe.model.arrays import Floats, Ints
from zoneframe.model.geography.city import City
from zoneframe.outputs import palette
from zoneframe.report.charts.marks import COLUMN, Mark, Picture, Shape, Trace
from zoneframe.report.maps.positions import (
    Shapes,
    flattened,
    graph_positions,
    nearest_gaps,
    simplified,
)

WIDTH = COLUMN
"""Coordinates are typographic points on a map of one column, so text sizes compare with them."""
_MARGIN = 6.0
_TOLERANCE = 0.35
_BORDER = "#414b56"


@attrs.frozen(eq=False, slots=False)
class Sheet:
    city: City
    shapes: Shapes
    """One for each beat; empty where the map lacks the beat."""
    height: float
    radius: float | None
    """Of a beat's disc in a graph drawing; None on a real map."""
    _centres: Shapes | None = None
    """For drawn beats on a real map, the area in which each one's units stand."""
    _regions: dict[bytes, Any] = attrs.field(factory=dict)
    _outlines: dict[bytes, list[Trace]] = attrs.field(factory=dict)

    @classmethod
    def of(cls, city: City, centres: Shapes | None = None) -> "Sheet":
        """`centres` has the shape of each beat's centre, where beats are drawn from areas."""
        shapes = city.geometry
        if shapes is not None:
            shapes = flattened(shapes if centres is None else np.concatenate([shapes, centres]))
        return graph_sheet(city, graph_positions(city)) if shapes is None else _map(city, shapes)

    def picture(self, marks: Iterable[Mark]) -> Picture:
        return Picture(WIDTH, self.height, list(marks))

    def region(self, members: Ints) -> Any:
        """The outline around some beats."""
        key = members.tobytes()
        if key not in self._regions:
            whole = shapely.union_all(self._grown[members])
            whole = whole.buffer(-2 * _TOLERANCE, join_style="mitre")
            self._regions[key] = whole.simplify(_TOLERANCE / 2)
        return self._regions[key]

    def filled(
        self, colours: Sequence[str], labels: Ints | None, seam: float, border: float
    ) -> list[Mark]:
        """Every beat in its colour, and the zones: as outlines on a map, or else as dark links.

        `seam` and `border` are the widths of the lines around beats and around zones.
        """
        groups: dict[str, list[Trace]] = defaultdict(list)  # one path a colour keeps files small
        for traces, colour in zip(self.traces, colours, strict=True):
            groups[colour] += traces
        seam *= min(1.0, (150 / len(self.shapes)) ** 0.5)
        edge = palette.PAPER if self.radius is None else palette.MUTED
        beats: list[Mark] = [Shape(traces, fill, edge, seam) for fill, traces in groups.items()]
        if self.radius is not None:
            return [*self._links(labels, border), *beats]
        return beats if labels is None else [*beats, self.borders(labels, border)]

    def borders(self, labels: Ints, width: float) -> Shape:
        """The outline of each group of beats."""
        groups = (np.flatnonzero(labels == label) for label in np.unique(labels))
        return Shape(
            [t for members in groups for t in self._outline(members)], None, _BORDER, width
        )

    def _outline(self, members: Ints) -> list[Trace]:
        key = members.tobytes()
        if key not in self._outlines:
            self._outlines[key] = _traces([self.region(members)])[0]
        return self._outlines[key]

    def _links(self, labels: Ints | None, width: float) -> list[Shape]:
        first, second = self.city.edges.T
        inside = np.zeros(len(first), bool) if labels is None else labels[first] == labels[second]
        return [
            Shape(list(map(Trace, self.centres[self.city.edges[chosen]])), None, colour, weight)
            for chosen, colour, weight in (
                (~inside, palette.RULE, width),
                (inside, palette.MUTED, 1.6 * width),
            )
        ]

    @cached_property
    def centres(self) -> Floats:
        bounds = shapely.bounds(self.shapes)
        return np.asarray((bounds[:, :2] + bounds[:, 2:]) / 2)

    @cached_property
    def posts(self) -> Floats:
        """Where each beat's units stand; NaN where the map lacks the place."""
        homes = self.shapes if self._centres is None else self._centres
        return np.asarray(shapely.bounds(shapely.point_on_surface(homes))[:, :2])

    @cached_property
    def traces(self) -> list[list[Trace]]:
        """Each beat's outlines."""
        return _traces(self.shapes)

    @cached_property
    def _grown(self) -> Shapes:
        """Growing and then shrinking closes the slivers between simplified neighbours."""
        return np.asarray(shapely.buffer(self.shapes, 2 * _TOLERANCE, join_style="mitre"))


def _traces(shapes: Any) -> list[list[Trace]]:
    parts, owners = shapely.get_parts(shapely.orient_polygons(shapes), return_index=True)
    rings, part = shapely.get_rings(parts, return_index=True)
    outlines = np.split(shapely.get_coordinates(rings), shapely.get_num_coordinates(rings).cumsum())
    traces: list[list[Trace]] = [[] for _ in shapes]
    for owner, points in zip(owners[part].tolist(), outlines, strict=False):
        if len(points):
            traces[owner].append(Trace(points[:-1], closed=True))
    return traces


def _map(city: City, flat: Shapes) -> Sheet:
    factor, offset, height = _fit(shapely.get_coordinates(flat), _MARGIN)
    shapes = shapely.transform(flat, lambda points: points * factor + offset)
    beats, centres = np.split(simplified(shapes, _TOLERANCE), [len(city.beats)])
    return Sheet(city, beats, height, None, centres if len(centres) else None)


def graph_sheet(city: City, points: Floats) -> Sheet:
    """A disc for each beat, laid out as the points are."""
    room = min(20.0, 0.4 * WIDTH / len(points) ** 0.5)
    factor, offset, height = _fit(points, _MARGIN + room)
    centres = points * factor + offset
    gaps = nearest_gaps(centres)
    radius = float(np.clip(0.4 * np.quantile(gaps, 0.2), 1.5, room)) if len(gaps) else room
    discs = shapely.buffer(shapely.points(centres), radius, quad_segs=6 if radius > 6 else 3)
    return Sheet(city, discs, height, radius)


def _fit(points: Floats, margin: float) -> tuple[float, Floats, float]:
    """The factor and offset that centre points on a sheet no taller than wide, and its height."""
    low, span = points.min(axis=0), np.ptp(points, axis=0)
    factor = float((WIDTH - 2 * margin) / (span.max() or 1.0))
    height = max(float(span[1]) * factor + 2 * margin, WIDTH / 4)
    return factor, np.array([WIDTH, height]) / 2 - (low + span / 2) * factor, height

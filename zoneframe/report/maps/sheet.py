"""A city laid out for drawing: simplified polygons, or discs and links where it has no map."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import attrs
import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from zoneframe.model.arrays import Floats, Ints
from zoneframe.model.city import City
from zoneframe.outputs import palette
from zoneframe.report.charts.figures import COLUMN_INCHES
from zoneframe.report.maps.positions import (
    Shapes,
    flat_shapes,
    graph_positions,
    nearest_gaps,
    simplified,
)

WIDTH = COLUMN_INCHES * 72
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
    _regions: dict[bytes, Any] = attrs.field(factory=dict)

    @classmethod
    def of(cls, city: City) -> "Sheet":
        flat = flat_shapes(city)
        return _graph(city) if flat is None else _map(city, flat)

    def inches(self, share: float = 1.0) -> tuple[float, float]:
        return share * WIDTH / 72, share * self.height / 72

    def region(self, members: Ints) -> Any:
        """The outline around some beats."""
        key = members.tobytes()
        if key not in self._regions:
            # Growing and shrinking closes the slivers between simplified neighbours.
            grown = shapely.buffer(self.shapes[members], 2 * _TOLERANCE, join_style="mitre")
            whole = shapely.union_all(grown).buffer(-2 * _TOLERANCE, join_style="mitre")
            self._regions[key] = whole.simplify(_TOLERANCE / 2)
        return self._regions[key]

    def frame(self, axes: Axes) -> None:
        axes.set(xlim=(0, WIDTH), ylim=(0, self.height))

    def fill(self, axes: Axes, colours: Sequence[Any], border: float = 0.4) -> None:
        """Colour every beat. Beats of one colour share one path, which keeps files small."""
        groups: dict[Any, list[int]] = defaultdict(list)
        for beat, colour in enumerate(colours):
            groups[colour].append(beat)
        border *= min(1.0, (150 / len(self.shapes)) ** 0.5)
        for colour, beats in groups.items():
            path = Path.make_compound_path(*(self._paths[beat] for beat in beats))
            if self.radius is None:
                _add(axes, path, facecolor=colour, edgecolor=palette.PAPER, linewidth=border)
            else:
                _add(axes, path, facecolor=colour, edgecolor=palette.MUTED, linewidth=border)

    def borders(self, axes: Axes, labels: Ints | None, width: float = 0.8) -> None:
        """Show zones: by outlines on a map, and by dark links in a graph drawing."""
        if self.radius is None:
            zones = () if labels is None else np.unique(labels).tolist()
            regions = [self.region(np.flatnonzero(labels == zone)) for zone in zones]
            self.outline(axes, regions, edgecolor=_BORDER, linewidth=width)
            return
        first, second = self.city.edges.T
        inside = np.zeros(len(first), bool) if labels is None else labels[first] == labels[second]
        for chosen, colour, weight in ((~inside, palette.RULE, 1), (inside, palette.MUTED, 1.6)):
            ends = self.centres[self.city.edges[chosen]].reshape(-1, 2)
            codes = np.tile([Path.MOVETO, Path.LINETO], len(ends) // 2)
            _add(axes, Path(ends, codes), edgecolor=colour, linewidth=weight * width, zorder=0)

    def outline(self, axes: Axes, shapes: Iterable[Any], **style: Any) -> None:
        _add(axes, _path(list(shapes)), zorder=3, **style)

    @cached_property
    def centres(self) -> Floats:
        bounds = shapely.bounds(self.shapes)
        return np.asarray((bounds[:, :2] + bounds[:, 2:]) / 2)

    @cached_property
    def _paths(self) -> list[Path]:
        return [_path([shape]) for shape in self.shapes]


def _add(axes: Axes, path: Path, facecolor: Any = "none", **style: Any) -> None:
    if len(path):
        axes.add_artist(PathPatch(path, facecolor=facecolor, clip_on=False, **style))


def _path(shapes: list[Any]) -> Path:
    polygons = shapely.get_parts(shapely.orient_polygons(np.array(shapes, dtype=object)))
    rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(polygons)]
    return Path.make_compound_path(*(Path(ring, closed=True) for ring in rings if len(ring)))


def _map(city: City, flat: Shapes) -> Sheet:
    factor, offset, height = _fit(shapely.get_coordinates(flat), _MARGIN)
    shapes = shapely.transform(flat, lambda points: points * factor + offset)
    return Sheet(city, simplified(shapes, _TOLERANCE), height, None)


def _graph(city: City) -> Sheet:
    points = graph_positions(city)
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

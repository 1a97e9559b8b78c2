"""Prepares Esri JSON for GDAL, which reads one page of it and drops every shape with a curve."""

import cmath
import contextlib
import math
from collections.abc import Callable
from typing import Any

import numpy as np

_STEP = math.radians(2)
"""Chords of this angle keep 99.98% of a circle's area."""
_BEZIER_POINTS = 32


def is_esri(document: dict[str, Any], features: list[dict[str, Any]]) -> bool:
    attributes = features[0].get("attributes") if features and "features" in document else None
    return "geometryType" in document or "fieldAliases" in document or isinstance(attributes, dict)


def straightened(feature: dict[str, Any]) -> dict[str, Any]:
    """A feature with points along its curves. One that is malformed is left with no shape."""
    geometry = feature.get("geometry")
    for curved, straight in (("curveRings", "rings"), ("curvePaths", "paths")):
        if isinstance(geometry, dict) and curved in geometry:
            with contextlib.suppress(ValueError, TypeError, LookupError, ArithmeticError):
                return feature | {"geometry": {straight: [*map(_line, geometry[curved])]}}
    return feature


def _line(steps: list[Any]) -> list[tuple[float, float]]:
    """Points are complex numbers here, because turning one is then a product."""
    points: list[complex] = []
    for step in steps:
        if isinstance(step, dict):
            [(kind, (position, *shape))] = step.items()
            points += _CURVES[kind](points[-1], _point(position), *shape)
        points.append(_point(position if isinstance(step, dict) else step))
    return [(point.real, point.imag) for point in points]


def _point(position: list[float]) -> complex:
    return complex(position[0], position[1])


def _arc_through(start: complex, end: complex, interior: list[float]) -> list[complex]:
    middle, chord = _point(interior) - start, end - start
    turn = (middle.conjugate() * chord).imag
    if chord and abs(turn) <= 1e-9 * abs(chord) ** 2:
        return []
    offset = abs(middle) ** 2 * chord - abs(chord) ** 2 * middle
    centre = start + (offset / (2j * turn) if chord else middle / 2)
    return _arc_around(start, end, [centre.real, centre.imag], 0, turn <= 0)


def _arc_around(
    start: complex,
    end: complex,
    position: list[float],
    _minor: int,
    clockwise: int,
    rotation: float = 0,
    _axis: float = 1,
    ratio: float = 1,
) -> list[complex]:
    """An ellipse is a circle that is flattened by `ratio` and then rotated."""
    centre, axis = _point(position), cmath.rect(1, rotation)
    upright = ((point - centre) / axis for point in (start, end))
    first, last = (complex(point.real, point.imag / ratio) for point in upright)
    sign = -1 if clockwise else 1
    sweep = sign * cmath.phase(last / first) % math.tau if start != end else math.tau
    angles = np.linspace(0, sign * sweep, math.ceil(sweep / _STEP - 1e-6) + 1)[1:-1]
    circle = first * np.exp(1j * angles)
    return list(centre + axis * (circle.real + 1j * ratio * circle.imag))


def _bezier(start: complex, end: complex, one: list[float], two: list[float]) -> list[complex]:
    done = np.linspace(0, 1, _BEZIER_POINTS)[1:-1]
    left = 1 - done
    pulls = 3 * left * done * (left * _point(one) + done * _point(two))
    return list(left**3 * start + pulls + done**3 * end)


_CURVES: dict[str, Callable[..., list[complex]]] = {
    "c": _arc_through,
    "a": _arc_around,
    "b": _bezier,
}

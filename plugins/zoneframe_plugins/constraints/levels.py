"""A constraint judges how beats make zones, or in a study of areas how areas make beats."""

from typing import ClassVar, Literal

import attrs
from attrs.converters import optional

import zoneframe as zf

Level = Literal["zone", "beat"]


def place_of(level: Level) -> str:
    """What the groups of a level are made of."""
    return "area" if level == "beat" else "beat"


@attrs.frozen
class Listed:
    """A constraint on some beats, or on some areas."""

    needs_one_of: ClassVar = ("beats", "areas")

    beats: tuple[str, ...] | None = attrs.field(default=None, converter=optional(tuple))
    """The beats that it is about."""
    areas: tuple[str, ...] = attrs.field(default=(), converter=tuple, kw_only=True)
    """In place of `beats`: the areas that it is about, as they are grouped into beats."""

    @property
    def level(self) -> Level:
        return "beat" if self.areas else "zone"

    def _require(self, fewest: int) -> None:
        if self.beats is None and not self.areas:
            raise zf.InputError('the key "beats" is missing. Add it, or list "areas".')
        if self.beats and self.areas:
            raise zf.InputError("it has both beats and areas. Write a constraint for each.")
        if len(self.beats or self.areas) < fewest:
            raise zf.InputError(f"it needs {fewest} {place_of(self.level)}s or more. List them.")

    def _positions(self, city: zf.City) -> list[int]:
        return sorted({city.index(place) for place in self.beats or self.areas})

"""A plan as the page sends it."""

from collections.abc import Mapping
from typing import Self

import attrs

from zoneframe.errors import InputError, listing
from zoneframe.model.arrays import Ints
from zoneframe.model.plan import labels_of
from zoneframe.plugin.problem import Problem


@attrs.frozen(kw_only=True)
class Draft:
    """A plan in the making. It may break any rule, but it uses the study's beats and zones."""

    assignment: Mapping[str, str]
    """Each beat's zone."""
    pins: tuple[str, ...] = ()
    """Beats that suggestions and searches leave where `assignment` has them."""

    def labels(self, problem: Problem) -> Ints:
        zones, labels = labels_of(problem.city, self.assignment, problem.zone_ids)
        if unknown := zones[len(problem.zone_ids) :]:
            raise InputError(
                f"The study has no zone {listing(unknown)}. "
                f"Choose from: {listing(problem.zone_ids, 15)}."
            )
        if len(self.assignment) > len(labels):
            raise InputError("The plan names a beat twice. Give each beat one zone.")
        return labels

    def pinned(self, problem: Problem) -> list[int]:
        return sorted({problem.city.index(beat) for beat in self.pins})

    def checked(self, problem: Problem) -> Self:
        """The same, with every id spelt as the study spells it."""
        return attrs.evolve(
            self,
            assignment=problem.evaluate(self.labels(problem)).assignment,
            pins=tuple(problem.city.beats[beat] for beat in self.pinned(problem)),
        )

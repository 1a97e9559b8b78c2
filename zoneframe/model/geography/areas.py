"""Small areas, from which beats are drawn."""

from collections.abc import Mapping

import attrs


@attrs.frozen(eq=False, kw_only=True)
class Areas:
    """Marks a study that draws beats. Its city's `beats` are then the ids of the areas.

    An area's units, in the city and in each shift, are those of the beat that it lies in.
    """

    beats: Mapping[str, str] | None = None
    """Each area's beat today."""
    zones: Mapping[str, str] | None = None
    """Each area's zone today, for a study that gives zones and no beats."""

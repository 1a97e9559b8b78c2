"""Puts a plugin with `level = "beat"` in a study of areas."""

import attrs

from zoneframe.api.study import Study, split
from zoneframe.model.geography.areas import Areas
from zoneframe.optimise.areas.levels import Levels
from zoneframe.optimise.builder import Design
from zoneframe.plugin.protocols import level_of
from zoneframe.testing.suite import require


def levels_for(plugin: object, study: Study) -> Levels | None:
    """The study with its beats for areas and its zones for beats, if the plugin judges those."""
    level = level_of(plugin)
    require(level in ("zone", "beat"), f'its level is "{level}"; expected "zone" or "beat".')
    if level == "zone":
        return None
    assert study.current is not None
    of_areas = attrs.evolve(
        study,
        city=attrs.evolve(study.city, noun="area"),
        areas=Areas(beats=study.current),
        current=dict.fromkeys(study.current.values(), "1"),
        options=attrs.evolve(study.options, zones=1),
    )
    return Design(*split(of_areas)).levels

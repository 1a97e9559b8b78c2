"""Reads `[travel]`: the minutes from each beat to each other."""

from pathlib import Path

import attrs
import numpy as np

from zoneframe.formats import limits
from zoneframe.formats.files import locate
from zoneframe.formats.notes import Notes
from zoneframe.inputs.beats.reader import Beats
from zoneframe.inputs.travel.distance import by_distance
from zoneframe.inputs.travel.gaps import filled
from zoneframe.inputs.travel.observed import observed_minutes
from zoneframe.inputs.travel.options import TravelTable
from zoneframe.model.geography.city import City
from zoneframe.model.geography.travel import Travel

__all__ = ["TravelTable", "with_travel"]

_ROWS_AT_ONCE = 256


def with_travel(options: TravelTable, folder: Path, beats: Beats, notes: Notes) -> City:
    """The city with its travel times, unless it has neither places nor a table of times."""
    city = beats.city
    dense = len(city.beats) <= limits.BEATS
    travel: Travel | None
    if options.streets is not None:
        from zoneframe.inputs.travel.routes import street_minutes

        known = street_minutes(locate(folder, options.streets), options, beats, notes)
        travel = filled(known, city, options, dense, notes)
    elif options.path is not None:
        known = observed_minutes(locate(folder, options.path), options, beats.matcher, notes)
        travel = filled(known, city, options, dense, notes)
    else:
        travel = by_distance(city, options.speed_kmh, notes)
    if travel is None or not dense:
        return attrs.evolve(city, large_travel=travel)
    every = np.arange(len(city.beats))
    minutes = np.empty((len(every),) * 2)
    for rows in np.array_split(every, len(every) // _ROWS_AT_ONCE + 1):
        minutes[rows] = travel.between(rows, every)
    return attrs.evolve(city, travel_minutes=minutes)

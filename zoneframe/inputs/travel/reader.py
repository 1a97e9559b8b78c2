"""Reads `[travel]`: the minutes from each beat to each other."""

from pathlib import Path

import numpy as np

from zoneframe.errors import InputError, listing
from zoneframe.formats.files import locate
from zoneframe.formats.notes import Notes, counted
from zoneframe.inputs.beats.reader import Beats
from zoneframe.inputs.travel.distance import inside_km, rectilinear_km
from zoneframe.inputs.travel.observed import observed_minutes
from zoneframe.inputs.travel.options import TravelTable
from zoneframe.model.arrays import Bools, Floats
from zoneframe.model.city import City

__all__ = ["TravelTable", "read_travel"]


def read_travel(options: TravelTable, folder: Path, beats: Beats, notes: Notes) -> Floats | None:
    """None for a city with neither places nor a table of times."""
    city = beats.city
    if options.streets is not None:
        from zoneframe.inputs.travel.routes import street_minutes

        path = locate(folder, options.streets)
        minutes, lack = street_minutes(path, options, beats, notes), "route"
    elif options.path is not None:
        path = locate(folder, options.path)
        minutes, lack = observed_minutes(path, options, beats.matcher, notes), "time"
    else:
        km = rectilinear_km(city, notes)
        return None if km is None else km * (60 / options.speed_kmh)

    missing = np.isnan(minutes) & ~np.eye(len(minutes), dtype=bool)
    if missing.any():
        gaps = f"{path.name} gives no {lack} for {_pairs(missing, city)}"
        if options.unreachable == "error":
            raise InputError(f'{gaps}. Add them, or set unreachable = "distance" under [travel].')
        estimate, method = _estimate(minutes, city, options, notes)
        if not np.isfinite(estimate[missing]).all():
            unknown = _pairs(missing & ~np.isfinite(estimate), city)
            raise InputError(f"{path.name} gives no {lack} for {unknown}. Add them.")
        notes.warn(f"{gaps}. They take {method}.")
        minutes[missing] = estimate[missing]
    _fill_diagonal(minutes, city, options.speed_kmh, path.name, notes)
    return minutes


def _pairs(chosen: Bools, city: City) -> str:
    examples = (f"{city.beats[a]} to {city.beats[b]}" for a, b in np.argwhere(chosen)[:3])
    return f"{counted(int(chosen.sum()), 'pair')} of beats, such as {listing(examples)}"


def _estimate(
    minutes: Floats, city: City, options: TravelTable, notes: Notes
) -> tuple[Floats, str]:
    km = rectilinear_km(city, notes)
    if km is not None:
        return (
            km * 60 / options.speed_kmh,
            f"the rectilinear distance at {options.speed_kmh:g} km/h",
        )
    from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

    graph = csgraph_from_dense(np.nan_to_num(minutes, nan=np.inf), null_value=np.inf)
    return dijkstra(graph), "the quickest way through other beats"


def _fill_diagonal(minutes: Floats, city: City, speed_kmh: float, name: str, notes: Notes) -> None:
    missing = np.flatnonzero(np.isnan(np.diag(minutes)))
    if not missing.size:
        return
    if city.area_km2 is not None:
        inside = inside_km(city, notes)[missing] * 60 / speed_kmh
        method = f"⅔·√area at {speed_kmh:g} km/h"
    else:
        inside = np.nan_to_num(np.fmin.reduce(minutes[:, missing], axis=0)) * 2 / 3
        method = "two thirds of the time from the nearest beat"
    minutes[missing, missing] = inside
    names = listing(city.beats[beat] for beat in missing)
    notes.warn(f"{name} gives no time inside beat {names}. It is taken to be {method}.")

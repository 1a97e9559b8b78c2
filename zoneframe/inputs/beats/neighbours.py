"""The graph of beats: from a file, polygons or centres, with the study's links and barriers."""

from pathlib import Path

import numpy as np

from zoneframe.errors import InputError
from zoneframe.formats.files import locate
from zoneframe.formats.notes import Notes
from zoneframe.inputs.beats.adjacency import Edges, read_adjacency, shown
from zoneframe.inputs.beats.options import BeatsTable
from zoneframe.inputs.beats.places import Places
from zoneframe.inputs.matching import Matcher
from zoneframe.model.arrays import Floats
from zoneframe.model.ids import IdIndex


def read_edges(
    options: BeatsTable, folder: Path, beats: Matcher, places: Places, notes: Notes
) -> tuple[Edges, Edges]:
    """The neighbours, and the pairs that a barrier parts."""
    name = locate(folder, options.path).name
    links, barriers = (_named(options, key, beats, notes) for key in ("links", "barriers"))
    if options.adjacency is not None:
        edges = read_adjacency(locate(folder, options.adjacency), beats, notes)
    elif places.polygons is not None:
        from zoneframe.inputs.beats.borders import borders

        edges = borders(places.polygons, beats.ids, options, name, notes)
    elif places.centroids_km is not None:
        edges = _from_centres(places.centroids_km)
        notes.warn(
            f"{name} has no polygons, so beats are neighbours where no other centre lies between "
            "theirs. To give the real neighbours, set adjacency under [beats]."
        )
    elif links or len(beats.ids) == 1:
        edges = set()
    else:
        raise InputError(
            f"{name} has no polygons, so nothing says which beats are neighbours. "
            'Add adjacency = "FILE" under [beats], with a row for each pair of neighbours.'
        )
    if both := links & barriers:
        raise InputError(f"[beats]: {shown(both, beats.ids)} is in links and barriers. Keep one.")
    if idle := barriers - edges:
        notes.warn(f"[beats] barriers: {shown(idle, beats.ids)} were not neighbours anyway.")
    return (edges | links) - barriers, barriers


def _named(options: BeatsTable, key: str, beats: Matcher, notes: Notes) -> Edges:
    index, edges = IdIndex(beats.all_ids, "beat"), set()
    for pair in getattr(options, key):
        try:
            first, second = sorted(map(index, pair))
        except InputError as error:
            raise InputError(f"[beats] {key}: {error}") from error
        if first == second:
            raise InputError(f'[beats] {key}: "{pair[0]}" is paired with itself. Name two beats.')
        if second < len(beats.ids):
            edges.add((first, second))
        else:
            notes.warn(f"[beats] {key}: {index.ids[second]} is left out, so its pair is not used.")
    return edges


def _from_centres(centres: Floats) -> Edges:
    """The Gabriel graph: no third centre lies in the circle that two neighbours span."""
    from scipy.spatial import KDTree

    if len(centres) < 2:
        return set()
    tree = KDTree(centres)
    nearest = tree.query(centres, min(len(centres), 16))[1]
    first, second = np.repeat(np.arange(len(centres)), nearest.shape[1]), nearest.ravel()
    radius = np.hypot(*(centres[first] - centres[second]).T) / 2
    middles = (centres[first] + centres[second]) / 2
    inside = tree.query_ball_point(middles, radius * 1.01, return_length=True)
    clear = (inside <= 2) & (first != second)
    return {(min(pair), max(pair)) for pair in np.column_stack([first, second])[clear].tolist()}

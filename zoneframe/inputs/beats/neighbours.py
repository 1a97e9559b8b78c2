"""The graph of beats: from a file, polygons or centres, with the study's links and barriers."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from zoneframe.errors import InputError
from zoneframe.formats.files import locate
from zoneframe.formats.maps.layer import Shapes
from zoneframe.formats.notes import Notes
from zoneframe.inputs.beats.adjacency import Edges, read_adjacency, shown
from zoneframe.inputs.beats.barriers import parted
from zoneframe.inputs.beats.options import BeatsTable
from zoneframe.inputs.beats.places import Places
from zoneframe.inputs.layers import LayerFile
from zoneframe.inputs.matching import Matcher
from zoneframe.model.arrays import Floats
from zoneframe.model.ids import IdIndex


def read_edges(
    options: BeatsTable, folder: Path, beats: Matcher, places: Places, notes: Notes
) -> tuple[Edges, Edges]:
    """The neighbours, and the pairs that a barrier parts."""
    name, noun = locate(folder, options.path).name, options.noun
    given = options.barriers if isinstance(options.barriers, tuple) else (options.barriers,)
    links = _named(options.links, "links", beats, notes)
    barriers = _named([pair for pair in given if isinstance(pair, tuple)], "barriers", beats, notes)
    if options.adjacency is not None:
        edges = read_adjacency(locate(folder, options.adjacency), beats, notes)
    elif places.polygons is not None and places.bodies is not None:
        edges = _from_polygons(places.polygons, places.bodies, beats.ids, options, name, notes)
    elif places.centroids_km is not None:
        edges = _from_centres(places.centroids_km)
        notes.warn(
            f"{name} has no polygons, so {noun}s are neighbours where no other centre lies between "
            f"theirs. To give the real neighbours, set adjacency under [{noun}s]."
        )
    elif links or len(beats.ids) == 1:
        edges = set()
    else:
        raise InputError(
            f"{name} has no polygons, so nothing says which {noun}s are neighbours. "
            f'Add adjacency = "FILE" under [{noun}s], with a row for each pair of neighbours.'
        )
    if both := links & barriers:
        raise InputError(f"[{noun}s]: {shown(both, beats.ids)} is in links and barriers. Keep one.")
    if idle := barriers - edges:
        notes.mention(f"[{noun}s] barriers: {shown(idle, beats.ids)} were not neighbours anyway.")
    for entry in given:
        if isinstance(entry, str) and beats.known([entry]):
            raise InputError(
                f'[{noun}s] barriers: "{entry}" stands alone. Put each pair in its own brackets, '
                'as in barriers = [["101", "102"]].'
            )
        if not isinstance(entry, tuple):
            layer = LayerFile(path=entry) if isinstance(entry, str) else entry
            # A link across a line is its bridge.
            barriers |= parted(
                layer, edges - links, options.gap_metres, folder, beats, places, notes
            )
    return (edges - barriers) | links, barriers - links


def _from_polygons(
    polygons: Shapes,
    bodies: Shapes,
    ids: Sequence[str],
    options: BeatsTable,
    name: str,
    notes: Notes,
) -> Edges:
    import shapely

    from zoneframe.inputs.beats.borders import borders

    edges = borders(bodies, ids, options, name, notes)
    if shapely.get_num_geometries(polygons).sum() > shapely.get_num_geometries(bodies).sum() and (
        remote := borders(polygons, ids, options, name, Notes()) - edges
    ):
        notes.warn(
            f"{name}: {shown(remote, ids)} meet only at a small detached piece, and are not "
            f"neighbours. If they should be, add them to links under [{options.noun}s]."
        )
    return edges


def _named(pairs: Sequence[tuple[str, str]], key: str, beats: Matcher, notes: Notes) -> Edges:
    index, edges, place = IdIndex(beats.all_ids, beats.noun), set(), f"[{beats.noun}s] {key}"
    for pair in pairs:
        try:
            first, second = sorted(map(index, pair))
        except InputError as error:
            raise InputError(f"{place}: {error}") from error
        if first == second:
            raise InputError(f'{place}: "{pair[0]}" is paired with itself. Name two {beats.noun}s.')
        if second < len(beats.ids):
            edges.add((first, second))
        else:
            notes.mention(f"{place}: {index.ids[second]} is left out, so its pair is not used.")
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

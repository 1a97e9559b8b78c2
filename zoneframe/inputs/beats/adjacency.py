"""Neighbours from a table: a labelled matrix, or a row for each pair."""

import re
from collections.abc import Sequence
from pathlib import Path

import attrs
import numpy as np
import polars as pl

from zoneframe.errors import listing
from zoneframe.formats.notes import Notes
from zoneframe.formats.tables.names import words
from zoneframe.formats.tables.reader import Table, read_table
from zoneframe.inputs.matching import Matcher
from zoneframe.inputs.pairs import Pairs, read_pairs
from zoneframe.model.arrays import Bools

Edges = set[tuple[int, int]]
"""Each pair with the lower position first."""

_FLAG_NAME = re.compile(
    "(is |shared |border )?(adj|adjacent|adjacency|neighbou?rs?|touch|touches|weight|value|length)"
)
"""A column in which 0 says that a pair are not neighbours."""
_FLAGS = dict.fromkeys(("true", "yes", "y", "x"), "1") | dict.fromkeys(("false", "no", "n"), "0")


def read_adjacency(path: Path, beats: Matcher, notes: Notes, role: str = "adjacency") -> Edges:
    table = read_table(path, notes, ids=beats.all_ids)
    pairs = read_pairs(_with_numeric_flags(table, beats), beats, beats)
    joined = _joined(pairs) & (pairs.first != pairs.second)
    given = set(zip(pairs.first[joined].tolist(), pairs.second[joined].tolist(), strict=True))
    edges = {(min(pair), max(pair)) for pair in given}
    one_way = {edge for edge in edges if (edge in given) != (edge[::-1] in given)}
    if pairs.values is not None and one_way and one_way != edges:
        notes.mention(
            f"{path.name}: {shown(one_way, beats.ids)} are neighbours in one direction only, "
            "and count in both."
        )
    table = pairs.table
    if pairs.values is None:
        table = table.without(~joined, "not a pair of neighbours")
    notes.account(table.account(role))
    return edges


def shown(edges: Edges, ids: Sequence[str]) -> str:
    return listing(f"{ids[first]}–{ids[second]}" for first, second in sorted(edges))


def _with_numeric_flags(table: Table, beats: Matcher) -> Table:
    """`TRUE`, `no` or `x` as 1 or 0, unless a beat has that name."""
    flags = {
        spelling: number
        for word, number in _FLAGS.items()
        for spelling in (word, word.upper(), word.title())
        if not beats.known([spelling])
    }
    cells, rows = pl.concat(table.cells.values()).replace(flags), table.frame.height
    columns = {name: cells.slice(place * rows, rows) for place, name in enumerate(table.cells)}
    return attrs.evolve(table, frame=pl.DataFrame(columns))


def _joined(pairs: Pairs) -> Bools:
    if pairs.values is not None:
        return pairs.values > 0
    table = pairs.table
    if flags := [name for name in pairs.others if _FLAG_NAME.fullmatch(words(name))]:
        return np.asarray(table.numbers(flags[0]) > 0)
    if pairs.others:
        table.notes.warn(
            f"{table.name}: each row was read as one pair of neighbours, whatever its "
            f"{listing(pairs.others)}. A column named adjacent can rule a pair out with 0."
        )
    return np.ones(len(table), dtype=bool)

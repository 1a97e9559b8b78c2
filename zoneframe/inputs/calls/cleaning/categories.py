"""Looks up a column of categories by their codes, without going back to its text."""

import polars as pl


def positions_among(cells: pl.Series, known: pl.Series) -> pl.Series:
    """Each cell's position among `known`, which holds each category once; null for an empty one."""
    codes = known.to_physical()
    size = int(codes.to_numpy().max(initial=0)) + 1
    by_code = pl.repeat(None, size, dtype=pl.UInt32, eager=True)
    by_code.scatter(codes, pl.int_range(len(known), dtype=pl.UInt32, eager=True))
    return by_code.gather(cells.to_physical())

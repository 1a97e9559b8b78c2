"""Enough of a file to guess from, and what each of its columns looks like."""

import re
from collections import Counter
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

import attrs
import numpy as np
import polars as pl

from zoneframe.formats.files import expand
from zoneframe.formats.tables.names import words
from zoneframe.formats.tables.reader import Table
from zoneframe.inputs.areas.options import AreasTable
from zoneframe.model.arrays import Floats
from zoneframe.model.ids import loose_key

_NUMERIC_SHARE = 0.7
_MOST_IDS = 2 * AreasTable.most


@attrs.frozen(eq=False, slots=False)
class Column:
    table: Table
    name: str

    @cached_property
    def cells(self) -> pl.Series:
        return self.table.cells[self.name]

    @cached_property
    def filled(self) -> pl.Series:
        return self.cells.drop_nulls()

    @cached_property
    def distinct(self) -> int:
        return self.filled.n_unique()

    @cached_property
    def keys(self) -> Counter[str]:
        """The rows for each value, as an id. Empty for a column with too many to be places."""
        counts: Counter[str] = Counter()
        if self.distinct <= _MOST_IDS:
            for cell, rows in self.filled.value_counts().iter_rows():
                counts[loose_key(cell)] += rows
        return counts

    @cached_property
    def numbers(self) -> Floats | None:
        """None unless most of the filled cells are numbers."""
        if not self.filled[:200].str.contains(r"^[^A-Za-z:/]*[0-9]").any():
            return None
        values = self.table.numbers(self.name, least=None, strict=False)
        enough = np.isfinite(values).sum() >= max(_NUMERIC_SHARE * len(self.filled), 1)
        return values if enough else None

    @cached_property
    def is_whole(self) -> bool:
        return self.numbers is not None and not np.nan_to_num(self.numbers % 1).any()

    def says(self, pattern: str) -> bool:
        return says(self.name, pattern)


@attrs.frozen(eq=False, slots=False)
class Sample:
    path: Path
    kind: Literal["polygons", "lines", "table"]
    table: Table
    shapes: Any = None
    crs: Any = None
    layer: str | None = None
    """Set for a table that is one of several layers in its file."""

    @cached_property
    def columns(self) -> list[Column]:
        return [Column(self.table, name) for name in self.table.columns]

    def is_at(self, given: Path | list[Path] | None) -> bool:
        """Whether a path, a pattern or a list that the user gave names this file."""
        paths = [given] if isinstance(given, Path) else given or []
        return any(
            file.samefile(self.path)
            for path in paths
            for file in expand(Path(), str(path))
            if file.exists()
        )

    def column(self, name: object) -> Column:
        return self.columns[self.table.columns.index(self.table.column(str(name)))]


def says(name: str, pattern: str) -> bool:
    return re.search(pattern, words(name)) is not None

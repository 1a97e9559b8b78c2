"""What every table format gives the reader."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Literal

import attrs
import polars as pl

from zoneframe.model.arrays import Ints

Decimal = Literal[".", ","]

ROW = "row"
OVERFLOW = "overflow"


@attrs.frozen(kw_only=True)
class TableFile:
    """The keys of every table of a study that names a file."""

    sheet: str | None = None
    """The sheet of a workbook. By default, the one with the columns named."""
    layer: str | None = None
    """The layer or table of a file that has several. By default, the one that fits."""
    encoding: str | None = None
    """The encoding of text that is neither Unicode nor Windows-1252, such as `cp1250`."""
    decimal: Decimal | None = None
    """The decimal mark, where the numbers leave it open, as `1.234` can."""


@attrs.frozen(kw_only=True)
class Stored:
    """What a format says of a column's cells beyond their text. Rows are given by number."""

    is_number: Callable[[Ints], pl.Series]
    """Whether each cell is stored as a number, so that its point is a decimal point."""
    seconds: Callable[[Ints], pl.Series] | None = None
    """The length of each cell that is stored as a time."""
    copies: Collection[int] = ()
    """The rows that repeat a merged cell above them."""
    formulas: Mapping[int, str] = attrs.field(factory=dict)
    """Those that have no stored result."""


@attrs.frozen(kw_only=True)
class Source:
    header: Sequence[str]
    header_row: int
    blocks: Callable[[Sequence[int]], Iterable[pl.DataFrame]]
    """From the columns wanted to frames of text with at least those, each named by its
    position. `ROW` numbers the rows, and `OVERFLOW` holds what lies past the header."""
    trims: bool = False
    """Whether its blocks come with their cells trimmed, and null for an empty one."""
    continental: bool = False
    """Whether the format suggests decimal commas, as semicolons do."""
    stored: Mapping[int, Stored] = attrs.field(factory=dict)


def trimmed(block: pl.DataFrame, places: Sequence[int]) -> pl.DataFrame:
    if not places:
        return block
    cells = pl.col(*map(str, places))
    return block.with_columns(cells.str.strip_chars()).with_columns(
        pl.when(cells != "").then(cells)
    )


def as_text(values: pl.Series) -> pl.Series:
    """A typed column as a clean CSV file would spell it."""
    values = values.alias("cell")  # Polars would take some names for patterns
    if values.dtype.is_float():
        return values.fill_nan(None).cast(pl.String).str.strip_suffix(".0")
    if isinstance(values.dtype, pl.Datetime):
        return values.dt.to_string("%F %T%.f%:z" if values.dtype.time_zone else "%F %T%.f")
    if isinstance(values.dtype, pl.Duration):
        return values.dt.to_string("iso")
    if values.dtype == pl.Binary:
        return values.bin.encode("hex")
    if values.dtype.is_nested() or values.dtype == pl.Object:
        return pl.Series(values.name, [None] * len(values), pl.String)
    return values.cast(pl.String)


def numbered(columns: dict[int, pl.Series], first_row: int, height: int) -> pl.DataFrame:
    """Typed columns as a block."""
    rows = pl.int_range(first_row, first_row + height, eager=True)
    return pl.DataFrame({ROW: rows} | {str(n): as_text(values) for n, values in columns.items()})

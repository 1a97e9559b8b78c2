"""A table as readers see it."""

from collections.abc import Sequence

import attrs

from zoneframe import wording


@attrs.frozen
class Table:
    """A table of finished text, for the `table` macro or the terminal."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""
    labels: int = attrs.field(default=1, kw_only=True)
    """How many leading columns are words. The rest are figures, set to the right."""
    total: bool = attrs.field(default=False, kw_only=True)
    """Whether the last row sums up the others."""
    groups: Sequence[tuple[str, int]] = attrs.field(default=(), kw_only=True)
    """Headings above the header, each with the number of columns that it spans."""

    warnings: Sequence[int] = attrs.field(default=(), kw_only=True)
    """The positions of the rows that a page sets in the colour of a warning."""

    @property
    def is_narrow(self) -> bool:
        """Whether the page's whole width would set its columns too far apart."""
        return len(self.header) <= 6 and all(len("".join(row)) < 56 for row in self.rows)

    def without_empty_columns(self) -> "Table":
        """Drop the figures that no row has. For a table without `groups`."""
        kept = [
            place
            for place in range(len(self.header))
            if place < self.labels or any(row[place] != wording.MISSING for row in self.rows)
        ]
        rows = [[row[place] for place in kept] for row in self.rows]
        return attrs.evolve(self, header=[self.header[place] for place in kept], rows=rows)

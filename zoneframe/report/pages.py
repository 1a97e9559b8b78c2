"""Renders self-contained pages. Every value is escaped unless it is `Markup`."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import attrs
import jinja2
from markupsafe import Markup

from zoneframe.report import palette, wording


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


def render_page(template: str, /, **context: Any) -> str:
    """A template of `report/templates`. Pages extend `base.html` and import `macros.html`."""
    return _environment().get_template(template).render(context)


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("zoneframe.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_shown,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals["palette"] = palette
    environment.filters["wrapping"] = _wrapping
    return environment


def _wrapping(text: str) -> str:
    """A cell's class. A name stays on one line, and prose keeps a readable width on a phone."""
    if any(len(word) > 28 for word in text.split()):
        return "breaks"
    return "whole" if len(text) <= 13 else "prose" if len(text) > 90 else ""


def _shown(value: object) -> object:
    is_text = isinstance(value, str) and not isinstance(value, Markup)
    return wording.visible(str(value)) if is_text else value

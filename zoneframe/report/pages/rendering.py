"""Renders self-contained pages. Every value is escaped unless it is `Markup`."""

from functools import cache
from typing import Any

import jinja2
from markupsafe import Markup

from zoneframe import wording
from zoneframe.outputs import palette


def render_page(template: str, /, **context: Any) -> str:
    """A template of the folder `templates`. Pages extend `base.html` and import `macros.html`."""
    return _environment().get_template(template).render(context)


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("zoneframe.report.pages"),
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

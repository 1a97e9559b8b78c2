"""What KML and other XML need before and after GDAL reads them."""

import html
import re
from pathlib import Path

import polars as pl

from zoneframe.formats import limits
from zoneframe.formats.files import first_bytes
from zoneframe.formats.notes import Notes
from zoneframe.formats.text import read_copy

_DECLARATION = re.compile(r"\A\s*(<\?xml[^>]*>)?")
_ENCODING = re.compile(rb"""(?i)\s*<\?xml[^>]*encoding=["'](?!utf)([\w-]+)""")
_HTML_PAIRS = (
    re.compile(r"(?i)<t[dh][^<>]*>([^<]+)</t[dh]>\s*<td[^<>]*>([^<]*)</td>"),
    re.compile(r'"atr-name">([^<]+)</span>:</strong>\s*<span class="atr-value">([^<]*)<'),
)
"""A name and its value, in ArcGIS's table and in GeoServer's list."""


def recode(path: Path, name: str, notes: Notes, encoding: str | None) -> None:
    """Rewrite a staged file as UTF-8, since GDAL's XML parsers know few other encodings."""
    start = first_bytes(path, limits.WHOLE_FILE_BYTES)
    declared = _ENCODING.match(start)
    if path.suffix != ".kml" and not (declared or encoding or b"\0" in start):
        return  # an extract of streets can be very large
    encoding = encoding or (declared[1].decode() if declared else None)
    text = read_copy(path, name, notes, limits.WHOLE_FILE_BYTES, encoding)
    path.write_text(_DECLARATION.sub("", text), "utf-8")


def columns_of(frame: pl.DataFrame) -> list[pl.Series]:
    """The fields that are in use, and the attributes that a description holds as HTML."""
    columns = {column.name: column for column in frame if column.count()}
    descriptions = columns.get("description", columns.get("Description"))
    rows = [] if descriptions is None else [_described(text or "") for text in descriptions]
    for key in dict.fromkeys(key for row in rows for key in row):
        columns.setdefault(key, pl.Series(key, [row.get(key) for row in rows], pl.String))
    return list(columns.values())


def _described(text: str) -> dict[str, str]:
    pairs = (pair for pattern in _HTML_PAIRS for pair in pattern.findall(text))
    return {html.unescape(key).strip(): html.unescape(value) for key, value in pairs}

"""Numbers as people write them: `1,234.5`, `1.234,5`, `1 234`, `$40`, `12%`, `(40)` for -40."""

from typing import Literal

import polars as pl

from zoneframe.formats.tables.source import Decimal

MISSING = ("na", "n.a.", "#n/a", "nan", "null", "<null>", "(null)", "none", "-", "--", "–", "—")
"""What stands for an empty cell, in any case. So does `N/A`, as programs write it."""

TimeUnit = Literal["hours", "minutes", "seconds"]
SECONDS_IN: dict[TimeUnit, int] = {"hours": 3600, "minutes": 60, "seconds": 1}

_CLOCK = r"^(?:([0-9]{1,6}) days?,? )?([0-9]{1,9}):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]+)?))?$"
_ISO_DURATION = r"^P(?:([0-9]+)D)?(?:T(?:([0-9]+)H)?(?:([0-9]+)M)?(?:([0-9]+\.?[0-9]*)S)?)?$"
_SPACE_GROUPS = r"^[-+]?\d{1,3}([ '’]\d{3})+([.,]\d*)?$"
_OPEN = r"^[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$"


def _pattern(decimal: Decimal) -> str:
    point, group = (r"\.", ",") if decimal == "." else (",", r"\.")
    # Groups of two are Indian: 1,23,456.
    whole = rf"([0-9]+|[1-9][0-9]{{0,2}}({group}[0-9]{{2,3}})*{group}[0-9]{{3}})"
    return rf"^[-+]?({whole}({point}[0-9]*)?|{point}[0-9]+)([eE][-+]?[0-9]+)?$"


def means_missing(cell: str) -> bool:
    return cell.lower() in MISSING or cell == "N/A"


def is_missing(text: pl.Series) -> pl.Series:
    return (text.str.to_lowercase().is_in(MISSING) | (text == "N/A")).fill_null(True)


def tidy(text: pl.Series) -> pl.Series:
    """Without the ornaments that change no value."""
    text = text.str.normalize("NFKC").str.replace("−", "-", literal=True)
    text = text.str.replace_all(r"^[$€£] ?| ?[%€]$", "")
    text = text.str.replace(r"^\([$€£]?([0-9.,][0-9.,'’ ]*)\)$", "-$1")  # as accountants write it
    grouped = text.str.contains(_SPACE_GROUPS).fill_null(False)
    return text.str.replace_all(r"[ '’]", "").zip_with(grouped, text)


def evident_decimal(text: pl.Series) -> Decimal | None:
    """The mark under which more of the cells are numbers, if there is one."""
    as_point, as_comma = (text.str.contains(_pattern(mark)).sum() for mark in (".", ","))
    return None if as_point == as_comma else "." if as_point > as_comma else ","


def open_cells(text: pl.Series) -> pl.Series:
    """The cells such as `1,234`, which are numbers under either mark, but not the same one."""
    return text.filter(text.str.contains(_OPEN))


def has_only_open_points(text: pl.Series) -> bool:
    """Whether cells that all read as plain numbers could yet be thousands, as in `1.234`."""
    pointed = text.filter(text.str.contains(".", literal=True))
    return len(pointed) > 0 and bool(pointed.str.contains(_OPEN).all())


def likely_decimal(text: pl.Series, continental: bool, *, counts: bool, large: bool) -> Decimal:
    """For a column whose only marks are open ones: whether they group thousands depends on the
    other cells, on the file's separator, and on what the column holds."""
    ungrouped = text.str.contains(r"^[-+]?[0-9]{4,}$").any()
    hundreds = text.str.contains(r"^[-+]?[1-9][0-9]{2}$").any()
    if "," in open_cells(text)[0]:
        if continental:
            return "." if not ungrouped and (counts or hundreds) else ","
        return "." if counts or hundreds or large else ","
    groups = (counts or hundreds or large) if continental else (counts and hundreds)
    return "," if groups and not ungrouped else "."


def parse(text: pl.Series, decimal: Decimal) -> pl.Series:
    """Null where a cell is no number."""
    valid = text.str.contains(_pattern(decimal)).fill_null(False)
    plain = text.str.replace_all("," if decimal == "." else ".", "", literal=True)
    values = plain.str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)
    return values.set(~valid, None)


def durations(text: pl.Series, unit: TimeUnit) -> pl.Series:
    """`1:02:30`, `2 days 1:02:30` or `PT1H2M30S` in this unit, and null for other cells.

    `5:30` is five and a half of the unit, unless that is seconds.
    """
    clock, iso = (
        text.str.extract_groups(pattern).struct.unnest().cast(pl.Float64)
        for pattern in (_CLOCK, _ISO_DURATION)
    )
    parts = [pl.nth(place) * seconds for place, seconds in enumerate((86_400, 3600, 60, 1))]
    total = pl.sum_horizontal(parts) / SECONDS_IN[unit]
    short = pl.lit(None) if unit == "seconds" else pl.nth(1) + pl.nth(2) / 60
    by_clock = pl.when(pl.nth(0).is_null() & pl.nth(3).is_null()).then(short).otherwise(total)
    by_iso = pl.when(pl.any_horizontal(pl.all().is_not_null())).then(total)
    return clock.select(by_clock).to_series().fill_null(iso.select(by_iso).to_series())

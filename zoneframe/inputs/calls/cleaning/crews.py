"""Who went to each call: the units in a cell, and the desks that hold no unit."""

import fnmatch
import re
from collections.abc import Iterable, Sequence

import polars as pl

from zoneframe.errors import InputError, listing, suggest
from zoneframe.formats.notes import Notes, counted
from zoneframe.inputs.calls.cleaning.categories import positions_among
from zoneframe.inputs.calls.cleaning.clock import shown_time
from zoneframe.inputs.calls.cleaning.row_counts import Ledger
from zoneframe.inputs.calls.options import CallsTable
from zoneframe.model.ids import natural_key

DESK_NAME = re.compile(
    r"(?i)(com(ms?|sp|cen)?|communications?|disp(atch(er)?)?|(front ?)?desk|call ?taker"
    r"|tru|tele(phone|serve)?|phone|online|records)[ _-]?([0-9]+[a-z]?)?"
)
_MOST_TRIPS = 0.2
"""A unit that drives to a larger share of its calls is no desk, whatever its name."""
_MOSTLY_UNSENT, _MOST_UNSENT = 0.9, 0.6


def with_crews(
    rows: pl.DataFrame, table: CallsTable, notes: Notes
) -> tuple[pl.DataFrame, list[str]]:
    """The rows with `desk`, which flags those with no unit in the field, and the desks' names.

    `unit` becomes a row's first unit in the field. Where cells list several, `crew` has them all.
    """
    unsent = _unsent(rows)
    rows = rows.drop("unsent", strict=False)
    if "unit" not in rows.columns:
        return rows.with_columns(desk=unsent & (not table.count_desk_calls)), []
    cells = rows["unit"].drop_nulls().unique()
    names = units_in(cells.cast(pl.String))
    if table.count_desk_calls:
        desks = []
    elif table.desk_units is None:
        desks = _evident_desks(rows.with_columns(unsent=unsent), cells, names)
    else:
        desks = _matching(table.desk_units, names.explode().drop_nulls().unique(), notes)
    crews = names.list.filter(~pl.element().is_in(desks)).cast(pl.List(pl.Categorical))
    known = pl.DataFrame({"unit": cells, "crew": crews})
    known = known.with_columns(desk=(crews.list.len() == 0) & (names.list.len() > 0))
    known = known.with_columns(first=pl.col("crew").list.first())
    if not (crews.list.len() > 1).any():
        known = known.drop("crew")
    found = known.select(pl.all().gather(positions_among(rows["unit"], cells)))
    desk = found["desk"].fill_null(unsent & (not table.count_desk_calls))
    return rows.with_columns(found.drop("unit").rename({"first": "unit"})).with_columns(desk), desks


def units_in(cells: pl.Series) -> pl.Series:
    """A list of names for each of the different cells, such as `4267,4265` or `['A1', 'B2']`."""
    name = pl.element().str.strip_chars("[]{}'\" \t\r")
    listed = cells.str.replace_all(r"[;|\n]", ",").str.split(",").list.eval(name)
    # A space or slash may be part of one name, so it parts only names of which one stands alone.
    parts = pl.element().str.extract_all(r"[^\s/+&]+")
    alone = pl.element().is_in(listed.explode().drop_nulls().unique().to_list())
    numbered = pl.element().str.contains("[0-9]")
    several = parts.list.eval(alone).list.any() & parts.list.eval(numbered).list.all()
    cut = listed.list.eval(pl.when(several).then(parts.list.join(",")).otherwise(pl.element()))
    names = cut.list.join(",").str.split(",").list.filter(pl.element() != "")
    return names.list.unique(maintain_order=True)


def without_desk_calls(
    calls: pl.DataFrame, desks: Sequence[str], ledger: Ledger, notes: Notes
) -> pl.DataFrame:
    if count := int(calls["desk"].sum()):
        named = f"list only a desk ({listing(desks)}) or " if desks else ""
        cause = f"they {named}were cleared with no unit sent"
        if count == len(calls):
            raise InputError(
                f"[calls]: every call of the log was handled at a desk: {cause}. "
                "Change desk_units, or set count_desk_calls = true."
            )
        notes.warn(
            f"Left out of the log: {counted(count, 'call')} of {len(calls):,} that held no unit, "
            f"since {cause} ({ledger.first_place(calls.filter('desk'))}). Under [calls], "
            'desk_units = ["COM*"] names the desks, and count_desk_calls = true keeps such calls.'
        )
    when = shown_time(pl.col("received"))
    return ledger.leave_out(calls, pl.col("desk"), "handled at a desk", when, warn=False).drop(
        "desk"
    )


def _unsent(rows: pl.DataFrame) -> pl.Series:
    """Where most rows look unsent, it is the log that lacks the times."""
    if "unsent" in rows.columns and rows["unsent"].sum() <= _MOST_UNSENT * len(rows):
        return rows["unsent"]
    return pl.repeat(False, len(rows), eager=True)


def _evident_desks(rows: pl.DataFrame, cells: pl.Series, names: pl.Series) -> list[str]:
    """Those that are named like a desk and seldom drive, and those that are never sent."""
    drove = (pl.col("travel") > 0).fill_null(False) if "travel" in rows.columns else pl.lit(False)
    named = set(filter(DESK_NAME.fullmatch, names.explode().drop_nulls().unique()))
    if not named and not rows["unsent"].any():
        return []
    alone = pl.DataFrame({"unit": cells, "name": names.list.first()}).filter(names.list.len() == 1)
    habits = (
        rows.select("unit", "unsent", drove=drove)
        .group_by("unit")
        .agg(pl.col("unsent", "drove").sum(), calls=pl.len())
        .join(alone, on="unit")
        .group_by("name")
        .agg(pl.col("unsent", "drove").sum() / pl.col("calls").sum())
    )
    driving = set(habits.filter(pl.col("drove") > _MOST_TRIPS)["name"])
    unsent = set(habits.filter(pl.col("unsent") >= _MOSTLY_UNSENT)["name"])
    return sorted((named - driving) | unsent, key=natural_key)


def _matching(patterns: str | Sequence[str], names: Iterable[str], notes: Notes) -> list[str]:
    names, desks = sorted(names, key=natural_key), set()
    for pattern in [patterns] if isinstance(patterns, str) else patterns:
        found = [name for name in names if fnmatch.fnmatchcase(name.lower(), pattern.lower())]
        if not found:
            hint = suggest(pattern, names)
            notes.warn(f'No unit of the log matches "{pattern}" in desk_units. {hint}')
        desks.update(found)
    return sorted(desks, key=natural_key)

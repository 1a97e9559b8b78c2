"""The `[demand]` table."""

from collections.abc import Mapping
from typing import Literal

import attrs

from zoneframe.errors import InputError
from zoneframe.formats.dates.calendar import month_of
from zoneframe.inputs.selection import Selection


@attrs.frozen(kw_only=True)
class DemandTable(Selection):
    """The `[demand]` table: totals per beat and period."""

    beat: str | None = None
    """The column of beat ids. By default `beat`, or the one named as in `[beats]`."""
    area: str | None = None
    """In a study with `[areas]`, the column of area ids, in place of `beat`."""
    period: str | tuple[str, str] | None = None
    """The column of years, quarters, months or dates, or a year and a month or quarter column.
    Without it, the table is one year."""
    fiscal_year_start: int | str | None = None
    """The month in which a fiscal year starts, such as 7 or `July`, for a table that gives
    months with their fiscal year. A fiscal year is known by the year in which it ends."""
    calls: str | None = None
    """The column with the number of calls, or a column for each period, as in `Calls_*`."""
    workload: str | None = None
    """The column with the time worked, travel included, or one for each period, as in `Hours_*`."""
    workload_unit: Literal["hours", "minutes", "seconds"] = "hours"
    """The unit of `workload`."""
    on_scene_minutes: float | str | None = None
    """The mean time on scene: a number, or a column. With nothing to give it, the paper's 31.2."""
    frequency: Literal["year", "quarter", "month"] | None = None
    """Add up shorter periods into these. By default, the table's own."""
    corrections: bool | None = None
    """Whether a negative amount corrects other rows, and is no mistake. By default, only in
    a large table with several rows for each beat and period, and several but rare negatives."""
    priorities: Mapping[str, float | str] = attrs.field(factory=dict)
    """Each priority's share of calls, most urgent first: a number, or a column of shares or
    counts. For example `priorities = { high = 0.2, low = 0.8 }`."""

    def __attrs_post_init__(self) -> None:
        if self.beat is not None and self.area is not None:
            raise InputError('"beat" and "area" both say where calls are. Remove one.')
        if isinstance(self.on_scene_minutes, float) and not 0 < self.on_scene_minutes <= 1e4:
            raise InputError(
                f"on_scene_minutes is {self.on_scene_minutes:g}; expected a column, or a number "
                "above 0 and up to 10,000. Change the value."
            )
        if self.fiscal_month == 0:
            raise InputError(
                f'fiscal_year_start is "{self.fiscal_year_start}"; expected a month, such as 7 or '
                '"July". Change the value.'
            )

    @property
    def fiscal_month(self) -> int | None:
        """`fiscal_year_start` as a number from 1."""
        start = self.fiscal_year_start
        return None if start is None else month_of(str(start).strip().lower())

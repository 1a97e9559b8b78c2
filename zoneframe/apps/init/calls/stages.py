"""Guesses which of a log's columns hold the times at which a call was received, and so on."""

from collections.abc import Sequence
from functools import cached_property

import attrs
import polars as pl

from zoneframe.apps.init.draft import Candidate, Draft
from zoneframe.apps.init.samples import Column, Sample, says
from zoneframe.formats.dates.timestamps import (
    DAY_SECONDS,
    is_read,
    mostly_read,
    parse_stamps,
    parse_time_of_day,
)

_STAGES = {
    "received": r"rec(ei)?v|rcv|\brec\b|creat|call|report|rpt|ent(ry|er)|open|queue|init|\badd",
    "dispatched": r"disp|assign|\bsent\b",
    "arrived": r"arr|\barv|scene|onsite",
    "cleared": r"cl(ea|o)[rs]|clr|complet|finish|\bend|avail|in service|dispos",
}
_QUESTIONS = {
    "received": "a call was received",
    "dispatched": "a unit was sent",
    "arrived": "the unit arrived",
    "cleared": "the unit was free again",
}
_TIMELY = (
    r"time|date|stamp|epoch|\b(ts|dt|dttm|tm|at)\b|creat"
    r"|rec(ei)?v|rcv|rec ?d\b|disp|arr(iv|v|\b)|arv|scene|cl(ea|o)[rs]|clr"
)
_ASIDE = (
    r"updat|modif|edit|load|export|extract|as of|birth|route|enr"
    r"|elaps|durat|delay|travel|response time"
)
_NO_TIME = r"\b(id|no|num|number|code|zip|count|calls|min(ute)?s?|sec(ond)?s?|hours)\b"
_DURATION = r"elaps|durat|delay|travel|\b(wait|resp(onse)?|to|min(ute)?s?|sec(ond)?s?)\b"
_RECENT_DAYS = (20 * 365, 80 * 365)  # 1990 to 2050
_ROWS = 3000
_READ_SHARE = 0.8
_MORNING_SECONDS = 6 * 3600


@attrs.frozen(eq=False, slots=False)
class Stamp:
    """A column of times, or a date column with its time column."""

    names: tuple[str, ...]
    parts: pl.DataFrame

    @property
    def label(self) -> str:
        return " + ".join(self.names)

    @property
    def value(self) -> str | list[str]:
        return self.names[0] if len(self.names) == 1 else list(self.names)

    @cached_property
    def dated(self) -> bool:
        return bool(is_read(self.parts[:, :2]).sum() > self.parts["second"].count() / 2)

    @cached_property
    def timed(self) -> bool:
        return self.parts["second"].drop_nulls().n_unique() > 2

    @property
    def aside(self) -> bool:
        """Whether its name says that it is none of the four stages."""
        return says(self.label, _ASIDE)

    @property
    def stage(self) -> str | None:
        """The latest stage that its name fits, since `call_closed` is no time of receipt."""
        return next((s for s in reversed(_STAGES) if says(self.names[-1], _STAGES[s])), None)

    @property
    def monthly(self) -> bool:
        """Whether it has about as many dates as months."""
        days = self.parts["day"].fill_null(self.parts["day_if_day_first"]).drop_nulls()
        return 0 < days.n_unique() <= 3 * (days // 30).n_unique()

    def minutes_after(self, other: "Stamp") -> float | None:
        """The mean of the usual gaps, by the time of day, if the two go together at all."""
        half = DAY_SECONDS // 2
        seconds = (self.parts["second"] - other.parts["second"]).drop_nulls()
        gaps = (seconds + half) % DAY_SECONDS - half
        usual = gaps.filter(gaps.abs() < 3 * 3600).cast(pl.Int64)
        return float(usual.sum()) / len(usual) / 60 if len(usual) > len(gaps) / 2 else None


def find_stamps(sample: Sample) -> list[Stamp]:
    """The columns that hold dates or times, with each date joined to its time."""
    found = [stamp for column in sample.columns if (stamp := _stamp(column))]
    dates = [stamp for stamp in found if stamp.dated and not stamp.timed]
    stamps = [stamp for stamp in found if stamp.dated]
    for clock in (stamp for stamp in found if not stamp.dated):
        twins = [date for date in dates if _stem(date) == _stem(clock)]
        for date in twins or dates[:1]:
            parts = date.parts.with_columns(clock.parts["second"])
            stamps = [*(s for s in stamps if s is not date), Stamp(date.names + clock.names, parts)]
        if not dates:
            stamps.append(clock)
    return stamps if any(stamp.dated for stamp in stamps) else []


def guess_stages(stamps: Sequence[Stamp], draft: Draft) -> None:
    """By their names where these say, and else by the order in which the times fall."""
    chain = _in_order([stamp for stamp in stamps if stamp.timed and not stamp.aside])
    by_order = {"received": chain[0]} if len(chain) > 1 else {}
    if len(chain) >= len(_STAGES):
        by_order = dict(zip(_STAGES, (*chain[:2], *chain[-2:]), strict=True))
    taken = []
    for stage, question in _QUESTIONS.items():
        free = [stamp for stamp in stamps if stamp.value not in taken]
        if stage == "received":
            fitting = [stamp for stamp in free if stamp.dated]
        else:
            wanted = [
                s for s in free if s.stage == stage or (not s.stage and s is by_order.get(stage))
            ]
            fitting = [stamp for stamp in wanted if stamp in chain]
        options = [_rated(stamp, stage, by_order.get(stage) is stamp) for stamp in fitting]
        if chosen := draft.column("calls", stage, f"Which column says when {question}?", options):
            taken.append(chosen)
    entries = draft.tables["calls"]
    first = next((stamp for stamp in stamps if stamp.value == entries["received"].value), None)
    if (
        first
        and first.stage == "dispatched"
        and "arrived" in entries
        and "dispatched" not in entries
    ):
        draft.put("calls", "dispatched", first.value, "its name; the log has no earlier time")
    spare = [stamp.label for stamp in stamps if stamp.timed and stamp.value not in taken]
    if spare and len(taken) < len(_STAGES):
        draft.unused.append(
            f"the times in {', '.join(spare)}. If they are when calls were received, dispatched, "
            "arrived or cleared, name them under [calls]."
        )


def _in_order(stamps: Sequence[Stamp]) -> list[Stamp]:
    """The largest set of times that follow each other closely, earliest first."""
    largest: dict[Stamp, float] = {}
    for anchor in stamps:
        gaps = {stamp: stamp.minutes_after(anchor) for stamp in stamps}
        close = {stamp: gap for stamp, gap in gaps.items() if gap is not None}
        largest = max(largest, close, key=len)
    return sorted(largest, key=lambda stamp: largest[stamp])


def _rated(stamp: Stamp, stage: str, ordered: bool) -> Candidate[str | list[str]]:
    named = stamp.stage == stage
    misnamed = stamp.aside or stamp.stage not in (None, stage)
    score = 0.6 * named + 0.3 * ordered + 0.2 * stamp.timed - 0.5 * misnamed
    reasons = ["its name"] * named + ["the order of the times"] * ordered
    return Candidate(stamp.value, score, stamp.label, " and ".join(reasons) or "it holds dates")


def _stem(stamp: Stamp) -> str:
    letters = "".join(filter(str.isalnum, stamp.names[0].casefold()))
    return letters.replace("date", "").replace("time", "")


def _stamp(column: Column) -> Stamp | None:
    # An incident number or a ZIP code can pass for a time, so a number needs a name to match.
    is_number = column.numbers is not None
    if is_number and (column.says(_NO_TIME) or not column.says(_TIMELY)):
        return None
    cells = column.table.text(column.name).gather_every(len(column.cells) // _ROWS + 1)
    parts = parse_stamps(cells)
    if is_number:
        parts = parts.select(pl.when(pl.col("day").is_between(*_RECENT_DAYS)).then(pl.all()))
    if not mostly_read(cells, parts, _READ_SHARE):
        parts = parts.clear(len(parts)).with_columns(parse_time_of_day(cells))
    if not is_read(parts).any() or not mostly_read(cells, parts, _READ_SHARE):
        return None
    stamp = Stamp((column.name,), parts)
    # A duration such as 00:07:30 reads as a time of day, but nearly always before dawn.
    by_day = (parts["second"] >= _MORNING_SECONDS).sum() > parts["second"].count() / 10
    return stamp if stamp.dated or (by_day and not column.says(_DURATION)) else None

"""Guesses which of a log's columns hold the times at which a call was received, and so on."""

from collections.abc import Sequence
from functools import cached_property

import attrs
import polars as pl

from zoneframe.guess.draft import Candidate, Draft
from zoneframe.guess.samples import Column, Sample, says
from zoneframe.io.calls.times import DAY_SECONDS, is_read, parse_stamps, parse_time_of_day

_STAGES = {
    "received": r"rec(ei)?v|rcv|\brec\b|creat|call|report|rpt|ent(ry|er)|open|queue|init|\badd",
    "dispatched": r"disp|assign|\bsent\b",
    "arrived": r"arr|\barv|scene|onsite",
    "cleared": r"cl(ea|o)[rs]|clr|complet|finish|\bend|avail",
}
_TIMELY = r"time|date|stamp|epoch|\b(ts|dt|dttm|at|day)\b|" + "|".join(_STAGES.values())
_ASIDE = r"updat|modif|edit|load|export|birth|route|enr"
_NO_TIME = r"\b(id|no|num|number|code|zip|count|calls|minutes|seconds|hours)\b"
_ROWS = 3000
_READ_SHARE = 0.8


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

    def minutes_after(self, other: "Stamp") -> float | None:
        """The mean of the usual gaps, by the time of day, if the two go together at all."""
        half = DAY_SECONDS // 2
        gaps = (
            (self.parts["second"] - other.parts["second"] + half) % DAY_SECONDS - half
        ).drop_nulls()
        usual = gaps.filter(gaps.abs() < 3 * 3600).cast(pl.Int64)
        return usual.sum() / len(usual) / 60 if len(usual) > len(gaps) / 2 else None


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
    anchor = max(
        stamps, key=lambda s: (sum(s.minutes_after(o) is not None for o in stamps), s.dated)
    )
    offsets = {
        stamp: minutes
        for stamp in stamps
        if stamp.timed and (minutes := stamp.minutes_after(anchor)) is not None
        if not says(stamp.label, _ASIDE)
    }
    chain = sorted(offsets, key=lambda stamp: offsets[stamp])
    by_order = dict(zip(_STAGES, (*chain[:2], *chain[-2:]), strict=True)) if len(chain) >= 4 else {}
    if len(chain) > 1:
        by_order["received"] = chain[0]
    taken: list[Stamp] = []
    for stage in _STAGES:
        options = []
        for stamp in stamps:
            named, ordered = _stage_named(stamp) == stage, by_order.get(stage) is stamp
            if stage == "received":
                fits = stamp.dated
                score = 0.3 * stamp.timed - 0.5 * (_stage_named(stamp) not in (None, stage))
            else:
                follows = stamp in offsets and offsets[stamp] >= offsets.get(
                    taken[-1], offsets[stamp]
                )
                fits = (
                    follows
                    and stamp not in taken
                    and (named or (ordered and not _stage_named(stamp)))
                )
                score = 0.0
            if fits:
                score += 0.6 * named + 0.3 * ordered - 0.5 * says(stamp.label, _ASIDE)
                options.append(Candidate(stamp, score, stamp.label, _why(named, ordered)))
        if (given := draft.given("calls", stage)) is not None:
            draft.put("calls", stage, given)
            taken.append(
                next((stamp for stamp in stamps if stamp.value == given), Stamp((), pl.DataFrame()))
            )
        elif options:
            question = f"Which column says when a call was {stage}?".replace(
                "was arrived", "was reached"
            )
            chosen = draft.choose(question, options, f"pass --set calls.{stage}=COLUMN")
            draft.put("calls", stage, chosen.value.value, chosen.why)
            taken.append(chosen.value)
    if spare := [
        s.label for s in stamps if s.timed and s not in taken and len(taken) < len(_STAGES)
    ]:
        draft.unused.append(
            f"the times in {', '.join(spare)}. If they are when calls were received, dispatched, "
            "arrived or cleared, name them under [calls]."
        )


def _why(named: bool, ordered: bool) -> str:
    reasons = ["its name"] * named + ["the order of the times"] * ordered
    return " and ".join(reasons) or "it holds dates"


def _stage_named(stamp: Stamp) -> str | None:
    """The latest stage that fits, since `call_closed` is no time of receipt."""
    return next(
        (stage for stage in reversed(_STAGES) if says(stamp.names[-1], _STAGES[stage])), None
    )


def _stem(stamp: Stamp) -> str:
    letters = "".join(filter(str.isalnum, stamp.names[0].casefold()))
    return letters.replace("date", "").replace("time", "")


def _stamp(column: Column) -> Stamp | None:
    cells = column.cells.gather_every(len(column.cells) // _ROWS + 1)
    filled = column.table.text(column.name).gather_every(len(column.cells) // _ROWS + 1).count()
    # An incident number or a ZIP code can pass for a time, so a number needs a name to match.
    if not filled or (
        column.numbers is not None and (column.says(_NO_TIME) or not column.says(_TIMELY))
    ):
        return None
    parts = parse_stamps(cells)
    if is_read(parts).sum() < _READ_SHARE * filled and column.says(r"\btime\b") and column.is_whole:
        parts = parts.clear(len(parts)).with_columns(parse_time_of_day(cells))
    return Stamp((column.name,), parts) if is_read(parts).sum() >= _READ_SHARE * filled else None

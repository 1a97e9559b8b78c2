"""The plans of a trade-off as numbered points, which a page lets its reader choose."""

import attrs
import numpy as np

from zoneframe.model.arrays import Floats
from zoneframe.model.results.result import Result, ScoredPlan
from zoneframe.outputs import palette
from zoneframe.report.charts.axes import Axis
from zoneframe.report.charts.chart import Chart
from zoneframe.report.charts.marks import COLUMN, Dots, Label, Mark, Shape, segment
from zoneframe.report.charts.plot import Plot
from zoneframe.report.text.opening import trade_off
from zoneframe.wording import is_penalty

BADGE = 15.0
"""The width of the disc that holds an option's number."""
_HEIGHT = 270.0
_STEPS = np.outer([0, 1.1, 1.6, 2.2, 3], BADGE * np.exp(2j * np.pi * (np.arange(12) + 1) / 12))


def front_chart(result: Result) -> dict[str, Chart]:
    """The first two objectives are its axes. An option that is overloaded has no point."""
    if not result.trade_off:
        return {}
    (across, x), (up, y), *others = trade_off.readings(result).items()

    def spot(plan: ScoredPlan | None) -> tuple[float, float] | None:
        if plan is None or not plan.scores or any(is_penalty(plan.scores[n]) for n in (across, up)):
            return None
        return x.value(plan.scores[across]), y.value(plan.scores[up])

    spots = {n: at for n, plan in enumerate(result.trade_off, start=1) if (at := spot(plan))}
    if len(spots) < 2:
        return {}
    plot, named = Plot(), {"Today": spot(result.current)}
    if result.plans and trade_off.proposed_option(result) is None:
        named["The plan"] = spot(result.plans[0])
    for name, at in named.items():
        if at is not None:
            plot.dots(*at, palette.PAPER, edge=palette.INK, size=7)
            plot.label(*at, name, (-6, 0), bold=True, align="right")
    points = np.array(list(spots.values()))
    if not others:
        plot.line(points[:, 0], points[:, 1], palette.BEFORE, width=1)
    plot.dots(points[:, 0], points[:, 1], palette.INK, size=3)
    picture = plot.picture(Axis(x.title, margin=0.1), Axis(y.title, margin=0.1), height=_HEIGHT)
    placed = picture.marks[-1]
    assert isinstance(placed, Dots)
    centres = dict(zip(spots, _apart(placed.points), strict=True))
    marks = [*picture.marks, *_badges(result, placed.points, centres)]
    note = "Lower and further left is better. The recommended option is dark blue."
    if any(plan.recommended and plan.tied_with for plan in result.trade_off):
        note += " Those tied with it are light blue."
    if x.is_variance or y.is_variance:
        note += " A spread is the typical distance from the mean (a standard deviation)."
    note += "".join(f" The table also gives {each.noun}." for _, each in others)
    anchors = {str(n): (at[0] / COLUMN, 1 - at[1] / _HEIGHT) for n, at in centres.items()}
    picture = attrs.evolve(picture, marks=marks)
    return {"trade-off": Chart("Each point is a plan", picture, note, anchors=anchors)}


def _apart(points: Floats) -> Floats:
    """A place for each badge: on its point if no other is near, and else beside it."""
    spots, placed = points @ [1, 1j], np.empty(0, complex)
    for position, spot in enumerate(spots):
        tries = spot + _STEPS.ravel()
        others = np.delete(spots, position)
        room = np.minimum(
            np.abs(tries[:, None] - placed).min(axis=1, initial=np.inf) - BADGE - 1,
            np.abs(tries[:, None] - others).min(axis=1) - BADGE / 2 - 2,
        )
        inside = (abs(tries.real - COLUMN / 2) < (COLUMN - BADGE) / 2) & (tries.imag < _HEIGHT - 8)
        placed = np.append(placed, tries[np.where(inside, room.clip(max=0), -np.inf).argmax()])
    return np.column_stack([placed.real, placed.imag])


def _badges(result: Result, points: Floats, centres: dict[int, Floats]) -> list[Mark]:
    pairs = zip(points, centres.values(), strict=True)
    marks: list[Mark] = [Shape([segment(*a, *b) for a, b in pairs], edge=palette.MUTED, width=0.6)]
    recommended = trade_off.recommended_option(result)
    for option, centre in centres.items():
        tied = recommended - 1 in result.trade_off[option - 1].tied_with
        fill = palette.DIVERGING[1] if tied else palette.PAPER
        fill, ink = (palette.AFTER, palette.PAPER) if option == recommended else (fill, palette.INK)
        marks.append(Dots(centre[None], fill, palette.AFTER, BADGE))
        marks.append(Label(centre[0], centre[1], str(option), 8, ink, bold=True))
    return marks

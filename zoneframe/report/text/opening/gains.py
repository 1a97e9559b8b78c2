"""What a plan owes to its borders, to its units, and to drawing beats and zones together."""

import math

from zoneframe.model.results.headlines import (
    Headline,
    headlines,
    moves_posts,
    proposal_of,
    units_transferred,
)
from zoneframe.model.results.result import Result, ScoredPlan
from zoneframe.report.text.opening.figures import decimals_of, movement, shown, titled
from zoneframe.report.text.scores import reading_of
from zoneframe.report.text.table import Table
from zoneframe.wording import MISSING, count, is_penalty, number, percent

_FIGURES = ("workload_gap", "busy_share", "mean_response", "slowest_response")
_SUBJECTS = {"workload_gap": "the gap in work", "mean_response": "mean response"}
_UNITS = {"hours": "hours a year", "minutes": "minutes"}


def gain_table(result: Result) -> Table | None:
    """Today, the two halves of the plan's change, the plan, and the option of units alone."""
    best, alone = proposal_of(result), _units_alone(result)
    if best is None or result.current is None or not (result.borders_alone or alone):
        return None
    halfway, others = _halfway(result, best), _values(alone)
    rows = []
    for figure in headlines(best):
        if figure.name in _FIGURES:
            decimals = _decimals(figure)
            parts = _parts(figure, halfway)
            changes = [_signed(figure, part, decimals) for part in parts] or [MISSING] * 2
            today, plan, other = (
                shown(figure, value, decimals)
                for value in (figure.today, figure.plan, others.get(figure.name))
            )
            rows.append([titled(figure), today, *changes, plan, other])
    header = ["Figure", "Today", "From borders", "From units", "Plan", "Units alone"]
    note = "“From borders” is the change if every zone keeps its units. “From units” is the rest."
    table = Table("Borders and units", header, rows, note * bool(halfway))
    return table.without_empty_columns()


def borders_and_units(result: Result) -> list[str]:
    best = proposal_of(result)
    if best is None or result.current is None or len(best.zones) == 1:
        return []
    if not (best.moves or (best.drawing and best.drawing.moves)):
        return ["No border changes, so all of the change comes from units."]
    if not best.transfers and _same_total(best):
        return ["Every zone keeps its number of units, so all of the change comes from borders."]
    halfway, texts = _halfway(result, best), []
    for figure in headlines(best):
        if figure.name in _SUBJECTS and (parts := _parts(figure, halfway)):
            borders, units = (_effect(figure, part) for part in parts)
            texts.append(
                f"New borders {borders.format(_SUBJECTS[figure.name])}, "
                f"and the units that change zone {units.format('it')}."
            )
    return texts


def units_alone(result: Result) -> list[str]:
    """What the city could gain with no new border."""
    plan, best = result.units_alone, proposal_of(result)
    if plan is None or (best is not None and not best.moves and best.drawing is None):
        return []
    if not moves_posts(plan):
        return ["On today's borders, no transfer of units was found that shortens response."]
    found = {figure.name: figure for figure in headlines(plan)}
    response = found.get("mean_response")
    if response is None or response.plan == math.inf:
        return ["On today's borders, moving units does not end the overload."]
    moved = units_transferred(plan)
    how = f"{count(moved, 'unit')} transferred" if moved else "units posted anew"
    text = f"With no new border and {how}, mean response {movement(response)}."
    if plan.violations:
        text += f" That option breaks a rule of the study ({plan.violations[0].rstrip('.')})."
    return [text]


def joint_design(result: Result) -> list[str]:
    """The gain over drawing beats first and zones second."""
    best, steps = proposal_of(result), result.two_steps
    if best is None or steps is None:
        return []
    if best.objective >= steps.objective - 1e-9 * abs(steps.objective):
        return [
            "Drawing beats and zones together gained nothing here. "
            "Drawing the beats first and the zones second gives as good a plan."
        ]
    if is_penalty(steps.objective):
        also = (
            "So does this plan."
            if is_penalty(best.objective)
            else "Drawing both together does not."
        )
        return [f"Drawing the beats first and the zones second leaves a zone overloaded. {also}"]
    reading = reading_of(result.about)
    before, after = reading.value(steps.objective), reading.value(best.objective)
    share = (before - after) / (abs(before) or 1.0)
    gain = "less than 0.1%" if share < 0.001 else percent(share, 1)
    return [
        f"With the beats drawn first and the zones second, {reading.noun} is "
        f"{reading.amount(steps.objective)}. Drawing both together brings it to "
        f"{reading.text(best.objective)}, which is a gain of {gain}. "
        "Neither plan is proved best, so a longer search could change that gain."
    ]


def _units_alone(result: Result) -> ScoredPlan | None:
    plan = result.units_alone
    return plan if plan is not None and moves_posts(plan) else None


def _same_total(plan: ScoredPlan) -> bool:
    today = plan.current
    return today is not None and bool((plan.units.sum(axis=1) == today.units.sum(axis=1)).all())


def _halfway(result: Result, best: ScoredPlan) -> dict[str, float]:
    """The figures of the plan's borders, with every zone keeping its units."""
    return _values(
        result.borders_alone or (None if best.transfers or not _same_total(best) else best)
    )


def _values(plan: ScoredPlan | None) -> dict[str, float]:
    return {figure.name: figure.plan for figure in headlines(plan)} if plan else {}


def _parts(figure: Headline, halfway: dict[str, float]) -> list[float]:
    """The change that comes from borders, and that from units. None can be given in overload."""
    middle = halfway.get(figure.name, math.inf)
    if figure.today is None or math.inf in (figure.today, middle, figure.plan):
        return []
    return [middle - figure.today, figure.plan - middle]


def _decimals(figure: Headline) -> int:
    return max(decimals_of(figure), {"minutes": 2, "share": 1}.get(figure.unit, 0))


def _signed(figure: Headline, change: float, decimals: int) -> str:
    if figure.unit == "share":
        return f"{number(100 * change, decimals, signed=True)} points"
    return number(change, decimals, signed=True)


def _effect(figure: Headline, change: float) -> str:
    """With a place for the figure's name."""
    if not round(change, decimals := _decimals(figure)):
        return "leave {} as it is"
    verb = "cut" if change < 0 else "raise"
    return f"{verb} {{}} by {number(abs(change), decimals)} {_UNITS[figure.unit]}"

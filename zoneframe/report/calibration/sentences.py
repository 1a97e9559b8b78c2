"""The calibration, the ranges of a change and the check of lending, in words."""

import math
from collections.abc import Iterator

from zoneframe.model.results.calibration import Beside, Calibration, Change
from zoneframe.model.results.result import ScoredPlan
from zoneframe.wording import in_words, named, number, percent

_CAUSES = {
    "handling_minutes": "handling before dispatch",
    "out_of_service": "time out of service",
    "held_share": "calls held for their own beat's unit",
}
_WIDE_SHARE = 0.15
_WIDE_HANDLING = 0.25
"""As a share of the observed wait."""
_NOTICEABLE = 0.05
"""Minutes, which is what rounds to a tenth."""


def amount(parameter: str, value: float) -> str:
    if parameter in ("out_of_service", "held_share", "held_ceiling"):
        return percent(value)
    return number(value, 1) + " minutes" if parameter.endswith("minutes") else number(value, 2)


def about_the_fit(calibration: Calibration | None) -> list[str]:
    """What the model was fitted to, how it did on calls that it never saw, and what is open."""
    if calibration is None or calibration.agreement is None:
        return []
    if not calibration.fitted:
        return ["The model is not fitted to these times. A [calibration] table would fit it."]
    period = (calibration.earlier or calibration.agreement).period
    when = "" if period == "observed" else f" for {period}"
    texts = [f"The model is fitted to {calibration.source}{when}, under today's plan and units."]
    if later := calibration.later:
        texts.append(
            f"On the later weeks, {later.period}, which the fit never saw, it has "
            f"{in_words(_errors(later.city, calibration.target_minutes))}."
        )
    else:
        texts.append("No times were kept back to test it on, so the match is no proof.")
    texts += _untold(calibration)
    if calibration.agreement.city.observed.share_within_target is None:
        texts.append("Shares within a target and percentiles were not observed, and are rough.")
    return texts


def _errors(city: Beside, target_minutes: float) -> Iterator[str]:
    for figure, word in (("wait_minutes", "a mean wait"), ("travel_minutes", "mean travel")):
        observed, modelled = getattr(city.observed, figure), getattr(city.modelled, figure)
        if observed is not None and modelled is None:
            yield "a zone overloaded"
        elif observed is not None:
            off = f" ({percent(modelled / observed - 1, signed=True)})" if observed else ""
            yield f"{word} of {number(modelled, 1)} minutes against {number(observed, 1)}{off}"
    if city.error("share_within_target") is not None:
        yield (
            f"{percent(city.modelled.share_within_target)} of calls reached within "
            f"{target_minutes:g} minutes against {percent(city.observed.share_within_target)}"
        )


def _untold(calibration: Calibration) -> Iterator[str]:
    assert calibration.agreement is not None
    wait = calibration.agreement.city.observed.wait_minutes or 0.0
    wide = [
        f"{_CAUSES[name]} ({amount(name, low).split()[0]} to {amount(name, high)})"
        for name, (low, high) in calibration.ranges.items()
        if high - low > (_WIDE_HANDLING * wait if name == "handling_minutes" else _WIDE_SHARE)
    ]
    if len(wide) > 1:
        yield (
            f"The data cannot tell apart {in_words(wide)}. Each explains today's wait, and they "
            "disagree about a change: borders and units alter the time spent in a queue, and "
            "never the handling. Set any that you know under [patrol] to narrow the ranges."
        )
    elif wide:
        yield f"The data leave a wide range for {wide[0]}. If you know it, set it under [patrol]."
    if calibration.origins["out_of_service"] == "fitted":
        unknown = calibration.origins["units_per_call"] == "default"
        yield (
            "Waits cannot tell time out of service from "
            + ("several units on a call, or from " if unknown else "")
            + "fewer units on duty than the study says, so that figure stands for "
            + ("all three." if unknown else "both.")
        )


def span(change: Change, decimals: int = 1) -> str:
    """`−1.2 to +0.3`. An end at which some model has a zone overloaded has no number."""
    low, high = (number(end, decimals, signed=True) for end in (change.low, change.high))
    if change.low is None or change.high is None:
        known = f"{low} or more" if change.low is not None else f"{high} or less"
        return "unknown" if change.low is None and change.high is None else known
    return low if low == high else f"{low} to {high}"


def about_the_change(plan: ScoredPlan) -> list[str]:
    """How sure the plan's effect on response is."""
    if plan.changes is None:
        return []
    city = plan.changes.city["response_minutes"]
    texts = []
    if city.predicted is not None:
        texts.append(
            f"The city's mean response changes by {number(city.predicted, 1, signed=True)} "
            f"minutes; over all the models that fit, by {span(city)}."
        )
    zones = {zone: each["response_minutes"] for zone, each in plan.changes.zones.items()}
    if unsure := [zone for zone, change in zones.items() if _has_both_signs(change)]:
        texts.append(f"They disagree on whether {named('zone', unsure)} would gain or lose.")
    swamped = [zone for zone, change in zones.items() if change.high is None]
    if swamped := [zone for zone in swamped if zones[zone].predicted is not None]:
        texts.append(f"Under some of them, the plan overloads {named('zone', swamped)}.")
    return texts


def _has_both_signs(change: Change) -> bool:
    return (change.low or 0.0) < -_NOTICEABLE and (change.high or 0.0) > _NOTICEABLE


def about_lending(plan: ScoredPlan, today: ScoredPlan | None) -> list[str]:
    """How much it matters that units cross zone borders."""
    lent = plan.lending
    if lent is None:
        return []
    opening = (
        "If a zone with no free unit borrowed one from a neighbour, "
        f"{percent(lent.lent_share, 1)} of calls would be answered across a border"
    )
    if lent.response_minutes is None:
        return [f"{opening}, and the city would still be overloaded."]
    if lent.response_change is None:
        response = number(lent.response_minutes, 1)
        return [
            f"{opening}. That would end the overload, with a mean response of {response} minutes."
        ]
    change = _with_margin(lent.response_change, lent.margin)
    texts = [f"{opening}, and mean response would change by {change} minutes."]
    before = None if today is None or today is plan else today.lending
    if before and before.response_minutes is not None and before.response_change is not None:
        borrowing = lent.response_minutes - before.response_minutes
        apart = borrowing - lent.response_change + before.response_change
        margin = math.hypot(lent.margin or 0.0, before.margin or 0.0)
        texts.append(
            f"The plan's effect on mean response would be {_with_margin(borrowing, margin)} "
            f"minutes, against {number(apart, 2, signed=True)} with units kept in their zones."
        )
    return texts


def _with_margin(change: float, margin: float | None) -> str:
    return f"{number(change, 2, signed=True)} ± {number(margin, 2)}"

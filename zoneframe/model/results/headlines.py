"""What pages, tables and the terminal read off a plan, beyond its own figures."""

import math
from collections.abc import Callable, Mapping
from typing import Literal

import attrs
import numpy as np

from zoneframe.model.evaluation import Evaluation
from zoneframe.model.records.audit import Audit
from zoneframe.model.records.history import Forecast
from zoneframe.model.results import places
from zoneframe.model.results.result import Result, ScoredPlan

Unit = Literal["hours", "minutes", "share", "km", "pairs"]
Rule = Mapping[str, str | float]

_ROUNDING = 1e-6


@attrs.frozen
class Headline:
    """A figure by which people judge a plan. Less is better, and an overload makes it infinite."""

    name: str
    label: str
    unit: Unit
    today: float | None
    """None without a current plan, and for a figure that is itself a comparison with today."""
    plan: float
    rule: Rule | None = None
    """The keys of the `[[constraint]]` that keeps it from getting worse, if there is one."""

    @property
    def is_worse(self) -> bool:
        return self.today is not None and _exceeds(self.plan, self.today)

    @property
    def is_better(self) -> bool:
        return self.today is not None and _exceeds(self.today, self.plan)


def headlines(plan: Evaluation) -> list[Headline]:
    """A plan beside today's. A figure that the plan or its evaluator lacks is left out."""
    today, found = plan.current, []

    def add(
        name: str,
        label: str,
        unit: Unit,
        read: Callable[[Evaluation], float | None],
        rule: Rule | None = None,
    ) -> None:
        if (value := read(plan)) is not None:
            found.append(Headline(name, label, unit, read(today) if today else None, value, rule))

    if plan.drawing is not None:
        add("beat_travel", "Mean travel from a beat's centre", "minutes", beat_travel)
        label = "Largest gap between a beat's calls and the mean"
        add("beat_balance", label, "share", beat_imbalance, _balance(today))
    several = len(plan.zones) > 1
    if several and (today is None or len(today.zones) > 1):
        label = "Gap between busiest and quietest zone"
        add("workload_gap", label, "hours", workload_gap, _no_worse("workload_gap_hours", "city"))
    label = "Busy share per officer" + (" in the busiest zone" if several else "")
    add("busy_share", label, "share", _busiest_share, _no_worse("utilization", "worst-zone"))
    rule = _no_worse("response_minutes", "city")
    add("mean_response", "Mean response", "minutes", _mean_response, rule)
    if several:
        rule = _no_worse("response_minutes", "worst-zone")
        add("slowest_response", "Response in the slowest zone", "minutes", _slowest_response, rule)
    if several and (today is None or len(today.zones) == len(plan.zones)):
        label, rule = "Borders between zones", _no_worse("border_km", "city")
        add("borders", label, "km" if has_map(plan) else "pairs", lambda p: p.border_length, rule)
    if (slower := share_slower(plan)) is not None:
        label = "Calls that get slower" + ("" if plan.drawing is None else ", estimated by area")
        found.append(Headline("slower_calls", label, "share", None, slower))
    return found


def differs_from_today(plan: Evaluation) -> bool:
    return bool(plan.moves or (plan.drawing and plan.drawing.moves) or moves_posts(plan))


def moves_posts(plan: Evaluation) -> bool:
    """Whether any beat has other units than it has today."""
    return plan.current is not None and not np.array_equal(plan.units, plan.current.units)


def proposal_of(result: Result) -> ScoredPlan | None:
    """The best plan, unless that is to change nothing."""
    if result.plans and (result.current is None or differs_from_today(result.plans[0])):
        return result.plans[0]
    return None


def units_transferred(plan: Evaluation) -> int:
    return sum(transfer.units for transfer in plan.transfers)


def target_of(plan: Evaluation) -> float:
    return plan.target_minutes if isinstance(plan, ScoredPlan) else 10.0


def is_overloaded(plan: Evaluation) -> bool:
    return plan.overload_penalty is not None


def has_map(plan: Evaluation) -> bool:
    """Whether `border_length` is in kilometres."""
    return (plan.drawing or plan).city.geometry is not None


def has_responses(plan: Evaluation) -> bool:
    """Whether its evaluator models a queue."""
    return any(zone.travel_minutes is not None for zone in plan.zones.values())


def workload_gap(plan: Evaluation) -> float:
    """Hours a year between the busiest zone and the quietest."""
    hours = [zone.workload_hours for zone in plan.zones.values()]
    return max(hours) - min(hours)


def beat_travel(plan: Evaluation) -> float | None:
    """Mean minutes to a call from the centre of its drawn beat."""
    trips, calls = places.beat_trips(plan), np.asarray(plan.demand.calls)
    return None if trips is None else float(trips @ calls / (calls.sum() or 1.0))


def beat_imbalance(plan: Evaluation) -> float:
    """The most that a beat's calls differ from the mean, as a share of it."""
    calls = np.asarray(plan.demand.calls)
    return float(np.abs(calls - calls.mean()).max() / (calls.mean() or 1.0))


def share_slower(plan: Evaluation) -> float | None:
    """The share of calls in places whose mean response gets slower."""
    if plan.current is None or not has_responses(plan):
        return None
    changes, calls = places.response_changes(plan), places.place_calls(plan)
    if np.isnan(changes).all():
        return None
    return float(calls[changes >= places.NOTICEABLE_MINUTES].sum() / (calls.sum() or 1.0))


def warnings_of(audit: Audit, forecast: Forecast | None, plan: Evaluation) -> list[str]:
    """What the readers, the predictor and the evaluator have to say about a plan's figures."""
    texts = [
        *audit.warnings,
        *(forecast.warnings if forecast else ()),
        *(text for zone in plan.zones.values() for text in zone.warnings),
    ]
    return list(dict.fromkeys(texts))


def _exceeds(value: float, other: float) -> bool:
    return value > other * (1 + _ROUNDING) + _ROUNDING


def _no_worse(figure: str, scope: str) -> Rule:
    return {"use": "no-worse", "figure": figure, "scope": scope}


def _balance(today: Evaluation | None) -> Rule | None:
    if today is None:
        return None
    tolerance = max(math.floor(1000 * beat_imbalance(today)), 1) / 1000
    return {"use": "balance", "level": "beat", "of": "calls", "tolerance": tolerance}


def _busiest_share(plan: Evaluation) -> float:
    """A zone with calls and no units has no share, and counts as overloaded."""
    zones = plan.zones.values()
    return max(math.inf if z.utilization is None and z.calls else z.utilization or 0 for z in zones)


def _mean_response(plan: Evaluation) -> float | None:
    if not has_responses(plan):
        return None
    response = plan.response_minutes()
    return math.inf if response is None and is_overloaded(plan) else response


def _slowest_response(plan: Evaluation) -> float | None:
    if (mean := _mean_response(plan)) in (None, math.inf):
        return mean
    return max(zone.response_minutes or 0.0 for zone in plan.zones.values())

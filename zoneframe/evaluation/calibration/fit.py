"""Fits the free parameters of a patrol to one period's evidence."""

from collections.abc import Callable, Collection

import attrs
import numpy as np

from zoneframe.errors import InputError, listing
from zoneframe.evaluation.calibration.cells import Cell, Parts
from zoneframe.evaluation.calibration.choice import WAIT_PARAMETERS, choose
from zoneframe.evaluation.calibration.evidence import Evidence
from zoneframe.evaluation.calibration.settling import Settler
from zoneframe.evaluation.calibration.surface import Queues, survey
from zoneframe.evaluation.calls_from_hours import with_calls
from zoneframe.evaluation.posted import Posted
from zoneframe.evaluation.zones import ZoneSolver
from zoneframe.model.patrol import Patrol
from zoneframe.model.results.calibration import Origin
from zoneframe.plugin.named import Named
from zoneframe.plugin.protocols import Evaluator
from zoneframe.toolkit.requests import Requests

HELD_CEILING = 0.8
"""With a fitted held share, so that one very busy beat cannot stand for the whole city's wait."""

Gather = Callable[[Posted, Parts], Evidence]


@attrs.frozen(eq=False, kw_only=True)
class Fit:
    patrol: Patrol
    origins: dict[str, Origin]
    rivals: tuple[Patrol, ...] = ()
    ranges: dict[str, tuple[float, float]] = attrs.field(factory=dict)
    warnings: tuple[str, ...] = ()


def with_its_calls(today: Posted, evaluator: Named[Evaluator]) -> Posted:
    """The same plan, with calls derived under its patrol where the demand is in hours."""
    labels = np.zeros(len(today.city.beats), np.int64)
    for label, members in enumerate(today.members.values(), start=1):
        labels[members] = label
    solver = ZoneSolver(today.city, today.demand, evaluator)
    return today.under(with_calls(solver, labels, today.units, 1e-4))


def fit(today: Posted, evaluator: Named[Evaluator], gather: Gather, free: Collection[str]) -> Fit:
    """Travel and waits depend on each other, and on calls where those come from hours, so the
    three are settled in turn."""
    patrol = today.demand.patrol
    if "held_share" in free and "held_ceiling" in free:
        patrol = patrol.with_values(held_ceiling=HELD_CEILING)
    start, patrol, warnings = patrol, patrol, tuple[str, ...]()
    rivals, ranges = [], {}
    for turn in range(2):
        counted = with_its_calls(today.patrolled(patrol), evaluator)
        queues, evidence, left_out = _steady(counted, start, evaluator, gather, modelled=turn > 0)
        kept = {zone: at for zone, at in counted.members.items() if zone not in left_out}
        settler = Settler(attrs.evolve(counted, members=kept), queues.parts, evaluator, free)
        open_waits = [name for name in WAIT_PARAMETERS if name in free and evidence.wait]
        if evidence.wait:
            _check_handling(queues, evidence)
        if open_waits:
            names = list(today.demand.priorities)
            surface = survey(queues, evidence, open_waits)
            choice = choose(surface, evidence, queues.parts, open_waits, names)
            patrol, rivals, ranges = patrol.with_values(**choice.best), choice.rivals, choice.ranges
        patrol = settler.travel(patrol, evidence.travel)
    for _ in range(2):
        counted = with_its_calls(today.patrolled(patrol), evaluator)
        settler = attrs.evolve(settler, today=attrs.evolve(counted, members=kept))
        patrol = settler.wait(settler.travel(patrol, evidence.travel), evidence.wait)
    if left_out:
        warnings += (
            f"Zone {listing(left_out)} has more work than its units have hours, in some shift at "
            "least, so its times were left out of the fit. The unit counts are likely too low.",
        )
    mix = queues.parts.weights([Cell()])[0] @ queues.parts.priority_mix
    for name, (low, high) in ranges.items():
        value = float(mix @ patrol.each(name, today.demand.priorities))
        ranges[name] = min(low, value), max(high, value)
    travel = {"travel_factor", "turnout_minutes"}.intersection(free) if evidence.travel else ()
    return Fit(
        patrol=patrol,
        origins=dict.fromkeys([*open_waits, *travel], "fitted"),
        rivals=tuple(settler.travel(patrol.with_values(**v), evidence.travel) for v in rivals),
        ranges=ranges,
        warnings=warnings,
    )


def _steady(
    today: Posted, start: Patrol, evaluator: Named[Evaluator], gather: Gather, *, modelled: bool
) -> tuple[Queues, Evidence, list[str]]:
    """The zones that can have a steady state, what was observed in them, and the others' ids.

    Service times take the modelled travel, or before that is fitted the observed.
    """
    patrol, shifts = today.demand.patrol, len(today.units)
    base = today.patrolled(start)
    parts = Parts.of(base)
    evidence = gather(base, parts)
    if evidence.wait is None and evidence.travel is None:
        raise InputError(
            "[calibration] has too few times to fit to. Under [calls], name dispatched and "
            "arrived; or give [calibration] the path of a table of observed means."
        )
    figures = Settler(today, parts, evaluator, ()).figures(patrol)
    trips = np.array([each.travel_minutes or 0.0 for each in figures])
    if evidence.travel and not modelled:
        mean = evidence.travel.city.weights[0] @ parts.values(figures, "travel_minutes")
        trips *= evidence.travel.city.values[0] / max(mean, 1e-9)
    fixed = getattr(evaluator.plugin, "service_minutes", None)
    service = [
        fixed or Requests.of(zone).on_scene_minutes + float(trip)
        for zone, trip in zip(parts.zones, trips, strict=True)
    ]
    queues = Queues(parts, service)
    estimates = queues.figures()
    over = np.reshape([each.overloaded for each in estimates], (-1, shifts)).any(axis=1)
    if not over.any():
        return queues, evidence, []
    ids = list(today.members)
    left_out = [zone for zone, out in zip(ids, np.asarray(over), strict=True) if out]
    base = attrs.evolve(base, members={z: m for z, m in today.members.items() if z not in left_out})
    calls = np.reshape([each.calls for each in estimates], (-1, shifts)).sum(axis=1)
    if np.mean(over) < 0.5 or calls[over].sum() < calls.sum() / 2:
        parts = Parts.of(base)
        if (evidence := gather(base, parts)).wait or evidence.travel:
            kept = [time for time, out in zip(service, over.repeat(shifts), strict=True) if not out]
            return Queues(parts, kept), evidence, left_out
    at = max(range(len(estimates)), key=lambda at: estimates[at].overload or 0.0)
    raise InputError(
        f"[calibration]: no parameters can match the observed times, because zone "
        f"{listing(left_out)} has more work than its units have hours. Zone {ids[at // shifts]} "
        f"has {estimates[at].units:g} on duty and needs {estimates[at].overload:.1f} more. The "
        "unit counts are likely too low: set units to the cars on duty at once. Otherwise check "
        "the time on scene, the workload's unit, [patrol], and that observed times are in minutes."
    )


def _check_handling(queues: Queues, evidence: Evidence) -> None:
    wait = evidence.wait
    assert wait is not None
    plain = queues.figures(1e-9, out_of_service=0.0)
    for means in (
        wait.city,
        wait.priorities,
        *([] if evidence.floors is not None else [wait.details]),
    ):
        handling = means.weights @ queues.waits(plain)
        short = handling - means.values - 3 * np.sqrt(means.variances) - 0.02
        if short.max() > 0:
            at = short.argmax()
            raise InputError(
                f"[calibration]: no parameters can match an observed wait of "
                f"{means.values[at]:.1f} minutes, which is below the handling time of "
                f"{handling[at]:.1f}. Lower handling_minutes under [patrol], or remove it to have "
                "it fitted, and check that the waits are in minutes from received to dispatched."
            )

"""The backtest of the decision: design on the past, and score on the period that followed."""

from collections.abc import Iterator
from typing import Any

import attrs

from zoneframe.errors import InputError
from zoneframe.model.evaluation import Evaluation
from zoneframe.model.plan import Plan
from zoneframe.model.records.period import Period
from zoneframe.model.results.result import Result
from zoneframe.model.study_data import StudyData
from zoneframe.model.units import shift_names
from zoneframe.optimise.builder import Design
from zoneframe.plugin.defaults import FITTED_PREDICTOR
from zoneframe.plugin.method import Method
from zoneframe.runtime.workers import Progress, open_workers
from zoneframe.tasks.past import as_of, observed, unforecast
from zoneframe.tasks.run.pipeline import run
from zoneframe.tasks.validate.backtests import history_of, origins
from zoneframe.tasks.validate.findings import Decision, NotPossible
from zoneframe.wording import relative_change

DESIGNS = {
    "current": "Keep the current plan",
    "observed": "Latest period",
    "forecast": "Forecast",
    "robust-mean": "Robust, mean",
    "robust-tail": "Robust, worst tail",
    "hindsight": "Hindsight",
}

_SCENARIOS = 30
_SAMPLES = 300


def decisions(
    data: StudyData, method: Method, count: int, progress: Progress, warnings: list[str]
) -> tuple[Decision, ...]:
    """The latest `count` origins, a year apart where the history has enough of them."""
    if not count:
        raise NotPossible("No past decisions were asked for.")
    if data.current is None:
        raise NotPossible("The study has no current plan to improve on.")
    starts = origins(history_of(data), 1)
    yearly = [start for start in starts if start.season == starts[-1].season]
    starts = (yearly if len(yearly) >= count else starts)[-count:]
    method = _thrifty(data, method)
    found: list[Decision] = []
    for start in starts:
        for decision in _decided(data, method, start, warnings):
            found.append(decision)
            progress("Backtesting decisions", len(found), len(starts) * len(DESIGNS))
    return tuple(found)


def _thrifty(data: StudyData, method: Method) -> Method:
    """Forecast error dwarfs what polishing would add to a plan, and there are many to design."""
    sampling = method.sampling
    # Without a move limit, refits are how a search gets beyond its first samples.
    if observed(data, method, data.demand).problem.rules.max_moves is not None:
        sampling = attrs.evolve(sampling, samples=min(sampling.samples, _SAMPLES), refits=0)
    options = attrs.evolve(method.options, plans=1, frontier=False, trade_off=())
    return attrs.evolve(method, ahead=1, options=options, sampling=sampling)


def _decided(
    data: StudyData, method: Method, start: Period, warnings: list[str]
) -> Iterator[Decision]:
    past = as_of(data, start)
    later = attrs.evolve(data, demand=as_of(data, start + 1).demand)
    future = Design(later, unforecast(method))
    current = future.evaluate()
    today = current.objective
    blank = Decision(until=str(start), period=str(start + 1), design="current", status="kept")
    yield attrs.evolve(
        blank, moves=0, transfers=0, units=_units(current), realised=today, change=0.0
    )
    for design, variant in _variants(past, later, method).items():
        try:
            result = _run(*variant)
        except InputError as error:
            warnings.append(f'The design "{design}" until {start} failed: {error}')
            yield attrs.evolve(blank, design=design, status="failed")
            continue
        if result.stopped == "interrupted":
            raise KeyboardInterrupt
        if result.stopped:
            warnings.append("Some designs were cut short by [run] time_limit.")
        decision = attrs.evolve(blank, design=design, status=result.status)
        if result.plans:
            plan = result.plans[0]
            realised = future.evaluate(_as_designed(plan)).objective
            decision = attrs.evolve(
                decision,
                moves=len(plan.moves),
                transfers=sum(transfer.units for transfer in plan.transfers),
                units=_units(plan),
                promised=plan.objective,
                realised=realised,
                change=relative_change(today, realised),
            )
        yield decision


def _as_designed(plan: Evaluation) -> Plan:
    """With its own posts, so that it is not restaffed with knowledge of what followed."""
    shifts = shift_names(plan.demand)
    by_beat = zip(plan.city.beats, plan.units.T.tolist(), strict=True)
    units = {beat: dict(zip(shifts, counts, strict=True)) for beat, counts in by_beat}
    return Plan(plan.assignment, units, plan.areas)


def _units(plan: Evaluation) -> dict[str, float]:
    return {zone: figures.units for zone, figures in plan.zones.items()}


def _variants(
    past: StudyData, future: StudyData, method: Method
) -> dict[str, tuple[StudyData, Method]]:
    predictor = method.predictor or method.registry.build("predictor", FITTED_PREDICTOR)
    count = method.options.scenarios or _SCENARIOS

    def forecasting(**changes: Any) -> tuple[StudyData, Method]:
        options = attrs.evolve(method.options, **changes)
        return past, attrs.evolve(method, predictor=predictor, options=options)

    return {
        "observed": (attrs.evolve(past, history=None), unforecast(method)),
        "forecast": forecasting(scenarios=0),
        "robust-mean": forecasting(scenarios=count, risk="mean"),
        "robust-tail": forecasting(scenarios=count, risk="tail"),
        "hindsight": (attrs.evolve(future, history=None), unforecast(method)),
    }


def _run(data: StudyData, method: Method) -> Result:
    with open_workers(method.options.workers, method.options.time_limit) as workers:
        return run(data, method, Design(data, method), workers)

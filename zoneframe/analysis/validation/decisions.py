"""The backtest of the decision: design on the past, and score on the period that followed."""

from collections.abc import Iterator
from typing import Any

import attrs

from zoneframe.analysis.past import as_of, observed
from zoneframe.analysis.validation.backtests import history_of, origins
from zoneframe.analysis.validation.findings import Decision, NotPossible
from zoneframe.engine.workers import Progress
from zoneframe.errors import InputError
from zoneframe.report.wording import relative_change
from zoneframe.study import Study
from zoneframe.values.period import Period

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
    study: Study, count: int, progress: Progress, warnings: list[str]
) -> tuple[Decision, ...]:
    """The latest `count` origins, a year apart where the history has enough of them."""
    if not count:
        raise NotPossible("No past decisions were asked for.")
    if study.current is None:
        raise NotPossible("The study has no current plan to improve on.")
    starts = origins(history_of(study), 1)
    yearly = [start for start in starts if start.season == starts[-1].season]
    starts = (yearly if len(yearly) >= count else starts)[-count:]
    study = _thrifty(study)
    found: list[Decision] = []
    for start in starts:
        for decision in _decided(study, start, warnings):
            found.append(decision)
            progress("Backtesting decisions", len(found), len(starts) * len(DESIGNS))
    return tuple(found)


def _thrifty(study: Study) -> Study:
    """Forecast error dwarfs what polishing would add to a plan, and there are many to design."""
    sampling = study.sampling
    # Without a move limit, refits are how a search gets beyond its first samples.
    if observed(study, study.demand).problem.rules.max_moves is not None:
        sampling = attrs.evolve(sampling, samples=min(sampling.samples, _SAMPLES), refits=0)
    options = attrs.evolve(study.options, plans=1, frontier=False)
    return attrs.evolve(study, options=options, sampling=sampling)


def _decided(study: Study, start: Period, warnings: list[str]) -> Iterator[Decision]:
    past = as_of(study, start)
    future = observed(study, as_of(study, start + 1).demand)
    today = future.evaluate().objective
    blank = Decision(until=str(start), period=str(start + 1), design="current", status="kept")
    yield attrs.evolve(blank, moves=0, realised=today, change=0.0)
    for design, variant in _variants(past, future).items():
        try:
            result = variant.run()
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
            realised = future.evaluate(plan.assignment).objective
            decision = attrs.evolve(
                decision,
                moves=len(plan.moves),
                promised=plan.objective,
                realised=realised,
                change=relative_change(today, realised),
            )
        yield decision


def _variants(past: Study, future: Study) -> dict[str, Study]:
    predictor = past.predictor or past.registry.build("predictor", "spatial-lag")
    count = past.options.scenarios or _SCENARIOS

    def forecasting(**changes: Any) -> Study:
        options = attrs.evolve(past.options, **changes)
        return attrs.evolve(past, predictor=predictor, options=options)

    return {
        "observed": attrs.evolve(observed(past, past.demand), history=None),
        "forecast": forecasting(scenarios=0),
        "robust-mean": forecasting(scenarios=count, risk="mean"),
        "robust-tail": forecasting(scenarios=count, risk="tail"),
        "hindsight": attrs.evolve(future, history=None),
    }

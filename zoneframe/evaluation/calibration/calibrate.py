"""From what a study observed to the patrol that its plans are scored under."""

from functools import partial

import attrs

from zoneframe.errors import InputError
from zoneframe.evaluation.calibration import measures
from zoneframe.evaluation.calibration.agreement import beside_log, beside_table
from zoneframe.evaluation.calibration.doubts import doubts
from zoneframe.evaluation.calibration.evidence import from_table
from zoneframe.evaluation.calibration.fit import Fit, fit, with_its_calls
from zoneframe.evaluation.calibration.log_fit import fit_log
from zoneframe.evaluation.calibration.periods import observed_demand
from zoneframe.evaluation.posted import Posted
from zoneframe.evaluation.spread import assumed_spread, spread_of
from zoneframe.model.demand import Demand
from zoneframe.model.patrol import DEFAULTS, PARAMETERS, Patrol
from zoneframe.model.records.history import Forecast
from zoneframe.model.records.observed import Observations
from zoneframe.model.results.calibration import Agreement, Calibration, Origin
from zoneframe.model.study_data import StudyData
from zoneframe.plugin.defaults import QUICK_EVALUATOR
from zoneframe.plugin.method import Method, chosen
from zoneframe.plugin.named import Named, named
from zoneframe.plugin.protocols import Evaluator

LOG = "the dispatch log"


def calibrate(
    data: StudyData, method: Method, forecast: Forecast | None, today: Posted | None
) -> Calibration:
    """`today` is the current plan with its posts, under any demand."""
    demand, wanted, evaluator = data.demand, data.observations, chosen(method, "evaluator")
    origins = _origins(demand.patrol, wanted)
    found = Calibration(
        patrol=demand.patrol, origins=origins, target_minutes=method.options.target_minutes
    )
    if getattr(evaluator.plugin, "additive", False):
        skipped = f'[calibration] was skipped: the evaluator "{evaluator.name}" models no waits.'
        return attrs.evolve(found, warnings=(skipped,) if wanted else ())
    if wanted is None:
        found = attrs.evolve(found, patrol=_spread(demand.patrol, demand, with_waits=False))
        return found if today is None else _beside_log(found, today, demand, evaluator)
    if today is None:
        raise InputError(
            "[calibration] fits the model to the times under today's plan, and the study has "
            "none. Give it the current zones and beats, or remove [calibration]."
        )
    quick = quick_evaluator(method)
    free = [name for name, origin in origins.items() if origin == "default"]
    if wanted.rows:
        demand, warnings = observed_demand(wanted, demand, data.history, forecast)
        fitted = fit(today.under(demand), quick, partial(from_table, wanted.rows), free)
        patrol = _spread(fitted.patrol, data.demand, with_waits=True)
        if not patrol.spread:
            varied = "handling_minutes" in fitted.origins
            patrol = patrol.with_values(spread=assumed_spread(with_handling=varied))
        fitted = attrs.evolve(fitted, patrol=patrol)
        found = _with_fit(attrs.evolve(found, warnings=warnings), fitted, wanted.source)
        today = with_its_calls(today.under(demand).patrolled(found.patrol), quick)
        agreement = beside_table(wanted.rows, today, today.figures(evaluator), found.target_minutes)
        return _judged(attrs.evolve(found, agreement=agreement))
    if demand.log is None:
        raise InputError(
            "[calibration] is empty, and the study has no dispatch log to fit to. Give it the "
            "path of a table of observed means, and its zone, wait_minutes and travel_minutes."
        )
    earlier, later = measures.split_weeks(demand)
    found = _beside_log(
        _with_fit(found, fit_log(today.under(earlier), quick, free), LOG),
        today,
        demand,
        evaluator,
        judge=False,
    )
    if later is not None:
        found = attrs.evolve(
            found,
            earlier=_log_agreement(found, today, earlier, evaluator),
            later=_log_agreement(found, today, later, evaluator),
        )
    return _judged(found)


def quick_evaluator(method: Method) -> Named[Evaluator]:
    """The queue that a fit solves many times over, with the study's own service time."""
    minutes = getattr(chosen(method, "evaluator").plugin, "service_minutes", None)
    options = {"service_minutes": minutes} if isinstance(minutes, int | float) else {}
    registry = method.registry
    return named(registry, "evaluator", registry.build("evaluator", QUICK_EVALUATOR, options))


def _origins(patrol: Patrol, wanted: Observations | None) -> dict[str, Origin]:
    fixed = frozenset() if wanted is None else wanted.fixed
    shifts = [patrol, *patrol.shifts.values()]
    return {
        name: "given"
        if name in fixed or any(getattr(each, name) != DEFAULTS[name] for each in shifts)
        else "default"
        for name in PARAMETERS
    }


def _spread(patrol: Patrol, demand: Demand, *, with_waits: bool) -> Patrol:
    spread = {} if demand.log is None else spread_of(demand.log, with_waits=with_waits)
    return patrol.with_values(spread=spread) if spread and not patrol.spread else patrol


def _with_fit(found: Calibration, fitted: Fit, source: str) -> Calibration:
    return attrs.evolve(
        found,
        patrol=fitted.patrol,
        origins={**found.origins, **fitted.origins},
        fitted=True,
        source=source,
        ranges=fitted.ranges,
        rivals=fitted.rivals,
        warnings=(*found.warnings, *fitted.warnings),
    )


def _log_agreement(
    found: Calibration, today: Posted, demand: Demand, evaluator: Named[Evaluator]
) -> Agreement | None:
    log = demand.log
    if log is None or not any(
        (times >= 0).any() for times in (log.wait_minutes, log.travel_minutes, log.response_minutes)
    ):
        return None
    today = today.under(demand).patrolled(found.patrol)
    return beside_log(today, today.figures(evaluator), found.target_minutes)


def _beside_log(
    found: Calibration,
    today: Posted,
    demand: Demand,
    evaluator: Named[Evaluator],
    judge: bool = True,
) -> Calibration:
    agreement = _log_agreement(found, today, demand, evaluator)
    found = attrs.evolve(found, agreement=agreement, source=LOG if agreement else "")
    return _judged(found) if judge else found


def _judged(found: Calibration) -> Calibration:
    return attrs.evolve(found, warnings=(*found.warnings, *doubts(found)))

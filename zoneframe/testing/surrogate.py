"""The checks of a surrogate."""

import math

import attrs
import numpy as np

from zoneframe.api.study import Study
from zoneframe.model.arrays import Floats, Ints
from zoneframe.model.demand import Demand
from zoneframe.model.evaluation import Evaluation
from zoneframe.model.metrics import ZoneMetrics
from zoneframe.plugin.checks import check_linear, expect
from zoneframe.plugin.protocols import Surrogate, SurrogateModel
from zoneframe.testing.partitions import varied_plans
from zoneframe.testing.snapshots import require_same, unchanged
from zoneframe.testing.strategies import studies
from zoneframe.testing.suite import Suite, check, require

_ROUGHLY = 0.5
"""The relative error at the centre that even a crude model stays within."""


class SurrogateSuite(Suite):
    """What every surrogate must do."""

    kind = "surrogate"

    @check(studies())
    def test_estimates_are_finite(self, plugin: Surrogate, study: Study) -> None:
        samples = _samples(study)
        for known in (samples, samples[:1]):  # a stopped run may leave the centre alone
            model = _fit(plugin, known)
            for sample in samples:
                _hours(model, sample.labels, sample.demand)

    @check(studies())
    def test_estimates_are_near_the_centre(self, plugin: Surrogate, study: Study) -> None:
        samples = _samples(study)
        centre = samples[0]
        exact = np.array([zone.workload_hours for zone in centre.zones.values()])
        hours = _hours(_fit(plugin, samples), centre.labels, centre.demand)
        require(
            np.allclose(hours, exact, rtol=0, atol=_ROUGHLY * exact.mean()),
            f"it estimates {hours.round().tolist()} hours for the zones of its first sample, "
            f"which have {exact.round().tolist()}. Give workloads in hours a year.",
        )

    @check(studies())
    def test_estimates_follow_demand(self, plugin: Surrogate, study: Study) -> None:
        model, problem = _fit(plugin, _samples(study)), study.problem
        before, after = (_hours(model, problem.start, d).sum() for d in _demands(problem.demand))
        require(
            after > before,
            f"with more calls, its estimate went from {before:.6g} to {after:.6g} hours. "
            "Scenarios pass other demand than the samples had: read the demand argument.",
        )

    @check(studies())
    def test_linear_form_agrees_with_estimates(self, plugin: Surrogate, study: Study) -> None:
        model, problem = _fit(plugin, _samples(study)), study.problem
        shape = len(study.city.beats), len(problem.zone_ids)
        for demand in _demands(problem.demand):
            linear = model.workload(demand) if hasattr(model, "workload") else None
            if linear is None:
                continue
            check_linear(linear, *shape)
            for labels in varied_plans(study):
                algebraic, direct = linear.value(labels), _hours(model, labels, demand)
                require(
                    np.allclose(algebraic, direct, rtol=1e-7, atol=1e-6),
                    f"workload() gives {algebraic.tolist()} for the plan {labels.tolist()}, and "
                    f"estimate() gives {direct.tolist()}. Make them agree, or return None.",
                )

    @check(studies())
    def test_fits_repeat(self, plugin: Surrogate, study: Study) -> None:
        samples = _samples(study)
        first, second = (
            [_hours(model, sample.labels, sample.demand) for sample in samples]
            for model in (_fit(plugin, samples), _fit(plugin, samples))
        )
        require_same("estimates", first, second, "Keep no state, and seed any randomness anew.")

    @check(studies())
    def test_inputs_are_unchanged(self, plugin: Surrogate, study: Study) -> None:
        samples = _samples(study)[:3]
        with unchanged(samples=samples):
            _hours(_fit(plugin, samples), samples[0].labels, samples[0].demand)


def _samples(study: Study) -> tuple[Evaluation, ...]:
    return tuple(map(study.problem.evaluate, varied_plans(study)))


def _fit(plugin: Surrogate, samples: tuple[Evaluation, ...]) -> SurrogateModel:
    return plugin.fit(samples, (1.0,) * len(samples))


def _demands(demand: Demand) -> tuple[Demand, Demand]:
    """The fitted demand, and a fifth more."""
    hours = None if demand.hours is None else 1.2 * demand.hours
    return demand, attrs.evolve(demand, calls=1.2 * np.asarray(demand.calls), hours=hours)


def _hours(model: SurrogateModel, labels: Ints, demand: Demand) -> Floats:
    found = []
    for zone in np.unique(labels).tolist():
        metrics = model.estimate(zone, np.flatnonzero(labels == zone), demand)
        expect(metrics, ZoneMetrics)
        for name in ("workload_hours", "calls", "units", "travel_minutes", "wait_minutes"):
            value = getattr(metrics, name)
            finite = name.endswith("minutes") if value is None else math.isfinite(value)
            require(finite, f"estimate() returned {name} = {value}; expected a finite number.")
        found.append(metrics.workload_hours)
    return np.array(found)

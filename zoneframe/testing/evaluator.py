"""The checks of an evaluator."""

import math
from concurrent.futures import ThreadPoolExecutor

import attrs
import numpy as np

from zoneframe.model.arrays import HOURS_PER_YEAR
from zoneframe.model.metrics import ZoneMetrics
from zoneframe.model.zone import Zone
from zoneframe.plugin.checks import check_metrics
from zoneframe.plugin.protocols import Evaluator
from zoneframe.testing.snapshots import require_same, unchanged
from zoneframe.testing.strategies import zones
from zoneframe.testing.suite import Suite, check, require

_ROUNDING = 1e-6
_SAMPLING_ERROR = 0.05
_MINUTES = (0.0, 2.0, 5.0, 15.0, 60.0, 1e4)


class EvaluatorSuite(Suite):
    """What every evaluator must do."""

    kind = "evaluator"
    examples = 10

    @check(zones())
    def test_figures_are_finite(self, plugin: Evaluator, zone: Zone) -> None:
        _figures(plugin, zone)

    @check(zones())
    def test_totals_are_yearly(self, plugin: Evaluator, zone: Zone) -> None:
        metrics = _figures(plugin, zone)
        totals = {"calls": zone.calls_per_hour.sum() * HOURS_PER_YEAR, "units": zone.units.sum()}
        for name, total in totals.items():
            require(
                math.isclose(getattr(metrics, name), total, rel_tol=_SAMPLING_ERROR),
                f"it returned {name} = {getattr(metrics, name):.6g} for a zone with {total:.6g}. "
                "Give the calls of a whole year, and all of the zone's units.",
            )

    @check(zones(min_beats=2))
    def test_probabilities_sum_to_1(self, plugin: Evaluator, zone: Zone) -> None:
        metrics = _figures(plugin, zone)
        for name in ("state_probabilities", "dispatch_fractions"):
            if (shares := getattr(metrics, name)) is not None:
                total = np.sum(shares)
                require(abs(total - 1) < _ROUNDING, f"its {name} sum to {total:.8g}; expected 1.")
                _require_shares(name, shares)

    @check(zones(min_beats=2))
    def test_shares_lie_between_0_and_1(self, plugin: Evaluator, zone: Zone) -> None:
        metrics = _figures(plugin, zone)
        for name in ("busy", "wait_probability", "outside_share"):
            if (shares := getattr(metrics, name)) is not None:
                _require_shares(name, shares)
        if metrics.response_cdf is not None:
            reached = [metrics.response_cdf(minutes, None) for minutes in _MINUTES]
            _require_shares("response_cdf", reached)
            require(
                np.diff(reached).min() > -_ROUNDING,
                f"its response_cdf gives {reached} at {_MINUTES} minutes; it must never fall.",
            )

    @check(zones(overloaded=True))
    def test_an_overloaded_zone_has_no_wait(self, plugin: Evaluator, zone: Zone) -> None:
        metrics = _figures(plugin, zone)
        require(
            metrics.overloaded and metrics.wait_minutes is None,
            f"it returned wait_minutes = {metrics.wait_minutes} and overload = {metrics.overload} "
            "for a zone with far more work than its units can do. Such a zone has no steady "
            "state: give its workload, and leave wait_minutes as None.",
        )

    @check(zones())
    def test_copes_without_calls_or_units(self, plugin: Evaluator, zone: Zone) -> None:
        _figures(plugin, attrs.evolve(zone, calls_per_hour=0 * zone.units, observed_hours=None))
        _figures(plugin, attrs.evolve(zone, units=0))

    @check(zones(min_beats=2), only_with="additive")
    def test_an_additive_workload_adds_up(self, plugin: Evaluator, zone: Zone) -> None:
        whole = _figures(plugin, zone).workload_hours
        parts = sum(
            _figures(plugin, _alone(zone, b)).workload_hours for b in range(len(zone.units))
        )
        require(
            math.isclose(whole, parts, rel_tol=1e-9),
            f"it says additive = True, but a zone has {whole:.8g} hours and its beats alone have "
            f"{parts:.8g}. Solvers would prove wrong answers: remove the attribute.",
        )

    @check(zones())
    def test_figures_repeat_across_threads(self, plugin: Evaluator, zone: Zone) -> None:
        pair = [zone, _alone(zone, 0)]
        in_turn = [plugin.evaluate(each) for each in pair]
        with ThreadPoolExecutor(len(pair)) as pool:
            at_once = list(pool.map(plugin.evaluate, pair))
        for first, second in zip(in_turn, at_once, strict=True):
            require_same("metrics", first, second, "Keep no state, and seed any randomness anew.")

    @check(zones())
    def test_inputs_are_unchanged(self, plugin: Evaluator, zone: Zone) -> None:
        with unchanged(zone=zone):
            plugin.evaluate(zone)


def _figures(plugin: Evaluator, zone: Zone) -> ZoneMetrics:
    return check_metrics(plugin.evaluate(zone), zone)


def _require_shares(name: str, shares: object) -> None:
    values = np.asarray(shares, dtype=float).ravel()
    outside = values[~((values > -_ROUNDING) & (values < 1 + _ROUNDING))]
    require(not outside.size, f"its {name} holds {outside[:3].tolist()}; expected 0 to 1.")


def _alone(zone: Zone, beat: int) -> Zone:
    own = slice(beat, beat + 1)
    return Zone(
        calls_per_hour=zone.calls_per_hour[own],
        on_scene_minutes=zone.on_scene_minutes[own],
        travel_minutes=np.asarray(zone.travel_minutes)[own, own],
        units=zone.units[own],
        priorities={name: share[own] for name, share in zone.priorities.items()},
        observed_hours=None if zone.observed_hours is None else zone.observed_hours[own],
    )

"""Correct plugins pass, whatever they read and whichever optional methods they have."""

import attrs
import numpy as np
import pytest
import shapely
from hypothesis import given

import zoneframe as zf
from zoneframe import testing
from zoneframe.testing.running import outcomes


def failures(suite, plugin, **needs):
    tests = suite()
    vars(tests).update(plugin=plugin, examples=3, **needs)
    return [message for _, message in outcomes(tests) if message]


def reading(read, **members):
    return type("Reader", (), {"score": lambda self, plan: read(plan.city), **members})


@given(testing.cities())
def test_the_shapes_agree_with_the_rest_of_the_city(city):
    projected = attrs.evolve(city, flat_map=None).shapes_km
    assert shapely.area(projected) == pytest.approx(city.area_km2, rel=1e-3)
    lengths = shapely.length(shapely.intersection(projected[:, None], projected))
    assert np.argwhere(np.triu(lengths, 1) > 1e-6).tolist() == city.edges.tolist()
    assert city.border_km == pytest.approx(lengths[tuple(city.edges.T)], rel=1e-3)


def test_cities_have_shapes_and_people_unless_told_otherwise():
    plugin = reading(lambda city: city.geometry[0].length * city.attributes["population"][0])
    assert not failures(testing.ObjectiveSuite, plugin)
    assert "NoneType" in failures(testing.ObjectiveSuite, plugin, shapes=False)[0]


def test_a_column_is_asked_for_in_any_of_three_ways():
    def read(city):
        return city.attributes["bars"][3] + 1

    def with_bars(city):
        return attrs.evolve(city, attributes={"bars": city.units})

    assert "list that under columns" in failures(testing.ObjectiveSuite, reading(read))[0]
    assert not failures(testing.ObjectiveSuite, reading(read), columns={"bars": [0, 2]})
    assert not failures(testing.ObjectiveSuite, reading(read, example_columns=["bars"]))
    assert not failures(testing.ObjectiveSuite, reading(read), prepare_city=with_bars)


class ByRainfall:
    def predict(self, history, city, *, ahead, draws, rng):
        mean = np.tile(history.rates[-1] + history.covariates["rain"][0] / 100, (ahead, 1))
        return zf.Forecast(mean=mean, scenarios=[mean] * draws)


def test_a_predictor_gets_the_covariates_that_it_asks_for():
    assert failures(testing.PredictorSuite, ByRainfall)
    assert not failures(testing.PredictorSuite, ByRainfall, covariates=["rain"])


class WithoutWorkload:
    def fit(self, samples, weights):
        return self

    def estimate(self, zone, members, demand):
        calls = demand.calls[members].sum()
        return zf.ZoneMetrics(workload_hours=0.55 * calls, calls=calls, units=1)


class OwnTerms:
    def score(self, evaluation):
        people = np.bincount(evaluation.labels, evaluation.city.attributes["population"])
        return people.max() + evaluation.border_length

    def terms(self, reference):
        city, zones = reference.city, len(reference.zone_ids)
        people = np.tile(city.attributes["population"], (zones, 1)).T
        largest = zf.Term("max", zf.Linear(np.zeros(zones), people))
        return [largest, zf.Cuts(city.edges, city.border_km)]


def test_optional_methods_may_be_left_out_or_be_the_plugins_own():
    assert not failures(testing.SurrogateSuite, WithoutWorkload)
    assert not failures(testing.ObjectiveSuite, OwnTerms)

import numpy as np
import pytest

import zoneframe as zf
from zoneframe.testing import PredictorSuite
from zoneframe_ets import Ets

SEASONS = np.array([0.8, 1.0, 1.3, 0.9])


class TestConformance(PredictorSuite):
    plugin = Ets
    examples = 3


def predict(rates, rows=None, ahead=4, frequency="quarter", **options):
    rows = list(range(len(rates)) if rows is None else rows)
    periods = [zf.Period(2015, 0, frequency) + row for row in rows]
    city = zf.City(beats=range(rates.shape[1]), edges=[])
    history = zf.History(periods=periods, rates=rates[rows])
    return Ets(**options).predict(
        history, city, ahead=ahead, draws=400, rng=np.random.default_rng(0)
    )


def noisy(truth, size=0.02):
    return truth * np.random.default_rng(1).normal(1, size, truth.shape)


def opposite_seasons(periods):
    return np.column_stack([3000 * np.resize(SEASONS, periods), 500 / np.resize(SEASONS, periods)])


def test_each_beat_keeps_its_own_seasons_from_the_middle_of_a_year():
    truth = opposite_seasons(26)
    assert predict(noisy(truth[:22])).mean == pytest.approx(truth[22:], rel=0.04)


def test_a_gap_does_not_shift_the_seasons():
    truth = opposite_seasons(28)
    forecast = predict(noisy(truth), rows=[row for row in range(24) if row not in (9, 18, 19)])
    assert forecast.mean == pytest.approx(truth[24:], rel=0.04)
    assert "missing periods: 3" in forecast.warnings[0]


def test_a_trend_is_followed_when_asked_for():
    truth = 1000 + 50.0 * np.arange(16)[:, None]
    flat, rising = (
        predict(noisy(truth[:14], 0.005), ahead=2, frequency="year", trend=trend).mean
        for trend in (False, True)
    )
    assert flat == pytest.approx(truth[[13, 13]], rel=0.02)
    assert rising == pytest.approx(truth[14:], rel=0.02)


def test_the_90_percent_interval_covers_about_as_much():
    rates = noisy(np.outer(np.resize(SEASONS, 20), np.full(60, 2000.0)), 0.08)
    forecast = predict(rates[:16])
    covered = (forecast.low <= rates[16:]) & (rates[16:] <= forecast.high)
    assert 0.84 < covered.mean() < 0.96


def test_beats_that_moved_together_do_so_in_scenarios():
    shared = noisy(np.full((24, 1), 1000.0), 0.1)
    rates = np.hstack([shared, 2 * shared, noisy(np.full((24, 2), 1000.0), 0.1)[:, 1:]])
    correlation = np.corrcoef(predict(rates).scenarios[:, 0].T)
    assert correlation[0, 1] > 0.95
    assert abs(correlation[0, 2]) < 0.5


def test_a_constant_or_silent_beat_stays_so():
    forecast = predict(np.tile([0.0, 700.0], (12, 1)))
    assert (forecast.scenarios == [0, 700]).all()


def test_a_short_history_says_what_was_left_out():
    forecast = predict(noisy(opposite_seasons(6)), trend=True)
    assert "no seasons" in forecast.warnings[0]
    assert "no trend" in forecast.warnings[1]
    with pytest.raises(zf.InputError, match="needs 3 periods or more"):
        predict(opposite_seasons(2))

import numpy as np
import pytest

import zoneframe as zf
from histories import forecast, wandering, yearly
from towns import grid_city

CITY = grid_city(3, 4)
RATES = wandering(12, 7, seed=0)


def test_last_period_repeats_it():
    assert (forecast("last-period", yearly(RATES), CITY, ahead=3).mean == RATES[-1]).all()


def test_trend_is_the_least_squares_line_of_the_latest_years_across_gaps():
    years = np.array([2001, 2002, 2010, 2011, 2012, 2014, 2015])
    history = zf.History(periods=[zf.Period(int(year)) for year in years], rates=RATES)
    slope, intercept = np.polyfit(years[3:], RATES[3:], 1)
    expected = intercept + np.outer([2016, 2017], slope)
    assert forecast("trend", history, CITY, ahead=2, damping=1).mean == pytest.approx(expected)


def test_trend_flattens_and_stops_at_zero():
    rising, falling = [100, 200, 300], [500, 300, 100]
    history = yearly(np.array([rising, falling] * 6).T)
    found = forecast("trend", history, CITY, ahead=3, damping=0.5)
    assert found.mean[:, 0] == pytest.approx([400, 450, 475])
    assert not found.mean[:, 1].any()


def test_trend_keeps_the_seasons():
    periods = [zf.Period(2015, 0, "quarter") + step for step in range(16)]
    rates = np.outer([0.8, 1.0, 1.3, 0.9] * 4, RATES[0])
    found = forecast("trend", zf.History(periods=periods, rates=rates), CITY, ahead=4)
    assert found.mean == pytest.approx(rates[:4], rel=0.01)

import datetime as dt

import numpy as np
import pytest

import zoneframe as zf


def test_periods_count_across_years_and_know_their_length():
    february = zf.Period.of(dt.date(2023, 12, 31), "month") + 2
    assert (str(february), february.days, february.years) == ("2024-02", 29, 29 / 365)
    assert str(zf.Period.of(dt.date(2023, 3, 31), "quarter") + -1) == "2022-Q4"
    assert zf.Period(2024).years == 1


def test_a_years_covariates_are_known_once_it_is_over():
    quarters = [zf.Period(2020, 0, "quarter") + step for step in range(8)]
    values = {year: np.ones(2) for year in (2019, 2020, 2021)}
    history = zf.History(periods=quarters, rates=np.ones((8, 2)), covariates={"x": values})
    assert list(history.until(quarters[2]).covariates["x"]) == [2019]
    assert list(history.until(quarters[3]).covariates["x"]) == [2019, 2020]
    assert history.until(quarters[3]).rates.shape == (4, 2)


def test_periods_must_rise():
    with pytest.raises(zf.InputError, match="rising order"):
        zf.History(periods=[zf.Period(2021), zf.Period(2020)], rates=np.ones((2, 3)))

import numpy as np
import pytest
from scipy.signal import lfilter

from zoneframe.tasks.compare.bootstrap import sum_of_means


@pytest.mark.parametrize(("days", "memory"), [(364, 0.0), (364, 0.8), (90, 0.6), (28, 0.3)])
def test_it_rejects_a_true_mean_about_one_time_in_twenty(days, memory):
    rng = np.random.default_rng(0)
    series = lfilter([1], [1, -memory], rng.normal(size=(600, days + 50)))[:, 50:]
    assert 0.02 <= np.mean([sum_of_means([row], rng).significant for row in series]) <= 0.08


def test_independent_series_add_their_variances():
    rng = np.random.default_rng(0)
    found = sum_of_means([rng.normal(5, 3, 20_000), rng.normal(-1, 4, 20_000)], rng)
    assert found.low < 4 < found.high
    assert found.high - found.low == pytest.approx(2 * 1.96 * 5 / np.sqrt(20_000), rel=0.1)


def test_a_series_of_zeros_shows_nothing():
    found = sum_of_means([np.zeros(60)], np.random.default_rng(0))
    assert (found.low, found.high, found.significant) == (0, 0, False)

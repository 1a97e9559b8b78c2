import numpy as np
import pytest

from zoneframe.inputs.calls.estimates.shrinkage import shrunk_means, shrunk_shares


def test_shrunk_means_beat_plain_means_and_the_grand_mean():
    rng = np.random.default_rng(0)
    truth = rng.normal(30, 4, 300)
    groups = np.repeat(np.arange(300), rng.integers(2, 120, 300))
    values = rng.exponential(truth[groups])
    plain = np.bincount(groups, values) / np.bincount(groups)
    errors = [np.std(each - truth) for each in (shrunk_means(values, groups, 300), plain, 30)]
    assert errors[0] < 0.8 * min(errors[1:])


def test_exact_values_are_not_shrunk_and_an_empty_group_gets_the_mean():
    found = shrunk_means(np.array([10.0, 10, 40, 40]), np.array([0, 0, 1, 1]), 3)
    assert found == pytest.approx([10, 40, 25])


def test_a_beat_without_calls_has_the_citys_mix():
    shares = shrunk_shares(np.array([0, 1, 1, 1]), 2, np.zeros(4, int), 2)
    assert shares[:, 1] == pytest.approx([0.25, 0.75])

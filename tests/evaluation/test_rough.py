import attrs
import numpy as np
import pytest

import zoneframe as zf
from towns import town
from zoneframe.evaluation.rough import roughly


@pytest.mark.parametrize("utilization", [0.2, 0.5, 0.8])
@pytest.mark.parametrize("seed", range(3))
def test_a_rough_workload_is_right_to_about_four_digits(seed, utilization):
    rng = np.random.default_rng(seed)
    places = rng.uniform(0, 6, (12, 2))
    zone = zf.Zone(
        calls_per_hour=rng.dirichlet([5] * 12) * 12 * utilization * 60 / 38,
        travel_minutes=1 + 1.5 * np.abs(places[:, None] - places).sum(axis=2),
    )
    hypercube = zf.plugin("evaluator", "hypercube")
    full, rough = (each.evaluate(zone).workload_hours for each in (hypercube, hypercube.rough()))
    assert 0 < abs(rough / full - 1) < 1e-3


@attrs.frozen
class Wrapper:
    inner = zf.plugin("evaluator", "hypercube")

    def __getattr__(self, name):
        return getattr(self.inner, name)

    def evaluate(self, zone):
        return self.inner.evaluate(zone)


def test_an_evaluator_is_not_swapped_for_the_one_that_it_wraps():
    wrapped, plain = (town(evaluator=each).problem.setting for each in (Wrapper(), Wrapper.inner))
    assert roughly(wrapped) is wrapped
    assert roughly(plain).measure.solver.evaluator.plugin == Wrapper.inner.rough()

import numpy as np
import pytest

from zoneframe_plugins.evaluators.queueing.response import QueuedTrips


@pytest.mark.parametrize(("places", "tolerance"), [(20, 1e-12), (300, 1e-4)])
def test_the_mean_over_trips_matches_the_sum_over_every_pair(places, tolerance):
    rng = np.random.default_rng(0)
    origins, minutes = rng.dirichlet(np.ones(places)), rng.uniform(0, 20, (places, places))

    def served(trip):
        return 1 - np.exp(-0.3 * np.maximum(9 - trip, 0))

    found = QueuedTrips(origins, minutes).mean(served)
    assert found == pytest.approx(origins @ served(minutes), abs=tolerance)

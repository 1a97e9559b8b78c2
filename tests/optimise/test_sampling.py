import numpy as np

from towns import is_contiguous, rule, town
from zoneframe.optimise.surrogate.sampling import Sampler
from zoneframe_plugins.searches.problem_arrays import allowed_zones


def sampler_for(study):
    return Sampler.around(study.problem.start, study.problem, np.random.default_rng(0))


def test_samples_make_every_move_that_a_search_can():
    constraints = [rule("max-moves", limit=5), rule("pin", beats=["b14"])]
    study = town(rows=6, columns=6, zones=4, constraints=constraints)
    made = np.zeros((36, 4), dtype=bool)
    for plan in sampler_for(study).training(300):
        made[np.arange(36), plan] = True
    assert (made == allowed_zones(study.problem)).all()


def test_random_plans_are_contiguous_and_have_the_moves_asked_for():
    study = town(rows=6, columns=6, zones=4)
    sampler = sampler_for(study)
    for moves in [1, 2, 3, 4, 5] * 10:
        plan = sampler.random(moves)
        assert np.count_nonzero(plan != study.problem.current) == moves
        assert is_contiguous(study.city, plan, 4)

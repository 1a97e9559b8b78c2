"""Cut borders, dense rows and guards that today's plan sits on, against brute force."""

import attrs
import numpy as np
import pytest

import zoneframe as zf
from towns import brute_force, rule, town

SEARCHES = {
    "annealing": {},
    "branch-and-bound": {"warm_start": False},
    "cp-sat": {"warm_start": False, "rounds": 400},
    "milp": {"warm_start": False, "rounds": 400},
}


def borders(city):
    return zf.Cuts(city.edges, np.random.default_rng(1).uniform(0.5, 2, len(city.edges)))


@attrs.frozen
class ShortAndEven:
    """Border length, and the variance of a figure that no evaluator knows."""

    weight: float

    def terms(self, reference):
        shape = len(reference.labels), len(reference.zone_ids)
        own = zf.Linear(np.zeros(shape[1]), np.random.default_rng(2).uniform(1, 9, shape))
        even = [zf.Term("variance", own, self.weight)] if self.weight else []
        return [borders(reference.city), *even]

    def score(self, evaluation):
        cuts, *terms = self.terms(evaluation)
        labels = evaluation.labels
        return cuts.value(labels) + sum(term.value(term.quantity.value(labels)) for term in terms)


@attrs.frozen
class Written:
    """A constraint that is exactly these rules."""

    given: zf.Rules

    def violations(self, evaluation):
        return [] if self.given.holds(evaluation.labels, None) else ["it is broken"]

    def rules(self, problem):
        return self.given


def guards(problem, seed):
    """Today's plan is on the limit of the first two."""
    today, cuts = problem.current, borders(problem.city)
    cost = np.random.default_rng(seed).normal(size=(len(today), len(problem.zone_ids)))
    calls = problem.demand.calls
    return zf.Rules(
        cuts=[attrs.evolve(cuts, limit=cuts.value(today) * (1 + 0.2 * (seed % 2)))],
        rows=[
            zf.Row(dict(np.ndenumerate(cost)), high=cost[np.arange(len(today)), today].sum()),
            zf.Row(zf.ZoneTotal(calls, 1), low=0.7 * calls[today == 1].sum()),
        ],
    )


def small_town(search, seed, extra=(), **fields):
    return town(
        seed,
        evaluator=zf.plugin("evaluator", "additive"),
        search=zf.plugin("search", search, **SEARCHES[search]),
        constraints=[rule("max-moves", limit=3), *extra],
        options=zf.RunOptions(plans=1),
        **fields,
    )


@pytest.mark.parametrize(("seed", "weight"), [(0, None), (1, None), (2, 0.0), (3, 0.3)])
@pytest.mark.parametrize("search", SEARCHES)
def test_cuts_and_rows_are_read_as_terms_and_as_rules(search, seed, weight):
    objective = {} if weight is None else {"objective": ShortAndEven(weight)}
    extra = [Written(guards(town(seed, zones=4).problem, seed))]
    study = small_town(search, seed, extra, zones=4, **objective)
    result = study.run()
    assert result.status == ("feasible" if search == "annealing" else "optimal")
    assert result.plans[0].objective == pytest.approx(brute_force(study, 3)[0], rel=1e-9)


@attrs.frozen
class Narrow:
    """The first zone keeps its calls almost exactly, which no single move allows."""

    def excess(self, evaluation):
        calls = evaluation.demand.calls
        now, before = (calls[plan.labels == 0].sum() for plan in (evaluation, evaluation.current))
        return [abs(now / before - 1) - 0.003]

    def violations(self, evaluation):
        return ["it has other calls"] if self.excess(evaluation)[0] > 1e-9 else []


@attrs.frozen
class FarFromToday:
    """A reward for each move, with no form."""

    def score(self, evaluation):
        return 100.0 - len(evaluation.moves)


@attrs.frozen
class AllOrNothing:
    """A plan makes no move or at least eight, which is more than one proposal makes."""

    def excess(self, evaluation):
        moves = len(evaluation.moves)
        return [min(moves, 8 - moves) / 8]

    def violations(self, evaluation):
        return ["it is half-hearted"] if self.excess(evaluation)[0] > 0 else []


def test_the_scored_walk_crosses_illegal_plans():
    search = zf.plugin("search", "annealing", restarts=1, steps=1500)
    study = attrs.evolve(
        small_town("annealing", 0, rows=4, objective=FarFromToday()),
        search=search,
        constraints=[rule("max-moves", limit=8), AllOrNothing()],
    )
    found = search.search(study.problem, np.random.default_rng(0))
    assert study.problem.score(found.plans[0]) == 92


@pytest.mark.parametrize("seed", [0, 1])
def test_the_scored_walk_finds_the_best_plan_inside_a_guard(seed):
    study = small_town("annealing", seed, [Narrow()], rows=4, zones=2)
    study = attrs.evolve(study, search=zf.plugin("search", "annealing", restarts=2, steps=1000))
    assert study.run().plans[0].objective == pytest.approx(brute_force(study, 3)[0])


def test_a_refining_walk_stops_once_it_gains_nothing():
    @attrs.define
    class Counted:
        calls: int = 0

        def score(self, evaluation):
            self.calls += 1
            return 1.0 + len(evaluation.moves)

    objective = Counted()
    study = town(rows=12, columns=12, zones=9, objective=objective)
    problem = attrs.evolve(study.problem, refining=True)
    found = zf.plugin("search", "annealing").search(problem, np.random.default_rng(0))
    assert np.array_equal(found.plans[0], problem.start)
    assert 100 < objective.calls < 3_200

"""The checks of a search."""

import math

import attrs
import numpy as np
from hypothesis import strategies as st

from zoneframe.api.study import Study
from zoneframe.model.algebra import Cuts, Linear, Term
from zoneframe.model.evaluation import Evaluation
from zoneframe.optimise.problem import PosedProblem
from zoneframe.plugin.checks import check_candidates
from zoneframe.plugin.defaults import MOVE_LIMIT, SUMMING_EVALUATOR
from zoneframe.plugin.problem import Problem
from zoneframe.plugin.protocols import Candidates, Search
from zoneframe.runtime.workers import Workers
from zoneframe.testing.partitions import legal_plans
from zoneframe.testing.snapshots import require_same, unchanged
from zoneframe.testing.strategies import studies
from zoneframe.testing.suite import Suite, check, require

_MOST_BEATS = 7
"""Few enough to try every plan."""
_SCORES_AFTER_STOP = 500


@attrs.define
class _Busiest:
    """An objective without an algebraic form, which counts its calls."""

    calls: int = 0

    def score(self, evaluation: Evaluation) -> float:
        self.calls += 1
        return max(zone.workload_hours for zone in evaluation.zones.values())


class _OwnTerms:
    """Cut borders, and a sum of its own that pulls the beats towards the last zone."""

    def score(self, evaluation: Evaluation) -> float:
        cuts, pull = self._parts(evaluation)
        return cuts.value(evaluation.labels) + float(pull.value(evaluation.labels).sum())

    def terms(self, reference: Evaluation) -> list[Term | Cuts]:
        cuts, pull = self._parts(reference)
        return [cuts, Term("sum", pull)]

    def _parts(self, plan: Evaluation) -> tuple[Cuts, Linear]:
        edges, zones = plan.city.edges, np.arange(len(plan.zone_ids))
        slope = np.tile(zones[::-1] / 4, (len(plan.labels), 1))
        return Cuts(edges, 1 + edges.sum(axis=1) % 3), Linear(0 * zones, slope)


class SomeMove:
    """A constraint without a linear form, which the current plan breaks."""

    def violations(self, evaluation: Evaluation) -> list[str]:
        return [] if evaluation.moves else ["no beat moves"]


def _algebraic(study: Study) -> Study:
    """The objective and the constraint can both be written out for a solver."""
    build = study.registry.build
    limit = [] if study.current is None else [build("constraint", MOVE_LIMIT, {"limit": 2})]
    return attrs.evolve(study, evaluator=build("evaluator", SUMMING_EVALUATOR), constraints=limit)


def _opaque(study: Study) -> Study:
    """Neither can, and the start is illegal."""
    study = _algebraic(study)
    return attrs.evolve(study, objective=_Busiest(), constraints=[*study.constraints, SomeMove()])


_STUDIES = studies(max_beats=_MOST_BEATS)
_ALGEBRAIC = _STUDIES.map(_algebraic)
_BOTH = st.tuples(_ALGEBRAIC, _STUDIES.map(_opaque))


class SearchSuite(Suite):
    """What every search must do."""

    kind = "search"
    examples = 4

    @check(_BOTH)
    def test_plans_are_contiguous_and_legal(self, plugin: Search, pair: tuple[Study, ...]) -> None:
        for study in pair:
            _require_legal(_answer(plugin, study.problem), study.problem)

    @check(_BOTH)
    def test_proofs_and_bounds_hold(self, plugin: Search, pair: tuple[Study, ...]) -> None:
        for study in pair:
            _require_true_claims(plugin, study.problem)

    @check(_ALGEBRAIC, only_with="reads_cuts")
    def test_reads_cuts_as_it_says(self, plugin: Search, study: Study) -> None:
        _require_true_claims(plugin, attrs.evolve(study, objective=_OwnTerms()).problem)

    @check(studies(max_beats=_MOST_BEATS, current=False).map(_algebraic))
    def test_finds_a_plan_without_a_current_one(self, plugin: Search, study: Study) -> None:
        found = _answer(plugin, study.problem)
        require(found.plans, "it found no plan, though problem.start is legal. Return that one.")
        _require_legal(found, study.problem)

    @check(_ALGEBRAIC)
    def test_stops_when_told(self, plugin: Search, study: Study) -> None:
        objective, workers = _Busiest(), Workers()
        workers.stop.cancel.set()
        problem = attrs.evolve(study, objective=objective).problem
        _answer(plugin, attrs.evolve(problem, workers=workers))
        require(
            objective.calls <= _SCORES_AFTER_STOP,
            f"it scored {objective.calls:,} plans after it was told to stop. "
            "Return the best so far once problem.should_stop() is true.",
        )

    @check(_ALGEBRAIC)
    def test_a_seed_repeats(self, plugin: Search, study: Study) -> None:
        alone = _answer(plugin, study.problem)
        shared = _answer(plugin, attrs.evolve(study.problem, workers=Workers(threads=2)))
        remedy = "Draw all randomness from rng, and give each parallel task a seed of its own."
        require_same("candidates", alone, shared, remedy)

    @check(_ALGEBRAIC)
    def test_inputs_are_unchanged(self, plugin: Search, study: Study) -> None:
        with unchanged(problem=study.problem):
            _answer(plugin, study.problem)


def _answer(plugin: Search, problem: PosedProblem) -> Candidates:
    found = plugin.search(problem.for_search(plugin), np.random.default_rng(0))
    return check_candidates(found, len(problem.city.beats), len(problem.zone_ids))


def _require_legal(found: Candidates, problem: Problem) -> None:
    for plan in found.plans:
        broken = "; ".join(problem.violations(plan))
        require(
            not broken,
            f"it returned the illegal plan {plan.tolist()} ({broken}). "
            "Keep only plans for which problem.is_legal() holds; even the start may be illegal.",
        )


def _require_true_claims(plugin: Search, problem: PosedProblem) -> None:
    found = _answer(plugin, problem)
    best = min(map(problem.score, found.plans), default=math.inf)
    least = min(map(problem.score, legal_plans(problem)), default=math.inf)
    claims = {"proved": best if found.proved else None, "bound": found.bound}
    for name, claim in claims.items():
        require(
            claim is None or claim <= least + 1e-6 * abs(least),
            f"its {name} = {getattr(found, name)} says that no legal plan scores below "
            f"{claim}, but one scores {least}. Claim only what was proved.",
        )

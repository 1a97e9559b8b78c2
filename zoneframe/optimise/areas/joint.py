"""The problem of moving areas between beats that keep their zones, judged by the whole plan."""

import attrs

from zoneframe.model.arrays import Ints
from zoneframe.model.evaluation import Evaluation
from zoneframe.optimise.areas.levels import Levels
from zoneframe.optimise.legality import broken_zones
from zoneframe.optimise.problem import PosedProblem
from zoneframe.optimise.scoring import Scorer
from zoneframe.plugin.named import Named


def joint_problem(
    levels: Levels, drawing: Evaluation, zones: Ints, objective: Named[object]
) -> PosedProblem:
    problem, whole = levels.problem_of_beats(drawing), _WholePlan(levels, zones)
    return attrs.evolve(
        problem,
        scorer=Scorer(Named(whole, objective.name, objective.label), (problem.setting,)),
        constraints=(*problem.constraints, Named(whole, "zones", "the rules of zones")),
        refining=True,
    )


@attrs.frozen(eq=False)
class _WholePlan:
    """An objective and a constraint on a drawing, which stand for those on its zones."""

    levels: Levels
    zones: Ints
    _latest: dict[bytes, PosedProblem] = attrs.field(factory=dict)

    def score(self, evaluation: Evaluation) -> float:
        return self._above(evaluation).score(self.zones)

    def violations(self, evaluation: Evaluation) -> list[str]:
        return self._above(evaluation).violations(self.zones)

    def excess(self, evaluation: Evaluation) -> list[float]:
        problem = self._above(evaluation)
        pieces = list(broken_zones(problem.city, problem.zone_ids, self.zones))
        return [len(pieces) + problem.excess(self.zones)]

    def _above(self, drawing: Evaluation) -> PosedProblem:
        key = drawing.labels.tobytes()
        problem = self._latest.get(key)
        if problem is None:
            if len(self._latest) > 16:
                self._latest.clear()
            problem = self._latest[key] = self.levels.pose(
                self.levels.of_beats(drawing), self.zones
            )
        return problem

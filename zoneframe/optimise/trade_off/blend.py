"""The single objectives by which a search is sent to each part of a front."""

from collections.abc import Sequence

import attrs
import numpy as np

from zoneframe.model.algebra import Cuts, Linear, Term
from zoneframe.model.evaluation import OVERLOADED, Evaluation
from zoneframe.optimise.scoring import score_of, terms_of
from zoneframe.optimise.surrogate.fitted_limits import MoveEffects
from zoneframe.plugin.named import Named
from zoneframe.plugin.protocols import Objective


@attrs.frozen(eq=False)
class Blend:
    """A weighted sum."""

    parts: Sequence[tuple[Named[Objective], float]]

    def score(self, evaluation: Evaluation) -> float:
        scores = [(score_of(part, evaluation), weight) for part, weight in self.parts]
        worst = max(score for score, _ in scores)
        return worst if worst >= OVERLOADED else sum(score * weight for score, weight in scores)

    def terms(self, reference: Evaluation) -> list[Term | Cuts] | None:
        blended = []
        for part, weight in self.parts:
            terms = terms_of(part, reference)
            if terms is None:
                return None
            blended += [term.scaled(weight) for term in terms]
        return blended


@attrs.frozen(eq=False)
class Fitted:
    """A linear stand-in for an objective, so that compiled searches and solvers can read it."""

    linear: Linear

    @classmethod
    def to(
        cls, objective: Named[Objective], samples: Sequence[tuple[Evaluation, float]]
    ) -> "Fitted":
        plans, weights = zip(*samples, strict=True)
        scores = np.array([score_of(objective, plan) for plan in plans])
        steady = scores[scores < OVERLOADED]
        # An overloaded plan counts as somewhat worse than the worst of the others.
        scores = scores.clip(max=steady.max() + np.ptp(steady) + 1e-9) if len(steady) else scores
        labels = np.array([plan.labels for plan in plans])
        effects = MoveEffects.fit(labels, scores[:, None], np.array(weights))
        zones = len(plans[0].zone_ids)
        slope = np.zeros((labels.shape[1], zones))
        slope[effects.beats, effects.zones] = effects.slopes[:, 0]
        return cls(Linear(np.full(zones, scores[0] / zones), slope))

    def score(self, evaluation: Evaluation) -> float:
        return float(self.linear.value(evaluation.labels).sum())

    def terms(self, reference: Evaluation) -> list[Term]:
        return [Term("sum", self.linear)]

"""Limits on figures as linear rows, fitted on the surrogate's samples.

A search can steer by rows. A limit that only the evaluator can check would leave it to find out
afterwards that its best plans are illegal.
"""

from collections.abc import Sequence

import attrs
import numpy as np

from zoneframe.model.algebra import Row, Rules
from zoneframe.model.arrays import Floats, Ints
from zoneframe.model.evaluation import Evaluation
from zoneframe.optimise.legality import FurtherRules, excesses, has_limits, rules_of
from zoneframe.optimise.problem import PosedProblem
from zoneframe.plugin.named import Named
from zoneframe.plugin.protocols import Constraint

_RIDGE = 0.05
_FAR = 0.5
"""An excess beyond this share says only that a plan is far out, as where a zone is overloaded."""


@attrs.frozen(eq=False)
class MoveEffects:
    """Figures as the sum of what each move away from a central plan adds to them."""

    at_centre: Floats
    beats: Ints
    zones: Ints
    slopes: Floats
    """By move and figure."""

    @classmethod
    def fit(cls, plans: Ints, figures: Floats, weights: Floats) -> "MoveEffects":
        """By ridge regression. The first plan is the centre, and is matched exactly."""
        samples, beats = np.nonzero(plans != plans[0])
        width = int(plans.max()) + 1
        moves, column = np.unique(beats * width + plans[samples, beats], return_inverse=True)
        made = np.zeros((len(plans), len(moves)))
        made[samples, column] = 1
        weighted = made.T * weights
        gram = weighted @ made + _RIDGE * np.eye(len(moves))
        slopes = np.linalg.solve(gram, weighted @ (figures - figures[0]))
        return cls(figures[0], moves // width, moves % width, slopes)

    def __call__(self, plans: Ints) -> Floats:
        return np.asarray(self.at_centre + (plans[:, self.beats] == self.zones) @ self.slopes)


def fitted_limits(
    problem: PosedProblem,
    samples: Sequence[Evaluation],
    weights: Floats,
    latest: Sequence[Evaluation],
    caution: int,
) -> dict[Named[Constraint], Named[Constraint]]:
    """A stand-in for each constraint that tells its excess and has no linear form.

    The rows allow for the fit's error on the `latest` candidates: its mean, and `caution` times
    its standard deviation.
    """
    found: dict[Named[Constraint], Named[Constraint]] = {}
    plans = np.array([sample.labels for sample in samples])
    for constraint in filter(has_limits, problem.constraints):
        if rules_of(constraint, problem) is not None:
            continue
        table = [excesses(constraint, sample) or [] for sample in samples]
        if len(set(map(len, table))) > 1:
            continue
        shares = np.clip(table, -_FAR, _FAR)
        near = np.where(shares.max(axis=1, initial=0) < _FAR, 1.0, 0.1)
        effects = MoveEffects.fit(plans, shares, weights * near)
        margins = np.zeros(shares.shape[1])
        if latest:
            true = np.clip([excesses(constraint, plan) or [] for plan in latest], -_FAR, _FAR)
            errors = true - effects(np.array([plan.labels for plan in latest]))
            margins = np.maximum(errors.mean(axis=0), 0) + caution * errors.std(axis=0)
        moves = list(zip(effects.beats.tolist(), effects.zones.tolist(), strict=True))
        rows = [
            Row(dict(zip(moves, slopes.tolist(), strict=True)), high=float(-start - margin))
            for slopes, start, margin in zip(
                effects.slopes.T, effects.at_centre, margins, strict=True
            )
        ]
        stand_in = FurtherRules(Rules(rows=rows), None)
        found[constraint] = Named(stand_in, constraint.name, constraint.label)
    return found

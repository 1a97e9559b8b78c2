"""A blend of objectives."""

import math
import weakref
from collections.abc import Mapping
from typing import Any, ClassVar

import attrs

import zoneframe as zf
from zoneframe.toolkit import score_or_penalty


@attrs.frozen(kw_only=True, eq=False)
class Weighted:
    """A weighted sum of objectives, each divided by the current plan's score.

    An objective stays unscaled where there is nothing to divide by: no current plan, or one
    that scores 0 or is overloaded.
    """

    example_options: ClassVar = [
        {"weights": {"workload-variance": 2}},
        {"weights": {"workload-variance": 1, "response-time": 2}},
    ]

    weights: Mapping[str, float] = attrs.field(factory=dict)
    """Weights by objective name, such as `{ workload-variance = 1, response-time = 2 }`."""
    parts: tuple[Mapping[str, Any], ...] = ()
    """For objectives with options: tables with `use`, `weight` and those options."""
    _registry: zf.Registry = attrs.field(factory=zf.Registry.discover, repr=False)
    _blend: list[tuple[zf.Objective, float]] = attrs.field(init=False, repr=False)

    @_blend.default
    def _build(self) -> list[tuple[zf.Objective, float]]:
        tables = [{"use": name, "weight": weight} for name, weight in self.weights.items()]
        blend = []
        for table in [*tables, *self.parts]:
            options = dict(table)
            use, weight = options.pop("use", None), options.pop("weight", 1)
            if use is None or type(weight) not in (int, float) or not 0 <= weight < math.inf:
                raise zf.InputError(
                    f'the part {table} needs "use" and a "weight" of 0 or more. Correct it.'
                )
            if isinstance(use, str):  # from Python, it may be the objective itself
                use = self._registry.build("objective", use, options, ["use", "weight"])
            if weight:
                blend.append((use, float(weight)))
        if not blend:
            raise zf.InputError(
                "there is nothing to weigh. "
                "Add weights = { workload-variance = 1, response-time = 1 }, for example."
            )
        return blend

    def score(self, evaluation: zf.Evaluation) -> float:
        scores = [score_or_penalty(objective, evaluation) for objective, _ in self._blend]
        penalty = evaluation.overload_penalty
        if penalty is not None and penalty in scores:
            return penalty
        return sum(a * b for a, b in zip(scores, self._factors(evaluation), strict=True))

    def terms(self, reference: zf.Evaluation) -> list[zf.Term | zf.Cuts] | None:
        blended = []
        for (objective, _), factor in zip(self._blend, self._factors(reference), strict=True):
            offer = getattr(objective, "terms", None)
            terms = offer(reference) if callable(offer) else None
            if terms is None:
                return None
            blended += [term.scaled(factor) for term in terms]
        return blended

    def _factors(self, evaluation: zf.Evaluation) -> list[float]:
        current = evaluation.current
        if current is None:
            return [weight for _, weight in self._blend]
        known = _FACTORS.setdefault(current, {})
        if self not in known:
            scores = [abs(score_or_penalty(objective, current)) for objective, _ in self._blend]
            known[self] = [
                weight / (1.0 if score in (0, current.overload_penalty) else score)
                for (_, weight), score in zip(self._blend, scores, strict=True)
            ]
        return known[self]


# A search scores thousands of plans against one current plan.
_FACTORS: "weakref.WeakKeyDictionary[zf.Evaluation, dict[Weighted, list[float]]]" = (
    weakref.WeakKeyDictionary()
)

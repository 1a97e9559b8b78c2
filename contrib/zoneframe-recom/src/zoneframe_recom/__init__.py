"""A zoneframe search that redraws zones by GerryChain's recombination."""

import random
from functools import partial
from typing import ClassVar

import attrs
import numpy as np
from attrs.validators import ge, gt, le

import zoneframe as zf

ZONEFRAME_API = 1

__all__ = ["Recom"]


@attrs.frozen(kw_only=True)
class Recom:
    """Merges two zones and splits them anew, again and again: for redrawing from scratch."""

    example_options: ClassVar = [{"steps": 100}]

    steps: int = attrs.field(default=2000, validator=ge(1))
    """Recombinations to try in each chain."""
    chains: int = attrs.field(default=2, validator=ge(1))
    """Independent chains."""
    tolerance: float = attrs.field(default=0.3, validator=[gt(0), le(1)])
    """How far a split may stray from even halves of the time on scene, as a share of a half.
    It widens for a tree that has no such cut."""

    def search(self, problem: zf.Problem, rng: np.random.Generator) -> zf.Candidates:
        from zoneframe_recom.chain import run_chain

        streams = [random.Random(seed) for seed in rng.integers(2**63, size=self.chains).tolist()]
        run = partial(run_chain, problem, self.steps, self.tolerance)
        found = {plan.tobytes(): plan for plans in problem.map(run, streams) for plan in plans}
        if problem.is_legal(problem.start):
            found.setdefault(problem.start.tobytes(), problem.start)
        return zf.Candidates(sorted(found.values(), key=problem.score)[: problem.wanted])


@zf.hookimpl
def zoneframe_searches() -> dict[str, type[zf.Search]]:
    return {"recom": Recom}

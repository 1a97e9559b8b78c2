"""Improves a plan by many trials, each of a random size, kind and temperature."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import attrs
import numpy as np

import zoneframe as zf
from zoneframe_plugins.searches.medians.cooling import Schedule
from zoneframe_plugins.searches.medians.draft import Draft, draft_of, faults
from zoneframe_plugins.searches.medians.ground import Patch
from zoneframe_plugins.searches.medians.recombining import Pool
from zoneframe_plugins.searches.medians.redrawing import Trial, redraw
from zoneframe_plugins.searches.medians.sweeps import NO_FAULT

_MARGIN = 0.5
"""What an early trial may usually lose, as a share of a usual area's cost."""
_KEPT = 100
_OVERHEAD = 500
"""What Python spends on a trial, in proposals."""


class Outcome(NamedTuple):
    fault: float
    cost: float
    labels: zf.Ints

    @classmethod
    def of(cls, draft: Draft) -> "Outcome":
        return cls(round(draft.fault, 6), draft.cost, draft.labels.copy())

    def rank(self) -> tuple[float, float]:
        return self.fault, self.cost


@attrs.frozen(eq=False)
class Trials:
    problem: zf.Problem
    """The whole city's, of which the patch may be a part."""
    patch: Patch
    appeal: zf.Floats
    """Each area's relative chance to be tried as a centre."""
    rng: np.random.Generator
    jumps: bool = True
    """Whether a centre may leave its group, which can exchange two groups' names."""
    pool: Pool = attrs.field(factory=dict)
    """The groups of each legal plan that was held."""

    def draft(self, labels: zf.Ints) -> Draft:
        return draft_of(self.patch, labels, int(self.rng.integers(2**63)))

    def anneal(self, draft: Draft, sweeps: int, heat: float) -> Outcome:
        """Anneal all groups at once."""
        schedule = Schedule(sweeps, float(heat), firm_price=self._between(1, 100))
        self._redraw(draft, Trial(0, 0, len(draft.centre)), schedule)
        return Outcome.of(draft)

    def improve(self, draft: Draft, work: float) -> list[Outcome]:
        """The last plans that were each the best when they were met, the very best last."""
        work = min(work, self.problem.work_left)
        if draft.fault < NO_FAULT:
            self._note(draft, range(len(draft.centre)))
        records, end = [Outcome.of(draft)], draft.work + work
        while draft.work < end and not self.problem.should_stop():
            left = max(1.25 * (end - draft.work) / work - 0.25, 0)
            margin = _MARGIN * left * self.rng.exponential() * draft.cost / len(draft.labels)
            self._try(draft, margin)
            if (round(draft.fault, 6), draft.cost * (1 + 1e-11)) < records[-1].rank():
                records = [*records[-_KEPT:], Outcome.of(draft)]
        return records

    def improve_with_checks(self, labels: zf.Ints, checks: int) -> list[Outcome]:
        """The same under constraints that only Python can check, in many small steps."""
        draft, excess = self.draft(labels), self.problem.excess
        here, over = Outcome.of(draft), excess(labels)
        records = [here._replace(fault=here.fault + over)]
        for number in range(checks):
            if self.problem.should_stop():
                break
            margin = _MARGIN * (1 - number / checks) ** 2 * here.cost / len(labels)
            margin = math.inf if over else margin * self.rng.exponential()
            if self.rng.random() < 0.1:
                self._try(draft, margin)
            else:
                step = Schedule(1, self._between(0.05, 2), self._between(0.05, 1), 100.0, 100.0)
                trial = Trial(*self._seeds(draft), groups=2, wanders=True)
                self._redraw(draft, trial, step)
            if np.array_equal(draft.labels, here.labels):
                continue
            if draft.cost <= here.cost + margin and (after := excess(draft.labels.copy())) <= over:
                here, over = Outcome.of(draft), after
                if (here.fault + over, here.cost) < records[-1].rank():
                    records.append(here._replace(fault=here.fault + over))
            else:
                draft = self.draft(here.labels)
        return records

    def _note(self, draft: Draft, groups: Iterable[int]) -> None:
        for group in groups:
            members = np.flatnonzero(draft.labels == group).astype(np.int64)
            self.pool[members.tobytes()] = draft.served[group, self.patch.site[draft.centre[group]]]

    def _try(self, draft: Draft, margin: float) -> None:
        kind, count = self.rng.random(), 1 + int(self.rng.random() < 0.3)
        trial = Trial(
            *self._seeds(draft),
            groups=int(self._between(2.5, 11)),
            nudges=count if 0.4 <= kind < 0.7 else 0,
            jumps=count if kind < 0.4 and self.jumps else 0,
            margin=margin,
        )
        schedule = Schedule(
            int(self._between(25, 200)), self._between(0.1, 1.5), firm_price=self._between(1, 100)
        )
        self._redraw(draft, trial, schedule)

    def _redraw(self, draft: Draft, trial: Trial, schedule: Schedule) -> None:
        work, cost = draft.work, draft.cost
        redraw(self.patch, draft, self.appeal, trial, schedule)
        draft.work += _OVERHEAD
        if draft.fault < NO_FAULT and abs(draft.cost - cost) > 1e-12 * cost:
            self._note(draft, draft.groups[: draft.group_count])
        is_news = draft.cost < cost and len(draft.labels) == len(self.problem.start)
        self.problem.record(draft.work - work, draft.labels if is_news else None)

    def _seeds(self, draft: Draft) -> tuple[int, int]:
        """Two groups for a region to grow from: mostly the same, and often one at fault."""
        groups = len(draft.centre)
        first, second = self.rng.integers(groups, size=2).tolist()
        if draft.fault > NO_FAULT and self.rng.random() < 0.8:
            broken = np.flatnonzero(faults(self.patch, draft.tally)[self.patch.shared :])
            first = int(self.rng.choice(broken)) % groups if len(broken) else first
        return first, second if self.rng.random() < 0.2 else first

    def _between(self, low: float, high: float) -> float:
        """A random number whose logarithm is uniform."""
        return float(low * (high / low) ** self.rng.random())

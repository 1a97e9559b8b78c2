"""Tries single moves with the real evaluator, the likeliest first."""

import time
from typing import Any, Literal

import attrs
import numpy as np

from zoneframe.apps.server.drafting.drafts import Draft, Drafts
from zoneframe.apps.server.drafting.faults import AreaFault, Fault
from zoneframe.errors import InputError
from zoneframe.evaluation.staffing import restaffed
from zoneframe.model.algebra import Row, ZoneTotal
from zoneframe.model.arrays import Ints
from zoneframe.model.evaluation import Evaluation, Setting
from zoneframe.optimise.areas.joint import joint_problem
from zoneframe.optimise.problem import PosedProblem
from zoneframe.plugin.problem import Problem

SHOWN = 5


@attrs.frozen(kw_only=True)
class Question(Draft):
    level: Literal["zone", "beat"] = "zone"
    """`zone` asks for moves of beats between zones, and `beat` for those of areas between beats."""


@attrs.frozen(order=True)
class _Trial:
    breach: float
    objective: float
    beat: int
    zone: int


class Adviser:
    """The best next moves from one plan. It works in short turns, so that it can be dropped.

    From a legal plan it offers legal moves that lower the objective. From an illegal one it
    offers those that mend most, or if none mends anything, those that help and break no more.
    """

    def __init__(
        self, problem: Problem, labels: Ints, pinned: list[int], marked: list[int], faults: int = 0
    ):
        """`faults` counts all that the plan breaks, also what lies outside this problem."""
        self._can_be_legal = faults <= len(problem.violations(labels))
        self._problem = problem
        self._labels = labels
        self._standing = (_breach(problem, labels), problem.score(labels))
        self._moves = _candidates(problem, labels, set(pinned), set(marked))
        self._tried = 0
        self._better: list[_Trial] = []

    @property
    def finished(self) -> bool:
        return self._tried == len(self._moves)

    def work(self, seconds: float) -> None:
        """Try at least one more move."""
        deadline = time.monotonic() + seconds
        while not self.finished:
            self._try(*self._moves[self._tried])
            self._tried += 1
            if time.monotonic() > deadline:
                return

    def advice(self) -> dict[str, Any]:
        zones = self._problem.zone_ids
        mending = [trial for trial in self._better if trial.breach < self._standing[0]]
        moves = [
            {
                self._problem.city.noun: self._problem.city.beats[trial.beat],
                "from": zones[self._labels[trial.beat]],
                "to": zones[trial.zone],
                "objective": trial.objective,
                "legal": self._can_be_legal and not trial.breach,
            }
            for trial in sorted(mending or self._better)[:SHOWN]
        ]
        return {"moves": moves, "tried": self._tried, "possible": len(self._moves)}

    def _try(self, beat: int, zone: int) -> None:
        labels = self._labels.copy()
        labels[beat] = zone
        if self._standing[0]:
            breach = _breach(self._problem, labels)
        else:  # this stops at the first violation
            breach = float(not self._problem.is_legal(labels))
        if breach <= self._standing[0]:
            objective = self._problem.score(labels)
            if (breach, objective) < self._standing:
                self._better.append(_Trial(breach, objective, beat, zone))


def adviser_for(asked: Question, plan: Evaluation, faults: list[Fault], drafts: Drafts) -> Adviser:
    """Units that the user has placed stay in their beats."""
    levels, drawing, pinned = drafts.design.levels, plan.drawing, drafts.pinned(asked)

    def staffed(setting: Setting) -> Setting:
        if asked.units is not None:
            return attrs.evolve(setting, staffing=lambda _: plan.units)
        return restaffed(setting, keeps_today=True) if levels is None else setting

    if asked.level == "zone":
        marked = [plan.city.index(beat) for fault in faults for beat in fault.beats]
        pinned = pinned if drawing is None else drawing.labels[pinned].tolist()
        return Adviser(
            drafts.problem_of(plan).with_settings(staffed), plan.labels, pinned, marked, len(faults)
        )
    if levels is None or drawing is None:
        raise InputError('The study has no [areas] to move between beats. Set level to "zone".')

    def pose(setting: Setting, start: Ints) -> PosedProblem:
        return levels.pose(setting, start).with_settings(staffed)

    objective = drafts.design.problem.scorer.objective
    joint = joint_problem(attrs.evolve(levels, pose=pose), drawing, plan.labels, objective)
    areas = [area for fault in faults if isinstance(fault, AreaFault) for area in fault.areas]
    marked = [drawing.city.index(area) for area in areas]
    return Adviser(joint, drawing.labels, pinned, marked, len(faults))


def _candidates(
    problem: Problem, labels: Ints, pinned: set[int], marked: set[int]
) -> list[tuple[int, int]]:
    """Moves into a bordering zone, an empty one, or back to today's.

    Beats marked for a broken rule come first, and then the moves that even out calls most.
    """
    zones = len(problem.zone_ids)
    empty = set(range(zones)) - set(labels.tolist())
    today = labels if problem.current is None else problem.current
    moves = [
        (beat, zone)
        for beat, neighbours in enumerate(problem.city.neighbours)
        if beat not in pinned
        for zone in sorted({int(today[beat]), *labels[list(neighbours)].tolist(), *empty})
        if zone != labels[beat] and zone < zones
    ]
    calls = np.asarray(problem.demand.calls)
    load = np.bincount(labels, calls, zones)

    def rank(move: tuple[int, int]) -> tuple[bool, float]:
        beat, zone = move
        return beat not in marked, calls[beat] * (calls[beat] + load[zone] - load[labels[beat]])

    return sorted(moves, key=rank)


def _breach(problem: Problem, labels: Ints) -> float:
    """How far a plan is from legal: 0 if it is, and less with each step towards it.

    Counting violations alone would miss the first of two steps that mend one rule.
    """
    violations = len(problem.violations(labels))
    if not violations:
        return 0.0
    rules, steps = problem.rules, 0.0
    for zone in range(len(problem.zone_ids)):
        steps += sum(map(len, problem.city.pieces(np.flatnonzero(labels == zone))[1:]))
    if rules.allowed is not None:
        steps += np.count_nonzero(~rules.allowed[np.arange(len(labels)), labels])
    if rules.max_moves is not None and problem.current is not None:
        steps += max(int((labels != problem.current).sum()) - rules.max_moves, 0)
    steps += sum(_steps_beyond(row, labels) for row in rules.rows if not row.holds(labels))
    return float(violations + steps)


def _steps_beyond(row: Row, labels: Ints) -> float:
    """By how many of its largest coefficient a row is broken."""
    if isinstance(cells := row.coefficients, ZoneTotal):
        total, step = cells.per_beat[labels == cells.zone].sum(), np.abs(cells.per_beat).max()
    else:
        total = sum(a for (beat, zone), a in cells.items() if labels[beat] == zone)
        step = max((abs(a) for a in cells.values()), default=0.0)
    return float(max(row.low - total, total - row.high) / (step or 1.0))

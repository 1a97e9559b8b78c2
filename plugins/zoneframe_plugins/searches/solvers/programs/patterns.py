"""Lists the small changes that could leave a zone near the mean.

Fractions of beats can balance any zones, so the plain relaxation bounds nothing. But a few moves
give most zones only two or three beats to gain or lose, and few such patterns are contiguous and
land near the mean. Making each zone take one of them, or else pay for a larger change out of the
move limit, cuts the solver's tree from tens of thousands of nodes to hundreds.
"""

import math
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

import zoneframe as zf
from zoneframe_plugins.searches.solvers.goal import Affine
from zoneframe_plugins.searches.solvers.model import Model
from zoneframe_plugins.searches.solvers.programs.program import Expression, Program
from zoneframe_plugins.searches.solvers.variables import Inequality
from zoneframe_plugins.searches.within_reach import move_limit

_LARGEST = 3
"""Beats in a pattern. With four, there are fewer nodes and each is slower, for no net gain."""
_MOST_TRIED = 200_000
_MOST_KEPT = 2_000
"""Limits for one zone. A size of pattern that would pass either counts as a large change."""


class Pattern(NamedTuple):
    beats: tuple[int, ...]
    """Those that join the zone or leave it."""
    least_square: float


def patterns_help(model: Model) -> bool:
    """They need a score to beat, and too few moves for every zone to make a large change."""
    current, zones = model.problem.current, len(model.problem.zone_ids)
    return (
        current is not None
        and current.max() < zones
        and model.cutoff < math.inf
        and len(model.goal.scenarios) == 1
        and 2 * move_limit(model.problem) <= (_LARGEST + 1) * zones
    )


def add_patterns(program: Program, model: Model, zone: int, deviation: Affine, square: int) -> None:
    """Bound `square`, the variable that stands for the square of this zone's `deviation`."""
    by_size = list(_patterns_by_size(model, zone, deviation))
    if not by_size:
        return
    chosen = {program.variable("pattern", 0, 1): each for size in by_size for each in size}
    large = program.variable("large", 0, 1)
    program.binaries.add(large)  # the patterns then follow from x, and need not be binary
    costs = {number: -each.least_square / program.unit for number, each in chosen.items()}
    program.rows += [
        Inequality({**dict.fromkeys(chosen, 1.0), large: 1}, 1, 1),
        Inequality({**costs, square: 1}, low=0),
    ]
    uses: dict[int, Expression] = {}
    for number, pattern in chosen.items():
        for beat in pattern.beats:
            uses.setdefault(beat, {})[number] = 1
    # A beat that joins or leaves does so in the chosen pattern, or in the large change.
    size_of_large: Expression = {large: -len(by_size)}
    today = np.asarray(model.problem.current) == zone
    for beat in np.flatnonzero(model.x.exists[:, zone] | today).tolist():
        in_large, own = program.variable("in_large", 0, 1), int(today[beat])
        x = model.x.terms([(beat, zone, 1.0 if own else -1.0)])
        program.rows += [
            Inequality({**x, **uses.get(beat, {}), in_large: 1}, own, own),
            Inequality({in_large: 1, large: -1}, high=0),
        ]
        size_of_large[in_large] = 1
    program.rows.append(Inequality(size_of_large, low=0))


def _patterns_by_size(model: Model, zone: int, deviation: Affine) -> Iterator[list[Pattern]]:
    """For 0, 1, 2 ... beats: all changes that leave the zone whole and could beat the cutoff."""
    problem, current = model.problem, np.asarray(model.problem.current)
    today = np.flatnonzero(current == zone).tolist()
    may_leave = [beat for beat in today if np.delete(model.x.exists[beat], zone).any()]
    steps, elsewhere = _ranges_of_moves(model, zone, deviation)
    radius = model.goal.radius(deviation, model.cutoff) * (1 + zf.Rules.TOLERANCE)
    joining: list[list[tuple[int, ...]]] = []
    kept = 0
    # While one of today's beats stays, those that join must form chains from today's zone.
    for size in range(min(_LARGEST, len(today) - 1, move_limit(problem)) + 1):
        joining.append(_grown(model, zone, today, joining[-1]) if joining else [()])
        tried = (len(sets) * math.comb(len(may_leave), size - k) for k, sets in enumerate(joining))
        if sum(tried) > _MOST_TRIED:
            return
        changes = [
            (*joined, *left)
            for sets in joining
            for joined in sets
            for left in combinations(may_leave, size - len(joined))
        ]
        ranges = steps[np.array(changes, dtype=int).reshape(len(changes), size)].sum(axis=1)
        low, high = (deviation.value(current) + ranges + (move_limit(problem) - size) * elsewhere).T
        gaps = np.maximum(np.maximum(low, -high), 0).tolist()
        found = [
            Pattern(beats, gap**2)
            for beats, gap in zip(changes, gaps, strict=True)
            if gap <= radius and len(problem.city.pieces(set(today) ^ set(beats))) == 1
        ]
        kept += len(found)
        if kept > _MOST_KEPT:
            return
        yield found


def _grown(
    model: Model, zone: int, today: list[int], smaller: list[tuple[int, ...]]
) -> list[tuple[int, ...]]:
    """Each set of joining beats with one more, which touches the set or today's zone."""
    may_join = model.x.exists[:, zone] & (model.problem.current != zone)
    return sorted(
        {
            tuple(sorted((*joined, near)))
            for joined in smaller
            for beat in (*today, *joined)
            for near in model.problem.city.neighbours[beat]
            if may_join[near] and near not in joined
        }
    )


def _ranges_of_moves(model: Model, zone: int, deviation: Affine) -> tuple[zf.Floats, zf.Floats]:
    """The least and most that the deviation changes by: as each beat joins or leaves the zone,
    and in any one move between other zones. On a surrogate, those shift the mean."""
    current = np.asarray(model.problem.current)
    beats, zones = np.indices(deviation.slope.shape)
    home = current[beats]
    change = deviation.slope - deviation.slope[beats, home]
    moves = model.x.exists & (zones != home)
    touching = moves & ((zones == zone) | (home == zone))
    steps = np.column_stack(
        [
            change.min(axis=1, where=touching, initial=np.inf),
            change.max(axis=1, where=touching, initial=-np.inf),
        ]
    )
    others = change[moves & ~touching]
    return steps, np.array([others.min(initial=0), others.max(initial=0)])

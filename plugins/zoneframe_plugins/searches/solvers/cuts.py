"""Rows for contiguity and compactness: the likely ones at the start, and the rest when broken."""

from collections.abc import Iterable, Iterator

import numpy as np

import zoneframe as zf
from zoneframe_plugins.searches.solvers.variables import Assignment, Inequality
from zoneframe_plugins.searches.within_reach import hops_to_zones, move_limit

_EAGER_COEFFICIENTS = 300_000
_PAIRS_PER_CUT_ROUND = 10


def opening_cuts(problem: zf.Problem, x: Assignment, *, pairs: bool) -> list[Inequality]:
    """`pairs` also keeps two neighbours from being stranded together. That triples the rows,
    which cost a SAT solver little, and slow every node of a MILP solver."""
    cuts = list(_support(problem, x, pairs))
    for rule in problem.rules.spans:
        far = np.argwhere(np.triu(rule.span > rule.limit * (1 + zf.Rules.TOLERANCE)))
        width = len(rule.allowance) if rule.allowance.any() else 2
        if len(far) * len(problem.zone_ids) * width <= _EAGER_COEFFICIENTS:
            cuts += _span_cuts(rule, far.tolist(), x)
    return cuts


def cuts_against(labels: zf.Ints, problem: zf.Problem, x: Assignment) -> list[Inequality]:
    """Rows that every legal plan meets, and that this one breaks where it is not legal."""
    cuts = []
    for zone in range(len(problem.zone_ids)):
        members = np.flatnonzero(labels == zone)
        main, *detached = problem.city.pieces(members.tolist()) or [[]]
        for piece in detached:
            for other in range(len(problem.zone_ids)):
                anchor = None if _reaches_beyond(problem, other, piece) else main[len(main) // 2]
                for beat in piece[:_PAIRS_PER_CUT_ROUND]:
                    cuts += _separator(x, other, beat, around(problem.city, piece), anchor)
        for rule in problem.rules.spans:
            excess = np.triu(rule.span[np.ix_(members, members)])
            excess -= rule.limit + rule.allowance[members].sum()
            worst = np.argsort(-excess, axis=None, kind="stable")[:_PAIRS_PER_CUT_ROUND]
            pairs = np.column_stack(np.unravel_index(worst[excess.flat[worst] > 0], excess.shape))
            cuts += _span_cuts(rule, members[pairs].tolist(), x)
    return cuts


def _support(problem: zf.Problem, x: Assignment, pairs: bool) -> Iterator[Inequality]:
    """Under a move limit, a beat needs a neighbour in its zone, and a chain to what was there."""
    city, limit, hops = problem.city, move_limit(problem), hops_to_zones(problem)
    if limit == len(city.beats):
        return
    for beat in range(len(city.beats)):
        steps = city.hops([beat], most=limit)
        for zone in np.flatnonzero(x.exists[beat]).tolist():
            partners = [near for near in city.neighbours[beat] if pairs and x.exists[near, zone]]
            for group in ([beat], *([beat, near] for near in partners)):
                if _reaches_beyond(problem, zone, group):
                    yield from _separator(x, zone, beat, around(city, group))
            for ring in range(hops[beat, zone] if _reaches_beyond(problem, zone, []) else 0):
                on_way = (b for b, n in steps.items() if hops[b, zone] == ring <= limit - n)
                yield from _separator(x, zone, beat, on_way)


def _reaches_beyond(problem: zf.Problem, zone: int, group: list[int]) -> bool:
    """Whether the zone has too many beats outside the group to lose them all."""
    if problem.current is None:
        return False
    today = problem.current == zone
    return bool(today.sum() - today[group].sum() > move_limit(problem))


def _separator(
    x: Assignment, zone: int, beat: int, between: Iterable[int], anchor: int | None = None
) -> list[Inequality]:
    """A zone that has the beat (and the anchor, if any) has one of the beats between."""
    ends = [beat] if anchor is None else [beat, anchor]
    if not x.exists[ends, zone].all():
        return []
    cells = [*((end, zone, 1.0) for end in ends), *((b, zone, -1.0) for b in between)]
    return [Inequality(x.terms(cells), high=len(ends) - 1)]


def _span_cuts(rule: zf.SpanLimit, pairs: list[list[int]], x: Assignment) -> list[Inequality]:
    """span · (x_i + x_j − 1) ≤ limit + Σ allowance · x, divided through by the span."""
    cuts = []
    for first, second in pairs:
        span = rule.span[first, second] / (1 + zf.Rules.TOLERANCE)
        credit = [(b, -rule.allowance[b] / span) for b in np.flatnonzero(rule.allowance).tolist()]
        for zone in np.flatnonzero(x.exists[first] & x.exists[second]).tolist():
            cells = [(first, zone, 1.0), (second, zone, 1.0), *((b, zone, a) for b, a in credit)]
            cuts.append(Inequality(x.terms(cells), high=1 + rule.limit / span if credit else 1))
    return cuts


def around(city: zf.City, group: list[int]) -> list[int]:
    return sorted({near for beat in group for near in city.neighbours[beat]}.difference(group))

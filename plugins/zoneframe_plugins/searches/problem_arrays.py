"""A problem as plain arrays, which is all that a compiled kernel can read."""

from typing import NamedTuple

import numpy as np

import zoneframe as zf

VARIANCE, SUM, MAX = range(3)
_STATISTICS = {"variance": VARIANCE, "sum": SUM, "max": MAX}


class ProblemArrays(NamedTuple):
    # Beat b's neighbours are neighbour[first_neighbour[b]:first_neighbour[b + 1]].
    first_neighbour: zf.Ints
    neighbour: zf.Ints
    owner: zf.Ints
    """For each entry of `neighbour`, the beat whose list it is in."""
    current: zf.Ints
    allowed: zf.Bools
    max_moves: int
    partner: zf.Ints
    """Rings of beats that rows force into one zone. A beat on its own is its own partner."""

    # The rows that x[b, z] enters are listed from first_entry[b * zones + z].
    first_entry: zf.Ints
    entry_row: zf.Ints
    entry_value: zf.Floats
    row_low: zf.Floats
    row_high: zf.Floats

    span: zf.Floats
    span_limit: zf.Floats
    span_allowance: zf.Floats

    # The objective has a column for each term of each scenario.
    slope: zf.Floats
    """By beat, zone and column."""
    intercept: zf.Floats
    statistic: zf.Ints
    weight: zf.Floats
    scenario: zf.Ints
    scenarios: int
    tail: int


def arrays_of(problem: zf.Problem) -> ProblemArrays:
    """An objective without a form has no columns, and so scores 0."""
    rules, form = problem.rules, problem.form
    beats, zones = len(problem.city.beats), len(problem.zone_ids)
    degrees = [len(near) for near in problem.city.neighbours]
    columns = [
        (scenario, term, linear)
        for scenario, terms in enumerate(form.scenarios if form else ())
        for term, linear in terms
    ]
    # Each row is scaled so that one beat too many breaks it by about 1.
    scales = [max(map(abs, row.coefficients.values()), default=1) or 1 for row in rules.rows]
    entries = sorted(
        (beat * zones + zone, number, value / scales[number])
        for number, row in enumerate(rules.rows)
        for (beat, zone), value in row.coefficients.items()
    )
    cells = _ints([cell for cell, _, _ in entries])
    return ProblemArrays(
        first_neighbour=_ints(np.cumsum([0, *degrees])),
        neighbour=_ints([beat for near in problem.city.neighbours for beat in near]),
        owner=_ints(np.repeat(np.arange(beats), degrees)),
        current=_ints(problem.start if problem.current is None else problem.current),
        allowed=np.array(allowed_zones(problem), order="C"),
        max_moves=move_limit(problem),
        partner=_partners(rules, beats, zones),
        first_entry=_ints(np.searchsorted(cells, np.arange(beats * zones + 1))),
        entry_row=_ints([number for _, number, _ in entries]),
        entry_value=_floats([value for _, _, value in entries]),
        row_low=_floats([row.low for row in rules.rows]) / scales,
        row_high=_floats([row.high for row in rules.rows]) / scales,
        span=_floats([each.span for each in rules.spans]).reshape(-1, beats, beats),
        span_limit=_floats([each.limit for each in rules.spans]),
        span_allowance=_floats([each.allowance for each in rules.spans]).reshape(-1, beats),
        slope=_by_column([linear.slope for _, _, linear in columns], (beats, zones)),
        intercept=_by_column([linear.intercept for _, _, linear in columns], (zones,)),
        statistic=_ints([_STATISTICS[term.statistic] for _, term, _ in columns]),
        weight=_floats([term.weight for _, term, _ in columns]),
        scenario=_ints([scenario for scenario, _, _ in columns]),
        scenarios=len(form.scenarios) if form else 1,
        tail=form.tail if form else 1,
    )


def move_limit(problem: zf.Problem) -> int:
    beats, limit = len(problem.city.beats), problem.rules.max_moves
    return beats if limit is None or problem.current is None else min(limit, beats)


def allowed_zones(problem: zf.Problem) -> zf.Bools:
    """By beat and zone: False where the rules, or the distance, keep the beat out of the zone.

    A zone that is d beats away takes d moves to reach, unless it gives up all that it has.
    """
    beats, zones = len(problem.city.beats), len(problem.zone_ids)
    allowed = np.ones((beats, zones), dtype=bool)
    if problem.rules.allowed is not None:
        allowed &= problem.rules.allowed
    if problem.current is None or move_limit(problem) == beats:
        return allowed
    sizes = np.bincount(problem.current, minlength=zones)[:zones]
    return allowed & (np.minimum(hops_to_zones(problem), sizes + 1) <= move_limit(problem))


def hops_to_zones(problem: zf.Problem) -> zf.Ints:
    """By beat and zone: the fewest beats that must join today's zone to connect that one."""
    beats, permitted = len(problem.city.beats), problem.rules.allowed
    hops = np.full((beats, len(problem.zone_ids)), beats + 1)
    for zone in range(hops.shape[1]):
        today = np.flatnonzero(problem.current == zone).tolist()
        reached = problem.city.hops(
            today, through=None if permitted is None else permitted[:, zone]
        )
        hops[list(reached), zone] = list(reached.values())
    return hops


def _partners(rules: zf.Rules, beats: int, zones: int) -> zf.Ints:
    equal_in: dict[tuple[int, int], set[int]] = {}
    for row in rules.rows:
        if (
            len(row.coefficients) == 2
            and row.low == row.high == sum(row.coefficients.values()) == 0
        ):
            (first, zone), (second, same) = sorted(row.coefficients)
            if zone == same:
                equal_in.setdefault((first, second), set()).add(zone)
    group, partner = np.arange(beats), np.arange(beats)
    for (first, second), found in equal_in.items():
        if len(found) == zones and group[first] != group[second]:
            group[group == group[second]] = group[first]
            partner[[first, second]] = partner[[second, first]]  # joins their two rings
    return _ints(partner)


def _by_column(arrays: list[zf.Floats], shape: tuple[int, ...]) -> zf.Floats:
    return _floats(np.moveaxis(_floats(arrays).reshape(-1, *shape), 0, -1))


# Fresh, writable and C-ordered, so that every problem has one signature and compiles once.
def _ints(values: object) -> zf.Ints:
    return np.array(values, dtype=np.int64, order="C")


def _floats(values: object) -> zf.Floats:
    return np.array(values, dtype=np.float64, order="C")

"""Small p-median problems, and brute force over their plans."""

import itertools
from functools import cache

import attrs
import numpy as np

import zoneframe as zf
from towns import grid_city, is_contiguous, town


def districts(seed=0, rows=3, columns=3, groups=3, wanted=1, **fields):
    """A grid with uneven calls, some areas without any, and travel that differs by direction."""
    rng, size = np.random.default_rng(seed), rows * columns
    minutes = grid_city(rows, columns, seed).travel_minutes * rng.uniform(0.6, 1.6, (size, size))
    calls = rng.integers(20, 100, size) * (rng.random(size) < 0.85)
    defaults = {
        "city": grid_city(rows, columns, seed, travel_minutes=minutes),
        "demand": zf.Demand(calls=calls),
        "objective": zf.plugin("objective", "beat-travel"),
    }
    return attrs.evolve(
        town(seed, rows, columns, groups, **defaults | fields).problem, wanted=wanted
    )


def under(problem, rules):
    return attrs.evolve(problem.restricted(rules), primary=True)


def balance(amounts, groups, tolerance):
    low, high = amounts.sum() / groups * np.array([1 - tolerance, 1 + tolerance])
    return zf.Rules(rows=[zf.Row(zf.ZoneTotal(amounts, g), low, high) for g in range(groups)])


@cache
def _contiguous_plans(rows, columns, groups):
    city = grid_city(rows, columns)
    plans = (
        np.array(labels)
        for labels in itertools.product(range(groups), repeat=rows * columns)
        if list(dict.fromkeys(labels)) == list(range(groups))
    )
    return [labels for labels in plans if is_contiguous(city, labels, groups)]


def legal_costs(problem, rows=3, columns=3):
    """The cost of each way to cut the grid that is legal under some naming, least first."""
    minutes, calls, groups = (
        problem.city.travel_minutes,
        problem.demand.calls,
        len(problem.zone_ids),
    )

    def cost(labels):
        parts = (labels == group for group in range(groups))
        return sum((minutes[part][:, part] @ calls[part]).min() for part in parts) / calls.sum()

    for labels in sorted(_contiguous_plans(rows, columns, groups), key=cost):
        named = (np.array(names)[labels] for names in itertools.permutations(range(groups)))
        if any(
            problem.rules.holds(plan, problem.current) and problem.is_legal(plan) for plan in named
        ):
            yield cost(labels)

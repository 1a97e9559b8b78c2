"""Contiguous plans of a small city: at random, near a given one, or all of them."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from zoneframe.api.study import Study
from zoneframe.errors import InputError
from zoneframe.model.arrays import Ints, ints
from zoneframe.model.geography.city import City
from zoneframe.plugin.problem import Problem

_NEAR, _FAR = 8, 4


def grown_plan(city: City, zones: int, rng: np.random.Generator) -> Ints:
    """Zones that spread from random beats. Every contiguous plan can arise."""
    size = len(city.beats)
    if not 1 <= zones <= size or len(city.pieces(range(size))) > 1:
        raise InputError(
            f"A plan of {zones} zones needs a connected city of as many beats or more."
        )
    labels = np.full(size, -1)
    labels[rng.choice(size, zones, replace=False)] = np.arange(zones)
    arcs = _arcs(city)
    while (labels < 0).any():
        free, taken = rng.choice(arcs[(labels[arcs[:, 0]] < 0) & (labels[arcs[:, 1]] >= 0)])
        labels[free] = labels[taken]
    return ints(labels)


def varied_plans(study: Study) -> list[Ints]:
    """The start, a walk away from it by single moves, and a few unrelated plans."""
    city, zones = study.city, len(study.problem.zone_ids)
    rng = np.random.default_rng(study.options.seed)
    walk = [study.problem.start]
    for _ in range(_NEAR):
        for beat, beside in rng.permutation(_arcs(city)):
            labels = walk[-1].copy()
            labels[beat] = labels[beside]
            if labels[beat] != walk[-1][beat] and _is_contiguous(city, labels, zones):
                walk.append(ints(labels))
                break
    far = [grown_plan(city, zones, rng) for _ in range(_FAR)]
    return list({plan.tobytes(): plan for plan in [*walk, *far]}.values())


def legal_plans(problem: Problem) -> Iterator[Ints]:
    """Every legal plan, by brute force."""
    every = product(range(len(problem.zone_ids)), repeat=len(problem.city.beats))
    return filter(problem.is_legal, map(ints, every))


def _arcs(city: City) -> Ints:
    return np.concatenate([city.edges, city.edges[:, ::-1]])


def _is_contiguous(city: City, labels: Ints, zones: int) -> bool:
    members = (np.flatnonzero(labels == zone).tolist() for zone in range(zones))
    return all(len(city.pieces(beats)) == 1 for beats in members)

"""Searches a city too large for a matrix of costs, a borough of neighbouring groups at a time."""

from functools import partial

import numpy as np
from scipy import sparse

import zoneframe as zf
from zoneframe_plugins.searches.medians.ground import Ground, patch_of
from zoneframe_plugins.searches.medians.trials import Trials

_AREAS = 800
"""The usual size of a borough, unless that is fewer than `_GROUPS`."""
_GROUPS = 8
_ROUNDS = 12


def trials_near(
    problem: zf.Problem, ground: Ground, labels: zf.Ints, rng: np.random.Generator
) -> Trials:
    """Trials whose sites are all areas if they fit, and else a sample that favours the centres."""
    sites = np.arange(ground.size)
    if ground.is_large:
        each = max(ground.most_sites // ground.groups, 1)
        chosen = []
        for group, centre in enumerate(ground.centres(labels)):
            members = np.flatnonzero(labels == group)
            remote = ground.minutes(centre[None], members)[0] * rng.exponential(size=len(members))
            chosen.append(members[np.argsort(np.where(members == centre, -1, remote))[:each]])
        sites = np.sort(np.concatenate(chosen))
    patch = patch_of(ground, sites)
    return Trials(problem, patch, (patch.site >= 0).astype(float), rng)


def improve_by_boroughs(
    problem: zf.Problem, ground: Ground, labels: zf.Ints, work: float, rng: np.random.Generator
) -> zf.Ints:
    """The boroughs of a round are independent, and each round draws their borders elsewhere."""
    labels = labels.copy()
    for number in range(_ROUNDS):
        if problem.should_stop():
            break
        boroughs = _boroughs(ground, labels, rng)
        tasks = list(zip(boroughs, rng.integers(2**63, size=len(boroughs)).tolist(), strict=True))
        improve = partial(_improve, problem, ground, labels.copy(), work / _ROUNDS / ground.size)
        stage = f"Drawing beats, round {number + 1} of {_ROUNDS}"
        for areas, groups in problem.map(improve, tasks, stage):
            labels[areas] = groups
        problem.record(0, labels)
    return labels


def _improve(
    problem: zf.Problem,
    city: Ground,
    labels: zf.Ints,
    work_per_area: float,
    task: tuple[zf.Ints, int],
) -> tuple[zf.Ints, zf.Ints]:
    groups, seed = task
    areas = np.flatnonzero(np.isin(labels, groups))
    ground = city if len(groups) == city.groups else city.within(areas, groups)
    labels = np.searchsorted(groups, labels[areas])
    trials = trials_near(problem, ground, labels, np.random.default_rng(seed))
    draft, work = trials.draft(labels), work_per_area * len(areas)
    trials.anneal(draft, int(np.clip(work_per_area / 12, 20, 300)), 1.0)
    return areas, groups[trials.improve(draft, max(work - draft.work, work / 4))[-1].labels]


def _boroughs(ground: Ground, labels: zf.Ints, rng: np.random.Generator) -> list[zf.Ints]:
    """Sets of groups, largest first. Each grows by the group that shares most border with it."""
    if not ground.limits.are_local:
        return [np.arange(ground.groups)]
    first, second = (labels[end] for end in ground.graph.nonzero())
    border = sparse.csr_array((np.ones(len(first)), (first, second)), shape=(ground.groups,) * 2)
    count = max(_GROUPS, _AREAS * ground.groups // ground.size)
    free, boroughs = np.ones(ground.groups, dtype=bool), []
    for group in rng.permutation(ground.groups):
        members: list[int] = []
        touch = np.zeros(ground.groups)
        while free[group] and len(members) < count:
            members.append(group)
            free[group] = False
            near = slice(border.indptr[group], border.indptr[group + 1])
            touch[border.indices[near]] += border.data[near]
            group = (touch * free).argmax() if touch[free].any() else group
        if len(members) > 1:
            boroughs.append(np.sort(members))
    return sorted(boroughs, key=len, reverse=True)

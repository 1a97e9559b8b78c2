"""One trial: redraw a few neighbouring groups at once, and keep the result if it is better."""

import math
from typing import NamedTuple

import zoneframe as zf
from zoneframe_plugins.kernels import inner_kernel, lean_kernel
from zoneframe_plugins.searches.medians.cooling import Schedule, cool, recentre
from zoneframe_plugins.searches.medians.draft import Draft
from zoneframe_plugins.searches.medians.flips import place
from zoneframe_plugins.searches.medians.ground import Patch
from zoneframe_plugins.searches.medians.sweeps import note_best
from zoneframe_plugins.searches.randomness import below, uniform


class Trial(NamedTuple):
    first: int
    """A group of the region."""
    second: int
    """Another, anywhere in the city, or the same."""
    groups: int
    """How many the region grows to."""
    nudges: int = 0
    """How many centres move within their groups."""
    jumps: int = 0
    """How many centres move anywhere in the region, which is then shared out afresh."""
    margin: float = 0.0
    """How much dearer a plan may be, and still be kept."""
    wanders: bool = False
    """Whether the last plan is kept in place of the best, unless it has more fault."""


@lean_kernel()
def redraw(patch: Patch, draft: Draft, appeal: zf.Floats, trial: Trial, schedule: Schedule) -> None:
    """`appeal` is each area's relative chance to become a centre: 0 for one that is no site."""
    _choose_region(patch, draft, trial)
    draft.best_cost = draft.cost + trial.margin
    draft.best_fault = draft.fault
    for kick in range(trial.nudges + trial.jumps):
        area = _draw_site(draft, appeal)
        if area >= 0:
            anywhere = draft.groups[(kick - trial.nudges) % draft.group_count]
            draft.centre[draft.labels[area] if kick < trial.nudges else anywhere] = area
    if not trial.jumps or _share_out(patch, draft):
        draft.cost = 0.0
        for group in range(len(draft.centre)):
            if not draft.inside[group]:
                draft.cost += draft.served[group, patch.site[draft.centre[group]]]
        for index in range(draft.area_count):
            area = draft.areas[index]
            draft.cost += patch.cost[area, patch.site[draft.centre[draft.labels[area]]]]
        cool(patch, draft, schedule, schedule.sweeps // 5 if trial.nudges else 0)
        if trial.wanders:
            draft.best_cost = math.inf
            note_best(draft)
    _relabel(patch, draft, draft.best)
    recentre(patch, draft, 0.0)


@inner_kernel()
def _choose_region(patch: Patch, draft: Draft, trial: Trial) -> None:
    """Grow it by one group at a time, with a chance that follows their common border."""
    count = areas = 0
    for group in range(len(draft.inside)):
        draft.inside[group] = False
    group = trial.first
    while group >= 0:
        draft.inside[group], draft.groups[count] = True, group
        count += 1
        for area in range(len(draft.labels)):
            if draft.labels[area] == group:
                draft.areas[areas] = area
                areas += 1
        group, met = -1, 0
        if not draft.inside[trial.second]:
            group = trial.second
        elif trial.groups >= len(draft.inside) > count:
            group = 0
            while draft.inside[group]:
                group += 1
        elif count < trial.groups:
            for index in range(areas):
                area = draft.areas[index]
                for edge in range(patch.first_neighbour[area], patch.first_neighbour[area + 1]):
                    other = draft.labels[patch.neighbour[edge]]
                    if not draft.inside[other]:
                        met += 1
                        group = group if below(draft, met) else other
    draft.area_count, draft.group_count = areas, count


@inner_kernel()
def _draw_site(draft: Draft, appeal: zf.Floats) -> int:
    """An area of the region that is no centre yet, or -1."""
    drawn, total = -1, 0.0
    for index in range(draft.area_count):
        area = draft.areas[index]
        if draft.centre[draft.labels[area]] != area:
            total += appeal[area]
            if uniform(draft) * total < appeal[area]:
                drawn = area
    for slot in range(draft.group_count):
        group = draft.groups[slot]
        drawn = -1 if draft.centre[group] == drawn else drawn
    return drawn


@inner_kernel()
def _share_out(patch: Patch, draft: Draft) -> bool:
    """Grow the groups from their centres: over the areas nearest to each, then over the rest.

    It fails where a piece of the region has no centre.
    """
    for index in range(draft.area_count):
        area = draft.areas[index]
        draft.mark[area], draft.least[area] = -1, math.inf
        for slot in range(draft.group_count):
            group = draft.groups[slot]
            cost = patch.cost[area, patch.site[draft.centre[group]]]
            draft.least[area] = min(draft.least[area], cost)
    count = 0
    for slot in range(draft.group_count):
        group = draft.groups[slot]
        draft.queue[count], draft.mark[draft.centre[group]] = draft.centre[group], group
        count += 1
    for nearest_only in (True, False):
        head = 0
        while head < count:
            area = draft.queue[head]
            head += 1
            site = patch.site[draft.centre[draft.mark[area]]]
            for edge in range(patch.first_neighbour[area], patch.first_neighbour[area + 1]):
                near = patch.neighbour[edge]
                if draft.mark[near] == -1 and not (
                    nearest_only and patch.cost[near, site] > draft.least[near]
                ):
                    draft.queue[count], draft.mark[near] = near, draft.mark[area]
                    count += 1
    whole: bool = count == draft.area_count
    if whole:
        _relabel(patch, draft, draft.mark)
    for index in range(draft.area_count):
        area = draft.areas[index]
        draft.mark[area] = 0
    return whole


@inner_kernel()
def _relabel(patch: Patch, draft: Draft, labels: zf.Ints) -> None:
    for index in range(draft.area_count):
        area = draft.areas[index]
        if draft.labels[area] != labels[area]:
            place(patch, draft, area, labels[area])

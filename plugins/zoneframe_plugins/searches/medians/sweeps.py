"""Metropolis sweeps along a region's borders, with the centres held still."""

import math

from zoneframe_plugins.kernels import inner_kernel
from zoneframe_plugins.searches.medians.draft import Draft
from zoneframe_plugins.searches.medians.flips import detour, flip, shift, take_back
from zoneframe_plugins.searches.medians.ground import Patch
from zoneframe_plugins.searches.randomness import below, uniform

NO_FAULT = 1e-6
"""Less fault than this is rounding."""
_TRIES = 6
"""Crossings that are tried as answers to a flip that only the penalty forbids."""
_HOPELESS = 10
"""A rise of so many times the temperature is refused without drawing a number."""
_MOST_WATCHED = 2000
"""Areas. Copying a larger region at each gain would cost more than the sweep, so it waits."""


@inner_kernel()
def list_crossings(patch: Patch, draft: Draft) -> int:
    """List each way for one area to cross a border within the region. Returns how many."""
    count = 0
    for side in range(len(draft.first_link)):
        draft.first_link[side] = 0
    for index in range(draft.area_count):
        area = draft.areas[index]
        own, first = draft.labels[area], count
        for edge in range(patch.first_neighbour[area], patch.first_neighbour[area + 1]):
            other = draft.labels[patch.neighbour[edge]]
            if other == own or not draft.inside[other]:
                continue
            fresh = patch.allowed[area, other] or not patch.allowed[area, own]
            for known in range(first, count):
                fresh &= draft.crossing[known, 2] != other
            if fresh:
                draft.crossing[count, 0], draft.crossing[count, 1] = area, own
                draft.crossing[count, 2] = other
                draft.first_link[2 * own] += 1
                draft.first_link[2 * other + 1] += 1
                count += 1
    for side in range(1, len(draft.first_link)):
        draft.first_link[side] += draft.first_link[side - 1]
    for crossing in range(count):
        for side in (2 * draft.crossing[crossing, 1], 2 * draft.crossing[crossing, 2] + 1):
            draft.first_link[side] -= 1
            draft.link[draft.first_link[side]] = crossing
    draft.work += draft.area_count * len(patch.neighbour) // len(draft.labels) // 6 + count
    return count


@inner_kernel(inline=True)
def crossing_at(draft: Draft, crossing: int) -> tuple[int, int, int]:
    """An area, its group and another. One that has crossed since it was listed goes back."""
    area, new = draft.crossing[crossing, 0], draft.crossing[crossing, 2]
    old = draft.labels[area]
    return area, old, draft.crossing[crossing, 1] if old == new else new


@inner_kernel(inline=True)
def _answer(patch: Patch, draft: Draft, excess: float) -> int:
    """Lengthen the chain until it costs `excess` less. Returns its length, or 0 if it fails.

    The group that has gained an area gives one up, or the group that has lost one takes one.
    Between two groups that is a swap, and otherwise it passes load along.
    """
    giver, taker = draft.chain[0, 1], draft.chain[0, 2]
    length, shifted = 1, 0
    for attempt in range(_TRIES):
        if shifted < length:
            area, old, new = (
                draft.chain[shifted, 0],
                draft.chain[shifted, 1],
                draft.chain[shifted, 2],
            )
            shift(patch, draft, area, old, new, True)
            shifted += 1
        side = 2 * taker if attempt % 2 else 2 * giver + 1
        first, end = draft.first_link[side], draft.first_link[side + 1]
        if first == end:
            continue
        area, old, new = crossing_at(draft, draft.link[first + below(draft, end - first)])
        if area == draft.centre[old] or area == draft.chain[0, 0]:
            continue
        rise = detour(patch, draft, area, old, new)
        if area == draft.chain[length - 1, 0] or rise > draft.penalty:
            continue
        rise += shift(patch, draft, area, old, new, False)
        if rise < 0:
            draft.chain[length, 0], draft.chain[length, 1], draft.chain[length, 2] = area, old, new
            length, excess = length + 1, excess + rise
            giver, taker = old if new == giver else giver, new if old == taker else taker
            if excess <= 0 or length == len(draft.chain):
                break
    for link in range(shifted):
        shift(patch, draft, draft.chain[link, 0], draft.chain[link, 2], draft.chain[link, 1], True)
    draft.work += _TRIES
    return length if excess <= 0 else 0


@inner_kernel(inline=True)
def note_best(draft: Draft) -> None:
    """Remember the plan if it has less fault than the best, or as little and less cost."""
    change = draft.fault - draft.best_fault
    if change < -NO_FAULT or (change < NO_FAULT and draft.cost < draft.best_cost):
        draft.best_cost = draft.cost - 1e-12 * abs(draft.cost)
        draft.best_fault = draft.fault
        for index in range(draft.area_count):
            area = draft.areas[index]
            draft.best[area] = draft.labels[area]


@inner_kernel()
def sweep(patch: Patch, draft: Draft, crossings: int, proposals: int, heat: float) -> None:
    """Propose the listed crossings in turn, from a random one on."""
    crossing = below(draft, crossings)
    for _ in range(proposals):
        crossing = crossing + 1 if crossing + 1 < crossings else 0
        area, old, new = crossing_at(draft, crossing)
        rise = detour(patch, draft, area, old, new)
        if area == draft.centre[old] or rise > draft.penalty + _HOPELESS * heat:
            continue
        total = rise + shift(patch, draft, area, old, new, False)
        reshapes = len(patch.span) or len(patch.border) or not patch.allowed[area, old]
        if reshapes:  # what that gains is known only once the area has moved
            total -= draft.penalty
        if min(rise, total) > _HOPELESS * heat:
            continue
        room = -heat * math.log(1 - uniform(draft))
        if min(rise, total) > room:
            continue
        draft.chain[0, 0], draft.chain[0, 1], draft.chain[0, 2] = area, old, new
        length = 1 if total <= room else _answer(patch, draft, total - room)
        most = draft.cost + draft.penalty + room
        draft.flips, made = 0, length > 0
        for link in range(length):
            made = made and flip(patch, draft, draft.chain[link, 0], draft.chain[link, 2])
        draft.work += 4 * length
        if made and draft.cost + draft.penalty <= most:
            if draft.area_count <= _MOST_WATCHED:
                note_best(draft)
        else:
            take_back(patch, draft)
    draft.work += proposals
    note_best(draft)

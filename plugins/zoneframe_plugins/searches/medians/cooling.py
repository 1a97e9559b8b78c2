"""Anneals a region: sweeps, between which the centres move and the rules' prices adapt."""

import math
from typing import NamedTuple

from zoneframe_plugins.kernels import inner_kernel
from zoneframe_plugins.searches.medians.draft import Draft
from zoneframe_plugins.searches.medians.flips import detour, fault_at
from zoneframe_plugins.searches.medians.ground import Patch
from zoneframe_plugins.searches.medians.sweeps import crossing_at, list_crossings, note_best, sweep
from zoneframe_plugins.searches.randomness import uniform

_COLD = 0.02
"""The last temperature before the closing descent."""


class Schedule(NamedTuple):
    """Temperatures and prices are multiples of what a usual crossing costs."""

    sweeps: int
    heat: float
    """At the start."""
    passes: float = 3.0
    """How often a sweep proposes each crossing."""
    price: float = 1.0
    """Of a fault in a balance, at the start."""
    firm_price: float = 1.0
    """Of a fault in any other rule."""
    rise: float = 1.2
    """What a sweep multiplies the price of a broken rule by."""
    fall: float = 0.95
    """What the first sweep multiplies another's by. It tends to 1, so that faults die out."""


@inner_kernel()
def recentre(patch: Patch, draft: Draft, heat: float) -> None:
    """Move each centre to its group's best site, or by chance to one within the heat of it."""
    for index in range(draft.area_count):
        area = draft.areas[index]
        old, new = draft.counted[area], draft.labels[area]
        if old != new:
            draft.counted[area] = new
            for site in range(patch.cost.shape[1]):
                draft.served[old, site] -= patch.cost[area, site]
            for site in range(patch.cost.shape[1]):
                draft.served[new, site] += patch.cost[area, site]
            draft.work += patch.cost.shape[1] // 32
    for slot in range(draft.group_count):
        group = draft.groups[slot]
        draft.least[group] = math.inf
    for index in range(draft.area_count):
        area = draft.areas[index]
        group = draft.labels[area]
        if patch.site[area] >= 0:
            cost = draft.served[group, patch.site[area]]
            if heat and cost < draft.least[group] + 5 * heat:
                cost += heat * math.log(1 - uniform(draft))
            if cost < draft.least[group]:
                draft.least[group], draft.centre[group] = cost, area
    draft.cost = 0.0
    for group in range(len(draft.centre)):
        draft.cost += draft.served[group, patch.site[draft.centre[group]]]


@inner_kernel()
def _reprice(patch: Patch, draft: Draft, unit: float, rise: float, fall: float) -> None:
    """Make the region's broken rules dearer and its other balances cheaper."""
    groups = len(draft.centre)
    runs = (len(draft.tally) - patch.shared) // groups
    draft.penalty = 0.0
    for index in range(-patch.shared, runs * draft.group_count):
        tally = patch.shared + index
        if index >= 0:
            tally = patch.shared + index % runs * groups + draft.groups[index // runs]
        fault = fault_at(patch, tally, draft.tally[tally])
        price = draft.price[tally] * (rise if fault else fall ** (0.2 if patch.firm[tally] else 1))
        draft.price[tally] = min(max(price, 0.02 * unit), 1e4 * unit)
        draft.penalty += fault * draft.price[tally]


@inner_kernel()
def cool(patch: Patch, draft: Draft, schedule: Schedule, held: int) -> None:
    """The centres stay where they are for the first `held` sweeps."""
    crossings = list_crossings(patch, draft)
    unit = 1e-12 * draft.cost + 1e-100
    for crossing in range(crossings):
        area, old, new = crossing_at(draft, crossing)
        unit += abs(detour(patch, draft, area, old, new)) / crossings
    for tally in range(len(draft.price)):
        draft.price[tally] = unit * (schedule.firm_price if patch.firm[tally] else schedule.price)
    for number in range(schedule.sweeps):
        done = number / schedule.sweeps
        heat = unit * schedule.heat * (_COLD / schedule.heat) ** done if done < 0.95 else 0.0
        if number >= held:
            recentre(patch, draft, heat)
        note_best(draft)
        _reprice(patch, draft, unit, schedule.rise, schedule.fall ** (1 - done))
        sweep(patch, draft, crossings, math.ceil(schedule.passes * crossings), heat)
        crossings = list_crossings(patch, draft)

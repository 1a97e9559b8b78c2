"""Moves one area to another group, and keeps the tallies and every group's one piece."""

from zoneframe_plugins.kernels import inner_kernel
from zoneframe_plugins.searches.medians.draft import STEP, Draft
from zoneframe_plugins.searches.medians.ground import BARRED, Patch


@inner_kernel(inline=True)
def fault_at(patch: Patch, tally: int, total: float) -> float:
    excess: float = max(patch.low[tally] - total, total - patch.high[tally])
    return excess + STEP if excess > 0 else 0.0


@inner_kernel(inline=True)
def _add(patch: Patch, draft: Draft, tally: int, change: float, keep: bool) -> float:
    """The rise in the penalty if a tally changes, which with `keep` it does."""
    total = draft.tally[tally]
    rise = fault_at(patch, tally, total + change) - fault_at(patch, tally, total)
    if keep:
        draft.tally[tally] = total + change
        draft.fault += rise
        draft.penalty += rise * draft.price[tally]
    return rise * draft.price[tally]  # type: ignore[no-any-return]


@inner_kernel(inline=True)
def shift(patch: Patch, draft: Draft, area: int, old: int, new: int, keep: bool) -> float:
    """The rise in the penalty if an area's loads and terms pass from one group to another."""
    rise = change = 0.0
    for entry in range(patch.first_load[area], patch.first_load[area + 1]):
        rise += _add(patch, draft, patch.load_run[entry] + old, -patch.load[entry], keep)
        rise += _add(patch, draft, patch.load_run[entry] + new, patch.load[entry], keep)
    end = patch.first_term[area + 1]
    for entry in range(patch.first_term[area], end):
        group = patch.term_group[entry]
        change += patch.term[entry] * (int(group == new) - int(group == old))
        if entry + 1 == end or patch.term_row[entry + 1] != patch.term_row[entry]:
            rise += _add(patch, draft, patch.term_row[entry], change, keep)
            change = 0.0
    return rise


@inner_kernel(inline=True)
def detour(patch: Patch, draft: Draft, area: int, old: int, new: int) -> float:
    """The rise in cost if an area is served from another group's centre."""
    after, before = patch.site[draft.centre[new]], patch.site[draft.centre[old]]
    return patch.cost[area, after] - patch.cost[area, before]  # type: ignore[no-any-return]


@inner_kernel()
def place(patch: Patch, draft: Draft, area: int, new: int) -> None:
    """Put an area in another group, whatever that does to their shapes."""
    old = draft.labels[area]
    draft.labels[area] = new
    draft.cost += detour(patch, draft, area, old, new)
    shift(patch, draft, area, old, new, True)
    if patch.allowed[area, old] != patch.allowed[area, new]:
        _add(patch, draft, BARRED, 1.0 if patch.allowed[area, old] else -1.0, True)
    if len(patch.border) or len(patch.span):
        _reshape(patch, draft, area, old)


@inner_kernel()
def _reshape(patch: Patch, draft: Draft, area: int, old: int) -> None:
    """Bring the borders and spans up to date with an area that has left a group."""
    new = draft.labels[area]
    for rule in range(len(patch.border)):
        change = 0.0
        for edge in range(patch.first_neighbour[area], patch.first_neighbour[area + 1]):
            group = draft.labels[patch.neighbour[edge]]
            change += patch.border[rule, edge] * (int(group == old) - int(group == new))
        _add(patch, draft, 1 + rule, change, True)
    for rule in range(len(patch.span)):
        for group in (old, new):
            widest = before = draft.widest[rule, group]
            reach = _reach(patch, draft, rule, area, group)
            if group == new:
                widest = max(widest, reach)
            elif reach >= widest:
                widest = 0.0
                for member in range(draft.area_count):
                    other = draft.areas[member]
                    if draft.labels[other] == group:
                        widest = max(widest, _reach(patch, draft, rule, other, group))
            draft.widest[rule, group] = widest
            _add(
                patch, draft, patch.shared + rule * len(draft.centre) + group, widest - before, True
            )


@inner_kernel()
def _reach(patch: Patch, draft: Draft, rule: int, area: int, group: int) -> float:
    reach = 0.0
    for member in range(draft.area_count):
        other = draft.areas[member]
        if draft.labels[other] == group:
            reach = max(reach, patch.span[rule, area, other])
    return reach


@inner_kernel()
def _flood(patch: Patch, draft: Draft, seed: int, group: int, stamp: int, sought: int) -> int:
    """Queue and stamp what `seed` reaches within a group, passing no area that has the stamp.

    Returns how many; or 0 once it has met `sought` areas that have the stamp before this one.
    """
    draft.queue[0], draft.mark[seed] = seed, stamp
    head, count = 0, 1
    while head < count:
        area = draft.queue[head]
        head += 1
        draft.work += (patch.first_neighbour[area + 1] - patch.first_neighbour[area] + 4) // 8
        for edge in range(patch.first_neighbour[area], patch.first_neighbour[area + 1]):
            near = patch.neighbour[edge]
            if draft.labels[near] == group and draft.mark[near] != stamp:
                sought -= int(draft.mark[near] == stamp - 1)
                if sought == 0:
                    return 0
                draft.queue[count], draft.mark[near] = near, stamp
                count += 1
    return count


@inner_kernel()
def flip(patch: Patch, draft: Draft, area: int, new: int) -> bool:
    """Move an area, and all that it alone joins to its centre. It must touch the new group."""
    old = draft.labels[area]
    stamp = draft.stamp = draft.stamp + 3
    touches, fellows, fellow = False, 0, area
    for edge in range(patch.first_neighbour[area], patch.first_neighbour[area + 1]):
        near = patch.neighbour[edge]
        touches |= draft.labels[near] == new
        if draft.labels[near] == old:
            fellows, fellow, draft.mark[near] = fellows + 1, near, stamp - 2
    if old == new or not touches:
        return False
    draft.mark[area], draft.queue[0], count = stamp - 1, area, 1
    if fellows > 1:
        if _flood(patch, draft, fellow, old, stamp - 1, fellows - 1):
            draft.mark[area] = stamp
            _flood(patch, draft, draft.centre[old], old, stamp, -1)
            count = _flood(patch, draft, area, old, stamp, -1)
        draft.queue[0] = area
    for turn in range(count):
        mover = draft.queue[turn]
        draft.trail[draft.flips, 0], draft.trail[draft.flips, 1] = mover, old
        draft.flips += 1
        place(patch, draft, mover, new)
    return True


@inner_kernel()
def take_back(patch: Patch, draft: Draft) -> None:
    for last in range(draft.flips - 1, -1, -1):
        place(patch, draft, draft.trail[last, 0], draft.trail[last, 1])

"""A plan's moves and transfers in words."""

from collections import defaultdict

from zoneframe.model.evaluation import Evaluation
from zoneframe.model.results.headlines import moves_posts, units_transferred
from zoneframe.model.results.places import share_changing_beat
from zoneframe.model.units import Transfer, shift_names
from zoneframe.wording import count, in_words, named, percent

_MOST_ROUTES = 8
_MOST_ARRIVALS = 14
_MOST_LISTED_MOVES = 12
_MOST_TRANSFERS = 6


def what_changes(plan: Evaluation) -> list[str]:
    """Areas, then beats, then units."""
    if plan.current is None:
        return []
    texts = []
    if plan.drawing is not None and (moved := len(plan.drawing.moves)):
        share = percent(share_changing_beat(plan))
        texts.append(f"The beat changes for {count(moved, 'area')}, with {share} of all calls.")
    if len(plan.zones) == 1 and plan.moves:
        return [*texts, "All beats form one zone.", *_unit_totals(plan, plan.current)]
    return [*texts, *routes(plan), *unit_changes(plan)]


def unit_changes(plan: Evaluation) -> list[str]:
    if plan.current is None:
        return []
    if plan.moves and not moves_posts(plan):
        return [f"Beats take their units with them, {_net_effect(plan, plan.current)}."]
    totals = _unit_totals(plan, plan.current)
    if len(plan.transfers) > _MOST_TRANSFERS:
        shifts = ", added up over the shifts" if plan.demand.shifts else ""
        return [f"Zones give up {count(units_transferred(plan), 'unit')}{shifts}.", *totals]
    if texts := [*map(_transfer, plan.transfers), *totals]:
        return texts
    return ["Every zone keeps its number of units."] if moves_posts(plan) else []


def _net_effect(plan: Evaluation, today: Evaluation) -> str:
    if not plan.transfers:
        return "and every zone has as many as today"
    changes = {
        zone: (plan.zones[zone].units if zone in plan.zones else 0)
        - (today.zones[zone].units if zone in today.zones else 0)
        for zone in {**today.zones, **plan.zones}
    }
    parts = [
        f"zone {zone} {'gains' if change > 0 else 'loses'} {round(abs(change), 1):g}"
        for zone, change in changes.items()
        if round(change, 1)
    ]
    if not 0 < len(parts) <= _MOST_TRANSFERS:
        return f"so zones give up {count(units_transferred(plan), 'unit')}"
    return f"so {in_words(parts)}{' on average over the week' if plan.demand.shifts else ''}"


def _transfer(transfer: Transfer) -> str:
    when = "" if transfer.shift is None else f" in the shift {transfer.shift}"
    to = "" if transfer.to_zone is None else f" to zone {transfer.to_zone}"
    verb = "gives" if to else "loses"
    return f"Zone {transfer.from_zone} {verb} {count(transfer.units, 'unit')}{to}{when}."


def _unit_totals(plan: Evaluation, today: Evaluation) -> list[str]:
    totals = (each.units.sum(axis=1).tolist() for each in (today, plan))
    return [
        f"The city has {count(after, 'unit')}{f' in the shift {name}' * bool(plan.demand.shifts)}, "
        f"in place of {before:,}."
        for name, before, after in zip(shift_names(plan.demand), *totals, strict=True)
        if before != after
    ]


def change_in_words(plan: Evaluation) -> str:
    """`moves 203 to zone 5, and transfers 2 units`."""
    parts = []
    if plan.drawing is not None and plan.drawing.moves:
        parts.append(f"gives {count(len(plan.drawing.moves), 'area')} another beat")
    if plan.moves and (not parts or len(plan.zones) > 1):
        parts.append(f"moves {moves_in_words(plan)}")
    if moves_posts(plan) and plan.transfers:
        parts.append(f"transfers {count(units_transferred(plan), 'unit')}")
    return ", and ".join(parts) or (
        "changes only posts" if moves_posts(plan) else "changes nothing"
    )


def routes(plan: Evaluation) -> list[str]:
    """A sentence for each pair of zones; if those are too many, for each zone that gains."""
    pairs: dict[tuple[str, str], list[str]] = defaultdict(list)
    for move in plan.moves:
        pairs[move.from_zone, move.to_zone].append(move.beat)
    if len(pairs) <= _MOST_ROUTES:
        return [
            f"{_beats_move(beats)} from zone {source} to zone {target}."
            for (source, target), beats in pairs.items()
        ]
    if len(arrivals := _arrivals(plan)) <= _MOST_ARRIVALS:
        return [f"{_beats_move(beats)} to zone {zone}." for zone, beats in arrivals.items()]
    return [f"{named('Beat', (move.beat for move in plan.moves))} change zone."]


def moves_in_words(plan: Evaluation) -> str:
    """`203 and 213 to zone 5; 506 to zone 6`."""
    if len(plan.moves) > _MOST_LISTED_MOVES:
        return count(len(plan.moves), "beat")
    return "; ".join(
        f"{in_words(beats, len(beats))} to zone {zone}" for zone, beats in _arrivals(plan).items()
    )


def _beats_move(beats: list[str]) -> str:
    return f"{named('Beat', beats)} {'moves' if len(beats) == 1 else 'move'}"


def _arrivals(plan: Evaluation) -> dict[str, list[str]]:
    """The beats that join each zone, in the zones' order."""
    arrivals: dict[str, list[str]] = {zone: [] for zone in plan.zone_ids}
    for move in plan.moves:
        arrivals[move.to_zone].append(move.beat)
    return {zone: beats for zone, beats in arrivals.items() if beats}

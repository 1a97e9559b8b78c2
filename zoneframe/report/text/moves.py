"""A plan's moves in words."""

from collections import defaultdict

from zoneframe.model.evaluation import Evaluation
from zoneframe.wording import count, in_words, named

_MOST_ROUTES = 8
_MOST_ARRIVALS = 14
_MOST_LISTED_MOVES = 12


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

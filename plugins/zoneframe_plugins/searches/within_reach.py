"""Where the rules and the move limit let each beat go."""

import numpy as np

import zoneframe as zf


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

"""Draws plans near a given one, for a surrogate to learn from."""

from collections.abc import Iterator
from functools import cached_property

import attrs
import numpy as np

from zoneframe.model.arrays import Bools, Floats, Ints
from zoneframe.model.geography.city import City
from zoneframe.plugin.problem import Problem

_MOST_GROWTH = 3
"""Beats that a sample adds to a zone, net."""
_LARGE, _DEAR = 13, 15
"""Each beat doubles the cost of an exact queue. From each of these sizes a zone grows by one beat
fewer, and beyond the second it takes part in fewer random moves."""
_LEAST_CHANCE = 0.2
_GUESSES = 32


@attrs.frozen(eq=False, slots=False)
class Sampler:
    city: City
    centre: Ints
    allowed: Bools
    radius: int
    """The most moves in a random sample."""
    rng: np.random.Generator

    @classmethod
    def around(cls, centre: Ints, problem: Problem, rng: np.random.Generator) -> "Sampler":
        zones, rules = len(problem.zone_ids), problem.rules
        everywhere = np.ones((len(centre), zones), dtype=bool)
        radius = max(min(rules.max_moves or len(centre), max(zones, 6)), 1)
        allowed = everywhere if rules.allowed is None else rules.allowed
        return cls(problem.city, centre, allowed, radius, rng)

    def training(self, count: int) -> list[Ints]:
        """The centre, plans that between them make every move in reach, and random plans."""
        plans = [self.centre, *self._covering(count // 2)]
        sizes = self.rng.integers(1, self.radius + 1, count - len(plans))
        return list({p.tobytes(): p for p in [*plans, *map(self.random, sizes)]}.values())

    def random(self, moves: int) -> Ints:
        """A plan that is this many border moves from the centre, where one can be found."""
        return self._moved(self.centre, moves, None)

    def _moved(self, start: Ints, moves: int, source: int | None) -> Ints:
        """After some moves of beats that have not moved yet, out of one zone or of any."""
        labels, centre = start.tolist(), self.centre.tolist()
        room = (
            self._sizes + self._growth - np.bincount(start, minlength=len(self._sizes))
        ).tolist()
        members: dict[int, set[int]] = {}

        def zone_now(zone: int) -> set[int]:
            if zone not in members:
                members[zone] = set(np.flatnonzero(start == zone).tolist())
            return members[zone]

        for _ in range(moves):
            for beat, beside in self._shuffled_borders():
                old, new = labels[beat], labels[beside]
                if old == new or old != centre[beat] or source not in (None, old):
                    continue
                if room[new] > 0 and self.allowed[beat, new] and self._spares(zone_now(old), beat):
                    zone_now(old).remove(beat)
                    zone_now(new).add(beat)
                    labels[beat], room[old], room[new] = new, room[old] + 1, room[new] - 1
                    break
        return np.array(labels, dtype=np.int64)

    def _shuffled_borders(self) -> Iterator[list[int]]:
        """Every beat with each of its neighbours. A few guesses come first, and mostly do."""
        pairs = self._borders
        if pairs:
            guesses = self._chances.searchsorted(self.rng.random(_GUESSES))
            yield from map(pairs.__getitem__, guesses.tolist())
        yield from map(pairs.__getitem__, self.rng.permutation(len(pairs)).tolist())

    def _spares(self, zone: set[int], beat: int) -> bool:
        """Whether a zone is left with some beats, and in no more pieces than it has."""
        left = len(self.city.pieces(zone - {beat}))
        return left == 1 or 0 < left <= len(self.city.pieces(zone))

    @cached_property
    def _borders(self) -> list[list[int]]:
        return [*self.city.edges.tolist(), *self.city.edges[:, ::-1].tolist()]

    @cached_property
    def _chances(self) -> Floats:
        """The running sum of each border's chance to be guessed."""
        larger = self._sizes[self.centre[self._borders]].max(axis=1)
        sums = np.clip(2.0 ** (_DEAR - np.minimum(larger, 2 * _DEAR)), _LEAST_CHANCE, 1).cumsum()
        return np.asarray(sums / sums[-1])

    @cached_property
    def _growth(self) -> Ints:
        return np.asarray(_MOST_GROWTH - (self._sizes >= _LARGE) - (self._sizes >= _DEAR))

    @cached_property
    def _sizes(self) -> Ints:
        return np.bincount(self.centre, minlength=self.allowed.shape[1])

    def _covering(self, budget: int) -> list[Ints]:
        """For each beat and zone in reach, a plan that joins them by a chain; nearest first."""
        chains = [(zone, c) for zone in range(self.allowed.shape[1]) for c in self._chains(zone)]
        chains = sorted(chains, key=lambda pair: len(pair[1]))[:budget]
        plans = []
        # A longer chain makes every move of the chain that it extends.
        extended = {(zone, chain[-2]) for zone, chain in chains if len(chain) > 2}
        for zone, chain in chains:
            labels = self.centre.copy()
            labels[chain] = zone
            if (zone, chain[-1]) in extended or len(np.unique(labels)) < self.allowed.shape[1]:
                continue
            plans.append(self._moved(labels, len(chain) - int(self._growth[zone]), zone))
        return plans

    def _chains(self, zone: int) -> list[list[int]]:
        """The shortest way from a zone to each beat within the radius that may join it."""
        members = np.flatnonzero(self.centre == zone).tolist()
        hops = self.city.hops(members, through=self.allowed[:, zone], most=self.radius)
        ways: dict[int, list[int]] = {}
        for beat, count in hops.items():
            nearer = [near for near in self.city.neighbours[beat] if hops.get(near) == count - 1]
            ways[beat] = [*ways[nearer[0]], beat] if nearer else []
        return [way for way in ways.values() if way]

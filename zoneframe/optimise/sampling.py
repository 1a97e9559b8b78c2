"""Draws plans near a given one, for a surrogate to learn from."""

import attrs
import numpy as np

from zoneframe.model.arrays import Bools, Ints
from zoneframe.model.city import City
from zoneframe.plugin.problem import Problem

_MOST_GROWTH = 3
"""Beats that a sample adds to a zone, net. Each one doubles the cost of an exact queue."""


@attrs.frozen(eq=False)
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
        labels = self.centre.copy()
        for _ in range(moves):
            self._move_one(labels, labels == self.centre)
        return labels

    def _move_one(self, labels: Ints, movable: Bools) -> None:
        beats, beside = np.concatenate([self.city.edges, self.city.edges[:, ::-1]]).T
        zones = labels[beside]
        growth = np.bincount(labels) - np.bincount(self.centre)
        open_ = (labels[beats] != zones) & movable[beats] & self.allowed[beats, zones]
        for choice in self.rng.permutation(np.flatnonzero(open_ & (growth[zones] < _MOST_GROWTH))):
            beat, members = beats[choice], np.flatnonzero(labels == labels[beats[choice]])
            left = len(self.city.pieces(members[members != beat].tolist()))
            if left == 1 or 0 < left <= len(self.city.pieces(members.tolist())):
                labels[beat] = zones[choice]
                return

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
            for _ in range(len(chain) - _MOST_GROWTH):
                self._move_one(labels, (labels == zone) & (self.centre == zone))
            plans.append(labels)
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

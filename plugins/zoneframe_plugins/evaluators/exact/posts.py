"""Groups a zone's units into posts, whose busy counts are the state.

Units of one beat are interchangeable, so a state need only say how many of them are busy: c
units have c + 1 states instead of 2ᶜ. States are stored in rows of 16. The first four posts
have one unit each and pick the lane; the counts of the others pick the row.
"""

import math
from functools import lru_cache

import attrs
import numpy as np

import zoneframe as zf

LANE_BITS = 4
LANES = 1 << LANE_BITS


@attrs.frozen(eq=False)
class Posts:
    beats: zf.Ints
    """Each post's home beat."""
    sizes: zf.Ints
    """Each post's units."""
    state_count: int


@lru_cache(maxsize=1024)
def posts_of(units: tuple[int, ...]) -> Posts:
    """One post a beat, except that the smallest are split where the lanes need single units."""
    singles: list[tuple[int, int]] = []
    groups: list[tuple[int, int]] = []
    for count, beat in sorted((count, beat) for beat, count in enumerate(units)):
        taken = min(count, LANE_BITS - len(singles))
        singles += [(beat, 1)] * taken
        groups += [(beat, count - taken)] * (count > taken)
    posts = singles + groups
    beats = np.array([beat for beat, _ in posts], dtype=np.int64)
    sizes = np.array([size for _, size in posts], dtype=np.int64)
    return Posts(beats, sizes, math.prod(size + 1 for _, size in posts))

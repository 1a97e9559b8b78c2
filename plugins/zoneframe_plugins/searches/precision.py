"""How fine a difference a proof answers for."""

import math

TIE = 5e-10
"""Scores that differ by less than this share are equal. The rounding of a score is smaller."""
ROUNDING = 1e-13
"""The most that a long sum is off, as a share of its terms' sizes."""


def just_under(score: float, share: float = TIE) -> float:
    """What a plan must score less than, to be better and not merely tied."""
    return score * (1 - math.copysign(share, score))

"""Which plans are on a front, and which of them to show. Scores are by plan and objective."""

import numpy as np

from zoneframe.model.arrays import Floats, Ints


def undominated(scores: Floats, effort: Ints) -> list[int]:
    """The plans that no other beats or equals on every objective, ordered by the first. Of plans
    with equal scores, the one with the least `effort` stays."""
    scale = 10.0 ** np.floor(np.log10(np.abs(scores).clip(1e-300)))
    rounded = (scores / scale).round(11) * scale
    order = np.lexsort((effort, *rounded.T[::-1]))
    kept = []
    while len(order):
        kept.append(int(order[0]))
        order = order[(rounded[order] < rounded[order[0]]).any(axis=1)]
    return kept


def spread(scores: Floats, count: int) -> list[int]:
    """The best plan on each objective, and then each time the plan least like those chosen.

    Distance is half by score and half by rank, so that neither a long tail nor a crowd takes all.
    """
    ranks = np.argsort(np.argsort(scores, axis=0, kind="stable"), axis=0) / len(scores)
    points = ranks + (scores - scores.min(axis=0)) / np.ptp(scores, axis=0).clip(1e-300)
    chosen = list(dict.fromkeys(scores.argmin(axis=0).tolist()))
    while len(chosen) < min(count, len(scores)):
        distances = np.linalg.norm(points[:, None] - points[chosen], axis=2).min(axis=1)
        chosen.append(int(distances.argmax()))
    return sorted(chosen)

"""Draws the beats' own errors."""

import attrs
import numpy as np

import zoneframe as zf

_BEAT_PRIOR = 10  # periods of its own that it takes for a beat's volatility to count half
_LEAST_FREEDOM, _MOST_FREEDOM = 6, 40  # volatility itself drifts, however long the history


@attrs.frozen(eq=False)
class Noise:
    """Errors of variance about 1, correlated in space."""

    sizes: zf.Floats
    """By draw and beat: a scenario keeps its volatility from period to period."""
    root: zf.Floats | None
    rng: np.random.Generator

    @classmethod
    def like(
        cls,
        residuals: zf.Floats,
        root: zf.Floats | None,
        freedom: float,
        draws: int,
        rng: np.random.Generator,
    ) -> "Noise":
        """Beats that were erratic in `residuals` (by period and beat) stay so."""
        periods, beats = residuals.shape
        squares = (residuals**2).sum(axis=0)
        relative = periods * squares / squares.mean() if squares.any() else periods
        own = (_BEAT_PRIOR - 2 + relative) / rng.chisquare(_BEAT_PRIOR + periods, (draws, beats))
        freedom = min(max(freedom, _LEAST_FREEDOM), _MOST_FREEDOM)
        return cls(np.sqrt(own * freedom / rng.chisquare(freedom, (draws, 1))), root, rng)

    def draw(self) -> zf.Floats:
        normal = self.rng.standard_normal(self.sizes.shape)
        return np.asarray(self.sizes * (normal if self.root is None else normal @ self.root.T))

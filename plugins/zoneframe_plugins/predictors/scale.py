"""A scale on which quiet and busy beats are equally noisy."""

import attrs
import numpy as np

import zoneframe as zf

_OFFSET = 3 / 8  # Anscombe's, which steadies the variance of small counts
_USUAL_CHANGE = 0.1  # assumed of a busy beat's share, from one period to the next
_USUAL_KNEE = 2 / _USUAL_CHANGE**2  # where two periods' Poisson noise is as large as that
_TAILS = 4


@attrs.frozen
class Scale:
    """y = 2 asinh √(x/k), which evens out a variance proportional to x² + kx.

    It is a logarithm for amounts well above the knee k, and a square root well below it.
    """

    knee: float

    @classmethod
    def fit(cls, amounts: zf.Floats) -> "Scale":
        """The knee that best explains how changes grow with size, by period and beat."""
        sizes = ((amounts[1:] + amounts[:-1]) / 2).ravel()
        changes = np.diff(amounts, axis=0).ravel()[sizes > 0]
        sizes = sizes[sizes > 0] + _OFFSET
        if not (np.abs(changes) > 1e-9 * sizes).any():
            return cls(_USUAL_KNEE)
        steps = np.linspace(-7, 7, 29)
        costs = [
            _cost(changes, sizes * (sizes + _USUAL_KNEE * np.exp(step))) + (step / 2) ** 2 / 2
            for step in steps
        ]
        return cls(float(_USUAL_KNEE * np.exp(steps[np.argmin(costs)])))

    def forward(self, amounts: zf.Floats) -> zf.Floats:
        return np.asarray(2 * np.arcsinh(np.sqrt((amounts + _OFFSET) / self.knee)))

    def back(self, values: zf.Floats, variance: float = 0.0) -> zf.Floats:
        """The amounts behind `values`; with a variance, their mean under normal noise."""
        spread = np.cosh(np.clip(values, 0, 100)) * np.exp(variance / 2)
        return np.asarray(np.maximum(self.knee * (spread - 1) / 2 - _OFFSET, 0))

    def usual_variance(self, amount: float) -> float:
        """What to assume of a change in a beat of this size, before any has been seen."""
        return _USUAL_CHANGE**2 * (amount + _USUAL_KNEE) / (amount + self.knee)


def _cost(changes: zf.Floats, shape: zf.Floats) -> float:
    """Minus the log likelihood under Student's t, so that a redrawn beat cannot set the knee."""
    squares = changes**2 / shape
    floor = 1e-6 * squares.mean()
    size = squares.mean()
    for _ in range(12):
        size = np.mean(squares * (_TAILS + 1) / (_TAILS + squares / size)) + floor
    tails = (_TAILS + 1) * np.log1p(squares / size / _TAILS)
    return float(np.sum(np.log(size * shape) + tails) / 2)

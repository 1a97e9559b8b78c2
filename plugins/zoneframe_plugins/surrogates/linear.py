"""The paper's surrogate: w_k = θ_0k + Σ θ_ik d_ik, fitted by least squares."""

from collections.abc import Sequence

import attrs

import zoneframe as zf
from zoneframe.toolkit import gt


@attrs.frozen
class LinearSurrogate:
    """Each zone's workload as a linear function of its beats; waits follow from Erlang C."""

    ridge: float = attrs.field(default=0.05, validator=gt(0))
    """How many samples' worth of weight holds a coefficient to its prior."""

    def fit(self, samples: Sequence[zf.Evaluation], weights: Sequence[float]) -> zf.SurrogateModel:
        from zoneframe_plugins.surrogates.linear_fit import fit_linear

        return fit_linear(samples, weights, self.ridge)

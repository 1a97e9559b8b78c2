"""What a beat's next change is regressed on."""

from collections.abc import Mapping, Sequence

import attrs
import numpy as np

import zoneframe as zf
from zoneframe_plugins.predictors.panel import Panel
from zoneframe_plugins.predictors.space import Space

DECAYS = (0.5, 0.9)
"""How much of its weight a period keeps, at each step, in the recent and the long-run mean."""

DYNAMIC = {
    "last period": 0.1,
    "neighbours' last period": 0.05,
    "gap to recent mean": 0.2,
    "gap to long-run mean": 0.2,
    "neighbours' gap to recent mean": 0.2,
}
"""The regressors that follow the beats' own path, with the prior deviation of each coefficient."""

_SEASON_PRIOR = 0.3
_COVARIATE_PRIOR = 0.3  # of all covariates together, in standard deviations of a change
_FARTHEST = 6  # standard deviations; the fit says nothing about covariates beyond


@attrs.frozen(eq=False)
class Memory:
    """The latest values of y, and discounted sums of the earlier ones. Rows are draws."""

    latest: zf.Floats
    sums: tuple[zf.Floats, ...]
    weights: tuple[float, ...]

    @classmethod
    def starting(cls, values: zf.Floats) -> "Memory":
        return cls(values, tuple(0 * values for _ in DECAYS), tuple(0.0 for _ in DECAYS))

    def then(self, values: zf.Floats) -> "Memory":
        return Memory(
            values,
            tuple(d * total + self.latest for d, total in zip(DECAYS, self.sums, strict=True)),
            tuple(d * weight + 1 for d, weight in zip(DECAYS, self.weights, strict=True)),
        )

    def regressors(self, space: Space) -> list[zf.Floats]:
        """In the order of `DYNAMIC`."""
        level = centred(self.latest)
        recent, long_run = (
            centred(self.latest - total / weight) if weight else 0 * level
            for total, weight in zip(self.sums, self.weights, strict=True)
        )
        return [level, space.around(level), recent, long_run, space.around(recent)]


@attrs.frozen(eq=False)
class Known:
    """A regressor that does not depend on the path ahead."""

    name: str
    values: zf.Floats
    """By period, past then future, and beat."""
    prior: float


def centred(values: zf.Floats) -> zf.Floats:
    return np.asarray(values - values.mean(axis=-1, keepdims=True))


def own_season(panel: Panel, periods: Sequence[zf.Period]) -> list[Known]:
    """How far a beat stood above its year's mean in the same season of earlier years."""
    seasons = periods[0].seasons
    ordinals = np.array([period.ordinal for period in panel.periods])
    if seasons == 1 or len(ordinals) <= seasons:
        return []
    values = centred(panel.values)
    usual = np.zeros((len(periods), values.shape[1]))
    for row, period in enumerate(periods):
        before = ordinals < period.ordinal
        same = ordinals[before & (ordinals % seasons == period.season)]
        for ordinal in same:
            year = before & (np.abs(ordinals - ordinal) <= seasons / 2)
            # One year more in the divisor: a single year's excess is mostly noise.
            usual[row] += (values[ordinals == ordinal][0] - values[year].mean(0)) / (len(same) + 1)
    return [Known("own season", np.diff(usual, axis=0, prepend=usual[:1]), _SEASON_PRIOR)]


def covariates(
    given: Mapping[str, Mapping[int, zf.Floats]],
    panel: Panel,
    periods: Sequence[zf.Period],
    lags: int,
) -> list[Known]:
    """Each covariate's value and its `lags` latest yearly changes, in standard deviations.

    These span the same model as the values of the last `lags` + 1 years, which are nearly
    collinear. A year without a value takes the latest one before it, or else the first.
    """
    fitted = slice(1, len(panel.periods))
    if len(panel.periods) < 2:
        return []
    columns = {}
    for name, by_year in sorted(given.items()):
        years = np.array(sorted(by_year))
        table = _filled(np.array([by_year[year] for year in years.tolist()])[:, panel.active])
        wanted = np.array([period.year for period in periods]) - np.arange(lags + 1)[:, None]
        lagged = table[np.maximum(np.searchsorted(years, wanted, side="right") - 1, 0)]
        terms = {f"{name}, value": lagged[0]}
        for lag in range(lags):
            terms[f"{name}, change{f' at lag {lag}' if lag else ''}"] = (
                lagged[lag] - lagged[lag + 1]
            )
        for label, values in terms.items():
            spread = centred(values)[fitted].std()
            if spread > 1e-9 * np.abs(table).max():
                columns[label] = np.clip(centred(values) / spread, -_FARTHEST, _FARTHEST)
    change = max(centred(np.diff(panel.values, axis=0)).std(), 1e-6)
    return [
        Known(label, values, _COVARIATE_PRIOR * change / np.sqrt(len(columns)))
        for label, values in columns.items()
    ]


def _filled(table: zf.Floats) -> zf.Floats:
    """A missing value takes the mean of its year."""
    known = np.isfinite(table)
    means = np.where(known, table, 0).sum(axis=1) / np.maximum(known.sum(axis=1), 1)
    return np.where(known, table, means[:, None])

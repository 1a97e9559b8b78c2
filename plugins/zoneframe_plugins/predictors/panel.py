"""A history split in two: the city's total, and each beat's part in it."""

from collections.abc import Iterable

import attrs
import numpy as np

import zoneframe as zf
from zoneframe_plugins.predictors.scale import Scale

_BREAK = 6.0  # standard deviations beyond which a change is a break, such as a redrawn beat
_FEW_PERIODS = 3


@attrs.frozen(eq=False, kw_only=True)
class Panel:
    """The periods and beats of a history that have any demand."""

    periods: tuple[zf.Period, ...]
    future: tuple[zf.Period, ...]
    active: zf.Bools
    """Which of the city's beats are here."""
    rates: zf.Floats
    scale: Scale
    values: zf.Floats
    """y: by period and beat, its share of the city, as an amount on `scale`."""
    usual_variance: float
    """What to assume of a change in y, before any has been seen."""
    warnings: tuple[str, ...]

    @classmethod
    def of(cls, history: zf.History, city: zf.City, ahead: int) -> "Panel":
        """The history must hold some demand."""
        active, kept = history.rates.sum(axis=0) > 0, history.rates.sum(axis=1) > 0
        periods = tuple(period for period, keep in zip(history.periods, kept, strict=True) if keep)
        rates = history.rates[kept][:, active]
        totals = rates.sum(axis=1, keepdims=True)
        amounts = rates / totals * totals.mean() / periods[0].seasons
        scale = Scale.fit(amounts)
        values, broken = _without_breaks(scale.forward(amounts))
        warnings = []
        if empty := [period for period in history.periods if period not in periods]:
            warnings.append(f"The forecast skips periods with no demand at all: {_some(empty)}.")
        if broken.any():
            warnings.append(
                "The forecast treats an extreme change as a lasting break, and learns little from "
                f"it, in these beats: {_some(np.array(city.beats)[active][broken])}."
            )
        if len(periods) <= _FEW_PERIODS:
            warnings.append(
                f"The history has only {len(periods)} period{'s' * (len(periods) > 1)}, so the "
                "forecast stays close to the latest one and its intervals rest partly on typical "
                "changes. Add earlier periods if you have them."
            )
        return cls(
            periods=periods,
            future=tuple(history.periods[-1] + step for step in range(1, ahead + 1)),
            active=active,
            rates=rates,
            scale=scale,
            values=values,
            usual_variance=scale.usual_variance(float(np.median(amounts.mean(axis=0)))),
            warnings=tuple(warnings),
        )

    def years(self, periods: Iterable[zf.Period]) -> zf.Floats:
        """Time since the latest period here."""
        last = self.periods[-1]
        return np.array([(period.ordinal - last.ordinal) / last.seasons for period in periods])

    def shared_out(self, totals: zf.Floats, values: zf.Floats, variance: float = 0.0) -> zf.Floats:
        """Rates for all the city's beats, from citywide rates and values of y."""
        amounts = self.scale.back(values, variance)
        amounts[~amounts.any(axis=-1)] = 1
        rates = np.zeros((*totals.shape, len(self.active)))
        rates[..., self.active] = amounts * (totals / amounts.sum(axis=-1))[..., None]
        return rates


def no_demand(history: zf.History, ahead: int, draws: int) -> zf.Forecast:
    zeros = np.zeros((draws, ahead, history.rates.shape[1]))
    return zf.Forecast(
        mean=np.zeros(zeros.shape[1:]),
        scenarios=zeros,
        warnings=["The history holds no demand, so the forecast is zero."],
    )


def _without_breaks(values: zf.Floats) -> tuple[zf.Floats, zf.Bools]:
    """Shift the past before each break, keeping the latest period. Also, which beats had one."""
    changes = np.diff(values, axis=0)
    if not changes.size:
        return values, np.zeros(values.shape[1], dtype=bool)
    surprises = changes - np.median(changes, axis=1, keepdims=True)
    limit = _BREAK * np.quantile(np.abs(surprises), 0.9) / 1.645
    excess = surprises - np.clip(surprises, -limit, limit) if limit > 1e-6 else 0 * surprises
    shifted = values.copy()
    shifted[:-1] += np.cumsum(excess[::-1], axis=0)[::-1]
    return shifted, np.asarray(excess.any(axis=0))


def _some(names: Iterable[object], limit: int = 8) -> str:
    texts = [str(name) for name in names]
    rest = f" and {len(texts) - limit:,} more" if len(texts) > limit else ""
    return ", ".join(texts[:limit]) + rest

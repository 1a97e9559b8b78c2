"""A straight line through each beat's past."""

import attrs
import numpy as np

import zoneframe as zf
from zoneframe.toolkit import gt, le


@attrs.frozen(kw_only=True)
class Trend:
    """Every beat follows its own least-squares line, with the city's seasons."""

    years: float = attrs.field(default=5.0, validator=gt(0))
    """Fit the line to this many of the latest years."""
    damping: float = attrs.field(default=0.9, validator=[gt(0), le(1)])
    """The share of its slope that the line keeps each year after the first; 1 keeps it all."""

    def predict(
        self,
        history: zf.History,
        city: zf.City,
        *,
        ahead: int,
        draws: int,
        rng: np.random.Generator,
    ) -> zf.Forecast:
        from zoneframe_plugins.predictors.linear_rule import forecast_by_rule

        return forecast_by_rule(self._line, history, city, ahead, draws, rng, seasonal=True)

    def _line(self, past: zf.Floats, future: zf.Floats) -> zf.Floats:
        from zoneframe_plugins.predictors.citywide import damped

        recent = past > 1e-9 - self.years
        recent[-2:] = True
        centre = past[recent].mean()
        offsets = np.where(recent, past - centre, 0)
        slope = offsets / (offsets @ offsets or 1)
        return np.asarray(
            recent / recent.sum() + np.outer(damped(future, self.damping) - centre, slope)
        )

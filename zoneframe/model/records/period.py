"""Calendar periods: years, quarters and months."""

import datetime as dt
from typing import Literal

import attrs

Frequency = Literal["year", "quarter", "month"]

PERIODS_PER_YEAR: dict[Frequency, int] = {"year": 1, "quarter": 4, "month": 12}


@attrs.frozen(order=True)
class Period:
    """A calendar year, quarter or month. Adding a number gives a later period."""

    year: int
    season: int = 0
    """The quarter or month, counted from 0."""
    frequency: Frequency = "year"

    @classmethod
    def of(cls, date: dt.date, frequency: Frequency = "year") -> "Period":
        """The period that holds a date."""
        return cls(date.year, (date.month - 1) * PERIODS_PER_YEAR[frequency] // 12, frequency)

    @property
    def seasons(self) -> int:
        """How many such periods make a year."""
        return PERIODS_PER_YEAR[self.frequency]

    @property
    def ordinal(self) -> int:
        """A count that rises by one from each period to the next."""
        return self.year * self.seasons + self.season

    @property
    def start(self) -> dt.date:
        return dt.date(self.year, self.season * 12 // self.seasons + 1, 1)

    @property
    def days(self) -> int:
        return ((self + 1).start - self.start).days

    @property
    def years(self) -> float:
        """Length in years of 8,760 hours. A whole calendar year is 1, leap day or not."""
        return 1.0 if self.frequency == "year" else self.days / 365

    def __add__(self, steps: int) -> "Period":
        return Period(*divmod(self.ordinal + steps, self.seasons), self.frequency)

    def __str__(self) -> str:
        suffix = {"year": "", "quarter": f"-Q{self.season + 1}", "month": f"-{self.season + 1:02}"}
        return f"{self.year}{suffix[self.frequency]}"

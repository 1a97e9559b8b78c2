"""Objectives' scores in units that people know."""

import math

import attrs

from zoneframe.model.results.about import About
from zoneframe.wording import is_penalty, number, score


def uncapitalised(label: str) -> str:
    return label[:1].lower() + label[1:]


@attrs.frozen
class Reading:
    """How to show a score. A variance is shown as its root, which ranks plans alike."""

    label: str
    unit: str = ""
    decimals: int | None = None
    is_variance: bool = False
    factor: float = 1.0

    @property
    def title(self) -> str:
        return f"{self.label}, {self.unit}" if self.unit else self.label

    @property
    def noun(self) -> str:
        return uncapitalised(self.label)

    def value(self, objective: float) -> float:
        return self.factor * (math.sqrt(max(objective, 0)) if self.is_variance else objective)

    def text(self, objective: float) -> str:
        if is_penalty(objective) or self.decimals is None:
            return score(objective)
        return number(self.value(objective), self.decimals)

    def amount(self, objective: float) -> str:
        """With its unit."""
        return f"{self.text(objective)} {'' if is_penalty(objective) else self.unit}".strip()


_READINGS = {
    "workload-variance": Reading("Spread of zone workloads", "hours a year", 0, True),
    "utilization-variance": Reading("Spread of zones' busy shares", "points", 1, True, 100),
    "beat-variance": Reading("Spread of units' busy shares", "points", 1, True, 100),
    "response-time": Reading("Mean response", "minutes", 2),
    "worst-response": Reading("Response in the slowest zone", "minutes", 2),
    "beat-travel": Reading("Mean travel from a centre", "minutes", 3),
    "border-length": Reading("Borders between zones", "km", 1),
}


def reading_of(about: About, objective: str = "") -> Reading:
    """By default, of the study's own objective. One that is not built in keeps its score."""
    objective = objective or about.plugins["objective"].name
    if objective == "border-length" and about.city.geometry is None:
        return Reading("Borders between zones", "pairs of neighbours", 0)
    return _READINGS.get(objective) or Reading(f"Score by {objective}")

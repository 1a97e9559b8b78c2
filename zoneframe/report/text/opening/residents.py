"""How a plan's change in response falls on residents, by income or any other column."""

import re
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any

import attrs
import numpy as np

from zoneframe.model.arrays import Floats
from zoneframe.model.evaluation import Evaluation
from zoneframe.model.results import places
from zoneframe.model.study_data import StudyData
from zoneframe.report.text.table import Table
from zoneframe.wording import MISSING, number, significant

_THIRDS = ("Lowest third", "Middle third", "Highest third")
_MOST_ROWS = 5
_POPULATION = re.compile(r"(tot(al)?.?)?(pop(ulation)?|residents|people)(.?tot(al)?|.?\d+)?", re.I)
_MONEY = re.compile(r"income|poverty|depriv", re.I)
_OF_RESIDENTS = re.compile(
    r"income|poverty|depriv|popul|resid|people|house|hous.ng|unemploy|educat|minorit|hispanic"
    r"|latin|black|white|asian|renter|(^|[^a-z])(age|pop)($|[^a-z])",
    re.I,
)
"""The beats' own file also has ids, lengths and the like, which say nothing of residents."""


@attrs.frozen
class Third:
    """The places with a third of all residents."""

    low: float
    high: float
    """The range of the column among them."""
    today: float
    change: float
    """Their mean response in minutes, and its change."""


@attrs.frozen
class Residents:
    summary: str
    tables: list[Table]
    """The first columns, and then any others."""
    warning: str


def residents_of(data: StudyData, plan: Evaluation | None) -> Residents | None:
    """None without a column that tells places apart, or without a change in response."""
    columns = columns_of(data)
    if not columns or plan is None or plan.current is None:
        return None
    today = places.place_responses(plan.current)
    changes = places.response_changes(plan)
    population = next((each for name, each in columns.items() if _POPULATION.fullmatch(name)), None)
    weights = places.place_calls(plan) if population is None else population
    found = {name: thirds(values, weights, today, changes) for name, values in columns.items()}
    found = {name: each for name, each in found.items() if sum(map(bool, each)) > 1}
    if not found:
        return None
    noun, who = data.city.noun, "calls" if population is None else "residents"
    rows = [
        [name, *(cell for third in each for cell in _cells(third))] for name, each in found.items()
    ]
    header = ["Ranked by", *["Today", "Change"] * 3]
    groups = [("", 1), *((name, 2) for name in _THIRDS)]
    note = f"{noun.capitalize()}s are ranked by each column and parted into thirds of all {who}."
    if population is not None:
        note += " These are means over residents, so they differ from the city's mean over calls."
    note += " A count is ranked as it stands, and not as a share of residents."
    if not np.isfinite(changes).all():
        note += f" {noun.capitalize()}s in a zone that is or was overloaded are left out."
    tables = [
        Table("Mean response in minutes", header, rows[:_MOST_ROWS], note, groups=groups),
        Table("Mean response by other columns", header, rows[_MOST_ROWS:], groups=groups),
    ]
    warning = (
        f"These are modelled means for whole {noun}s. They show where response changes. They "
        f"cannot show who calls, who does not, or how anyone is treated, and people within one "
        f"{noun} differ. They are no proof that a plan is fair or unfair."
    )
    return Residents(_summary(*next(iter(found.items())), noun), tables, warning)


def columns_of(data: StudyData) -> dict[str, Floats]:
    """Each covariate in its latest year, and the city's own columns about residents.

    Those about income come first, and the population last.
    """
    own = {n: _numbers(each) for n, each in data.city.attributes.items() if _OF_RESIDENTS.search(n)}
    columns = {name: each for name, each in own.items() if np.isfinite(each).any()}
    columns |= {name: _latest(years) for name, years in data.covariates.items() if years}
    order = sorted(columns, key=lambda n: (not _MONEY.search(n), bool(_POPULATION.fullmatch(n))))
    return {name: columns[name] for name in order}


def thirds(values: Floats, weights: Floats, today: Floats, changes: Floats) -> list[Third | None]:
    """Places with one value stay together, in the third where the middle of their weight lies."""
    known = np.isfinite(values + weights + today + changes) & (weights > 0)
    values, weights, today, changes = (each[known] for each in (values, weights, today, changes))
    _, rank = np.unique(values, return_inverse=True)
    totals = np.bincount(rank, weights)
    third = (3 * (totals.cumsum() - totals / 2) / (totals.sum() or 1.0)).astype(int)[rank]
    return [
        Third(
            float(values[chosen].min()),
            float(values[chosen].max()),
            *(
                float(np.average(each[chosen], weights=weights[chosen]))
                for each in (today, changes)
            ),
        )
        if (chosen := third == place).any()
        else None
        for place in range(3)
    ]


def _summary(name: str, found: list[Third | None], noun: str) -> str:
    lowest, *_, highest = filter(None, found)
    return (
        f"In the {noun}s where {name} is lowest ({significant(lowest.high, 3)} or less), response "
        f"{_effect(lowest.change)}. Where it is highest ({significant(highest.low, 3)} or more), "
        f"response {_effect(highest.change)}."
    )


def _effect(minutes: float) -> str:
    if not round(minutes, 2):
        return "stays the same"
    return f"gets {number(abs(minutes), 2)} minutes {'slower' if minutes > 0 else 'faster'}"


def _cells(third: Third | None) -> list[str]:
    if third is None:
        return [MISSING, MISSING]
    return [number(third.today, 2), number(third.change, 2, signed=True)]


def _latest(years: Mapping[int, Floats]) -> Floats:
    return np.asarray(years[max(years)], dtype=float)


def _numbers(cells: Sequence[Any]) -> Floats:
    return np.array([cell if isinstance(cell, Real) else np.nan for cell in cells], dtype=float)

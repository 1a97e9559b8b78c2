"""The headline figures beside today's, and the rules that keep them from getting worse."""

import json
import math
from collections.abc import Mapping, Sequence
from typing import Any

import attrs

from zoneframe.model.results.headlines import Headline, Rule, headlines, proposal_of
from zoneframe.model.results.result import Result
from zoneframe.report.text.scores import uncapitalised
from zoneframe.report.text.table import Table
from zoneframe.wording import MISSING, in_words, number, percent

_UNITS = {"hours": "hours a year", "minutes": "minutes", "km": "km", "pairs": "pairs of neighbours"}
_DECIMALS = {"hours": 0, "minutes": 1, "km": 1, "pairs": 0, "share": 0}
_MOST_DECIMALS = 4


def titled(figure: Headline) -> str:
    return f"{figure.label}, {_UNITS[figure.unit]}" if figure.unit in _UNITS else figure.label


def decimals_of(figure: Headline) -> int:
    """Enough to show a change, however small."""
    decimals = _DECIMALS[figure.unit] + (figure.unit == "minutes" and figure.plan < 10)
    while (figure.is_worse or figure.is_better) and decimals < _MOST_DECIMALS:
        if shown(figure, figure.today, decimals) != shown(figure, figure.plan, decimals):
            break
        decimals += 1
    return decimals


def shown(figure: Headline, value: float | None, decimals: int | None = None) -> str:
    if value == math.inf:
        return "overloaded"
    decimals = decimals_of(figure) if decimals is None else decimals
    return (percent if figure.unit == "share" else number)(value, decimals)


def movement(figure: Headline) -> str:
    """`falls from 4.6 to 4.4 minutes`."""
    after = f"{shown(figure, figure.plan)} {_UNITS.get(figure.unit, '')}".strip()
    if figure.today is None or figure.today == math.inf:
        return f"is {after}" if figure.today is None else f"is then {after}"
    if not (figure.is_worse or figure.is_better):
        return f"stays at {after}"
    verb = "rises" if figure.is_worse else "falls"
    return f"{verb} from {shown(figure, figure.today)} to {after}"


def main_table(result: Result) -> Table | None:
    """The proposal beside today's plan, or today's alone where nothing is proposed."""
    if best := proposal_of(result):
        return figure_table(headlines(best))
    if result.current is None:
        return None
    own = [each for each in headlines(result.current) if each.today is not None]
    return figure_table([attrs.evolve(each, today=None) for each in own], "Today's plan")


def figure_table(figures: Sequence[Headline], name: str = "Plan") -> Table:
    """Each figure under today's plan and under the one called `name`."""
    rows = [
        [titled(figure), shown(figure, figure.today), shown(figure, figure.plan), _verdict(figure)]
        for figure in figures
    ]
    worse = [row for row, figure in enumerate(figures) if figure.is_worse]
    compares = any(figure.today is not None for figure in figures)
    title = f"Today beside {'the plan' if name == 'Plan' else name}" if compares else "Main figures"
    table = Table(title, ["Figure", "Today", name, "Change"], rows, warnings=worse)
    return table.without_empty_columns()


def _verdict(figure: Headline) -> str:
    if figure.today is None:
        return MISSING
    return "worse" if figure.is_worse else "better" if figure.is_better else "same"


@attrs.frozen
class Harm:
    """What a plan makes worse than today, and how to prevent that."""

    text: str
    rules: list[str]
    """Each is some lines to paste into the study file."""


def harm_of(result: Result) -> Harm | None:
    best, constraints = (
        proposal_of(result),
        result.provenance.get("options", {}).get("constraint", ()),
    )
    worse = [figure for figure in headlines(best) if figure.is_worse] if best else []
    if not worse:
        return None
    names = in_words(uncapitalised(figure.label) for figure in worse)
    texts = [f"The plan is worse than today on {names}."]
    rules = [figure.rule for figure in worse if figure.rule]
    if any(_has_slack(rule, table) for rule in rules for table in constraints):
        texts.append("The slack in the study's own no-worse rule allows for that.")
    if any(figure.rule is None for figure in worse):
        texts.append("Only the objective beat-travel keeps travel from the centres down.")
    if rules:
        kinds = in_words(dict.fromkeys(str(rule["use"]) for rule in rules))
        which = f"this {kinds} rule" if len(rules) == 1 else f"these {kinds} rules"
        texts.append(f"To prevent it, add {which} to the study file and run again.")
    return Harm(" ".join(texts), [_toml(rule) for rule in rules])


def _has_slack(rule: Rule, table: Mapping[str, Any]) -> bool:
    same = all(table.get(key) == value for key, value in rule.items())
    return same and not table.get("priority") and table.get("slack", 0) > 0


def _toml(rule: Rule) -> str:
    return "\n".join(["[[constraint]]", *(f"{k} = {json.dumps(v)}" for k, v in rule.items())])

"""The plans of a trade-off in words and figures. They are called options, and numbered from 1."""

import numpy as np

from zoneframe.model.results.headlines import headlines, units_transferred
from zoneframe.model.results.result import Result, ScoredPlan
from zoneframe.report.text.opening.figures import shown, titled
from zoneframe.report.text.scores import Reading, reading_of
from zoneframe.report.text.table import Table
from zoneframe.wording import MISSING, count, in_words, named, number

_SHORT_TITLES = {
    "workload_gap": "Gap, hours a year",
    "busy_share": "Busy share, busiest zone",
    "slowest_response": "Slowest zone, minutes",
}


def readings(result: Result) -> dict[str, Reading]:
    return {name: reading_of(result.about, name) for name in result.about.options.trade_off}


def proposed_option(result: Result) -> int | None:
    """The number of the option that is also the result's best plan."""
    for option, plan in enumerate(result.trade_off, start=1):
        if result.plans and all(
            np.array_equal(getattr(plan, part), getattr(result.plans[0], part))
            for part in ("labels", "units")
        ):
            return option
    return None


def recommended_option(result: Result) -> int:
    return next((n for n, plan in enumerate(result.trade_off, start=1) if plan.recommended), 1)


def the_choice(result: Result) -> list[str]:
    """What the options are, and which of them is recommended."""
    if not (front := result.trade_off):
        return []
    aims = in_words(each.noun for each in readings(result).values())
    if len(front) == 1:
        return [f"One plan is the best found on {aims}, so there is nothing to trade."]
    option, proposed = recommended_option(result), proposed_option(result)
    texts = [f"There are {len(front)} options that trade off {aims}."]
    best = min(range(len(front)), key=lambda place: front[place].objective) + 1
    if option == best:
        texts.append(f"Option {option} is recommended, as the best by the study's objective.")
    else:
        texts.append(
            f"Option {option} is recommended. The forecast cannot tell it from option {best}, "
            f"which has the best score. It needs {_effort(front[option - 1])}, in place of "
            f"{_effort(front[best - 1])}."
        )
    which = "not among the options" if proposed is None else f"option {proposed}"
    return [*texts, f"The plan above, which plan.csv holds, is {which}."]


def easier_option(result: Result) -> str:
    """For the first screen, where the recommended option is not the plan that it describes."""
    option, proposed = recommended_option(result), proposed_option(result)
    if proposed is None or proposed - 1 not in result.trade_off[option - 1].tied_with:
        return ""
    return (
        f"Option {option} is recommended over this plan. It needs fewer changes, "
        "and the forecast cannot tell the two apart."
    )


def about_option(result: Result, option: int) -> list[str]:
    plan = result.trade_off[option - 1]
    texts = []
    if plan.tied_with:
        tied = named("option", (str(place + 1) for place in plan.tied_with))
        texts.append(f"It is tied with {tied}. The difference is within the forecast's error.")
    return [*texts, f"Its file is trade-off/plan-{option}.csv."]


def option_table(result: Result) -> Table:
    """Every option's figures, which is how they are read on paper."""
    figures = [{each.name: each for each in headlines(plan)} for plan in result.trade_off]
    columns = {name: each for known in figures for name, each in known.items()}
    columns = {name: each for name, each in columns.items() if not name.startswith("beat_")}
    titles = {name: _SHORT_TITLES.get(name, titled(each)) for name, each in columns.items()}
    same = {titled(each) for each in columns.values()}
    aims = {name: each for name, each in readings(result).items() if each.title not in same}
    decimals = {"minutes": 2, "hours": 0, "share": 0, "km": 1, "pairs": 0}
    rows = [
        [
            f"{option}{'*' * plan.recommended}",
            ", ".join(str(place + 1) for place in plan.tied_with) or "none",
            number(len(plan.moves) if plan.current else None),
            number(units_transferred(plan) if plan.current else None),
            *(each.text(plan.scores[name]) for name, each in aims.items()),
            *(
                shown(each, known[name].plan, decimals[each.unit]) if name in known else MISSING
                for name, each in columns.items()
            ),
        ]
        for option, (plan, known) in enumerate(zip(result.trade_off, figures, strict=True), start=1)
    ]
    header = ["Option", "Tied with", "Moves", "Transfers", *(each.title for each in aims.values())]
    table = Table("Every option", [*header, *titles.values()], rows, "* Recommended.", labels=2)
    return table.without_empty_columns()


def _effort(plan: ScoredPlan) -> str:
    transfers = units_transferred(plan)
    return count(len(plan.moves), "move") + f" and {count(transfers, 'transfer')}" * bool(transfers)

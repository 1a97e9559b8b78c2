"""The standings of searches, and the terms on which they were compared."""

from collections.abc import Iterator

from zoneframe.report.text.table import Table
from zoneframe.tasks.benchmark.findings import Benchmark, Standing
from zoneframe.wording import MISSING, count, in_words, number, percent, score


def summary(found: Benchmark) -> list[str | Table]:
    return [f"{headline(found)}.", f"{lead(found)}\n", standings(found), *terms(found)]


def headline(found: Benchmark) -> str:
    medians = {name: s.median for name, s in found.searches.items() if s.median is not None}
    if not medians:
        return "No search returned a legal plan for most of its seeds"
    least = min(medians.values())
    if found.start is not None and least >= found.start:
        return "At the median, no search improved on the start"
    leaders = [name for name, value in medians.items() if value <= least + 1e-9 * abs(least)]
    verb = "has" if len(leaders) == 1 else "tie for"
    return f"{in_words(leaders)} {verb} the lowest median {found.objective_name}: {score(least)}"


def lead(found: Benchmark) -> str:
    start = "is illegal" if found.start is None else f"scores {score(found.start)}"
    return (
        f"Each search ran with {count(len(found.seeds), 'seed')}, and could score "
        f"{count(found.budget, 'plan')} each time. All began from one plan, which {start}."
    )


def standings(found: Benchmark) -> Table:
    header = ["Search", "Best", "Median", "Worst", "Gap", "Proved", "Evaluations", "Seconds"]
    rows = [[name, *_figures(standing)] for name, standing in found.searches.items()]
    where = " on the surrogate" if found.on_surrogate else ""
    gap = (
        "No search gave a bound, so there is no gap."
        if found.bound is None
        else f"The gap{where} is from the median to the best bound, {score(found.bound)}."
    )
    note = f"{gap} Evaluations and seconds are medians."
    return Table(f"Searches, by {found.objective_name}", header, rows, note)


def trials(found: Benchmark) -> Table:
    rows = [
        [name, str(t.seed), _score(t.objective), number(t.evaluations), number(t.seconds, 2)]
        for name, standing in found.searches.items()
        for t in standing.trials
    ]
    return Table("Trials", ["Search", "Seed", "Score", "Evaluations", "Seconds"], rows)


def terms(found: Benchmark) -> Iterator[str]:
    yield "A search is credited only with the legal plans that it returned."
    if found.level == "beat":
        yield "The searches grouped areas into beats. Zones play no part in the scores."
    if found.on_surrogate:
        yield (
            "All searched one surrogate, and none saw its samples. The scores are the real "
            "evaluator's. To search on that too, add --set surrogate.when=never."
        )
    yield (
        "One evaluation costs a solver far more than it costs a local search, so read the seconds "
        "too. A search's first trial includes the time to load it."
    )


def _figures(standing: Standing) -> list[str]:
    proved = sum(trial.proved for trial in standing.trials)
    return [
        *map(_score, (standing.best, standing.median, standing.worst)),
        percent(standing.gap, 2),
        number(proved) if proved else MISSING,
        number(standing.evaluations),
        number(standing.seconds, 2),
    ]


def _score(objective: float | None) -> str:
    return "no plan" if objective is None else score(objective)

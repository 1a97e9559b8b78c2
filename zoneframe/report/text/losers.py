"""Who loses by a plan: the beats, or the areas, whose callers wait longer."""

import math

from zoneframe.model.evaluation import Evaluation
from zoneframe.model.results import places
from zoneframe.model.results.headlines import differs_from_today, has_responses
from zoneframe.model.results.places import NOTICEABLE_MINUTES
from zoneframe.report.text.table import Table
from zoneframe.wording import count, minutes, number, percent

_LONG_MINUTES = 5
_MOST_ROWS = 12
_MOST_FOLDED_ROWS = 200


def delays(plan: Evaluation) -> dict[int, float]:
    """The change in response by the position of each place, worst first.

    It is infinite where a place enters or leaves overload.
    """
    if not differs_from_today(plan) or not has_responses(plan):
        return {}
    changes = enumerate(places.response_changes(plan).tolist())
    known = [(place, delay) for place, delay in changes if not math.isnan(delay)]
    return dict(sorted(known, key=lambda pair: -pair[1]))


def who_loses(plan: Evaluation) -> str:
    """Empty where the evaluator gives no response times."""
    if not (changes := delays(plan)):
        return ""
    city = (plan.drawing or plan).city
    worse = [place for place, delay in changes.items() if delay >= NOTICEABLE_MINUTES]
    better = [place for place, delay in changes.items() if delay <= -NOTICEABLE_MINUTES]
    gain = f"faster in {_group(plan, better)}" if better else "faster in none"
    if not worse:
        return f"Response gets slower in no {city.noun}, and {gain}."
    most = changes[worse[0]]
    loss = f"a caller there waits {_duration(most)} longer, on average" if most < math.inf else ""
    return (
        f"Response gets slower in {_group(plan, worse)}, and {gain}. {city.noun.capitalize()} "
        f"{city.beats[worse[0]]} loses most: {loss or 'its zone is overloaded'}."
    )


def loser_tables(plan: Evaluation) -> list[Table]:
    """The places that lose most, and then the others that lose."""
    if plan.current is None or not (changes := delays(plan)):
        return []
    level = plan.drawing or plan
    noun, calls = level.city.noun, places.place_calls(plan)
    before, after = places.place_responses(plan.current), places.place_responses(plan)
    groups = {**level.assignment, **{m.beat: f"{m.from_zone} → {m.to_zone}" for m in level.moves}}
    losses = {place: delay for place, delay in changes.items() if delay >= NOTICEABLE_MINUTES}
    is_long = any(_LONG_MINUTES < delay < math.inf for delay in losses.values())
    unit, per_minute, decimals = ("min", 1, 1) if is_long else ("seconds", 60, 0)
    rows = [
        [
            level.city.beats[place],
            groups[level.city.beats[place]],
            number(calls[place]),
            minutes(before[place]),
            minutes(after[place] if after[place] < math.inf else None, overloaded=True),
            number(per_minute * delay, decimals, signed=True),
        ]
        for place, delay in list(losses.items())[: _MOST_ROWS + _MOST_FOLDED_ROWS]
    ]
    header = [noun.capitalize(), "Zone" if plan.drawing is None else "Beat", "Calls a year"]
    header += ["Today, min", "Proposed, min", f"Change, {unit}"]

    def table(title: str, start: int, end: int) -> Table:
        rest = len(losses) - end
        note = f"Response slows by less in {count(rest, f'other {noun}')}." if rest > 0 else ""
        return Table(title, header, rows[start:end], note, labels=2)

    return [
        table(f"{noun.capitalize()}s where response slows most", 0, _MOST_ROWS),
        table(f"Other {noun}s where response slows", _MOST_ROWS, len(rows)),
    ]


def _group(plan: Evaluation, positions: list[int]) -> str:
    calls, noun = places.place_calls(plan), (plan.drawing or plan).city.noun
    share = calls[positions].sum() / (calls.sum() or 1.0)
    return f"{count(len(positions), noun)} ({percent(share)} of calls)"


def _duration(length_minutes: float) -> str:
    if length_minutes < 1.5:
        return count(round(60 * length_minutes), "second")
    return f"{number(length_minutes, 1)} minutes"

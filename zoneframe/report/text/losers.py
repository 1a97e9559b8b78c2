"""Who loses by a plan: the beats whose callers wait longer."""

import math

from zoneframe.model.evaluation import Evaluation
from zoneframe.report.text.table import Table
from zoneframe.wording import count, minutes, number, percent

_SECOND = 1 / 60
_LONG_MINUTES = 5
_MOST_ROWS = 12


def delays(plan: Evaluation) -> dict[str, float]:
    """Each beat's change in response, worst first: infinite where it enters or leaves overload."""
    if plan.current is None or not plan.moves or plan.drawing is not None:
        return {}
    today = plan.current
    changes = {beat: _response(plan, beat) - _response(today, beat) for beat in plan.beats}
    known = [(beat, delay) for beat, delay in changes.items() if not math.isnan(delay)]
    return dict(sorted(known, key=lambda pair: -pair[1]))


def who_loses(plan: Evaluation) -> str:
    """Empty where the evaluator gives no response times."""
    changes = delays(plan)
    if not changes or all(zone.travel_minutes is None for zone in plan.zones.values()):
        return ""
    worse = [beat for beat, delay in changes.items() if delay >= _SECOND]
    better = [beat for beat, delay in changes.items() if delay <= -_SECOND]
    gain = f"faster in {_group(plan, better)}" if better else "faster in none"
    if not worse:
        return f"Response gets slower in no beat, and {gain}."
    most = changes[worse[0]]
    loss = f"a caller there waits {_duration(most)} longer, on average" if most < math.inf else ""
    return (
        f"Response gets slower in {_group(plan, worse)}, and {gain}. "
        f"Beat {worse[0]} loses most: {loss or 'its zone is overloaded'}."
    )


def loser_tables(plan: Evaluation) -> list[Table]:
    """The beats that lose most, and then all others that lose."""
    today = plan.current
    if today is None or not who_loses(plan):
        return []
    moved = {move.beat: f"{move.from_zone} → {move.to_zone}" for move in plan.moves}
    losses = {beat: delay for beat, delay in delays(plan).items() if delay >= _SECOND}
    is_long = any(_LONG_MINUTES < delay < math.inf for delay in losses.values())
    unit, per_minute, decimals = ("min", 1, 1) if is_long else ("seconds", 60, 0)
    rows = [
        [
            beat,
            moved.get(beat, plan.assignment[beat]),
            number(plan.beats[beat].calls),
            minutes(today.beats[beat].response_minutes),
            minutes(plan.beats[beat].response_minutes, overloaded=True),
            number(per_minute * delay, decimals, signed=True),
        ]
        for beat, delay in losses.items()
    ]
    header = ["Beat", "Zone", "Calls a year", "Today, min", "Proposed, min", f"Change, {unit}"]
    most, rest = rows[:_MOST_ROWS], rows[_MOST_ROWS:]
    note = f"Response slows by less in {count(len(rest), 'other beat')}." if rest else ""
    return [
        Table("Beats where response slows most", header, most, note, labels=2),
        Table("Other beats where response slows", header, rest, labels=2),
    ]


def _response(plan: Evaluation, beat: str) -> float:
    if (response := plan.beats[beat].response_minutes) is not None:
        return response
    return math.inf if plan.zones[plan.assignment[beat]].overloaded else math.nan


def _group(plan: Evaluation, beats: list[str]) -> str:
    total = sum(beat.calls for beat in plan.beats.values())
    share = sum(plan.beats[beat].calls for beat in beats) / total if total else 0.0
    return f"{count(len(beats), 'beat')} ({percent(share)} of calls)"


def _duration(length_minutes: float) -> str:
    if length_minutes < 1.5:
        return count(round(60 * length_minutes), "second")
    return f"{number(length_minutes, 1)} minutes"

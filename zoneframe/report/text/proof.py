"""Where the best plan came from, and what was proved about it, in plain words."""

from zoneframe.model.results.result import Result
from zoneframe.report.text.scores import reading_of
from zoneframe.wording import is_penalty, percent

_NO_PLAN = {
    "infeasible": "It is proved that no plan obeys all the rules.",
    "not_found": "Nothing was proved, so a plan that obeys all the rules may still exist.",
}
_PROOFS = {
    "optimal": "It is proved best. Under this demand and this model, no plan within the rules "
    "has a better score.",
    "optimal_on_surrogate": "The search's answer was proved best only on a fast approximation of "
    "the model. By the full model, which gives these figures, another plan may score better.",
    "feasible": "It is not proved best, so a better plan may exist.",
}
_ORIGINS = {
    "search": "The search found it.",
    "sampling": "It came from sampling, in which random plans are drawn to fit an approximation. "
    "The search found nothing better.",
    "repair": "It came from the repair of a starting plan that broke the rules. "
    "The search found nothing better.",
    "current": "It keeps today's borders. The search found nothing better.",
}


def what_was_proved(result: Result) -> str:
    if not result.plans:
        return _NO_PLAN[result.status]
    best = result.plans[0]
    groups = "zone" if best.drawing is None else "beat and zone"
    sentences = [
        f"The plan obeys every rule, and every {groups} is in one piece.",
        _ORIGINS.get(best.found_by or ""),
        _PROOFS[result.status],
        _bound(result),
    ]
    return " ".join(filter(None, sentences))


def _bound(result: Result) -> str:
    if result.status == "optimal" or not result.bound or result.gap is None:
        return ""  # a bound of 0 rules nothing out
    if is_penalty(result.plans[0].objective):
        return ""
    reading = reading_of(result.about)
    left = f"at most {percent(result.gap, 1)}"
    if reading.is_variance:
        return f"A lower bound shows that {left} of its score is left to gain."
    return f"No plan can score below {reading.amount(result.bound)}, so {left} is left to gain."

"""What a status means, in plain words."""

from zoneframe.model.results.result import Result
from zoneframe.wording import is_penalty, percent, score

_CHECKED = "The plan obeys every rule, and every zone is in one piece."
_MEANINGS = {
    "optimal": f"{_CHECKED} It is proved best: for this demand and this model, no plan within "
    "the rules scores better.",
    "optimal_on_surrogate": f"{_CHECKED} It was proved best only on a fast approximation of the "
    "model. Its figures come from the full model, by which another plan may score better.",
    "feasible": f"{_CHECKED} It is the best that the search found, and is not proved best: "
    "a better plan may exist.",
    "infeasible": "It is proved that no plan obeys all the rules.",
    "not_found": "Nothing was proved: a plan that obeys all the rules may still exist.",
}


def what_was_proved(result: Result) -> str:
    text = _MEANINGS[result.status]
    if result.status == "optimal" or result.bound is None or result.gap is None:
        return text
    if result.bound == 0 or is_penalty(result.plans[0].objective):
        return text  # such a bound rules nothing out
    return (
        f"{text} No plan can score below {score(result.bound)}, "
        f"so at most {percent(result.gap, 1)} is left to gain."
    )

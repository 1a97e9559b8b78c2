"""Everything that the reader of a result should be told."""

from collections.abc import Iterable
from itertools import groupby

from zoneframe.errors import listing
from zoneframe.model.records.routine import weighty_first
from zoneframe.model.results.result import Result
from zoneframe.optimise.feasibility import Feasibility
from zoneframe.optimise.solving import Solution


def run_warnings(result: Result, solution: Solution) -> tuple[str, ...]:
    current = result.current
    texts = list(result.forecast.warnings if result.forecast else ())
    texts += result.calibration.warnings if result.calibration else ()
    for name, plan in (("current", current), ("best", result.plans[0] if result.plans else None)):
        zones = {} if plan is None else plan.zones
        if overloaded := [zone for zone, figures in zones.items() if figures.overloaded]:
            texts.append(
                f"Under the {name} plan, these zones have more work than their units can do, and "
                f"so no wait figure: {listing(overloaded)}. Check the units per beat."
            )
    for plan in filter(None, (current, *result.plans)):
        texts += [text for zone in plan.zones.values() for text in zone.warnings]
    if current is not None:
        texts += _breaches(current.violations)
    outcome = [*_outcome(result, solution.feasibility), *solution.warnings]
    return tuple(weighty_first([*outcome, *texts, *result.about.audit.warnings]))


def _breaches(violations: Iterable[str]) -> Iterable[str]:
    """A sentence for each rule that today's plan breaks."""
    for _, group in groupby(violations, lambda text: text.partition(":")[0]):
        first, *others = group
        more = f" It breaks that rule in {len(others)} more places." if len(others) > 2 else ""
        yield f"The current plan breaks {first}.{more}"
        yield from (f"The current plan breaks {other}." for other in others if not more)


def _outcome(result: Result, feasibility: Feasibility) -> Iterable[str]:
    options = result.about.options
    if result.stopped == "interrupted":
        yield "The run was interrupted, so these are the best plans found until then."
    elif result.stopped:
        yield (
            f"The search was cut by time_limit ({options.time_limit:g} s), so these are the best "
            "plans found until then, and another run may differ."
        )
    if result.conflict == ("contiguity",):
        group, table = ("beat", "areas") if result.about.areas else ("zone", "beats")
        yield (
            f"No plan has every {group} in one piece: the map has more islands than {group}s. "
            f'Join them with links or islands = "link" under [{table}].'
        )
    elif feasibility.reason:
        yield (
            f"No plan can meet the constraint {result.conflict[0]}: {feasibility.reason}. "
            "Relax or remove it."
        )
    elif result.conflict:
        doubt = "" if feasibility.minimal else " Some of them may not be needed for the conflict."
        yield (
            f"No contiguous plan meets these constraints together: {', '.join(result.conflict)}. "
            f"Relax or remove one of them.{doubt}"
        )
    elif not result.plans:
        yield (
            "No legal plan was found, and it was not proved that there is none. "
            "Relax a constraint, or give the search a larger budget."
        )
    elif len(result.plans) < options.plans and not result.stopped:
        yield f"{options.plans} distinct plans were asked for, and {len(result.plans)} found."

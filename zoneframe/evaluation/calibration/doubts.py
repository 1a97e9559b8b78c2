"""Warnings for a model that is far from what was observed."""

from collections.abc import Iterator

from zoneframe.model.results.calibration import Beside, Calibration
from zoneframe.wording import in_words, number, percent

_WORDS = {"wait_minutes": "wait", "travel_minutes": "travel", "response_minutes": "response"}
_FAR, _UNMATCHED = 0.25, 0.1
"""As shares of the observed mean: without a fit, and after one."""
_FAR_POINTS = 0.1


def doubts(found: Calibration) -> Iterator[str]:
    agreement = found.earlier or found.agreement
    if agreement is None:
        return
    city = agreement.city
    if not found.fitted:
        gaps = [_gap(city, figure) for figure in _WORDS if _is_far(city, figure, _FAR, 1.0)][:2]
        if abs(city.error("share_within_target") or 0.0) > _FAR_POINTS:
            modelled, observed = (t.share_within_target for t in (city.modelled, city.observed))
            gaps.append(
                f"{percent(modelled)} of calls reached within {found.target_minutes:g} minutes "
                f"against {percent(observed)}"
            )
        can_fit = city.observed.wait_minutes is not None or city.observed.travel_minutes is not None
        if gaps:
            yield (
                f"The model is far from the dispatch log: it has {in_words(gaps)}. "
                + ("Add" if can_fit else "Name dispatched under [calls], and add")
                + " an empty [calibration] table to the study to fit it to the log."
            )
        return
    if _is_far(city, "wait_minutes", _UNMATCHED, 0.25):
        cause = (
            "The unit counts are likely too low, or units often cross zone borders. Check units, "
            "the time on scene, and the values under [patrol]."
            if (city.error("wait_minutes") or 0.0) > 0
            else "The unit counts may be too high. Check them, or leave more of [patrol] open."
        )
        yield f"No parameters match: the closest model has {_gap(city, 'wait_minutes')}. {cause}"
    if _is_far(city, "travel_minutes", _UNMATCHED, 0.25):
        yield (
            f"No parameters match: the closest model has {_gap(city, 'travel_minutes')}. Check "
            "[travel], or leave travel_factor under [patrol] open."
        )
    far = [
        zone for zone, each in agreement.zones.items() if _is_far(each, "wait_minutes", 0.5, 2.0)
    ]
    if far and not _is_far(city, "wait_minutes", _UNMATCHED, 0.25):
        gaps = [f"{_gap(agreement.zones[zone], 'wait_minutes')} in zone {zone}" for zone in far]
        yield (
            f"The fitted model does not match every zone: it has {in_words(gaps, 3)}. "
            "The unit counts of the zones may be wrong, or units often cross zone borders."
        )


def _is_far(beside: Beside, figure: str, share: float, minutes: float) -> bool:
    error = beside.error(figure)
    return error is not None and abs(error) > max(share * getattr(beside.observed, figure), minutes)


def _gap(beside: Beside, figure: str) -> str:
    modelled, observed = (number(getattr(t, figure), 1) for t in (beside.modelled, beside.observed))
    return f"a mean {_WORDS[figure]} of {modelled} minutes against {observed} observed"

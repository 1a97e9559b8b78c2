"""Guesses today's zones, for a study that groups beats."""

from collections.abc import Sequence

from zoneframe.apps.init.city.beats import Beats
from zoneframe.apps.init.city.groupings import USUAL_BEATS_PER_ZONE, Groupings
from zoneframe.apps.init.draft import CLOSE, Draft
from zoneframe.apps.init.samples import Sample
from zoneframe.errors import listing
from zoneframe.model.ids import natural_key
from zoneframe.outputs.plan_csv import plan_csv


def guess_zones(
    beats: Beats, others: Sequence[Sample], groupings: Groupings, draft: Draft, plan_name: str
) -> Sample | None:
    """Returns the file that the zones came from, if it is not the beats'."""
    if any(draft.given("beats", key) is not None for key in ("zone", "plan")):
        return next((s for s in others if s.is_at(draft.given("beats", "plan"))), None)
    # A pattern in the ids must be clearly better than anything that a file says.
    candidates, prefixes = groupings.stated, groupings.implied[:1]
    if prefixes and all(each.score < prefixes[0].score - CLOSE for each in candidates):
        candidates = prefixes
    if not candidates:
        count = max(2, round(len(beats.names) / USUAL_BEATS_PER_ZONE))
        draft.put("run", "zones", count, "no file shows today's zones, so these are drawn afresh")
        draft.doubts.append(
            f"No file shows today's zones, so the study draws {count} afresh. To start from "
            "today's, pass a beat,zone file or --set beats.zone=COLUMN."
        )
        return None
    flags = "pass --set beats.zone=COLUMN or --set beats.plan=FILE"
    chosen = draft.choose("Where are today's zones?", candidates, flags)
    grouping = chosen.value
    if grouping.column is not None:
        draft.put("beats", "zone", grouping.column, chosen.why)
        return None
    if grouping.is_plan_file and grouping.source is not None:
        draft.put("beats", "plan", grouping.source.path, chosen.why)
    else:
        keys = sorted(grouping.zones, key=natural_key)
        draft.files[plan_name] = plan_csv({beats.names[key]: grouping.zones[key] for key in keys})
        draft.put(
            "beats", "plan", plan_name, f"written by init from {grouping.label}: {chosen.why}"
        )
        if grouping.source is None:
            draft.doubts.append(
                f"No file names today's zones, so they are taken from {grouping.label}. "
                f"If that is wrong, correct {plan_name}."
            )
    if rest := sorted(
        (beats.names[k] for k in beats.names.keys() - grouping.zones), key=natural_key
    ):
        draft.put("beats", "exclude", rest, f"in none of these zones: {listing(rest)}")
    return grouping.source

"""Tells small areas from beats, and guesses the beat and zone that each area has today."""

import csv
import io
from collections import Counter
from collections.abc import Mapping, Sequence

from zoneframe.apps.init.city.beats import Beats
from zoneframe.apps.init.city.groupings import NOT_ZONE, Grouping, Groupings, in_columns
from zoneframe.apps.init.draft import Candidate, Draft
from zoneframe.apps.init.samples import Sample, says
from zoneframe.formats.formulas import protect
from zoneframe.model.ids import natural_key

_BEAT = r"beat|\bposts?\b|\bpsa\b|patrol (area|dist)"
_ZONE = r"zone|division|\bdiv\b|prec|pct|command|bureau"
_SMALL = r"\b(ra|rd|areas?|cells?|taz|hex\w*|geoid)\b|report\w* ?(area|dist)|grid|atom|block|tract"
_FEWEST_PER_BEAT = 3
_FEWEST_NAMED, _FEWEST_UNNAMED = 100, 400
"""So many places are small areas: if they are called so, and whatever they are called."""
_NESTED = 0.85


def named_as_beats(places: Beats) -> bool:
    """A file named for beats may hold their areas, so a name for those overrules it."""
    return places.id.says(_BEAT) or (
        says(places.sample.path.stem, _BEAT) and not places.id.says(_SMALL)
    )


def why_small_areas(places: Beats, groupings: Groupings) -> str | None:
    """What shows that the places are smaller than beats, if anything does."""
    if places.id.says(_BEAT):
        return None
    if beats := _named_beats(places, groupings):
        return f"{beats[0].label} groups them into beats"
    small = says(f"{places.sample.path.stem} {places.id.name}", _SMALL)
    if len(places.names) < (_FEWEST_NAMED if small else _FEWEST_UNNAMED) or named_as_beats(places):
        return None
    return f"there are {len(places.names):,} of them"


def guess_levels(places: Beats, groupings: Groupings, draft: Draft, plan_name: str) -> list[Sample]:
    """Today's beats and zones. Returns the other files that they came from."""
    if draft.given("beats", "plan") is not None:
        return [each for each in groupings.others if each.is_at(draft.given("beats", "plan"))]
    rest = [each for each in groupings.stated if not says(each.value.name, NOT_ZONE)]
    beats = _named_beats(places, groupings) or _finest(
        [each for each in rest if not says(each.value.name, _ZONE) and _holds_areas(each.value)]
    )
    levels = {}
    if beat := _chosen("beat", beats, places, draft):
        levels["beat"] = beat
    zones = [each for each in rest if _lies_above(each.value, beat.value if beat else None)]
    if zone := _chosen("zone", zones, places, draft):
        levels["zone"] = zone
    # A plan file may give the zones beside a column of beats, and never the reverse.
    by_file = beat is not None and beat.value.column is None and not draft.given("beats", "zone")
    filed = {
        level: each.value for level, each in levels.items() if by_file or not each.value.column
    }
    for level, each in levels.items():
        if level not in filed:
            draft.put("beats", level, each.value.column, f"today's {level}s: {each.why}")
    if filed:
        draft.files[plan_name] = _plan_text(places.names, filed)
        sources = " and ".join(each.label for each in filed.values())
        draft.put("beats", "plan", plan_name, f"written by init from {sources}")
    return [each.source for each in filed.values() if each.source]


def _named_beats(places: Beats, groupings: Groupings) -> list[Candidate[Grouping]]:
    """The map's own column need not hang together: beat numbers may start afresh in each zone."""

    def fits(grouping: Grouping) -> bool:
        return says(grouping.name, _BEAT) and _holds_areas(grouping)

    own = (each for each in in_columns(places) if 2 * len(each.zones) > len(places.names))
    return [each for each in groupings.stated if fits(each.value)] or [
        Candidate(each, 0.0, each.label, "its name") for each in own if fits(each)
    ]


def _holds_areas(grouping: Grouping) -> bool:
    return 2 <= grouping.count <= len(grouping.zones) / _FEWEST_PER_BEAT


def _finest(candidates: Sequence[Candidate[Grouping]]) -> list[Candidate[Grouping]]:
    return sorted(candidates, key=lambda each: -each.value.count)[:1]


def _lies_above(zones: Grouping, beats: Grouping | None) -> bool:
    if beats is None or zones.label == beats.label or says(zones.name, _ZONE):
        return says(zones.name, _ZONE) and (beats is None or zones.label != beats.label)
    shared = Counter((beat, zones.zones.get(area)) for area, beat in beats.zones.items())
    main = {beat: size for (beat, _), size in reversed(shared.most_common())}
    return zones.count < beats.count and sum(main.values()) >= _NESTED * shared.total()


def _chosen(
    level: str, candidates: Sequence[Candidate[Grouping]], places: Beats, draft: Draft
) -> Candidate[Grouping] | None:
    if (given := draft.given("beats", level)) is not None:
        name = places.sample.column(given).name
        [grouping] = (each for each in in_columns(places) if each.column == name)
        return Candidate(grouping, 0.0, name, "as given")
    flag = f"pass --set areas.{level}=COLUMN"
    return draft.choose(f"Where are today's {level}s?", candidates, flag) if candidates else None


def _plan_text(names: Mapping[str, str], levels: Mapping[str, Grouping]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["area", *levels])
    for key in sorted(names, key=natural_key):
        cells = (names[key], *(each.zones.get(key, "") for each in levels.values()))
        writer.writerow(map(protect, cells))
    return text.getvalue()

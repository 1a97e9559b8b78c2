"""Turns totals by span into yearly rates by period, and says where they are incomplete."""

from collections.abc import Sequence

import numpy as np

from zoneframe.errors import InputError, listing
from zoneframe.formats.dates.labels import Span
from zoneframe.formats.notes import Notes
from zoneframe.inputs.demand.options import DemandTable
from zoneframe.inputs.demand.part_periods import UNLIKELY_CALLS, Lifetimes, whole_slots
from zoneframe.inputs.demand.periods import calendar_of, complete_periods, frequency_of
from zoneframe.inputs.selection import bounds
from zoneframe.model.arrays import Bools, Floats
from zoneframe.model.geography.city import City
from zoneframe.model.records.period import Period


def span_weights(
    spans: Sequence[Span],
    totals: Floats,
    options: DemandTable,
    name: str,
    notes: Notes,
    *,
    last_is_whole: bool,
) -> tuple[list[Period], Floats, dict[str, Bools]]:
    """The periods; by period and span, what turns totals into yearly rates; and unused spans.

    With `last_is_whole`, a low last period is used, with a warning, unless it lacks days.
    """
    since, until = bounds(options, "[demand]", spans)
    if not spans:
        if since or until or options.frequency:
            raise InputError(
                '[demand] since, until and frequency need periods. Add period = "COLUMN".'
            )
        return [], np.ones((1, 1)), {}
    early = np.array([since is not None and span.end <= since.start for span in spans])
    late = np.array([until is not None and span.start >= until.end for span in spans])
    inside = np.flatnonzero(~early & ~late)
    if all(span.frequency is None for span in spans):  # days or weeks
        cut = ~whole_slots(totals)
        cut[-1] &= until is None or until.end > spans[-1].end
        for place in inside[cut[inside]]:
            notes.warn(
                f"{name} has far less demand for {spans[place].start} than for its other dates. "
                "The export is taken to hold only part of it, and it is not used."
            )
        inside = inside[~cut[inside]]
    if not inside.size:
        raise InputError(
            f"[demand] since and until leave no period of {name}, whose periods start from "
            f"{spans[0].start} to {spans[-1].start}. Change them."
        )
    chosen = [spans[place] for place in inside.tolist()]
    calendar = calendar_of(chosen, frequency_of(chosen, options.frequency, name))
    weights = np.zeros((len(calendar.periods), len(spans)))
    weights[:, inside] = calendar.shares / calendar.years[:, None]
    obey = until is not None and until.start < Span.of(calendar.periods[-1]).end
    obey |= last_is_whole and bool(calendar.covered[-1] > 1 - 1e-9)
    used = complete_periods(calendar, weights @ totals, obey, name, notes)
    periods = [calendar.periods[place] for place in np.flatnonzero(used)]
    passed = weights[used].sum(axis=0) == 0
    unused = {"before since": early, "after until": late, "a partial period": passed}
    return periods, weights[used], unused


def own_shares(
    spans: Sequence[Span],
    periods: Sequence[Period],
    totals: Floats,
    present: Bools,
    weights: Floats,
    city: City,
    name: str,
    notes: Notes,
) -> Floats:
    """By period and beat, the share of the period in which the beat existed."""
    first, last = (totals > 0).argmax(axis=0), len(spans) - 1 - (totals > 0)[::-1].argmax(axis=0)
    lives = Lifetimes(first, last, [span.start for span in spans])
    lengths = weights * [(span.end - span.start).days for span in spans]
    amounts = (weights > 0) @ totals
    lives.note(lengths[-1], amounts[-1], str(periods[-1]), city, name, notes)
    slots = np.arange(len(spans))[:, None]
    living = (weights[-1] > 0)[:, None] & (slots >= first) & (slots <= last)
    busy = amounts[-1] > UNLIKELY_CALLS * (living & present).sum(axis=0)
    if (lapsed := busy & (living & ~present).any(axis=0)).any():
        notes.warn(
            f"{name} lacks rows in the middle of {periods[-1]} for {city.noun} "
            f"{listing(np.array(city.beats)[lapsed])}, which counts as zero there."
        )
    return np.array([lives.own_shares(*pair) for pair in zip(lengths, amounts, strict=True)])


def note_absent(
    absent: Bools, periods: Sequence[Period], city: City, name: str, notes: Notes
) -> None:
    ids, noun = np.array(city.beats), city.noun
    never = absent.all(axis=0)
    if never.any():
        notes.warn(f"{name} has no row for {noun} {listing(ids[never], 20)}, which counts as zero.")
    if (lately := absent[-1] & ~never).any():
        notes.warn(
            f"{name} has no row in {periods[-1]} for {noun} {listing(ids[lately], 20)}, "
            "which counts as zero."
        )
    if (earlier := absent.any(axis=0) & ~absent[-1]).any():
        notes.mention(
            f"{name} has no row in some earlier periods for {noun} {listing(ids[earlier])}, "
            "which counts as zero there."
        )

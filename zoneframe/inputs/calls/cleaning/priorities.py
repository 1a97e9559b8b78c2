"""Puts a log's priorities in order of urgency."""

import re
from collections import Counter
from collections.abc import Sequence

import polars as pl

from zoneframe.errors import InputError, listing
from zoneframe.formats.notes import Notes
from zoneframe.inputs.calls.cleaning.categories import positions_among
from zoneframe.model.ids import loose_key, natural_key

MOST_PRIORITIES = 40

_WORDS = (
    "e emergency emergent critical immediate highest",
    "urgent high",
    "priority prompt medium med moderate",
    "normal standard routine",
    "low",
    "lowest non-emergency nonemergency non-urgent deferred scheduled",
)
_URGENCY = {word: rank for rank, words in enumerate(_WORDS) for word in words.split()}


def rank_priorities(
    cells: pl.Series, order: Sequence[str], notes: Notes
) -> tuple[pl.Series, tuple[str, ...]]:
    """Each call's position among the priorities or -1, and their names, most urgent first."""
    spellings = Counter(dict(sorted(cells.drop_nulls().value_counts().iter_rows())))
    names: dict[str, str] = {}
    for spelling, _ in spellings.most_common():
        names.setdefault(loose_key(spelling), re.sub(r"^([0-9]+)[.,]0+$", r"\1", spelling))
    if len(names) > MOST_PRIORITIES:
        raise InputError(
            f"[calls]: the priority column has {len(names):,} values, such as "
            f"{listing(names.values(), 3)}; expected {MOST_PRIORITIES} at most. "
            "Name another column."
        )
    given = dict.fromkeys(map(loose_key, order))
    rest = _by_urgency([key for key in names if key not in given])
    keys = [*(key for key in given if key in names), *rest]
    ranked = tuple(names[key] for key in keys)
    if (rest and given) or (len(rest) > 1 and not all(re.search("[0-9]", key) for key in rest)):
        notes.warn(
            f"The log's priorities are taken to run, most urgent first: {listing(ranked, 12)}. "
            "For another order, list them all in priority_order under [calls]."
        )
    if blank := cells.null_count():
        notes.mention(
            f"The log gives no priority for {blank:,} of its calls; shares rest on the rest."
        )
    known = pl.Series(list(spellings), dtype=cells.dtype)
    ranks = pl.Series([keys.index(loose_key(spelling)) for spelling in spellings], dtype=pl.Int8)
    return ranks.gather(positions_among(cells, known)).fill_null(-1), ranked


def _by_urgency(keys: list[str]) -> list[str]:
    """Known words by their meaning, codes after the most urgent of those, and other words last."""
    lettered = all(len(key) == 1 and key.isalpha() for key in keys)

    def urgency(key: str) -> float:
        word = key.removesuffix(" priority").replace(" ", "-")
        is_code = lettered or re.search("[0-9]", key)
        return 1.5 if is_code else _URGENCY.get(word, len(_WORDS))

    return sorted(keys, key=lambda key: (urgency(key), natural_key(key)))

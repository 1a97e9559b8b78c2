"""Finds the columns of a table that has one for each period, such as `2023` or `Calls_2023`."""

import re
from collections import defaultdict
from collections.abc import Sequence

from zoneframe.errors import InputError, listing
from zoneframe.formats.dates.spans import period_columns
from zoneframe.formats.tables.names import folded, words

_CALLS = r"\b(calls?|cfs|incidents?|events?|counts?|cnt|demand|volume|n)\b"
_NO_CALLS = r"\b(hours?|hrs?|minutes?|mins?|seconds?|secs?|time|work(load)?|pop(ulation)?)\b"
_MARKS = " _.-()[]:"


def call_columns(header: Sequence[str], file: str) -> dict[str, str]:
    """The period label of each column of calls, in a table whose study names none."""
    if bare := period_columns(header):
        return {name: name for name in bare}
    groups = worded_columns(header)
    possible = [pattern for pattern in groups if not re.search(_NO_CALLS, words(pattern))]
    chosen = [pattern for pattern in possible if re.search(_CALLS, words(pattern))] or possible
    chosen = [pattern for pattern in chosen if len(groups[pattern]) > 1] or chosen
    if len(chosen) == 1 and (len(groups[chosen[0]]) > 1 or re.search(_CALLS, words(chosen[0]))):
        return groups[chosen[0]]
    if any(len(columns) > 1 for columns in groups.values()):
        key, example = ("calls", chosen[0]) if chosen else ("workload", next(iter(groups)))
        raise InputError(
            f"{file} has a column for each period under the names {listing(groups)}. Say which "
            f'are the demand, as in {key} = "{example}" under [demand].'
        )
    return {}


def matching_columns(header: Sequence[str], pattern: str) -> dict[str, str]:
    """The period label of each column that a pattern such as `Calls_*` names."""
    if pattern == "*":
        return {name: name for name in period_columns(header)}
    groups = worded_columns(header)
    return next((groups[known] for known in groups if folded(known) == folded(pattern)), {})


def worded_columns(header: Sequence[str]) -> dict[str, dict[str, str]]:
    """By pattern, such as `Calls_*`, the label of each column that has words beside a period."""
    groups: dict[str, dict[str, str]] = defaultdict(dict)
    patterns: dict[str, str] = {}
    for name in header:
        if cut := _cut(name):
            label, pattern = cut
            groups[patterns.setdefault(folded(pattern), pattern)][name] = label
    return dict(groups)


def _cut(name: str) -> tuple[str, str] | None:
    """The longest part of a name that is a period and holds all its figures, and the rest."""
    pieces = list(re.finditer(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\d_A-Z]+|[0-9]+", name[:80]))[:8]
    parts = [(a.start(), b.end()) for n, a in enumerate(pieces) for b in pieces[n:]]
    figures = [piece for piece in pieces if len(piece[0]) > 1 and piece[0].isdecimal()]
    for start, end in sorted(parts, key=lambda part: part[0] - part[1]) if figures else ():
        label, rest = name[start:end], name[:start] + name[end:]
        whole = start <= figures[0].start() and figures[-1].end() <= end
        if whole and rest.strip(_MARKS) and len(label) > 2 and period_columns([label]):
            return label, f"{name[:start]}*{name[end:]}"
    return None

"""Numbers and names as people read them."""

import math
import re
from collections.abc import Iterable

from zoneframe.model.evaluation import OVERLOADED

MISSING = "–"
PLAN_NAMES = {"today": "today's plan", "proposed": "the proposed plan"}

_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ufffe\uffff]")


def visible(text: str) -> str:
    """Control characters spelt out, so that they are shown and not obeyed."""
    return _UNPRINTABLE.sub(lambda match: match.group().encode("unicode_escape").decode(), text)


def number(value: float | None, decimals: int = 0, *, signed: bool = False) -> str:
    """With thousands separators and a true minus. What rounds to zero has no sign."""
    if value is None or not math.isfinite(value):
        return MISSING
    sign = "" if round(value, decimals) == 0 else "−" if value < 0 else "+" if signed else ""
    return f"{sign}{abs(value):,.{decimals}f}"


def percent(share: float | None, decimals: int = 0, *, signed: bool = False) -> str:
    """A share that is short of the whole never rounds up to 100%."""
    if share is None or not math.isfinite(share):
        return MISSING
    while abs(share) < 1 and round(100 * abs(share), decimals) == 100:
        if decimals >= 2:
            share = math.copysign(0.9999, share)
        decimals = min(decimals + 1, 2)
    return number(100 * share, decimals, signed=signed) + "%"


def signed_percent(share: float | None) -> str:
    return percent(share, 1, signed=True)


def significant(value: float | None, digits: int = 4, *, signed: bool = False) -> str:
    """A number of unknown size: all its whole digits, and decimals up to `digits` in all."""
    if not value or not math.isfinite(value):
        return number(value)
    if abs(value) < 1e-6:
        return f"{value:{'+' if signed else ''}.1e}".replace("-", "−")
    return number(value, max(digits - 1 - math.floor(math.log10(abs(value))), 0), signed=signed)


def minutes(value: float | None, overloaded: bool = False) -> str:
    return "overloaded" if overloaded and value is None else number(value, 1)


def is_penalty(objective: float) -> bool:
    return objective >= OVERLOADED


def score(objective: float) -> str:
    """An objective's value. An overload penalty is no figure, and is named as what it is."""
    return "overloaded" if is_penalty(objective) else significant(objective)


def relative_change(before: float | None, after: float | None) -> float | None:
    """None where there is nothing to compare with, or where either is a penalty."""
    if not before or after is None or is_penalty(before) or is_penalty(after):
        return None
    return (after - before) / abs(before)


def change(before: float | None, after: float | None) -> str:
    return signed_percent(relative_change(before, after))


def count(amount: int, noun: str) -> str:
    """`1 beat`, `6 beats`."""
    return f"{amount:,} {noun}{'' if amount == 1 else 's'}"


def in_words(names: Iterable[str], limit: int = 8) -> str:
    """`a, b and c`, cut short with a count of the rest."""
    texts = list(names)
    if len(texts) > limit + 1:
        texts = [*texts[:limit], f"{len(texts) - limit:,} more"]
    return " and ".join(filter(None, [", ".join(texts[:-1]), *texts[-1:]]))


def named(noun: str, names: Iterable[str]) -> str:
    """`zone 2`, `zones 2 and 5`."""
    texts = list(names)
    return f"{noun}{'' if len(texts) == 1 else 's'} {in_words(texts)}"


def shortened(name: str, letters: int = 16) -> str:
    """A name that fits in a figure. Tables have it in full."""
    name = visible(" ".join(name.split()))
    return name if len(name) <= letters else name[: letters - 1] + "…"

"""Tells the warnings that may change the answer from those that only account for the files."""

from collections.abc import Iterable


class Routine(str):
    """A warning that asks nothing of the user. It is text like any other, wherever it goes."""

    __slots__ = ()


def weighty_first(warnings: Iterable[str]) -> list[str]:
    """Each warning once, with the routine ones last, and otherwise in the order given."""
    return sorted(dict.fromkeys(warnings), key=lambda text: isinstance(text, Routine))

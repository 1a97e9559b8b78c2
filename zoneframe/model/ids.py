"""Ids as people type them: matched despite case, padding, lost zeros and `101.0`."""

import re
import unicodedata
from collections.abc import Iterable

from zoneframe.errors import InputError, listing, suggest

_WHOLE_NUMBER = re.compile(r"0*([0-9]+)(?:[.,]0+)?")


def loose_key(name: str) -> str:
    """What is left of an id once its accidents of spelling are gone. `2E47` is no number."""
    folded = " ".join(unicodedata.normalize("NFKC", name).split()).casefold()
    number = _WHOLE_NUMBER.fullmatch(folded)
    return number.group(1) if number else folded


def natural_key(name: str) -> tuple[list[tuple[int, str]], str]:
    """Sorts `2` before `10`, and `B2` before `B10`."""
    parts = re.split(r"([0-9]+)", name.casefold())
    digits_by_size = [
        (len(part.lstrip("0")), part.lstrip("0")) if position % 2 else (0, part)
        for position, part in enumerate(parts)
    ]
    return digits_by_size, name


class IdIndex:
    """Finds the position of an id: by exact spelling, or else by a unique loose match."""

    def __init__(self, ids: Iterable[str], noun: str) -> None:
        self.ids = tuple(ids)
        self._noun = noun
        self._exact = {name: position for position, name in enumerate(self.ids)}
        self._loose: dict[str, list[int]] = {}
        for position, name in enumerate(self.ids):
            self._loose.setdefault(loose_key(name), []).append(position)

    def find(self, name: str) -> int | None:
        """The position, or None for an unknown id. An ambiguous one is an error."""
        for spelling in (name, name.strip()):
            if spelling in self._exact:
                return self._exact[spelling]
        matches = self._loose.get(loose_key(name), [])
        if len(matches) > 1:
            choices = listing(f'"{self.ids[match]}"' for match in matches)
            raise InputError(f'{self._noun} "{name}" could be any of {choices}. Spell it exactly.')
        return matches[0] if matches else None

    def __call__(self, name: object) -> int:
        position = self.find(str(name))
        if position is None:
            raise InputError(f'there is no {self._noun} "{name}". {suggest(str(name), self.ids)}')
        return position


def a_or_an(noun: str) -> str:
    """`a beat`, `an area`."""
    return f"{'an' if noun[0] in 'aeiou' else 'a'} {noun}"


def without_point(names: list[str]) -> list[str]:
    """Whole numbers that a float column spelled `101.0`, as `101`, if all are spelled so."""
    if all(re.fullmatch(r"-?[0-9]+[.,]0+", name) for name in names):
        return [re.split("[.,]", name)[0] for name in names]
    return names

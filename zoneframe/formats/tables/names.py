"""Column names as people type them."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from zoneframe.errors import InputError, listing, suggest
from zoneframe.formats.notes import Notes

_DBF_NAME_LENGTH = 10
NUMBER = re.compile(r"[-+]?[\d.,]+")


@lru_cache(maxsize=2**14)  # the search for a header folds each cell once for every wanted column
def folded(name: str) -> str:
    """`Police Beat`, `police_beat` and ` POLICEBEAT ` are one name."""
    return re.sub(r"[\s_.\-\ufeff]+", "", unicodedata.normalize("NFKC", name).casefold())


def words(name: str) -> str:
    """`DriveTime_min` as `drive time min`."""
    return " ".join(re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[0-9]+|%", name)).lower()


def matches(name: str, header: Sequence[str]) -> list[int]:
    """The positions of the columns that a name could mean, by the strictest test that finds one."""
    if exact := [place for place, column in enumerate(header) if column == name]:
        return exact
    wanted = folded(name)
    loose = [place for place, column in enumerate(header) if wanted and folded(column) == wanted]
    return loose or _cut_from(name, header)


def _cut_from(name: str, header: Sequence[str]) -> list[int]:
    """A shapefile cuts names to ten letters, and numbers those that are then alike."""
    cut = name[:_DBF_NAME_LENGTH].casefold()
    if not cut or not any(column.casefold() == cut for column in header):
        return []
    alike = [cut, *(f"{cut[:8]}_{n}" for n in range(10))]
    alike += [] if cut[-1].isdigit() else [f"{cut[:9]}{n}" for n in range(10)]
    return [place for place, column in enumerate(header) if column.casefold() in alike]


def check_names(needs: Sequence[str], header: Sequence[str], file: str, notes: Notes) -> list[int]:
    """The positions of the wanted columns. One that is known only by a cut name is reported."""
    names: dict[int, str] = {}
    for name in needs:
        place = position(name, header, file)
        other = names.setdefault(place, name)
        if len({folded(other), folded(name), folded(header[place])}) == 3:
            raise InputError(
                f'{file}: "{other}" and "{name}" would both be its column "{header[place]}", '
                "which is cut to ten letters. Name each column as the file spells it."
            )
        if folded(name) != folded(header[place]):
            notes.warn(
                f'{file} has no column "{name}", and "{header[place]}" was read for it, as a '
                "shapefile cuts names to ten letters. If that is wrong, name another column."
            )
    return sorted(names)


def position(name: str, header: Sequence[str], file: str) -> int:
    found = matches(name, header)
    if not found:
        known = [column for column in header if column]
        hint = suggest(name, known) if known else "The file names no columns."
        if NUMBER.fullmatch(name):
            hint = f"If the number is meant, write it without quotes. {hint}"
        raise InputError(f'{file} has no column "{name}". {hint}')
    spellings = [f'"{column}"' for column in dict.fromkeys(header[place] for place in found)]
    if len(spellings) > 1:
        raise InputError(
            f'{file}: "{name}" could be any of {listing(spellings)}. Spell it exactly.'
        )
    if len(found) > 1:
        places = listing(place + 1 for place in found)
        raise InputError(f'{file}: columns {places} are all named "{name}". Rename all but one.')
    return found[0]


def unique_names(header: Sequence[str]) -> list[str]:
    """A name for every column, also the blank and the repeated."""
    names: dict[str, None] = {}
    for place, column in enumerate(header, start=1):
        name = column or f"column {place}"
        while name in names:
            name = f"{name} ({place})"
        names[name] = None
    return list(names)


def named_in(row: Sequence[str], needs: Sequence[str]) -> int:
    """How many of the wanted columns a row names."""
    return sum(bool(matches(name, row)) for name in needs)

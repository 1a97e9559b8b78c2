"""How much a study may read. Past a limit comes a refusal, before the memory is spent."""

from zoneframe.errors import InputError

MB = 1_000_000

BEATS = 5_000
UNITS_PER_BEAT = 1_000
STUDY_BYTES = 1 * MB
TABLE_BYTES = 4_000 * MB
"""On disk or unpacked. Text and Parquet are read in blocks."""
WHOLE_FILE_BYTES = 1_000 * MB
"""For maps and workbooks, which are read at once. On disk or unpacked."""
JSON_BYTES = 400 * MB
ROW_CHARACTERS = 1 * MB
COLUMNS = 6_000
CELLS = 60_000_000
"""Held in memory from one table."""
FEATURES = 3_000_000
ARCHIVE_MEMBERS = 2_000
NESTING = 64
PACKING_RATIO = 200
"""Real tables and maps pack 5 to 50 times. Small files are exempt."""
_SMALL_BYTES = 20 * MB


def too_large(name: str, found: str, limit: str, remedy: str) -> InputError:
    return InputError(f"{name} is too large: {found}, and the limit is {limit}. {remedy}")


def check_size(name: str, size: int, limit: int) -> None:
    if size > limit:
        raise too_large(
            name, f"it holds {size / MB:,.1f} MB", f"{limit // MB:,} MB",
            "Split it, or export only what the study needs.",
        )  # fmt: skip


def check_unpacked(name: str, packed: int, unpacked: int, limit: int) -> None:
    check_size(f"{name}, unpacked,", unpacked, limit)
    if unpacked > max(_SMALL_BYTES, PACKING_RATIO * packed):
        raise too_large(
            name, f"it unpacks to {unpacked // max(packed, 1):,} times its size",
            f"{PACKING_RATIO} times", "If you trust the file, unpack it yourself.",
        )  # fmt: skip


def check_count(name: str, count: int, limit: int, noun: str) -> None:
    if count > limit:
        raise too_large(
            name, f"it has at least {count:,} {noun}", f"{limit:,}",
            "Check that it is the right file, or export only what the study needs.",
        )  # fmt: skip


def check_units(units: object) -> None:
    """For a key that takes a number of units or a column."""
    if isinstance(units, int) and not 1 <= units <= UNITS_PER_BEAT:
        raise InputError(
            f"units is {units}; expected a column, or a whole number from 1 to "
            f"{UNITS_PER_BEAT:,}. Change the value."
        )


def check_nesting(name: str, depth: int) -> None:
    if depth > NESTING:
        raise InputError(
            f"{name} is nested more than {NESTING} levels deep, which is the limit. "
            "Check that it is the right file."
        )

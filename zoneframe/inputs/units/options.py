"""The forms that the key `units` takes."""

import re
from collections.abc import Mapping

Units = int | str | Mapping[str, int | str | Mapping[str, int]]

_FILE = re.compile(r"(?i)\.(csv|tsv|txt|xls[xmb]?|ods|parquet|dbf|gz|bz2|xz|zip)$")


def file_of(units: Units | None) -> str | None:
    """The table that the key names, as `"units.csv"` or as `{ path = "units.csv" }`."""
    if isinstance(units, Mapping):
        return str(units["path"]) if "path" in units else None
    return units if isinstance(units, str) and _FILE.search(units.strip()) else None


def column_of(units: Units | None) -> str | None:
    return units if isinstance(units, str) and file_of(units) is None else None


def is_roster(units: Units | None) -> bool:
    """Whether the key gives units by zone, and not as one number or a column."""
    return isinstance(units, Mapping) or file_of(units) is not None

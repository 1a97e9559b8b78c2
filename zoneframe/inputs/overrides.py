"""`--set table.key=value`: changes to a study file that are not written in it."""

import tomllib
from collections.abc import Mapping
from typing import Any

from zoneframe.errors import InputError


def parse_override(text: str) -> tuple[str, Any]:
    """`table.key=value`, where the value is TOML or else plain text."""
    key, equals, value = text.partition("=")
    if not equals:
        raise InputError(f'--set {text}: expected table.key=value, such as "run.seed=1".')
    try:
        return key.strip(), tomllib.loads(f"value = {value}")["value"]
    except tomllib.TOMLDecodeError:
        return key.strip(), value.strip()


def override(document: dict[str, Any], key: str, value: Any) -> None:
    """Set a dotted key. An entry of `[[constraint]]` goes by its `use` or its number from 0."""
    *path, last = key.split(".")
    if not path and not isinstance(value, Mapping | list):
        raise InputError(f'--set {key}: expected table.key=value, such as "run.seed=1".')
    table: Any = document
    for name in path:
        if isinstance(table, list):
            table = _entry(table, name, key)
        elif isinstance(table, dict):
            table = table.setdefault(name, [] if name == "constraint" else {})
    if isinstance(table, list):
        owners = [entry for entry in table if isinstance(entry, dict) and last in entry]
        if len(owners) != 1:
            raise InputError(
                f"--set {key}: say which entry is meant, as in constraint.max-moves.limit=4."
            )
        table = owners[0]
    if not isinstance(table, dict):
        raise InputError(f"--set {key}: {'.'.join(path)} is not a table.")
    table[last] = value


def _entry(entries: list[Any], name: str, key: str) -> Any:
    if name.isdecimal():
        if int(name) >= len(entries):
            raise InputError(f"--set {key}: there are {len(entries)} entries, numbered from 0.")
        return entries[int(name)]
    tables = [entry for entry in entries if isinstance(entry, dict)]
    matches = [table for table in tables if name in (table.get("use"), table.get("name"))]
    if len(matches) > 1:
        raise InputError(f'--set {key}: several entries are "{name}". Give its number, from 0.')
    if not matches:
        entries.append({"use": name})
    return matches[0] if matches else entries[-1]

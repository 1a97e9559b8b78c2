"""Hands over what a command found: as files, and as JSON or in words."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

from zoneframe.apps.cli import terminal
from zoneframe.apps.cli.tables import show
from zoneframe.formats.atomic import write_files
from zoneframe.wording import in_words

if TYPE_CHECKING:
    from zoneframe.report.text.table import Table


class Findings(Protocol):
    @property
    def warnings(self) -> tuple[str, ...]: ...

    def to_dict(self) -> dict[str, Any]: ...


def hand_over(
    found: Findings,
    summary: Iterable["str | Table | None"],
    files: Callable[[], Mapping[str, str | bytes]],
    out: Path | None,
    *,
    as_json: bool,
) -> None:
    """`summary` has the paragraphs and tables for the terminal."""
    written = [] if out is None else write_files(out, files())
    terminal.warn(found.warnings)
    if as_json:
        terminal.print_json(found.to_dict())
        return
    for part in summary:
        if isinstance(part, str):
            terminal.say(part)
        elif part is not None and part.rows:
            show(part)
            if part.note:
                terminal.say(f"{part.note}\n")
    if written:
        terminal.say(f"\nWrote {in_words(path.name for path in written)} to {out}.")

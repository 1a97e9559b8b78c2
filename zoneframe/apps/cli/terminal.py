"""Writes to the terminal. Results go to stdout, and everything else to stderr.

Users' text is never read as markup, and its control characters are shown, not obeyed.
"""

import contextlib
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from zoneframe.formats.json_text import json_text
from zoneframe.model.records.routine import Routine, weighty_first
from zoneframe.runtime.workers import Progress
from zoneframe.wording import visible

if TYPE_CHECKING:
    from rich.console import Console

_NUMERIC = re.compile(r"[-+−]?[\d,.]+%?|-|")
_FEW_WARNINGS = 3


def plain(text: object) -> str:
    return visible(str(text))


def say(text: str = "") -> None:
    print(_encodable(plain(text)))


def note(text: str) -> None:
    print(plain(text), file=sys.stderr)


def warn(warnings: Iterable[str], *, in_full: bool = False) -> None:
    """Those that may change the answer come first. Among many, the routine ones are counted."""
    texts = weighty_first(warnings)
    routine = sum(isinstance(text, Routine) for text in texts)
    folded = routine if routine > 1 and len(texts) > _FEW_WARNINGS and not in_full else 0
    for text in texts[: len(texts) - folded]:
        note(f"{'Note' if isinstance(text, Routine) else 'Warning'}: {text}")
    if folded:
        note(f"There are {folded} routine notes on your files. To read them, use zoneframe check.")


def fail(message: str) -> None:
    note(f"Error: {message}")


def print_json(value: object) -> None:
    print(json_text(value), end="")


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Columns of numbers are set to the right."""
    from rich import box
    from rich.table import Table

    cells = [[_encodable(plain(cell)) for cell in row] for row in rows]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for position, name in enumerate(header):
        numeric = position > 0 and all(_NUMERIC.fullmatch(row[position]) for row in cells)
        justify = "right" if numeric else "left"
        table.add_column(_encodable(plain(name)), justify=justify, overflow="fold")  # type: ignore[arg-type]
    for row in cells:
        table.add_row(*row)
    say(f"{title}\n")
    _console(stderr=False).print(table)
    say()


@contextlib.contextmanager
def progress_bars() -> Iterator[Progress]:
    """A bar for each stage on a terminal, and a line for each stage in a log."""
    from rich import progress

    console = _console(stderr=True)
    tasks: dict[str, progress.TaskID] = {}
    with progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        console=console,
        transient=True,
        disable=not console.is_terminal,
        redirect_stdout=False,
    ) as bars:

        def report(stage: str, done: int, total: int) -> None:
            if stage not in tasks:
                tasks[stage] = bars.add_task(plain(stage))
                if not console.is_terminal:
                    note(f"{stage}...")
            bars.update(tasks[stage], completed=done, total=total)

        yield report


def _console(*, stderr: bool) -> "Console":
    from rich.console import Console

    stream = sys.stderr if stderr else sys.stdout
    width = None if stream.isatty() else 200
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False, width=width)


def _encodable(text: str) -> str:
    encoding = sys.stdout.encoding or "utf-8"
    if not encoding.lower().startswith("utf"):  # as in any redirect on Windows
        text = text.replace("−", "-")
    return text.encode(encoding, "backslashreplace").decode(encoding)

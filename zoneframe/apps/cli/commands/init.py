"""`zoneframe init`: from a department's files to a study that runs."""

import shlex
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from zoneframe.apps.cli import terminal
from zoneframe.apps.cli.arguments import Overrides
from zoneframe.errors import InputError
from zoneframe.formats.atomic import check_writable, write_files
from zoneframe.inputs.overrides import parse_override

if TYPE_CHECKING:
    from zoneframe.apps.init import Draft


def command(
    files: Annotated[
        list[Path],
        typer.Argument(metavar="FILES...", help="The beat map, the calls, and any other data."),
    ],
    out: Annotated[
        Path, typer.Option(metavar="PATH", help="The study to write, or a folder for study.toml.")
    ] = Path("study.toml"),
    overrides: Overrides = None,
    force: Annotated[bool, typer.Option("--force", help="Replace an existing study.")] = False,
) -> None:
    """Look at a map and its data, and write a commented study that runs."""
    from zoneframe.apps.init import propose, study_text

    target = out if out.suffix.lower() == ".toml" and not out.is_dir() else out / "study.toml"
    folder = target.parent
    check_writable(folder, [target.name])
    if target.exists() and not force:
        raise _in_the_way(target)
    ask = _ask if sys.stdin is not None and sys.stdin.isatty() and sys.stderr.isatty() else None
    draft, study = propose(files, target, dict(map(parse_override, overrides or ())), ask)
    for name, text in draft.files.items():
        if (folder / name).exists() and not force and (folder / name).read_bytes() != text.encode():
            raise _in_the_way(folder / name)
    write_files(folder, draft.files | {target.name: study_text(draft, folder)})

    terminal.warn(study.audit.warnings)
    _show(draft, folder)
    zones = len(set((study.current or {}).values()))
    terminal.say(
        f"The study reads {len(study.city.beats):,} beats in {zones or 'no'} zones, "
        f"and their demand ({study.demand.period})."
    )
    terminal.say(
        f"Wrote {' and '.join(str(folder / name) for name in (target.name, *draft.files))}."
    )
    terminal.say(f"Next: zoneframe run {shlex.quote(str(target))} --out results")


def _in_the_way(path: Path) -> InputError:
    return InputError(f"{path} exists already. Choose another --out, or replace it with --force.")


def _ask(question: str, answers: Sequence[str]) -> str:
    terminal.note(question)
    if not answers:
        return str(typer.prompt("Answer", err=True)).strip()
    numbered = {str(number): answer for number, answer in enumerate(answers, start=1)}
    for number, answer in numbered.items():
        terminal.note(f"  {number}. {answer}")
    while (reply := typer.prompt("Number", default="1", err=True).strip()) not in numbered:
        terminal.note(f"Type a number from 1 to {len(answers)}.")
    return numbered[reply]


def _show(draft: "Draft", folder: Path) -> None:
    from zoneframe.apps.init import in_order, toml_value

    rows = [
        (f"{table}.{key}", toml_value(entry.value, folder), entry.why)
        for table, entries in in_order(draft)
        for key, entry in entries.items()
        if entry.active
    ]
    terminal.print_table("Guesses", ("Key", "Value", "Why"), rows)
    for heading, notes in (("Check this", draft.doubts), ("Not used", draft.unused)):
        for note in notes:
            terminal.say(f"{heading}: {note}")

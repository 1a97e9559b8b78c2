"""`zoneframe init`: from a department's files to a study that runs."""

import enum
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from zoneframe.apps.cli import terminal
from zoneframe.apps.cli.arguments import Overrides
from zoneframe.errors import InputError
from zoneframe.formats.atomic import check_writable, write_files
from zoneframe.formats.shell import command_line
from zoneframe.inputs.overrides import parse_override

if TYPE_CHECKING:
    from zoneframe.apps.init import Draft


class Level(enum.StrEnum):
    ZONES = "zones"
    BEATS = "beats"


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
    draw: Annotated[
        Level | None,
        typer.Option(
            help="Group the map's beats into zones, or draw new beats from small areas or cells. "
            "By default the map decides."
        ),
    ] = None,
) -> None:
    """Look at a map and its data, and write a commented study that runs."""
    from zoneframe.apps.init import propose, study_text

    target = out if out.suffix.lower() == ".toml" and not out.is_dir() else out / "study.toml"
    folder = target.parent
    check_writable(folder, [target.name])
    if target.exists() and not force:
        raise _in_the_way(target)
    ask = _ask if sys.stdin is not None and sys.stdin.isatty() and sys.stderr.isatty() else None
    given = dict(map(parse_override, overrides or ()))
    draft, study = propose(files, target, given, ask, None if draw is None else draw is Level.BEATS)
    for name, text in draft.files.items():
        if (folder / name).exists() and not force and (folder / name).read_bytes() != text.encode():
            raise _in_the_way(folder / name)
    write_files(folder, draft.files | {target.name: study_text(draft, folder)})

    terminal.warn(study.audit.warnings)
    _show(draft, folder)
    zones = len(set((study.current or {}).values()))
    places = f"{len(study.city.beats):,} beats in"
    if study.areas is not None:
        beats = len(set((study.areas.beats or {}).values()))
        places = f"{len(study.city.beats):,} areas in {beats or 'no'} beats and"
    terminal.say(
        f"The study reads {places} {zones or 'no'} zones, and their demand ({study.demand.period})."
    )
    terminal.say(
        f"Wrote {' and '.join(str(folder / name) for name in (target.name, *draft.files))}."
    )
    terminal.say(f"Next: {command_line('zoneframe', 'run', target, '--out', 'results')}")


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

    rows = []
    for table in filter(draft.is_active, in_order(draft)):
        name, entries = draft.as_written(table)
        values = {key: toml_value(e.value, folder) for key, e in entries.items() if e.active}
        if table in draft.headings:
            shown = ", ".join(values.values()) or "on"
            rows.append((".".join(name.split(".")[:2]), shown, draft.headings[table].why))
        else:
            rows += [(f"{name}.{key}", value, entries[key].why) for key, value in values.items()]
    terminal.print_table("Guesses", ("Key", "Value", "Why"), rows)
    for heading, notes in (("Check this", draft.doubts), ("Not used", draft.unused)):
        for note in notes:
            terminal.say(f"{heading}: {note}")

import re
import shlex

import pytest
import typer

from installing import zoneframe
from zoneframe.apps.cli.app import build_app
from zoneframe.apps.cli.catalogue import COMMANDS, GROUPS

PYTHON = re.compile(r"<\w+( range)?>|\b(INTEGER|TEXT|RANGE|None|int|str)\b|x[<>]=|\[default")


def test_the_overview_has_every_command_whole_in_80_columns(capsys):
    assert zoneframe("--help") == 0
    lines = capsys.readouterr().out.splitlines()
    assert {f"{title}:" for title in GROUPS} <= set(lines)
    for name, blurb in COMMANDS.items():
        [line] = [line for line in lines if line.startswith(f"  {name} ")]
        assert line.endswith(blurb.summary) and len(line) < 80
        assert lines[lines.index(line) + 1].endswith(f"zoneframe {name} {blurb.example}")


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_shows_no_types_and_an_example_that_parses(capsys, name):
    assert zoneframe(name, "--help") == 0
    text = capsys.readouterr().out
    assert not PYTHON.search(text)
    command = typer.main.get_command(build_app([name])).commands[name]
    assert all(flag in text for each in command.params for flag in each.opts if "--" in flag)
    example = text.partition("Example:\n")[2].partition(" > ")[0]
    assert shlex.split(example)[:2] == ["zoneframe", name]
    command.make_context(name, shlex.split(example)[2:])


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("benchmark s.toml --seeds many", "a whole number, 1 or more"),
        ("benchmark s.toml --budget 0", "a whole number, 1 or more"),
        ("serve s.toml --port 70000", "a whole number from 0 to 65535"),
    ],
)
def test_a_bad_number_is_explained(capsys, arguments, expected):
    assert zoneframe(*arguments.split()) == 2
    assert f"expected {expected}." in capsys.readouterr().err

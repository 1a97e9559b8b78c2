"""Warnings that may change the answer come first, and only `check` spells out the rest."""

import json

from installing import study_using, zoneframe
from zoneframe.apps.cli import terminal
from zoneframe.model.records.routine import Routine

ROUTINE = ["was read as Windows-1252", "merged the several rows"]


def untidy_study(folder):
    study = study_using(folder, "search", "annealing")[0]
    beats = (folder / "beats.csv").read_text().replace(",1", ",Süd") + "f,2\n"
    (folder / "beats.csv").write_bytes(beats.encode("cp1252"))
    with (folder / "demand.csv").open("a") as file:
        file.write("z,2018,5\n")
    return study


def test_check_lists_what_other_commands_count(tmp_path, capsys):
    study = untidy_study(tmp_path)
    assert zoneframe("evaluate", study) == 0
    brief = capsys.readouterr().err
    assert "not in the study: z" in brief
    assert brief.endswith("2 routine notes on your files. To read them, use zoneframe check.\n")
    assert not any(text in brief for text in ROUTINE)

    assert zoneframe("check", study, "--json") == 0
    out, full = capsys.readouterr()
    warnings = json.loads(out)["warnings"]
    assert all(text in warning for text, warning in zip(ROUTINE, warnings[-2:], strict=True))
    assert all(warning in full for warning in warnings)


def test_a_few_are_all_shown(capsys):
    terminal.warn([Routine("a"), "b", Routine("c"), "b"])
    assert capsys.readouterr().err == "Warning: b\nNote: a\nNote: c\n"

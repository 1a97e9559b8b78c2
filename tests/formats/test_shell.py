import shlex
from types import SimpleNamespace

import pytest

from zoneframe.formats import shell

AWKWARD = ["My Study/a.toml", "O'Hara", "a&b", "$HOME", "", "C:\\data"]


def use(monkeypatch, platform, *variables):
    monkeypatch.setattr(shell, "sys", SimpleNamespace(platform=platform))
    for name in ("MSYSTEM", "PROMPT"):
        monkeypatch.delenv(name, raising=False)
    for name in variables:
        monkeypatch.setenv(name, "set")


@pytest.mark.parametrize("machine", [["linux"], ["win32", "MSYSTEM"]])
def test_a_posix_shell_reads_back_the_same_words(monkeypatch, machine):
    use(monkeypatch, *machine)
    assert shlex.split(shell.command_line("zoneframe", *AWKWARD)) == ["zoneframe", *AWKWARD]


@pytest.mark.parametrize(
    ("word", "in_cmd", "in_powershell"),
    [
        (r"C:\data\study.toml", r"C:\data\study.toml", None),
        (r"C:\My Data\O'Hara.toml", '"C:\\My Data\\O\'Hara.toml"', None),
        ("R&D(2).toml", '"R&D(2).toml"', None),
        ("D:\\new plans\\", '"D:\\new plans\\\\"', None),
        (r"\\host\c$\it's", '"\\\\host\\c$\\it\'s"', r"'\\host\c$\it''s'"),
    ],
)
def test_windows_gets_the_quotes_of_its_shells(monkeypatch, word, in_cmd, in_powershell):
    use(monkeypatch, "win32", "PROMPT")
    assert shell.command_line(word) == in_cmd
    use(monkeypatch, "win32")
    assert shell.command_line(word) == (in_powershell or in_cmd)

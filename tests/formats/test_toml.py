import pytest

from zoneframe import InputError
from zoneframe.formats.toml import read_toml

TEXT = '[beats]\npath = "data/bé.csv"\n'


@pytest.mark.parametrize(
    "content",
    [
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.replace("\n", "\r\n").encode("cp1252"),
        TEXT.replace("/", "\\").encode(),
        TEXT.replace(" ", "\u00a0").encode(),
        TEXT.replace("é", "\\u00e9").encode(),
    ],
)
def test_a_study_as_editors_save_it(tmp_path, content):
    (tmp_path / "s.toml").write_bytes(content)
    assert read_toml(tmp_path / "s.toml") == {"beats": {"path": "data/bé.csv"}}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[beats]\nid = beat\n", "line 2: .* text in quotes"),
        ("corners = True\n", "lower case"),
        ("exclude = [050]\n", "leading zero"),
        ('id = "beat\n', "Close the quote"),
        ("id = “beat”\n", "curly quotes"),
        ("[constraint]\n[constraint]\n", "two brackets"),
        ("a = " + "[" * 100 + "]" * 100, "nested more than 64"),
        ("a = " + "[" * 100_000, "nested more than 64"),
        ("a." * 100_000 + "a = 1", "nested more than 64"),
        ("#" * 1_100_000, "too large"),
    ],
    ids=lambda value: value[:12],
)
def test_a_broken_study_gets_one_message(tmp_path, text, message):
    (tmp_path / "s.toml").write_text(text, "utf-8")
    with pytest.raises(InputError, match=message):
        read_toml(tmp_path / "s.toml")


def test_backslashes_and_hard_spaces_in_lists(tmp_path):
    text = 'path = ["cad\\2016.csv",\u00a0\n "cad\\new.csv"]\u00a0# it\'s two\nid = "a\u00a0b"\n'
    (tmp_path / "s.toml").write_text(text, "utf-8")
    expected = {"path": ["cad/2016.csv", "cad/new.csv"], "id": "a\u00a0b"}
    assert read_toml(tmp_path / "s.toml") == expected


def test_a_missing_file_suggests_a_neighbour(tmp_path):
    (tmp_path / "study.toml").touch()
    with pytest.raises(InputError, match=r'no such file. Did you mean "study.toml"'):
        read_toml(tmp_path / "stduy.toml")

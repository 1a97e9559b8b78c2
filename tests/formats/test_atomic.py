import os
import signal
from pathlib import Path

import pytest

from zoneframe import InputError
from zoneframe.formats.atomic import check_writable, write_file, write_files


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def on_rename_to(monkeypatch, name, action):
    rename = Path.replace

    def replace(source, target):
        if target.name == name and source.name.startswith("new"):
            action()
        return rename(source, target)

    monkeypatch.setattr(Path, "replace", replace)


def test_text_is_utf8_with_its_own_line_ends(tmp_path):
    assert write_file(tmp_path / "a" / "b.txt", "é\n").read_bytes() == b"\xc3\xa9\n"


def test_a_set_is_written_and_removed_together(tmp_path):
    write_files(tmp_path, {"old": "1", "kept": "2", "same": "3"})
    write_files(tmp_path, {"same": "4", "sub/new": b"5"}, remove=["old", "same", "absent"])
    assert contents(tmp_path) == {"kept": b"2", "same": b"4", "sub/new": b"5"}
    assert sorted(path.name for path in tmp_path.iterdir()) == ["kept", "same", "sub"]


def test_a_locked_file_undoes_the_whole_set(tmp_path, monkeypatch):
    write_files(tmp_path, {"first": "old", "locked": "old", "stale": "old"})
    before = contents(tmp_path)

    def refuse():
        raise PermissionError(13, "Permission denied")

    on_rename_to(monkeypatch, "locked", refuse)
    with pytest.raises(InputError, match="Permission denied"):
        write_files(tmp_path, {"first": "new", "added": "new", "locked": "new"}, ["stale"])
    assert contents(tmp_path) == before


def test_a_full_disk_leaves_earlier_files(tmp_path, monkeypatch):
    write_file(tmp_path / "a", "old")

    def full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        write_file(tmp_path / "a", "new")
    assert contents(tmp_path) == {"a": b"old"}


def test_ctrl_c_waits_for_the_last_rename(tmp_path, monkeypatch):
    on_rename_to(monkeypatch, "b", lambda: signal.raise_signal(signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        write_files(tmp_path, {"a": "1", "b": "2", "c": "3"})
    assert contents(tmp_path) == {"a": b"1", "b": b"2", "c": b"3"}


def test_the_check_leaves_no_trace(tmp_path):
    check_writable(tmp_path / "new" / "deeper", ["a"])
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("folder", "message"),
    [("file", "it is a file"), ("file/below", "it is a file"), (".", "it is a folder")],
)
def test_the_check_names_what_is_in_the_way(tmp_path, folder, message):
    (tmp_path / "file").touch()
    (tmp_path / "report.html").mkdir()
    with pytest.raises(InputError, match=message):
        check_writable(tmp_path / folder, ["report.html"])

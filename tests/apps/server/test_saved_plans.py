import json
import os
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import zoneframe as zf
from serving import HOSTILE, drafts_of, mapped_town
from zoneframe.apps.server.messages import Refusal
from zoneframe.apps.server.saved_plans import NamedDraft, SavedPlans

STUDY = mapped_town(HOSTILE)
MOVED = STUDY.current | {"=1+1": "B"}


@pytest.fixture
def shelf(tmp_path):
    return SavedPlans(tmp_path / "plans", drafts_of(STUDY))


def save(shelf, name, assignment=STUDY.current, **fields):
    return shelf.save(NamedDraft(name=name, assignment=assignment, **fields))


def files_under(folder):
    return [path for path in folder.rglob("*") if path.name != ".lock"]


def test_a_saved_plan_is_a_file_that_evaluate_reads(shelf):
    saved = save(shelf, "East option", MOVED, pins=("=1+1",))
    assert SavedPlans(shelf.folder, drafts_of(STUDY)).listing() == {"plans": [saved], "skipped": []}
    (path,) = shelf.folder.glob("*.json")
    assert json.loads(path.read_bytes()) == {
        "format": 1,
        "name": "East option",
        "saved": saved["saved"],
        "assignment": MOVED,
        "pins": ["=1+1"],
    }
    assert STUDY.evaluate(path).assignment == MOVED


def test_names_stay_as_typed_and_inside_the_folder(shelf, tmp_path):
    names = [*HOSTILE, "../up", "/root", "CON", "..", "a/b", "a b", "北区", "x" * 100]
    for name in names:
        save(shelf, name)
    assert sorted(plan["name"] for plan in shelf.listing()["plans"]) == sorted(names)
    assert len(files_under(tmp_path)) == len(list(shelf.folder.glob("*.json"))) + 1


@pytest.mark.parametrize("name", ["", "  ", "x" * 101, "a\nb", "a\x00", "\ud800", "a\u202eb"])
def test_a_name_must_be_printable(shelf, name):
    with pytest.raises(zf.InputError, match="1 to 100"):
        save(shelf, name)


def test_only_whoever_has_seen_a_revision_replaces_it(shelf):
    first = save(shelf, "Plan")
    with pytest.raises(Refusal, match="already saved"):
        save(shelf, " PLAN ", MOVED)
    second = save(shelf, "Plan", MOVED, revision=first["revision"])
    with pytest.raises(Refusal, match="changed elsewhere") as refusal:
        save(shelf, "Plan", revision=first["revision"])
    assert refusal.value.details == {"revision": second["revision"]}
    with pytest.raises(Refusal, match="changed elsewhere"):
        shelf.delete("Plan", first["revision"])
    assert shelf.listing()["plans"] == [second]
    shelf.delete("Plan", second["revision"])
    assert files_under(shelf.folder) == []
    with pytest.raises(Refusal, match="no saved plan"):
        shelf.delete("Plan", second["revision"])


def test_of_simultaneous_saves_one_wins(shelf):
    with ThreadPoolExecutor(6) as pool:
        attempts = [pool.submit(save, shelf, "Plan", pins=(beat,)) for beat in HOSTILE]
    winners = [attempt.result() for attempt in attempts if attempt.exception() is None]
    assert shelf.listing() == {"plans": winners, "skipped": []}


def test_of_two_servers_that_replace_one_revision_one_wins(shelf, monkeypatch):
    first = save(shelf, "Plan")
    monkeypatch.setattr(os, "fsync", lambda descriptor: time.sleep(0.1))  # a slow disk
    with ThreadPoolExecutor(2) as pool:
        attempts = [
            pool.submit(
                save,
                SavedPlans(shelf.folder, drafts_of(STUDY)),
                "Plan",
                pins=(beat,),
                revision=first["revision"],
            )
            for beat in HOSTILE[:2]
        ]
    winners = [attempt.result() for attempt in attempts if attempt.exception() is None]
    assert shelf.listing()["plans"] == winners


def test_a_save_waits_for_another_process_but_not_for_a_killed_one(shelf, monkeypatch):
    first = save(shelf, "Plan")
    monkeypatch.setattr("zoneframe.apps.server.saved_plans._PATIENCE_SECONDS", 0.1)
    holder = "import filelock, sys\nwith filelock.FileLock(sys.argv[1]): input('held\\n')"
    command = [sys.executable, "-c", holder, shelf.folder / ".lock"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as other:
        assert other.stdout.readline().strip() == b"held"
        with pytest.raises(Refusal, match="Another server"):
            save(shelf, "Plan", MOVED, revision=first["revision"])
        assert shelf.listing()["plans"] == [first]
        other.kill()
    assert save(shelf, "Plan", MOVED, revision=first["revision"])["assignment"] == MOVED


def test_a_failed_write_leaves_the_earlier_plan(shelf, monkeypatch):
    first = save(shelf, "Plan")

    def full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(zf.InputError, match="No space"):
        save(shelf, "Plan", MOVED, revision=first["revision"])
    assert shelf.listing() == {"plans": [first], "skipped": []}


def test_files_that_cannot_be_used_are_named_and_left_alone(shelf):
    good = save(shelf, "Plan")
    (path,) = shelf.folder.glob("*.json")
    content = json.loads(path.read_bytes())
    shutil.copy(path, shelf.folder / "twin.json")
    (shelf.folder / "cut.json").write_text("{")
    (shelf.folder / "folder.json").mkdir()
    (shelf.folder / "newer.json").write_text(json.dumps(content | {"format": 2}))
    (shelf.folder / "other.json").write_text(json.dumps(content | {"assignment": {"x": "A"}}))
    listing = shelf.listing()
    assert listing["plans"] == [good]
    named = [line.partition(".json: ")[0] for line in listing["skipped"]]
    assert named == ["cut", "folder", "newer", "other", "twin"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_again_by_an_editor_still_reads(shelf, encoding):
    save(shelf, "Plan", MOVED)
    (path,) = shelf.folder.glob("*.json")
    path.write_text(path.read_text("utf-8"), encoding, newline="\r\n")
    assert shelf.listing()["plans"][0]["assignment"] == MOVED

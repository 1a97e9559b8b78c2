"""Saved plans: a folder with one JSON file for each."""

import contextlib
import datetime as dt
import hashlib
import json
import re
import secrets
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import attrs
import filelock

from zoneframe.apps.server.drafting.drafts import Draft, Drafts, Units
from zoneframe.apps.server.messages import Refusal, parse_object
from zoneframe.errors import InputError, PluginError
from zoneframe.formats.atomic import check_writable, write_file, write_files
from zoneframe.model.ids import natural_key
from zoneframe.model.results.plain import transfer_dict
from zoneframe.plugin.options import structure
from zoneframe.wording import visible

FORMAT = 1
"""Rises only when a field is removed or changes its meaning."""
MAX_NAME_LETTERS = 100

_LOCK_FILE = ".lock"
_PATIENCE_SECONDS = 10


def _name(text: str) -> str:
    name = text.strip()
    unprintable = visible(name) != name or re.search(r"[\t\n\ud800-\udfff]", name)
    if unprintable or not 0 < len(name) <= MAX_NAME_LETTERS:
        raise InputError(f"Give the plan a name of 1 to {MAX_NAME_LETTERS} printable characters.")
    return name


@attrs.frozen(kw_only=True)
class NamedDraft(Draft):
    """A plan to save, or one that was saved."""

    name: str = attrs.field(converter=_name)
    revision: str | None = None
    """A hash of a saved plan's file. In a request: of the one to replace, if any."""


@attrs.frozen
class _Entry:
    path: Path
    plan: NamedDraft
    saved: str
    transfers: list[dict[str, Any]] | None
    """None if a plugin fails on the plan."""

    def to_dict(self) -> dict[str, Any]:
        return {**attrs.asdict(self.plan), "saved": self.saved, "transfers": self.transfers}


@attrs.frozen
class SavedPlans:
    """The folder is read afresh each time, so other servers and editors may share it.

    A change must quote the revision that it replaces, so nothing is lost unseen.
    """

    folder: Path
    _drafts: Drafts
    _known: dict[tuple[Path, str], _Entry] = attrs.field(factory=dict, init=False)
    """By file and revision, since a plan's transfers may take its evaluation to find."""

    def listing(self) -> dict[str, Any]:
        entries, skipped = self._read()
        plans = [entries[key].to_dict() for key in sorted(entries, key=natural_key)]
        return {"plans": plans, "skipped": skipped}

    def save(self, plan: NamedDraft) -> dict[str, Any]:
        plan = self._drafts.checked(plan)
        content: dict[str, Any] = {
            "format": FORMAT,
            "name": plan.name,
            "saved": dt.datetime.now(dt.UTC).isoformat(timespec="seconds"),
            "assignment": plan.assignment,
            "pins": plan.pins,
        }
        if plan.areas is not None:
            content["areas"] = plan.areas
        # Read without its posts, today's plan would be staffed anew.
        units = plan.units or (self._drafts.restaffs and self._drafts.posts_of(plan))
        if units:
            content |= {"own_posts": True, "beats": _as_in_a_result(units)}
        with self._locked():
            old = self._claim(plan.name, plan.revision)
            path = old.path if old else self.folder / _file_name(plan.name)
            write_file(path, json.dumps(content, indent=2, ensure_ascii=False) + "\n")
            return self._entry(path).to_dict()

    def delete(self, name: str, revision: str | None) -> None:
        with self._locked():
            old = self._claim(name, revision)
            if old is None:
                raise Refusal(404, f'There is no saved plan "{name}".')
            write_files(self.folder, {}, remove=[old.path.name])

    @contextlib.contextmanager
    def _locked(self) -> Iterator[None]:
        """Keeps out other threads and other servers. The system frees a killed server's lock."""
        check_writable(self.folder)
        lock = filelock.FileLock(self.folder / _LOCK_FILE, timeout=_PATIENCE_SECONDS)
        try:
            held = lock.acquire()
        except filelock.Timeout as error:
            raise Refusal(
                503, "Another server is writing to the saved plans. Try again."
            ) from error
        except OSError as error:
            raise InputError(
                f"{lock.lock_file}: cannot lock it ({error.strerror}). "
                "Delete it, or name another folder with --plans."
            ) from error
        with held:
            yield

    def _claim(self, name: str, revision: str | None) -> _Entry | None:
        """The plan saved under a name, provided that the caller has seen this revision of it."""
        old = self._read()[0].get(_key(name))
        if old is None or old.plan.revision == revision:
            return old
        cause = "was changed elsewhere" if revision else "is already saved"
        message = f'A plan named "{old.plan.name}" {cause}.'
        raise Refusal(409, message, revision=old.plan.revision)

    def _read(self) -> tuple[dict[str, _Entry], list[str]]:
        entries: dict[str, _Entry] = {}
        skipped = []
        for path in sorted(self.folder.glob("[!.]*.json")):
            try:
                entry = self._entry(path)
                first = entries.setdefault(_key(entry.plan.name), entry)
                if first is not entry:
                    raise InputError(f"{first.path.name} has the same name in it. Change one.")
            except InputError as error:
                skipped.append(f"{path.name}: {error}")
            except FileNotFoundError:
                continue  # another tab or server has just deleted it
            except OSError as error:
                skipped.append(f"{path.name}: {error.strerror}.")
        return entries, skipped

    def _entry(self, path: Path) -> _Entry:
        content = path.read_bytes()
        key = path, hashlib.sha256(content).hexdigest()[:16]
        if key not in self._known:
            self._known[key] = self._parsed(content, *key)
        return self._known[key]

    def _parsed(self, content: bytes, path: Path, revision: str) -> _Entry:
        fields = parse_object(content)
        if fields.get("format") != str(FORMAT):
            raise InputError(f"This is not a saved plan of format {FORMAT}.")
        known = {
            key: fields[key] for key in ("name", "assignment", "pins", "areas") if key in fields
        }
        plan = structure(NamedDraft, known, revision=revision, units=_own_posts(fields))
        plan = self._drafts.checked(plan)
        if plan.units == self._drafts.posts_of(untouched := attrs.evolve(plan, units=None)):
            plan = untouched
        try:
            transfers = [transfer_dict(each) for each in self._drafts.score(plan).transfers]
        except PluginError:  # the page says why when the plan is opened
            transfers = None
        return _Entry(path, plan, str(fields.get("saved", "")), transfers)


def _as_in_a_result(units: Units) -> dict[str, Any]:
    """`evaluate --plan` reads posts in this shape. With shifts, `units` is a beat's most."""
    return {
        beat: {"units": each}
        if isinstance(each, int)
        else {"units": max(each.values()), "units_by_shift": each}
        for beat, each in units.items()
    }


def _own_posts(fields: dict[str, Any]) -> dict[str, Any] | None:
    if not fields.get("own_posts"):
        return None
    try:
        beats = fields["beats"].items()
        return {beat: each.get("units_by_shift") or each["units"] for beat, each in beats}
    except (LookupError, AttributeError) as error:
        raise InputError("It has own_posts, so beats must give each beat's units.") from error


def _key(name: str) -> str:
    """Names that look alike to a person are one name."""
    return unicodedata.normalize("NFC", " ".join(name.split()).casefold())


def _file_name(name: str) -> str:
    """Recognisable, valid on every system, and never that of a file which could not be read."""
    words = re.findall(r"[a-z0-9]+", name.lower())
    return f"{'-'.join(words)[:40] or 'plan'}-{secrets.token_hex(4)}.json"

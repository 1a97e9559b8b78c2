"""Finds plugins, checks them, and builds them by name."""

import hashlib
import inspect
import os
import sys
import types
from collections.abc import Iterable, Mapping
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any, ClassVar

import attrs
import pluggy

from zoneframe.errors import InputError, PluginError, suggest
from zoneframe.plugin import hooks
from zoneframe.plugin.faults import FAULTS, cause_of, failure
from zoneframe.plugin.hooks import API_VERSION, KINDS
from zoneframe.plugin.options import injected_fields, structure

LOCAL_MODULE_PREFIX = "zoneframe_local_"


@attrs.frozen
class Entry:
    """A registered plugin class."""

    kind: str
    name: str
    cls: type
    origin: str
    """Its package and version, or its file."""

    @property
    def summary(self) -> str:
        return first_line(self.cls)


def first_line(cls: type) -> str:
    """A class's summary, from its docstring."""
    return inspect.cleandoc(cls.__doc__ or "").partition("\n")[0]


@attrs.define(eq=False)
class Registry:
    """The plugins that a study can name.

    A plugin with a field of this type gets the registry that builds it, and so can build others.
    """

    injected: ClassVar[bool] = True

    _entries: dict[tuple[str, str], Entry] = attrs.field(factory=dict, repr=False)
    warnings: list[str] = attrs.field(factory=list)
    """A sentence for each installed plugin that failed to load."""
    files: dict[Path, str] = attrs.field(factory=dict, repr=False)
    """The SHA-256 of each local file of plugins, as it was when it ran."""
    folder: Path | None = None
    """The study's folder, to which the paths among a plugin's options are relative."""

    @classmethod
    def discover(cls, files: Iterable[str | os.PathLike[str]] = ()) -> "Registry":
        """The installed plugins, and those in local Python `files`."""
        installed = _installed()
        registry = cls(dict(installed._entries), list(installed.warnings))
        for path in dict.fromkeys(Path(file).resolve() for file in files):
            source = _read_file(path)
            registry.files[path] = hashlib.sha256(source).hexdigest()
            entries = _offered(_run_file(path, source), path.name)
            if not entries:
                raise PluginError(
                    f"{path.name}: it registers no plugin. Add a function such as "
                    "zoneframe_objectives, marked with @zoneframe.hookimpl."
                )
            registry._add(entries)
        return registry

    def entries(self, kind: str) -> list[Entry]:
        """The plugins of one kind, by name."""
        if kind not in KINDS:
            raise InputError(f'there is no kind of plugin "{kind}". {suggest(kind, KINDS)}')
        return [entry for key, entry in sorted(self._entries.items()) if key[0] == kind]

    def build(
        self, kind: str, name: str, options: Mapping[str, Any] = {}, also: Iterable[str] = ()
    ) -> Any:
        """An instance of a plugin. `also` names keys that the caller has read for itself."""
        known = {entry.name: entry for entry in self.entries(kind)}
        if name not in known:
            message = f'there is no {kind} "{name}". {suggest(name, known)}'
            raise InputError(" ".join([message, *self.warnings]))
        cls = known[name].cls
        try:
            injected = dict.fromkeys(injected_fields(cls), self)
            return structure(cls, options, also, self.folder, **injected)
        except InputError as error:
            raise InputError(f'{kind} "{name}": {error}') from error
        except FAULTS as error:
            raise failure(f'{kind} "{name}" from {known[name].origin}', error) from error

    def name_of(self, plugin: object) -> str:
        """The name that a plugin is registered under, or else its class's."""
        entry = self._entry_of(plugin)
        return entry.name if entry else type(plugin).__name__

    def origin_of(self, plugin: object) -> str:
        """The package or file that registered a plugin, or else its class's module."""
        entry = self._entry_of(plugin)
        return entry.origin if entry else type(plugin).__module__

    def label(self, kind: str, plugin: object) -> str:
        """How an error names a plugin: by kind, name and package."""
        return f'{kind} "{self.name_of(plugin)}" from {self.origin_of(plugin)}'

    def _entry_of(self, plugin: object) -> Entry | None:
        return next((entry for entry in self._entries.values() if entry.cls is type(plugin)), None)

    def _add(self, entries: Iterable[Entry]) -> None:
        for entry in entries:
            first = self._entries.setdefault((entry.kind, entry.name), entry)
            if first.cls is not entry.cls:
                raise PluginError(
                    f'the {entry.kind} "{entry.name}" is registered twice, by {first.origin} '
                    f"and by {entry.origin}. Rename or uninstall one of them."
                )


def plugin(kind: str, name: str, /, **options: Any) -> Any:
    """An installed plugin, with its options as keywords."""
    return _installed().build(kind, name, options)


@cache
def _installed() -> Registry:
    registry = Registry()
    for point in sorted(metadata.entry_points(group="zoneframe"), key=lambda p: (p.name, p.value)):
        origin = f"{point.dist.name} {point.dist.version}" if point.dist else point.value
        try:
            entries = _offered(point.load(), origin)
        except FAULTS as error:
            cause = error if isinstance(error, PluginError) else f"{origin}: {cause_of(error)}."
            registry.warnings.append(f'The plugin "{point.name}" did not load. {cause}')
        else:
            registry._add(entries)
    return registry


def _read_file(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path after --plugin.") from error


def _run_file(path: Path, source: bytes) -> types.ModuleType:
    module = types.ModuleType(LOCAL_MODULE_PREFIX + hashlib.sha256(bytes(path)).hexdigest()[:12])
    module.__file__ = str(path)
    sys.modules[module.__name__] = module  # type hints and pickling look it up there
    try:
        exec(compile(source, path, "exec", dont_inherit=True), module.__dict__)
    except FAULTS as error:
        raise failure(path.name, error) from error
    return module


def _offered(module: object, origin: str) -> list[Entry]:
    """Everything that a module's hooks return, checked."""
    version = getattr(module, "ZONEFRAME_API", API_VERSION)
    if version != API_VERSION:
        raise PluginError(
            f"{origin} is written for version {version} of the plugin API, and this zoneframe "
            f"has version {API_VERSION}. Upgrade whichever of the two is older."
        )
    # A manager of its own, so that one module's fault cannot hide another's plugins.
    manager = pluggy.PluginManager("zoneframe")
    manager.add_hookspecs(hooks)
    known = [kind.hook for kind in KINDS.values()]
    try:
        manager.register(module)
        for caller in manager.get_hookcallers(module) or ():
            if caller.name not in known:
                raise InputError(f'there is no hook "{caller.name}". {suggest(caller.name, known)}')
        return [
            _checked(Entry(kind, name, cls, origin))
            for kind, spec in KINDS.items()
            for answer in getattr(manager.hook, spec.hook)()
            for name, cls in _as_mapping(answer, spec.hook).items()
        ]
    except FAULTS as error:
        raise failure(origin, error) from error


def _as_mapping(answer: object, hook: str) -> Mapping[str, type]:
    if not isinstance(answer, Mapping):
        raise InputError(f"{hook} returned {answer!r}; expected a dict of names to classes.")
    return answer


def _checked(entry: Entry) -> Entry:
    method = KINDS[entry.kind].method
    if not (isinstance(entry.name, str) and isinstance(entry.cls, type)):
        raise InputError(f'the {entry.kind} "{entry.name}" must map a name to a class.')
    if not callable(getattr(entry.cls, method, None)):
        raise InputError(f'the {entry.kind} "{entry.name}" has no method "{method}". Add one.')
    return entry

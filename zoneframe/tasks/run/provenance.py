"""The record that lets someone repeat a run."""

import contextlib
import platform
from collections.abc import Iterator, Mapping, Sequence
from importlib import metadata
from pathlib import Path
from typing import Any

import attrs

from zoneframe.formats.notes import Notes
from zoneframe.model.records.audit import Audit
from zoneframe.plugin.method import Method, chosen_plugins
from zoneframe.plugin.named import Named
from zoneframe.plugin.options import options_of
from zoneframe.plugin.protocols import Search
from zoneframe.plugin.registry import Registry
from zoneframe.runtime.stopwatch import Stopwatch

_LIBRARIES = ("zoneframe", "numpy", "scipy", "numba", "ortools", "highspy", "pulp", "pyomo")


def provenance(
    method: Method, audit: Audit, stopwatch: Stopwatch, rivals: Sequence[Named[Search]] = ()
) -> dict[str, Any]:
    """`rivals` are the searches of a benchmark."""

    def table(plugin: object) -> dict[str, Any]:
        return {"use": method.registry.name_of(plugin), **_options(plugin)}

    chosen = chosen_plugins(method)
    options: dict[str, Any] = {kind: table(p) for kind, p in chosen.items()}
    options["surrogate"] |= _options(method.sampling)
    if "predictor" in options:
        options["predictor"]["ahead"] = method.ahead
    options |= {"constraint": list(map(table, method.constraints)), "run": _options(method.options)}
    if rivals:
        options["search"] = {rival.name: table(rival.plugin) for rival in rivals}
    plugins = [*chosen.values(), *method.constraints, *(rival.plugin for rival in rivals)]
    return {
        "versions": {"python": platform.python_version(), **_versions()},
        "plugins": sorted(set(map(method.registry.origin_of, plugins))),
        "seed": method.options.seed,
        "options": options,
        "inputs": dict(sorted({**_plugin_files(method.registry, plugins), **audit.hashes}.items())),
        "timings": stopwatch.seconds,
    }


def _plugin_files(registry: Registry, plugins: list[object]) -> Mapping[str, str]:
    """The hashes of local files of plugins, and of the files that plugins' options name."""
    notes = Notes(registry.folder)
    for path, digest in registry.files.items():
        notes.hash(path, digest)
    for path in _paths(plugins, set()):
        for file in sorted(path.glob("*")) if path.is_dir() else [path]:
            with contextlib.suppress(OSError):  # a file that cannot be read was no input
                if file.is_file():
                    notes.hash(file)
    return notes.audit().hashes


def _paths(value: Any, seen: set[int]) -> Iterator[Path]:
    """At any depth, since a plugin may hold others. An option `write_*` names an output."""
    if isinstance(value, Path):
        yield value
    if id(value) in seen or isinstance(value, Registry):
        return
    seen.add(id(value))
    parts = value.values() if isinstance(value, Mapping) else value
    if attrs.has(type(value)):
        names = (name for name in attrs.fields_dict(type(value)) if not name.startswith("write_"))
        parts = [getattr(value, name, None) for name in names]
    elif not isinstance(value, Mapping | list | tuple | set | frozenset):
        return
    for part in parts:
        yield from _paths(part, seen)


def _versions() -> dict[str, str]:
    found = {}
    for library in _LIBRARIES:
        with contextlib.suppress(metadata.PackageNotFoundError):
            found[library] = metadata.version(library)
    return found


def _options(owner: object) -> dict[str, Any]:
    names = (option.name for option in options_of(type(owner)))
    return {name: _plain(getattr(owner, name)) for name in names if hasattr(owner, name)}


def _plain(value: object) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _plain(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(entry) for entry in value]
    if attrs.has(type(value)):
        return _options(value)
    finite = not isinstance(value, float) or abs(value) < float("inf")
    return value if finite and isinstance(value, str | int | float | None) else str(value)

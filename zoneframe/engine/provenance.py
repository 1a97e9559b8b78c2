"""The record that lets someone repeat a run."""

import contextlib
import platform
import time
from collections.abc import Iterator, Mapping
from importlib import metadata
from typing import TYPE_CHECKING, Any

import attrs

from zoneframe.hooks import KINDS
from zoneframe.options import options_of

if TYPE_CHECKING:
    from zoneframe.study import Study

_LIBRARIES = ("zoneframe", "numpy", "scipy", "numba", "ortools", "highspy", "pulp", "pyomo")


@attrs.frozen
class Stopwatch:
    seconds: dict[str, float] = attrs.field(factory=dict)

    @contextlib.contextmanager
    def __call__(self, stage: str) -> Iterator[None]:
        began = time.perf_counter()
        yield
        self.seconds[stage] = round(time.perf_counter() - began, 3)


def provenance(study: "Study", stopwatch: Stopwatch) -> dict[str, Any]:
    def table(plugin: object) -> dict[str, Any]:
        return {"use": study.registry.name_of(plugin), **_options(plugin)}

    chosen = {kind: getattr(study, kind) for kind in KINDS if kind != "constraint"}
    options: dict[str, Any] = {kind: table(p) for kind, p in chosen.items() if p is not None}
    options["surrogate"] |= _options(study.sampling)
    if "predictor" in options:
        options["predictor"]["ahead"] = study.ahead
    options |= {"constraint": list(map(table, study.constraints)), "run": _options(study.options)}
    plugins = {study.registry.origin_of(p) for p in (*chosen.values(), *study.constraints) if p}
    return {
        "versions": {"python": platform.python_version(), **_versions()},
        "plugins": sorted(plugins),
        "seed": study.options.seed,
        "options": options,
        "inputs": dict(study.audit.hashes),
        "timings": stopwatch.seconds,
    }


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

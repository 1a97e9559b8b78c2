"""Keeps kernels' machine code on disk."""

import contextlib
import hashlib
import pickle
import re
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.runtime.nrt import rtsys

from zoneframe_plugins.kernels.ahead import await_compiled

_PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(rb"^from (zoneframe_plugins[\w.]*) import", re.MULTILINE)


class PackageCache(FunctionCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)  # type: ignore[no-untyped-call]
        self._cache_file.__class__ = _CheckedFiles

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(OSError):  # a full or read-only disk costs only time
            super().save_overload(sig, data)  # type: ignore[no-untyped-call]

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """Numba would first load all that it needs to compile, and SciPy with it.

        Code that is compiled already needs only the allocator.
        """
        rtsys.initialize(target_context)
        load: Any = partial(self._load_overload, sig, target_context)
        with self._guard_against_spurious_io_errors():
            return load() or (load() if await_compiled(self._py_func.__module__) else None)

    def is_empty(self) -> bool:
        """Whether it holds nothing that was compiled from the source as it stands."""
        digest = _digest(self._py_func.__module__)
        return all(key[-1] != digest for key in self._cache_file._load_index())

    def _index_key(self, sig: Any, codegen: Any) -> Any:
        """Numba notices a change only in a kernel's own file, and not in those of its parts."""
        digest = _digest(self._py_func.__module__)
        return *super()._index_key(sig, codegen), digest  # type: ignore[no-untyped-call]


class _CheckedFiles(IndexDataCacheFile):
    """Takes a damaged file for a missing one, so that the kernel is compiled and saved again.

    Numba writes the index first. After a failed write, or a race, it points at another kernel's
    code, and a power cut can leave zeros inside. So the code is saved with its key and checksum.
    """

    def save(self, key: Any, data: Any) -> None:
        code = self._dump(data)  # type: ignore[no-untyped-call]
        super().save(key, (key, hashlib.sha256(code).digest(), code))  # type: ignore[no-untyped-call]

    def load(self, key: Any) -> Any:
        with contextlib.suppress(Exception):  # a damaged pickle can raise anything
            own_key, checksum, code = super().load(key)  # type: ignore[no-untyped-call]
            if own_key == key and hashlib.sha256(code).digest() == checksum:
                return pickle.loads(code)
        return None

    def _load_index(self) -> Any:
        with contextlib.suppress(Exception):
            return dict(super()._load_index())  # type: ignore[no-untyped-call]
        return {}


@cache
def _digest(module: str) -> str:
    """Of a module of this package, and of all that it imports from the package."""
    names, digest = [module], hashlib.sha256()
    for name in names:
        path = _PACKAGE.joinpath(*name.split(".")[1:])
        source = (path / "__init__.py" if path.is_dir() else path.with_suffix(".py")).read_bytes()
        digest.update(source)
        names += sorted({found.decode() for found in _IMPORT.findall(source)} - set(names))
    return digest.hexdigest()

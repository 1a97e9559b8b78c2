"""Compiles kernels. Importing this loads Numba, so only kernel modules do."""

import contextlib
import hashlib
import pickle
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile

Function = TypeVar("Function", bound=Callable[..., Any])

_njit: Any = numba.njit  # its annotations lack the options used here
_LEAN: dict[str, Any] = {"_nrt": False, "error_model": "numpy"}


def kernel(**options: Any) -> Callable[[Function], Function]:
    """`numba.njit` that releases the GIL and keeps its machine code on disk where it can."""

    def compile_(function: Function) -> Function:
        compiled = _njit(nogil=True, no_cfunc_wrapper=True, **options)(function)
        # It fails where neither the install folder nor the user's cache is writable.
        with contextlib.suppress(RuntimeError):
            compiled._cache = _PackageCache(function)  # type: ignore[no-untyped-call]
        return cast(Function, compiled)

    return compile_


def lean_kernel(**options: Any) -> Callable[[Function], Function]:
    """A kernel that allocates nothing, and so need not count references to its arrays."""
    return kernel(**_LEAN, **options)


def inner_kernel(*, inline: bool = False) -> Callable[[Function], Function]:
    """A lean kernel that only other kernels call. Without a wrapper it compiles much faster.

    A call from Python crashes the interpreter.
    A call passes every field of every array, so `inline` is for the small and hot ones.
    """
    options = _LEAN | {"forceinline": inline, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Callable[[Function], Function], _njit(**options))


class _PackageCache(FunctionCache):
    """Numba notices a change only in a kernel's own file, and not in those of what it calls."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)  # type: ignore[no-untyped-call]
        self._cache_file.__class__ = _CheckedFiles

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(OSError):  # a full or read-only disk costs only time
            super().save_overload(sig, data)  # type: ignore[no-untyped-call]

    def _index_key(self, sig: Any, codegen: Any) -> Any:
        kind = self._py_func.__module__.split(".")[1]
        return *super()._index_key(sig, codegen), _digest(kind)  # type: ignore[no-untyped-call]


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
def _digest(kind: str) -> str:
    here = Path(__file__)
    sources = (path.read_bytes() for path in (here, *sorted((here.parent / kind).rglob("*.py"))))
    return hashlib.sha256(b"".join(text for text in sources if b"kernel" in text)).hexdigest()

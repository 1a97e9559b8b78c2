"""The three kinds of kernel."""

import contextlib
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from zoneframe_plugins.kernels.cache import PackageCache
from zoneframe_plugins.kernels.linking import EntryCompiler, PartCompiler, with_part

Function = TypeVar("Function", bound=Callable[..., Any])

_njit: Any = numba.njit  # its annotations lack the options used here
_LEAN: dict[str, Any] = {"_nrt": False, "error_model": "numpy"}


def kernel(*, nogil: bool = True, **options: Any) -> Callable[[Function], Function]:
    """`numba.njit` that keeps its machine code on disk where it can.

    It releases the GIL. One that takes microseconds should not, since it would wait far longer
    to get the GIL back.
    """

    def compile_(function: Function) -> Function:
        entry = _njit(nogil=nogil, no_cfunc_wrapper=True, pipeline_class=EntryCompiler, **options)
        compiled = with_part(entry(function), _part(options)(function))
        # It fails where neither the install folder nor the user's cache is writable.
        with contextlib.suppress(RuntimeError):
            compiled._cache = PackageCache(function)
        return cast(Function, compiled)

    return compile_


def lean_kernel(**options: Any) -> Callable[[Function], Function]:
    """A kernel that allocates nothing, and so need not count references to its arrays."""
    return kernel(**_LEAN, **options)


def inner_kernel(*, inline: bool = False) -> Callable[[Function], Function]:
    """A lean kernel that only other kernels call.

    A call passes every field of every array, so `inline` is for the small and hot ones.
    """
    return cast(Callable[[Function], Function], _part(_LEAN | {"forceinline": inline}))


def _part(options: dict[str, Any]) -> Any:
    bare = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return _njit(pipeline_class=PartCompiler, **bare, **options)

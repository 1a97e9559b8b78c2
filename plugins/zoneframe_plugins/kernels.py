"""Compiles kernels. Importing this loads Numba, so only kernel modules do."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(**options: Any) -> Callable[[Function], Function]:
    """`numba.njit` that releases the GIL and keeps its machine code on disk where it can."""

    def compile_(function: Function) -> Function:
        try:
            compiled = numba.njit(cache=True, nogil=True, **options)(function)
        except RuntimeError:  # neither the install folder nor the user's cache is writable
            compiled = numba.njit(nogil=True, **options)(function)
        return cast(Function, compiled)

    return compile_


def lean_kernel(**options: Any) -> Callable[[Function], Function]:
    """A kernel that allocates nothing, and so need not count references to its arrays."""
    return kernel(_nrt=False, error_model="numpy", **options)

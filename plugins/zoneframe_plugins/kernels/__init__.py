"""Compiles kernels. Importing this loads Numba, so only kernel modules do."""

from zoneframe_plugins.kernels.ahead import compile_ahead
from zoneframe_plugins.kernels.decorators import inner_kernel, kernel, lean_kernel

__all__ = ["compile_ahead", "inner_kernel", "kernel", "lean_kernel"]

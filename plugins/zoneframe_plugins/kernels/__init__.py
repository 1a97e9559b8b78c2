"""Compiles kernels. Importing this loads Numba, so only kernel modules do."""

from zoneframe_plugins.kernels.decorators import inner_kernel, kernel, lean_kernel

__all__ = ["inner_kernel", "kernel", "lean_kernel"]

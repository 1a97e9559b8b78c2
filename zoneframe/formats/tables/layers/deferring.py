"""Keeps a library from loading others that it only looks for.

pyogrio imports pandas, GeoPandas and Arrow to see whether they are there, and which versions.
That takes far longer than reading a map, which needs none of them.
"""

import contextlib
import importlib
import sys
from collections.abc import Iterator
from importlib import metadata, util
from types import ModuleType
from typing import Any


class _StandIn(ModuleType):
    """Knows its version, and loads the real module for anything else."""

    def __getattr__(self, name: str) -> Any:
        if sys.modules.get(self.__name__) is self:
            del sys.modules[self.__name__]
        return getattr(importlib.import_module(self.__name__), name)


@contextlib.contextmanager
def deferred(*names: str) -> Iterator[None]:
    """Inside the block, importing one of these installed packages does not load it yet."""
    stand_ins = {}
    for name in names:
        if name not in sys.modules and util.find_spec(name):
            with contextlib.suppress(metadata.PackageNotFoundError):
                version = metadata.version(name)
                stand_ins[name] = sys.modules[name] = _StandIn(name)
                vars(stand_ins[name])["__version__"] = version
    try:
        yield
    finally:
        for name, stand_in in stand_ins.items():
            if sys.modules.get(name) is stand_in:
                del sys.modules[name]

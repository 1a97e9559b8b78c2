"""Makes machine code once, for the kernel that Python calls.

Numba optimises every function and turns it into machine code, and then does both again inside
each of its callers. That is half the time of compiling. Here a kernel that another one calls is a
part: it is only translated, and waits to be linked into the entry.
"""

from typing import Any

from numba.core import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher


class _EntryLibrary(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        """The passes over the whole module include those over each function."""
        module.data_layout = self._codegen._data_layout


class _PartLibrary(_EntryLibrary):
    def _optimize_final_module(self) -> None:
        """The entry does."""

    def _finalize_final_module(self) -> None:
        self._finalized = True


class EntryCompiler(Compiler):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _EntryLibrary(self.state.targetctx.codegen(), function.__qualname__)  # type: ignore[no-untyped-call]
        self.state.library.enable_object_caching()
        return super().compile_extra(function)  # type: ignore[no-untyped-call]


class PartCompiler(Compiler):
    def compile_extra(self, function: Any) -> Any:
        context = self.state.targetctx
        self.state.library = _PartLibrary(context.codegen(), function.__qualname__)  # type: ignore[no-untyped-call]
        self.state.flags.no_compile = True
        compiled = super().compile_extra(function)  # type: ignore[no-untyped-call]
        # Callers look a part up by its entry point, which must be a built-in function of its own.
        compiled = compiled._replace(entry_point=object().__dir__)
        context.insert_user_function(compiled.entry_point, compiled.fndesc, [compiled.library])
        return compiled


class _Entry(CPUDispatcher):
    part: Any

    @property
    def _numba_type_(self) -> Any:
        return types.Dispatcher(self.part)


def with_part(entry: Any, part: Any) -> Any:
    """The entry, which other kernels see as `part`."""
    if isinstance(entry, CPUDispatcher):  # NUMBA_DISABLE_JIT leaves a plain function
        entry.__class__ = _Entry
        vars(entry).update(part=part)
    return entry

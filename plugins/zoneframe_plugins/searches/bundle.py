"""Named arrays and numbers that a kernel takes as one pointer.

Numba passes a named tuple by value, seven words for each array, to every function that it calls.
With dozens of arrays, that copying takes most of the time both to compile and to run.
"""

from functools import partial
from typing import Any, dataclass_transform

import numba
import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core.imputils import lower_getattr_generic, lower_setattr_generic
from numba.core.typing.templates import AttributeTemplate

_WORD = ir.IntType(64)


@dataclass_transform(kw_only_default=True)
class Bundle:
    """Subclasses annotate their fields. A kernel may assign to numbers, and into arrays."""

    def __init__(self, **fields: Any) -> None:
        """The table has a word for a number, and the address and shape of an array."""
        words: list[int] = []
        layout = []
        for name in type(self).__annotations__:
            value = np.asarray(fields[name], order="C")
            kind: Any
            if value.ndim:
                vars(self)[name] = value
                kind = types.Array(numba.from_dtype(value.dtype), value.ndim, "C")
                entry = [value.ctypes.data, *value.shape]
            else:
                is_float = type(self).__annotations__[name] is float
                kind = types.float64 if is_float else types.int64
                entry = [int(value.astype(str(kind)).view(np.int64))]
            layout.append((name, (kind, len(words))))
            words += entry
        table = np.array(words, dtype=np.int64)
        numba_type = _BundleType(type(self).__name__, tuple(layout))
        vars(self).update(_table=table, _address=table.ctypes.data, _numba_type_=numba_type)

    def __getattr__(self, name: str) -> Any:
        """Only numbers get here, since arrays are ordinary attributes."""
        if name not in type(self).__annotations__:
            raise AttributeError(name)
        kind, word = self._numba_type_.fields[name]
        return self._table.view(kind.name).item(word)

    def __setattr__(self, name: str, value: float) -> None:
        kind, word = self._numba_type_.fields[name]
        self._table.view(kind.name)[word] = value

    def __reduce__(self) -> tuple[Any, ...]:
        """Addresses mean nothing in another process."""
        fields = {name: getattr(self, name) for name in type(self).__annotations__}
        return partial(type(self), **fields), ()


class _BundleType(types.Type):
    def __init__(self, name: str, layout: tuple[Any, ...]) -> None:
        self.layout, self.fields = layout, dict(layout)
        super().__init__(name)

    @property
    def key(self) -> Any:
        return self.name, self.layout


@extending.register_model(_BundleType)
class _Model(extending.models.PrimitiveModel):
    def __init__(self, manager: Any, bundle: _BundleType) -> None:
        super().__init__(manager, bundle, _WORD.as_pointer())  # type: ignore[no-untyped-call]


@extending.infer_getattr
class _Fields(AttributeTemplate):
    key = _BundleType

    def generic_resolve(self, bundle: _BundleType, name: str) -> Any:  # type: ignore[override]
        return bundle.fields[name][0] if name in bundle.fields else None


@extending.unbox(_BundleType)  # type: ignore[untyped-decorator]
def _unbox(bundle: _BundleType, python_object: Any, unboxer: Any) -> Any:
    address = unboxer.pyapi.object_getattr_string(python_object, "_address")
    table = unboxer.builder.bitcast(unboxer.pyapi.long_as_voidptr(address), _WORD.as_pointer())
    unboxer.pyapi.decref(address)
    return extending.NativeValue(table)


def _slot(builder: Any, table: Any, word: int, holding: Any) -> Any:
    return builder.bitcast(builder.gep(table, [_WORD(word)]), holding.as_pointer())


@lower_getattr_generic(_BundleType)  # type: ignore[untyped-decorator]
def _read(context: Any, builder: Any, bundle: _BundleType, table: Any, name: str) -> Any:
    # Loops over a bundle's arrays are short and branchy. Unrolling them only slows the compiler.
    builder.function.attributes.add("optsize")
    kind, word = bundle.fields[name]
    if not isinstance(kind, types.Array):
        return builder.load(_slot(builder, table, word, context.get_value_type(kind)))
    item = context.get_data_type(kind.dtype)
    holdings = [item.as_pointer(), *[_WORD] * kind.ndim]
    data, *shape = loads = [
        builder.load(_slot(builder, table, word + offset, holding))
        for offset, holding in enumerate(holdings)
    ]
    for load in loads:  # so that a store into one array does not make the others be read again
        load.set_metadata("invariant.load", builder.module.add_metadata([]))
    strides = [_WORD(context.get_abi_sizeof(item))]
    for length in reversed(shape[1:]):
        strides.insert(0, builder.mul(strides[0], length))
    array = context.make_array(kind)(context, builder)
    context.populate_array(
        array, data=data, shape=shape, strides=strides, itemsize=strides[-1], meminfo=None
    )
    return array._getvalue()


@lower_setattr_generic(_BundleType)  # type: ignore[untyped-decorator]
def _write(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    (bundle, given), (table, value) = signature.args, arguments
    kind, word = bundle.fields[name]
    slot = _slot(builder, table, word, context.get_value_type(kind))
    builder.store(context.cast(builder, value, given, kind), slot)

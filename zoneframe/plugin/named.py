"""A plugin as errors and reports know it."""

import contextlib
from collections.abc import Iterator
from typing import Any, Generic, TypeVar

import attrs

from zoneframe.plugin.faults import FAULTS, failure
from zoneframe.plugin.registry import Registry

Plugin = TypeVar("Plugin", covariant=True)


@attrs.frozen(eq=False)
class Named(Generic[Plugin]):
    """A plugin with its name, and the label under which errors blame it."""

    plugin: Plugin
    name: str
    label: str

    @contextlib.contextmanager
    def blamed(self) -> Iterator[Plugin]:
        """The plugin, for a block whose every fault is reported as the plugin's."""
        try:
            yield self.plugin
        except FAULTS as error:
            raise failure(self.label, error) from error


def named(registry: Registry, kind: str, plugin: Any) -> Named[Any]:
    return Named(plugin, registry.name_of(plugin), registry.label(kind, plugin))

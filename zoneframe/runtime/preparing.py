"""Lets plugins begin their slow start-up while other work goes on."""

from typing import Any

from zoneframe.plugin.named import Named


def prepare(plugin: Named[Any]) -> None:
    """Call the plugin's `prepare()`, if it has one."""
    with plugin.blamed() as own:
        if callable(begin := getattr(own, "prepare", None)):
            begin()

"""The kinds of plugin, at the address that the first release gave them."""

from zoneframe.plugin.hooks import API_VERSION, KINDS, hookimpl

__all__ = ["API_VERSION", "KINDS", "hookimpl"]

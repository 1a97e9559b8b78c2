"""The command line, at the address that the first release gave it."""

from zoneframe.apps.cli.app import build_app, main

__all__ = ["build_app", "main"]

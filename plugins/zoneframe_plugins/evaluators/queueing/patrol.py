"""The address of `Queue` that the exact solver imports."""

from zoneframe_plugins.evaluators.queueing.queue import Queue as Patrol

__all__ = ["Patrol"]

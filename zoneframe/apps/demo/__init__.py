"""A synthetic city with a dispatch log and a study: for the demo, tests and benchmarks."""

from zoneframe.apps.demo.files import write_demo

__all__ = ["write_demo"]

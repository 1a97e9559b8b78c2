"""New plugin packages, from templates."""

from zoneframe.apps.scaffold.package import Package

__all__ = ["Package"]

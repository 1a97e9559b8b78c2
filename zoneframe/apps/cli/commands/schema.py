"""`zoneframe schema`."""

from zoneframe.apps.cli.arguments import Plugins
from zoneframe.apps.cli.terminal import print_json, warn
from zoneframe.plugin.registry import Registry


def command(plugin: Plugins = None) -> None:
    """Print the JSON Schema of a study file, with the options of the installed plugins."""
    from zoneframe.inputs.schema import study_schema

    registry = Registry.discover(plugin or ())
    warn(registry.warnings)
    print_json(study_schema(registry))

"""Commands run in this process, which spares a test the start of a new one."""

import json

from typer.testing import CliRunner

from zoneframe.apps.cli.app import build_app


def invoke(*arguments):
    """An `InputError` is raised here, where the real command would print it and exit with 2."""
    return CliRunner().invoke(build_app(), list(map(str, arguments)), catch_exceptions=False)


def answer(*arguments):
    return json.loads(invoke(*arguments, "--json").stdout)

"""`zoneframe.load`."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import attrs

from zoneframe.api.study import Study
from zoneframe.plugin.registry import Registry


def load(
    path: str | os.PathLike[str],
    *,
    plugins: Iterable[str | os.PathLike[str]] = (),
    overrides: Mapping[str, Any] = {},
) -> Study:
    """Read a study file and all the data that it names.

    Args:
        path: The TOML file. Paths in it are relative to it.
        plugins: Python files with local plugins, as for `--plugin`.
        overrides: Values by `table.key`, as for `--set`.
    """
    from zoneframe.inputs.study_file import read_study

    data, method = read_study(Path(path), Registry.discover(plugins), overrides)
    return Study(**attrs.asdict(data, recurse=False), **attrs.asdict(method, recurse=False))

"""Reads a study file, and all the data that it names."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs

from zoneframe.errors import InputError, suggest
from zoneframe.formats.toml import read_toml
from zoneframe.inputs.method import OPTION_TABLES, read_method
from zoneframe.inputs.overrides import override
from zoneframe.inputs.study_data import InputTables, read_inputs
from zoneframe.model.study_data import StudyData
from zoneframe.plugin.hooks import KINDS
from zoneframe.plugin.method import Method
from zoneframe.plugin.options import structure
from zoneframe.plugin.registry import Registry


def read_study(
    path: Path, registry: Registry, overrides: Mapping[str, Any]
) -> tuple[StudyData, Method]:
    """Every table is checked before any data is read, so that a typing error is found at once."""
    document = read_toml(path)
    try:
        for key, value in overrides.items():
            override(document, key, value)
        data_tables = list(attrs.fields_dict(InputTables))
        known = [*data_tables, *KINDS, *OPTION_TABLES]
        for name in document:
            if name not in known:
                raise InputError(f'unknown table "{name}". {suggest(name, known)}')
        tables = structure(InputTables, {k: v for k, v in document.items() if k in data_tables})
        method = read_method(document, registry, path.parent)
    except InputError as error:
        raise type(error)(f"{path.name}: {error}") from error
    data = read_inputs(tables, path)
    audit = attrs.evolve(data.audit, warnings=(*registry.warnings, *data.audit.warnings))
    return attrs.evolve(data, audit=audit), method

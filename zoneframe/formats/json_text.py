"""Any value as plain JSON."""

import json
import math
from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np


def plain_values(value: Any) -> Any:
    """The same in JSON's own types. A number that JSON cannot hold becomes null."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    if attrs.has(type(value)):
        value = attrs.asdict(value, recurse=False)
    if isinstance(value, Mapping):
        return {str(key): plain_values(item) for key, item in value.items()}
    if isinstance(value, set | frozenset):
        value = sorted(value, key=str)
    if isinstance(value, list | tuple):
        return [plain_values(item) for item in value]
    return str(value)


def json_text(content: object) -> str:
    """Plain values as the text of a file."""
    return json.dumps(content, indent=2, allow_nan=False) + "\n"

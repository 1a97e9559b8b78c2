"""attrs validators for numbers, whose errors read like all our others."""

import operator
from collections.abc import Callable
from numbers import Real
from typing import Any

import attrs

from zoneframe.errors import unexpected

WORDS = {">=": "{} or more", ">": "more than {}", "<=": "{} or less", "<": "less than {}"}


Validator = Callable[[Any, Any, Any], Any]


@attrs.frozen
class Bound:
    limit: float
    sign: str
    holds: Callable[[Any, Any], bool]

    def __call__(self, _: object, field: Any, value: Any) -> None:
        if not isinstance(value, Real):
            raise unexpected(field.alias, value, "a number")
        if not self.holds(value, self.limit):
            raise unexpected(field.alias, value, WORDS[self.sign].format(f"{self.limit:,.10g}"))


def ge(limit: float) -> Validator:
    """Requires `limit` or more."""
    return Bound(limit, ">=", operator.ge)


def gt(limit: float) -> Validator:
    """Requires more than `limit`."""
    return Bound(limit, ">", operator.gt)


def le(limit: float) -> Validator:
    """Requires `limit` or less."""
    return Bound(limit, "<=", operator.le)


def lt(limit: float) -> Validator:
    """Requires less than `limit`."""
    return Bound(limit, "<", operator.lt)

"""The errors that users see as one message, without a traceback."""

import difflib
import json
from collections.abc import Iterable


class InputError(ValueError):
    """A file, option or argument is wrong. The message names the place, cause and remedy."""


class PluginError(InputError):
    """A plugin failed or broke its contract. The message names the plugin and its package."""


def unexpected(name: str, value: object, expected: str) -> InputError:
    """The error for an option whose value is of the wrong kind or size."""
    return InputError(f"{name} is {shown(value)}; expected {expected}. Change the value.")


def shown(value: object) -> str:
    """A value much as a study file would have it."""
    try:
        return json.dumps(value, default=str, ensure_ascii=False)
    except TypeError:  # a table whose keys are not text
        return str(value)


def suggest(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or else the known names."""
    by_folded = {choice.casefold(): choice for choice in known}
    nearest = difflib.get_close_matches(name.casefold(), by_folded, n=1)
    if nearest:
        return f'Did you mean "{by_folded[nearest[0]]}"?'
    return f"Choose from: {listing(by_folded.values(), 15)}." if by_folded else "Remove it."


def listing(names: Iterable[object], limit: int = 8) -> str:
    """Names joined by commas, cut short with a count of the rest."""
    texts = [str(name) for name in names]
    rest = f" and {len(texts) - limit:,} more" if len(texts) > limit else ""
    return ", ".join(texts[:limit]) + rest

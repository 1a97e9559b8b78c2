"""Words for what a plugin has raised."""

import re
import traceback
from pathlib import Path

from zoneframe.errors import InputError, PluginError

FAULTS = Exception, SystemExit
"""What a plugin may raise and be blamed for. Ctrl-C is not its doing."""

_WRONG_ARGUMENTS = re.compile(r"\.(\w+)\(\) (takes|missing|got)")


def failure(label: str, error: BaseException) -> InputError:
    """The error to raise when the plugin called `label` has raised `error`."""
    if isinstance(error, PluginError):
        return PluginError(str(error))
    if isinstance(error, InputError):
        return PluginError(f"{label}: {error}")
    if isinstance(error, FileNotFoundError) and error.filename:
        return PluginError(
            f"{label} cannot find the file {error.filename}. Check the path. An option of the "
            "type Path is relative to the study file."
        )
    if method := _method_with_wrong_signature(error):
        return PluginError(
            f"{label}: its {method}() has the wrong signature: {error}. "
            "Give it the arguments that the Protocol of its kind lists."
        )
    return PluginError(f"{label} failed with {cause_of(error)}. Fix it, or tell its author.")


def cause_of(error: BaseException) -> str:
    """An error with the file and line where it arose."""
    frames = traceback.extract_tb(error.__traceback__)
    place = f" ({Path(frames[-1].filename).name}, line {frames[-1].lineno})" if frames else ""
    return f"{type(error).__name__}: {error}{'' if isinstance(error, SyntaxError) else place}"


def _method_with_wrong_signature(error: BaseException) -> str | None:
    """A call with the wrong arguments fails in the caller's frame, before the plugin has one."""
    match = _WRONG_ARGUMENTS.search(str(error)) if isinstance(error, TypeError) else None
    frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
    ours = frames and frames[-1].f_globals.get("__name__", "").startswith("zoneframe.")
    return match[1] if match and ours else None

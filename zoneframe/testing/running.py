"""Runs a suite on a registered plugin, without pytest."""

import contextlib
import tempfile
from collections.abc import Callable, Iterator

from hypothesis import configuration

from zoneframe.errors import InputError, PluginError
from zoneframe.plugin.faults import failure
from zoneframe.plugin.registry import Entry, Registry
from zoneframe.testing.suite import Options, Suite


def suite_for(entry: Entry, options: Options | None, registry: Registry) -> Suite:
    """The suite of a plugin's kind, once it is known that the plugin can be built."""
    suite = next(cls for cls in Suite.__subclasses__() if cls.kind == entry.kind)()
    suite.plugin, suite.options, suite.registry = entry.cls, options, registry
    label = f'{entry.kind} "{entry.name}" from {entry.origin}'
    try:
        suite.instances()
    except InputError as error:
        raise PluginError(
            f"{label}: {error} For a check, options come from --set KEY=VALUE, "
            "or else from the class's example_options."
        ) from error
    except Exception as error:
        raise failure(label, error) from error
    return suite


def outcomes(suite: Suite) -> Iterator[tuple[str, str | None]]:
    """Each check in words, and its message if it failed."""
    with _leaving_no_files():
        for name in vars(type(suite)):
            if name.startswith("test_"):
                yield name.removeprefix("test_").replace("_", " "), _message(getattr(suite, name))


def _message(test: Callable[[], None]) -> str | None:
    try:
        test()
    except AssertionError as error:
        return str(error)
    return None


@contextlib.contextmanager
def _leaving_no_files() -> Iterator[None]:
    """Hypothesis keeps caches in the working folder, even without a database."""
    with tempfile.TemporaryDirectory() as folder:
        configuration.set_hypothesis_home_dir(folder)
        try:
            yield
        finally:
            configuration.set_hypothesis_home_dir(None)

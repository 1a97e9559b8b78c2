"""What the suites share: building the plugin, and trying a check on drawn cases."""

import contextlib
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, ClassVar, TypeVar

import attrs
import hypothesis

from zoneframe.errors import InputError
from zoneframe.model import arrays
from zoneframe.model.geography.city import City
from zoneframe.model.records.history import History
from zoneframe.plugin.faults import failure
from zoneframe.plugin.options import injected_fields, structure
from zoneframe.plugin.registry import Registry
from zoneframe.testing.needs import Columns, furnished, with_columns, with_covariates

Case = TypeVar("Case")
Options = Mapping[str, Any]


class Suite:
    """Subclass a suite under a name that starts with `Test`, and set `plugin`."""

    kind: ClassVar[str]
    plugin: Any
    """A plugin class, or the name of an installed plugin."""
    options: Sequence[Options] | Options | None = None
    """A table of options to try, or several. By default, the class's `example_options`."""
    examples: int = 20
    """How many cases each check draws."""
    registry: Registry | None = None
    """Where a name is looked up. By default, among the installed plugins."""

    columns: Columns | None = None
    """Further columns for the cities: their names, or each name with values to repeat over the
    beats. By default, the class's `example_columns`."""
    covariates: Sequence[str] | None = None
    """Covariates for a predictor's histories. By default, the class's `example_covariates`."""
    shapes: bool = True
    """False leaves the cities without a map, as some studies are."""

    def prepare_city(self, city: City) -> City:
        """Override this to give each city anything else. It must keep its beats."""
        return city

    def instances(self) -> list[tuple[Any, str]]:
        """The plugin under each table of options, with the label that messages give it."""
        registry = self.registry or Registry.discover()
        cls = self.plugin
        if isinstance(cls, str):
            known = {entry.name: entry.cls for entry in registry.entries(self.kind)}
            cls = known.get(cls) or registry.build(self.kind, cls)  # which explains an unknown name
        tables = getattr(cls, "example_options", {}) if self.options is None else self.options
        injected = dict.fromkeys(injected_fields(cls), registry)
        built = []
        for table in [tables] if isinstance(tables, Mapping) else tables or [{}]:
            plugin = structure(cls, table, (), **injected)
            label = registry.label(self.kind, plugin)
            built.append((plugin, f"{label} with {dict(table)}" if table else label))
        return built


def check(
    cases: hypothesis.strategies.SearchStrategy[Case], only_with: str | None = None
) -> Callable[[Callable[[Any, Any, Case], None]], Callable[[Suite], None]]:
    """Make a test of a method that takes the plugin and one of `cases`.

    `only_with` names an optional method or attribute. A plugin without it has nothing to check.
    """

    def decorate(method: Callable[[Any, Any, Case], None]) -> Callable[[Suite], None]:
        def test(self: Suite) -> None:
            __tracebackhide__ = True
            for plugin, label in self.instances():
                if only_with is not None and not getattr(plugin, only_with, None):
                    continue
                fault = _first_fault(self, method, plugin, cases)
                if fault is not None:
                    raise AssertionError(f"{failure(label, fault)}{_hint(fault)}") from fault

        # Not functools.wraps: pytest would take the method's arguments for fixtures.
        test.__name__ = method.__name__
        return test

    return decorate


def require(holds: object, message: str) -> None:
    if not holds:
        raise InputError(message)


@contextlib.contextmanager
def refusal_allowed() -> Iterator[None]:
    """A plugin may decline a case with an `InputError` of its own, but not by answering NaN."""
    try:
        yield
    except InputError as error:
        *_, (frame, _) = traceback.walk_tb(error.__traceback__)
        if frame.f_globals is vars(arrays):
            raise


def _furnished(suite: Suite, plugin: object, case: Case) -> Case:
    columns = suite.columns or getattr(plugin, "example_columns", ())
    covariates = suite.covariates or getattr(plugin, "example_covariates", ())

    def city(drawn: City) -> City:
        mapped = drawn if suite.shapes else attrs.evolve(drawn, geometry=None, flat_map=None)
        return suite.prepare_city(with_columns(mapped, columns))

    def history(drawn: History) -> History:
        return with_covariates(drawn, covariates)

    changed: Case = furnished(case, city, history)
    return changed


def _hint(fault: BaseException) -> str:
    if not (isinstance(fault, KeyError) or "column" in str(fault)):
        return ""
    return (
        " If it reads a column that the kit's cities lack, list that under columns in the suite, "
        "or under example_columns in the plugin's class."
    )


class _Found(BaseException):
    """Ends the drawing of cases. Hypothesis lets through what is no `Exception`."""


def _first_fault(
    suite: Suite,
    method: Callable[[Any, Any, Case], None],
    plugin: object,
    cases: hypothesis.strategies.SearchStrategy[Case],
) -> BaseException | None:
    faults: list[BaseException] = []

    # Faults are kept from Hypothesis, which would replay each one and blame the kit where an
    # erratic plugin does not fail twice. The cases are too small to need shrinking.
    @hypothesis.seed(0)
    @hypothesis.settings(
        max_examples=suite.examples,
        database=None,
        deadline=None,
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    @hypothesis.given(cases)
    def attempt(case: Case) -> None:
        try:
            method(suite, plugin, _furnished(suite, plugin, case))
        except (Exception, SystemExit) as error:
            faults.append(error)
            raise _Found from None

    with contextlib.suppress(_Found):
        attempt()
    return faults[0] if faults else None

"""The report's section on how far the model can be trusted, which `street.html` lays out."""

import attrs

from zoneframe.model.results.result import Result
from zoneframe.report.calibration import sentences, tables
from zoneframe.report.text.alternatives import compared
from zoneframe.report.text.table import Table


@attrs.frozen(kw_only=True)
class StreetSection:
    fit: list[str]
    agreement: Table | None
    parameters: Table | None
    change: list[str]
    changes: Table | None
    lending: list[str]
    lent: Table


def street_section(result: Result) -> StreetSection | None:
    """None for a result with nothing observed, no patrol of its own and no check of lending."""
    calibration = result.calibration
    plan = result.plans[0] if result.plans else result.current
    if not (calibration and calibration.has_news) and not (plan and plan.lending):
        return None
    return StreetSection(
        fit=sentences.about_the_fit(calibration),
        agreement=tables.agreement_table(calibration),
        parameters=tables.parameter_table(calibration),
        change=sentences.about_the_change(plan) if plan else [],
        changes=tables.change_table(plan),
        lending=sentences.about_lending(plan, result.current) if plan else [],
        lent=tables.lending_table(compared(result)),
    )

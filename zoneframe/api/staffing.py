"""Staffing needs, as programs use them."""

import os
from pathlib import Path

import attrs

from zoneframe.formats.atomic import write_files
from zoneframe.formats.json_text import json_text
from zoneframe.tasks.staff import findings

FILES = ("staff.html", "staff.xlsx", "staff.json")


@attrs.frozen(eq=False, kw_only=True, repr=False)
class StaffingNeeds(findings.StaffingNeeds):
    """The units and officers that meet a study's targets: `zones[zone][shift].needed`."""

    def save(self, folder: str | os.PathLike[str]) -> list[Path]:
        """Write what `zoneframe staff` writes: all of it, or after a failure none."""
        return write_files(folder, staffing_files(self))

    def _repr_html_(self) -> str:
        from zoneframe.report.pages.rendering import render_page
        from zoneframe.report.staffing import sentences, tables

        return render_page(
            "notebook.html",
            title=sentences.headline(self),
            texts=[sentences.lead(self), *sentences.obstacles(self)],
            svg=None,
            tables=[tables.need_table(self), tables.gain_table(self), tables.officer_table(self)],
        )


def staffing_files(found: StaffingNeeds) -> dict[str, str | bytes]:
    from zoneframe.report.staffing.page import staffing_html
    from zoneframe.report.staffing.sheets import staffing_workbook

    page, book, data = FILES
    return {
        page: staffing_html(found),
        book: staffing_workbook(found),
        data: json_text(found.to_dict()),
    }


def presented(found: findings.StaffingNeeds) -> StaffingNeeds:
    return StaffingNeeds(**attrs.asdict(found, recurse=False))

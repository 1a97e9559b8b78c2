"""A plan as `plan.csv`."""

import csv
import io
import re
from collections.abc import Mapping
from typing import Any

from zoneframe.formats.formulas import protect
from zoneframe.model.results.plain import plan_columns


def plan_csv(assignment: Mapping[str, str]) -> str:
    """A plan of borders alone."""
    return whole_plan_csv({"assignment": assignment})


def whole_plan_csv(plan: Mapping[str, Any]) -> str:
    """From a plan's JSON. No cell is a formula, and every id reads back."""
    text = io.StringIO()
    plain = csv.writer(text, lineterminator="\n")
    quoted = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_ALL)
    columns = plan_columns(plan)
    for row in (columns, *zip(*columns.values(), strict=True)):
        cells = [protect(str(cell)) for cell in row]
        # A spreadsheet that splits at semicolons or tabs must not find a formula after one.
        writer = quoted if re.search(r"[;\t\r|]", "".join(cells)) else plain
        writer.writerow(cells)
    return text.getvalue()

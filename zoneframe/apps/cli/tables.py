"""Prints the tables that the pages also have."""

from typing import TYPE_CHECKING

from zoneframe.apps.cli import terminal

if TYPE_CHECKING:
    from zoneframe.report.text.table import Table


def show(table: "Table | None") -> None:
    """None, or a table without rows, prints nothing."""
    from zoneframe.wording import MISSING

    if table is not None and table.rows:
        rows = [["-" if cell == MISSING else cell for cell in row] for row in table.rows]
        above = [text for name, span in table.groups for text in [name, *[""] * (span - 1)]]
        header = [f"{group}\n{name}" for group, name in zip(above, table.header, strict=False)]
        terminal.print_table(table.title, header or table.header, rows)

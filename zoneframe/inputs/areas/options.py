"""The `[areas]` table."""

from typing import ClassVar

import attrs

from zoneframe.inputs.beats.options import BeatsTable


@attrs.frozen(kw_only=True)
class AreasTable(BeatsTable):
    """The `[areas]` table: small areas, their neighbours, and today's beats and zones."""

    noun: ClassVar[str] = "area"

    id: str = "area"
    """The column with each area's id."""
    beat: str | None = None
    """The column with each area's beat today."""
    zone: str | None = None
    """The column with each area's zone today."""
    plan: str | None = None
    """A file with the plan today: `area,beat,zone`, or `beat,zone` beside the key `beat`."""

    def columns(self) -> list[str]:
        return [*super().columns(), *filter(None, [self.beat])]

    def group_column(self) -> str | None:
        return self.beat or self.zone

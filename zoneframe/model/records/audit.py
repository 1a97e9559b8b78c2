"""The account of what reading found: where every row went, and every assumption."""

from collections.abc import Mapping
from pathlib import Path

import attrs


@attrs.frozen
class LeftOut:
    """Rows that were left out for one reason."""

    reason: str
    rows: int
    examples: tuple[str, ...] = ()


@attrs.frozen(kw_only=True)
class FileAccount:
    """Where the rows of one input went: `read` is `used` plus all that were left out."""

    file: str
    role: str
    """What the study reads it for, such as `beats` or `demand`."""
    read: int
    left_out: tuple[LeftOut, ...] = ()

    @property
    def used(self) -> int:
        return self.read - sum(group.rows for group in self.left_out)


@attrs.frozen(kw_only=True)
class Audit:
    """What reading a study's files found."""

    warnings: tuple[str, ...] = ()
    files: tuple[FileAccount, ...] = ()
    hashes: Mapping[str, str] = attrs.field(factory=dict)
    """SHA-256 by file name."""
    paths: tuple[Path, ...] = ()
    """Every file that was read, so that no output replaces one."""
    excluded: tuple[str, ...] = ()
    """Ids of beats that the study leaves out."""

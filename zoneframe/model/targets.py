"""What a department asks of its staffing."""

import attrs
from attrs.validators import gt, lt, optional


@attrs.frozen(kw_only=True)
class Targets:
    """The `[targets]` table: what each zone must meet in each shift."""

    wait_minutes: float | None = attrs.field(default=None, validator=optional(gt(0)))
    """The longest mean wait."""
    utilization: float | None = attrs.field(default=None, validator=optional([gt(0), lt(1)]))
    """The greatest busy share. The rest is free for patrol."""
    share_within_target: float | None = attrs.field(
        default=None, validator=optional([gt(0), lt(1)])
    )
    """The least share of calls reached within `[run] target_minutes`."""
    priority: str | None = None
    """The wait and the share then refer to calls of this priority."""


@attrs.frozen(kw_only=True)
class Roster:
    """The `[roster]` table: how units become officers."""

    relief_factor: float | None = attrs.field(default=None, validator=optional(gt(0)))
    """Officers on the books for each one on duty."""

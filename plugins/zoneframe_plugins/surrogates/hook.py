"""Offers the built-in surrogates by name."""

import zoneframe as zf
from zoneframe_plugins.surrogates.linear import LinearSurrogate


@zf.hookimpl
def zoneframe_surrogates() -> dict[str, type[zf.Surrogate]]:
    return {"linear": LinearSurrogate}

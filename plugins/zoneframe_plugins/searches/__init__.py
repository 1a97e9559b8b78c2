"""Built-in searches."""

import zoneframe as zf
from zoneframe_plugins.searches.annealing import Annealing


@zf.hookimpl
def zoneframe_searches() -> dict[str, type[zf.Search]]:
    return {"annealing": Annealing}

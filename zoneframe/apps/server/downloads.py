"""A plan as the files that `run` and `evaluate` write."""

from typing import Literal

import attrs
from starlette.responses import Response

from zoneframe.apps.server.drafting.drafts import Draft
from zoneframe.errors import InputError
from zoneframe.formats.json_text import json_text
from zoneframe.model.results.headlines import has_map
from zoneframe.model.results.result import ScoredPlan
from zoneframe.outputs.plan_csv import whole_plan_csv
from zoneframe.outputs.plan_maps import plan_geojson, plan_geopackage
from zoneframe.outputs.result_json import plan_dict

Format = Literal["csv", "json", "geojson", "gpkg"]


@attrs.frozen(kw_only=True)
class Export(Draft):
    format: Format


def download(plan: ScoredPlan, kind: Format) -> Response:
    content: str | bytes
    if kind == "csv":
        content, media_type = whole_plan_csv(plan_dict(plan, brief=True)), "text/csv"
    elif kind == "json":
        content, media_type = json_text(plan_dict(plan)), "application/json"
    elif not has_map(plan):
        raise InputError(f"The format {kind} needs a map, and this study has none. Use csv.")
    elif kind == "geojson":
        content, media_type = plan_geojson(plan), "application/geo+json"
    else:
        content, media_type = plan_geopackage([plan]), "application/geopackage+sqlite3"
    headers = {"Content-Disposition": f'attachment; filename="plan.{kind}"'}
    return Response(content, headers=headers, media_type=media_type)

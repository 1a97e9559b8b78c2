"""The page's files. They are read once, by name, so no request ever chooses a path."""

from importlib import resources

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from zoneframe.report import palette

_SCRIPTS = (
    "advice", "api", "beat", "camera", "compare", "dom", "figures", "format", "keys", "main",
    "map", "optimise", "pointer", "saved", "shading", "state", "study", "tables", "toolbar",
)  # fmt: skip
_FILES = (
    "icon.svg", "layout.css", "map.css", "panels.css", *(f"{name}.js" for name in _SCRIPTS)
)  # fmt: skip
_TYPES = {"css": "text/css", "js": "text/javascript", "svg": "image/svg+xml"}
_COLOURS = ("INK", "MUTED", "RULE", "PAPER", "WASH", "BEFORE", "AFTER", "WARNING")

PUBLIC_PATHS = frozenset(f"/page/{name}" for name in (*_FILES, "palette.css"))
"""These hold nothing of a study, and a browser asks for them without the token."""


def page_routes() -> list[Route]:
    folder = resources.files("zoneframe.server") / "page"
    colours = "".join(f"--{name.lower()}:{getattr(palette, name)};" for name in _COLOURS)
    return [
        _fixed("/", (folder / "index.html").read_bytes(), "text/html"),
        _fixed("/page/palette.css", f":root{{{colours}}}".encode(), "text/css"),
        *(
            _fixed(f"/page/{name}", (folder / name).read_bytes(), _TYPES[name.split(".")[-1]])
            for name in _FILES
        ),
    ]


def _fixed(path: str, content: bytes, media_type: str) -> Route:
    async def endpoint(request: Request) -> Response:
        return Response(content, media_type=media_type)

    return Route(path, endpoint)

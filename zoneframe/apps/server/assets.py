"""The page's files. They are read once, at the start, so no request ever chooses a path."""

from importlib import resources

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from zoneframe.outputs import palette

_FOLDER = resources.files("zoneframe.apps.server") / "page"
_TYPES = {"css": "text/css", "js": "text/javascript", "svg": "image/svg+xml"}
_FILES = {
    f"/page/{folder}{file.name}": (file, media_type)
    for folder in ("", "base/", "map/", "panels/")
    for file in _FOLDER.joinpath(folder).iterdir()
    if (media_type := _TYPES.get(file.name.rpartition(".")[2])) and file.is_file()
}
_COLOURS = ("INK", "MUTED", "RULE", "PAPER", "WASH", "BEFORE", "AFTER", "WARNING")

PUBLIC_PATHS = frozenset([*_FILES, "/page/palette.css"])
"""These hold nothing of a study, and a browser asks for them without the token."""


def page_routes() -> list[Route]:
    colours = "".join(f"--{name.lower()}:{getattr(palette, name)};" for name in _COLOURS)
    return [
        _fixed("/", (_FOLDER / "index.html").read_bytes(), "text/html"),
        _fixed("/page/palette.css", f":root{{{colours}}}".encode(), "text/css"),
        *(_fixed(path, file.read_bytes(), kind) for path, (file, kind) in _FILES.items()),
    ]


def _fixed(path: str, content: bytes, media_type: str) -> Route:
    async def endpoint(request: Request) -> Response:
        return Response(content, media_type=media_type)

    return Route(path, endpoint)

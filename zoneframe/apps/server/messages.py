"""JSON in and out of the server."""

import json
from collections.abc import Mapping
from typing import Any, TypeVar

from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response

from zoneframe.errors import InputError
from zoneframe.plugin.options import structure

Body = TypeVar("Body")

MAX_BODY_BYTES = 2**20


class Refusal(Exception):
    """A request that is not served, with the HTTP status and a sentence that says why."""

    def __init__(self, status: int, message: str, **details: Any) -> None:
        super().__init__(message)
        self.status = status
        self.details = details

    def response(self, headers: Mapping[str, str] | None = None) -> Response:
        return reply({"error": str(self), **self.details}, self.status, headers)


def reply(content: object, status: int = 200, headers: Mapping[str, str] | None = None) -> Response:
    text = json.dumps(content, allow_nan=False, separators=(",", ":"))
    return Response(text, status, headers, media_type="application/json")


def check_size(size_bytes: int) -> None:
    if size_bytes > MAX_BODY_BYTES:
        raise Refusal(413, f"The request is larger than {MAX_BODY_BYTES:,} bytes.")


async def read_body(request: Request, cls: type[Body]) -> Body:
    """The request's JSON object as the attrs class `cls`."""
    body = bytearray()
    try:
        async for chunk in request.stream():
            body += chunk
            check_size(len(body))  # a chunked request does not declare its size
    except ClientDisconnect as error:
        raise InputError("The request was cut short.") from error
    return structure(cls, parse_object(bytes(body)))


def parse_object(content: bytes) -> dict[str, Any]:
    """Numbers stay as typed, since an id such as 2E47 or 1.10 may come without quotes."""
    try:
        value = json.loads(content, parse_int=str, parse_float=str)
    except (ValueError, RecursionError) as error:
        raise InputError(f"This is not valid JSON: {error}.") from error
    if not isinstance(value, dict):
        raise InputError("Expected a JSON object.")
    return value

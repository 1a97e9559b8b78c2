"""Lets in only the browser that was given the start-up link."""

import ipaddress
import re
import secrets
import socket

import attrs
from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from zoneframe.apps.server.assets import PUBLIC_PATHS
from zoneframe.apps.server.messages import Refusal, check_size

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
        "require-trusted-types-for 'script'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",  # the page's address holds the token
    "X-Content-Type-Options": "nosniff",
}
_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9_.-]+))(?::[0-9]{1,5})?")


def is_loopback(host: str) -> bool:
    address = _address(host)
    return host.lower() == "localhost" if address is None else address.is_loopback


def is_every_address(host: str) -> bool:
    address = _address(host)
    return address is not None and address.is_unspecified


def answers_to(header: str, host: str) -> bool:
    """Whether a server that listens on `host` may be addressed by this Host header.

    A stranger's domain can be made to resolve to this computer, so only known names pass.
    The port is free, which lets a tunnel or a container map it.
    """
    match = _HOST.fullmatch(header.lower())
    if match is None:
        return False
    name = match[1] or match[2]
    if name == host.lower() or is_loopback(name):
        return True
    own_name = name == socket.gethostname().lower()
    return is_every_address(host) and (own_name or _address(name) is not None)


def _address(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None


@attrs.frozen
class Guard:
    """Checks Host, Origin, token and size before any route runs, and adds the safety headers."""

    app: ASGIApp
    host: str
    token: str = attrs.field(repr=False)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        answer = self.app
        try:
            self._check(Request(scope))
        except Refusal as refusal:
            headers = {"WWW-Authenticate": "Bearer"} if refusal.status == 401 else None
            for_a_person = PlainTextResponse(str(refusal), refusal.status, headers)
            answer = for_a_person if scope["path"] == "/" else refusal.response(headers)
        await answer(scope, receive, send_guarded)

    def _check(self, request: Request) -> None:
        host = request.headers.get("host", "")
        if not answers_to(host, self.host):
            raise Refusal(403, "This server does not answer to that name. Use its start-up link.")
        if any(origin != f"http://{host}" for origin in request.headers.getlist("origin")):
            raise Refusal(403, "This server answers only its own page.")
        if request.scope["path"] not in PUBLIC_PATHS and not self._has_token(request):
            raise Refusal(
                401,
                "The token is missing or out of date. "
                "Open the link that zoneframe serve printed when it last started.",
            )
        check_size(int(request.headers.get("content-length", 0)))

    def _has_token(self, request: Request) -> bool:
        scheme, _, bearer = request.headers.get("authorization", "").partition(" ")
        given = bearer if scheme.lower() == "bearer" else request.query_params.get("token", "")
        return secrets.compare_digest(given.encode(), self.token.encode())

"""Opens the port, and serves a study on it."""

import contextlib
import errno
import os
import secrets
import socket
from pathlib import Path

import uvicorn

from zoneframe.api.study import Study
from zoneframe.apps.server.app import Api
from zoneframe.apps.server.guard import Guard, is_every_address
from zoneframe.errors import InputError


def listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    # Without the protocol, asyncio leaves Nagle's algorithm on, and each answer waits 40 ms.
    listener = socket.socket(family, socket.SOCK_STREAM, socket.IPPROTO_TCP)
    try:
        if os.name == "posix":  # on Windows this would allow two servers on one port
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind((host, port))
        listener.listen()
    except (OSError, TypeError) as error:
        listener.close()
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            raise InputError(
                f"Port {port} is in use. Stop what is using it, or let --port 0 pick a free one."
            ) from error
        raise InputError(
            f"Cannot listen on {host}, port {port}: {getattr(error, 'strerror', error)}. "
            "Check --host and --port."
        ) from error
    return listener


class Server:
    """A study on an open port. Requests that come before `run` wait for it."""

    def __init__(self, study: Study, folder: Path, listener: socket.socket, host: str) -> None:
        token = secrets.token_urlsafe(24)
        name = "127.0.0.1" if host == "0.0.0.0" else "::1" if is_every_address(host) else host
        address = f"[{name}]" if ":" in name else name
        self.link = f"http://{address}:{listener.getsockname()[1]}/?token={token}"
        self._listener = listener
        self._api = Api(study, folder)
        config = uvicorn.Config(
            Guard(self._api.app(), host, token),
            interface="asgi3",
            lifespan="off",
            ws="none",
            log_config=None,
            access_log=False,  # it would show the token
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=5,
        )
        self._uvicorn = uvicorn.Server(config)

    def run(self) -> None:
        """Serve until Ctrl-C or `stop`."""
        try:
            with contextlib.suppress(KeyboardInterrupt):
                self._uvicorn.run([self._listener])
        finally:
            self._api.jobs.stop()

    def stop(self) -> None:
        self._uvicorn.should_exit = True

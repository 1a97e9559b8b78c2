"""The web server behind `zoneframe serve`: one page, and the JSON API that it uses."""

from zoneframe.apps.server.guard import is_loopback
from zoneframe.apps.server.listening import Server, listen

__all__ = ["Server", "is_loopback", "listen"]

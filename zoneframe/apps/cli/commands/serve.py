"""`zoneframe serve`."""

import hashlib
import sys
import threading
from pathlib import Path
from typing import Annotated

import typer

from zoneframe.apps.cli.arguments import Overrides, Plugins, StudyFile, open_study
from zoneframe.apps.cli.terminal import note, say, warn
from zoneframe.errors import InputError
from zoneframe.formats.atomic import check_writable

Host = Annotated[str, typer.Option(metavar="ADDRESS", help="The address to listen on.")]
Port = Annotated[int, typer.Option(min=0, max=65535, help="The port; 0 picks a free one.")]
Plans = Annotated[
    Path | None,
    typer.Option(
        metavar="DIR", help="The folder for saved plans. By default STUDY-plans, beside the study."
    ),
]
Open = Annotated[bool, typer.Option("--open", help="Open the page in the browser.")]


def command(
    path: StudyFile,
    host: Host = "127.0.0.1",
    port: Port = 8765,
    plans: Plans = None,
    open_browser: Open = False,
    plugins: Plugins = None,
    overrides: Overrides = None,
) -> None:
    """Serve a map on which to try moves and see their figures."""
    import webbrowser

    from zoneframe.apps.server import Server, is_loopback, listen

    host = host.strip().strip("[]")
    if not host:
        raise InputError("--host is empty. Give an address, such as 127.0.0.1.")
    if plans is not None:
        check_writable(plans)
    with listen(host, port) as listener:
        study = open_study(path, plugins, overrides)
        warn(study.audit.warnings)
        folder = (plans or _default_folder(path)).resolve()
        server = Server(study, folder, listener, host)
        if not is_loopback(host):
            warn([_exposed(host)])
        note(f"Plans are saved in {folder}. Open this link, and press Ctrl-C here to stop.")
        say(server.link)
        sys.stdout.flush()
        if open_browser:  # a browser in the terminal would block until it is closed
            threading.Thread(target=webbrowser.open, args=(server.link,), daemon=True).start()
        server.run()


def _exposed(host: str) -> str:
    return (
        f"Other computers can reach {host}, and nothing is encrypted. Whoever sees the link can "
        "read the study and change saved plans. Leave out --host to serve this computer only."
    )


def _default_folder(study: Path) -> Path:
    """Beside the study, or among the user's own files where the study's folder is read-only."""
    beside = study.with_name(f"{study.stem}-plans")
    try:
        check_writable(beside)
    except InputError:
        digest = hashlib.sha256(bytes(study.resolve())).hexdigest()[:8]
        own = Path(typer.get_app_dir("zoneframe"), "plans", f"{study.stem}-{digest}")
        warn([f"{beside} cannot be written, so plans go to {own}. --plans names another folder."])
        return own
    return beside

import os
import queue
import signal
import socket
import webbrowser

import pytest

import zoneframe as zf
from serving import served_by_command, write_study
from zoneframe.apps.cli.commands import serve
from zoneframe.apps.server import guard, listening

PLUGIN = '''
import attrs
import zoneframe as zf

@attrs.frozen
class BusiestZone:
    """Workload of the busiest zone."""

    def score(self, evaluation):
        return max(zone.workload_hours for zone in evaluation.zones.values())

@zf.hookimpl
def zoneframe_objectives():
    return {"busiest-zone": BusiestZone}
'''


@pytest.fixture
def unserved(monkeypatch):
    """The command does everything but wait for requests."""
    monkeypatch.setattr(listening.Server, "run", lambda self: None)


@pytest.mark.skipif(os.name != "posix", reason="sends Ctrl-C as a signal")
def test_the_command_serves_a_plugin_saves_beside_the_study_and_stops_cleanly(tmp_path):
    path = write_study(tmp_path)
    (tmp_path / "busiest.py").write_text(PLUGIN)
    flags = "--plugin", tmp_path / "busiest.py", "--set", "objective.use=busiest-zone"
    with served_by_command(path, *flags) as site:
        assert site.link.startswith("http://127.0.0.1:")
        overview = site.call("GET", "study")
        assert overview["current"]["objective"] == (900 + 800 + 600 + 500) / 2
        assert not (tmp_path / "town-plans").exists()
        site.call("POST", "plans", name="Mine", assignment=overview["start"])
        assert len(list((tmp_path / "town-plans").glob("*.json"))) == 1
        site.process.send_signal(signal.SIGINT)
        output, errors = site.process.communicate()
    assert (site.process.returncode, output) == (0, "")
    assert "Traceback" not in errors
    assert site.token not in errors


def test_a_busy_port_is_one_clear_error(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(zf.InputError, match=f"Port {port} is in use.*--port 0"):
            serve.command(write_study(tmp_path), port=port)


def test_an_empty_host_does_not_mean_every_address(tmp_path):
    with pytest.raises(zf.InputError, match="--host is empty"):
        serve.command(write_study(tmp_path), host=" ", port=0)


def test_a_host_beyond_loopback_is_warned_of(tmp_path, unserved, capsys, monkeypatch):
    assert not any(map(guard.is_loopback, ["0.0.0.0", "::", "192.0.2.1", "other.test"]))
    serve.command(write_study(tmp_path), port=0)
    assert "Other computers" not in capsys.readouterr().err
    monkeypatch.setattr("zoneframe.apps.server.is_loopback", lambda host: False)
    serve.command(write_study(tmp_path), port=0)
    assert "Other computers" in capsys.readouterr().err


def test_open_hands_the_link_to_the_browser_and_each_start_has_a_new_token(
    tmp_path, unserved, capsys, monkeypatch
):
    opened = queue.Queue()
    monkeypatch.setattr(webbrowser, "open", opened.put)
    serve.command(write_study(tmp_path), port=0)
    serve.command(write_study(tmp_path), port=0, open_browser=True)
    first, second = capsys.readouterr().out.split()
    assert opened.get(timeout=30) == second
    assert first.split("token=")[1] != second.split("token=")[1]


def test_plans_go_elsewhere_if_the_default_folder_cannot_be_written(
    tmp_path, unserved, capsys, monkeypatch
):
    monkeypatch.setattr(serve.typer, "get_app_dir", lambda name: tmp_path / "own")
    blocked = tmp_path / "town-plans"
    blocked.write_text("")
    serve.command(write_study(tmp_path), port=0)
    assert f"Plans are saved in {tmp_path / 'own' / 'plans' / 'town-'}" in capsys.readouterr().err
    with pytest.raises(zf.InputError, match="town-plans"):
        serve.command(write_study(tmp_path), port=0, plans=blocked)

"""Real servers on loopback, for the tests of `zoneframe serve`."""

import contextlib
import math
import subprocess
import sys
import threading
import time
from unittest import mock
from urllib.parse import parse_qs, urlsplit

import attrs
import httpx
import numpy as np
import shapely

import zoneframe as zf
from towns import town
from zoneframe.api.study import design_of
from zoneframe.apps.server.drafting.drafts import Drafts
from zoneframe.apps.server.listening import Server, listen
from zoneframe.model.geography.underlay import Features, Underlay
from zoneframe.toolkit import neighbouring_plans

HOSTILE = ["</script><img src=x onerror=alert(1)>", "=1+1", "__proto__", 'a "b", c', "007", "é 7"]


def mapped_town(beats=(), zones=(), **fields):
    """Twelve square beats in three rows, b0 to b3 on top. `beats` and `zones` rename the first.

    A A B C
    A B B C
    A B C C
    """
    study = town(**{"options": zf.RunOptions(workers=1)} | fields)
    row, column = np.divmod(np.arange(12), 4)
    squares = shapely.box(column / 100, -(row + 1) / 100, (column + 1) / 100, -row / 100)
    ids = [*beats, *study.city.beats[len(beats) :]]
    names = dict(zip("ABC", zones, strict=False))
    labels = [names.get(zone, zone) for zone in "AABCABBCABCC"]
    city = attrs.evolve(study.city, beats=ids, geometry=squares)
    return attrs.evolve(study, city=city, current=dict(zip(ids, labels, strict=True)))


def shift_town(**fields):
    """The mapped town with two shifts. By day, b0 has a second unit."""
    study, day = mapped_town(**fields), np.tile(np.arange(24) >= 8, 7)
    shifts = [
        zf.Shift(name="day", hours=day, call_share=0.8, units=[2] + [1] * 11),
        zf.Shift(name="night", hours=~day, call_share=0.2, units=1),
    ]
    return attrs.evolve(study, demand=attrs.evolve(study.demand, shifts=shifts))


def area_town(**fields):
    """The mapped town's squares as areas. Beats P to S are its columns, and P and Q are zone W."""
    study = mapped_town(load=0.3, objective=zf.plugin("objective", "response-time"))
    given = {
        "city": attrs.evolve(study.city, noun="area"),
        "areas": zf.Areas(beats=dict(zip(study.city.beats, "PQRS" * 3, strict=True))),
        "current": dict(zip("PQRS", "WWEE", strict=True)),
        "search": Descends(),
        "options": zf.RunOptions(plans=1, workers=1),
    }
    return attrs.evolve(study, **given | fields)


def underlay(**features):
    return Underlay(lambda: Features(np.array(list(features.values())), tuple(features)))


def drafts_of(study):
    return Drafts(design_of(study))


class Site:
    """A running server, with a client that holds its token."""

    def __init__(self, link):
        parts = urlsplit(link)
        self.link = link
        self.port = parts.port
        self.origin = f"http://{parts.netloc}"
        self.token = parse_qs(parts.query)["token"][0]
        self.stranger = httpx.Client(
            base_url=self.origin, trust_env=False, timeout=None, verify=False
        )

    def request(self, method, path, headers=(), **options):
        headers = {"Authorization": f"Bearer {self.token}", **dict(headers)}
        return self.stranger.request(method, f"/api/{path}", headers=headers, **options)

    def call(self, method, path, status=200, **body):
        response = self.request(method, path, json=body or None)
        assert response.status_code == status, response.text
        return response.json()

    def finished(self, job):
        while job["state"] in ("running", "stopping"):
            time.sleep(0.02)
            job = self.call("GET", f"searches/{job['id']}")
        return job


@contextlib.contextmanager
def serving(study, folder):
    """A server in a thread of this process. It tries every move, however slow the machine."""
    unhurried = mock.patch("zoneframe.apps.server.app.SUGGEST_SECONDS", math.inf)
    with unhurried, listen("127.0.0.1", 0) as listener:
        server = Server(study, folder, listener, "127.0.0.1")
        thread = threading.Thread(target=server.run, daemon=True)
        thread.start()
        site = Site(server.link)
        try:
            yield site
        finally:
            site.stranger.close()
            server.stop()
            thread.join()


@contextlib.contextmanager
def served_by_command(*arguments):
    """The real command. `site.process` is there to be killed."""
    command = [sys.executable, "-m", "zoneframe", "serve", "--port", "0", *map(str, arguments)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "stdin": subprocess.DEVNULL}
    with subprocess.Popen(command, text=True, **pipes) as process:
        try:
            link = process.stdout.readline().strip()
            assert link, process.stderr.read()
            site = Site(link)
            site.process = process
            with site.stranger:
                yield site
        finally:
            process.kill()


def write_study(folder):
    """A small study on disk with no map: two rows of three beats."""
    (folder / "beats.csv").write_text("beat,zone\n1,N\n2,N\n3,S\n4,N\n5,N\n6,S\n")
    (folder / "edges.csv").write_text("from,to\n1,2\n2,3\n4,5\n5,6\n1,4\n2,5\n3,6\n")
    (folder / "demand.csv").write_text("beat,calls\n1,900\n2,800\n3,700\n4,600\n5,500\n6,400\n")
    study = folder / "town.toml"
    study.write_text(
        '[beats]\npath = "beats.csv"\nid = "beat"\nzone = "zone"\nadjacency = "edges.csv"\n'
        '[demand]\npath = "demand.csv"\nbeat = "beat"\ncalls = "calls"\non_scene_minutes = 30\n'
        '[evaluator]\nuse = "additive"\n'
    )
    return study


@attrs.frozen
class Descends:
    """A search that takes the best legal move while one helps. It has no kernel to compile."""

    def search(self, problem, rng):
        def rank(labels):
            return len(problem.violations(labels)), problem.score(labels)

        best = problem.start
        while (step := min([best, *neighbouring_plans(problem.city, best)], key=rank)) is not best:
            best = step
        return zf.Candidates([best])


@attrs.frozen
class Waits:
    """A search that reports once and then works until it is released or cancelled."""

    release: threading.Event = attrs.field(factory=threading.Event)

    def search(self, problem, rng):
        problem.report("Waiting", 1, 4)
        while not (problem.should_stop() or self.release.wait(0.01)):
            pass
        return zf.Candidates([problem.start])

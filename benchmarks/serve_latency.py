"""Time from a move to its figures in `zoneframe serve`, on Atlanta with the exact hypercube.

    ZONEFRAME_DATA=... python benchmarks/serve_latency.py [STUDY]

Each move takes a random border beat into a bordering zone and gives a plan that the server has
not seen. After six moves the walk starts again from the current plan. Times are HTTP round trips.
"""

import contextlib
import http.client
import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from urllib.parse import urlsplit

MOVES = 120
WALK = 6
TARGET_MS = 200


@contextlib.contextmanager
def server(study):
    with tempfile.TemporaryDirectory() as plans:
        command = [sys.executable, "-m", "zoneframe", "serve", study, "--port=0", "--plans", plans]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
            try:
                yield urlsplit(process.stdout.readline().strip() or sys.exit(2))
            finally:
                process.terminate()


def send(connection, link, route, assignment=None):
    body = assignment and json.dumps({"assignment": assignment})
    connection.request("POST" if body else "GET", f"/api/{route}?{link.query}", body)


def call(connection, link, route, assignment=None):
    """The answer, and the milliseconds that it took."""
    began = time.perf_counter()
    send(connection, link, route, assignment)
    response = connection.getresponse()
    answer = json.load(response)
    if response.status != 200:
        sys.exit(answer["error"])
    return answer, 1000 * (time.perf_counter() - began)


def walk(study, rng, seen):
    """Plans, each one move from the last."""
    beats, plan = study["beats"], study["start"]
    for _ in range(WALK):
        options = [
            plan | {beat: plan[beats[other]]}
            for beat, neighbours in zip(beats, study["neighbours"], strict=True)
            for other in neighbours
            if plan[beats[other]] != plan[beat]
        ]
        plan = rng.choice([option for option in options if tuple(option.values()) not in seen])
        seen.add(tuple(plan.values()))
        yield plan


def time_moves(link, *, while_suggesting):
    connection = http.client.HTTPConnection(link.netloc)
    study, _ = call(connection, link, "study")
    rng, seen, times, methods = random.Random(0), set(), [], set()
    for _ in range(MOVES // WALK):
        last = study["start"]
        for plan in walk(study, rng, seen):
            if while_suggesting:  # as the page does, hang up on suggestions at the next move
                with contextlib.closing(http.client.HTTPConnection(link.netloc)) as other:
                    send(other, link, "suggest", last)
                    time.sleep(0.05)
            answer, milliseconds = call(connection, link, "evaluate", plan)
            times.append(milliseconds)
            methods |= {zone["method"] for zone in answer["plan"]["zones"].values()}
            last = plan
    return times, methods


def time_suggestions(link):
    connection = http.client.HTTPConnection(link.netloc)
    return call(connection, link, "suggest", call(connection, link, "study")[0]["start"])


def main():
    if len(sys.argv) < 2 and "ZONEFRAME_DATA" not in os.environ:
        sys.exit("Name a study, or set ZONEFRAME_DATA to the folder of real data.")
    study = (
        sys.argv[1] if sys.argv[1:] else Path(os.environ["ZONEFRAME_DATA"], "atlanta/study.toml")
    )
    medians = []
    for name, busy in (("a move", False), ("a move that interrupts suggestions", True)):
        with server(study) as link:  # a new one, so that no zone is remembered
            times, methods = time_moves(link, while_suggesting=busy)
        medians.append(statistics.median(times))
        print(
            f"{name}: median {medians[-1]:.0f} ms, 95th percentile "
            f"{statistics.quantiles(times, n=20)[-1]:.0f} ms ({', '.join(sorted(methods))})"
        )
    with server(study) as link:
        advice, milliseconds = time_suggestions(link)
    print(f"first suggestions: {milliseconds:.0f} ms for {advice['tried']} of {advice['possible']}")
    print(
        f"target, a median under {TARGET_MS} ms: {'met' if max(medians) < TARGET_MS else 'MISSED'}"
    )


if __name__ == "__main__":
    main()

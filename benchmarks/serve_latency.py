"""Time from a change to its figures in `zoneframe serve`, on Atlanta with the exact hypercube.

    ZONEFRAME_DATA=... python benchmarks/serve_latency.py [STUDY]

Each move takes a random border beat into a bordering zone and gives a plan that the server has
not seen. After six moves the walk starts again from the current plan. Times are HTTP round trips.
Without a STUDY, Atlanta is timed as it is, with `optimise` staffing and guards, and calibrated too.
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
from functools import partial
from pathlib import Path
from urllib.parse import urlsplit

MOVES = 120
WALK = 6
TARGET_MS = 200
ATLANTA = {
    "units move with their beats": ["study.toml"],
    "optimise staffing and two guards": ["staffed.toml"],
    "those and a calibration": [
        "staffed.toml",
        "--set=calibration.path=times_2018.csv",
        "--set=calibration.zone=zone",
        "--set=calibration.wait_minutes=wait",
        "--set=calibration.travel_minutes=travel",
    ],
}


@contextlib.contextmanager
def server(study):
    with tempfile.TemporaryDirectory() as plans:
        command = [sys.executable, "-m", "zoneframe", "serve", *study, "--port=0", "--plans", plans]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
            try:
                yield urlsplit(process.stdout.readline().strip() or sys.exit(2))
            finally:
                process.terminate()


def send(connection, link, route, assignment=None, **fields):
    body = assignment and json.dumps({"assignment": assignment, **fields})
    connection.request("POST" if body else "GET", f"/api/{route}?{link.query}", body)


def call(connection, link, route, assignment=None, **fields):
    """The answer, and the milliseconds that it took."""
    began = time.perf_counter()
    send(connection, link, route, assignment, **fields)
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


def time_units(link):
    """Each change sends a unit from one beat of today's plan to another."""
    connection = http.client.HTTPConnection(link.netloc)
    study, rng, times, methods = call(connection, link, "study")[0], random.Random(0), [], set()
    today = call(connection, link, "evaluate", study["start"])[0]["plan"]["beats"]
    fewest = {
        b: min(each.get("units_by_shift", {0: each["units"]}).values()) for b, each in today.items()
    }
    for _ in range(MOVES):
        giver, taker = rng.sample([beat for beat in fewest if fewest[beat]], 2)
        units = fewest | {giver: fewest[giver] - 1, taker: fewest[taker] + 1}
        answer, milliseconds = call(connection, link, "evaluate", study["start"], units=units)
        times.append(milliseconds)
        methods |= {zone["method"] for zone in answer["plan"]["zones"].values()}
    return times, methods


def medians_of(study):
    timings = {
        "a move": partial(time_moves, while_suggesting=False),
        "a move that interrupts suggestions": partial(time_moves, while_suggesting=True),
        "a unit sent to another beat": time_units,
    }
    for name, timing in timings.items():
        with server(study) as link:  # a new one, so that no zone is remembered
            times, methods = timing(link)
            if timing is time_units:
                connection = http.client.HTTPConnection(link.netloc)
                start = call(connection, link, "study")[0]["start"]
                advice, waited = call(connection, link, "suggest", start)
        print(
            f"  {name}: median {statistics.median(times):.0f} ms, 95th percentile "
            f"{statistics.quantiles(times, n=20)[-1]:.0f} ms ({', '.join(sorted(methods))})"
        )
        yield statistics.median(times)
    print(f"  first suggestions: {waited:.0f} ms for {advice['tried']} of {advice['possible']}")


def main():
    if sys.argv[1:]:
        studies = {sys.argv[1]: sys.argv[1:]}
    elif "ZONEFRAME_DATA" in os.environ:
        folder = Path(os.environ["ZONEFRAME_DATA"], "atlanta")
        studies = {name: [folder / file, *flags] for name, (file, *flags) in ATLANTA.items()}
    else:
        sys.exit("Name a study, or set ZONEFRAME_DATA to the folder of real data.")
    slowest = 0
    for name, study in studies.items():
        print(name)
        slowest = max(slowest, *medians_of(study))
    print(f"target, a median under {TARGET_MS} ms: {'met' if slowest < TARGET_MS else 'MISSED'}")


if __name__ == "__main__":
    main()

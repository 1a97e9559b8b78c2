"""The calibrated model against Atlanta's redesign and San Luis Obispo's log.

    ZONEFRAME_DATA=FOLDER python benchmarks/calibration.py

The targets. Atlanta: the city's wait and travel within 5%, and from the year before alone the
changes in wait with the right sign in zones 2, 5 and 6 and a mean error under 2 minutes. San
Luis Obispo: the mean wait within 10%, and the share within 10 minutes within 5 points. A
calibrated run takes at most twice as long as a plain one.
"""

import os
import sys
import time
from pathlib import Path

import attrs
import numpy as np

import zoneframe as zf
from zoneframe.model.results.calibration import Agreement
from zoneframe.tasks.run.whole_city import with_lending

WAIT_CHANGES = {"1": -0.41, "2": -3.79, "3": -1.98, "4": -1.31, "5": 3.77, "6": 5.42}
"""Minutes, from the year before March 2019 to the year after: Zhu, Wang and Xie's table of all
calls. They are used only to score the prediction."""


def show(name: str, agreement: Agreement | None) -> None:
    assert agreement is not None
    observed, modelled = agreement.city.observed, agreement.city.modelled
    figures = [
        f"{figure} {getattr(modelled, figure):.3f} against {seen:.3f}"
        for figure in ("wait_minutes", "travel_minutes", "share_within_target")
        if (seen := getattr(observed, figure)) is not None
    ]
    by_zone = agreement.zone_error("wait_minutes")
    print(f"  {name}: {', '.join(figures)}; mean error of zones' waits {by_zone:.2f}")


def atlanta(folder: Path) -> bool:
    study = zf.load(folder / "calibrated.toml")
    found = study.calibration
    print(f"Atlanta\n  {found.patrol}\n  ranges: {found.ranges}")
    show("the year before", found.agreement)
    changes = study.evaluate(folder / "zones_2019_inferred.csv").changes
    assert changes is not None and found.agreement is not None
    predicted = {}
    for zone, actual in WAIT_CHANGES.items():
        change = changes.zones[zone]["wait_minutes"]
        predicted[zone], low, high = (np.nan if v is None else v for v in attrs.astuple(change))
        print(
            f"  zone {zone}: {predicted[zone]:+.2f} ({low:+.2f} to {high:+.2f}), was {actual:+.2f}"
        )
    error = np.mean([abs(predicted[zone] - actual) for zone, actual in WAIT_CHANGES.items()])
    unchanged = np.mean(np.abs(list(WAIT_CHANGES.values())))
    print(f"  mean error {error:.2f}; predicting no change scores {unchanged:.2f}")
    signs = all(predicted[zone] * WAIT_CHANGES[zone] > 0 for zone in "256")
    city = found.agreement.city.modelled
    matched = np.allclose([city.wait_minutes, city.travel_minutes], [17.24, 7.50], rtol=0.05)
    return bool(signs and matched and error < 2)


def san_luis_obispo(folder: Path, title: str, overrides: dict[str, str]) -> bool:
    plain = zf.load(folder / "study.toml", overrides=overrides)
    found = attrs.evolve(plain, observations=zf.Observations()).calibration
    print(f"San Luis Obispo, {title}\n  {found.patrol}")
    show("not fitted", plain.calibration.agreement)
    show("whole log", found.agreement)
    show("weeks fitted", found.earlier)
    show("later weeks", found.later)
    assert found.agreement is not None
    city = found.agreement.city
    wait, share = (abs(city.error(name) or 0) for name in ("wait_minutes", "share_within_target"))
    return wait < 0.1 * (city.observed.wait_minutes or 0) and share < 0.05


def run_times(folder: Path) -> bool:
    """Processor seconds, the least of two runs, so that neither includes compiling."""

    def seconds(name: str) -> float:
        start = time.process_time()
        study = zf.load(folder / name)
        result = study.run()
        spent = time.process_time() - start
        with_lending(result, study)
        print(f"  {name}: {spent:.1f} s; lending {time.process_time() - start - spent:.2f} s")
        return spent

    print("Run times")
    plain, fitted = (min(seconds(n), seconds(n)) for n in ("study.toml", "calibrated.toml"))
    print(f"  calibrated over plain: {fitted / plain:.2f}")
    return fitted <= 2 * plain


def main() -> int:
    data = Path(os.environ["ZONEFRAME_DATA"])
    met = [
        atlanta(data / "atlanta"),
        san_luis_obispo(data / "san-luis-obispo", "every call", {}),
        san_luis_obispo(data / "san-luis-obispo", "without desks' calls", {"calls.unit": "units"}),
        "--no-timing" in sys.argv or run_times(data / "atlanta"),
    ]
    print("Every target is met." if all(met) else f"A target is missed: {met}")
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())

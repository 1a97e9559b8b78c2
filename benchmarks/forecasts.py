"""Rolling backtests of the predictors, and of the decision, on Atlanta and Seattle.

    ZONEFRAME_DATA=FOLDER python benchmarks/forecasts.py

The target: one period ahead, `spatial-lag` has a mean beat error no worse than `last-period`'s
in every case, and its 90% intervals cover at least 75% of beats.
"""

import json
import os
import sys
import tempfile
from pathlib import Path

import attrs
import numpy as np

import zoneframe as zf
from zoneframe.api.study import split
from zoneframe.tasks.validate.backtests import backtests
from zoneframe.tasks.validate.decisions import DESIGNS, decisions

SEATTLE = """
[beats]
path = {beats}
id = "beat"
zone = "first_prec"
exclude = ["99", "H1", "H2", "H3"]

[demand]
path = {crimes}
beat = "Police Beat"
period = "REPORT_DATE"
calls = "STAT_VALUE"

[evaluator]
use = "additive"

[search]
use = "annealing"
steps = 100_000

[[constraint]]
use = "max-moves"
limit = 6
"""
CENSUS = {"path": "census.csv", "id": "zip", "crosswalk": "cross_map.csv"}


def quiet(stage: str, done: int, total: int) -> None:
    pass


def seattle(data: Path, frequency: str) -> zf.Study:
    files = {"beats": "beats.geojson", "crimes": "crime_stats.csv"}
    paths = {key: json.dumps(str(data / "seattle" / name)) for key, name in files.items()}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "seattle.toml")
        path.write_text(SEATTLE.format(**paths))
        until = {"year": "2013", "quarter": "2014-Q1", "month": "2014-04"}[frequency]
        return zf.load(path, overrides={"demand.frequency": frequency, "demand.until": until})


def report_forecasts(name: str, study: zf.Study, ahead: int) -> bool:
    tests = backtests(*split(attrs.evolve(study, ahead=ahead)), quiet, [])
    named = bool(study.history.covariates)
    for test in tests:
        if test.covariates and test.predictor != "spatial-lag":
            continue
        label = test.predictor + (" + census" if test.covariates else "")
        first, last = test.folds[0].period, test.folds[-1].period
        print(
            f"{name:17} {test.ahead:2} ahead  {label:20} {first} to {last}  "
            f"beats {test.beats.error:6.2%} covered {test.beats.coverage:4.0%}  "
            f"zones {test.zones.error:6.2%} covered {test.zones.coverage:4.0%}"
        )
        if len(test.folds) <= 4 and not (named and test.covariates):
            for fold in test.folds:
                print(f"{fold.period:>60}  beats {fold.beats.error:6.2%}", end="")
                print(f" covered {fold.beats.coverage:4.0%}")
    plain = {t.predictor: t.beats for t in tests if t.ahead == 1 and not t.covariates}
    ours = plain["spatial-lag"]
    return ours.error <= plain["last-period"].error and ours.coverage >= 0.75


def report_decisions(name: str, study: zf.Study, count: int) -> None:
    found = decisions(*split(study), count, quiet, [])
    print(f"\n{name}: variance on", ", ".join(dict.fromkeys(each.period for each in found)))
    for design, title in DESIGNS.items():
        rows = [each for each in found if each.design == design]
        scores = "".join(f"{row.realised:12,.0f}" for row in rows)
        promised = np.mean([row.promised or row.realised for row in rows])
        change = np.mean([row.change for row in rows])
        print(f"  {title:22}{scores}  mean change {change:+7.1%}  promised {promised:12,.0f}")


def main() -> int:
    data = Path(os.environ["ZONEFRAME_DATA"]).resolve()
    observed = data / "atlanta" / "observed.toml"
    yearly = seattle(data, "year")
    met = [
        report_forecasts("Atlanta, years", zf.load(observed, overrides={"covariates": CENSUS}), 2),
        report_forecasts("Seattle, years", yearly, 1),
        report_forecasts("Seattle, quarters", seattle(data, "quarter"), 1),
        report_forecasts("Seattle, months", seattle(data, "month"), 12),
    ]
    report_decisions("Atlanta", zf.load(observed), 2)
    report_decisions("Seattle", yearly, 4)
    print("\nTarget met." if all(met) else "\nTarget missed.")
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())

"""The size of report.html, and the CPU time to save a result, for a small and a large city."""

import tempfile
import time
from pathlib import Path

import attrs
import numpy as np
import zoneframe.report.document  # loading Matplotlib is not what is measured

import zoneframe as zf
from zoneframe.apps.demo.town import make_town


@attrs.frozen
class FirstImprovements:
    """Takes the first moves that help, since the quality of the plans does not matter here."""

    moves: int

    def search(self, problem: zf.Problem, rng: np.random.Generator) -> zf.Candidates:
        plans = [problem.start]
        for beat, neighbour in rng.permutation(problem.city.edges):
            labels = plans[-1].copy()
            labels[beat] = labels[neighbour]
            if problem.score(labels) < problem.score(plans[-1]) and problem.is_legal(labels):
                plans.append(labels)
            if len(plans) > self.moves:
                break
        return zf.Candidates(plans[-3:])


def main() -> None:
    print("| beats | zones | `report.html` | time |\n|---|---|---|---|")
    for beats, zones in ((78, 6), (780, 60)):
        study = make_town(beats, zones).study(
            predictor=zf.plugin("predictor", "last-period"),
            evaluator=zf.plugin("evaluator", "larson"),
            search=FirstImprovements(moves=zones),
            sampling=zf.Sampling(when="never"),
        )
        result = study.run()
        with tempfile.TemporaryDirectory() as folder:
            began = time.process_time()
            result.save(folder)
            seconds = time.process_time() - began
            megabytes = (Path(folder) / "report.html").stat().st_size / 1e6
        print(f"| {beats} | {zones} | {megabytes:.1f} MB | {seconds:.1f} s |")


if __name__ == "__main__":
    main()

"""On 10,000 rows: the whole `petro run --no-plots` process, and the rock physics models.

usage: python -m benchmarks.log_speed
"""

import statistics
import subprocess
import sys
import tempfile
import time
import timeit
from pathlib import Path

import numpy as np

from benchmarks.log_accuracy import stoneley_well
from petro.io.results.write import write_curves
from petro.rockphysics.inclusions import differential
from petro.rockphysics.models import Rock, inclusion_velocities, invert_pore_types


def time_rock_physics() -> None:
    rng = np.random.default_rng(0)
    k, mu, porosity = (rng.uniform(low, high, 10_000) for low, high in ((60, 95), (28, 45), (0.01, 0.3)))
    aspect = np.exp(rng.uniform(np.log(0.02), 0, 10_000))
    rock = Rock(k, mu, porosity, 2.7, 2.71 - 1.7 * porosity, rng.uniform(0, 0.1, 10_000))
    vp = inclusion_velocities(rock, aspect).vp
    for label, work in (
        ("DEM", lambda: differential(k, mu, porosity, aspect)),
        ("Xu-Payne inversion", lambda: invert_pore_types(rock, vp)),
    ):
        print(f"{label}: median {statistics.median(timeit.repeat(work, number=1, repeat=5)):.2f} s")


def main() -> None:
    time_rock_physics()
    logs, tester, _ = stoneley_well(0, rows=10_000)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_curves(logs, folder / "logs")
        write_curves(tester, folder / "tester")
        run = [sys.executable, "-c", "import petro.cli; petro.cli.app()", "run", "logs.las", "-o", "out"]
        everything = ["--core", "tester.csv", "--set", "cementation.compare=all"]
        for label, more in (("defaults", []), ("--core and every m model", everything)):
            seconds = []
            for _ in range(5):
                start = time.perf_counter()
                subprocess.run([*run, "--no-plots", "--overwrite", *more], cwd=folder, capture_output=True, check=True)
                seconds.append(time.perf_counter() - start)
            print(f"{label}: median {statistics.median(seconds):.2f} s")


if __name__ == "__main__":
    main()

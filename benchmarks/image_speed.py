"""The whole `fmi run` process on a long synthetic well, beside the floor: one plain OpenCV pass over its pixels.

usage: python -m benchmarks.image_speed [--length M] [--form npz|dlis] [--rock usual|fractured|noise] [--plots]
Linux and macOS only, for the peak memory.
"""

import argparse
import contextlib
import json
import multiprocessing
import resource
import subprocess
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path


def prepare(folder: Path, length: float, form: str, rock: str) -> float:
    """Write the well, and return the floor's seconds: the best of three passes."""
    import cv2
    import numpy as np

    from benchmarks.long_well import LongWell

    well = LongWell(length, rock)
    getattr(well, f"write_{form}")(folder / f"image.{form}")
    well.write_logs(folder / "logs.las")
    cv2.setNumThreads(1)
    pixels = np.concatenate([np.nan_to_num(well.image(index), nan=100) for index in range(well.count)])
    seconds = []
    for _ in range(3):
        start = time.perf_counter()
        smooth = cv2.GaussianBlur(cv2.log(pixels), (0, 0), 1.0)
        edges = cv2.magnitude(cv2.Sobel(smooth, cv2.CV_32F, 1, 0), cv2.Sobel(smooth, cv2.CV_32F, 0, 1))
        cv2.connectedComponents((edges > 1).view(np.uint8))
        seconds.append(time.perf_counter() - start)
    return min(seconds)


def timed_run(arguments: list[str]) -> None:
    """Run the command in this process, and print when each stage began and the largest process's memory."""
    from fmi.cli import app
    from petro.commands import terminal

    began: dict[str, float] = {}
    terminal.progress_display = lambda quiet: contextlib.nullcontext(
        lambda stage, *_: began.setdefault(stage, time.time())
    )
    app(arguments, standalone_mode=False)
    peak = max(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    print(json.dumps([began, peak / (1 << 20 if sys.platform == "darwin" else 1 << 10)]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--length", type=float, default=600)
    parser.add_argument("--form", choices=("npz", "dlis"), default="npz")
    parser.add_argument("--rock", choices=("usual", "fractured", "noise"), default="usual")
    parser.add_argument("--plots", action="store_true", help="time a run with plots and report as well")
    parser.add_argument("--jobs", default="2")
    parser.add_argument("--keep", type=Path, help="write the well and the results here")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        with multiprocessing.get_context("spawn").Pool(1) as pool:  # apart, or its memory would count as the run's
            floor = pool.apply(prepare, (folder, options.length, options.form, options.rock))
        print(f"{options.length:g} m of {options.rock} rock from {options.form}: the floor takes {floor:.2f} s")
        line = [
            "run",
            str(folder / f"image.{options.form}"),
            "--logs",
            str(folder / "logs.las"),
            "-o",
            str(folder / "out"),
        ]
        line += f"--kind conductivity --diameter 8.5in --rm 0.05 --jobs {options.jobs} --quiet --overwrite".split()
        for flags in (["--no-plots"], [])[: 1 + options.plots]:
            code = f"from benchmarks.image_speed import timed_run; timed_run({line + flags})"
            start = time.time()
            began, peak = json.loads(
                subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout
            )
            marks = [("Starting", start), *began.items(), ("", time.time())]
            total = marks[-1][1] - start
            print(
                f"  {'no plots' if flags else 'plots'}: {total:.1f} s, {total / floor:.1f} times the floor, peak "
                f"{peak:.0f} MiB"
            )
            print("   ", ", ".join(f"{stage.lower()} {end - at:.1f} s" for (stage, at), (_, end) in pairwise(marks)))


if __name__ == "__main__":
    main()

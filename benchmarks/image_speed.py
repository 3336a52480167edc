"""The whole `fmi run` process on a long synthetic well, alone or side by side with an earlier commit.

usage: python -m benchmarks.image_speed [--length M...] [--form npz|dlis] [--rock ROCK | --strips FOLDER] [--plots]
                                        [--beside COMMIT] [--against-jobs N]
"""

import argparse
import filecmp
import multiprocessing
import sys
import tempfile
from contextlib import nullcontext
from pathlib import Path

from benchmarks.timing import Timing, checked_out, compile_first, timed_run

WELL_FLAGS = "--kind conductivity --diameter 8.5in --rm 0.05"
_STRIP_FLAGS = "--kind static --diameter 8.5in"


def write_well(folder: Path, length: float, options: argparse.Namespace) -> None:
    from benchmarks.long_well import LongWell, stacked_strips

    folder.mkdir(parents=True, exist_ok=True)
    well = LongWell(length, options.rock, stacked_strips(options.strips) if options.strips else None)
    getattr(well, f"write_{options.form}")(folder / f"image.{options.form}")
    well.write_logs(folder / "logs.las")


def measure(folder: Path, length: float, options: argparse.Namespace, earlier: Path | None) -> Timing:
    """Print the figures of one well, and return those of its run without plots."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:  # apart, or its memory would count as the run's
        pool.apply(write_well, (folder, length, options))
    print(f"{length:g} m of {'real' if options.strips else options.rock} rock from {options.form}")

    def run(output: str, flags: str, project: Path | None = None) -> Timing:
        image, logs, own = folder / f"image.{options.form}", folder / "logs.las", f"{flags} {kind}"
        return timed_run(image, folder / output, own, "--logs", str(logs), project=project)

    kind, timings = _STRIP_FLAGS if options.strips else WELL_FLAGS, []
    for name, flag in [("no plots", "--no-plots"), ("plots", "")][: 1 + options.plots]:
        timings.append(run("out", f"--jobs {options.jobs} {flag}"))
        print(f"  {name}: {timings[-1]}")
        if earlier:
            then = run("earlier", f"--jobs {options.jobs} {flag}", earlier)
            print(f"    {timings[-1].seconds / then.seconds:.2f} of the {then.seconds:.1f} s of {options.beside}")
    if options.against_jobs:
        run("other", f"--jobs {options.against_jobs} {'' if options.plots else '--no-plots'}")
        names = [str(path.relative_to(folder / "out")) for path in (folder / "out").rglob("*") if path.is_file()]
        same, unlike, missing = filecmp.cmpfiles(folder / "out", folder / "other", names, shallow=False)
        print(f"  --jobs {options.against_jobs}: {len(same)} of {len(names)} files are the same", *unlike, *missing)
        if unlike or missing:
            sys.exit(1)
    return timings[0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--length", type=float, nargs="+", default=[600], help="later ones are compared with the first")
    parser.add_argument("--form", choices=("npz", "dlis"), default="npz")
    parser.add_argument("--rock", choices=("usual", "rough", "fractured", "noise"), default="usual")
    parser.add_argument("--strips", type=Path, help="stack these real strips in place of the synthetic image")
    parser.add_argument("--beside", metavar="COMMIT", help="time that commit on the same files")
    parser.add_argument("--plots", action="store_true", help="time a run with plots and report as well")
    parser.add_argument("--jobs", default="2")
    parser.add_argument("--against-jobs", metavar="N", help="check that so many jobs write the very same files")
    parser.add_argument("--keep", type=Path, help="write the well and the results here")
    options = parser.parse_args()
    compile_first()
    with (
        tempfile.TemporaryDirectory() as scratch,
        checked_out(options.beside) if options.beside else nullcontext() as earlier,
    ):
        folder = (options.keep or Path(scratch)).absolute()
        first = measure(folder, options.length[0], options, earlier)
        for length in options.length[1:]:
            longer = measure(folder, length, options, earlier)
            times = longer.seconds / first.seconds
            print(f"  {length / options.length[0]:g} times the length takes {times:.1f} times as long")


if __name__ == "__main__":
    main()

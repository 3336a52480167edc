"""`fmi check`: a finished run in; what it finds of features planted in its own image out."""

from pathlib import Path

import numpy as np

from fmi.analysis.analyse import Conditions, describe_image, zones_of
from fmi.analysis.warnings import COARSEST_FOR_VUGS
from fmi.checking.trials import Outcome, lay_out_trials, run_trial
from fmi.checking.verdict import COLUMNS, plain_lines, tally, unsteady_intervals
from fmi.commands.review import reopen
from fmi.core.image import ImageLog
from fmi.io.check import FILE_NAME, FILES, Check
from fmi.io.read import read_image
from fmi.parallel.workers import Pool, open_pool
from fmi.plot.check import check_figure
from fmi.pores.histogram import vug_rules
from fmi.review.session import run_summary
from fmi.viewer.report import show_check
from petro.core.errors import InputError
from petro.core.notes import Notes, Progress
from petro.core.units import METRES_PER, Length, depth_text
from petro.core.version import __version__
from petro.io.logs.read import read_logs
from petro.io.results.folder import output_folder
from petro.io.results.write import write_csv
from petro.plot.tracks import plot_style

_USUAL_LENGTH, _USUAL_PIXELS = 30.0, 4_500_000  # metres, and the pixels of that at an electrical tool's sampling
_SHORTEST = 0.75  # metres: room for one fracture and a vug of each size


def check_run(folder: Path, length: str | None, seed: int, jobs: int, progress: Progress) -> tuple[Check, Notes]:
    """`length` is in the image's depth unit, unless it names its own."""
    summary, notes = run_summary(folder), Notes()
    if summary.get("version") != __version__:
        notes.warn(f"{folder} was written by another version. This checks today's detector, so run the well again.")
    files, settings = reopen(folder, summary, notes)
    # A dips table is the user's word on the planes, as edits are, and would reject every planted one.
    settings = settings.changed(picks=settings.picks.changed(table_file=None, edits_file=None))
    with output_folder(folder, FILES, files.inputs.paths, overwrite=True) as staging, open_pool(jobs) as pool:
        progress("Reading", 0, 1)
        pool.start(jobs)
        image, told = read_image(files.images, settings, Notes()), Notes()  # the run has told its guesses
        logs = read_logs(files.logs, settings, told, likely_unit=image.depth_unit) if files.logs else None
        hole, (scale, settings, _), _ = describe_image(image, settings, logs, told)
        conditions = Conditions(hole, scale, settings, vug_rules(image, scale, settings, told))
        outcomes = run_trials(image, conditions, _length(image, hole.radius, length), seed, pool, progress)
        zones = settings.merge.shift.intervals_on_image(zones_of(image, logs, settings, told))
        rows = tally(np.concatenate([outcome.results for outcome in outcomes]), zones)
        check = Check(lines=plain_lines(rows, outcomes), unsteady=unsteady_intervals(outcomes))
        _write(staging, folder, rows, check, METRES_PER[image.depth_unit])
    return check, notes


def _length(image: ImageLog, radius: float, asked: str | None) -> float:
    """The metres to check, if the image can be checked at all."""
    grid, unit = image.grid(radius), image.depth_unit
    shortest, own = grid.sized(_SHORTEST), len(np.unique(image.own_rows)) * image.step
    if own < shortest:
        raise InputError(
            f"{image.name}: {depth_text(own, unit)} of image is too short to check, which needs "
            f"{depth_text(shortest, unit)}. Run a longer interval."
        )
    if grid.pixel > COARSEST_FOR_VUGS:
        raise InputError(
            f"{image.name}: pixels of {1000 * grid.step:.0f} by {1000 * grid.arc:.0f} mm are too coarse to check, as "
            f"no vug can be measured on those over {1000 * COARSEST_FOR_VUGS:.0f} mm. Judge its picks by eye."
        )
    if asked is None:
        return max(min(_USUAL_LENGTH, _USUAL_PIXELS / image.columns * image.step), shortest)
    if (length := Length.parse(asked).metres(unit)) < shortest:
        raise InputError(f"--length {asked} is too short to check. Give {depth_text(shortest, unit)} or more.")
    return length


def run_trials(
    image: ImageLog, conditions: Conditions, length: float, seed: int, pool: Pool, progress: Progress
) -> list[Outcome]:
    count, trials = lay_out_trials(image, conditions, length, seed)
    outcomes: list[Outcome] = []
    with pool.working(count, progress) as run:
        progress("Checking", 0, count)
        for outcome in run(run_trial, trials):
            outcomes.append(outcome)
            progress("Checking", len(outcomes), count)
    return outcomes


def _write(staging: Path, folder: Path, rows: list[dict], check: Check, unit: float) -> None:
    write_csv(staging / "check.csv", COLUMNS, (list(row.values()) for row in rows))
    intervals = ((round(top / unit, 3), round(bottom / unit, 3), name) for top, bottom, name in check.unsteady)
    write_csv(staging / "unsteady.csv", ("top", "bottom", "curves"), intervals)
    (staging / FILE_NAME).write_text(check.model_dump_json(indent=2) + "\n", encoding="utf-8")
    (staging / "qc").mkdir()
    with plot_style():
        check_figure(rows, check.lines).savefig(staging / "qc" / "check.png", dpi=120)
    show_check(folder / "report.html", staging, check)

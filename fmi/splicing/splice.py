"""One image from runs that overlap: each depth from one run, with the change-over in quiet rock."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy.ndimage import uniform_filter1d

from fmi.core.geometry import Grid
from fmi.core.image import ImageLog, SplicedRun
from fmi.core.store import RowStore
from fmi.preprocessing.normalise import CALIBRATED, is_equalised
from fmi.splicing.registration import detail
from fmi.splicing.runs import SHORTEST_OVERLAP, Run, align, stretch_to_match
from petro.core.errors import InputError
from petro.core.notes import Notes
from petro.core.units import depth_text, interval_text
from petro.io.text.limits import check_size

_TOUCHING = 3.5  # rows: pieces of one file often repeat their last few
_USUAL_RADIUS = 0.108  # metres; the hole's own is not yet known, and only sets the size of what is matched
_QUIET = 0.3  # metres over which the rock at a change-over is judged
_SHOWN = 0.75  # metres above and below it that are kept for its picture
_ROWS_AT_ONCE = 4096


def overlap(images: list[ImageLog]) -> bool:
    ordered = sorted(images, key=lambda image: image.top)
    return any(upper.bottom - lower.top > _TOUCHING * max(upper.step, lower.step) for upper, lower in pairwise(ordered))


def splice(images: list[ImageLog], changes: list[float], notes: Notes) -> ImageLog:
    """`changes` are depths at which the user would go from one run to the next."""
    runs, repeats = _without_repeats([Run(image) for image in images])
    finest = min(run.image.step for run in runs), max(run.image.columns for run in runs)
    grid, unit = Grid(runs[0].top, *finest, _USUAL_RADIUS), runs[0].image.depth_unit
    cuts = [_join(upper, lower, grid, changes, notes) for upper, lower in pairwise(runs)]
    if unused := [depth for depth in changes if depth not in cuts]:
        spans = ", ".join(interval_text(run.top, run.bottom, unit) for run in runs)
        raise InputError(
            f"--splice {depth_text(unused[0], unit)} is no change-over between the runs ({spans}). "
            "Give one depth in each overlap, or none."
        )
    ends = np.maximum.accumulate([runs[0].top, *cuts, runs[-1].bottom]).tolist()
    records = [_record(run, *span) for run, span in zip(runs, pairwise(ends), strict=True)]
    for number, cut in enumerate(cuts, 1):
        around = grid.from_row(round(grid.row_at(cut - _SHOWN))), 2 * grid.rows_in(_SHOWN)
        pictures = np.array([run.read(*around) for run in runs[number - 1 : number + 1]])
        records[number] = records[number]._replace(change_over=pictures, change_over_length=2 * _SHOWN)
    records += [_compare(repeat, runs, grid, notes) for repeat in repeats]
    return replace(runs[0].image if len(runs) == 1 else _joined(runs, ends, grid), notes=notes, runs=records)


def _without_repeats(runs: list[Run]) -> tuple[list[Run], list[Run]]:
    """From the top down, those that add rock; and those that lie within a longer one, as far as depths can be told."""
    kept, repeats = list[Run](), list[Run]()
    for run in sorted(runs, key=lambda run: (round(run.top - run.bottom, 3), run.top, run.image.name)):
        slack = min(SHORTEST_OVERLAP, (run.bottom - run.top) / 10)
        is_repeat = any(other.top - slack <= run.top and run.bottom <= other.bottom + slack for other in kept)
        (repeats if is_repeat else kept).append(run)
    return sorted(kept, key=lambda run: run.top), repeats


def _join(upper: Run, lower: Run, grid: Grid, changes: list[float], notes: Notes) -> float:
    """Align the lower run, and return the depth from which it is used."""
    if not overlap([upper.image, lower.image]):
        lower.shift, lower.turn, lower.gain, lower.tone = (
            upper.shift,
            upper.turn,
            upper.gain,
            upper.tone,
        )  # a piece of it
        return (upper.bottom + lower.top) / 2
    given = next((depth for depth in changes if lower.top - SHORTEST_OVERLAP <= depth <= upper.bottom), None)
    is_aligned, names = align(lower, upper, grid, given), f"{upper.image.name} and {lower.image.name}"
    cut = given if given is not None and given >= lower.top else _quiet_depth(upper, lower, grid)
    at = depth_text(cut, upper.image.depth_unit)
    if is_aligned:
        notes.assume(f"{names} are spliced at {at}, the second {_corrections(lower)}; see splice.csv.")
    else:
        cause = "overlap too little to be matched" if np.isnan(lower.correlation) else "do not match where they overlap"
        notes.warn(
            f"{names} {cause}, so they are joined at {at} with no shift, turn or gain. Check that they are of one "
            "well, and look at the join in qc/splice.png."
        )
    return cut


def _corrections(run: Run) -> str:
    levels = f"a gain of {run.gain:.2f}" if run.tone is None else "its histogram matched"
    return f"moved by {run.shift:+.3f} m and turned by {run.turn:+.0f} degrees, with {levels}"


def _quiet_depth(upper: Run, lower: Run, grid: Grid) -> float:
    """Where least shows, away from the ends of their overlap, at which a tool starts and stops."""
    grid, rows = stretch_to_match(upper, lower, grid)
    if rows * grid.step < _QUIET:
        return (upper.bottom + lower.top) / 2
    busy = np.sum([np.mean(detail(run.read(grid, rows), grid) ** 2, axis=1) for run in (upper, lower)], axis=0)
    middle = uniform_filter1d(busy, grid.rows_in(_QUIET))[rows // 4 : -rows // 4]
    return grid.top + grid.step * (rows // 4 + int(middle.argmin()) - 0.5)


def _record(run: Run, top: float, bottom: float) -> SplicedRun:
    return SplicedRun(run.image.name, top, bottom, run.shift, run.turn, run.gain, run.correlation)


def _compare(repeat: Run, runs: list[Run], grid: Grid, notes: Notes) -> SplicedRun:
    main = max(runs, key=lambda run: min(run.bottom, repeat.bottom) - max(run.top, repeat.top))
    told = f"{repeat.image.name} repeats a part of {main.image.name}, and is not used"
    if align(repeat, main, grid):
        notes.assume(f"{told}. The two correlate at {repeat.correlation:.2f} once it is {_corrections(repeat)}.")
    else:
        notes.warn(f"{told}. The two do not match: check that they are of one well, and their depths.")
    return _record(repeat, np.nan, np.nan)


def _joined(runs: list[Run], ends: list[float], grid: Grid) -> ImageLog:
    first, rows = runs[0].image, round(grid.row_at(ends[-1])) + 1
    name = ", ".join(run.image.name for run in runs)
    check_size(name, rows, grid.columns)
    if first.kind not in CALIBRATED:
        _equalise_together(runs, ends)
    store, depths = RowStore((grid.columns,)), []
    starts = [0, *(int(np.ceil(grid.row_at(cut) - 1e-6)) for cut in ends[1:-1]), rows]
    for run, (start, stop) in zip(runs, pairwise(starts), strict=True):
        start = max(start, round(grid.row_at(run.top)))  # rows between two runs that do not meet are left out
        stop = min(stop, round(grid.row_at(run.bottom)) + 1)
        for row in range(start, stop, _ROWS_AT_ONCE):
            store.append(run.read(grid.from_row(row), min(_ROWS_AT_ONCE, stop - row)))
        depths.append(grid.top + grid.step * np.arange(start, stop))
    curves = [replace(table, depth=table.depth + run.shift) for run in runs for table in run.image.curves]
    return replace(first, pixels=store, depth=np.concatenate(depths), name=name, curves=curves, colours=None)


def _equalise_together(runs: list[Run], ends: list[float]) -> None:
    """Runs that were each equalised become one equalised image, by which the detector knows its scale."""
    ranks, parts = np.linspace(0, 1, 257), [run.sample(*span) for run, span in zip(runs, pairwise(ends), strict=True)]
    if all(run.tone is None for run in runs) or not all(part.size for part in parts):
        return
    own = [np.quantile(run.sample(), ranks) for run in runs]
    if not all(map(is_equalised, own)):
        return
    used = [run.toned(np.quantile(part, ranks)) for run, part in zip(runs, parts, strict=True)]
    for run, levels in zip(runs, own, strict=True):
        rank = np.average([np.interp(run.toned(levels), one, ranks) for one in used], axis=0, weights=np.diff(ends))
        run.tone = np.array([levels, own[0][0] + np.ptp(own[0]) * rank])

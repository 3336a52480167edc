"""What a picture holds besides one turn of the wall: margins with text, or the wall a second time."""

from pathlib import Path

import numpy as np
from scipy.ndimage import binary_opening, maximum_filter1d, median_filter
from scipy.signal import fftconvolve

from fmi.core.store import RowStore
from petro.core.errors import InputError
from petro.core.notes import Notes

_CHUNK_ROWS = 8192
_PAPER = 12.0  # levels of 255, within which a pixel is the colour of the page
_BLANK = 0.68  # of a line in a margin, whose rest is text; pads cover over a third of any row
_EMPTY = 0.98  # some line of a margin has no text at all
_THINNEST_MARGIN = 13  # pixels; a thinner one is removed as a frame
_SHORTEST_WALL = 8  # pixels; a ruled line or a row of letters is thinner
_ARM_SLACK, _FACING = 15, 0.85  # pixels within which an arm faces its twin, and the share of a gap that must
_OVERLAPS = (0.1, 0.76)  # of the width, that may be shown again
_GRAIN, _PEAK = 2, 31  # pixels
_REPEATED = 0.2  # correlation above that at other shifts; single turns of real walls stay under 0.1


def cropped(raster: RowStore, box: tuple[int, int, int, int], path: Path) -> RowStore:
    """The columns from left up to right, and the rows from top up to bottom."""
    (left, top, right, bottom), (rows, columns, channels) = box, raster.shape
    if not (left < right <= columns and top < bottom <= rows):
        raise InputError(
            f"{path}: --crop {left} {top} {right} {bottom} is not a part of this picture, which is {columns} pixels "
            f"wide and {rows} high. Give LEFT TOP RIGHT BOTTOM, counted from its top left corner."
        )
    part = RowStore((right - left, channels), raster.dtype)
    for start in range(top, bottom, _CHUNK_ROWS):
        part.append(raster[start : min(start + _CHUNK_ROWS, bottom)][:, left:right])
    return part


def check_layout(sample: np.ndarray, rows: int, corner: tuple[int, int], name: str, notes: Notes) -> None:
    """`sample` is evenly spread rows, 0 to 255, of a picture with so many `rows`, whose `corner` is (left, top)."""
    stride = -(-rows // len(sample))
    left, top, right, bottom = _within_margins(sample, stride)
    causes = ["has margins, perhaps with text"] if (right - left, bottom - top) != sample.shape[1::-1] else []
    if period := _period(sample[top:bottom, left:right].mean(axis=2)):
        causes.append(f"repeats every {period} pixels across its width")
        right = left + period
    if causes:
        box = np.array([left, top * stride, right, min(bottom * stride, rows)]) + np.tile(corner, 2)
        notes.warn(
            f"{name} {' and '.join(causes)}, but all of it is taken for one turn of the wall, so dips, azimuths and "
            f"areas are wrong. Cut the wall out, with about --crop {' '.join(map(str, box))}, and give --top and "
            "--bottom for that part."
        )


def _within_margins(sample: np.ndarray, stride: int) -> tuple[int, int, int, int]:
    """Left, top, right and bottom, in the sample."""
    rows, columns = sample.shape[:2]
    rim = np.concatenate([sample[0], sample[-1], sample[:, 0], sample[:, -1]]).round()
    colours, counts = np.unique(rim, axis=0, return_counts=True)
    paper = (np.abs(sample - colours[counts.argmax()]) <= _PAPER).all(axis=2)
    top, bottom = _ends(paper.mean(axis=1), _THINNEST_MARGIN / stride)
    # A bed may be as black or as white as the page, but has no text in it, and no margin beside it.
    inked = _has_ink(sample[:top], paper[:top]) or _has_ink(sample[bottom:], paper[bottom:])
    by_column = paper[top:bottom].mean(axis=0)
    left, right = _ends(by_column, _THINNEST_MARGIN)
    # A gap between pads may lie at the edge, but is no wider than the other gaps.
    widest_gap = _longest_run(by_column[left:right] > _BLANK)
    sides = (np.s_[top:bottom, :left], np.s_[top:bottom, right:])
    is_narrow = left + columns - right <= 1.5 * widest_gap + 2
    if (is_narrow and not any(_has_ink(sample[at], paper[at]) for at in sides)) or _faces_a_gap(paper, sides):
        left, right = 0, columns
    if not inked and right - left == columns:
        top, bottom = 0, rows
    return left, top, right, bottom


def _faces_a_gap(paper: np.ndarray, sides: tuple[tuple[slice, slice], ...]) -> bool:
    """Whether the blank at the edges is also across the hole, row by row. A tool's arms come in opposite pairs."""
    opposite = maximum_filter1d(np.roll(paper, paper.shape[1] // 2, axis=1), _ARM_SLACK, axis=1, mode="wrap")
    facing = np.concatenate([opposite[at][paper[at]] for at in sides])
    return bool(facing.size and facing.mean() > _FACING)


def _ends(blank: np.ndarray, thinnest: float) -> tuple[int, int]:
    """The first line of wall and the one after the last, given the share of each line that is paper."""
    wall = np.flatnonzero(binary_opening(blank < _BLANK, np.ones(_SHORTEST_WALL)))
    if not wall.size:
        return 0, len(blank)
    first, stop = int(wall[0]), int(wall[-1]) + 1
    has_first, has_last = (len(part) >= thinnest and part.max() > _EMPTY for part in (blank[:first], blank[stop:]))
    return first if has_first else 0, stop if has_last else len(blank)


def _has_ink(margin: np.ndarray, paper: np.ndarray) -> bool:
    """Whether what is not paper mostly stands far from it, as text does and the edge of a bed does not."""
    if paper.all() or not paper.any():
        return False
    contrast = np.abs(margin[~paper] - margin[paper][0]).mean(axis=1)
    return bool(len(contrast) > 50 and np.percentile(contrast, 75) > 128 and paper.mean() < 0.998)


def _longest_run(marks: np.ndarray) -> int:
    edges = np.flatnonzero(np.diff(np.r_[0, marks.astype(int), 0]))
    return int((edges[1::2] - edges[::2]).max(initial=0))


def _period(level: np.ndarray) -> int | None:
    """The width after which the grain of the picture comes again, if it does."""
    grain = np.sign(level[_GRAIN:] - level[:-_GRAIN])  # down the hole, so that pad gaps, which do repeat, give none
    width = grain.shape[1]
    if min(grain.shape) < _THINNEST_MARGIN:
        return None
    shared, compared = (
        fftconvolve(part, part[:, ::-1], axes=1).sum(axis=0)[width - 1 :] for part in (grain, np.abs(grain))
    )
    shifts = np.arange(round((1 - _OVERLAPS[1]) * width), round((1 - _OVERLAPS[0]) * width))
    match = shared[shifts] / (compared[shifts] + 0.02 * len(grain) * (width - shifts))
    peak = match - median_filter(match, _PEAK)  # beds match at any shift
    return int(shifts[np.argmax(peak > 0.9 * peak.max())]) if peak.max() > _REPEATED else None

"""How two pictures of one wall lie against each other, and how the levels of one become those of the other."""

from typing import NamedTuple

import numpy as np
from scipy import fft

from fmi.core.filters import blur, only
from fmi.core.geometry import Grid

_BROAD, _FINE = 0.03, 0.002  # metres: the detail between these is matched, as gain and shading differ between runs
_PEAK = 0.06  # metres to each side of a match that belong to it
_LEAST_CORRELATION, _UNIQUE = 0.15, 1.6  # a match has so much, and so many times that of any other shift
_PLAINLY_TURNED = 1.05  # times the correlation with no turn; level beds match at any
_LEVELS = np.r_[0.001, 0.004, np.linspace(0.01, 0.99, 50), 0.996, 0.999]  # quantiles; finer where the pores are


class Offset(NamedTuple):
    rows: int  # to move the second picture down by
    columns: int  # and clockwise
    correlation: float
    is_clear: bool


def register(first: np.ndarray, second: np.ndarray, grid: Grid, most_rows: int) -> Offset:
    """By normalised cross-correlation over the pixels that both measured. They have one shape, and NaN in gaps."""
    size = fft.next_fast_len(len(first) + most_rows, real=True), grid.columns
    (one, one_square, one_seen), (other, other_square, other_seen) = (
        [fft.rfft2(part, size) for part in _details(picture, grid)] for picture in (first, second)
    )
    shifts = np.arange(-most_rows, most_rows + 1)

    def sums(upper: np.ndarray, lower: np.ndarray) -> np.ndarray:
        return fft.irfft2(upper * lower.conj(), size)[shifts]

    shared = sums(one_seen, other_seen)
    energy = np.maximum(sums(one_square, other_seen) * sums(one_seen, other_square), 1e-9)
    correlation = sums(one, other) / np.sqrt(energy)
    # Where little is shared, chance gives more.
    score = correlation * np.sqrt(shared.clip(0) / max(shared.max(), 1)) * (shared > 1)
    row, column = np.unravel_index(score.argmax(), score.shape)
    rival = score[np.abs(shifts - shifts[row]) > grid.rows_for(_PEAK)].max(initial=0)
    is_clear = correlation[row, column] > _LEAST_CORRELATION and score[row, column] > _UNIQUE * rival
    turn = int(column) * bool(correlation[row, column] > _PLAINLY_TURNED * correlation[row, 0])
    half = grid.columns // 2
    return Offset(int(shifts[row]), (turn + half) % grid.columns - half, float(correlation[row, turn]), bool(is_clear))


def detail(picture: np.ndarray, grid: Grid) -> np.ndarray:
    """Of its ranks, which no tone curve changes; zero in gaps."""
    if not (seen := np.isfinite(picture)).any():
        return np.zeros(picture.shape, np.float32)
    levels, first = np.unique(np.quantile(picture[seen], _LEVELS), return_index=True)
    rank = only(np.interp(picture, levels, _LEVELS[first]).astype(np.float32), seen)

    def mean(metres: float) -> np.ndarray:
        sigmas = grid.sized(metres) / grid.step, grid.sized(metres) / grid.arc
        return blur(rank, *sigmas) / np.maximum(blur(seen, *sigmas), 1e-6)

    found = only(mean(_FINE) - mean(_BROAD), seen)
    return only(found - found.sum(axis=0) / np.maximum(seen.sum(axis=0), 1).astype(np.float32), seen)  # less stripes


def _details(picture: np.ndarray, grid: Grid) -> list[np.ndarray]:
    found = detail(picture, grid).astype(float)
    return [found, found**2, np.isfinite(picture).astype(float)]


def tone_table(own: np.ndarray, wanted: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """(2, levels): what gives some pixels the histogram of their twins. It runs on straight to the `ends` of a run."""
    levels, index = np.unique(np.quantile(own, _LEVELS), return_inverse=True)
    targets = np.bincount(index, np.quantile(wanted, _LEVELS)) / np.bincount(index)
    slope = np.ptp(targets) / np.ptp(levels) if len(levels) > 1 else 1.0
    low, high = min(ends[0], levels[0]) - 1, max(ends[1], levels[-1]) + 1
    beyond = targets[[0, -1]] + slope * (np.array([low, high]) - levels[[0, -1]])
    return np.array([np.r_[low, levels, high], np.r_[beyond[0], targets, beyond[1]]])

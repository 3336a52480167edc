"""A smooth shift of an image onto a log: the likeliest path through their correlation, window by window."""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d

STEP = 0.025  # metres between samples, and between the shifts tried
_WINDOW = 2.0  # metres: the standard deviation of a window's weights; it holds a few beds
_KNOT = 40  # samples between the depths at which the shift is found
_STRETCH = 4  # shifts by which it may change from one knot to the next, or a tenth of their distance
_STIFFNESS = 0.06  # the evidence that a change of one shift costs; it grows as the square
_GOOD, _BEST = 0.7, 0.99  # correlations: the least that is a match, and the most that counts
_LEAST_SHARED = 0.3  # of a window
_OVER_CHANCE = 1.5  # times the evidence that the image has upside down
_SMOOTH = 1.0  # knots


class Match(NamedTuple):
    samples: np.ndarray  # the index of each knot
    shift: np.ndarray  # metres
    correlation: np.ndarray

    @property
    def is_good(self) -> np.ndarray:
        return self.correlation >= _GOOD


def match_curves(image: np.ndarray, log: np.ndarray) -> Match | None:
    """Both are sampled every `STEP`, and the `log` goes on beyond each end of the `image` as far as a shift may.

    Where there is no match the shift runs straight between its neighbours. None if chance explains the whole.
    """
    correlation = _correlations(image, log)
    path, evidence = _best_path(correlation)
    samples, along = np.arange(0, len(image), _KNOT), correlation[np.arange(len(path)), path]
    along[(path == 0) | (path == correlation.shape[1] - 1)] = 0  # the true shift may lie further off
    if not (good := along >= _GOOD).any() or evidence < _OVER_CHANCE * _best_path(_correlations(image[::-1], log))[1]:
        return None
    shift = np.interp(samples, samples[good], STEP * (path[good] - correlation.shape[1] // 2))
    return Match(samples, gaussian_filter1d(shift, _SMOOTH, mode="nearest"), along)


def _correlations(image: np.ndarray, log: np.ndarray) -> np.ndarray:
    """(knots, shifts). Curves that share too little, or are flat, have none."""
    knots, found = -(-len(image) // _KNOT), []
    for start in range(len(log) - len(image) + 1):
        moved = log[start : start + len(image)]
        is_shared = np.isfinite(image + moved)
        x, y = (np.where(is_shared, curve, 0) for curve in (image, moved))
        terms = np.pad([is_shared, x, y, x * x, y * y, x * y], ((0, 0), (_KNOT // 2, _KNOT)))[:, : knots * _KNOT]
        by_knot = terms.reshape(len(terms), knots, _KNOT).mean(axis=2)
        shared, *sums = gaussian_filter1d(by_knot, _WINDOW / STEP / _KNOT, mode="constant")
        x, y, xx, yy, xy = np.divide(sums, np.maximum(shared, _LEAST_SHARED / 2))
        spread = np.sqrt(np.maximum((xx - x * x) * (yy - y * y), 1e-12))
        found.append((xy - x * y) / spread * (shared > _LEAST_SHARED))
    return np.transpose(found)


def _best_path(correlation: np.ndarray) -> tuple[np.ndarray, float]:
    """By knot, the index of its shift; and the evidence for them all."""
    evidence = -np.log(1 - correlation.clip(0, _BEST) ** 2)
    changes, shifts = np.arange(-_STRETCH, _STRETCH + 1)[:, None], np.arange(correlation.shape[1])
    sources, best, choices = (shifts + changes).clip(0, shifts[-1]), evidence[0], []
    for own in evidence[1:]:
        totals = best[sources] - _STIFFNESS * changes**2
        choices.append(sources[totals.argmax(axis=0), shifts])
        best = totals.max(axis=0) + own
    path = [best.argmax()]
    for choice in reversed(choices):
        path.append(choice[path[-1]])
    return np.array(path[::-1]), float(best.max())

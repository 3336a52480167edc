"""Intervals of steady bedding dip, and dips with that structure removed."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.ndimage import median_filter

from fmi.core.geometry import angle_between
from petro.core.orientation import dip_of_pole, mean_pole, pole

_FEWEST, _SHORTEST = 5, 2.0  # beds and metres of an interval; less is a cross-bed set or a drape
_LEAST_CHANGE = 4.0  # degrees between two intervals
_CLEAR = 5.0  # standard errors between them; neighbouring beds are alike, so the usual three are too few
_AGREEMENT = 8.0  # degrees from the mean, beyond which a bed is a stray
_SMOOTHING = 5  # beds in a running median, which drops strays and keeps steps


@dataclass(frozen=True)
class Interval:
    """A row of structure.csv. `spread` is the root mean square angle of its beds from their mean."""

    top: float
    bottom: float
    dip: float
    azimuth: float
    count: int
    spread: float


def _merged(depth: np.ndarray, poles: np.ndarray) -> np.ndarray:
    """The first bed of each interval, and the end. The most alike neighbours are joined until all are distinct."""
    running = np.cumsum(np.r_[np.zeros((1, 3)), poles], axis=0)
    edges = np.linspace(0, len(depth), len(depth) // _FEWEST + 1).astype(int)
    while len(edges) > 2:
        sums, counts = np.diff(running[edges], axis=0), np.diff(edges)
        strength = np.linalg.norm(sums, axis=1)
        change = np.radians(angle_between(*((sums / strength[:, None])[part] for part in (np.s_[:-1], np.s_[1:]))))
        cost = change**2 / (1 / counts[:-1] + 1 / counts[1:])
        scatter = 2 * np.convolve(counts - strength, [1, 1], "valid") / np.convolve(counts, [1, 1], "valid")
        is_short = depth[edges[1:] - 1] - depth[edges[:-1]] < _SHORTEST
        is_alike = (change < np.radians(_LEAST_CHANGE)) | (cost < _CLEAR**2 * scatter) | is_short[:-1] | is_short[1:]
        if not is_alike.any():
            break
        edges = np.delete(edges, 1 + np.where(is_alike, cost, np.inf).argmin())
    return edges


def _steady_pole(poles: np.ndarray) -> np.ndarray | None:
    """The mean of the beds that agree; None unless most do."""
    mean = mean_pole(np.median(poles, axis=0)[None])
    for _ in range(3):
        if 2 * (agree := angle_between(poles, mean) <= _AGREEMENT).sum() <= len(poles):
            return None
        mean = mean_pole(poles[agree])
    return mean


def _sharpened(edges: np.ndarray, poles: np.ndarray) -> np.ndarray:
    """Each boundary moved to the bed at which the upper dip gives way to the lower."""
    edges = edges.copy()
    for at in range(1, len(edges) - 1):
        start, middle, stop = edges[at - 1 : at + 2]
        above, below = (
            angle_between(poles[start:stop], mean_pole(part)) for part in (poles[start:middle], poles[middle:stop])
        )
        edges[at] = start + 1 + np.cumsum(above - below)[:-1].argmin()
    return edges


def find_intervals(depth: np.ndarray, poles: np.ndarray, top: float, bottom: float) -> list[Interval]:
    """From the beds of an image between `top` and `bottom`, downward. Where they are not steady there is none."""
    if len(depth) < _FEWEST:
        return []
    poles = poles * np.where(poles @ mean_pole(poles) < 0, -1, 1)[:, None]  # upright beds dip either way
    smooth = median_filter(poles, (_SMOOTHING, 1), mode="mirror")
    smooth /= np.linalg.norm(smooth, axis=1, keepdims=True)
    edges = _sharpened(_merged(depth, smooth), smooth)
    ends, found = np.r_[top, (depth[1:] + depth[:-1]) / 2, bottom], []
    for start, stop in pairwise(edges.tolist()):
        if stop - start >= _FEWEST and (mean := _steady_pole(poles[start:stop])) is not None:
            dip, azimuth = map(float, dip_of_pole(mean))
            spread = float(np.sqrt(np.mean(angle_between(poles[start:stop], mean) ** 2)))
            found.append(Interval(float(ends[start]), float(ends[stop]), dip, azimuth, stop - start, spread))
    return found


def restored(poles: np.ndarray, dip: np.ndarray, azimuth: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The dip and azimuth of each plane, turned about the strike of its structural dip until that is level."""
    tilted = pole(dip, azimuth)
    axis = np.cross(tilted, [0, 0, 1])  # its length is the sine of the turn
    across = np.cross(axis, poles)
    return dip_of_pole(poles + across + np.cross(axis, across) / (1 + tilted[..., 2:]))

"""Moving curves between depth axes and vertical resolutions."""

import numpy as np

_GAP_STEPS = 2.5  # samples further apart than this many usual steps have a gap between them
_SAME_DEPTH = 1e-5  # metres: rounding in a file, not a distance


def usual_step(depth: np.ndarray) -> float:
    steps = np.diff(depth)
    return float(np.median(steps[steps > 0])) if steps.any() else 0.0


def sample_edges(depth: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The top and bottom of the rock that each sample stands for: half way to its neighbours, but not over a gap."""
    step, apart = usual_step(depth), np.diff(depth)
    half = np.where(apart > _GAP_STEPS * step, step, apart) / 2
    return depth - np.r_[step / 2, half], depth + np.r_[half, step / 2]


def interpolate(depth: np.ndarray, values: np.ndarray, at: np.ndarray) -> np.ndarray:
    """Linear interpolation that gives no value outside the curve, beside a null or across a gap."""
    below = np.clip(np.searchsorted(depth, at), 0, len(depth) - 1)
    above = np.maximum(below - 1, 0)
    bridged = depth[below] - depth[above] > _GAP_STEPS * usual_step(depth)
    result = np.where(bridged, np.nan, np.interp(at, depth, values, left=np.nan, right=np.nan))
    for side in (above, below):
        result = np.where(np.abs(depth[side] - at) < _SAME_DEPTH, values[side], result)
    return result


def nearest_index(depth: np.ndarray, at: np.ndarray) -> np.ndarray:
    """Index of the sample nearest to each of `at`."""
    return np.searchsorted((depth[1:] + depth[:-1]) / 2, at)


def to_log_resolution(depth: np.ndarray, values: np.ndarray, at: np.ndarray, *, resolution: float = 0.6) -> np.ndarray:
    """A finely sampled curve as a logging tool would see it.

    Parameters
    ----------
    depth, values : ndarray
        Increasing depths in metres, and the curve at them, in any unit.
    at : ndarray
        The depths wanted, m.
    resolution : float, optional
        The tool's response is a Gaussian with 95 % of its weight inside this length, m. Zero only interpolates.

    Returns
    -------
    ndarray
        The curve at `at`, in its own unit. Nulls carry no weight, and a depth at which the curve itself has no value
        gets none.

    Notes
    -----
    For quantities that average by volume, such as porosity.

    Examples
    --------
    >>> depth = np.linspace(0, 10, 1001)
    >>> bed = np.where(abs(depth - 5) < 0.155, 0.1, 0)  # 31 cm thick: one standard deviation either way
    >>> print(to_log_resolution(depth, bed, np.array([5.0])).round(2))
    [0.07]
    """
    known = np.isfinite(values)
    if depth[0] == depth[-1] or resolution <= 0:
        return interpolate(depth, values, at)
    step = usual_step(depth)
    even = depth[0] + step * np.arange(round((depth[-1] - depth[0]) / step) + 1)
    nearest = nearest_index(depth, even)
    weight = known[nearest] & (np.abs(depth[nearest] - even) <= step)
    sigma = resolution / 4 / step
    reach = int(4 * sigma + 0.5)
    bell = np.exp(-0.5 * (np.arange(-reach, reach + 1) / sigma) ** 2)
    total, share = (
        np.interp(at, even, np.convolve(series, bell)[reach : reach + len(even)])
        for series in (np.where(weight, values[nearest], 0.0), weight.astype(float))
    )
    nearest = nearest_index(depth, at)
    seen = known[nearest] & (np.abs(depth[nearest] - at) <= step) & (share > 0)
    return np.divide(total, share, out=np.full(len(at), np.nan), where=seen)

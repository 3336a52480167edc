"""Dividing total porosity among matrix, vugs and fractures."""

from typing import NamedTuple

import numpy as np

_SHIFT_STEP = 0.025  # metres
_FEWEST_SAMPLES = 20  # for a correlation


class TriplePorosity(NamedTuple):
    """Three fractions of bulk volume that sum to the total, and where the image had to be scaled down."""

    matrix: np.ndarray
    vug: np.ndarray
    fracture: np.ndarray
    scaled: np.ndarray


def split_porosity(total: np.ndarray, vug: np.ndarray, fracture: np.ndarray) -> TriplePorosity:
    """Take vugs and fractures out of the total porosity; what is left is matrix.

    Parameters
    ----------
    total, vug, fracture : ndarray
        Porosities at the same depths, fractions of bulk volume.

    Returns
    -------
    TriplePorosity
        A named tuple of `matrix`, `vug` and `fracture`, which sum to the total, and `scaled`: true where vugs and
        fractures exceeded it and were scaled down in proportion. The three are NaN where any input is NaN or negative.

    Notes
    -----
    All three curves must have one vertical resolution; see `to_log_resolution`.

    Examples
    --------
    >>> split_porosity(np.array([0.10]), np.array([0.03]), np.array([0.01])).matrix
    array([0.06])
    """
    known = (total >= 0) & (vug >= 0) & (fracture >= 0)
    secondary = vug + fracture
    scaled = known & (secondary > total)
    factor = np.divide(total, secondary, out=np.where(known, 1.0, np.nan), where=scaled)
    return TriplePorosity(np.maximum(total - secondary * factor, 0), vug * factor, fracture * factor, scaled)


def secondary_agreement(from_image: np.ndarray, from_logs: np.ndarray, *, tolerance: float = 0.02) -> float | None:
    """The share of depths at which two secondary porosities agree.

    Parameters
    ----------
    from_image, from_logs : ndarray
        Secondary porosities at the same depths and resolution, fractions.
    tolerance : float, optional
        The greatest difference that counts as agreement, a fraction of bulk volume.

    Returns
    -------
    float or None
        From 0 to 1, of the depths that have both; None where none has.

    Notes
    -----
    It has meaning only in clean rock and good hole, so leave other depths out.

    Examples
    --------
    >>> secondary_agreement(np.array([0.03, 0.08, np.nan]), np.array([0.04, 0.02, 0.01]))
    0.5
    """
    difference = np.abs(from_image - from_logs)
    difference = difference[np.isfinite(difference)]
    return float(np.mean(difference <= tolerance)) if difference.size else None


def find_depth_shift(
    image_depth: np.ndarray, from_image: np.ndarray, log_depth: np.ndarray, from_logs: np.ndarray, *, reach: float = 2.0
) -> tuple[float, float]:
    """The shift that best matches a curve of the image to one of the logs.

    Parameters
    ----------
    image_depth, from_image : ndarray
        Increasing depths in metres, and the image's curve at them, in any unit.
    log_depth, from_logs : ndarray
        Depths in metres, and the logs' curve at them.
    reach : float, optional
        The greatest shift to try either way, m. Shifts are tried every 2.5 cm.

    Returns
    -------
    shift : float
        Metres to add to the image's depths.
    correlation : float
        Of the curves at that shift. The result is (0, -1) where they are flat or share fewer than 20 samples.

    Notes
    -----
    The curves must have one vertical resolution. The shift is one constant, with no stretch.

    Examples
    --------
    >>> depth = np.arange(0, 10, 0.1)
    >>> print(np.round(find_depth_shift(depth, np.exp(-((depth - 5) ** 2)), depth, np.exp(-((depth - 5.5) ** 2))), 3))
    [0.5 1. ]
    """
    best = 0.0, -1.0
    for shift in _SHIFT_STEP * np.arange(-round(reach / _SHIFT_STEP), round(reach / _SHIFT_STEP) + 1):
        moved = np.interp(log_depth, image_depth + shift, from_image, left=np.nan, right=np.nan)
        both = np.isfinite(moved + from_logs)
        if both.sum() >= _FEWEST_SAMPLES and np.ptp(moved[both]) > 0 and np.ptp(from_logs[both]) > 0:
            best = max(
                best,
                (round(float(shift), 3), float(np.corrcoef(moved[both], from_logs[both])[0, 1])),
                key=lambda one: one[1],
            )
    return best

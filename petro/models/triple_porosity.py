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
    """Take vugs and fractures out of the total; what is left is matrix.

    All three curves must have one vertical resolution. Where vugs and fractures exceed the total, both are scaled
    down in proportion. Where any input has no value or is negative, no output has one.

    >>> split_porosity(np.array([0.10]), np.array([0.03]), np.array([0.01])).matrix
    array([0.06])
    """
    known = (total >= 0) & (vug >= 0) & (fracture >= 0)
    secondary = vug + fracture
    scaled = known & (secondary > total)
    factor = np.divide(total, secondary, out=np.where(known, 1.0, np.nan), where=scaled)
    return TriplePorosity(np.maximum(total - secondary * factor, 0), vug * factor, fracture * factor, scaled)


def secondary_agreement(from_image: np.ndarray, from_logs: np.ndarray, *, tolerance: float = 0.02) -> float | None:
    """The share of depths at which two secondary porosities agree, or None where no depth has both."""
    difference = np.abs(from_image - from_logs)
    difference = difference[np.isfinite(difference)]
    return float(np.mean(difference <= tolerance)) if difference.size else None


def find_depth_shift(
    image_depth: np.ndarray, from_image: np.ndarray, log_depth: np.ndarray, from_logs: np.ndarray, *, reach: float = 2.0
) -> tuple[float, float]:
    """The metres to add to image depths for the best match of two curves of one resolution, and their correlation."""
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

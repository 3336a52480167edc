"""Shale volume. An index is not limited to 0 to 1: a reading beyond an end point shows as such."""

from collections.abc import Callable, Sequence

import numpy as np

from petro.core.arrays import Values, equation, fraction, positive

Point = tuple[Values, Values]

_COMBINATIONS: dict[str, Callable[..., np.ndarray]] = {"minimum": np.nanmin, "mean": np.nanmean, "median": np.nanmedian}


@equation
def shale_index(log: Values, clean: Values, shale: Values) -> Values:
    """Where a log lies between its clean reading (0) and its shale reading (1).

    It serves gamma ray, Th, K, U, SP (clean being the static SP), and any one porosity log.

    >>> shale_index([20, 45], 20, 120)
    array([0.  , 0.25])
    """
    return (log - clean) / (shale - clean)


@equation
def larionov_young(index: Values) -> Values:
    """Shale volume of Tertiary rock from a gamma-ray index of 0 to 1."""
    return 0.083 * (2 ** (3.7 * fraction(index)) - 1)


@equation
def larionov_old(index: Values) -> Values:
    """Shale volume of older rock from a gamma-ray index of 0 to 1."""
    return 0.33 * (2 ** (2 * fraction(index)) - 1)


@equation
def steiber(index: Values) -> Values:
    """Steiber's shale volume from a gamma-ray index of 0 to 1."""
    return fraction(index) / (3 - 2 * index)


@equation
def clavier(index: Values) -> Values:
    """Clavier's shale volume from a gamma-ray index of 0 to 1."""
    return 1.7 - np.sqrt(3.38 - (fraction(index) + 0.7) ** 2)


@equation
def resistivity_shale(resistivity: Values, clean: Values, shale: Values, *, b: float = 1.0) -> Values:
    """Shale volume from deep resistivity, in ohm.m. Water-bearing porous rock reads as shale."""
    ratio = shale / positive(resistivity) * (clean - resistivity) / positive(clean - shale)
    return np.sign(ratio) * np.abs(ratio) ** (1 / b)


@equation
def crossplot_shale(first: Values, second: Values, clean_line: tuple[Point, Point], shale: Point) -> Values:
    """Shale volume from two porosity logs: the distance from the clean line, over that of the shale point.

    Each point is a reading of (first, second). The clean line runs through matrix and fluid, or any two clean
    points. Not valid in gas or bad hole.
    """
    (x1, y1), (x2, y2) = clean_line

    def distance(x: Values, y: Values) -> np.ndarray:
        return np.asarray((x2 - x1) * (y - y1) - (y2 - y1) * (x - x1))

    return distance(first, second) / distance(*shale)


def combine_shale(indicators: Sequence[np.ndarray], how: str = "minimum") -> np.ndarray:
    """The `minimum`, `mean` or `median` of the indicators that have a value at each depth."""
    stack = np.array(indicators, float)
    known = np.isfinite(stack).any(axis=0)
    return np.where(known, _COMBINATIONS[how](np.where(known, stack, 0), axis=0), np.nan)

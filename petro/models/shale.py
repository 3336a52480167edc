"""Shale volume. An index is not limited to 0 to 1: a reading beyond an end point shows as such."""

from collections.abc import Callable, Sequence

import numpy as np

from petro.core.arrays import Values, equation, fraction, positive

Point = tuple[Values, Values]

_COMBINATIONS: dict[str, Callable[..., np.ndarray]] = {"minimum": np.nanmin, "mean": np.nanmean, "median": np.nanmedian}


@equation
def shale_index(log: Values, clean: Values, shale: Values) -> Values:
    """Where a log lies between its clean reading (0) and its shale reading (1).

    Parameters
    ----------
    log : float or ndarray
        Gamma ray, Th, K, U, SP or any one porosity log, in any unit.
    clean, shale : float or ndarray
        Its readings in clean rock (for SP, the static SP) and in shale, in the same unit.

    Returns
    -------
    ndarray
        The index, not limited to 0 to 1; NaN where the two readings are equal.

    Notes
    -----
    Total gamma ray overstates shale in uranium-rich carbonate. A porosity log serves only at even porosity.

    Examples
    --------
    >>> shale_index([20, 45], 20, 120).tolist()
    [0.0, 0.25]
    """
    return (log - clean) / (shale - clean)


@equation
def larionov_young(index: Values) -> Values:
    """Shale volume by Larionov's curve for young rock, ``0.083 (2^(3.7 index) - 1)``.

    Parameters
    ----------
    index : float or ndarray
        The gamma-ray `shale_index`, 0 to 1.

    Returns
    -------
    ndarray
        Shale volume, a fraction; NaN where the index is out of range.

    Notes
    -----
    For Tertiary, unconsolidated rock.

    Examples
    --------
    >>> print(larionov_young(0.5).round(3))
    0.216
    """
    return 0.083 * (2 ** (3.7 * fraction(index)) - 1)


@equation
def larionov_old(index: Values) -> Values:
    """Shale volume by Larionov's curve for older rock, ``0.33 (2^(2 index) - 1)``.

    Parameters
    ----------
    index : float or ndarray
        The gamma-ray `shale_index`, 0 to 1.

    Returns
    -------
    ndarray
        Shale volume, a fraction; NaN where the index is out of range.

    Notes
    -----
    For consolidated rock, older than Tertiary.

    Examples
    --------
    >>> print(larionov_old(0.5).round(3))
    0.33
    """
    return 0.33 * (2 ** (2 * fraction(index)) - 1)


@equation
def steiber(index: Values) -> Values:
    """Shale volume by Steiber's curve, ``index / (3 - 2 index)``.

    Parameters
    ----------
    index : float or ndarray
        The gamma-ray `shale_index`, 0 to 1.

    Returns
    -------
    ndarray
        Shale volume, a fraction; NaN where the index is out of range.

    Notes
    -----
    Empirical, for rock in which the plain index overstates shale.

    Examples
    --------
    >>> print(steiber(0.5))
    0.25
    """
    return fraction(index) / (3 - 2 * index)


@equation
def clavier(index: Values) -> Values:
    """Shale volume by Clavier's curve, ``1.7 - sqrt(3.38 - (index + 0.7)^2)``.

    Parameters
    ----------
    index : float or ndarray
        The gamma-ray `shale_index`, 0 to 1.

    Returns
    -------
    ndarray
        Shale volume, a fraction; NaN where the index is out of range.

    Notes
    -----
    Empirical, for rock in which the plain index overstates shale.

    Examples
    --------
    >>> print(clavier(0.5).round(3))
    0.307
    """
    return 1.7 - np.sqrt(3.38 - (fraction(index) + 0.7) ** 2)


@equation
def resistivity_shale(resistivity: Values, clean: Values, shale: Values, *, b: float = 1.0) -> Values:
    """Shale volume from deep resistivity: ``((Rsh / Rt) (Rclean - Rt) / (Rclean - Rsh))^(1/b)``.

    Parameters
    ----------
    resistivity : float or ndarray
        The log Rt, ohm.m.
    clean, shale : float or ndarray
        Its readings in clean rock and in shale, ohm.m.
    b : float, optional
        The exponent.

    Returns
    -------
    ndarray
        Shale volume, not limited to 0 to 1; NaN unless `clean` is above `shale`.

    Notes
    -----
    For tight or hydrocarbon-bearing rock. Water-bearing porous rock reads as shale.

    Examples
    --------
    >>> print(resistivity_shale(10, 102, 2).round(3))
    0.184
    """
    ratio = shale / positive(resistivity) * (clean - resistivity) / positive(clean - shale)
    return np.sign(ratio) * np.abs(ratio) ** (1 / b)


@equation
def crossplot_shale(first: Values, second: Values, clean_line: tuple[Point, Point], shale: Point) -> Values:
    """Shale volume from two porosity logs: the distance from the clean line, over that of the shale point.

    Parameters
    ----------
    first, second : float or ndarray
        Two of density, neutron and sonic, each in any unit.
    clean_line : tuple of two points
        Matrix and fluid, or any two clean points. A point is a tuple of the readings of `first` and `second`.
    shale : point
        The readings in shale.

    Returns
    -------
    ndarray
        Shale volume, not limited to 0 to 1; NaN where the shale point lies on the clean line.

    Notes
    -----
    Not valid in gas or bad hole.

    Examples
    --------
    >>> print(crossplot_shale(0.25, 0.15, ((0, 0), (1, 1)), (0.45, 0.05)).round(3))  # neutron and density porosity
    0.25
    """
    (x1, y1), (x2, y2) = clean_line

    def distance(x: Values, y: Values) -> np.ndarray:
        return np.asarray((x2 - x1) * (y - y1) - (y2 - y1) * (x - x1))

    return distance(first, second) / distance(*shale)


def combine_shale(indicators: Sequence[np.ndarray], how: str = "minimum") -> np.ndarray:
    """One shale volume from the indicators that have a value at each depth.

    Parameters
    ----------
    indicators : sequence of ndarray
        Shale volumes at the same depths, fractions.
    how : {"minimum", "mean", "median"}, optional
        How to combine them.

    Returns
    -------
    ndarray
        Shale volume, a fraction; NaN where no indicator has a value.

    Notes
    -----
    The minimum suits indicators that err on the high side, as most do.

    Examples
    --------
    >>> combine_shale([np.array([0.2, np.nan]), np.array([0.1, 0.4])]).tolist()
    [0.1, 0.4]
    """
    stack = np.array(indicators, float)
    known = np.isfinite(stack).any(axis=0)
    return np.where(known, _COMBINATIONS[how](np.where(known, stack, 0), axis=0), np.nan)

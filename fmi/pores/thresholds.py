"""Cut-offs on the plain histogram of an image. Pixels above the cut-off are vugs.

These split dark beds from light ones as readily as vugs from matrix, so they suit one uniform zone at a time.
Each raises `ValueError` where the histogram does not have the shape that it needs.
"""

from collections.abc import Callable

import numpy as np

from fmi.core.filters import MAD_TO_SIGMA


def _measured(values: np.ndarray) -> np.ndarray:
    values = np.asarray(values)
    if not (is_finite := np.isfinite(values)).any():
        raise ValueError("no pixel is measured")
    return values[is_finite]


def otsu_cutoff(values: np.ndarray) -> float:
    """The cut-off that leaves the least variance within its two classes.

    Parameters
    ----------
    values : ndarray
        Pixels of any shape, in any unit in which high is open. NaN is ignored.

    Returns
    -------
    float
        In the unit of `values`. Pixels above it are vugs.

    Notes
    -----
    For one uniform zone with two classes of like size. It splits even rock that has no vugs.

    Examples
    --------
    >>> values = np.random.default_rng(0).normal([0, 6], 1, (50_000, 2)).ravel()
    >>> round(otsu_cutoff(values))
    3
    """
    from skimage.filters import threshold_otsu

    return float(threshold_otsu(_measured(values)))


def multi_otsu_cutoff(values: np.ndarray) -> float:
    """The upper of the two cut-offs that make three classes: tight rock, porous rock and vugs.

    Parameters
    ----------
    values : ndarray
        Pixels of any shape, in any unit in which high is open. NaN is ignored.

    Returns
    -------
    float
        In the unit of `values`. Pixels above it are vugs.

    Raises
    ------
    ValueError
        If there are fewer than three different values.

    Notes
    -----
    For one zone that has all three classes. It splits even rock that has no vugs.

    Examples
    --------
    >>> values = np.random.default_rng(0).normal([0, 6, 12], 1, (50_000, 3)).ravel()
    >>> round(multi_otsu_cutoff(values))
    9
    """
    from skimage.filters import threshold_multiotsu

    return float(threshold_multiotsu(_measured(values), classes=3)[-1])


def valley_cutoff(values: np.ndarray) -> float:
    """The lowest point between the two peaks that are left when the histogram is smoothed.

    Parameters
    ----------
    values : ndarray
        Pixels of any shape, in any unit in which high is open. NaN is ignored.

    Returns
    -------
    float
        In the unit of `values`. Pixels above it are vugs.

    Raises
    ------
    ValueError
        If the histogram has only one peak.

    Notes
    -----
    For one uniform zone in which vugs make a peak of their own.

    Examples
    --------
    >>> values = np.random.default_rng(0).normal([0, 6], 1, (50_000, 2)).ravel()
    >>> round(valley_cutoff(values))
    3
    """
    from skimage.filters import threshold_minimum

    try:
        return float(threshold_minimum(_measured(values)))
    except RuntimeError:
        raise ValueError("the histogram has only one peak, so no valley") from None


def mode_sigma_cutoff(values: np.ndarray, sigmas: float = 4.5) -> float:
    """The matrix mode plus some standard deviations, measured on the side that has no vugs.

    Parameters
    ----------
    values : ndarray
        Pixels of any shape, in any unit in which high is open. NaN is ignored.
    sigmas : float, optional
        How many standard deviations.

    Returns
    -------
    float
        In the unit of `values`. Pixels above it are vugs; there may be none.

    Notes
    -----
    For one uniform zone whose matrix makes the highest peak, and a nearly normal one.

    Examples
    --------
    >>> round(mode_sigma_cutoff(np.random.default_rng(0).normal(10, 1, 100_000), sigmas=4))
    14
    """
    values = _measured(values)
    counts, edges = np.histogram(values, bins=256)
    peak = int(np.convolve(counts, np.hanning(15), "same").argmax())
    mode = (edges[peak] + edges[peak + 1]) / 2
    return float(mode + sigmas * MAD_TO_SIGMA * np.median(mode - values[values <= mode]))


PLAIN_METHODS: dict[str, Callable[[np.ndarray, float], float]] = {
    "otsu": lambda values, _: otsu_cutoff(values),
    "multi-otsu": lambda values, _: multi_otsu_cutoff(values),
    "valley": lambda values, _: valley_cutoff(values),
    "mode-sigma": mode_sigma_cutoff,
}

"""Cut-offs on the plain histogram of an image. Pixels above the cut-off are vugs.

These split dark beds from light ones as readily as vugs from matrix, so they suit one uniform zone at a time.
Each raises `ValueError` where the histogram does not have the shape that it needs.
"""

from collections.abc import Callable

import numpy as np

from fmi.wall.filters import MAD_TO_SIGMA


def otsu_cutoff(values: np.ndarray) -> float:
    """The cut-off that leaves the least variance within its two classes."""
    from skimage.filters import threshold_otsu

    return float(threshold_otsu(values))


def multi_otsu_cutoff(values: np.ndarray) -> float:
    """The upper of the two cut-offs that make three classes: tight rock, porous rock and vugs."""
    from skimage.filters import threshold_multiotsu

    return float(threshold_multiotsu(values, classes=3)[-1])


def valley_cutoff(values: np.ndarray) -> float:
    """The lowest point between the two peaks that are left when the histogram is smoothed."""
    from skimage.filters import threshold_minimum

    try:
        return float(threshold_minimum(values))
    except RuntimeError:
        raise ValueError("the histogram has only one peak, so no valley") from None


def mode_sigma_cutoff(values: np.ndarray, sigmas: float = 4.5) -> float:
    """The matrix mode plus `sigmas` standard deviations, measured on the side that has no vugs."""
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

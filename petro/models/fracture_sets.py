"""Statistics of a fracture set, from the unit poles of its fractures and their sampling weights."""

import numpy as np

from petro.core.orientation import mean_pole
from petro.models.fracture_tensor import sampling_weight

_LEAST_WEIGHT = 1e-6  # so that picks which do not show at all still have a mean
_TAIL = 7.0  # K (1 - cos angle), beyond which lies a thousandth of a Fisher distribution
_WIDEST_TAIL = np.cos(np.radians(50))  # further out, a pole is as near to a set at right angles
_MINOR = 1 / 3  # of a set's count; a larger neighbour is a set of its own
_PASSES = 3  # each widens the set a little


def intensity_weight(visible_fraction: np.ndarray, apparent_dip: np.ndarray) -> np.ndarray:
    """What each fracture adds to P32 over a metre of hole."""
    return np.maximum(visible_fraction * sampling_weight(apparent_dip), _LEAST_WEIGHT)


def fisher_concentration(poles: np.ndarray, weights: np.ndarray) -> float:
    """K = (N - 1) / (N - R), where weights make N the effective count. NaN for one pole, or for parallel ones."""
    share = weights / weights.sum()
    mean = mean_pole(poles, share)
    shortfall = 1 - np.linalg.norm((share * np.where(poles @ mean < 0, -1, 1)) @ poles)
    return float((1 - share @ share) / shortfall) if shortfall > 1e-10 else np.nan


def mean_spacing(poles: np.ndarray, places: np.ndarray) -> float:
    """Between neighbours, at right angles to the set, from the places where the hole cuts them. NaN for one."""
    return float(np.ptp(places @ mean_pole(poles)) / (len(poles) - 1)) if len(poles) > 1 else np.nan


def with_tails(sets: np.ndarray, poles: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """The set of each pole, after scattered sets have taken back their outliers. Set 0 is no set.

    Sets are found within a cone. That cuts off the tail of a scattered one, which leaves it too concentrated and too
    sparse, and the tail as strays and small false sets.
    """
    sets = sets.copy()
    numbers, counts = np.unique(sets[sets > 0], return_counts=True)
    for number in np.tile(numbers[np.argsort(-counts, kind="stable")], _PASSES):
        own = sets == number
        if not own.any() or np.isnan(concentration := fisher_concentration(poles[own], weights[own])):
            continue
        near = np.abs(poles @ mean_pole(poles[own], weights[own])) > max(1 - _TAIL / concentration, _WIDEST_TAIL)
        for other in np.unique(sets[near & ~own]):
            theirs = sets == other
            if not other:
                sets[theirs & near] = number
            elif theirs.sum() < _MINOR * own.sum() and near[theirs].mean() > 0.5:
                sets[theirs] = number
    return sets


def aperture_statistics(aperture: np.ndarray, weights: np.ndarray) -> dict[str, float]:
    """Weighted, over the apertures that are above zero; NaN if none is."""
    names = ("mean_mm", "sd_mm", "median_mm", "min_mm", "max_mm", "geometric_mean_mm", "ln_sd")
    known = aperture > 0
    if not known.any():
        return dict.fromkeys(names, np.nan)
    order = np.argsort(aperture[known])
    width, share = aperture[known][order], weights[known][order] / weights[known].sum()

    def spread(values: np.ndarray) -> float:
        return np.sqrt(share @ (values - share @ values) ** 2 / (1 - share @ share)) if len(values) > 1 else np.nan

    median, logs = np.interp(0.5, np.cumsum(share) - share / 2, width), np.log(width)
    figures = share @ width, spread(width), median, width[0], width[-1], np.exp(share @ logs), spread(logs)
    return dict(zip(names, map(float, figures), strict=True))

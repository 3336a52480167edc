"""Fitting model parameters to measurements, and judging a fit on points left out of it."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from petro.core.resample import interpolate

FEWEST_POINTS = 6
_FOLDS = 5
_LOWER_EDGE = 0.15  # quantile
_MEASUREMENT_SCATTER = 0.3  # of a permeability about what a log can see, as a share
_SUPERCHARGE_SIGMAS = 3.5
_SHIFT_STEP = 0.025  # metres
_CHANCE_SIGMAS = 3.0  # unrelated points correlate with a scatter of one over the root of their count

T = TypeVar("T")


def stretches(count: int) -> list[np.ndarray]:
    """The indices of points in order of depth, in a few runs of neighbours."""
    return np.array_split(np.arange(count), min(_FOLDS, count))


def left_out_predictions(
    count: int, fit: Callable[[np.ndarray], T], predict: Callable[[T], np.ndarray], wells: np.ndarray | None = None
) -> np.ndarray:
    """For each point, in order of depth, the prediction of a model that was fitted without it.

    Whole `wells` are left out together, or with only one, whole stretches: neighbouring plugs are so alike that leaving
    out one proves little. `fit` gets the indices to use; `predict` gives a value for every point.
    """
    points, predicted = np.arange(count), np.full(count, np.nan)
    by_well = [] if wells is None else [points[wells == well] for well in np.unique(wells)]
    for part in by_well if len(by_well) > 1 else stretches(count):
        predicted[part] = predict(fit(np.delete(points, part)))[part]
    return predicted


def fit_archie(porosity: np.ndarray, formation_factor: np.ndarray) -> tuple[float, float]:
    """a and m of F = a / porosity^m."""
    slope, intercept = fit_line(np.log(porosity), np.log(formation_factor))
    return float(np.exp(intercept)), -slope


def fit_saturation_exponent(saturation: np.ndarray, resistivity_index: np.ndarray) -> float:
    """n of index = saturation^-n."""
    x = np.log(saturation)
    return float(-(x @ np.log(resistivity_index)) / (x @ x))


def fit_line(x: np.ndarray, y: np.ndarray) -> tuple[float, float]:
    """Slope and intercept; level where x does not vary."""
    centred = x - x.mean()
    slope = float(centred @ y / (centred @ centred)) if np.ptp(x) > 1e-12 else 0.0
    return slope, float(y.mean() - slope * x.mean())


def fit_power_law(porosity: np.ndarray, other: np.ndarray, measured: np.ndarray) -> tuple[float, ...]:
    """a, b and c of measured = a porosity^b other^c, over the points that have all three above zero."""
    known = (porosity > 0) & (other > 0)
    design = np.c_[np.ones(known.sum()), np.log(porosity[known]), np.log(other[known])]
    log_factor, *exponents = np.linalg.lstsq(design, np.log(measured[known]), rcond=None)[0].tolist()
    return float(np.exp(np.clip(log_factor, -100, 100))), *exponents


def fit_elastic_stoneley(
    stoneley: np.ndarray, shear: np.ndarray, density: np.ndarray, mud_density: float | None = None
) -> tuple[float, float]:
    """The mud's slowness and, unless given, its density, from readings in tight rock.

    Flow only ever adds slowness, so the line follows the lower edge of the points and not their middle.
    """
    densities = np.array([mud_density]) if mud_density else np.linspace(0.8, 2.2, 141)
    squares = stoneley**2 - densities[:, None] * shear**2 / density
    above = squares - np.quantile(squares, _LOWER_EDGE, axis=1, keepdims=True)
    best = int((above * (_LOWER_EDGE - (above < 0))).mean(axis=1).argmin())
    noise = np.mean(-above[best][above[best] <= 0])
    return float(np.sqrt(max(np.median(squares[best][above[best] <= 6 * noise]), 0))), float(densities[best])


def fit_matching_factors(
    volumes: np.ndarray, drive: np.ndarray, excess: np.ndarray, noise: float
) -> tuple[np.ndarray, float]:
    """Factors m >= 0 of excess = drive * sum(m * volumes), one a column of `volumes`, and the misfit.

    `noise` is that of `excess`. A mineral that the points hardly hold stays near the factor of the rock as a whole.
    """
    from scipy.optimize import nnls

    weight = 1 / np.hypot(noise, _MEASUREMENT_SCATTER * np.maximum(excess, 0))
    design, data = volumes * (drive * weight)[:, None], excess * weight
    overall = design.sum(axis=1)
    common = max(float(overall @ data / (overall @ overall)), 1e-12)
    scaled, misfit = nnls(np.r_[design * common, np.eye(volumes.shape[1])], np.r_[data, np.ones(volumes.shape[1])])
    return common * scaled, float(misfit)


def supercharged(depth: np.ndarray, pressure: np.ndarray) -> np.ndarray:
    """Formation-tester points that lie off the pressure trend of the rest. A point with no pressure is not."""
    from scipy.stats import siegelslopes

    known = np.isfinite(pressure)
    if len(np.unique(depth[known])) < 5:
        return np.zeros(len(depth), bool)
    line = siegelslopes(pressure[known], depth[known])
    miss = np.abs(pressure - line.intercept - line.slope * depth)
    scatter = max(1.4826 * np.median(miss[known]), 1e-4 * np.median(np.abs(pressure[known])))
    return miss > _SUPERCHARGE_SIGMAS * scatter


def average_repeats(depth: np.ndarray, permeability: np.ndarray, within: float = 0.1) -> tuple[np.ndarray, np.ndarray]:
    """One point, their geometric mean, for each run of sorted depths that lie `within` metres of its first."""
    group, first = np.zeros(len(depth), int), 0
    for index in range(1, len(depth)):
        first = first if depth[index] - depth[first] <= within else index
        group[index] = group[index - 1] + (first == index)
    count = np.bincount(group)
    return np.bincount(group, depth) / count, np.exp(np.bincount(group, np.log(permeability)) / count)


def best_shift(
    depth: np.ndarray, values: np.ndarray, log_depth: np.ndarray, log: np.ndarray, *, reach: float
) -> tuple[float, float]:
    """The metres to add to the depths of scattered points for them to follow a log best, and the correlation there.

    The correlation is zero where too few points meet the log, or where chance would do as well.
    """
    known = np.isfinite(values)
    depth, values = depth[known], values[known]
    shifts = np.linspace(-reach, reach, 2 * int(np.ceil(reach / _SHIFT_STEP)) + 1)
    logged = interpolate(log_depth, log, (shifts[:, None] + depth).ravel()).reshape(len(shifts), -1)
    counts = np.isfinite(logged).sum(axis=1)
    correlations = np.zeros(len(shifts))
    for index in np.flatnonzero(counts >= max(3, counts.max() / 2)):
        met = np.isfinite(logged[index])
        if np.ptp(values[met]) > 0 and np.ptp(logged[index, met]) > 0:
            correlations[index] = np.corrcoef(values[met], logged[index, met])[0, 1]
    best = int(correlations.argmax())
    clear = correlations[best] * np.sqrt(counts[best]) > _CHANCE_SIGMAS
    return round(float(shifts[best]), 4), float(correlations[best] * clear)

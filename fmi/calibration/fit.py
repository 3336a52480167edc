"""The conductivity of each level of an image, fitted so that the image averages to a shallow resistivity log.

The log sees little above the most conductive bed, where vugs and fractures lie. So the image's own texture gives the
shape of the curve, and the log stretches and bends that shape.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fmi.calibration.levels import Levels
from fmi.core.filters import MAD_TO_SIGMA

_RESOLUTIONS = (0.6, 0.3, 1.2)  # metres: of a shallow log, from a pad tool's to an array induction's
_SPACING = 0.15  # metres; closer readings say the same
_IMAGED = 0.8  # of a reading's response
_FOLDS, _FOLD = 4, 1.0  # how many, and the metres in one piece of each
_FEWEST_READINGS = 24
# The next four were set on synthetic wells. Each pair is a value and its standard deviation.
_EDGE_POWER = (6.0, 3.0)  # by which edginess lengthens a step
_VUG_SHARE = (0.3, 0.3)  # of the conductivity of vugs and fractures, which the log sees
_BENDS, _BEND = 14, 0.25  # places at which the slope may leave the shape's, and by how much in ln
_EDGINESS = (-0.15, 0.4)  # beyond these it is the noise of a rare level
_LONGEST_STEP = 0.1  # of all steps; a clipped level holds many pixels, and tells nothing of how far they reach
_USUAL_SPAN = 5.0  # ln, from the lowest level to the highest: where the search starts
_FIRST_SCATTER, _LEAST_SCATTER = 0.15, 0.04  # ln
_ALIKE, _MOST_INDEPENDENT = 4, 100  # neighbouring readings share their errors, and the model is never exact
_TAILS = 5.0  # degrees of freedom of the errors: washouts and caverns make outliers
_FRACTURE_RANK = 0.99


class Readings(NamedTuple):
    """The log's readings, and the share of each level in the rock that each one saw."""

    depth: np.ndarray
    logged: np.ndarray  # ln of mS/m
    matrix: np.ndarray
    whole: np.ndarray

    def rows(self, chosen: np.ndarray) -> "Readings":
        return Readings(*(part[chosen] for part in self))


@dataclass(frozen=True)
class Fit:
    """Conductivities are ln of mS/m."""

    signal: np.ndarray  # of each level, as in `Levels`
    conductivity: np.ndarray
    matrix_share: np.ndarray  # of each level: where the log has a say
    vug_share: float
    resolution: float
    error: float  # the standard deviation of `conductivity` where fractures lie
    depth: np.ndarray  # of the readings
    logged: np.ndarray
    left_out: np.ndarray  # each reading, as predicted by a fit that did not see it

    @property
    def misfit(self) -> float:
        """The root mean square on depths left out."""
        return float(np.sqrt(np.mean((self.left_out - self.logged) ** 2)))

    @property
    def explained(self) -> float:
        """The share of the log's variance that is predicted on depths left out."""
        return 1 - self.misfit**2 / max(float(self.logged.var()), 1e-9)


class _Model:
    """Its parameters are a level, a stretch, the vug share, the edge power, and the bends."""

    def __init__(self, levels: Levels) -> None:
        self.edginess, steps = levels.edginess.clip(*_EDGINESS), levels.texture_steps
        self.texture = np.log(np.minimum(steps + 1e-9, _LONGEST_STEP * steps.sum()))
        self.middle = int(np.searchsorted(np.cumsum(levels.share), 0.5))
        rise = np.cumsum(np.exp(self.texture + _EDGE_POWER[0] * self.edginess))
        self.bends = np.maximum(1 - np.abs(rise[:, None] / rise[-1] * (_BENDS - 1) - np.arange(_BENDS)), 0)
        self.texture += np.log(_USUAL_SPAN / rise[-1])
        self.expected = np.r_[0, 0, _VUG_SHARE[0], _EDGE_POWER[0], np.zeros(_BENDS)]
        self.doubt = np.r_[np.inf, 2, _VUG_SHARE[1], _EDGE_POWER[1], np.full(_BENDS, _BEND)]

    def conductivity(self, parameters: np.ndarray) -> np.ndarray:
        level, stretch, _, power, *bends = parameters
        rise = np.r_[0, np.cumsum(np.exp(self.texture + stretch + power * self.edginess + self.bends @ bends))]
        return (level + rise - rise[self.middle]).clip(-20, 20)

    def predict(self, parameters: np.ndarray, readings: Readings) -> np.ndarray:
        linear, share = np.exp(self.conductivity(parameters)), parameters[2]
        return np.log((1 - share) * (readings.matrix @ linear) + share * (readings.whole @ linear))

    def solve(self, readings: Readings) -> tuple[np.ndarray, np.ndarray, float]:
        """The parameters, their covariance, and the scatter of the readings."""
        from scipy.optimize import least_squares  # slow to import, and most runs need no fit

        count = len(readings.depth)
        weight = np.sqrt(min(1 / _ALIKE, _MOST_INDEPENDENT / count))

        def errors(parameters: np.ndarray, scatter: float) -> np.ndarray:
            miss = (self.predict(parameters, readings) - readings.logged) / scatter
            robust = np.sign(miss) * np.sqrt(_TAILS * np.log1p(miss**2 / _TAILS))
            return np.r_[weight * robust, (parameters - self.expected) / self.doubt]

        bounds = np.array([[-15], [15]]) * np.ones(len(self.expected))
        bounds[:, 2] = 0, 1
        found, scatter = np.r_[np.median(readings.logged), self.expected[1:]], _FIRST_SCATTER
        for _ in range(2):
            result = least_squares(errors, found, bounds=bounds, args=(scatter,), ftol=1e-5)
            found, miss = result.x, self.predict(result.x, readings) - readings.logged
            scatter = max(MAD_TO_SIGMA * float(np.median(np.abs(miss))), _LEAST_SCATTER)
        return found, np.linalg.pinv(result.jac.T @ result.jac), scatter

    def error_at(self, level: int, parameters: np.ndarray, covariance: np.ndarray) -> float:
        nudge = 1e-4
        moved = [self.conductivity(parameters + step)[level] for step in nudge * np.eye(len(parameters))]
        slope = (np.array(moved) - self.conductivity(parameters)[level]) / nudge
        return float(np.sqrt(slope @ covariance @ slope))


def fit_levels(levels: Levels, depth: np.ndarray, resistivity: np.ndarray) -> Fit:
    """The log is in ohm.m, on the image's depths. It raises `ValueError` where there is too little to fit."""
    usable = np.flatnonzero(resistivity > 0)
    usable = usable[np.unique(np.floor(depth[usable] / _SPACING), return_index=True)[1]]
    tried = [_readings(levels, depth[usable], np.log(1000 / resistivity[usable]), one) for one in _RESOLUTIONS]
    if (count := len(tried[0].depth)) < _FEWEST_READINGS:
        raise ValueError(f"only {count} sound readings lie on the image, and a fit needs {_FEWEST_READINGS}")
    if len(levels.signal) < _BENDS:
        raise ValueError(f"the image has only {len(levels.signal)} levels")
    model = _Model(levels)
    solved = [
        (*model.solve(readings), readings, resolution)
        for readings, resolution in zip(tried, _RESOLUTIONS, strict=True)
        if len(readings.depth) >= _FEWEST_READINGS
    ]
    found, covariance, _, readings, resolution = min(
        solved, key=lambda one: np.abs(model.predict(one[0], one[3]) - one[3].logged).mean()
    )
    error = model.error_at(int(np.searchsorted(np.cumsum(levels.share), _FRACTURE_RANK)), found, covariance)
    return Fit(
        levels.signal, model.conductivity(found), readings.matrix.mean(axis=0), float(found[2]), resolution, error,
        readings.depth, readings.logged, _left_out(model, readings),
    )  # fmt: skip


def _readings(levels: Levels, depth: np.ndarray, logged: np.ndarray, resolution: float) -> Readings:
    parts, sigma = [], resolution / 4
    for cells in levels.stretches:
        inside = (depth >= cells.depth[0]) & (depth <= cells.depth[-1])
        bell = np.exp(-0.5 * ((depth[inside, None] - cells.depth) / sigma) ** 2)
        weight = (bell @ cells.whole.sum(axis=1))[:, None]
        thickness = np.ptp(cells.depth) / max(len(cells.depth) - 1, 1)
        imaged = weight[:, 0] * thickness > _IMAGED * sigma * np.sqrt(2 * np.pi)
        bell = bell[imaged] / weight[imaged]
        parts.append((depth[inside][imaged], logged[inside][imaged], bell @ cells.matrix, bell @ cells.whole))
    return Readings(*map(np.concatenate, zip(*parts, strict=True)))


def _left_out(model: _Model, readings: Readings) -> np.ndarray:
    fold = folds(readings.depth)
    predicted = np.empty(len(fold))
    for number in np.unique(fold):
        found = model.solve(readings.rows(fold != number))[0]
        predicted[fold == number] = model.predict(found, readings.rows(fold == number))
    return predicted


def folds(depth: np.ndarray) -> np.ndarray:
    """The fold of each depth. Whole pieces are left out, as a reading is much like its neighbours."""
    piece = np.floor((depth - depth[0]) / min(_FOLD, np.ptp(depth) / _FOLDS + 1e-6))
    return np.unique(piece, return_inverse=True)[1] % _FOLDS

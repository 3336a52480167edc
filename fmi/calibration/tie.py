"""The vug cut-off at which the image's vug porosity best follows another measure of it."""

from typing import NamedTuple

import numpy as np

from fmi.calibration.fit import folds

# Of the cut-off. They lie closest just above 2, where vugs of full contrast lose their seeds nearly together.
SONIC = "sonic"  # as `vugs.tie` names the sonic log
TRIAL_FACTORS = (0.4, 0.6, 0.8, 1.0, 1.2, 1.35, 1.5, 1.65, 1.8, 2.0, 2.1, 2.2, 2.3, 3.0, 5.0, 8.0)
FEWEST_DEPTHS = 8
_BETWEEN = 8  # factors tried between two of those, by interpolation
_FULLEST = 0.9  # of the porosity that is left for vugs: every rock has some matrix
_OVERFLOW = 50.0  # times worse than a miss of the same size
_PULL = 0.002  # porosity that a change by a factor of e must gain, or a flat misfit would send it to an end


class Trials(NamedTuple):
    """By depth of the target, as fractions."""

    depth: np.ndarray
    target: np.ndarray  # NaN where only `room` is known
    compared: np.ndarray  # what the porosity must be to agree, in the summary's sense
    room: np.ndarray  # total porosity less that of the fractures; NaN where unknown
    porosity: np.ndarray  # (depths, `TRIAL_FACTORS`)

    def rows(self, chosen: np.ndarray) -> "Trials":
        return Trials(*(part[chosen] for part in self))

    @property
    def known(self) -> int:
        return int(np.isfinite(self.target).sum())

    def at(self, factor: float) -> np.ndarray:
        weights = [np.interp(np.log(factor), np.log(TRIAL_FACTORS), one) for one in np.eye(len(TRIAL_FACTORS))]
        return self.porosity @ weights


def best_factor(trials: Trials) -> float:
    """The least absolute misfit, so that a cavern which a log never saw does not decide it."""

    def cost(factor: float) -> float:
        porosity = trials.at(factor)
        misfit = np.nansum(np.abs(porosity - trials.target)) / max(trials.known, 1)
        overflow = np.nansum(np.maximum(porosity - _FULLEST * trials.room.clip(0), 0)) / max(len(porosity), 1)
        return float(misfit + _OVERFLOW * overflow + _PULL * abs(np.log(factor)))

    places = np.arange((len(TRIAL_FACTORS) - 1) * _BETWEEN + 1) / _BETWEEN
    factors = np.exp(np.interp(places, np.arange(len(TRIAL_FACTORS)), np.log(TRIAL_FACTORS)))
    return min(factors.round(3).tolist(), key=cost)


def left_out(trials: Trials) -> np.ndarray:
    """The porosity at each depth, by a factor that was fitted without it."""
    fold, porosity = folds(trials.depth), np.empty(len(trials.depth))
    for number in np.unique(fold):
        porosity[fold == number] = trials.rows(fold == number).at(best_factor(trials.rows(fold != number)))
    return porosity

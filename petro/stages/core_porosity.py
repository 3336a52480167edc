"""The logs' porosity against that of the core, and the correction that brings them together."""

from functools import partial
from typing import Any

import numpy as np

from petro.models.fitting import FEWEST_POINTS, fit_line, left_out_predictions, stretches

_NOTABLE_BIAS = 0.02
_CHANCE = 2.8  # standard errors of the mean of five stretches, which chance exceeds once in twenty
_LEAST_CORRELATION = 0.5
_PLUG_SCATTER = 0.03  # in rock as even as this, a low correlation tells nothing
_CLEAR_GAIN = 0.9  # of the rms error, which a slope must bring over a plain offset
_SLOPES = (0.5, 2.0)  # any other is not a log's error

Line = tuple[float, float]


def follows_core(logged: np.ndarray, measured: np.ndarray) -> bool:
    """False only where there are points enough to tell."""
    known = np.isfinite(logged + measured)
    logged, measured = logged[known], measured[known]
    if len(logged) < FEWEST_POINTS or np.std(logged - measured) <= _PLUG_SCATTER:
        return True
    return bool(np.ptp(logged) and np.ptp(measured) and np.corrcoef(logged, measured)[0, 1] >= _LEAST_CORRELATION)


def is_biased(miss: np.ndarray) -> bool:
    """Neighbouring plugs err together, so chance is judged by stretches of them."""
    if len(miss) < FEWEST_POINTS:
        return False
    means = [miss[stretch].mean() for stretch in stretches(len(miss))]
    return bool(abs(miss.mean()) > max(_NOTABLE_BIAS, _CHANCE * np.std(means, ddof=1) / np.sqrt(len(means))))


def fit_correction(total: np.ndarray, wanted: np.ndarray) -> tuple[Line, dict[str, Any]]:
    """An offset, or a line if that is clearly better on points left out; and its errors there."""

    def offset(use: np.ndarray) -> Line:
        return 1.0, float(np.mean(wanted[use] - total[use]))

    def line(use: np.ndarray) -> Line:
        return fit_line(total[use], wanted[use])

    corrected = partial(np.polyval, x=total)
    misses = {fit: left_out_predictions(len(total), fit, corrected) - wanted for fit in (offset, line)}
    rms, every = {fit: np.sqrt(np.mean(miss**2)) for fit, miss in misses.items()}, np.arange(len(total))
    best = line if rms[line] < _CLEAR_GAIN * rms[offset] and _SLOPES[0] <= line(every)[0] <= _SLOPES[1] else offset
    miss = misses[best]
    return best(every), {
        "left_out_mean_error": np.abs(miss).mean(),
        "left_out_bias": miss.mean(),
        "left_out_rms": rms[best],
    }

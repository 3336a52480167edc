"""Rock types by the size of their pore throats, and their prediction from logs.

Each type is a Gaussian cloud of log readings, and all clouds have one shape. So a log that a well lacks is simply left
out of the sum, and the answer is that of a fit made without it.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from petro.core.arrays import Values, positive
from petro.models.fitting import fit_line, left_out_predictions
from petro.models.porosity import POROSITY_ERROR
from petro.settings.rock_types import RockType, RockTypes

Readings = Mapping[str, np.ndarray]  # by predictor

THROAT_LIMITS = (0.1, 0.5, 2.0, 10.0)  # micrometres, between the five classes
TYPE_COUNT = len(THROAT_LIMITS) + 1
_FABRIC_LIMITS = (0.5, 4.0)  # of Lucia's rock-fabric number
_FEWEST_FOR_A_SLOPE = 8  # plugs; a rarer type takes the slope of all the plugs
_RIDGE = 0.05  # of each variance; porosity is nearly a sum of the density and neutron logs
_CLEAR_GAIN = 0.95  # of the mean square error, which a further log must bring
_MOSTLY = 0.5  # of the plugs, at which a log must have a value to be tried


def winland_r35(permeability: Values, porosity: Values) -> np.ndarray:
    """The radius of the pore throats at 35 % mercury saturation, in micrometres, from mD and a fraction."""
    return np.asarray(10**0.732 * np.power(permeability, 0.588) * (100 * positive(porosity)) ** -0.864)


def logged_r35(permeability: Values, porosity: Values) -> np.ndarray:
    """R35 grows without bound as porosity vanishes, so a log's porosity counts as no less than its error."""
    return winland_r35(permeability, np.maximum(porosity, POROSITY_ERROR))


def permeability_at_r35(r35: float, porosity: np.ndarray) -> np.ndarray:
    return np.asarray((r35 / winland_r35(1.0, porosity)) ** (1 / 0.588))


def rock_type(r35: np.ndarray) -> np.ndarray:
    """From 1 for the widest throats to 5; NaN stays."""
    return np.where(np.isnan(r35), np.nan, TYPE_COUNT - np.searchsorted(THROAT_LIMITS, r35, side="right"))


def rock_fabric_number(permeability: Values, interparticle: Values) -> np.ndarray:
    """Lucia's number, kept to its range. Its lines meet at a porosity of 0.035, below which they tell nothing."""
    log_porosity = np.log10(positive(interparticle))
    power = (9.7982 + 8.6711 * log_porosity - np.log10(positive(permeability))) / positive(
        12.0838 + 8.2965 * log_porosity
    )
    return np.asarray(10 ** np.clip(power, *np.log10(_FABRIC_LIMITS)))


def _line(porosity: np.ndarray, log_k: np.ndarray, usual_slope: float) -> tuple[float, float]:
    if len(porosity) >= _FEWEST_FOR_A_SLOPE:
        return fit_line(porosity, log_k)
    return usual_slope, float(np.mean(log_k - usual_slope * porosity))


def _fit(readings: Readings, names: Sequence[str], types: np.ndarray, log_k: np.ndarray) -> RockTypes:
    """A plug that lacks a log counts for the other logs."""
    table = np.ma.masked_invalid(np.column_stack([readings[name] for name in names]))
    overall, porosity = table.mean(axis=0).filled(0), readings["POROSITY"]
    slope, about_means, fitted = fit_line(porosity, log_k)[0], table.copy(), []
    for number in np.unique(types):
        own = types == number
        means = np.where(table[own].count(axis=0), table[own].mean(axis=0).data, overall)
        about_means[own] -= means
        line = _line(porosity[own], log_k[own], slope)
        fitted.append(RockType(number=int(number), plugs=int(own.sum()), line=line, means=means.tolist()))
    scaled = about_means.filled(0) / np.sqrt(np.maximum(table.count(axis=0), 1))
    covariance = scaled.T @ scaled
    covariance += np.diag(_RIDGE * np.diag(covariance) + 1e-4 * table.var(axis=0).filled(0) + 1e-12)
    lowest, highest = (ends.filled(0).tolist() for ends in (table.min(axis=0), table.max(axis=0)))
    return RockTypes.model_validate(
        {"predictors": names, "lowest": lowest, "highest": highest, "covariance": covariance.tolist(), "types": fitted}
    )


def fit_rock_types(
    readings: Readings, types: np.ndarray, log_k: np.ndarray, wells: np.ndarray | None = None
) -> RockTypes:
    """From plugs in order of well and depth. A log beside porosity is used if it clearly helps on those left out."""

    def error(names: list[str]) -> float:
        predicted = left_out_predictions(
            len(log_k),
            lambda use: _fit({name: readings[name][use] for name in names}, names, types[use], log_k[use]),
            lambda model: log_permeability(model, readings),
            wells,
        )
        return float(np.mean((predicted - log_k) ** 2))

    chosen = ["POROSITY"]
    least, usable = error(chosen), [name for name in readings if np.isfinite(readings[name]).mean() >= _MOSTLY]
    while errors := {name: error([*chosen, name]) for name in usable if name not in chosen}:
        best = min(errors, key=errors.__getitem__)
        if errors[best] >= _CLEAR_GAIN * least:
            break
        chosen, least = [*chosen, best], errors[best]
    return _fit(readings, chosen, types, log_k)


def _type_probabilities(model: RockTypes, readings: Readings) -> np.ndarray:
    """(depths, types), from the logs that each depth has."""
    table = np.column_stack([readings[name] for name in model.predictors])
    means, covariance = np.array([one.means for one in model.types]), np.array(model.covariance)
    scores = np.tile(np.log([float(one.plugs) for one in model.types]), (len(table), 1))
    patterns = np.isfinite(table) @ (1 << np.arange(table.shape[1]))
    for pattern in np.unique(patterns[patterns > 0]):
        rows = patterns == pattern
        known = np.isfinite(table[rows][0])
        apart = table[rows][:, None, known] - means[:, known]
        scores[rows] -= (apart @ np.linalg.inv(covariance[np.ix_(known, known)]) * apart).sum(axis=2) / 2
    weights = np.exp(scores - scores.max(axis=1, keepdims=True))
    return np.asarray(weights / weights.sum(axis=1, keepdims=True))


def log_permeability(model: RockTypes, readings: Readings) -> np.ndarray:
    """log10 of mD: each type's line, weighted by how likely the type is. That errs less than the likeliest alone."""
    lines = np.column_stack([np.polyval(one.line, readings["POROSITY"]) for one in model.types])
    return np.asarray((_type_probabilities(model, readings) * lines).sum(axis=1))

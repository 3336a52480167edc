"""The cementation exponent m of Archie's law. Porosities are fractions of bulk volume.

There is no value where the total porosity is not between 0 and 1, or where the parts exceed it.
"""

import numpy as np

from petro.core.arrays import Values, equation, fraction, open_fraction, positive


def _block_porosity(total: Values, vug: Values, fracture: Values) -> np.ndarray:
    """The porosity of the matrix blocks themselves."""
    matrix = open_fraction(total) - fraction(vug) - fraction(fracture)
    return np.where(matrix > -1e-12, np.maximum(matrix, 0), np.nan) / (1 - vug - fracture)


def _network_m(total: Values, vug: Values, fracture: Values, matrix_exponent: Values, power: int) -> np.ndarray:
    parallel = fracture + (1 - fracture - vug) * _block_porosity(total, vug, fracture) ** matrix_exponent
    return -np.log(vug + (1 - vug) ** power / positive(parallel - 1e-15)) / np.log(total)


@equation
def triple_porosity_m(total: Values, vug: Values, fracture: Values, *, matrix_exponent: Values = 2.0) -> Values:
    """m of a rock with fractures in parallel with its matrix, and unconnected vugs in series with both.

    >>> triple_porosity_m([0.10], [0.03], [0.01]).round(6)
    array([1.835431])
    """
    return _network_m(total, vug, fracture, matrix_exponent, 2)


@equation
def aguilera_2004_m(total: Values, vug: Values, fracture: Values, *, matrix_exponent: Values = 2.0) -> Values:
    """The earlier form of `triple_porosity_m`, which is not the exact network."""
    return _network_m(total, vug, fracture, matrix_exponent, 1)


def _add_pores(conductivity: np.ndarray, share: Values, exponent: float) -> np.ndarray:
    """The conductivity, relative to water, of a host once `share` of the whole is water-filled pores."""
    low, high = np.log(np.maximum(conductivity, 1e-300)), np.zeros(np.shape(conductivity))
    for _ in range(64):
        middle = (low + high) / 2
        mixed = np.exp(middle)
        host_left = (1 - mixed) / (1 - conductivity) * (conductivity / mixed) ** (1 - 1 / exponent)
        low, high = np.where(host_left > 1 - share, (middle, high), (low, middle))
    return np.where(np.isnan(conductivity) | (high < -600), conductivity, np.exp(high))


@equation
def effective_medium_m(
    total: Values,
    vug: Values,
    fracture: Values,
    *,
    matrix_exponent: Values = 2.0,
    vug_exponent: float = 1.5,
    fracture_exponent: float = 1.0,
) -> Values:
    """Berg's model: vugs, then fractures, added to the matrix. An exponent of 1 is parallel and 1.5 is spheres."""
    matrix = _block_porosity(total, vug, fracture) ** matrix_exponent
    rock = _add_pores(_add_pores(matrix, vug / (1 - fracture), vug_exponent), fracture, fracture_exponent)
    return np.log(rock) / np.log(total)


@equation
def lucia_m(total: Values, vug: Values) -> Values:
    """Lucia's line on the share of the porosity that is separate vugs."""
    return 2.14 * fraction(vug / open_fraction(total)) + 1.76


@equation
def primary_ratio_m(
    total: Values,
    sonic: Values,
    *,
    slope: float = 4.2883,
    intercept: float = -1.9824,
    valid: tuple[float, float] = (0.93, 1.02),
) -> Values:
    """A line on sonic over total porosity. The defaults are one field's; outside `valid` ratios there is no value."""
    ratio = sonic / open_fraction(total)
    return np.where((ratio >= valid[0]) & (ratio <= valid[1]), slope * ratio + intercept, np.nan)


@equation
def focke_munn_m(total: Values, permeability: Values) -> Values:
    """m of moldic rock, by its class of permeability in mD."""
    rock_class = np.searchsorted([0.1, 1, 100], np.nan_to_num(permeability), side="right")
    intercept, slope = np.array([[1.2, 1.4, 1.2, 1.22], [0.1286, 0.0857, 0.0829, 0.034]])[:, rock_class]
    return np.where(np.greater_equal(permeability, 0), intercept + slope * 100 * open_fraction(total), np.nan)


@equation
def ragland_moldic_m(share: Values) -> Values:
    """From the moldic share of the porosity (or, as some authors have it, the moldic porosity itself)."""
    return np.exp(fraction(share)) + 0.7


@equation
def ragland_interparticle_m(share: Values) -> Values:
    """From the interparticle share of the porosity (or the interparticle porosity itself)."""
    return 2.29 - 0.44 * fraction(share)


@equation
def density_log_m(
    total: Values, bulk_density: Values, weighted_volumes: Values, *, matrix: Values = 2.71, fluid: Values = 1.0
) -> Values:
    """m from density in g/cm3. `weighted_volumes` is the sum of each mineral's volume times its fitted factor."""
    return bulk_density + matrix * weighted_volumes - open_fraction(total) * fluid


@equation
def shell_m(total: Values) -> Values:
    """The Shell formula, for tight rock without fractures."""
    return 1.87 + 0.019 / open_fraction(total)


@equation
def borai_m(total: Values) -> Values:
    """Borai's fit to tight carbonates."""
    return 2.2 - 0.035 / (open_fraction(total) + 0.042)


@equation
def nugent_m(total: Values, sonic: Values) -> Values:
    """m of rock whose vugs do not conduct, taking sonic porosity for the matrix's."""
    return 2 * np.log(open_fraction(sonic)) / np.log(open_fraction(total))

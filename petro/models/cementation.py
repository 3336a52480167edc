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

    Parameters
    ----------
    total, vug, fracture : float or ndarray
        Total porosity and two of its parts, fractions of bulk volume.
    matrix_exponent : float or ndarray, optional
        m of the matrix blocks alone.

    Returns
    -------
    ndarray
        m; NaN where the parts exceed the total, or where neither matrix nor fractures conduct.

    Notes
    -----
    ``phi^-m = v + (1 - v)^2 / (f + (1 - f - v) phi_b^mb)``, with ``phi_b = (phi - f - v) / (1 - f - v)``. It is exact
    for that network, and reduces to both dual-porosity models. Count connected vugs as fractures.

    Examples
    --------
    >>> print(triple_porosity_m(0.10, 0.03, 0.01).round(6))
    1.835431
    """
    return _network_m(total, vug, fracture, matrix_exponent, 2)


@equation
def aguilera_2004_m(total: Values, vug: Values, fracture: Values, *, matrix_exponent: Values = 2.0) -> Values:
    """The earlier form of `triple_porosity_m`, with ``1 - v`` to the first power.

    Parameters
    ----------
    total, vug, fracture : float or ndarray
        Total porosity and two of its parts, fractions of bulk volume.
    matrix_exponent : float or ndarray, optional
        m of the matrix blocks alone.

    Returns
    -------
    ndarray
        m; NaN where the parts exceed the total, or where neither matrix nor fractures conduct.

    Notes
    -----
    It is not the exact network, and is near it only where vugs are few.

    Examples
    --------
    >>> print(aguilera_2004_m(0.10, 0.03, 0.01).round(6))
    1.848654
    """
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
    """m by Berg's effective medium: vugs, then fractures, are added to the matrix.

    Parameters
    ----------
    total, vug, fracture : float or ndarray
        Total porosity and two of its parts, fractions of bulk volume.
    matrix_exponent : float or ndarray, optional
        m of the matrix blocks alone.
    vug_exponent, fracture_exponent : float, optional
        How each kind of pore conducts: 1 is in parallel, 1.5 as spheres, and a large value in series.

    Returns
    -------
    ndarray
        m; NaN where the parts exceed the total.

    Notes
    -----
    For water-filled pores in grains that do not conduct, and exponents of 1 or more.

    Examples
    --------
    >>> print(effective_medium_m(0.10, 0, 0.01).round(3))  # in parallel: -log10(0.01 + 0.09^2 / 0.99)
    1.74
    """
    matrix = _block_porosity(total, vug, fracture) ** matrix_exponent
    rock = _add_pores(_add_pores(matrix, vug / (1 - fracture), vug_exponent), fracture, fracture_exponent)
    return np.log(rock) / np.log(total)


@equation
def lucia_m(total: Values, vug: Values) -> Values:
    """m by Lucia's line, ``2.14 vug / total + 1.76``.

    Parameters
    ----------
    total, vug : float or ndarray
        Total and separate-vug porosity, fractions of bulk volume.

    Returns
    -------
    ndarray
        m; NaN where `vug` exceeds `total`.

    Notes
    -----
    For carbonates without fractures or touching vugs.

    Examples
    --------
    >>> print(lucia_m(0.20, 0.05).round(3))
    2.295
    """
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
    """m as a line on the ratio of sonic to total porosity.

    Parameters
    ----------
    total, sonic : float or ndarray
        Total and sonic porosity, fractions.
    slope, intercept : float, optional
        Of the line.
    valid : tuple of float, optional
        The least and greatest ratio at which the line holds.

    Returns
    -------
    ndarray
        m; NaN outside `valid`.

    Notes
    -----
    The defaults are one field's fit. Fit them again to core.

    Examples
    --------
    >>> print(primary_ratio_m(0.10, [0.10, 0.05]).round(4))
    [2.3059    nan]
    """
    ratio = sonic / open_fraction(total)
    return np.where((ratio >= valid[0]) & (ratio <= valid[1]), slope * ratio + intercept, np.nan)


@equation
def focke_munn_m(total: Values, permeability: Values) -> Values:
    """m of moldic rock, by Focke and Munn's line for its class of permeability.

    Parameters
    ----------
    total : float or ndarray
        Total porosity, a fraction.
    permeability : float or ndarray
        In mD. The classes part at 0.1, 1 and 100.

    Returns
    -------
    ndarray
        m; NaN where the permeability is negative.

    Notes
    -----
    For moldic limestone only. In interparticle rock m is about 2.

    Examples
    --------
    >>> print(focke_munn_m(0.20, 10).round(3))  # 1.2 + 0.0829 * 20
    2.858
    """
    rock_class = np.searchsorted([0.1, 1, 100], np.nan_to_num(permeability), side="right")
    intercept, slope = np.array([[1.2, 1.4, 1.2, 1.22], [0.1286, 0.0857, 0.0829, 0.034]])[:, rock_class]
    return np.where(np.greater_equal(permeability, 0), intercept + slope * 100 * open_fraction(total), np.nan)


@equation
def ragland_moldic_m(share: Values) -> Values:
    """m by Ragland's fit for moldic pores, ``exp(share) + 0.7``.

    Parameters
    ----------
    share : float or ndarray
        The moldic share of the porosity, 0 to 1. Some authors put the moldic porosity itself.

    Returns
    -------
    ndarray
        m; NaN where `share` is out of range.

    Notes
    -----
    An empirical fit, for carbonates whose pores are mainly moldic.

    Examples
    --------
    >>> print(ragland_moldic_m(0.5).round(3))
    2.349
    """
    return np.exp(fraction(share)) + 0.7


@equation
def ragland_interparticle_m(share: Values) -> Values:
    """m by Ragland's fit for interparticle pores, ``2.29 - 0.44 share``.

    Parameters
    ----------
    share : float or ndarray
        The interparticle share of the porosity, 0 to 1. Some authors put that porosity itself.

    Returns
    -------
    ndarray
        m; NaN where `share` is out of range.

    Notes
    -----
    An empirical fit, for carbonates whose pores are mainly interparticle.

    Examples
    --------
    >>> print(ragland_interparticle_m(0.5).round(3))
    2.07
    """
    return 2.29 - 0.44 * fraction(share)


@equation
def density_log_m(
    total: Values, bulk_density: Values, weighted_volumes: Values, *, matrix: Values = 2.71, fluid: Values = 1.0
) -> Values:
    """m from the density log, ``bulk_density + matrix weighted_volumes - total fluid``.

    Parameters
    ----------
    total : float or ndarray
        Total porosity, a fraction.
    bulk_density : float or ndarray
        In g/cm3.
    weighted_volumes : float or ndarray
        The sum over the minerals of each one's share of bulk volume times its fitted factor.
    matrix, fluid : float or ndarray, optional
        Densities of the grains and of the pore fluid, g/cm3.

    Returns
    -------
    ndarray
        m.

    Notes
    -----
    It holds only where the factors were fitted to m measured on core.

    Examples
    --------
    >>> print(density_log_m(0.10, 2.54, -0.1).round(3))
    2.169
    """
    return bulk_density + matrix * weighted_volumes - open_fraction(total) * fluid


@equation
def shell_m(total: Values) -> Values:
    """m by the Shell formula, ``1.87 + 0.019 / total``.

    Parameters
    ----------
    total : float or ndarray
        Total porosity, a fraction.

    Returns
    -------
    ndarray
        m, which grows without limit as porosity falls.

    Notes
    -----
    For tight carbonates without fractures.

    Examples
    --------
    >>> print(shell_m(0.10).round(3))
    2.06
    """
    return 1.87 + 0.019 / open_fraction(total)


@equation
def borai_m(total: Values) -> Values:
    """m by Borai's fit, ``2.2 - 0.035 / (total + 0.042)``.

    Parameters
    ----------
    total : float or ndarray
        Total porosity, a fraction.

    Returns
    -------
    ndarray
        m, which falls as porosity does.

    Notes
    -----
    An empirical fit to tight carbonates.

    Examples
    --------
    >>> print(borai_m(0.098).round(3))
    1.95
    """
    return 2.2 - 0.035 / (open_fraction(total) + 0.042)


@equation
def nugent_m(total: Values, sonic: Values) -> Values:
    """m by Nugent's equation, ``2 log(sonic) / log(total)``.

    Parameters
    ----------
    total, sonic : float or ndarray
        Total and sonic porosity, fractions.

    Returns
    -------
    ndarray
        m; NaN unless both lie between 0 and 1.

    Notes
    -----
    For rock whose vugs do not conduct, and whose matrix has the sonic porosity and an m of 2.

    Examples
    --------
    >>> print(nugent_m(0.10, 0.05).round(3))
    2.602
    """
    return 2 * np.log(open_fraction(sonic)) / np.log(open_fraction(total))

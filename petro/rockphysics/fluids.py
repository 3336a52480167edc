"""Pore fluids after Batzle and Wang (1992), and their effect on a rock. Celsius and MPa."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval2d

from petro.core.arrays import Values, equation, fraction, positive
from petro.rockphysics.bounds import reuss, voigt

_WATER_VELOCITY = np.array(  # a row for each power of temperature, a column for each of pressure
    [
        [1402.85, 1.524, 3.437e-3, -1.197e-5],
        [4.871, -0.0111, 1.739e-4, -1.628e-6],
        [-0.04783, 2.747e-4, -2.135e-6, 1.237e-8],
        [1.487e-4, -6.503e-7, -1.455e-8, 1.327e-10],
        [-2.197e-7, 7.987e-10, 5.230e-11, -4.614e-13],
    ]
)
_GAS_CONSTANT = 8.314462


class Fluid(NamedTuple):
    """A pore fluid.

    Parameters
    ----------
    k : float or ndarray
        Bulk modulus, GPa.
    density : float or ndarray
        In g/cm3.

    Attributes
    ----------
    velocity : ndarray
        The speed of sound in it, m/s.
    """

    k: np.ndarray
    density: np.ndarray

    @property
    def velocity(self) -> np.ndarray:
        return 1000 * np.sqrt(self.k / self.density)


def _fluid(density: Values, velocity: Values) -> Fluid:
    return Fluid(positive(density) * positive(velocity) ** 2 / 1e6, positive(density))


def brine(temperature: Values, pressure: Values, salinity: Values = 0.0) -> Fluid:
    """Water or sodium chloride brine, after Batzle and Wang.

    Parameters
    ----------
    temperature : float or ndarray
        Celsius.
    pressure : float or ndarray
        Pore pressure, MPa.
    salinity : float or ndarray, optional
        The weight fraction of sodium chloride: ppm over a million.

    Returns
    -------
    Fluid
        In GPa and g/cm3; NaN where the pressure is not above zero.

    Notes
    -----
    For brine with no gas in it, up to 100 MPa and 200 Celsius.

    Examples
    --------
    >>> water = brine(20, 0.1)
    >>> print(water.velocity.round(), water.density.round(3))
    1482.0 0.997
    """
    t, p, s = np.broadcast_arrays(temperature, positive(pressure), fraction(salinity))
    water = 1 + 1e-6 * (
        -80 * t - 3.3 * t**2 + 0.00175 * t**3 + 489 * p - 2 * t * p + 0.016 * t**2 * p - 1.3e-5 * t**3 * p
        - 0.333 * p**2 - 0.002 * t * p**2
    )  # fmt: skip
    salt = 0.668 + 0.44 * s + 1e-6 * (300 * p - 2400 * p * s + t * (80 + 3 * t - 3300 * s - 13 * p + 47 * p * s))
    velocity = (
        polyval2d(t, p, _WATER_VELOCITY)
        + s * (1170 - 9.6 * t + 0.055 * t**2 - 8.5e-5 * t**3 + 2.6 * p - 0.0029 * t * p - 0.0476 * p**2)
        + s**1.5 * (780 - 10 * p + 0.16 * p**2)
        - 820 * s**2
    )
    return _fluid(water + s * salt, velocity)


def oil(
    temperature: Values,
    pressure: Values,
    surface_density: Values,
    gas_oil_ratio: Values = 0.0,
    gas_gravity: Values = 0.6,
) -> Fluid:
    """Dead or live oil, after Batzle and Wang.

    Parameters
    ----------
    temperature : float or ndarray
        Celsius.
    pressure : float or ndarray
        Pore pressure, MPa.
    surface_density : float or ndarray
        Of the dead oil at 15.6 Celsius and one atmosphere, g/cm3; at most 1.08.
    gas_oil_ratio : float or ndarray, optional
        Litres of gas dissolved in a litre of oil; 0 is dead oil.
    gas_gravity : float or ndarray, optional
        That gas's density over the density of air.

    Returns
    -------
    Fluid
        In GPa and g/cm3; NaN where the pressure is not above zero.

    Notes
    -----
    Up to 100 MPa and 200 Celsius. It is not checked that the oil can hold so much gas.

    Examples
    --------
    >>> dead = oil(20, 0.1, 0.85)
    >>> print(dead.velocity.round(), dead.density.round(3))
    1387.0 0.851
    """
    t, p, rho = np.asarray(temperature, float), positive(pressure), positive(surface_density)
    with np.errstate(invalid="ignore"):
        compressed = rho + (0.00277 * p - 1.71e-7 * p**3) * (rho - 1.15) ** 2 + 3.49e-4 * p
        dead = compressed / (0.972 + 3.81e-4 * (t + 17.78) ** 1.175)
        swelling = 0.972 + 0.00038 * (2.4 * gas_oil_ratio * np.sqrt(gas_gravity / rho) + t + 17.8) ** 1.175
        live = np.not_equal(gas_oil_ratio, 0)
        felt = np.where(live, rho / swelling / (1 + 0.001 * gas_oil_ratio), rho)
        velocity = 2096 * np.sqrt(felt / (2.6 - felt)) - 3.7 * t + 4.64 * p
        velocity = velocity + 0.0115 * (4.12 * np.sqrt(1.08 / felt - 1) - 1) * t * p
    return _fluid(np.where(live, (rho + 0.0012 * gas_gravity * gas_oil_ratio) / swelling, dead), velocity)


def gas(temperature: Values, pressure: Values, gravity: Values = 0.6) -> Fluid:
    """Hydrocarbon gas, after Batzle and Wang.

    Parameters
    ----------
    temperature : float or ndarray
        Celsius.
    pressure : float or ndarray
        Pore pressure, MPa.
    gravity : float or ndarray, optional
        Its density over that of air, from 0.55 for methane to 1.8.

    Returns
    -------
    Fluid
        The adiabatic modulus in GPa, and g/cm3; NaN where the pressure is not above zero.

    Notes
    -----
    Up to 100 MPa and 200 Celsius, and not near the gas's critical point.

    Examples
    --------
    >>> print((1000 * gas(15, 0.1).density).round(2))  # kg/m3; nearly an ideal gas
    0.72
    """
    kelvin, pressure = positive(np.add(temperature, 273.15)), positive(pressure)
    t, p = kelvin / (94.72 + 170.75 * positive(gravity)), positive(pressure / (4.892 - 0.4048 * gravity))
    decay = (0.45 + 8 * (0.56 - 1 / t) ** 2) / t
    slope, excess = 0.03 + 0.00527 * (3.5 - t) ** 3, 0.109 * (3.85 - t) ** 2 * np.exp(-decay * p**1.2)
    z = positive(slope * p + 0.642 * t - 0.007 * t**4 - 0.52 + excess)
    z_slope = slope - 1.2 * decay * p**0.2 * excess
    heat_ratio = 0.85 + 5.6 / (p + 2) + 27.1 / (p + 3.5) ** 2 - 8.7 * np.exp(-0.65 * (p + 1))
    return Fluid(
        pressure * heat_ratio / positive(1 - p / z * z_slope) / 1000,
        28.8 * gravity * pressure / (z * _GAS_CONSTANT * kelvin),
    )


def wood(saturations: Sequence[Values], fluids: Sequence[Fluid]) -> Fluid:
    """A mixture of fluids, by Wood's equation.

    Parameters
    ----------
    saturations : sequence of float or ndarray
        One for each fluid. They are taken as shares of their sum.
    fluids : sequence of Fluid
        In GPa and g/cm3.

    Returns
    -------
    Fluid
        The harmonic mean of the moduli, and the arithmetic mean of the densities.

    Notes
    -----
    For fluids that are finely mixed. Patches of each are stiffer.

    Examples
    --------
    >>> print(np.round(wood([0.5, 0.5], [Fluid(3.0, 1.0), Fluid(1.0, 0.8)]), 3))
    [1.5 0.9]
    """
    return Fluid(reuss(saturations, [one.k for one in fluids]), voigt(saturations, [one.density for one in fluids]))


@equation
def gassmann(k_dry: Values, k_mineral: Values, k_fluid: Values, porosity: Values) -> Values:
    """The bulk modulus of a saturated rock, by Gassmann's equation. Its shear modulus is the dry rock's.

    Parameters
    ----------
    k_dry, k_mineral, k_fluid : float or ndarray
        Bulk moduli of the dry frame, its mineral and the pore fluid, GPa.
    porosity : float or ndarray
        A fraction.

    Returns
    -------
    ndarray
        In GPa; NaN where `k_dry` is negative or above `k_mineral`.

    Notes
    -----
    For isotropic rock with connected pores, at low frequency.

    Examples
    --------
    >>> print(gassmann(20, 40, 2, 0.2).round(2))  # 20 + 0.5^2 / (0.2 / 2 + 0.8 / 40 - 20 / 40^2)
    22.33
    """
    biot = fraction(np.round(1 - k_dry / k_mineral, 12))
    gain = biot**2 * k_fluid / (fraction(porosity) + (biot - porosity) * k_fluid / k_mineral)
    return k_dry + np.where(np.equal(biot * k_fluid + 0 * porosity, 0), 0, gain)


@equation
def substitute_fluid(k_rock: Values, k_mineral: Values, k_old: Values, k_new: Values, porosity: Values) -> Values:
    """The bulk modulus of a saturated rock once its fluid is changed.

    Parameters
    ----------
    k_rock, k_mineral : float or ndarray
        Bulk moduli of the rock as it is, and of its mineral, GPa.
    k_old, k_new : float or ndarray
        Bulk moduli of the fluid that it holds, and of the one to put in, GPa.
    porosity : float or ndarray
        A fraction.

    Returns
    -------
    ndarray
        In GPa; NaN where `k_rock` would need an impossible dry frame.

    Notes
    -----
    It holds where `gassmann` does, and is sensitive to error at low porosity.

    Examples
    --------
    >>> print(substitute_fluid(22.3256, 40, 2, 0, 0.2).round(2))  # the example of `gassmann`, drained
    20.0
    """
    stiffness = k_rock / (k_mineral - k_rock) - k_old / (porosity * (k_mineral - k_old))
    k_dry = k_mineral * np.where(np.greater_equal(stiffness, 0), stiffness / (1 + stiffness), np.nan)
    return np.where(np.equal(porosity, 0), k_rock, gassmann(k_dry, k_mineral, k_new, porosity))

"""The hole and its fluids: caliper, temperature, water resistivity and invasion. Temperatures are in Celsius."""

import numpy as np

from petro.core.arrays import Values, equation, fraction, positive

_ARPS = 21.5
_CHART_TEMPERATURE = 23.9  # 75 F


@equation
def washout(caliper: Values, bit_size: Values) -> Values:
    """How much wider than the bit the hole is, in the unit of both."""
    return np.maximum(caliper - bit_size, 0)


@equation
def mudcake(caliper: Values, bit_size: Values) -> Values:
    """The thickness of the cake on the wall, in the unit of both."""
    return np.maximum(bit_size - caliper, 0) / 2


def hole_volume(thickness: np.ndarray, caliper: np.ndarray) -> float:
    """Cubic metres, from the length and diameter in metres of each piece that has both."""
    return float(np.nansum(np.pi / 4 * caliper**2 * thickness))


@equation
def formation_temperature(depth: Values, surface: float, gradient: float) -> Values:
    """Temperature at depth, from a constant gradient.

    Parameters
    ----------
    depth : float or ndarray
        Vertical depth, m.
    surface : float
        Temperature at depth zero, Celsius.
    gradient : float
        Celsius a kilometre.

    Returns
    -------
    ndarray
        Celsius.

    Notes
    -----
    Measured depth serves only in a near-vertical well.

    Examples
    --------
    >>> print(formation_temperature(2000, 20, 30))
    80.0
    """
    return surface + gradient * depth / 1000


def horner_temperature(hours_still: np.ndarray, temperatures: np.ndarray, hours_circulating: float) -> float:
    """The undisturbed temperature, from readings taken as the hole warms up again.

    Parameters
    ----------
    hours_still : ndarray
        Hours from the end of circulation to each reading; above zero.
    temperatures : ndarray
        The readings, Celsius.
    hours_circulating : float
        How long the mud was circulated, hours.

    Returns
    -------
    float
        Celsius: the line of temperature on ``ln(1 + hours_circulating / hours_still)``, at zero.

    Raises
    ------
    ValueError
        If there are fewer than two different times.

    Notes
    -----
    The readings must be of one depth, with no circulation between them.

    Examples
    --------
    >>> round(horner_temperature(np.array([4, 12]), np.array([86.14, 94.25]), 4), 1)
    100.0
    """
    time = np.log1p(hours_circulating / np.asarray(hours_still, float))
    if len(np.unique(time)) < 2:
        raise ValueError("the Horner method needs readings at two or more times")
    return float(np.polyfit(time, temperatures, 1)[1])


@equation
def arps(resistivity: Values, measured_at: Values, temperature: Values) -> Values:
    """A brine's resistivity at another temperature: ``R (T1 + 21.5) / (T2 + 21.5)``.

    Parameters
    ----------
    resistivity : float or ndarray
        As measured, ohm.m.
    measured_at, temperature : float or ndarray
        The temperature of the measurement and the one wanted, Celsius.

    Returns
    -------
    ndarray
        Resistivity, ohm.m; NaN at or below -21.5 Celsius.

    Notes
    -----
    For sodium chloride brines.

    Examples
    --------
    >>> print(arps(0.1, 20, 61.5).round(3))
    0.05
    """
    return positive(resistivity) * positive(measured_at + _ARPS) / positive(temperature + _ARPS)


@equation
def rw_from_salinity(ppm: Values, temperature: Values) -> Values:
    """Water resistivity from salinity, by Bateman and Konen's fit to the chart.

    Parameters
    ----------
    ppm : float or ndarray
        Sodium chloride, parts per million by weight.
    temperature : float or ndarray
        Celsius.

    Returns
    -------
    ndarray
        Rw, ohm.m: ``0.0123 + 3647.5 / ppm^0.955`` at 23.9 Celsius, carried to `temperature` by `arps`.

    Notes
    -----
    Holds up to saturation. Give other salts as their sodium chloride equivalent.

    Examples
    --------
    >>> print(rw_from_salinity(100_000, 23.9).round(4))
    0.0735
    """
    return arps(0.0123 + 3647.5 / positive(ppm) ** 0.955, _CHART_TEMPERATURE, temperature)


@equation
def rw_from_sp(static_sp: Values, rmf: Values, temperature: Values) -> Values:
    """Water resistivity from the static SP: ``SSP = -(65 + 0.24 T) log10(Rmfe / Rwe)``.

    Parameters
    ----------
    static_sp : float or ndarray
        The clean reading less the shale base line, mV; negative where the water is saltier than the mud.
    rmf : float or ndarray
        Resistivity of the mud filtrate at `temperature`, ohm.m.
    temperature : float or ndarray
        Of the formation, Celsius.

    Returns
    -------
    ndarray
        Rw at `temperature`, ohm.m, through Bateman and Konen's equivalent resistivities.

    Notes
    -----
    For clean, thick, water-bearing beds and sodium chloride waters.

    Examples
    --------
    >>> print(rw_from_sp(-70.736, 1.0, 23.9).round(3))  # Rmfe is 0.85, and Rwe a tenth of it
    0.101
    """
    filtrate = arps(rmf, temperature, _CHART_TEMPERATURE)
    # Often printed with 337, but only 377 makes this the inverse of the step back from equivalent Rw, below.
    equivalent = np.where(filtrate > 0.1, 0.85 * filtrate, (146 * filtrate - 5) / (377 * filtrate + 77))
    water = positive(equivalent) * 10 ** (static_sp / (65 + 0.24 * temperature))
    water = np.where(water < 0.12, (77 * water + 5) / (146 - 377 * water), 10 ** (0.69 * water - 0.24) - 0.58)
    return arps(water, _CHART_TEMPERATURE, temperature)


@equation
def invasion_corrected(apparent: Values, flushed: Values, j: Values) -> Values:
    """True resistivity from a reading that sees the flushed zone too: ``Ra = J Rxo + (1 - J) Rt``.

    Parameters
    ----------
    apparent, flushed : float or ndarray
        The deep reading Ra and the flushed zone's Rxo, ohm.m.
    j : float or ndarray
        The share of the reading that comes from the flushed zone, from 0 to below 1.

    Returns
    -------
    ndarray
        Rt, ohm.m; NaN where it would not be positive.

    Notes
    -----
    For laterologs, which see the zones in series; not for induction logs.

    Examples
    --------
    >>> print(invasion_corrected(18, 10, 0.2).round(3))
    20.0
    """
    return positive((apparent - j * positive(flushed)) / positive(1 - fraction(j)))

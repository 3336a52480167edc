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
    """At a vertical depth in metres, for a gradient in degrees a kilometre."""
    return surface + gradient * depth / 1000


def horner_temperature(hours_still: np.ndarray, temperatures: np.ndarray, hours_circulating: float) -> float:
    """The undisturbed temperature, from two or more readings taken some hours after circulation stopped."""
    time = np.log1p(hours_circulating / np.asarray(hours_still, float))
    if len(np.unique(time)) < 2:
        raise ValueError("the Horner method needs readings at two or more times")
    return float(np.polyfit(time, temperatures, 1)[1])


@equation
def arps(resistivity: Values, measured_at: Values, temperature: Values) -> Values:
    """A brine's resistivity carried from one temperature to another."""
    return positive(resistivity) * positive(measured_at + _ARPS) / positive(temperature + _ARPS)


@equation
def rw_from_salinity(ppm: Values, temperature: Values) -> Values:
    """The resistivity of a sodium chloride brine in ohm.m, by Bateman and Konen's fit to the chart."""
    return arps(0.0123 + 3647.5 / positive(ppm) ** 0.955, _CHART_TEMPERATURE, temperature)


@equation
def rw_from_sp(static_sp: Values, rmf: Values, temperature: Values) -> Values:
    """Rw from the static SP in mV and Rmf at that temperature, with Bateman and Konen's equivalent resistivities."""
    filtrate = arps(rmf, temperature, _CHART_TEMPERATURE)
    # Often printed with 337, but only 377 makes this the inverse of the step back from equivalent Rw, below.
    equivalent = np.where(filtrate > 0.1, 0.85 * filtrate, (146 * filtrate - 5) / (377 * filtrate + 77))
    water = positive(equivalent) * 10 ** (static_sp / (65 + 0.24 * temperature))
    water = np.where(water < 0.12, (77 * water + 5) / (146 - 377 * water), 10 ** (0.69 * water - 0.24) - 0.58)
    return arps(water, _CHART_TEMPERATURE, temperature)


@equation
def invasion_corrected(apparent: Values, flushed: Values, j: Values) -> Values:
    """Rt from a deep laterolog that takes the share `j` of its reading from the flushed zone."""
    return positive((apparent - j * positive(flushed)) / positive(1 - fraction(j)))

"""Water saturation. Resistivities are in ohm.m. Results are not limited to 1."""

import numpy as np

from petro.core.arrays import Values, equation, fraction, open_fraction, positive


def _pore_conductivity(porosity: Values, rw: Values, m: Values, a: float) -> np.ndarray:
    return open_fraction(porosity) ** m / (a * positive(rw))


@equation
def archie_sw(porosity: Values, rt: Values, rw: Values, *, m: Values = 2.0, a: float = 1.0, n: float = 2.0) -> Values:
    """Archie's law for clean rock; `m` may be a curve.

    >>> archie_sw([0.1], [20], 0.05).round(6)
    array([0.5])
    """
    return (positive(rt) * _pore_conductivity(porosity, rw, m, a)) ** (-1 / n)


@equation
def simandoux_sw(
    porosity: Values,
    rt: Values,
    rw: Values,
    shale: Values,
    rsh: Values,
    *,
    m: Values = 2.0,
    a: float = 1.0,
    n: float = 2.0,
) -> Values:
    """The root of 1 / Rt = phi^m Sw^n / (a Rw) + Vsh Sw / Rsh, on effective porosity."""
    pores, clay = _pore_conductivity(porosity, rw, m, a), fraction(shale) / positive(rsh)
    saturation = archie_sw(porosity, rt, rw, m=m, a=a, n=n)
    for _ in range(40):  # Newton's method closes from above, as the curve is convex
        excess = pores * saturation**n + clay * saturation - 1 / rt
        saturation = saturation - excess / (n * pores * saturation ** (n - 1) + clay)
    return saturation


@equation
def indonesia_sw(
    porosity: Values,
    rt: Values,
    rw: Values,
    shale: Values,
    rsh: Values,
    *,
    m: Values = 2.0,
    a: float = 1.0,
    n: float = 2.0,
) -> Values:
    """Poupon and Leveaux's equation for shaly rock, on effective porosity."""
    root = fraction(shale) ** (1 - shale / 2) / np.sqrt(positive(rsh)) + np.sqrt(_pore_conductivity(porosity, rw, m, a))
    return (root * np.sqrt(positive(rt))) ** (-2 / n)

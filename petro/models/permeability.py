"""Permeability in mD: from Stoneley slowness, flow units, Timur's equation, and fractures."""

import numpy as np

from petro.core.arrays import Values, equation, open_fraction, positive

_MILLIDARCY = 9.869233e-16  # square metres


@equation
def elastic_stoneley(shear: Values, density: Values, *, mud_slowness: float, mud_density: float) -> Values:
    """The Stoneley slowness of rock that takes no flow: ``Se^2 = Sf^2 + rho_f Ss^2 / rho_b``.

    Parameters
    ----------
    shear : float or ndarray
        Shear slowness Ss, us/ft.
    density : float or ndarray
        Bulk density, g/cm3.
    mud_slowness : float
        Sf, us/ft.
    mud_density : float
        In g/cm3.

    Returns
    -------
    ndarray
        Se, us/ft.

    Notes
    -----
    For low frequency and good hole. Fit the mud's values over tight rock; do not assume them.

    Examples
    --------
    >>> print(elastic_stoneley(100, 2.5, mud_slowness=200, mud_density=1.0).round(2))
    209.76
    """
    return np.sqrt(mud_slowness**2 + mud_density * positive(shear) ** 2 / positive(density))


@equation
def stoneley_permeability(stoneley: Values, elastic: Values, porosity: Values, matching: Values, *, n: float) -> Values:
    """Permeability from the excess Stoneley slowness: ``(stoneley - elastic) / matching * porosity^n``.

    Parameters
    ----------
    stoneley, elastic : float or ndarray
        The measured slowness, and that from `elastic_stoneley`, us/ft.
    porosity : float or ndarray
        A fraction.
    matching : float or ndarray
        The matching factor, us/ft for each mD.
    n : float
        The exponent of porosity.

    Returns
    -------
    ndarray
        Permeability, mD; NaN where the log shows no excess, as it cannot resolve so little.

    Notes
    -----
    For good hole, with `matching` and `n` fitted to core or a formation tester.

    Examples
    --------
    >>> print(stoneley_permeability(215, 210, 0.2, 0.05, n=1).round(3))
    20.0
    """
    return positive(stoneley - elastic) / positive(matching) * open_fraction(porosity) ** n


@equation
def stoneley_fzi(stoneley: Values, elastic: Values, matching: Values) -> Values:
    """The flow zone indicator from the Stoneley index: ``matching (stoneley / elastic - 1)``.

    Parameters
    ----------
    stoneley, elastic : float or ndarray
        The measured slowness, and that from `elastic_stoneley`, us/ft.
    matching : float or ndarray
        The matching factor, micrometres.

    Returns
    -------
    ndarray
        FZI, micrometres; NaN where the log shows no excess.

    Notes
    -----
    For good hole, with `matching` fitted to core or a formation tester.

    Examples
    --------
    >>> print(stoneley_fzi(220, 200, 15).round(3))
    1.5
    """
    return positive(matching) * positive(stoneley / elastic - 1)


@equation
def reservoir_quality_index(permeability: Values, porosity: Values) -> Values:
    """The reservoir quality index, ``0.0314 sqrt(permeability / porosity)``.

    Parameters
    ----------
    permeability : float or ndarray
        In mD.
    porosity : float or ndarray
        A fraction.

    Returns
    -------
    ndarray
        RQI, micrometres.

    Notes
    -----
    There is a value only for a permeability above zero and a porosity between 0 and 1.

    Examples
    --------
    >>> print(reservoir_quality_index(20, 0.2).round(3))
    0.314
    """
    return 0.0314 * np.sqrt(positive(permeability) / open_fraction(porosity))


@equation
def flow_zone_indicator(permeability: Values, porosity: Values) -> Values:
    """The flow zone indicator, ``RQI (1 - porosity) / porosity``.

    Parameters
    ----------
    permeability : float or ndarray
        In mD.
    porosity : float or ndarray
        A fraction between 0 and 1.

    Returns
    -------
    ndarray
        FZI, micrometres. Rock of one flow unit has one value, whatever its porosity.

    Notes
    -----
    It rests on Kozeny and Carman's model of flow between grains, so it does not describe fractures.

    Examples
    --------
    >>> print(flow_zone_indicator(20, 0.2).round(3))
    1.256
    """
    return reservoir_quality_index(permeability, porosity) * (1 - porosity) / porosity


@equation
def fzi_permeability(fzi: Values, porosity: Values) -> Values:
    """Permeability from the flow zone indicator: ``1014 fzi^2 porosity^3 / (1 - porosity)^2``.

    Parameters
    ----------
    fzi : float or ndarray
        In micrometres.
    porosity : float or ndarray
        A fraction between 0 and 1.

    Returns
    -------
    ndarray
        Permeability, mD.

    Notes
    -----
    The inverse of `flow_zone_indicator`. One FZI holds within one flow unit.

    Examples
    --------
    >>> print(fzi_permeability(1.0, 0.2).round(3))
    12.675
    """
    return 1014 * positive(fzi) ** 2 * open_fraction(porosity) ** 3 / (1 - porosity) ** 2


@equation
def timur_permeability(porosity: Values, irreducible_sw: Values) -> Values:
    """Permeability by Timur's fit, ``8581 porosity^4.4 / irreducible_sw^2``.

    Parameters
    ----------
    porosity, irreducible_sw : float or ndarray
        Porosity and irreducible water saturation, fractions.

    Returns
    -------
    ndarray
        Permeability, mD; NaN where the saturation is zero or above 1.

    Notes
    -----
    For sandstone at irreducible water. In a carbonate it gives an order of magnitude at best.

    Examples
    --------
    >>> print(timur_permeability(0.1, 0.2).round(2))
    8.54
    """
    return (
        8581
        * open_fraction(porosity) ** 4.4
        / np.where(np.less_equal(irreducible_sw, 1), positive(irreducible_sw), np.nan) ** 2
    )


@equation
def fracture_permeability(p32: Values, aperture_mm: Values) -> Values:
    """Permeability of the bulk rock along its fractures, by the cubic law ``P32 W^3 / 12``.

    Parameters
    ----------
    p32 : float or ndarray
        Area of fractures in a volume of rock, m2/m3.
    aperture_mm : float or ndarray
        W, mm.

    Returns
    -------
    ndarray
        Permeability, mD; NaN where an input is negative.

    Notes
    -----
    For smooth, parallel, connected plates, so it is an upper bound.

    Examples
    --------
    >>> print(fracture_permeability(1.0, 0.1).round(1))
    84.4
    """
    valid = np.greater_equal(p32, 0) & np.greater_equal(aperture_mm, 0)
    return np.where(valid, p32 * (aperture_mm / 1000) ** 3 / 12 / _MILLIDARCY, np.nan)

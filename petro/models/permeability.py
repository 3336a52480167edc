"""Permeability in mD: from Stoneley slowness, flow units, Timur's equation, and fractures."""

import numpy as np

from petro.core.arrays import Values, equation, open_fraction, positive

_MILLIDARCY = 9.869233e-16  # square metres


@equation
def elastic_stoneley(shear: Values, density: Values, *, mud_slowness: float, mud_density: float) -> Values:
    """The Stoneley slowness of rock that takes no flow. Slownesses are in us/ft and densities in g/cm3."""
    return np.sqrt(mud_slowness**2 + mud_density * positive(shear) ** 2 / positive(density))


@equation
def stoneley_permeability(stoneley: Values, elastic: Values, porosity: Values, matching: Values, *, n: float) -> Values:
    """From the excess slowness. There is no value where the log shows none: it cannot resolve so little."""
    return positive(stoneley - elastic) / positive(matching) * open_fraction(porosity) ** n


@equation
def stoneley_fzi(stoneley: Values, elastic: Values, matching: Values) -> Values:
    """The flow zone indicator, in micrometres, from the index stoneley / elastic."""
    return positive(matching) * positive(stoneley / elastic - 1)


@equation
def reservoir_quality_index(permeability: Values, porosity: Values) -> Values:
    """In micrometres."""
    return 0.0314 * np.sqrt(positive(permeability) / open_fraction(porosity))


@equation
def flow_zone_indicator(permeability: Values, porosity: Values) -> Values:
    """In micrometres. Rock of one flow unit has one value, whatever its porosity."""
    return reservoir_quality_index(permeability, porosity) * (1 - porosity) / porosity


@equation
def fzi_permeability(fzi: Values, porosity: Values) -> Values:
    """The inverse of `flow_zone_indicator`."""
    return 1014 * positive(fzi) ** 2 * open_fraction(porosity) ** 3 / (1 - porosity) ** 2


@equation
def timur_permeability(porosity: Values, irreducible_sw: Values) -> Values:
    """Timur's fit to sandstones. In a carbonate it gives no more than an order of magnitude."""
    return (
        8581
        * open_fraction(porosity) ** 4.4
        / np.where(np.less_equal(irreducible_sw, 1), positive(irreducible_sw), np.nan) ** 2
    )


@equation
def fracture_permeability(p32: Values, aperture_mm: Values) -> Values:
    """Of the bulk rock, along parallel plates that have `p32` square metres in each cubic metre."""
    valid = np.greater_equal(p32, 0) & np.greater_equal(aperture_mm, 0)
    return np.where(valid, p32 * (aperture_mm / 1000) ** 3 / 12 / _MILLIDARCY, np.nan)

"""Porosity from density, neutron, sonic and dielectric logs, as fractions. Results are not limited to 0 to 1."""

import numpy as np

from petro.core.arrays import Values, equation, positive
from petro.core.units import FOOT


@equation
def density_porosity(bulk_density: Values, *, matrix: Values = 2.71, fluid: Values = 1.0) -> Values:
    """Porosity from bulk density; all densities in g/cm3."""
    return (matrix - positive(bulk_density)) / (matrix - fluid)


@equation
def neutron_density_porosity(neutron: Values, density: Values, *, gas: bool = False) -> Values:
    """The mean of neutron and density porosity, which largely cancels lithology; in gas, their root mean square."""
    if gas:
        return np.sqrt((np.maximum(neutron, 0) ** 2 + np.maximum(density, 0) ** 2) / 2)
    return (neutron + density) / 2


@equation
def wyllie_porosity(
    slowness: Values, *, matrix: Values = 47.6, fluid: Values = 189.0, compaction: Values = 1.0
) -> Values:
    """Sonic porosity by the time average, in us/ft. In loose rock `compaction` is the shale's slowness over 100."""
    return (positive(slowness) - matrix) / (fluid - matrix) / compaction


@equation
def raymer_porosity(slowness: Values, *, matrix: Values = 47.6, c: float = 0.625) -> Values:
    """Sonic porosity by Raymer's short form, in us/ft. `c` is 0.625 to 0.7, and 0.6 in gas."""
    return c * (slowness - matrix) / positive(slowness)


@equation
def dielectric_porosity(propagation_time: Values, *, matrix: Values = 9.1, water: Values = 30.0) -> Values:
    """Water-filled porosity of the flushed zone from propagation time, in ns/m. Over PHIT it gives Sxo."""
    return (positive(propagation_time) - matrix) / (water - matrix)


@equation
def shale_corrected(porosity: Values, shale_volume: Values, shale_porosity: Values) -> Values:
    """Any log's porosity, less what the same log reads in the shale that the rock holds."""
    return porosity - shale_volume * shale_porosity


@equation
def apparent_matrix(log: Values, porosity: Values, fluid: Values) -> Values:
    """The density, slowness or neutron reading that the rock would have with no pores."""
    return (log - porosity * fluid) / positive(1 - porosity)


@equation
def velocity(slowness: Values) -> Values:
    """m/s from us/ft."""
    return 1e6 * FOOT / positive(slowness)


@equation
def velocity_deviation(slowness: Values, total: Values, *, matrix: Values = 47.6, fluid: Values = 189.0) -> Values:
    """Measured velocity less the time-average velocity at the total porosity, in m/s."""
    return velocity(slowness) - velocity(matrix + total * (fluid - matrix))


@equation
def pore_type(deviation: Values, *, limit: float = 500.0) -> Values:
    """From velocity deviation: 1 moldic or vuggy, 0 interparticle, -1 fractures, gas or bad hole."""
    return np.sign(deviation) * (np.abs(deviation) > limit) + 0.0

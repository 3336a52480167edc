"""Dynamic elastic moduli."""

from typing import NamedTuple

import numpy as np

from petro.core.arrays import Values, positive


class Moduli(NamedTuple):
    """In GPa, but for Poisson's ratio."""

    bulk: np.ndarray
    shear: np.ndarray
    young: np.ndarray
    poisson: np.ndarray


def dynamic_moduli(vp: Values, vs: Values, density: Values) -> Moduli:
    """From velocities in m/s and density in g/cm3. No value where Vs is too high for a stable solid."""
    shear = positive(density) * positive(vs) ** 2 / 1e6
    bulk = positive(density * positive(vp) ** 2 / 1e6 - 4 / 3 * shear)
    shear = np.where(np.isnan(bulk), np.nan, shear)
    return Moduli(bulk, shear, 9 * bulk * shear / (3 * bulk + shear), (3 * bulk - 2 * shear) / (6 * bulk + 2 * shear))

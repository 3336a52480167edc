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
    """Elastic moduli from velocities and density.

    Parameters
    ----------
    vp, vs : float or ndarray
        Compressional and shear velocity, m/s.
    density : float or ndarray
        Bulk density, g/cm3.

    Returns
    -------
    Moduli
        A named tuple of `bulk`, `shear` and `young`, in GPa, and `poisson`. All are NaN where Vs is too high for a
        stable solid.

    Notes
    -----
    For isotropic rock. Static moduli are usually lower.

    Examples
    --------
    >>> print(np.round(dynamic_moduli(5000, 3000, 2.5), 2).tolist())
    [32.5, 22.5, 54.84, 0.22]
    """
    shear = positive(density) * positive(vs) ** 2 / 1e6
    bulk = positive(density * positive(vp) ** 2 / 1e6 - 4 / 3 * shear)
    shear = np.where(np.isnan(bulk), np.nan, shear)
    return Moduli(bulk, shear, 9 * bulk * shear / (3 * bulk + shear), (3 * bulk - 2 * shear) / (6 * bulk + 2 * shear))

"""Averages and bounds for mixtures. Each takes one volume and one modulus a constituent, as numbers or arrays."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from petro.core.arrays import Values


class Elastic(NamedTuple):
    """The moduli of an isotropic solid.

    Attributes
    ----------
    k, mu : ndarray
        Bulk and shear modulus, GPa.
    """

    k: np.ndarray
    mu: np.ndarray


def _stacked(volumes: Sequence[Values], *properties: Sequence[Values]) -> list[np.ndarray]:
    """The constituents along the first axis, with volumes as shares of their sum."""
    if any(len(values) != len(volumes) for values in properties):
        raise ValueError("Give one volume and one modulus for each constituent.")
    flat = np.array(np.broadcast_arrays(*volumes, *(value for values in properties for value in values)), float)
    shares, *others = np.split(np.where(flat >= 0, flat, np.nan), 1 + len(properties))
    total = shares.sum(axis=0)
    return [shares / np.where(total > 0, total, np.nan), *others]


def _harmonic(shares: np.ndarray, moduli: np.ndarray) -> np.ndarray:
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.asarray(1 / np.where(shares == 0, 0, shares / moduli).sum(axis=0))


def voigt(volumes: Sequence[Values], moduli: Sequence[Values]) -> np.ndarray:
    """The arithmetic mean: the stiffest that a mixture can be, and the rule for density.

    Parameters
    ----------
    volumes : sequence of float or ndarray
        One for each constituent. They are taken as shares of their sum.
    moduli : sequence of float or ndarray
        One for each constituent, GPa or any other one unit.

    Returns
    -------
    ndarray
        In the unit of `moduli`; NaN where an input is negative or the volumes are all zero.

    Notes
    -----
    An upper bound for any arrangement of the constituents.

    Examples
    --------
    >>> print(voigt([0.5, 0.5], [60, 20]))
    40.0
    """
    shares, values = _stacked(volumes, moduli)
    return np.asarray((shares * values).sum(axis=0))


def reuss(volumes: Sequence[Values], moduli: Sequence[Values]) -> np.ndarray:
    """The harmonic mean: the softest that a mixture can be.

    Parameters
    ----------
    volumes : sequence of float or ndarray
        One for each constituent. They are taken as shares of their sum.
    moduli : sequence of float or ndarray
        One for each constituent, GPa or any other one unit.

    Returns
    -------
    ndarray
        In the unit of `moduli`; NaN where an input is negative or the volumes are all zero.

    Notes
    -----
    A lower bound for any arrangement, and exact for fluids and suspensions.

    Examples
    --------
    >>> print(reuss([0.5, 0.5], [60, 20]).round(3))
    30.0
    """
    return _harmonic(*_stacked(volumes, moduli))


def hill(volumes: Sequence[Values], moduli: Sequence[Values]) -> np.ndarray:
    """Half way between `voigt` and `reuss`.

    Parameters
    ----------
    volumes : sequence of float or ndarray
        One for each constituent. They are taken as shares of their sum.
    moduli : sequence of float or ndarray
        One for each constituent, GPa or any other one unit.

    Returns
    -------
    ndarray
        In the unit of `moduli`; NaN where an input is negative or the volumes are all zero.

    Notes
    -----
    An estimate for minerals of like stiffness; not for a mineral and its pores.

    Examples
    --------
    >>> print(hill([0.5, 0.5], [60, 20]).round(3))
    35.0
    """
    return (voigt(volumes, moduli) + reuss(volumes, moduli)) / 2


def zeta(k: Values, mu: Values) -> np.ndarray:
    """What plays for shear the part that 4 mu / 3 plays for compression."""
    return np.asarray(mu / 6 * (9 * k + 8 * mu) / np.maximum(k + 2 * mu, 1e-300))


def hashin_shtrikman(volumes: Sequence[Values], k: Sequence[Values], mu: Sequence[Values]) -> tuple[Elastic, Elastic]:
    """The narrowest bounds on the moduli of a mixture whose geometry is unknown.

    Parameters
    ----------
    volumes : sequence of float or ndarray
        One for each constituent. They are taken as shares of their sum.
    k, mu : sequence of float or ndarray
        The bulk and shear modulus of each, GPa.

    Returns
    -------
    lower, upper : Elastic
        In GPa; NaN where an input is negative.

    Notes
    -----
    For an isotropic mixture of any number of isotropic constituents.

    Examples
    --------
    >>> lower, upper = hashin_shtrikman([0.9, 0.1], [76.8, 2.25], [32, 0])  # calcite and water
    >>> print(lower.k.round(1), upper.k.round(1))
    17.8 59.8
    """
    shares, bulk, shear = _stacked(volumes, k, mu)

    def bound(extreme: np.ufunc, absent: float) -> Elastic:
        k_end, mu_end = (extreme.reduce(np.where(shares == 0, absent, moduli)) for moduli in (bulk, shear))
        for_k, for_mu = 4 / 3 * mu_end, zeta(k_end, mu_end)
        return Elastic(_harmonic(shares, bulk + for_k) - for_k, _harmonic(shares, shear + for_mu) - for_mu)

    return bound(np.minimum, np.inf), bound(np.maximum, 0)

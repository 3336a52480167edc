"""A mineral with spheroidal pores. Every argument may be a number or have one value a depth."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from petro.core.arrays import Values, fraction, positive
from petro.rockphysics.bounds import Elastic, reuss, zeta

_SETTLED = 1e-9
_MOST_ROUNDS = 3000
_NO_RIGIDITY = 1e-7  # of the mineral's


class _Shape(NamedTuple):
    theta: np.ndarray
    f: np.ndarray

    @classmethod
    def of(cls, aspect: Values) -> "_Shape":
        a = positive(aspect)
        flat = 1 - a**2
        with np.errstate(invalid="ignore", divide="ignore"):
            root = np.sqrt(np.abs(flat))
            theta = a / root**3 * np.where(a < 1, np.arccos(a) - a * root, a * root - np.arccosh(a))
            f = a**2 / flat * (3 * theta - 2)
        spherical = np.abs(flat) < 1e-3  # the exact forms lose their digits here; their series do not
        return cls(
            np.where(spherical, 2 / 3 - 2 * flat / 15 - 8 * flat**2 / 105, theta),
            np.where(spherical, a**2 * (-2 / 5 - 8 * flat / 35), f),
        )

    def factors(self, k: Values, mu: Values, k_pore: Values, mu_pore: Values) -> tuple[np.ndarray, np.ndarray]:
        t, f = self
        a = mu_pore / mu - 1
        r = 3 * mu / (3 * k + 4 * mu)
        b, c = (k_pore / k - a - 1) / 3, 3 - 4 * r
        both, mixed, along = f + t, 3 * f + 5 * t, b * c * t
        across = b * c - along
        f1 = 1 + a * (1.5 * both - r * (mixed / 2 - 4 / 3))
        f2 = (
            1 + a * (1 + 1.5 * both - r / 2 * mixed) + b * c + a / 2 * (a + 3 * b) * c * (both - r * (f - t + 2 * t**2))
        )
        f3 = 1 + a * (1 - f - 1.5 * t + r * both)
        f4 = 1 + a / 4 * (f + 3 * t - r * (f - t))
        f5 = a * (r * (both - 4 / 3) - f) + along
        f6 = 1 + a * (1 + f - r * both) + across
        f7 = 2 + a / 4 * (3 * f + 9 * t - r * mixed) + along
        f8 = a * (1 - f / 2 - 1.5 * t + r * (f / 2 + 2.5 * t - 2)) + across
        f9 = a * (r * (f - t) - f) + along
        return f1 / f2, (2 / f3 + 1 / f4 + (f4 * f5 + f6 * f7 - f8 * f9) / (f2 * f4)) / 5


def berryman_pq(
    k: Values, mu: Values, aspect: Values, k_pore: Values = 0.0, mu_pore: Values = 0.0
) -> tuple[np.ndarray, np.ndarray]:
    """Berryman's factors: the strain in a spheroidal pore over that in its host.

    Parameters
    ----------
    k, mu : float or ndarray
        Bulk and shear modulus of the host, GPa.
    aspect : float or ndarray
        The pore's aspect ratio: oblate below 1, prolate above.
    k_pore, mu_pore : float or ndarray, optional
        Moduli of what fills it, GPa; by default it is empty.

    Returns
    -------
    p, q : ndarray
        For compression and for shear; NaN unless `k`, `mu` and `aspect` are above zero.

    Notes
    -----
    For one pore in an isotropic host, averaged over all its orientations.

    Examples
    --------
    >>> print(np.round(berryman_pq(40, 30, 1), 3))  # for a sphere, P = 1 + 3 k / (4 mu)
    [2. 2.]
    """
    return _Shape.of(aspect).factors(positive(k), positive(mu), k_pore, mu_pore)


def kuster_toksoz(
    k: Values, mu: Values, porosity: Values, aspect: Values, k_pore: Values = 0.0, mu_pore: Values = 0.0
) -> Elastic:
    """The moduli of a mineral with pores that do not feel one another.

    Parameters
    ----------
    k, mu : float or ndarray
        Bulk and shear modulus of the mineral, GPa.
    porosity : float or ndarray
        A fraction.
    aspect : float or ndarray
        The pores' aspect ratio; 1 is a sphere.
    k_pore, mu_pore : float or ndarray, optional
        Moduli of what fills them, GPa; by default they are empty.

    Returns
    -------
    Elastic
        In GPa; NaN where either modulus would be negative.

    Notes
    -----
    It holds while the porosity is no more than the aspect ratio.

    Examples
    --------
    >>> print(np.round(kuster_toksoz(40, 30, 0.2, 1), 2).tolist())  # for this mineral, (1 - phi) / (1 + phi) of each
    [26.67, 20.0]
    """
    p, q = berryman_pq(k, mu, aspect, k_pore, mu_pore)

    def modulus(host: Values, change: Values, offset: Values) -> np.ndarray:
        ratio = fraction(porosity) * change / (host + offset)
        return positive((host + ratio * offset) / positive(1 - ratio))

    bulk, shear = modulus(k, (k_pore - k) * p, 4 / 3 * mu), modulus(mu, (mu_pore - mu) * q, zeta(k, mu))
    return Elastic(bulk + 0 * shear, shear + 0 * bulk)


def _columns(*values: Values) -> tuple[np.ndarray, np.ndarray]:
    """Where every value is known, and the values there as rows."""
    table = np.array(np.broadcast_arrays(*values), float)
    known = np.isfinite(table).all(axis=0)
    return known, table[:, known]


def _spread(known: np.ndarray, moduli: np.ndarray) -> Elastic:
    whole = np.full((2, *known.shape), np.nan)
    whole[:, known] = moduli
    return Elastic(*whole)


def self_consistent(
    k: Values, mu: Values, porosity: Values, aspect: Values, k_pore: Values = 0.0, mu_pore: Values = 0.0
) -> Elastic:
    """The moduli of spherical grains and of pores, each set in the mixture itself.

    Parameters
    ----------
    k, mu : float or ndarray
        Bulk and shear modulus of the mineral, GPa.
    porosity : float or ndarray
        A fraction.
    aspect : float or ndarray
        The pores' aspect ratio; 1 is a sphere.
    k_pore, mu_pore : float or ndarray, optional
        Moduli of what fills them, GPa; by default they are empty.

    Returns
    -------
    Elastic
        In GPa; NaN where an input is out of range.

    Notes
    -----
    Past a threshold of porosity, 0.5 for empty spheres and less for flat pores, the result is a suspension with no
    rigidity.

    Examples
    --------
    >>> print(np.round(self_consistent(40, 30, 0.2, 1), 2).tolist())  # for this mineral, 1 - 2 phi of each
    [24.0, 18.0]
    """
    known, rock = _columns(positive(k), positive(mu), k_pore, mu_pore, fraction(porosity), *_Shape.of(aspect))
    moduli = rock[:2] + rock[4] * (rock[2:4] - rock[:2])
    moving = np.flatnonzero(moduli[1] > 0)
    for _ in range(_MOST_ROUNDS):
        if not moving.size:
            break
        part, old = rock[:, moving], moduli[:, moving]
        grain, pore, pores = part[:2], part[2:4], part[4]
        offset = np.array([4 / 3 * old[1], zeta(*old)])
        of_grain = (1 - pores) * (old + offset) / (grain + offset)
        of_pore = pores * np.array(_Shape(*part[5:]).factors(*old, *pore))
        moduli[:, moving] = new = (of_grain * grain + of_pore * pore) / (of_grain + of_pore)
        moving = moving[(np.abs(new / old - 1) > _SETTLED).any(axis=0) & (new[1] > _NO_RIGIDITY * grain[1])]
    suspension = np.array([reuss([1 - rock[4], rock[4]], [rock[0], rock[2]]), 0 * rock[0]])
    return _spread(known, np.where(moduli[1] > _NO_RIGIDITY * rock[1], moduli, suspension))


def differential(
    k: Values, mu: Values, porosity: Values, aspect: Values, k_pore: Values = 0.0, mu_pore: Values = 0.0
) -> Elastic:
    """The differential effective medium: pores are added little by little, each to the rock made so far.

    Parameters
    ----------
    k, mu : float or ndarray
        Bulk and shear modulus of the mineral, GPa.
    porosity : float or ndarray
        A fraction below 1.
    aspect : float or ndarray
        The pores' aspect ratio; 1 is a sphere.
    k_pore, mu_pore : float or ndarray, optional
        Moduli of what fills them, GPa; by default they are empty.

    Returns
    -------
    Elastic
        In GPa; NaN where an input is out of range.

    Notes
    -----
    For isolated pores of random orientation. The mineral stays connected at any porosity.

    Examples
    --------
    >>> print(np.round(differential(40, 30, 0.2, 1), 2).tolist())  # for this mineral, (1 - phi)^2 of each
    [25.6, 19.2]
    """
    return differential_mixture(k, mu, [(porosity, aspect)], k_pore, mu_pore)


def differential_mixture(
    k: Values, mu: Values, pores: Sequence[tuple[Values, Values]], k_pore: Values = 0.0, mu_pore: Values = 0.0
) -> Elastic:
    """`differential` for several kinds of pore, each a (porosity, aspect), added together so that none comes first."""
    from scipy.integrate import solve_ivp

    kinds = [value for porosity, aspect in pores for value in (fraction(porosity), *_Shape.of(aspect))]
    solid = positive(1 - np.sum(np.broadcast_arrays(*kinds[::3]), axis=0))
    known, rock = _columns(positive(k), positive(mu), k_pore, mu_pore, solid, *kinds)
    start, fill, solid = rock[:2], rock[2:4], rock[4]
    # In the logarithms of the moduli and of the solid share, the equations are nearly straight lines.
    pace = -np.log(solid) / np.maximum(1 - solid, 1e-300)
    added = [(pace * kind[0], _Shape(*kind[1:])) for kind in rock[5:].reshape(len(pores), 3, -1) if kind[0].any()]
    if not added:
        return _spread(known, start)

    def slope(_: float, state: np.ndarray) -> np.ndarray:
        moduli = start * np.exp(np.clip(state.reshape(2, -1), -600, 50))
        factors = sum(share * np.array(shape.factors(*moduli, *fill)) for share, shape in added)
        return np.ravel((fill / moduli - 1) * factors)

    with np.errstate(all="ignore"):  # a trial step that overshoots is rejected
        path = solve_ivp(slope, (0, 1), np.zeros(start.size), t_eval=[1], rtol=1e-8, atol=1e-8)
    return _spread(known, start * np.exp(path.y.reshape(2, -1)) if path.success else np.nan * start)

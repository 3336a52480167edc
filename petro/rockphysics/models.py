"""Velocities of saturated rock from its pores, and pores from its compressional velocity."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from petro.core.arrays import Values, equation, fraction, positive
from petro.rockphysics.bounds import Elastic, hashin_shtrikman
from petro.rockphysics.fluids import gassmann
from petro.rockphysics.inclusions import differential, differential_mixture, kuster_toksoz, self_consistent

SingleShapeModel = Literal["dem", "sc", "kt"]

_DRY_FRAMES = {"dem": differential, "sc": self_consistent, "kt": kuster_toksoz}
_CLOSE_ENOUGH = 1.0  # m/s
_MOST_CRACKED = 15.0  # porosity over aspect ratio: past this no frame is left


class Rock(NamedTuple):
    """All that sets a rock's velocities, but the shape of its pores.

    Parameters
    ----------
    k_mineral, mu_mineral : float or ndarray
        Bulk and shear modulus of the solids, GPa.
    porosity : float or ndarray
        Total porosity, a fraction.
    k_fluid : float or ndarray
        Bulk modulus of the pore fluid, GPa.
    density : float or ndarray
        Bulk density, g/cm3.
    clay : float or ndarray, optional
        Clay's share of the solids, 0 to 1. Only the Xu-Payne model uses it.
    """

    k_mineral: Values
    mu_mineral: Values
    porosity: Values
    k_fluid: Values
    density: Values
    clay: Values = 0.0


class PoreShapes(NamedTuple):
    """The aspect ratios of Xu and Payne's four kinds of pore, each above 0 and up to 1.

    Parameters
    ----------
    reference : float or ndarray, optional
        Interparticle pores.
    stiff : float or ndarray, optional
        Moulds and vugs; rounder than `reference`.
    crack : float or ndarray, optional
        Cracks; flatter than `reference`.
    clay : float or ndarray, optional
        The pores of clay.
    """

    reference: Values = 0.12
    stiff: Values = 0.7
    crack: Values = 0.02
    clay: Values = 0.035


USUAL_SHAPES = PoreShapes()


class Velocities(NamedTuple):
    """A saturated rock, as a model gives it.

    Attributes
    ----------
    vp, vs : ndarray
        Compressional and shear velocity, m/s.
    k, mu : ndarray
        Bulk and shear modulus, GPa.
    """

    vp: np.ndarray
    vs: np.ndarray
    k: np.ndarray
    mu: np.ndarray


@dataclass(frozen=True)
class Inversion:
    """The pores that explain a compressional velocity.

    Attributes
    ----------
    model : Velocities
        Of the rock with these pores. Its `vs` is a prediction.
    pores : dict of str to ndarray
        `ASPECT`; or `PHI_STIFF`, `PHI_REF`, `PHI_CRACK` and `PHI_CLAY`, fractions of bulk volume.
    fitted : ndarray of bool
        Where Vp is met to 1 m/s. Elsewhere the pores are the nearest in range.
    valid : ndarray of bool
        Where the result lies within the Hashin-Shtrikman bounds and the model's own range.
    """

    model: Velocities
    pores: dict[str, np.ndarray]
    fitted: np.ndarray
    valid: np.ndarray

    def __repr__(self) -> str:
        counts = f"{np.size(self.fitted)} depths, {np.sum(self.fitted)} fitted, {np.sum(self.valid)} valid"
        return f"<Inversion for {', '.join(self.pores)}: {counts}>"


def _saturated(rock: Rock, dry: Elastic) -> Velocities:
    k, density = gassmann(dry.k, rock.k_mineral, rock.k_fluid, rock.porosity), positive(rock.density)
    return Velocities(1000 * np.sqrt((k + 4 / 3 * dry.mu) / density), 1000 * np.sqrt(dry.mu / density), k, dry.mu)


def inclusion_velocities(rock: Rock, aspect: Values, model: SingleShapeModel = "dem") -> Velocities:
    """Velocities of a rock with pores of one shape: a dry frame, saturated by Gassmann's equation.

    Parameters
    ----------
    rock : Rock
        Its minerals, porosity, fluid and density.
    aspect : float or ndarray
        The pores' aspect ratio; 1 is a sphere.
    model : {"dem", "sc", "kt"}, optional
        The frame: `differential`, `self_consistent` or `kuster_toksoz`.

    Returns
    -------
    Velocities
        In m/s and GPa; NaN where the frame has no value.

    Notes
    -----
    For isotropic rock at low frequency, within the range of the frame's model.

    Examples
    --------
    >>> found = inclusion_velocities(Rock(40, 30, 0.2, 0, 2.0), 1)  # dry, so the moduli are 25.6 and 19.2
    >>> print(found.vp.round(), found.vs.round())
    5060.0 3098.0
    """
    return _saturated(rock, _DRY_FRAMES[model](rock.k_mineral, rock.mu_mineral, rock.porosity, aspect))


def _with_clay_pores(rock: Rock, aspect: Values) -> Rock:
    """Water cannot leave the pores of clay, so they become part of the solid."""
    bound = fraction(rock.porosity) * fraction(rock.clay)
    free = rock.porosity - bound
    solid = differential(rock.k_mineral, rock.mu_mineral, bound / positive(1 - free), aspect, rock.k_fluid)
    return Rock(*solid, free, rock.k_fluid, rock.density)


def xu_payne(rock: Rock, stiff: Values = 0.0, cracks: Values = 0.0, shapes: PoreShapes = USUAL_SHAPES) -> Velocities:
    """Velocities of a carbonate with clay, reference, stiff and crack pores, after Xu and Payne.

    Parameters
    ----------
    rock : Rock
        Clay takes its share of the porosity, and those pores become part of the solid.
    stiff, cracks : float or ndarray, optional
        The porosity of each kind, fractions of bulk volume. The rest are reference pores.
    shapes : PoreShapes, optional
        The aspect ratio of each kind.

    Returns
    -------
    Velocities
        In m/s and GPa; NaN where `stiff` and `cracks` exceed the porosity outside the clay.

    Notes
    -----
    For isotropic rock at low frequency. It is too soft in shale.

    Examples
    --------
    >>> found = xu_payne(Rock(40, 30, 0.2, 0, 2.0), stiff=0.2, shapes=PoreShapes(stiff=1))  # only dry spheres
    >>> print(found.vp.round(), found.vs.round())
    5060.0 3098.0
    """
    rock = _with_clay_pores(rock, shapes.clay)
    rest = np.round(rock.porosity - stiff - cracks, 12)
    pores = [(rest, shapes.reference), (stiff, shapes.stiff), (cracks, shapes.crack)]
    return _saturated(rock, differential_mixture(rock.k_mineral, rock.mu_mineral, pores))


def _solve(
    forward: Callable[..., Velocities], vp: Values, ends: tuple[Values, Values], *columns: Values
) -> tuple[np.ndarray, Velocities, np.ndarray]:
    """The x between `ends` at which `forward(x, *columns)` has this Vp, the rock there, and whether it does."""
    from scipy.optimize.elementwise import find_root

    def misfit(x: np.ndarray, wanted: np.ndarray, *rest: np.ndarray) -> np.ndarray:
        return np.nan_to_num(forward(x, *rest).vp) - wanted  # a frame that has collapsed is too slow

    table = np.array(np.broadcast_arrays(*ends, positive(vp), *columns), float)
    known = np.isfinite(table).all(axis=0)
    x = np.full(known.shape, np.nan)
    if known.any():
        low, high, *given = table[:, known]
        found = find_root(misfit, (low, high), args=tuple(given), tolerances={"xatol": 1e-7, "fatol": 0.02})
        nearest = np.where(np.abs(found.f_bracket[0]) < np.abs(found.f_bracket[1]), *found.bracket)
        x[known] = np.where(found.success, found.x, nearest)
    model = forward(x, *table[3:])
    return x, model, np.abs(model.vp - table[2]) <= _CLOSE_ENOUGH


def invert_aspect(rock: Rock, vp: Values, model: SingleShapeModel = "dem", *, least: float = 0.01) -> Inversion:
    """The one aspect ratio at which `inclusion_velocities` gives a measured velocity.

    Parameters
    ----------
    rock : Rock
        Its minerals, porosity, fluid and density.
    vp : float or ndarray
        Compressional velocity, m/s.
    model : {"dem", "sc", "kt"}, optional
        The model of the dry frame.
    least : float, optional
        The search runs from this aspect ratio, or from porosity / 15 if that is more, up to 1.

    Returns
    -------
    Inversion
        With `ASPECT` in its `pores`; NaN where there is no porosity.

    Notes
    -----
    Near zero porosity no shape fits. A fitted Vp proves nothing: judge the model by its Vs.

    Examples
    --------
    >>> rock = Rock(76.8, 32, 0.1, 2.25, 2.54)
    >>> print(invert_aspect(rock, inclusion_velocities(rock, 0.15).vp).pores["ASPECT"].round(3))
    0.15
    """

    def forward(x: np.ndarray, *columns: np.ndarray) -> Velocities:
        return inclusion_velocities(Rock(*columns), np.exp(x), model)

    thinnest = np.maximum(fraction(rock.porosity) / _MOST_CRACKED, least)
    x, found, fitted = _solve(forward, vp, (np.log(thinnest), 0.0), *rock)
    valid = _within_bounds(rock, found) & ((model != "kt") | (rock.porosity <= np.exp(x)))
    return Inversion(found, {"ASPECT": np.where(np.greater(rock.porosity, 0), np.exp(x), np.nan)}, fitted, valid)


def invert_pore_types(rock: Rock, vp: Values, shapes: PoreShapes = USUAL_SHAPES) -> Inversion:
    """The stiff pores, or the cracks, with which `xu_payne` gives a measured velocity.

    Parameters
    ----------
    rock : Rock
        Its minerals, porosity, fluid, density and clay.
    vp : float or ndarray
        Compressional velocity, m/s.
    shapes : PoreShapes, optional
        The aspect ratio of each kind of pore.

    Returns
    -------
    Inversion
        With `PHI_STIFF`, `PHI_REF`, `PHI_CRACK` and `PHI_CLAY` in its `pores`. They sum to the porosity.

    Notes
    -----
    Rock faster than with reference pores alone gets stiff pores, and slower rock gets cracks. One velocity cannot show
    both at a depth.

    Examples
    --------
    >>> rock = Rock(76.8, 32, 0.1, 2.25, 2.54)
    >>> print(invert_pore_types(rock, xu_payne(rock, stiff=0.04).vp).pores["PHI_STIFF"].round(3))
    0.04
    """

    def forward(
        x: np.ndarray, reference: np.ndarray, stiff: np.ndarray, crack: np.ndarray, *rest: Values
    ) -> Velocities:
        part = Rock(*rest)
        pores = [(part.porosity * (1 - abs(x)), reference), (part.porosity * abs(x), np.where(x > 0, stiff, crack))]
        return _saturated(part, differential_mixture(part.k_mineral, part.mu_mineral, pores))

    frame = _with_clay_pores(rock, shapes.clay)
    faster = vp > inclusion_velocities(frame, shapes.reference).vp
    x, found, fitted = _solve(forward, vp, (faster - 1.0, faster + 0.0), *shapes[:3], *frame)
    pores = {
        "PHI_STIFF": frame.porosity * np.maximum(x, 0),
        "PHI_REF": frame.porosity * (1 - abs(x)),
        "PHI_CRACK": frame.porosity * np.maximum(-x, 0),
        "PHI_CLAY": rock.porosity - frame.porosity + 0 * x,
    }
    return Inversion(found, pores, fitted, _within_bounds(rock, found))


def _within_bounds(rock: Rock, found: Velocities) -> np.ndarray:
    shares = [1 - rock.porosity, rock.porosity]
    low, high = hashin_shtrikman(shares, [rock.k_mineral, rock.k_fluid], [rock.mu_mineral, 0.0])
    slack = 1e-5
    return (found.k >= low.k - slack) & (found.k <= high.k + slack) & (found.mu > 0) & (found.mu <= high.mu + slack)


@equation
def greenberg_castagna_vs(vp: Values) -> Values:
    """Shear velocity by Greenberg and Castagna's fit for limestone.

    Parameters
    ----------
    vp : float or ndarray
        Compressional velocity, m/s.

    Returns
    -------
    ndarray
        Vs, m/s; NaN where the fit is not positive, below a Vp of about 1,080 m/s.

    Notes
    -----
    For brine-filled limestone. In km/s it is ``-0.05508 Vp^2 + 1.01677 Vp - 1.03049``.

    Examples
    --------
    >>> print(greenberg_castagna_vs(5000).round())
    2676.0
    """
    return positive(-5.508e-5 * positive(vp) ** 2 + 1.01677 * vp - 1030.49)

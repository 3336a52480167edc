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
    """All but the shape of the pores: moduli in GPa and bulk density in g/cm3. `clay` is its share of the solids."""

    k_mineral: Values
    mu_mineral: Values
    porosity: Values
    k_fluid: Values
    density: Values
    clay: Values = 0.0


class PoreShapes(NamedTuple):
    """The aspect ratios of Xu and Payne's four kinds of pore."""

    reference: Values = 0.12
    stiff: Values = 0.7
    crack: Values = 0.02
    clay: Values = 0.035


USUAL_SHAPES = PoreShapes()


class Velocities(NamedTuple):
    """Of saturated rock, in m/s, with its moduli in GPa."""

    vp: np.ndarray
    vs: np.ndarray
    k: np.ndarray
    mu: np.ndarray


@dataclass(frozen=True)
class Inversion:
    """`pores` holds ASPECT, or the PHI_* of each kind. Where not `fitted`, they are the nearest in range."""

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
    """A dry frame with pores of one shape, saturated by Gassmann's equation."""
    return _saturated(rock, _DRY_FRAMES[model](rock.k_mineral, rock.mu_mineral, rock.porosity, aspect))


def _with_clay_pores(rock: Rock, aspect: Values) -> Rock:
    """Water cannot leave the pores of clay, so they become part of the solid."""
    bound = fraction(rock.porosity) * fraction(rock.clay)
    free = rock.porosity - bound
    solid = differential(rock.k_mineral, rock.mu_mineral, bound / positive(1 - free), aspect, rock.k_fluid)
    return Rock(*solid, free, rock.k_fluid, rock.density)


def xu_payne(rock: Rock, stiff: Values = 0.0, cracks: Values = 0.0, shapes: PoreShapes = USUAL_SHAPES) -> Velocities:
    """`stiff` and `cracks` are porosities. Clay takes its share of the total, and the rest are reference pores."""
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
    """The one aspect ratio, from `least` to 1, that gives `vp`."""

    def forward(x: np.ndarray, *columns: np.ndarray) -> Velocities:
        return inclusion_velocities(Rock(*columns), np.exp(x), model)

    thinnest = np.maximum(fraction(rock.porosity) / _MOST_CRACKED, least)
    x, found, fitted = _solve(forward, vp, (np.log(thinnest), 0.0), *rock)
    valid = _within_bounds(rock, found) & ((model != "kt") | (rock.porosity <= np.exp(x)))
    return Inversion(found, {"ASPECT": np.where(np.greater(rock.porosity, 0), np.exp(x), np.nan)}, fitted, valid)


def invert_pore_types(rock: Rock, vp: Values, shapes: PoreShapes = USUAL_SHAPES) -> Inversion:
    """Rock faster than with reference pores alone has stiff pores, and slower rock has cracks; never both."""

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
    """Their line for brine-filled limestone, m/s."""
    return positive(-5.508e-5 * positive(vp) ** 2 + 1.01677 * vp - 1030.49)

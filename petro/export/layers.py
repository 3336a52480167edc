"""The properties of each layer. Porosities and permeabilities are of the layer's bulk rock."""

from dataclasses import dataclass, replace

import numpy as np

from petro.core.errors import InputError, abridged
from petro.core.flags import NOT_RESERVOIR, Flag
from petro.core.logs import LogTable
from petro.core.notes import Notes
from petro.core.resample import sample_edges
from petro.core.survey import Survey
from petro.export.doubts import flags_of, warn_of_doubts
from petro.export.flow_zones import LorenzCurve, cut_into_flow_zones
from petro.export.fracture_flow import FractureFlow, fracture_flow
from petro.export.layering import (
    Layering,
    Tops,
    descending_path,
    even_layers,
    layers_between,
    vertical_depth_rule,
)
from petro.export.upscale import Overlap, shape_factor
from petro.models.fracture_tensor import TERZAGHI_CAP, block_sides, horizontal_axes, trace
from petro.models.rock_types import TYPE_COUNT
from petro.settings import Settings
from petro.settings.export import Export

POROSITIES = {"matrix": "PHI_MAT", "vugs": "PHI_VUG", "fractures": "PHI_FRAC"}
_SATURATIONS = {"matrix": "SW_MAT", "vugs": "SW_MAT", "fractures": "SW_FRAC"}
_NOTABLE_LOOSE_MD = 10.0
_MOST_MATRIX_MD = 10_000
_NEARLY_LEVEL = 80.0  # degrees from vertical
_SAME_BOTH_WAYS = 1.01  # a ratio of permeabilities that gives a grid no reason to turn
_NEGLIGIBLE = 1e-9  # porosity: the last digit of the curves


@dataclass(frozen=True)
class PoreSystem:
    """A value for each layer, zero where it has no pores. `permeability` is a tensor in mD, as (north, east, down)."""

    porosity: np.ndarray
    permeability: np.ndarray
    water: np.ndarray

    @property
    def active(self) -> np.ndarray:
        return self.porosity > _NEGLIGIBLE

    @property
    def along(self) -> np.ndarray:
        """The mean permeability over the directions of the map."""
        return (self.permeability[:, 0, 0] + self.permeability[:, 1, 1]) / 2

    @property
    def across(self) -> np.ndarray:
        return self.permeability[:, 2, 2]

    def joined(self, other: "PoreSystem") -> "PoreSystem":
        """Both as one, flowing side by side."""
        porosity = self.porosity + other.porosity
        water = (self.porosity * self.water + other.porosity * other.water) / np.where(porosity > 0, porosity, 1)
        return PoreSystem(porosity, self.permeability + other.permeability, np.minimum(water, 1))


@dataclass(frozen=True)
class Layers:
    """`layering` has the names and depths; `systems` the matrix, vugs and fractures. Lengths are in metres.

    `orientation` is the fractures' sum of P32 n n. `plain_matrix_md` is the matrix's mean with no regard to PERM_MEAN.
    """

    layering: Layering
    systems: dict[str, PoreSystem]
    coverage: np.ndarray
    net_to_gross: np.ndarray
    sigma: np.ndarray
    p32: np.ndarray
    orientation: np.ndarray
    plain_matrix_md: np.ndarray
    flags: np.ndarray
    options: Export
    rock_type: np.ndarray  # that holds most of the matrix's pores; 0 for none
    lorenz: LorenzCurve

    @property
    def thickness(self) -> np.ndarray:
        return np.diff(self.layering.vertical)

    @property
    def block_size(self) -> np.ndarray:
        """The side of the cube that has the same sigma."""
        return np.sqrt(shape_factor(1, 1, 1) / self.sigma)

    @property
    def block_sides(self) -> np.ndarray:
        """(layers, 3): along the grid's X, Y and Z."""
        return block_sides(self.sigma, self.orientation, self.grid_azimuth, self.options.largest_block_m)

    def mean(self, values: np.ndarray) -> np.ndarray:
        """By thickness, over the layers that have data."""
        return np.average(values, axis=0, weights=self.thickness * (self.coverage > 0))

    @property
    def fracture_tensor(self) -> np.ndarray:
        """Of all the layers together."""
        return self.mean(self.systems["fractures"].permeability)

    @property
    def best_azimuth(self) -> float:
        """The least turn of the grid, within 45 degrees, that lays an axis along the fractures' flow."""
        most, least, azimuth = horizontal_axes(self.fracture_tensor)
        return round(45 - (45 - round(float(azimuth), 1)) % 90, 1) if most > _SAME_BOTH_WAYS * least else 0.0

    @property
    def grid_azimuth(self) -> float:
        """Of the grid's Y axis. A whole deck has no other grid to agree with, so it turns by default."""
        given = self.options.grid_azimuth
        if given is None:
            return self.best_azimuth if self.options.format == "opm" else 0.0
        return self.best_azimuth if given == "auto" else given

    def with_vugs_in(self, host: str) -> "Layers":
        systems = {name: system for name, system in self.systems.items() if name != "vugs"}
        return replace(self, systems=systems | {host: systems[host].joined(self.systems["vugs"])})


def make_layers(
    curves: LogTable,
    settings: Settings,
    notes: Notes | None = None,
    *,
    tops: Tops = (),
    survey: Survey | None = None,
) -> Layers:
    """Upscale porosity curves to `tops`, each (name, top, bottom) in metres, or else to `settings.export.layer`."""
    notes, options, unit = notes or Notes(), settings.export, curves.depth_unit
    if "PHI_FRAC" not in curves:
        notes.warn("There is no PHI_FRAC, so the layers have no fractures: that needs an image.")
    pores = {name: curves[curve] if curve in curves else 0 * curves.depth for name, curve in POROSITIES.items()}
    total = np.sum(list(pores.values()), axis=0)
    known = np.isfinite(total)
    if not known.any() or len(curves.depth) < 2:
        raise InputError("The curves have no interval with all three porosities. Check that image and logs overlap.")
    to_vertical, (upper, lower) = vertical_depth_rule(curves, survey, notes), sample_edges(curves.depth)
    span = upper[known][0], lower[known][-1]
    ends = (max(span[0], tops[0][1]), min(span[1], tops[-1][2])) if tops else span
    layering = layers_between(tops, span, to_vertical, unit, notes) if tops else None
    upper, lower = upper.clip(*ends), lower.clip(*ends)
    path = np.unique(np.r_[upper, lower])
    vertical = descending_path(path, to_vertical, unit)
    upper, lower = np.interp(upper, path, vertical), np.interp(lower, path, vertical)

    flags = flags_of(curves)
    net = known & (total >= settings.net.min_porosity) & ~(NOT_RESERVOIR | Flag.SHALE).is_set(flags)
    counted = net if options.net_only else known
    pores = {name: np.where(counted, values, np.nan) for name, values in pores.items()}
    fractures = fracture_flow(curves, counted, options, settings.permeability.max_aperture_mm, notes)
    lorenz = LorenzCurve.of(upper, lower, np.where(counted, total, np.nan), _along(curves, fractures, options))
    if options.flow_zones:
        if "PERM" not in curves and "PHI_FRAC" not in curves:
            raise InputError("--flow-zones needs a permeability, and the file has no PERM. Run the well with --core.")
        whole = Layering(["flow zone"], path[[0, -1]], vertical[[0, -1]], np.ones(1, bool))
        layering = cut_into_flow_zones(layering or whole, lorenz, options.flow_zones, (vertical, path))
    elif layering is None:
        if options.layer is None:
            raise InputError("Say how to cut the layers: --layer 2m or --tops FILE, or --flow-zones N.")
        layering = even_layers(path, vertical, options.layer.metres(unit))
    overlap, per_metre = Overlap.of(upper, lower, layering.vertical), layering.wanted / np.diff(layering.vertical)
    coverage, share = (np.minimum(overlap.integral(part) * per_metre, 1) for part in (known, counted))
    if not share.any():
        raise InputError("No layer has any rock to export. Check the tops, and export.net_only.")
    averages = _Averages(overlap, counted, share, per_metre, notes)
    matrix, plain = _matrix_permeability(curves, averages, options)
    if not options.vug_md and (pores["vugs"] > 0).any():
        notes.assume("Vugs have no permeability of their own (export.vug_md to change).", routine=True)
    flow = {
        "matrix": matrix,
        "vugs": averages.bedded(np.full(len(share), options.vug_md), np.full(len(share), options.vug_md)),
        "fractures": averages.tensor(fractures.permeability) * share[:, None, None],
    }
    layers = Layers(
        layering,
        {name: _pore_system(name, pores[name], flow[name], curves, averages, options) for name in pores},
        coverage,
        np.minimum(overlap.integral(net) * per_metre, 1),
        np.fmax(averages.mean(fractures.sigma), shape_factor(*[options.largest_block_m] * 3)),
        np.nan_to_num(averages.mean(fractures.p32)),
        averages.tensor(fractures.orientation),
        plain * share,
        overlap.any_bits((flags | Flag.WIDE_APERTURE.where(fractures.capped)) * counted) * layering.wanted,
        options,
        _rock_types(curves.get("ROCK_TYPE"), overlap, pores["matrix"]),
        lorenz,
    )
    _warn_of_limits(layers, curves, overlap, pores, notes)
    _tell_of_fractures(layers, averages.mean(curves.get("PERM_FRAC_LOOSE")) * share, notes)
    return layers


@dataclass(frozen=True)
class _Averages:
    overlap: Overlap
    counted: np.ndarray
    share: np.ndarray  # of each layer that is counted
    per_metre: np.ndarray
    notes: Notes

    def mean(self, values: np.ndarray) -> np.ndarray:
        return self.overlap.mean(np.where(self.counted, values, np.nan))

    def tensor(self, values: np.ndarray) -> np.ndarray:
        return self.overlap.tensor_mean(np.where(self.counted[:, None, None], values, np.nan))

    def bedded(self, along: np.ndarray, across: np.ndarray) -> np.ndarray:
        """The tensor of the bulk layer, from the permeabilities of the rock that is counted."""
        return np.c_[along * self.share, along * self.share, across][:, :, None] * np.eye(3)

    def filled(self, values: np.ndarray, default: float, curve: str, key: str, needed: np.ndarray) -> np.ndarray:
        if (np.isnan(values) & needed).any():
            self.notes.warn(f"Layers with no {curve} take the default of {default:g} ({key} to change).")
        return np.where(np.isnan(values), default, values)


def _preferring(curves: LogTable, best: str, otherwise: str) -> np.ndarray:
    return np.where(np.isnan(curves.get(best)), curves.get(otherwise), curves.get(best))


def _along(curves: LogTable, fractures: FractureFlow, options: Export) -> np.ndarray:
    """The permeability of each sample along the layers."""
    matrix = np.nan_to_num(_preferring(curves, "PERM_MEAN", "PERM"), nan=options.matrix_md)
    return np.asarray(matrix + np.nan_to_num(fractures.permeability[:, 0, 0] + fractures.permeability[:, 1, 1]) / 2)


def _rock_types(types: np.ndarray, overlap: Overlap, pores: np.ndarray) -> np.ndarray:
    held = [overlap.integral((types == number) * (pores + _NEGLIGIBLE)) for number in range(1, TYPE_COUNT + 1)]
    return np.argmax([np.zeros(overlap.layers), *held], axis=0)


def _pore_system(
    name: str, pores: np.ndarray, permeability: np.ndarray, curves: LogTable, averages: _Averages, options: Export
) -> PoreSystem:
    porosity = averages.overlap.integral(pores) * averages.per_metre
    water = averages.overlap.mean(_preferring(curves, _SATURATIONS[name], "SW"), pores)
    water = averages.filled(water, options.sw, "SW", "export.sw", porosity > 0)
    return PoreSystem(porosity, permeability * (porosity > 0)[:, None, None], water * (porosity > 0))


def _matrix_permeability(curves: LogTable, averages: _Averages, options: Export) -> tuple[np.ndarray, np.ndarray]:
    """The tensor; and the arithmetic mean of PERM itself, which a fit to logarithms leaves below the core's."""
    along, plain, across = (
        averages.filled(part, options.matrix_md, "PERM", "export.matrix_md", averages.share > 0)
        for part in (
            averages.mean(_preferring(curves, "PERM_MEAN", "PERM")),
            averages.mean(curves.get("PERM")),
            averages.overlap.harmonic_mean(np.where(averages.counted, curves.get("PERM"), np.nan)),
        )
    )
    if np.isfinite(curves.get("PERM_MEAN")).any():
        weights = averages.overlap.integral(averages.counted) * (averages.share > 0)
        used, other = (np.average(part, weights=weights) for part in (along, plain))
        averages.notes.assume(
            f"Matrix permeability along the layers is PERM_MEAN, which keeps the core's arithmetic mean: {used:.3g} mD "
            f"on average, where PERM gives {other:.3g}. Across them it is PERM."
        )
    return averages.bedded(along, across), plain


def _tell_of_fractures(layers: Layers, of_loose: np.ndarray, notes: Notes) -> None:
    total = trace(layers.systems["fractures"].permeability) / 2
    if total.any():
        notes.assume(
            f"There are no fractures within {90 - TERZAGHI_CAP:g} degrees of the hole's direction, where it cannot "
            "count them. Such a set would add to the fractures' permeability."
        )
    if (doubtful := (of_loose > total / 2) & (of_loose > _NOTABLE_LOOSE_MD)).any():
        notes.warn(
            f"In {abridged(np.array(layers.layering.names)[doubtful].tolist())}, most of the fracture permeability "
            f"(up to {of_loose[doubtful].max():,.0f} mD) is from traces with no plane, which may be short and reach "
            "nowhere. Check them in `fmi review`."
        )


def _warn_of_limits(
    layers: Layers, curves: LogTable, overlap: Overlap, pores: dict[str, np.ndarray], notes: Notes
) -> None:
    names, flags = np.array(layers.layering.names), curves.get("FLAG")
    if not layers.layering.wanted.all():
        notes.assume("The rock between one interval's bottom and the next top makes an inactive layer.")
    if (empty := (layers.coverage == 0) & layers.layering.wanted).any():
        notes.warn(f"Inactive, with no data: {abridged(names[empty].tolist())}.")
    if (partial := (layers.coverage > 0) & (layers.coverage < 0.999)).any():
        notes.warn(
            f"Partly without data, so too low in porosity and permeability: {abridged(names[partial].tolist())}. "
            "See coverage in layers.csv."
        )
    warn_of_doubts(layers.flags, notes)
    if (highest := layers.systems["matrix"].along.max()) > _MOST_MATRIX_MD:
        notes.warn(f"Matrix permeability reaches {highest:,.0f} mD in a layer, which is hardly credible. Check PERM.")
    fractured = layers.systems["fractures"].across > 0
    between = np.maximum.accumulate(fractured) & np.maximum.accumulate(fractured[::-1])[::-1]
    if (barriers := between & ~fractured & (layers.coverage > 0)).any():
        notes.warn(
            f"The hole met no fracture in {abridged(names[barriers].tolist())}, which bars vertical flow through the "
            "fractures. If steep ones only missed the hole there, use thicker layers."
        )
    steepness = layers.thickness / np.diff(layers.layering.measured)
    if (level := (steepness < np.cos(np.radians(_NEARLY_LEVEL))) & (layers.coverage > 0)).any():
        notes.warn(
            f"The hole is nearly level in {abridged(names[level].tolist())}, so changes along it are taken for beds. "
            "Use --format rms to take it into a 3-D model."
        )
    in_shale, everywhere = (overlap.integral(pores["matrix"] * part).sum() for part in (Flag.SHALE.is_set(flags), 1))
    if in_shale > 0.01 * everywhere:
        notes.warn(
            f"{in_shale / everywhere:.0%} of the matrix pores are in shale (--set export.net_only=true would leave "
            "them out)."
        )

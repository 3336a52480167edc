"""The columns of layers.csv, the figures of the summary, and what a deck's head says of direction."""

from typing import Any

import numpy as np

from petro.core.logs import LogTable
from petro.core.notes import Notes
from petro.core.orientation import trend_and_plunge
from petro.export.deck import Units
from petro.export.doubts import depth_shift_at, doubts_in_words
from petro.export.layers import Layers
from petro.models.fracture_tensor import along_grid, horizontal_axes, principal, to_components

_SHORT_NAMES = {"matrix": "mat", "vugs": "vug", "fractures": "frac"}
_DISTINCT = 0.01  # of the greatest value; principal values closer than this have no directions of their own
_MOST_LOST = 0.1  # of the horizontal permeability, which the terms off the diagonal may be before the user is warned


def principal_figures(tensor: np.ndarray) -> dict[str, np.ndarray]:
    """For a stack of tensors: the principal values and their directions, and the same on the map."""
    values, vectors = principal(tensor)
    apart = -np.diff(values) > _DISTINCT * values[:, :1]
    distinct = np.c_[apart[:, 0], apart.all(axis=1), apart[:, 1]]
    azimuth, plunge = (np.where(distinct, angle.round(2) % 360, np.nan) for angle in trend_and_plunge(vectors))
    figures: dict[str, np.ndarray] = {}
    for k in range(3):
        figures |= {f"k{k + 1}_md": values[:, k], f"k{k + 1}_azimuth": azimuth[:, k], f"k{k + 1}_plunge": plunge[:, k]}
    most, least, heading = horizontal_axes(tensor)
    heading = np.where(most - least > _DISTINCT * most, heading.round(2) % 180, np.nan)
    return figures | {"khmax_md": most, "khmin_md": least, "khmax_azimuth": heading}


def layer_columns(layers: Layers, curves: LogTable, units: Units) -> dict[str, Any]:
    active, layering, unit = layers.coverage > 0, layers.layering, units.length
    lengths = {
        "top_md": layering.measured[:-1],
        "bottom_md": layering.measured[1:],
        "top_tvd": layering.vertical[:-1],
        "bottom_tvd": layering.vertical[1:],
        "thickness": layers.thickness,
    }
    rock = {
        f"{prefix}_{_SHORT_NAMES[name]}{suffix}": getattr(system, quantity)
        for prefix, suffix, quantity in (("phi", "", "porosity"), ("kh", "_md", "along"), ("kv", "_md", "across"))
        for name, system in layers.systems.items()
    }
    rock |= {
        "sw": layers.with_vugs_in("matrix").systems["matrix"].joined(layers.systems["fractures"]).water,
        "net_to_gross": layers.net_to_gross,
        f"block_size_{unit}": layers.block_size / units.metres,
        f"sigma_per_{unit}2": layers.sigma * units.metres**2,
        **{f"sw_{_SHORT_NAMES[name]}": np.where(one.active, one.water, np.nan) for name, one in layers.systems.items()},
        "kh_mat_uncorrected_md": layers.plain_matrix_md,
        **_fracture_columns(layers, units),
    }
    columns: dict[str, Any] = {"layer": range(1, len(active) + 1), "name": layering.names}
    columns |= {f"{name}_{unit}": values / units.metres for name, values in lengths.items()}
    columns |= {"active": active, "coverage": layers.coverage}
    columns |= {name: np.where(active, values, np.nan) for name, values in rock.items()}
    middle = (layering.measured[1:] + layering.measured[:-1]) / 2
    return columns | {
        f"depth_shift_{unit}": depth_shift_at(curves, middle) / units.metres,
        "case": [layers.options.case] * len(active),
        "flag": layers.flags,
        "warnings": doubts_in_words(layers.flags),
        "rock_type": [number or None for number in layers.rock_type.tolist()],
    }


def _fracture_columns(layers: Layers, units: Units) -> dict[str, Any]:
    tensor, azimuth = layers.systems["fractures"].permeability, layers.grid_azimuth
    columns: dict[str, Any] = {f"p32_per_{units.length}": layers.p32 * units.metres}
    columns |= {f"{name.replace('_', '').lower()}_frac_md": part for name, part in to_components("k", tensor).items()}
    columns |= {name.replace("_", "_frac_", 1): part for name, part in principal_figures(tensor).items()}
    columns["grid_azimuth"] = azimuth
    for axis, flow, side in zip("xyz", along_grid(tensor, azimuth).T, layers.block_sides.T, strict=True):
        columns |= {f"perm{axis}_frac_md": flow, f"block_{axis}_{units.length}": side / units.metres}
    return columns


def layer_totals(layers: Layers) -> dict[str, Any]:
    tensor = layers.fracture_tensor[None]
    figures = {f"{name.replace('_', '').lower()}_md": part for name, part in to_components("k", tensor).items()}
    figures |= principal_figures(tensor)
    return {
        "layers": len(layers.thickness),
        "active_layers": int((layers.coverage > 0).sum()),
        "pore_thickness_m": {name: float(part.porosity @ layers.thickness) for name, part in layers.systems.items()},
        "matrix_kh_md": float(layers.mean(layers.systems["matrix"].along)),
        "matrix_kh_uncorrected_md": float(layers.mean(layers.plain_matrix_md)),
        "fracture_permeability": {
            name: None if np.isnan(part[0]) else float(part[0]) for name, part in figures.items()
        },
        "grid_azimuth": layers.grid_azimuth,
        "best_grid_azimuth": layers.best_azimuth,
    }


def direction_remarks(layers: Layers) -> list[str]:
    """The grid's axes, and the whole well's fracture tensor."""
    azimuth, tensor = layers.grid_azimuth, layers.fracture_tensor
    remarks = [
        f"The grid's X (I) axis points to azimuth {(azimuth + 90) % 360:g}, Y (J) to {azimuth % 360:g}, Z (K) down."
    ]
    if tensor.any():
        parts = ", ".join(f"{name[1:]} {round(float(k), 6) + 0:.4g}" for name, k in to_components("", tensor).items())
        figures = {name: values[0] for name, values in principal_figures(tensor[None]).items()}
        axes = (
            f"{round(figures[f'k{k}_md'], 6):.4g}"
            + f" toward {figures[f'k{k}_azimuth']:.0f}, plunging {figures[f'k{k}_plunge']:.0f}"
            * bool(np.isfinite(figures[f"k{k}_azimuth"]))
            for k in (1, 2, 3)
        )
        remarks += [
            f"Mean fracture permeability, with X east and Y north: {parts}. Principal values: {'; '.join(axes)}.",
            "The arrays hold the tensor's diagonal on the grid's axes; layers.csv has the whole of it.",
        ]
    return remarks


def warn_of_misalignment(layers: Layers, notes: Notes) -> None:
    """A deck holds only the diagonal, so it loses the anisotropy of fractures that cross the grid."""
    system = layers.systems["fractures"]

    def lost(azimuth: float) -> float:
        x, y, _ = along_grid(system.permeability, azimuth + 45).T  # half their difference is the term XY
        return float(layers.mean(np.abs(x - y)) / max(layers.mean(x + y), 1e-30))

    if (share := lost(layers.grid_azimuth)) > _MOST_LOST:
        cure = (
            f"A grid turned to {layers.best_azimuth:g} degrees follows them (--grid-azimuth auto)."
            if lost(layers.best_azimuth) < share / 2
            else "Their direction changes with depth, so no one grid follows them."
        )
        notes.warn(
            f"The fractures run across the grid: the term XY, which the deck leaves out, is {share:.0%} of their "
            f"horizontal permeability. {cure}"
        )

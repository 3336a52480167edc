"""Figures for intervals of a well: net rock, averages, and the share of each porosity."""

from typing import Any

import numpy as np

from petro.core.errors import abridged
from petro.core.flags import NOT_RESERVOIR, Flag
from petro.core.logs import LogTable
from petro.core.notes import Notes
from petro.core.resample import sample_edges
from petro.core.units import METRES_PER
from petro.settings.evaluation import Net

_SHARES = {"matrix_share": "PHI_MAT", "vug_share": "PHI_VUG", "fracture_share": "PHI_FRAC"}
_LENGTHS = {"evaporite": Flag.EVAPORITE, "coal": Flag.COAL, "bad_data": Flag.CASING | Flag.BAD_LOG}
_LEAST_KNOWN = 0.5  # a curve known over less of the rock than this does not stand for it


def _weighted(values: np.ndarray, weight: np.ndarray) -> float | None:
    counted = weight > 0
    known = counted & np.isfinite(values)
    if not known.any() or weight[known].sum() < _LEAST_KNOWN * weight[counted].sum():
        return None
    return float(np.average(values[known], weights=weight[known]))


def _averages(curves: LogTable, thickness: np.ndarray) -> dict[str, float | None]:
    with np.errstate(divide="ignore"):
        log_permeability = _weighted(np.log(curves.get("PERM")), thickness)
    return {
        **{name: _weighted(curves.get(name), thickness) for name in ("VSH", "PHIT", "PHIE", "M")},
        "SW": _weighted(curves.get("SW"), thickness * curves.get("PHIT")),
        "PERM": _weighted(curves.get("PERM"), thickness),
        "PERM_GEOMETRIC": None if log_permeability is None else float(np.exp(log_permeability)),
    }


def _shares(curves: LogTable, net: np.ndarray, imaged: np.ndarray) -> dict[str, float | None]:
    total = np.where(curves.get("PHIT") > 0, curves.get("PHIT"), np.nan)
    parts = {key: curves.get(name) / total for key, name in _SHARES.items()}
    parts["fracture_share"] = np.where(imaged, parts["fracture_share"], np.nan)  # only an image sees them
    return {key: _weighted(part, net * total) for key, part in parts.items()}


def summarise_zone(
    curves: LogTable, hydrocarbon: np.ndarray, cutoffs: Net, name: str, top: float, bottom: float
) -> dict[str, Any]:
    """Thicknesses are along the hole, in the table's depth unit. Averages are over the net rock; None is no value.

    `hydrocarbon` is its share of the bulk rock at each depth: three rows, for the base, the low and the high case.
    """
    upper, lower = sample_edges(curves.depth)
    thickness = np.maximum(np.minimum(lower, bottom) - np.maximum(upper, top), 0) / METRES_PER[curves.depth_unit]
    total, water, flags = curves.get("PHIT"), curves.get("SW"), curves["FLAG"]
    gross = float(thickness[np.isfinite(total)].sum())
    net = thickness * ((total >= cutoffs.min_porosity) & ~(NOT_RESERVOIR | Flag.SHALE).is_set(flags))
    pay, imaged = net * (water <= cutoffs.max_sw), np.isfinite(curves.get("PHI2_IMG"))
    ends = (max(top, upper[0]), min(bottom, lower[-1])) if thickness.any() else (top, bottom)
    return {
        "zone": name,
        **{
            key: round(end / METRES_PER[curves.depth_unit], 4) if np.isfinite(end) else None
            for key, end in zip(("top", "bottom"), ends, strict=True)
        },
        "gross": gross,
        "net": float(net.sum()),
        "net_to_gross": float(net.sum()) / gross if gross else None,
        "net_in_bad_hole": float(net[Flag.BAD_HOLE.is_set(flags)].sum()),
        "pay": float(pay.sum()) if "SW" in curves else None,
        **_averages(curves, net),
        **_shares(curves, net, imaged),
        "PERM_MEAN": _weighted(curves.get("PERM_MEAN"), net),
        "imaged": float(thickness[imaged].sum()),
        "net_with_sw": float(net[np.isfinite(water)].sum()) if "SW" in curves else None,
        "hcpv": float(np.nansum(pay * hydrocarbon[0])) if "SW" in curves else None,
        **{f"pay_{key}": value for key, value in _averages(curves, pay).items()},
        **{key: float(thickness[flag.is_set(flags)].sum()) for key, flag in _LENGTHS.items()},
        **{
            key: float(np.nansum(pay * np.where(np.isnan(case), hydrocarbon[0], case))) if (case >= 0).any() else None
            for key, case in zip(("hcpv_low", "hcpv_high"), hydrocarbon[1:], strict=True)
        },
    }


def warn_of_gaps(zones: list[dict[str, Any]], notes: Notes) -> None:
    """Of figures that are left blank, or that cover only a part of their zone."""
    if names := [zone["zone"] for zone in zones if zone["imaged"] and zone["net"] and zone["vug_share"] is None]:
        notes.warn(
            f"The image covers under half of the net rock of {abridged(names)}, so zones.csv has no figures from it "
            "there. Give --tops for the imaged interval, or set merge.fill_from_sonic=true."
        )
    judged = [zone for zone in zones if zone["net_with_sw"] is not None]
    if names := [zone["zone"] for zone in judged if zone["net_with_sw"] < _LEAST_KNOWN * zone["net"]]:
        notes.warn(
            f"Under half of the net rock of {abridged(names)} has an SW, so pay and hcpv are of that part only "
            "(net_with_sw in zones.csv)."
        )

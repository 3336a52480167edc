"""Figures for intervals of a well: net rock, averages, and the share of each porosity."""

from typing import Any

import numpy as np

from petro.core.flags import Flag
from petro.core.logs import LogTable
from petro.core.resample import sample_edges
from petro.core.units import METRES_PER

_AVERAGED = ("VSH", "PHIT", "PHIE", "M")
_SHARES = {"matrix_share": "PHI_MAT", "vug_share": "PHI_VUG", "fracture_share": "PHI_FRAC"}


def _weighted(values: np.ndarray, weight: np.ndarray) -> float | None:
    known = np.isfinite(values + weight) & (weight > 0)
    return float(np.average(values[known], weights=weight[known])) if known.any() else None


def summarise_zone(
    curves: LogTable, name: str, top: float, bottom: float, *, min_porosity: float = 0.04, max_sw: float = 0.5
) -> dict[str, Any]:
    """Thicknesses are along the hole, in the table's depth unit. Averages are over the net rock; None is no value."""
    upper, lower = sample_edges(curves.depth)
    thickness = np.maximum(np.minimum(lower, bottom) - np.maximum(upper, top), 0) / METRES_PER[curves.depth_unit]
    total = curves.get("PHIT")
    gross = float(thickness[np.isfinite(total)].sum())
    net = thickness * ((total >= min_porosity) & ~Flag.SHALE.is_set(curves["FLAG"]))
    pores = net * total
    with np.errstate(divide="ignore", invalid="ignore"):
        shares = {key: _weighted(curves.get(part) / total, pores) for key, part in _SHARES.items()}
        log_permeability = _weighted(np.log(curves.get("PERM")), net)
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
        "net_in_bad_hole": float(net[Flag.BAD_HOLE.is_set(curves["FLAG"])].sum()),
        "pay": float(net[curves["SW"] <= max_sw].sum()) if "SW" in curves else None,
        **{curve: _weighted(curves.get(curve), net) for curve in _AVERAGED},
        "SW": _weighted(curves.get("SW"), pores),
        "PERM": _weighted(curves.get("PERM"), net),
        "PERM_GEOMETRIC": None if log_permeability is None else float(np.exp(log_permeability)),
        **shares,
    }

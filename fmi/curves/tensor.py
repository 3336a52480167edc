"""Curves of the fractures' orientation, permeability and shape factor. All of them average by length."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from fmi.curves.windowed import Windows
from fmi.planes.picks import OPEN_FRACTURE, Pick
from petro.core.curve_names import CURVES
from petro.core.flags import Flag
from petro.core.logs import Curve, LogTable
from petro.core.orientation import pole
from petro.core.resample import usual_step
from petro.models.fracture_tensor import (
    NO_ORIENTATION,
    dyads,
    in_plane,
    inverse_spacing,
    sampling_weight,
    sigma_of,
    to_components,
    trace,
)
from petro.models.permeability import fracture_permeability

_LOOSE_SPAN = 2.0  # metres over which the density of traces with no plane is taken, for the size of their blocks


class _Planes:
    """The open fractures that are seen inside the image."""

    def __init__(self, picks: list[Pick], windows: Windows) -> None:
        rows = windows.grid.row_at(np.array([pick.seen_at for pick in picks]))
        inside = np.array([pick.type == OPEN_FRACTURE for pick in picks], bool)
        inside &= (rows >= -0.5) & (rows <= windows.rows - 0.5)
        own_rows = np.rint(rows[inside]).clip(0, windows.rows - 1)
        self._rows, self._row_of = np.unique(own_rows, return_inverse=True)
        self._ends = [windows.grid.row_at(windows.depth + side * windows.length / 2) for side in (-1, 1)]
        self._metres = windows.total(np.full(windows.rows, windows.grid.step))

        def column(name: str) -> np.ndarray:
            return np.array([getattr(pick, name) for pick in picks], float)[inside]

        self.depth, self.sets, self.aperture = column("seen_at"), column("set"), np.nan_to_num(column("aperture_mm"))
        self.poles = pole(column("true_dip"), column("true_azimuth"))
        self.area = column("visible_fraction") * sampling_weight(column("apparent_dip"))

    def per_metre(self, values: np.ndarray) -> np.ndarray:
        """In each window, the sum of one value a fracture. It is `Windows.total`, without the many empty rows."""
        running = np.repeat(np.r_[0, np.cumsum(np.bincount(self._row_of, values))], 2)[:-1]
        edges = np.r_[-1, (self._rows[:, None] + [-0.5, 0.5]).ravel()]
        above, below = (np.interp(end, edges, running) for end in self._ends)
        return (below - above) / self._metres

    def oriented(self, values: np.ndarray) -> np.ndarray:
        """The same for each value times n n."""
        parts = (values[:, None, None] * dyads(self.poles)).reshape(-1, 9)
        return np.transpose([self.per_metre(part) for part in parts.T]).reshape(-1, 3, 3)


def add_tensor_curves(
    curves: LogTable, picks: list[Pick], traces: np.ndarray, windows: Windows, *, max_aperture_mm: float
) -> None:
    """Add P32_XX and the rest, SIGMA, and where there are apertures PERM_FRAC_XX and the rest.

    The picks have their sets. What `P32` holds beyond them is traces with no plane, which count as isotropic.
    """
    planes = _Planes(picks, windows)
    loose = np.maximum(curves["P32"] - planes.per_metre(planes.area), 0).round(9)
    values = to_components("P32", planes.oriented(planes.area) + loose[:, None, None] * NO_ORIENTATION)
    values["SIGMA"] = _sigma(planes, loose, windows)
    flags = curves["FLAG"]
    if "APERTURE" in curves:
        own = fracture_permeability(planes.area, np.minimum(planes.aperture, max_aperture_mm))
        aperture, is_wide = _loose_apertures(traces[~traces["planar"]], windows, max_aperture_mm)
        aperture = np.where(
            np.isnan(aperture), np.minimum(np.nan_to_num(curves["APERTURE"]), max_aperture_mm), aperture
        )
        of_loose = fracture_permeability(loose, aperture)[:, None, None] * NO_ORIENTATION
        values |= to_components("PERM_FRAC", in_plane(planes.oriented(own) + of_loose))
        values["PERM_FRAC_LOOSE"] = trace(of_loose)
        is_wide |= planes.per_metre(planes.area * (planes.aperture > max_aperture_mm)) > 0
        flags = flags | Flag.WIDE_APERTURE.where(is_wide & np.isfinite(loose))
    curves.curves |= {name: Curve(np.ascontiguousarray(part), *CURVES[name]) for name, part in values.items()}
    last = curves.curves.pop("FLAG")
    curves.curves["FLAG"] = Curve(flags, last.unit, last.description)


def _sigma(planes: _Planes, loose: np.ndarray, windows: Windows) -> np.ndarray:
    length = windows.rows * windows.grid.step
    own, total_at = inverse_spacing(planes.depth, planes.area, planes.poles, planes.sets, length)
    size = max(round(_LOOSE_SPAN / (usual_step(windows.depth) or _LOOSE_SPAN)), 1)
    held, seen = (uniform_filter1d(part, size) for part in (np.nan_to_num(loose), np.isfinite(loose) * 1.0))
    usual = np.maximum(held, 0) / np.maximum(seen, 1 / size)
    of_planes = sigma_of(planes.area, total_at(planes.depth) + np.interp(planes.depth, windows.depth, usual), own)
    return planes.per_metre(of_planes) + sigma_of(loose, total_at(windows.depth) + usual)


def _loose_apertures(traces: np.ndarray, windows: Windows, limit: float) -> tuple[np.ndarray, np.ndarray]:
    """In each window: the root mean cube of the capped apertures, by trace length; and whether any was capped."""
    first, last = (
        np.rint(windows.grid.row_at(traces[end])).clip(0, windows.rows - 1).astype(int) for end in ("top", "bottom")
    )
    aperture, by_row = np.nan_to_num(traces["aperture_mm"]), np.zeros((3, windows.rows))
    amounts = np.c_[np.ones(len(traces)), np.minimum(aperture, limit) ** 3, aperture > limit]
    for start, stop, amount in zip(first, last + 1, traces["length_mm"][:, None] * amounts, strict=True):
        by_row[:, start:stop] += amount[:, None] / (stop - start)
    length, cubes, wide = by_row
    return np.cbrt(windows.ratio(cubes, length)), windows.ratio(wide, length) > 1e-6

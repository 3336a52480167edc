"""Curves from a labelled image: shares of the wall in a moving window, and fracture density."""

from dataclasses import dataclass

import numpy as np

from fmi.core.filters import count_by_row
from fmi.core.geometry import Grid
from fmi.core.store import RowStore
from fmi.planes.picks import OPEN_FRACTURE, Pick
from fmi.pores.labelling import Label
from fmi.preprocessing.reduction import Reduction
from petro.core.flags import FLAG_DESCRIPTION, UPPER_BOUND_DESCRIPTION, Flag
from petro.core.logs import Curve, LogTable
from petro.models.fracture_tensor import sampling_weight

_AREA_PER_LENGTH = 4 / np.pi  # P32 over P21, for cracks of any orientation
_LEAST_COVER = 0.05  # of the wall; a window that shows less gives no value
_NOTABLE_ARTEFACT = 0.02  # of the measured wall

_VUG_COUNTS = ("vug", "vug_low", "vug_high", "touching")
_PIXEL_COUNTS = ("measured", "lifted", "rock", *_VUG_COUNTS, "fracture", "open", "doubt", "shale")
_LENGTHS = ("length", "loose", "opening", "enlarged")
ROW_SUMS = np.dtype([(name, np.float32) for name in (*_PIXEL_COUNTS, *_LENGTHS, "pore", "washout", "beds", "bedded")])
"""By row: counts of pixels, of which `lifted` were read by a pad off the wall and are not `measured`, `open` is
`fracture` at its equivalent width, and `doubt` is how many the network expects to be wrong about; trace length, and
that of traces with no plane; opening, and that of enlarged traces; the sum of conductivity to the power 1/m; 1 in bad
hole; bed boundaries, and 1 where they can be counted."""
Sums = np.ndarray | RowStore  # of `ROW_SUMS`


def count_labels(labels: np.ndarray) -> np.ndarray:
    """`ROW_SUMS` with the counts of the labels filled in."""
    sums = np.zeros(len(labels), ROW_SUMS)
    sums["rock"] = count_by_row(labels < Label.ARTEFACT)
    sums["vug"] = count_by_row(labels == Label.VUG)
    sums["fracture"] = count_by_row(labels == Label.FRACTURE)
    return sums


def on_own_rows(sums: np.ndarray, reduction: Reduction, rows: slice) -> np.ndarray:
    """The `ROW_SUMS` of some of the input's rows, from those of the reduced image."""
    sums = reduction.by_own_row(sums, rows)
    for name in (*_PIXEL_COUNTS, "pore"):
        sums[name] *= reduction.columns_to_one
    for name in (*_LENGTHS, "beds"):
        sums[name] /= reduction.factor
    return sums


def count_shale(values: np.ndarray, labels: np.ndarray, quantiles: np.ndarray, level: float) -> np.ndarray:
    """By row, the matrix pixels at or above `level` of the 128 on the static scale that `quantiles` describe."""
    least = np.interp(level, np.linspace(0, 128, len(quantiles)), quantiles)
    return count_by_row((labels == Label.MATRIX) & (values >= least))


@dataclass(frozen=True)
class Windows:
    """Windows of `length` metres, centred on `depth`, over the rows of `grid`."""

    grid: Grid
    rows: int
    depth: np.ndarray
    length: float

    @classmethod
    def over(cls, grid: Grid, rows: int, length: float = 0.1, step: float = 0.025) -> "Windows":
        """Centred on the multiples of `step`, so that runs over different intervals share their depths."""
        first, last = grid.top / step, (grid.top + (rows - 1) * grid.step) / step
        depth = step * np.arange(np.ceil(first - 1e-4), np.floor(last + 1e-4) + 1)
        return cls(grid, rows, depth if depth.size else np.array([step * (first + last) / 2]), length)

    def consecutive(self) -> np.ndarray:
        """The middle depths of windows of this length laid end to end from the first row."""
        height = self.grid.rows_in(self.length)
        middle = np.minimum((np.arange(-(-self.rows // height)) + 0.5) * height - 0.5, self.rows - 1)
        return self.grid.top + middle * self.grid.step

    def total(self, by_row: np.ndarray) -> np.ndarray:
        """The sum over each window. A row that the window cuts counts in part."""
        running = np.r_[0, np.cumsum(by_row, dtype=np.float64)]
        edges = np.arange(self.rows + 1) - 0.5
        low, high = (
            np.interp(self.grid.row_at(self.depth + side * self.length / 2), edges, running) for side in (-1, 1)
        )
        return np.maximum(high - low, 0)

    def ratio(self, part: np.ndarray, whole: np.ndarray, least: float | np.ndarray = 0.0) -> np.ndarray:
        """One sum over another; no value where the second is not above `least`."""
        below = self.total(whole)
        return np.divide(self.total(part), below, out=np.full(len(below), np.nan), where=below > least + 1e-9)


def image_curves(
    sums: Sums, picks: list[Pick], windows: Windows, *, has_apertures: bool, low_coverage: float = 0.4
) -> LogTable:
    """The curves that the image gives alone. Shares are of the wall that was measured and is not an artefact."""
    grid = windows.grid
    row_count = windows.total(np.ones(windows.rows))
    least = _LEAST_COVER * grid.columns * row_count
    cover = windows.total(sums["measured"]) / (grid.columns * row_count)
    vug, area, shale = (windows.ratio(sums[name], sums["rock"], least) for name in ("vug", "fracture", "shale"))
    seen = np.isfinite(vug)

    top, bottom = grid.top - grid.step / 2, grid.top + (windows.rows - 0.5) * grid.step
    fractures = [pick for pick in picks if pick.type == OPEN_FRACTURE and top <= pick.seen_at <= bottom]
    rows = np.clip(np.rint(grid.row_at(np.array([pick.seen_at for pick in fractures]))), 0, windows.rows - 1).astype(
        int
    )
    areas = [pick.visible_fraction * sampling_weight(pick.apparent_dip) for pick in fractures]
    p10, p32 = (
        np.where(seen, windows.total(np.bincount(rows, weights, windows.rows)) / (row_count * grid.step), np.nan)
        for weights in (None, areas)
    )
    pixel = grid.step * grid.arc
    p21, loose = (windows.ratio(sums[name], sums["rock"], least) / pixel for name in ("length", "loose"))
    p32 = p32 + _AREA_PER_LENGTH * loose
    flags = (
        Flag.NO_IMAGE.where(~seen)
        | Flag.LOW_COVERAGE.where(seen & (cover < low_coverage))
        | Flag.ARTEFACT.where(windows.ratio(sums["rock"], sums["measured"] + sums["lifted"]) < 1 - _NOTABLE_ARTEFACT)
        | Flag.BAD_HOLE.where(windows.total(sums["washout"]) > row_count / 2)
    )
    curves = {"COVER": Curve(cover, "v/v", "Measured share of the wall"), "PHI_VUG": Curve(vug, "v/v", "Vug porosity")}
    if has_apertures:
        curves["PHI_FRAC"] = Curve(
            windows.ratio(sums["opening"], sums["rock"], least) / pixel, "v/v", "Fracture porosity"
        )
    else:
        curves["PHI_FRAC"] = Curve(windows.ratio(sums["open"], sums["rock"], least), "v/v", UPPER_BOUND_DESCRIPTION)
        flags |= Flag.FRACTURE_UPPER_BOUND.where(seen)
    curves["FRAC_AREA"] = Curve(area, "v/v", "Trace area of open fractures, an upper bound on their porosity")
    curves["P10"] = Curve(p10, "1/m", "Open fractures per metre of hole")
    curves["P21"] = Curve(p21, "1/m", "Length of open trace per area of wall")
    curves["P32"] = Curve(p32, "1/m", "Open fracture area per volume")
    if has_apertures:
        curves["APERTURE"] = Curve(
            1000 * windows.ratio(sums["opening"], sums["length"]), "mm", "Mean fracture aperture"
        )
    touching = windows.ratio(sums["touching"], sums["rock"], least)
    curves["PHI_VUG_TOUCH"] = Curve(touching, "v/v", "The part of PHI_VUG in vugs that touch an open fracture")
    curves["VSH_IMG"] = Curve(shale, "v/v", "Share of the wall as conductive as shale")
    beds = windows.ratio(sums["beds"], sums["bedded"], row_count / 2) / grid.step
    curves["BED_DENSITY"] = Curve(beds, "1/m", "Bed and lamina boundaries a metre, at right angles to them")
    doubt = windows.ratio(sums["doubt"], sums["rock"], least)
    curves["DOUBT"] = Curve(doubt, "v/v", "Share of the wall that the network expects to have classed wrongly")
    curves["FLAG"] = Curve(flags, "unitless", FLAG_DESCRIPTION)
    return LogTable(windows.depth, curves)


def mark_shale(curves: LogTable, shale: np.ndarray, *, clean: float, cutoff: float) -> None:
    """Flag the depths where the logs' `shale` volume is above `cutoff`, and clear VSH_IMG where it is below `clean`."""
    curves["VSH_IMG"][(shale < clean) & np.isfinite(curves["VSH_IMG"])] = 0
    curves["FLAG"][:] |= Flag.SHALE.where(shale > cutoff)

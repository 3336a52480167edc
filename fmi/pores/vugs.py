"""Vugs: a cut-off on the histogram of contrast with the background, and each vug's size and shape."""

import math

import cv2
import numpy as np

from fmi.wall.filters import grow, label_around, morph, pixels_of, smooth
from fmi.wall.geometry import TAU, Grid

_GRAIN = 0.0015  # metres: texture finer than this cannot make a vug
_RIM = 0.006  # metres from a vug's edge to where it has its full height
_CLIPPED_SHARE = 0.5  # of the cut-off
_CLIPPED_SIZE = 0.012  # metres
_NEAR_PEAK = 0.92  # of its height, the highest that a rim can lie
_RIM_DROP = 0.15  # of its contrast, by which the rock round a vug is lighter
_OPEN_SIDE = 0.33  # share of its rim that may be as dark as itself
_STREAK_ASPECT = 6.0
_STREAK_LENGTH = 0.15  # metres

VUG_FIELDS = np.dtype(
    [(name, float) for name in ("depth", "azimuth", "area_cm2", "diameter_mm", "circularity", "aspect", "contrast")]
    + [("touches_fracture", bool), ("cut_by_gap", bool)]
)


def dark_spots(
    values: np.ndarray,
    level: np.ndarray,
    spread: np.ndarray,
    grid: Grid,
    *,
    sigmas: float = 4.5,
    min_contrast: float = 0.4,
    headroom: float = 0.5,
    top: float = -np.inf,
    clipped: np.ndarray | None = None,
    edge: float | None = None,
) -> np.ndarray:
    """Pixels of spots that stand `sigmas` times `spread` above the background `level`, out to half their height.

    A cavity is full of mud, so it also climbs the share `headroom` of the way from its bed to `top`, the open end of
    the whole image's histogram. A `clipped` pixel is darker than the scale can show, so it needs less contrast.
    A tool blurs conductivity and not its logarithm, so half height is taken on the linear scale; for an uncalibrated
    signal, `edge` gives the share of the height instead.
    """
    excess = values - level
    smoothed = smooth(excess, grid, _GRAIN, least=0.3)
    least = np.maximum(headroom * (top - level), min_contrast)
    seeds = smoothed > np.maximum(sigmas * spread, least)
    if clipped is not None:
        solid = morph(clipped, cv2.MORPH_OPEN, grid.rows_in(_CLIPPED_SIZE), grid.columns_in(_CLIPPED_SIZE))
        seeds |= solid & (smoothed > np.maximum(_CLIPPED_SHARE * sigmas * spread, min_contrast))
    size = 2 * grid.rows_in(_RIM) + 1, 2 * grid.columns_in(_RIM) + 1
    peak = morph(np.where(seeds, values, np.float32(-1e6)), cv2.MORPH_DILATE, *size)
    near = np.flatnonzero(peak > level + min_contrast / 2)
    base = np.broadcast_to(level, values.shape).take(near)
    height = peak.take(near) - base
    if edge is None:
        rim = height + np.log(0.5 + 0.5 * np.exp(-height))
    elif np.isfinite(top):
        # An echo in decibels falls without limit into a cavity, and a clipped peak is higher than it shows.
        full = np.maximum(top - base, 2 * min_contrast)
        was_clipped = False if clipped is None else morph(clipped, cv2.MORPH_DILATE, *size).take(near)
        rim = np.minimum(edge * np.where(was_clipped, full, np.minimum(height, full)), _NEAR_PEAK * height)
    else:
        rim = edge * height
    spots = np.zeros(values.shape, bool)
    spots.put(near, excess.take(near) > rim)
    return spots


def without_traces(spots: np.ndarray, traces: np.ndarray, grid: Grid) -> np.ndarray:
    """Spots less the `traces` that run through them. A vug keeps the part of a trace that lies inside it."""
    size = max(3, grid.rows_in(0.005)), max(3, grid.columns_in(0.005))
    outside = spots & ~traces
    # Slivers along a trace are its own ragged edge.
    solid = morph(outside, cv2.MORPH_OPEN, *size, cv2.MORPH_ELLIPSE)
    near = grow(traces, grid, 0.003)
    outside &= ~near | grow(solid, grid, 0)
    rounded = morph(spots, cv2.MORPH_OPEN, size[0] + 2, size[1] + 2, cv2.MORPH_ELLIPSE)
    return outside | (traces & grow(rounded, grid, 0) & spots & grow(solid, grid, 0.006))


def enclosed(spots: np.ndarray, values: np.ndarray, level: np.ndarray, usable: np.ndarray) -> np.ndarray:
    """The spots that have lighter rock nearly all round them. The bulge of a dark bed has not."""
    labels, count = label_around(spots)
    pixels = np.flatnonzero(spots)
    inside = labels.take(pixels)
    size = np.maximum(np.bincount(inside, minlength=count), 1)
    dark = np.bincount(inside, (1 - _RIM_DROP) * values.take(pixels) + _RIM_DROP * level.take(pixels), count) / size
    reach = morph(labels.astype(np.float32), cv2.MORPH_DILATE, 5, 5)
    ring = np.flatnonzero((reach > 0) & usable & ~morph(spots, cv2.MORPH_DILATE, 3, 3))
    owner = reach.take(ring).astype(np.intp)
    open_side = np.bincount(owner, values.take(ring) > dark[owner], count) > _OPEN_SIDE * np.bincount(
        owner, minlength=count
    )
    result = spots.copy()
    result.put(pixels, ~open_side[inside])
    return result


def _perimeter(labels: np.ndarray, rows: np.ndarray, columns: np.ndarray, region: np.ndarray, grid: Grid) -> np.ndarray:
    """By Crofton's formula, from the boundary crossings along rows, columns and both diagonals."""
    diagonal = math.atan2(grid.step, grid.arc)
    total = np.zeros(region.max() + 1)
    for down, across, angle in (
        (0, 1, diagonal),
        (1, 0, math.pi / 2 - diagonal),
        (1, 1, math.pi / 4),
        (1, -1, math.pi / 4),
    ):
        leaves = labels[np.minimum(rows + down, len(labels) - 1), (columns + across) % grid.columns] == 0
        spacing = grid.step * grid.arc / math.hypot(down * grid.step, across * grid.arc)
        total += angle * spacing * np.bincount(region, leaves | (rows + down == len(labels)))
    return total


def measure_vugs(
    mask: np.ndarray,
    grid: Grid,
    contrast: np.ndarray,
    fractures: np.ndarray,
    measured: np.ndarray,
    *,
    min_area_cm2: float = 0.15,
) -> tuple[np.ndarray, np.ndarray]:
    """The mask without specks and streaks, 2 where a vug touches a fracture, and a table (`VUG_FIELDS`) of vugs."""
    rows, columns = pixels_of(mask)
    if not rows.size:
        return mask.astype(np.uint8), np.empty(0, VUG_FIELDS)
    labels = label_around(mask)[0]
    region = labels[rows, columns]
    region = (np.cumsum(np.bincount(region) > 0) - 1)[region]  # joining across the seam left gaps in the numbers
    count = np.bincount(region)

    def mean(values: np.ndarray) -> np.ndarray:
        return np.bincount(region, values) / count

    theta = grid.theta[columns]
    row, azimuth = mean(rows), np.arctan2(mean(np.sin(grid.theta)[columns]), mean(np.cos(grid.theta)[columns]))
    x, z = ((theta - azimuth[region] + np.pi) % TAU - np.pi) * grid.radius, (rows - row[region]) * grid.step
    xx, zz = mean(x * x) + grid.arc**2 / 12, mean(z * z) + grid.step**2 / 12
    difference = np.hypot(xx - zz, 2 * mean(x * z))
    major, minor = (4 * np.sqrt((xx + zz + sign * difference) / 2) for sign in (1, -1))
    area = count * grid.step * grid.arc

    table = np.empty(len(count), VUG_FIELDS)
    table["depth"], table["azimuth"] = grid.top + row * grid.step, np.degrees(azimuth) % 360
    table["area_cm2"], table["diameter_mm"] = 1e4 * area, 2000 * np.sqrt(area / np.pi)
    table["circularity"] = np.minimum(
        4 * np.pi * area / np.maximum(_perimeter(labels, rows, columns, region, grid), 1e-9) ** 2, 1
    )
    table["aspect"], table["contrast"] = major / minor, mean(contrast[rows, columns])
    table["touches_fracture"] = mean(grow(fractures, grid, 0.003)[rows, columns]) > 0
    table["cut_by_gap"] = mean(grow(~measured, grid, 0)[rows, columns]) > 0

    keep = (table["area_cm2"] >= min_area_cm2) & ((major < _STREAK_ASPECT * minor) | (major < _STREAK_LENGTH))
    kept = np.zeros(mask.shape, np.uint8)
    kept[rows, columns] = (keep * (1 + table["touches_fracture"]))[region]
    return kept, table[keep]

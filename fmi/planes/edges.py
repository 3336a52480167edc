"""Sobel edges: points on ridges (thin traces) and on steps (bed boundaries), linked into short segments."""

from dataclasses import dataclass
from typing import NamedTuple

import cv2
import numpy as np

from fmi.core.filters import around, magnitude, morph, nearest, noise_level, pixels_of, smooth
from fmi.core.geometry import TAU, Grid
from fmi.core.measures import BAND
from fmi.planes.least_squares import places
from fmi.segmentation.classes import SURE, THRESHOLDS
from fmi.traces.graphs import touching_groups
from fmi.traces.points import draw_points

_FAINTEST = 0.004  # noise level, in signal units, below which an image counts as noise-free
_FINEST = 0.8  # pixels: the least scale
_FLANK_DISTANCE = 2.5  # scales
_FLANK_BALANCE = 0.25  # the weaker flank's contrast over the stronger's; the side of a step has none
_SEGMENT_SCALES = 14  # segment length
_SEGMENTS_A_TILE = 12  # the strongest; more would only slow the search in laminated rock
_MOST_TRUST = 6  # noise levels; a stronger point has no more say in a fit
_BY_POINT = "row", "column", "depth", "theta", "angle", "strength", "probability", "slack", "branch"


@dataclass
class Points:
    """Thinned edge points of one polarity, in order of row. `angle` is the trace's direction on the wall."""

    grid: Grid
    tile: int  # rows
    scale: float  # metres: the blur at which they were found
    measured: np.ndarray  # the image on which they were sought
    row: np.ndarray
    column: np.ndarray
    depth: np.ndarray
    theta: np.ndarray
    angle: np.ndarray  # radians from the horizontal, positive where depth grows with theta
    strength: np.ndarray  # in noise levels
    probability: np.ndarray  # the network's, that it lies on a fracture
    slack: np.ndarray  # metres by which the middle of a wide trace is uncertain
    branch: np.ndarray  # the network's line whose middle it is, or -1

    def __post_init__(self) -> None:
        self.free = np.ones(len(self.row), bool)  # not yet part of a trace
        waves = (wave(part.astype(np.float32)) for part in (self.theta, self.angle) for wave in (np.cos, np.sin))
        trust = np.minimum(self.strength, _MOST_TRUST) * (1 + self.probability)
        self.table = np.array([self.depth, *waves, self.theta, self.slack, self.probability, trust])  # for kernels
        self.places = np.ascontiguousarray(places(self.depth, self.theta, self.grid))


def line_points(centres: np.ndarray, measured: np.ndarray, grid: Grid, scale: float) -> Points:
    """From the `centres` of the network's lines, which are `POINT`s."""
    centres = centres.compress(centres["weight"] > 0)
    centres = centres.take(np.argsort(centres["depth"], kind="stable"))
    depth, theta, angle, confidence = (centres[name] for name in ("depth", "theta", "angle", "confidence"))
    row = np.rint(grid.row_at(depth)).astype(int).clip(0, len(measured) - 1)
    column = np.rint(grid.column_at(theta)).astype(int) % grid.columns
    slack, strength = np.maximum(centres["half_width"] / 2 - scale, 0), np.full(len(row), _MOST_TRUST / 2)
    columns = row, column, depth, theta, angle, strength, confidence, slack, centres["branch"]
    return Points(grid, grid.tile, scale, measured, *columns)


def with_lines(points: Points, probability: np.ndarray, centres: np.ndarray) -> Points:
    """Sobel points with the network's `probability`, and with the `line_points` of its `centres`.

    Those carry a trace where it is too wide or too rough for a ridge. Inside a wide one, ridges are only its filling.
    """
    grid, lines = points.grid, line_points(centres, points.measured, points.grid, points.scale)
    wide = centres.compress((centres["weight"] > 0) & (2 * centres["half_width"] > grid.sized(BAND)))
    wide["width"] = 2 * wide["half_width"]
    kept = ~draw_points(wide, grid, len(probability))[points.row, points.column]
    points.probability = morph(probability, cv2.MORPH_DILATE, 3, 3)[points.row, points.column] / SURE
    both = [np.concatenate([getattr(points, name)[kept], getattr(lines, name)]) for name in _BY_POINT]
    order = np.argsort(both[0], kind="stable")
    return Points(grid, points.tile, points.scale, points.measured, *(part[order] for part in both))


@dataclass(frozen=True)
class Segments:
    """Short, nearly straight runs of points, in order of depth."""

    depth: np.ndarray
    theta: np.ndarray
    angle: np.ndarray
    point: np.ndarray  # the index of a point in the middle of each


def sobel(values: np.ndarray, grid: Grid, scale: float, across: int, down: int) -> np.ndarray:
    """The derivative of these orders round the hole and down it, for each `scale` metres."""
    gain = (scale / grid.arc) ** across * (scale / grid.step) ** down / 2 ** (4 - across - down)
    return around(values, 1, lambda wide: cv2.Sobel(wide, cv2.CV_32F, across, down, scale=gain))


def gradient(values: np.ndarray, grid: Grid, scale: float) -> tuple[np.ndarray, np.ndarray]:
    """Sobel derivatives round the hole and down it, after a blur of `scale` metres."""
    smoothed = smooth(values, grid, scale)
    return sobel(smoothed, grid, scale, 1, 0), sobel(smoothed, grid, scale, 0, 1)


def _peaks(strength: np.ndarray, measured: np.ndarray, least: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The measured pixels above their row's `least` that peak along a row or a column."""
    down, aside = (strength >= cv2.dilate(strength, np.ones(size, np.uint8)) for size in ((3, 1), (1, 3)))
    return pixels_of((strength > least[:, None]) & measured & (down | aside))


def ridge_points(
    values: np.ndarray, measured: np.ndarray, grid: Grid, tile: int, scale: float, threshold: float
) -> tuple[Points, Points]:
    """Points on thin traces that are higher (open) and lower (healed) than both their flanks.

    Ridge strength is the larger Hessian eigenvalue less the size of the other, which is zero on a round blob.
    `threshold` is in noise levels, taken for the point's own direction, as texture is seldom isotropic.
    """
    scale = grid.sized(scale)
    smoothed = smooth(values, grid, scale)
    scale = max(scale, _FINEST * grid.pixel)
    crest, sign, noise = _ridge_crests(smoothed, measured, grid, tile, scale, threshold)
    rows, columns, across, down = crest.rows, crest.columns, crest.across, crest.down
    variances = (
        (across**2 * noise[0][rows]) ** 2,
        6 * (across * down * noise[1][rows]) ** 2,
        (down**2 * noise[2][rows]) ** 2,
    )
    relative = crest.strength / np.sqrt(sum(variances))
    reach, centre = _FLANK_DISTANCE * scale, smoothed.take(rows * grid.columns + columns)
    contrast = [
        sign * (centre - nearest(smoothed, rows + side / grid.step * down, columns + side / grid.arc * across))
        for side in (reach, -reach)
    ]
    keep = (relative > threshold) & (np.minimum(*contrast) > _FLANK_BALANCE * np.maximum(*contrast))
    high, low = (crest.points(grid, tile, scale, measured, keep & (sign == side), relative) for side in (1, -1))
    return high, low


def _ridge_crests(
    smoothed: np.ndarray, measured: np.ndarray, grid: Grid, tile: int, scale: float, threshold: float
) -> tuple["_Crests", np.ndarray, list[np.ndarray]]:
    """With the sign of each, and by row the noise of the three second derivatives."""
    xx, xz, zz = (sobel(smoothed, grid, scale, 2 - down, down) for down in range(3))
    noise = [np.maximum(noise_level(part, measured, tile), _FAINTEST) for part in (xx, xz, zz)]
    strength = np.empty_like(smoothed)
    for own in (slice(start, start + tile) for start in range(0, len(strength), tile)):  # in the processor's cache
        spread = magnitude(zz[own] - xx[own], 2 * xz[own])  # between the eigenvalues
        np.minimum(spread, np.abs(xx[own] + zz[own]), out=strength[own])
    rows, columns = _peaks(strength, measured, threshold * np.minimum(noise[0], noise[2]))
    xx, xz, zz = (part[rows, columns] for part in (xx, xz, zz))
    sign = -np.sign(xx + zz)
    level = (sign * (zz - xx) / magnitude(zz - xx, 2 * xz)).clip(-1, 1)  # the cosine of twice the normal's angle
    across, down = np.sqrt((1 + level) / 2), np.copysign(np.sqrt((1 - level) / 2), -sign * xz)
    crest = _Crests.of(strength, rows, columns, across, down, grid)
    return crest, sign[crest.kept], noise


def step_points(
    values: np.ndarray, measured: np.ndarray, grid: Grid, tile: int, scale: float, threshold: float
) -> tuple[Points, Points]:
    """Points on steps at which the image rises with depth, and on those at which it falls."""
    scale = max(grid.sized(scale), _FINEST * grid.pixel)
    x, z = gradient(values, grid, scale)
    noise = [np.maximum(noise_level(part, measured, tile), _FAINTEST) for part in (x, z)]
    strength = magnitude(x, z)
    rows, columns = _peaks(strength, measured, threshold * np.minimum(*noise))
    across, down = (part[rows, columns] / strength[rows, columns] for part in (x, z))
    crest = _Crests.of(strength, rows, columns, across, down, grid)
    relative = crest.strength / np.hypot(crest.across * noise[0][crest.rows], crest.down * noise[1][crest.rows])
    rising, falling = (
        crest.points(grid, tile, scale, measured, (relative > threshold) & (side * crest.down > 0), relative)
        for side in (1, -1)
    )
    return rising, falling


class _Crests(NamedTuple):
    """Those of some pixels that are the strongest across their trace."""

    kept: np.ndarray  # which of them
    rows: np.ndarray
    columns: np.ndarray
    across: np.ndarray  # the unit normal to the trace
    down: np.ndarray
    strength: np.ndarray
    vertical: np.ndarray  # thinned down the column, not along the row
    shift: np.ndarray  # pixels that way to the true crest

    @classmethod
    def of(
        cls,
        strength: np.ndarray,
        rows: np.ndarray,
        columns: np.ndarray,
        across: np.ndarray,
        down: np.ndarray,
        grid: Grid,
    ) -> "_Crests":
        vertical = np.abs(down) * grid.step >= np.abs(across) * grid.arc
        framed = cv2.copyMakeBorder(strength, 1, 1, 1, 1, cv2.BORDER_WRAP)
        framed[[0, -1]] = framed[[1, -2]]
        pixel, beside = (rows + 1) * framed.shape[1] + columns + 1, np.where(vertical, framed.shape[1], 1)
        own = framed.take(pixel)
        rise, fall = own - framed.take(pixel - beside), own - framed.take(pixel + beside)
        kept = np.flatnonzero((rise >= 0) & (fall > 0))
        shift = (rise - fall)[kept] / (rise + fall)[kept] / 2  # to the peak of a parabola
        return cls(kept, rows[kept], columns[kept], across[kept], down[kept], own[kept], vertical[kept], shift)

    def points(
        self, grid: Grid, tile: int, scale: float, measured: np.ndarray, keep: np.ndarray, strength: np.ndarray
    ) -> Points:
        at = np.flatnonzero(keep)
        rows, columns, shift, vertical = self.rows[at], self.columns[at], self.shift[at], self.vertical[at]
        depth = grid.top + (rows + shift * vertical) * grid.step
        theta = (columns + shift * ~vertical + 0.5) * TAU / grid.columns
        angle = np.arctan2(self.down[at], self.across[at]) % np.pi - np.pi / 2
        unaided = np.zeros(len(at)), np.zeros(len(at)), np.full(len(at), -1)
        return Points(grid, tile, scale, measured, rows, columns, depth, theta, angle, strength[at], *unaided)


def link_segments(points: Points) -> Segments:
    """Join touching free Sobel points, and cut the chains into pieces short enough to be straight.

    Of each tile it keeps the strongest, and all of which the network has seen something.
    """
    grid, tile, index = points.grid, points.tile, np.flatnonzero(points.free & (points.branch < 0))
    if not index.size:
        return Segments(np.empty(0), np.empty(0), np.empty(0), index)
    rows, columns = points.row[index], points.column[index]
    chain = touching_groups(rows, columns, grid.columns + 1)  # not across the seam, where theta jumps
    length = min(_SEGMENT_SCALES * points.scale, TAU * grid.radius / 12)
    bands = max(1, round(tile * grid.step / length))
    steep = np.abs(points.angle[index]) > np.pi / 4
    cell = np.where(steep, grid.columns + rows * bands // tile, columns // max(3, grid.columns_in(length)))
    group = np.unique(chain * (cell.max() + 1) + cell, return_inverse=True)[1]

    weight = np.minimum(points.strength[index], _MOST_TRUST)
    total, count = np.bincount(group, weight), np.bincount(group)

    def mean(values: np.ndarray) -> np.ndarray:
        return np.bincount(group, weight * values) / total

    depth, theta = mean(points.depth[index]), mean(points.theta[index])
    x, z = (points.theta[index] - theta[group]) * grid.radius, points.depth[index] - depth[group]
    direction = mean(np.cos(2 * points.angle[index])) + 1j * mean(np.sin(2 * points.angle[index]))
    spread = mean(x * x - z * z) + 2j * mean(x * z)
    extent = np.sqrt(12 * np.abs(spread))
    # A long run gives its own direction better than the filter does.
    angle = np.angle(direction + spread / points.scale**2) / 2
    good = np.flatnonzero((count >= 3) & (extent > 3 * points.scale) & (np.abs(direction) > 0.85))

    home = ((depth - grid.top) / (tile * grid.step)).astype(int)
    good = good[np.lexsort((-(extent * total / count)[good], home[good]))]
    rank = np.arange(len(good)) - np.searchsorted(home[good], home[good])
    good = good[
        (rank < _SEGMENTS_A_TILE) | (mean(points.probability[index])[good] > THRESHOLDS.line.possible / SURE / 2)
    ]
    good = good[np.argsort(depth[good], kind="stable")]
    middle = index[np.argsort(group, kind="stable")[np.cumsum(count) - count // 2 - 1]]
    return Segments(depth[good], theta[good], angle[good], middle[good])

"""Planes fitted to strands: fractures too wide, or too rough, for the search among edge points."""

import math
from dataclasses import replace

import numpy as np

from fmi.planes.path_loops import FEWEST_POINTS
from fmi.planes.plane import Look, Plane, plane_under
from fmi.planes.profiles import Profile
from fmi.planes.sinusoids import Path, equal_steps
from fmi.traces.points import offsets_from, on_sinusoid
from fmi.wall.condition import Conditioned
from fmi.wall.filters import is_measured, nearest
from fmi.wall.geometry import TAU, Grid, Sinusoid
from fmi.wall.measures import MAJORITY, MOSTLY, SECTORS, STATIONS

BAND = 0.016  # metres: a wider trace is fitted from its strands, as its edges are planes of their own
_TRIALS = 31  # of a band's slope, and of its bend
_FEW_ANGLES, _SHORTLIST = 6, 0.03  # every sixth angle chooses this share of the trials
_BAND_CONTRAST = 0.3  # of its strand's contrast, on average all round
_LEAST_SEED = 5  # sectors that a strand must span to start a plane; twice that with a partner
_PARTNERS = 2  # other strands tried with each
_ROUGHNESS = 0.018  # of the circumference: how far a real fracture departs from its plane


def fit_strands(
    points: np.ndarray,
    seeds: np.ndarray,
    image: Conditioned,
    grid: Grid,
    max_dip: float,
    least_share: float = MAJORITY,
) -> list[Plane]:
    """Planes through the strands that have `seeds` among their points, the best shown first. No point serves two.

    Each must show on `least_share` of the wall; on too little, a bent crack fits as well.
    """
    strand = points["strand"]
    if not seeds.any():
        return []
    middle = float(points["depth"].mean())
    moments, sectors = np.zeros((strand.max() + 1, 4, 4)), np.zeros((strand.max() + 1, SECTORS), bool)
    sectors[strand[seeds], (points["theta"][seeds] * (SECTORS / TAU)).astype(int) % SECTORS] = True
    terms = _terms(points.compress(seeds), grid, middle)
    np.add.at(moments, strand[seeds], terms[:, :, None] * terms[:, None])
    span = sectors.sum(axis=1)
    starters = np.flatnonzero(span >= _LEAST_SEED)
    reach = grid.radius * math.tan(math.radians(max_dip))
    free, planes = np.ones(len(points), bool), []
    for first in starters[np.argsort(-span[starters], kind="stable")]:
        if free[slice(*np.searchsorted(strand, [first, first + 1]))].mean() < MAJORITY:
            continue
        partners = starters[(sectors[starters] | sectors[first]).sum(axis=1) >= 2 * _LEAST_SEED]
        starts = _starts(moments[first] + moments[partners], middle, 2 * _ROUGHNESS * TAU * grid.radius)
        fits = (_settled(start, points, free, grid) for start in starts if start.amplitude <= reach)
        shown = [
            plane_through(curve, points.take(on), image, grid)
            for curve, on in fits
            if curve.amplitude <= reach and on.size
        ]
        best = max(shown, key=lambda plane: plane.quality, default=None)
        if best and best.path and best.path.hit.sum() >= least_share * best.path.measured.sum():
            planes.append(best)
            reach_of_best = best.sinusoid.amplitude + 2 * best.width + grid.radius + 4 * grid.pixel
            near = np.flatnonzero(np.abs(points["depth"] - best.sinusoid.depth) < reach_of_best)
            free[near] &= plane_under(points.take(near), [best], grid) < 0
    return planes


def fit_bands(points: np.ndarray, image: Conditioned, grid: Grid, max_dip: float) -> list[Plane]:
    """Wide planes of which a strand shows only a part. The rest, often in rubble or shadow, need only be as dark."""
    wide = points.compress(np.minimum(2 * points["reach"], points["width"]) > grid.sized(BAND))
    length, bands = np.bincount(wide["strand"], wide["length"]), list[Plane]()
    for strand in np.flatnonzero(length > grid.radius):
        own = wide.compress(wide["strand"] == strand)
        if (plane_under(own, bands, grid) >= 0).mean() >= 0.5:
            continue
        band = _band_through(own, image, grid)
        if band and band.sinusoid.dip(grid.radius) <= max_dip:
            bands.append(band)
    return bands


def _band_through(points: np.ndarray, image: Conditioned, grid: Grid) -> Plane | None:
    """Of the planes through a wide piece, the darkest; if nearly all of that is dark, and the rock beside it is not."""
    width, rock, contrast = (float(np.median(points[name])) for name in ("width", "rock", "contrast"))
    middle, contrast, steps = points[len(points) // 2], max(contrast, 1e-3), np.linspace(-1, 1, _TRIALS)
    # Each passes near its middle, with its own slope and bend there.
    slope, bend = (part.ravel() for part in np.meshgrid(2 * steps, 2 * steps, indexing="ij"))
    waves = (-1j * slope + bend) * np.hypot(slope, bend).clip(min=1) * grid.radius * np.exp(1j * middle["theta"])
    centres = middle["depth"] + steps[::5, None] * width / 2 - (waves * np.exp(-1j * middle["theta"])).real
    theta = np.linspace(0, TAU, 2 * SECTORS, endpoint=False)
    swings = np.c_[waves.real, waves.imag] @ [np.cos(theta), np.sin(theta)]
    across = width / grid.step * np.hypot(1, np.gradient(swings, theta, axis=1) / grid.radius)
    rows, columns, swings = grid.row_at(centres), grid.column_at(theta), swings / grid.step
    reach = np.abs(swings).max() + across.max() + 2
    top, bottom = int(rows.min() - reach), int(rows.max() + reach)
    darkness = nearest(image.values, np.arange(top, bottom), columns[:, None]) - rock
    darkness = darkness.clip(0, contrast) / contrast
    shift, wave = _shortlist(darkness, rows - top, swings, across)
    rows = rows[shift, wave, None] + swings[wave]
    inside, beside = _across_bands(darkness, rows - top, across[wave])
    best = (inside - beside / 2).sum(axis=1).argmax()
    seen = is_measured(image.measured, rows[best], columns)
    dark, standing_out = seen & (inside[best] > 0.5), (inside[best] - beside[best]).mean()
    if dark.sum() <= MOSTLY * seen.sum() or standing_out < _BAND_CONTRAST:
        return None
    curve = Sinusoid(*map(float, (centres[shift[best], wave[best]], waves[wave[best]].real, waves[wave[best]].imag)))
    edges = np.linspace(0, TAU, len(theta) + 1)
    path = Path(curve, edges, np.zeros(len(theta)), seen, dark, dark | ~seen, 0.0)
    profile = replace(_usual_profile(points), contrast=contrast)
    return Plane(curve, Look.OPEN, float(standing_out), path.share(path.visible), path, profile)


def _shortlist(
    darkness: np.ndarray, rows: np.ndarray, swings: np.ndarray, across: np.ndarray
) -> tuple[np.ndarray, ...]:
    """The shift and the wave of the trials that do best at a few angles. `rows` is by both, and the rest by wave."""
    few = np.s_[::_FEW_ANGLES]
    inside, beside = _across_bands(darkness[few], rows[..., None] + swings[:, few], across[:, few])
    merit = (inside - beside / 2).sum(axis=2)
    return np.nonzero(merit >= np.quantile(merit, 1 - _SHORTLIST))


def _across_bands(darkness: np.ndarray, rows: np.ndarray, across: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean of an (angles, rows) `darkness` inside bands with these middle rows and heights, and beside them."""
    middle, across = (rows + 0.5).astype(np.float32), across.astype(np.float32)
    starts = darkness.shape[1] * np.arange(len(darkness))

    def mean_at(*sides: float) -> np.ndarray:
        samples = (darkness.take(starts + (middle + side * across).astype(np.intp)) for side in sides)
        return np.asarray(sum(samples) / len(sides))

    return mean_at(-0.25, 0, 0.25), mean_at(-1, 1)


def _usual_profile(points: np.ndarray) -> Profile:
    contrast, width, rock, excess = (float(np.median(points[name])) for name in ("contrast", "width", "rock", "excess"))
    return Profile(contrast, 0.0, width, 0.0, 0.0, math.exp(min(rock, 30)), excess)


def _terms(points: np.ndarray, grid: Grid, middle: float) -> np.ndarray:
    """(points, 4): the terms of a sinusoid and the depth, weighted for least squares at right angles to the trace."""
    # A wide part says less of where its middle is.
    weight = np.sqrt(points["length"] / (points["width"] + grid.radius / 5)) * np.maximum(np.cos(points["angle"]), 0.2)
    theta = points["theta"].astype(float)
    return np.c_[np.ones(len(points)), np.cos(theta), np.sin(theta), points["depth"] - middle] * weight[:, None]


def _solved(moments: np.ndarray) -> np.ndarray:
    return np.linalg.solve(moments[..., :3, :3] + 1e-9 * np.eye(3), moments[..., :3, 3:])[..., 0]


def _starts(moments: np.ndarray, middle: float, roughness: float) -> list[Sinusoid]:
    """The few planes that fit best, of those through each pair of strands."""
    curves = _solved(moments)
    misfit = (moments[:, 3, 3] - (curves * moments[:, :3, 3]).sum(axis=1)) / moments[:, 0, 0]
    best = np.argsort(misfit)[:_PARTNERS]
    close = best[misfit[best] < roughness**2]
    return [Sinusoid(middle + depth, cos, sin) for depth, cos, sin in curves[close].tolist()]


def _settled(curve: Sinusoid, points: np.ndarray, free: np.ndarray, grid: Grid) -> tuple[Sinusoid, np.ndarray]:
    """The plane refitted to the free strands that lie along it, and the indices of their points."""
    near = np.flatnonzero(free & (np.abs(points["depth"] - curve.depth) < 1.3 * curve.amplitude + grid.radius))
    points, strand = points.take(near), points["strand"][near]
    for slack in (2.0, 1.5, 1.0):
        on = on_sinusoid(points, curve, grid, slack * _ROUGHNESS * TAU * grid.radius)
        on &= (np.bincount(strand, on) >= MAJORITY / slack * np.bincount(strand))[strand]
        if on.sum() < FEWEST_POINTS:
            return curve, near[:0]
        curve = fitted_to(points.compress(on), curve, grid)
    return curve, near[on]


def fitted_to(points: np.ndarray, near: Sinusoid, grid: Grid) -> Sinusoid:
    terms = _terms(points, grid, near.depth)
    depth, cos, sin = _solved(terms.T @ terms).tolist()
    return Sinusoid(near.depth + depth, cos, sin)


def plane_through(curve: Sinusoid, points: np.ndarray, image: Conditioned, grid: Grid) -> Plane:
    edges = equal_steps(curve, grid.radius, max(TAU * grid.radius / STATIONS, 2 * grid.pixel))[0]
    theta = (edges[1:] + edges[:-1]) / 2
    seen = is_measured(image.measured, grid.row_at(curve.at(theta)), grid.column_at(theta))
    cell, weight = np.searchsorted(edges, points["theta"]).clip(1, len(theta)) - 1, points["width"]
    total = np.bincount(cell, weight, len(theta))
    hit = total > 0
    offset = np.bincount(cell, weight * offsets_from(points, curve, grid)[0], len(theta))[hit] / total[hit]
    profile = _usual_profile(points)
    wander = np.interp(theta, theta[hit], offset, period=TAU)
    visible = hit | (~seen & (np.interp(theta, theta[seen | hit], hit[seen | hit], period=TAU) > 0.99))
    share = (hit & seen).sum() / max(seen.sum(), 1)
    path = Path(curve, edges, wander, seen, hit & seen, visible, 0.0)
    rough = np.sqrt(np.mean(offset**2)) / (_ROUGHNESS * TAU * grid.radius + profile.width / 2)
    return Plane(curve, Look.OPEN, float(share * max(1 - rough**2, 0.1)), path.share(visible), path, profile)

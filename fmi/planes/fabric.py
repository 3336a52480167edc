"""Bedding too faint for edges: the sinusoid along which an image best repeats itself round the hole."""

from functools import cache
from typing import NamedTuple

import cv2
import numpy as np
from scipy.signal import find_peaks

from fmi.planes.bedding import Bedding
from fmi.planes.edges import gradient
from fmi.wall.filters import MOST_ROWS, Coarse, box_mean, noise_level, row_quantile, running_median, sample, tiles
from fmi.wall.geometry import TAU, Grid, Sinusoid

_SCALE = 0.003  # metres
_BESIDE = 0.06  # metres
_SECTORS = 16
_STACKED_SECTORS = 28  # narrower ones for aligning, in which a steep lamina smears less
_ANGLE_BINS = 45
_WINDOW_TILES = 2
_NEAR_SEARCH = ((1.0, 3), (0.3, 3))  # step in rows, and steps to each side
_WIDE_SEARCH = ((2.0, 7), *_NEAR_SEARCH)
_LEAST_COVER = 0.3  # of the wall; a few columns agree on any plane
_STEEPEST = 82.0


class Lamina(NamedTuple):
    """The clearest lamina of one tile."""

    sinusoid: Sinusoid
    coherence: float  # mean correlation between sectors of the wall, over the window round it
    clarity: float  # 0 to 1: how much of the wall shows this one lamina
    pervasion: float  # 0 to 1: the clarity that most of its tile has; one trace gives none
    contrast: float  # the usual gradient down the hole there, in signal units


def find_laminae(
    values: np.ndarray, usable: np.ndarray, grid: Grid, tile: int, hints: list[Sinusoid], *, only_hints: bool = False
) -> list[Lamina]:
    """One lamina a tile, however poor. `usable` leaves out gaps and thin traces; `hints` are known bed boundaries."""
    across, down, level = _saturated_gradient(values, usable, grid, tile)
    centres = (np.arange(-(-len(values) // tile)) + 0.5) * tile - 0.5
    length = max(24, _WINDOW_TILES * tile)
    depth = grid.top + centres * grid.step
    if only_hints:
        shape, coherence = np.zeros((len(centres), 2)), np.full(len(centres), -1.0)
    else:
        shape, coherence = _align(down, centres, _vote(across, down, grid, tile), length, grid, _WIDE_SEARCH)

    def also_try(start: np.ndarray) -> None:
        other, score = _align(down, centres, start / grid.step, length, grid, _NEAR_SEARCH)
        better = score > coherence
        shape[better], coherence[better] = other[better], score[better]

    if hints:
        table = np.array(hints)
        also_try(table[np.abs(table[:, 0] - depth[:, None]).argmin(axis=1), 1:])
    neighbours = Bedding(depth, shape * grid.step, np.maximum(coherence, 0) ** 2, grid.radius)
    also_try(np.nan_to_num(neighbours.at(depth, least_support=0)))

    stack = _flatten(down, centres, shape, tile, grid).sum(axis=2)
    cover = _flatten(usable.astype(np.float32), centres, shape, tile, grid).sum(axis=2)
    clarity = np.abs(stack) / np.maximum(cover, 0.4 * grid.columns)
    coherence[cover.mean(axis=1) < _LEAST_COVER * grid.columns] = 0
    row = centres + clarity.argmax(axis=1) - (tile - 1) / 2
    shape = running_median(shape, 1)  # a window this short is noisy
    return [
        Lamina(
            Sinusoid(float(grid.top + row[i] * grid.step), *map(float, shape[i] * grid.step)),
            float(coherence[i]),
            float(clarity[i].max()),
            float(np.quantile(clarity[i], 0.4)),
            float(level[min(int(centres[i]), len(level) - 1), 0]),
        )
        for i in range(len(centres))
    ]


def _saturated_gradient(values: np.ndarray, usable: np.ndarray, grid: Grid, tile: int) -> tuple[np.ndarray, ...]:
    """The gradient round the hole and down it, and the usual size of the second in each row."""
    across, down = gradient(values, grid, max(grid.sized(_SCALE), 0.6 * grid.pixel))
    across = across - box_mean(across, _WINDOW_TILES * tile, 1)  # axial streaks would vote for the steepest planes
    level = np.maximum(noise_level(down, usable, tile), 1e-3)[:, None]
    # Saturating the gradient gives a faint lamina the same say as the rim of a vug.
    weight = usable / np.sqrt(across**2 + down**2 + level**2)
    return across * weight, np.ascontiguousarray(down * weight), level


@cache
def _orientations() -> tuple[np.ndarray, np.ndarray]:
    """Planes about 3 degrees apart, as (cos, sin) slopes, and the angle bin that each draws in each sector."""
    slopes = []
    for dip in np.radians(np.arange(0, _STEEPEST, 3)):
        azimuth = np.linspace(0, TAU, max(1, round(120 * np.sin(dip))), endpoint=False)
        slopes.append(np.tan(dip) * np.c_[np.cos(azimuth), np.sin(azimuth)])
    planes = np.concatenate(slopes)
    theta = (np.arange(2 * _SECTORS) + 0.5) * TAU / (2 * _SECTORS)
    angle = np.arctan(planes[:, 1:] * np.cos(theta) - planes[:, :1] * np.sin(theta))
    return planes, np.arange(2 * _SECTORS) * _ANGLE_BINS + ((angle / np.pi + 0.5) * _ANGLE_BINS).astype(int)


def _vote(across: np.ndarray, down: np.ndarray, grid: Grid, tile: int) -> np.ndarray:
    """For each tile, the plane that most local gradients are square to, as (cos, sin) amplitudes in rows."""
    cos, sin = (tiles(box_mean(part, 3, 3), tile) for part in (down**2 - across**2, -2 * across * down))
    angle_bin = np.minimum((np.arctan2(sin, cos) / TAU + 0.5) * _ANGLE_BINS, _ANGLE_BINS - 1).astype(np.intp)
    sector = np.arange(grid.columns) * 2 * _SECTORS // grid.columns
    cell = (np.arange(len(cos))[:, None, None] * 2 * _SECTORS + sector) * _ANGLE_BINS + angle_bin
    votes = np.bincount(cell.ravel(), np.sqrt(cos * cos + sin * sin).ravel(), len(cos) * 2 * _SECTORS * _ANGLE_BINS)
    votes = votes.reshape(len(cos), 2 * _SECTORS, _ANGLE_BINS).astype(np.float32)
    for _ in range(2):
        votes = 2 * votes + np.roll(votes, 1, axis=2) + np.roll(votes, -1, axis=2)
    votes = np.pad(votes.reshape(len(cos), -1), ((1, 1), (0, 0)))
    planes, bins = _orientations()
    total = np.sqrt(votes[:-2] + votes[1:-1] + votes[2:]).T[bins].sum(axis=1)
    return planes[total.argmax(axis=0)] * grid.radius / grid.step


def _flatten(values: np.ndarray, centres: np.ndarray, shape: np.ndarray, length: int, grid: Grid) -> np.ndarray:
    """Windows of `length` rows, each sheared so that its plane is level: (windows, rows, columns)."""
    middle = (centres[:, None] + 1 + shape @ [np.cos(grid.theta), np.sin(grid.theta)]).astype(np.float32)
    rows = (middle[:, None] + (np.arange(length, dtype=np.float32) - (length - 1) / 2)[:, None]).reshape(
        -1, grid.columns
    )
    padded = cv2.copyMakeBorder(values, 1, 1, 0, 0, cv2.BORDER_CONSTANT, value=(0,))
    parts = [
        sample(padded, rows[start : start + MOST_ROWS], np.arange(grid.columns))
        for start in range(0, len(rows), MOST_ROWS)
    ]
    return (np.concatenate(parts) if len(parts) > 1 else parts[0]).reshape(len(centres), length, grid.columns)


def _align(
    down: np.ndarray,
    centres: np.ndarray,
    shape: np.ndarray,
    length: int,
    grid: Grid,
    searches: tuple[tuple[float, int], ...],
) -> tuple[np.ndarray, np.ndarray]:
    """Adjust each window's plane until its sectors stack best; return the planes and their coherence."""
    sectors = min(_STACKED_SECTORS, grid.columns)
    starts = np.arange(sectors) * grid.columns // sectors
    theta = np.add.reduceat(grid.theta, starts) / np.diff(np.r_[starts, grid.columns])
    in_sector = np.eye(sectors, dtype=np.float32)[np.searchsorted(starts, np.arange(grid.columns), side="right") - 1]
    taper = np.sqrt(np.hanning(length + 2)[1:-1, None], dtype=np.float32)
    for step, reach in searches:
        sums = (_flatten(down, centres, shape, length, grid) @ in_sector) * taper
        spectra = np.fft.rfft(sums, axis=1)[:, 1:].transpose(1, 0, 2).astype(np.complex64)
        trials = step * (np.indices((2 * reach + 1,) * 2).reshape(2, -1).T - reach)
        shift = np.outer(np.cos(theta), trials[:, 0]) + np.outer(np.sin(theta), trials[:, 1])
        phase = np.exp(1j * TAU * np.fft.rfftfreq(length)[1:, None, None] * shift).astype(np.complex64)
        stacked = (np.abs(spectra @ phase) ** 2).sum(axis=0)
        shape = shape + trials[stacked.argmax(axis=1)]
    energy = (np.abs(spectra) ** 2).sum(axis=(0, 2))
    coherence = (stacked.max(axis=1) - energy) / ((sectors - 1) * energy + 1e-9)
    merged = max(
        sectors / _SECTORS, 1
    )  # as between `_SECTORS` wider sectors, which have less noise (Spearman and Brown)
    return shape, merged * coherence / (1 + (merged - 1) * np.maximum(coherence, 0))


def lamination_beside(planes: list[Sinusoid], widths: list[float], coarse: Coarse) -> np.ndarray:
    """(planes, 2): how clearly the rock just above and just below each plane is laminated along it, from 0 to 1."""
    if not planes:
        return np.empty((0, 2))
    values, measured, grid, _ = coarse
    _, down, _ = _saturated_gradient(values, measured, grid, grid.tile)
    table, lanes = np.array(planes), max(8, grid.rows_for(_BESIDE))
    clarity = []
    for side in (-1, 1):
        centres = grid.row_at(table[:, 0] + side * np.array(widths)) + side * (lanes / 2 + 2)
        stack, cover = (
            _flatten(part, centres, table[:, 1:] / grid.step, lanes, grid).sum(axis=2)
            for part in (down, measured.astype(np.float32))
        )
        clarity.append(np.quantile(np.abs(stack) / np.maximum(cover, 0.4 * grid.columns), 0.4, axis=1))
    return np.transpose(clarity)


def dark_bands(values: np.ndarray, measured: np.ndarray, near: Sinusoid, grid: Grid, least: float) -> list[Sinusoid]:
    """Planes parallel to one, and within a tile of it, along which most of the wall is darker by `least`."""
    centre, shape, length = grid.row_at(np.array([near.depth])), np.array([near[1:]]) / grid.step, 3 * grid.tile
    flat, known = (_flatten(part, centre, shape, length, grid)[0] for part in (values, measured.astype(np.float32)))
    darkness = np.nan_to_num(row_quantile(flat, known > 0.5) - np.median(flat))
    rows = find_peaks(darkness, height=least / 2, prominence=least)[0] - (length - 1) / 2
    bands = (near._replace(depth=near.depth + row * grid.step) for row in rows[np.abs(rows) <= grid.tile].tolist())
    return [_darkest_near(band, values, grid) for band in bands]


def _darkest_near(curve: Sinusoid, values: np.ndarray, grid: Grid) -> Sinusoid:
    """The plane within a few rows of this one along which the image most stands above the rock beside it."""
    trials = np.array(curve) + 0.7 * grid.step * (np.indices((7, 7, 7)).reshape(3, -1).T - 3)
    across = _flatten(values, grid.row_at(trials[:, 0]), trials[:, 1:] / grid.step, 7, grid)
    height = across[:, 3] - np.maximum(across[:, 0], across[:, -1])
    return Sinusoid(*trials[np.tanh(height / (np.abs(height).mean() + 1e-6)).mean(axis=1).argmax()].tolist())

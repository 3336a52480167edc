"""Bedding too faint for edges: the sinusoid along which an image best repeats itself round the hole."""

from functools import cache, lru_cache
from typing import NamedTuple

import cv2
import numpy as np
from scipy.sparse import csr_array

from fmi.core.compiled import Image, Indices, Table, kernel
from fmi.core.filters import box_mean, convolve, magnitude, noise_level, running_median
from fmi.core.geometry import TAU, Grid, Sinusoid
from fmi.core.inline import nearest_int
from fmi.core.measures import EDGE_BLUR
from fmi.planes.bedding import Bedding
from fmi.planes.edges import gradient

_SECTORS = 16
_STACKED_SECTORS = 28  # narrower ones for aligning, in which a steep lamina smears less
_ANGLE_BINS = 45
_WINDOW_TILES = 2
_NEAR_SEARCH = ((1.0, 3), (0.3, 3))  # step in rows, and steps to each side
_WIDE_SEARCH = ((2.0, 7), *_NEAR_SEARCH)
_LEAST_COVER = 0.3  # of the wall; a few columns agree on any plane
_STEEPEST = 82.0  # degrees; beds dip so steeply to a nearly level hole


class Lamina(NamedTuple):
    """The clearest lamina of one tile."""

    sinusoid: Sinusoid
    coherence: float  # mean correlation between sectors of the wall, over the window round it
    clarity: float  # 0 to 1: how much of the wall shows this one lamina
    pervasion: float  # 0 to 1: the clarity that most of its tile has; one trace gives none


def find_laminae(values: np.ndarray, usable: np.ndarray, grid: Grid, tile: int, hints: list[Sinusoid]) -> list[Lamina]:
    """One lamina a tile, however poor. `usable` leaves out gaps and thin traces; `hints` are known bed boundaries."""
    down, centres, shape, coherence = _aligned(values, usable, grid, tile, hints)
    cover = _cover(usable, centres, shape, tile, grid)
    clarity = np.abs(_stack(down, centres, shape, tile, grid)) / np.maximum(cover, 0.4 * grid.columns)
    coherence[cover.mean(axis=1) < _LEAST_COVER * grid.columns] = 0
    row = centres + clarity.argmax(axis=1) - (tile - 1) / 2
    curves = np.c_[grid.top + row * grid.step, running_median(shape, 1) * grid.step]  # a window this short is noisy
    figures = np.c_[coherence, clarity.max(axis=1), np.quantile(clarity, 0.4, axis=1)]
    return [Lamina(Sinusoid(*curve), *own) for curve, own in zip(curves.tolist(), figures.tolist(), strict=True)]


def _aligned(
    values: np.ndarray, usable: np.ndarray, grid: Grid, tile: int, hints: list[Sinusoid]
) -> tuple[np.ndarray, ...]:
    """The gradient down the hole, `_by_column`, and by tile its middle row, plane and coherence."""
    across, down = _saturated_gradient(values, usable, grid, tile)
    centres = (np.arange(-(-len(values) // tile)) + 0.5) * tile - 0.5
    length, columns = max(24, _WINDOW_TILES * tile), _by_column(down)
    depth = grid.top + centres * grid.step
    shape, coherence = _align(columns, centres, _vote(across, down, grid, tile), length, grid, _WIDE_SEARCH)

    def also_try(start: np.ndarray) -> None:
        other, score = _align(columns, centres, start / grid.step, length, grid, _NEAR_SEARCH)
        better = score > coherence
        shape[better], coherence[better] = other[better], score[better]

    if hints:
        table = np.array(hints)
        also_try(table[np.abs(table[:, 0] - depth[:, None]).argmin(axis=1), 1:])
    neighbours = Bedding(depth, shape * grid.step, np.maximum(coherence, 0) ** 2, grid.radius)
    also_try(np.nan_to_num(neighbours.at(depth, least_support=0)))
    return columns, centres, shape, coherence


def _saturated_gradient(values: np.ndarray, usable: np.ndarray, grid: Grid, tile: int) -> tuple[np.ndarray, ...]:
    """The gradient round the hole and down it."""
    across, down = gradient(values, grid, max(grid.sized(EDGE_BLUR), 0.6 * grid.pixel))
    across -= box_mean(across, _WINDOW_TILES * tile, 1)  # axial streaks would vote for the steepest planes
    level = np.maximum(noise_level(down, usable, tile), 1e-3)[:, None]
    # Saturating the gradient gives a faint lamina the same say as the rim of a vug.
    weight = usable / np.sqrt(across**2 + down**2 + level**2)
    return across * weight, down * weight


@cache
def _orientations() -> tuple[np.ndarray, csr_array]:
    """Planes about 3 degrees apart, as (cos, sin) slopes, and a matrix of the angle bin of each in each sector."""
    slopes = []
    for dip in np.radians(np.arange(0, _STEEPEST, 3)):
        azimuth = np.linspace(0, TAU, max(1, round(120 * np.sin(dip))), endpoint=False)
        slopes.append(np.tan(dip) * np.c_[np.cos(azimuth), np.sin(azimuth)])
    planes = np.concatenate(slopes)
    theta = (np.arange(2 * _SECTORS) + 0.5) * TAU / (2 * _SECTORS)
    angle = np.arctan(planes[:, 1:] * np.cos(theta) - planes[:, :1] * np.sin(theta))
    bins = np.arange(2 * _SECTORS) * _ANGLE_BINS + ((angle / np.pi + 0.5) * _ANGLE_BINS).astype(int)
    entries = np.ones(bins.size, np.float32), bins.ravel(), 2 * _SECTORS * np.arange(len(planes) + 1)
    return planes, csr_array(entries, (len(planes), 2 * _SECTORS * _ANGLE_BINS))


def _vote(across: np.ndarray, down: np.ndarray, grid: Grid, tile: int) -> np.ndarray:
    """For each tile, the plane that most local gradients are square to, as (cos, sin) amplitudes in rows."""
    three = np.full(3, 1 / 3)
    cos, sin = convolve(down**2 - across**2, three, three), convolve(across * down, three, -2 * three)
    cell = np.minimum(cv2.phase(-cos, -sin) * (_ANGLE_BINS / TAU), _ANGLE_BINS - 1).astype(np.intp)
    cell += np.arange(grid.columns) * 2 * _SECTORS // grid.columns * _ANGLE_BINS
    cell += np.arange(len(cell))[:, None] // tile * (2 * _SECTORS * _ANGLE_BINS)
    shape = -(-len(cell) // tile), 2 * _SECTORS, _ANGLE_BINS
    votes = np.bincount(cell.ravel(), magnitude(cos, sin).ravel(), np.prod(shape)).reshape(shape).astype(np.float32)
    for _ in range(2):
        votes = 2 * votes + np.roll(votes, 1, axis=2) + np.roll(votes, -1, axis=2)
    votes = np.pad(votes.reshape(len(votes), -1), ((1, 1), (0, 0)))
    planes, bins = _orientations()
    total = bins @ np.sqrt(votes[:-2] + votes[1:-1] + votes[2:]).T
    return planes[total.argmax(axis=0)] * grid.radius / grid.step


def _by_column(values: np.ndarray) -> np.ndarray:
    """The image with a row for each column, and a zero at each end of that."""
    return cv2.transpose(cv2.copyMakeBorder(values, 1, 1, 0, 0, cv2.BORDER_CONSTANT, value=(0,))).astype(
        np.float32, copy=False
    )


@kernel
def _sheared_sums(columns: Image, first: Table, group: Indices, length: int) -> np.ndarray:
    """(windows, groups, `length`): sums over each group of columns, each read from its own fractional `first` row."""
    sums = np.zeros((len(first), group[-1] + 1, length), np.float32)
    for column in range(len(columns)):
        for window in range(len(first)):
            whole = nearest_int(np.floor(first[window, column]))
            part, start = np.float32(first[window, column] - whole), min(max(-whole, 0), length)
            source, own = columns[column, max(whole, 0) :], sums[window, group[column], start:]
            for row in range(min(len(own), len(source) - 1)):
                own[row] += source[row] + part * (source[row + 1] - source[row])
    return sums


def _flatten(
    columns: np.ndarray, centres: np.ndarray, shape: np.ndarray, length: int, grid: Grid, group: np.ndarray
) -> np.ndarray:
    """Windows of `length` rows of an image `_by_column`, each sheared so that its plane is level, summed by `group`."""
    first = centres[:, None] + (1 - (length - 1) / 2) + shape @ [np.cos(grid.theta), np.sin(grid.theta)]
    return _sheared_sums(columns, first, group, length)


def _stack(columns: np.ndarray, centres: np.ndarray, shape: np.ndarray, length: int, grid: Grid) -> np.ndarray:
    """(windows, rows): `_flatten`, summed round the hole."""
    return _flatten(columns, centres, shape, length, grid, np.zeros(grid.columns, int))[:, 0]


def _cover(usable: np.ndarray, centres: np.ndarray, shape: np.ndarray, length: int, grid: Grid) -> np.ndarray:
    return _stack(_by_column(usable.view(np.uint8)), centres, shape, length, grid)


@cache
def _tapered_waves(length: int) -> np.ndarray:
    """The Fourier transform of a tapered window without its mean, as a matrix: real and imaginary parts alternate."""
    taper = np.sqrt(np.hanning(length + 2)[1:-1])
    return np.ascontiguousarray(np.fft.rfft(np.diag(taper))[:, 1:], np.complex64).view(np.float32)


@lru_cache(maxsize=16)
def _trial_shifts(length: int, theta: tuple[float, ...], step: float, reach: int) -> tuple[np.ndarray, np.ndarray]:
    """Changes to a plane's (cos, sin) in rows; and (frequencies, sectors, changes) the phase that each turns by."""
    trials = step * (np.indices((2 * reach + 1,) * 2).reshape(2, -1).T - reach)
    shift = np.outer(np.cos(theta), trials[:, 0]) + np.outer(np.sin(theta), trials[:, 1])
    return trials, np.exp(1j * TAU * np.fft.rfftfreq(length)[1:, None, None] * shift).astype(np.complex64)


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
    sector = np.searchsorted(starts, np.arange(grid.columns), side="right") - 1
    for step, reach in searches:
        sums = _flatten(down, centres, shape, length, grid, sector).reshape(-1, length)
        spectra = (sums @ _tapered_waves(length)).view(np.complex64).T.copy().reshape(-1, len(centres), sectors)
        trials, phase = _trial_shifts(length, tuple(theta.tolist()), step, reach)
        parts = (spectra @ phase).view(np.float32)
        stacked = np.einsum("fwt,fwt->wt", parts, parts)
        stacked = stacked[:, ::2] + stacked[:, 1::2]
        shape = shape + trials[stacked.argmax(axis=1)]
    energy = (np.abs(spectra) ** 2).sum(axis=(0, 2))
    coherence = (stacked.max(axis=1) - energy) / ((sectors - 1) * energy + 1e-9)
    merged = max(
        sectors / _SECTORS, 1
    )  # as between `_SECTORS` wider sectors, which have less noise (Spearman and Brown)
    return shape, merged * coherence / (1 + (merged - 1) * np.maximum(coherence, 0))

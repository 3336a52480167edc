"""The depth error of each pad: whatever reaches a gap must come out of it again, at the slope it had."""

import cv2
import numpy as np
from scipy.ndimage import correlate1d, gaussian_filter1d

from fmi.wall.filters import nearest, noise_level, smooth, tiles
from fmi.wall.geometry import TAU, Grid
from fmi.wall.pads import Pads

_SCALE = 0.003  # metres: the blur at which edges are taken
_WORST_JUMP = 0.05  # metres between neighbouring pads
_MOST_ROWS = 40  # likewise
_STEEPEST = 1.5  # slope on the wall; a steeper edge says little about depth
_CLEAR_EDGE = 2.0  # noise levels
_STATIONS = 4  # across a pad, at each of which an edge must show
_FOLLOW_TILES = 1.3  # the error changes as the tool sticks and slips, over about this many tiles
_JUDGE_TILES = 10  # above and below, over which pads are judged to be off depth at all
_ON_DEPTH = 0.65  # pads are left alone if they match this well with no jump, against their best
_BENEFIT_OF_DOUBT = 0.05  # as much evidence as one faint bed boundary gives
_TILT = 0.7  # of the once-around part of the errors is left, as chance jumps add up to just that
_SMOOTH_TILES = 1.0  # a correction that changed faster would bend the traces
_CHANCE = 0.07  # of the best match in a tile


def depth_errors(
    values: np.ndarray, seen: np.ndarray, pads: Pads, grid: Grid, allowed: bool | np.ndarray
) -> np.ndarray:
    """By tile and pad, the rows by which it reads too deep; 0 in the tiles that are not `allowed`.

    `values` and `seen` are turned so that pads stand still.
    """
    sigma = max(grid.sized(_SCALE) / grid.step, 0.7)
    match = _matches(smooth(values, grid, grid.sized(_SCALE), least=0.7), seen, pads, grid)
    match = gaussian_filter1d(match, sigma, axis=2)
    off_depth = _is_off_depth(match) & allowed
    errors = np.zeros(match.shape[:2])
    if off_depth.any():
        jumps = _closed_jumps(_followed(match)[off_depth])
        error = np.cumsum(np.roll(jumps, 1, axis=1), axis=1)
        wave = np.exp(1j * TAU * pads.centre / pads.columns)
        error = error - error.mean(axis=1, keepdims=True)
        errors[off_depth] = error - _TILT * (2 * (error / wave).mean(axis=1, keepdims=True) * wave).real
    return gaussian_filter1d(errors, _SMOOTH_TILES, axis=0)


def _followed(match: np.ndarray) -> np.ndarray:
    """The matches of the tiles round each, the nearer counting more."""
    apart = np.abs(np.arange(-_JUDGE_TILES, _JUDGE_TILES + 1))
    return correlate1d(match, np.exp(-apart / _FOLLOW_TILES), axis=0, mode="constant")


def _is_off_depth(match: np.ndarray) -> np.ndarray:
    """By tile: whether the edges near it that cross most gaps do so badly without a jump. Vugs match by chance."""
    match = correlate1d(match, np.ones(2), axis=0, mode="constant")
    best, unmoved = match.max(axis=2), match[..., match.shape[2] // 2]
    weight = np.quantile(best, 0.25, axis=1) ** 2
    fit = (unmoved / (best + 1e-9)).mean(axis=1)
    window = np.ones(2 * _JUDGE_TILES + 1)
    fits, total = (correlate1d(part, window, mode="constant") + _BENEFIT_OF_DOUBT for part in (weight * fit, weight))
    return fits < _ON_DEPTH * total


def _matches(smoothed: np.ndarray, seen: np.ndarray, pads: Pads, grid: Grid) -> np.ndarray:
    """(tiles, gaps, jumps): how well the edges on the two sides of a gap meet, if the second is that much deeper."""
    down, across = (cv2.Sobel(smoothed, cv2.CV_32F, order, 1 - order) for order in (0, 1))
    noise = np.maximum(noise_level(down, seen, grid.tile), 1e-2)[:, None]
    down, across = down / noise, across / noise
    gaps = (np.roll(pads.first, -1) - pads.first - pads.width) % pads.columns

    def carried(columns: np.ndarray, gap: int, way: int) -> np.ndarray:
        inset = min(2, len(columns) // 4)  # the outermost buttons are blurred with the gap
        band = columns[inset:-inset][::-way]
        return _carried(down[:, band] * seen[:, band], way * across[:, band] * seen[:, band], gap / 2 + inset, grid)

    leaving = [carried(pads.columns_of(pad), gap, 1) for pad, gap in enumerate(gaps)]
    entering = [carried(pads.columns_of((pad + 1) % len(gaps)), gap, -1) for pad, gap in enumerate(gaps)]
    reach = int(np.clip(grid.rows_for(_WORST_JUMP), 2, _MOST_ROWS))
    left, right = np.transpose(leaving), np.pad(np.transpose(entering), ((reach, reach), (0, 0)))
    products = (left * right[jump : jump + len(left)] for jump in range(2 * reach + 1))
    return np.stack([tiles(np.maximum(product, 0), grid.tile).sum(axis=1) for product in products], axis=2)


def _carried(down: np.ndarray, across: np.ndarray, columns: float, grid: Grid) -> np.ndarray:
    """The clear edges that cross a pad, carried on along their slopes for `columns` columns past its first one."""
    sigma = max(grid.sized(_SCALE) / grid.step, 1)
    weight = 1 / (1 + (down**2 + across**2) / _CLEAR_EDGE**2)
    steep, skew = (gaussian_filter1d((weight * down * part).sum(axis=1), sigma) for part in (down, across))
    slope = -skew / (steep + 1e-6)  # rows a column, towards the gap
    stations = np.linspace(0, 0.75 * down.shape[1], _STATIONS).astype(int)
    along = nearest(down, np.arange(len(down))[:, None] - slope[:, None] * stations, stations)
    # A vug's rim does not cross the pad.
    edge = (np.maximum(along.min(axis=1), 0) + np.minimum(along.max(axis=1), 0)) / _CLEAR_EDGE
    edge = edge * np.abs(edge) / (1 + edge**2) * (np.abs(slope) * grid.step < _STEEPEST * grid.arc)
    row = np.clip(np.rint(np.arange(len(edge)) + slope * columns), 0, len(edge) - 1).astype(int)
    return gaussian_filter1d(np.bincount(row, edge, len(edge)), 1).astype(np.float32)


def _closed_jumps(match: np.ndarray) -> np.ndarray:
    """(tiles, gaps): the jumps that match best among those that sum to nothing round the hole."""
    count, gaps, lags = match.shape
    jump = np.arange(lags) - lags // 2
    merit = np.log(match + _CHANCE * match.max(axis=(1, 2), keepdims=True) + 1e-9) - (jump / jump[-1]) ** 2
    best = np.where(jump == 0, 0.0, -np.inf) * np.ones((count, 1))  # for each sum of the jumps so far
    choices = []
    for gap in range(gaps):
        padded = np.pad(best, ((0, 0), (lags // 2,) * 2), constant_values=-np.inf)
        totals = np.lib.stride_tricks.sliding_window_view(padded, lags, axis=1)[..., ::-1] + merit[:, gap, None]
        choices.append(jump[totals.argmax(axis=2)])
        best = totals.max(axis=2)
    jumps, remaining = np.zeros((count, gaps), int), np.full(count, lags // 2)
    for gap in reversed(range(gaps)):
        jumps[:, gap] = choices[gap][np.arange(count), remaining]
        remaining -= jumps[:, gap]
    return jumps

"""The depth error of each pad: whatever reaches a gap must come out of it again, at the slope it had."""

import cv2
import numpy as np
from scipy.ndimage import correlate1d, gaussian_filter1d

from fmi.core.filters import noise_level, smooth
from fmi.core.geometry import TAU, Grid
from fmi.core.measures import EDGE_BLUR, FOLLOW_TILES
from fmi.preprocessing.pads import Pads

_WORST_JUMP = 0.05  # metres between neighbouring pads
_MOST_ROWS = 40  # likewise
_STEEPEST = 1.5  # slope on the wall; a steeper edge says little about depth
_CLEAR_EDGE = 2.0  # noise levels
_STATIONS = 4  # across a pad, at each of which an edge must show
_JUDGE_TILES = 10  # above and below, over which pads are judged to be off depth at all
_ON_DEPTH = 0.65  # pads are left alone if they match this well with no jump, against their best
_BENEFIT_OF_DOUBT = 0.05  # as much evidence as one faint bed boundary gives
_TILT = 0.7  # of the once-around part of the errors is left, as chance jumps add up to just that
_CHANCE = 0.07  # of the best match in a tile
_ROWS_AT_ONCE = 256  # on a whole block, the sums would set the peak of a run's memory


def depth_errors(values: np.ndarray, seen: np.ndarray, pads: Pads, grid: Grid) -> np.ndarray:
    """By tile and pad, the rows by which it reads too deep.

    `values` and `seen` are turned so that pads stand still.
    """
    sigma = max(grid.sized(EDGE_BLUR) / grid.step, 0.7)
    match = _matches(smooth(values, grid, grid.sized(EDGE_BLUR), least=0.7), seen, pads, grid)
    match = gaussian_filter1d(match, sigma, axis=2)
    off_depth = _is_off_depth(match)
    errors = np.zeros(match.shape[:2])
    if off_depth.any():
        jumps = _closed_jumps(_followed(match)[off_depth])
        error = np.cumsum(np.roll(jumps, 1, axis=1), axis=1)
        wave = np.exp(1j * TAU * pads.centre / pads.columns)
        error = error - error.mean(axis=1, keepdims=True)
        errors[off_depth] = error - _TILT * (2 * (error / wave).mean(axis=1, keepdims=True) * wave).real
    return errors


def _followed(match: np.ndarray) -> np.ndarray:
    """The matches of the tiles round each, the nearer counting more."""
    apart = np.abs(np.arange(-_JUDGE_TILES, _JUDGE_TILES + 1))
    return correlate1d(match, np.exp(-apart / FOLLOW_TILES), axis=0, mode="constant")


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
    gain = 1 / np.maximum(noise_level(down, seen, grid.tile), 1e-2)
    gaps = (np.roll(pads.first, -1) - pads.first - pads.width) % pads.columns
    # The outermost buttons are blurred with the gap.
    insets = np.minimum(2, pads.width // 4)
    bands = [pads.columns_of(pad)[inset:-inset] for pad, inset in enumerate(insets)]
    in_band = np.array([np.isin(np.arange(pads.columns), band) for band in bands], np.float32)
    parts = (slice(start, start + _ROWS_AT_ONCE) for start in range(0, len(down), _ROWS_AT_ONCE))
    sums = np.dstack([_saturated_sums(down[own], across[own], seen[own] * gain[own, None], in_band) for own in parts])
    steep, skew = gaussian_filter1d(sums, max(grid.sized(EDGE_BLUR) / grid.step, 1))
    slopes = -skew / (steep + 1e-6)

    stations = np.array([np.linspace(0, 0.75 * len(band), _STATIONS).astype(int) for band in bands])
    from_ends = [[band[::-1][own], band[own]] for band, own in zip(bands, stations, strict=True)]
    edges = (down.take(from_ends, axis=1) * seen.take(from_ends, axis=1)).transpose(1, 2, 3, 0)

    def carried(pad: int, gap: int, way: int) -> np.ndarray:
        some = np.multiply(edges[pad, int(way < 0)], gain, order="C")
        return _carried(some, stations[pad], way * slopes[pad], gap / 2 + insets[pad], grid)

    leaving = [carried(pad, gap, 1) for pad, gap in enumerate(gaps)]
    entering = [carried((pad + 1) % len(gaps), gap, -1) for pad, gap in enumerate(gaps)]
    reach = int(np.clip(grid.rows_for(_WORST_JUMP), 2, _MOST_ROWS))
    short = -len(down) % grid.tile
    left, right = np.pad(leaving, ((0, 0), (0, short))), np.pad(entering, ((0, 0), (reach, reach + short)))
    products = (np.maximum(left * right[:, jump : jump + left.shape[1]], 0) for jump in range(2 * reach + 1))
    ones = np.ones(grid.tile, np.float32)
    return np.transpose([product.reshape(len(gaps), -1, grid.tile) @ ones for product in products])


def _saturated_sums(down: np.ndarray, across: np.ndarray, gain: np.ndarray, in_band: np.ndarray) -> np.ndarray:
    """(2, bands of columns, rows): the sums of `down` times itself and times `across`, where a clear edge counts 1."""
    down, across = gain * down, gain * across
    weight = down / (1 + (down**2 + across**2) / np.float32(_CLEAR_EDGE**2))
    return np.array([in_band @ (weight * part).T for part in (down, across)])


def _carried(down: np.ndarray, stations: np.ndarray, slope: np.ndarray, columns: float, grid: Grid) -> np.ndarray:
    """The clear edges that cross a pad, carried on for `columns` columns past its first one.

    `down` is (stations, rows), each so many columns from that one; `slope` is in rows a column, towards the gap.
    """
    rows = np.rint(np.arange(len(slope)) - slope * stations[:, None]).astype(int)
    along = np.array([column.take(own, mode="clip") for column, own in zip(down, rows, strict=True)])
    # A vug's rim does not cross the pad.
    edge = (np.maximum(along.min(axis=0), 0) + np.minimum(along.max(axis=0), 0)) / _CLEAR_EDGE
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

"""Running the network on an image of any size and sampling."""

import math

import cv2
import numpy as np

from fmi.network.inputs import STRIDE, channels
from fmi.network.names import Name
from fmi.network.session import as_bytes, run_network, with_border
from fmi.wall.filters import only
from fmi.wall.geometry import Grid

_COLUMNS = 160, 480  # the fewest and the most that it was trained on
_TALLEST_ROW = 2.2  # columns, likewise
_ALSO_COARSE = Name.OPEN, Name.HEALED, Name.BREAKOUT, Name.INDUCED, Name.TOOL_MARK, Name.POOR_CONTACT
_COARSE = 0.4  # the weight of the image at half size, for those names
_TILE, _OVERLAP = 80 * STRIDE, 5 * STRIDE  # rows at a time, and those that it also sees above and below them
_STRIPE, _FILTER_REACH = 640, 40  # rows whose `channels` stay in the processor's cache, and how far those look


def name_pixels(dark: np.ndarray, grid: Grid, first_row: int = 0) -> np.ndarray:
    """(names, rows, columns): the chance of each `Name` at each pixel of a `darkness` image, from 0 to `SURE`.

    `first_row` is its place in the whole image. Tiles are counted from there, so that blocks do not show.
    """
    columns = int(np.clip(STRIDE * math.ceil(grid.columns / STRIDE - 0.3), *_COLUMNS))
    tallness = grid.step / grid.arc / grid.columns / _TALLEST_ROW  # of a row, for each column that it is given
    columns = min(columns, max(_COLUMNS[0], STRIDE * int(2 / tallness / STRIDE)))  # rather than stretch rows far
    stretch = math.ceil(tallness * columns)
    chances, tile, overlap = np.empty((len(Name), *dark.shape), np.uint8), _TILE // stretch, _OVERLAP // stretch
    for start in range(-(first_row % tile), len(dark), tile):
        top, bottom = max(start - overlap, 0), min(start + tile + overlap, len(dark))
        part = _resized_with_gaps(dark[top:bottom], stretch * (bottom - top), columns)
        own = slice(max(start, 0), min(start + tile, len(dark)))
        for name, chance in zip(Name, _at_two_scales(part, (first_row + top) * stretch), strict=True):
            chances[name, own] = _resized(chance, bottom - top, grid.columns)[own.start - top : own.stop - top]
    return chances


def _at_two_scales(dark: np.ndarray, first_row: int) -> list[np.ndarray]:
    """The chances by name. At half the size it sees twice as far, and wide cracks and damage look more usual."""
    above, (rows, columns) = first_row % (2 * STRIDE), dark.shape
    dark = np.pad(dark, ((above, -(above + rows) % (2 * STRIDE)), (0, 0)), "symmetric")
    half = _resized_with_gaps(dark, len(dark) // 2, max(STRIDE * math.ceil(columns / 2 / STRIDE), _COLUMNS[0]))
    fine, coarse = _both_ways(dark), _both_ways(half)
    for name in _ALSO_COARSE:
        cv2.addWeighted(fine[name], 1 - _COARSE, _resized(coarse[name], *dark.shape), _COARSE, 0, fine[name])
    return list(fine[:, above : above + rows])


def _both_ways(dark: np.ndarray) -> np.ndarray:
    """The mean of the chances for an image and for its mirror image, as each misses some of what the other sees."""
    pixels = with_border(np.concatenate([_input_rows(dark, start) for start in range(0, len(dark), _STRIPE)]))
    plain, mirrored = (run_network(one).reshape(-1, dark.shape[1]) for one in (pixels, cv2.flip(pixels, 1)))
    return cv2.addWeighted(plain, 0.5, cv2.flip(mirrored, 1, mirrored), 0.5, 0, plain).reshape(-1, *dark.shape)


def _input_rows(dark: np.ndarray, start: int) -> np.ndarray:
    top = max(start - _FILTER_REACH, 0)
    return as_bytes(channels(dark[top : start + _STRIPE + _FILTER_REACH])[:, start - top :][:, :_STRIPE])


def _resized(values: np.ndarray, rows: int, columns: int) -> np.ndarray:
    is_much_smaller = 1.5 * rows * columns < values.size
    return cv2.resize(values, (columns, rows), interpolation=cv2.INTER_AREA if is_much_smaller else cv2.INTER_LINEAR)


def _resized_with_gaps(values: np.ndarray, rows: int, columns: int) -> np.ndarray:
    seen = np.isfinite(values)
    total, share = (_resized(part, rows, columns) for part in (only(values, seen), seen.astype(np.float32)))
    share[share <= 0.5] = np.nan
    return np.divide(total, share, out=total)

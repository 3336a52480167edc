"""Filters that know that an image closes on itself, has gaps, and is measured in metres."""

import math
from collections.abc import Callable
from typing import NamedTuple

import cv2
import numpy as np

from fmi.core import filter_loops as loops
from fmi.core.bit_masks import morph_mask
from fmi.core.geometry import Grid
from fmi.core.measures import FAR_TRUST, STATIONS, TOOL_BLUR

MAD_TO_SIGMA = 1.4826
_FILL_FAR = 0.04  # metres round the hole
_COARSE_PIXEL = 0.0048  # metres
_MOSTLY_VALID = 0.602  # of a coarse pixel; just off three fifths, so that rounding never decides


def around(values: np.ndarray, half_width: int, operation: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    """Apply a filter that looks `half_width` columns aside, with the two edges of the image joined."""
    half_width = max(half_width, 1)
    return operation(cv2.copyMakeBorder(values, 0, 0, half_width, half_width, cv2.BORDER_WRAP))[
        :, half_width:-half_width
    ]


def convolve(values: np.ndarray, down: np.ndarray, across: np.ndarray) -> np.ndarray:
    """A separable filter with these weights, which are odd in number."""
    values = values.astype(np.float32, copy=False)
    result = around(values, len(across) // 2, lambda wide: cv2.sepFilter2D(wide, cv2.CV_32F, across, down))
    return np.ascontiguousarray(result)


def blur(values: np.ndarray, rows: float, columns: float) -> np.ndarray:
    """Gaussian blur; the sigmas are in pixels."""
    bells = (cv2.getGaussianKernel(2 * max(1, math.ceil(2.5 * sigma)) + 1, sigma)[:, 0] for sigma in (rows, columns))
    return convolve(values, *bells)


def smooth(values: np.ndarray, grid: Grid, sigma: float, least: float = 0.5) -> np.ndarray:
    """Gaussian blur of `sigma` metres, and of at least `least` pixels."""
    return blur(values, max(sigma / grid.step, least), max(sigma / grid.arc, least))


def only(values: np.ndarray, mask: np.ndarray) -> np.ndarray:
    """The image with zeros outside a mask, in under half the time of `np.where`."""
    return cv2.copyTo(values, mask.view(np.uint8))


def magnitude(x: np.ndarray, z: np.ndarray) -> np.ndarray:
    """`np.hypot` is slow, and the last digit of `cv2.magnitude` depends on where the arrays lie in memory."""
    return np.sqrt(x * x + z * z)


def box_mean(values: np.ndarray, rows: int, columns: int) -> np.ndarray:
    """Of an image or a mask. Sizes are rounded up to odd."""
    values = values.view(np.uint8) if values.dtype == bool else values
    return around(values, columns // 2, lambda wide: cv2.boxFilter(wide, cv2.CV_32F, (columns | 1, rows | 1)))


def morph(values: np.ndarray, operation: int, rows: int, columns: int, shape: int = cv2.MORPH_RECT) -> np.ndarray:
    """An OpenCV morphology of a mask or of grey values. Sizes are rounded up to odd."""
    if values.dtype == bool:
        return morph_mask(values, operation, rows // 2, columns // 2, shape)
    kernel = cv2.getStructuringElement(shape, (columns | 1, rows | 1))
    if columns < 2:
        return cv2.morphologyEx(values, operation, kernel)
    return around(values, columns, lambda wide: cv2.morphologyEx(wide, operation, kernel))


def distance_within(mask: np.ndarray) -> np.ndarray:
    """The pixels from each one to the nearest that is not in the mask."""
    half_width = mask.shape[1] // 8
    return around(
        mask.view(np.uint8), half_width, lambda wide: cv2.distanceTransform(wide, cv2.DIST_L2, cv2.DIST_MASK_5)
    )


def grow(mask: np.ndarray, grid: Grid, metres: float) -> np.ndarray:
    """The mask, widened on every side by this much, `sized`, and by at least a pixel."""
    return morph(mask, cv2.MORPH_DILATE, 2 * grid.rows_for(metres) + 1, 2 * grid.columns_for(metres) + 1)


def across_gaps(mask: np.ndarray, measured: np.ndarray) -> np.ndarray:
    """The measured part of a mask, carried over the pad gaps that it reaches from both sides."""
    mask = mask & measured
    return mask if measured.all() else mask | (~measured & morph(mask, cv2.MORPH_CLOSE, 1, mask.shape[1] // 8))


def nearest(values: np.ndarray, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """The nearest pixel to each position."""
    if rows.shape != columns.shape:
        rows, columns = np.broadcast_arrays(rows, columns)
    index = loops.nearest_pixels(rows.ravel(), columns.ravel(), *values.shape).reshape(rows.shape)
    return values.take(index) if values.flags.c_contiguous else values[np.divmod(index, values.shape[1])]


def is_measured(measured: np.ndarray, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """Whether each position lies in the image, on a measured pixel."""
    return nearest(measured, rows, columns) & (rows >= -0.5) & (rows <= len(measured) - 0.5)


def fill_gaps(values: np.ndarray, measured: np.ndarray, grid: Grid) -> np.ndarray:
    """Give gaps the weighted mean of the measured pixels near them, so that filters have something to read."""
    if measured.all():
        return values
    known, counts = only(values, measured), count_by_row(measured)
    seen = np.flatnonzero(counts)
    if not seen.size:
        return np.zeros_like(values)
    level = np.interp(np.arange(len(values)), seen, known.sum(axis=1)[seen] / counts[seen]).astype(np.float32)
    down, near, far = (
        np.full(size | 1, 1 / (size | 1))
        for size in np.maximum(3, [grid.rows_for(TOOL_BLUR), *map(grid.columns_for, (TOOL_BLUR, _FILL_FAR))])
    )
    across = np.pad(near, (len(far) - len(near)) // 2) + FAR_TRUST * far
    total, weight = (convolve(part, down, across) for part in (known, measured.astype(np.float32)))
    total += 1e-4 * level[:, None]
    weight += np.float32(1e-4)
    return cv2.copyTo(values, measured.view(np.uint8), np.divide(total, weight, out=total))


def row_quantile(values: np.ndarray, valid: np.ndarray, quantile: float | np.ndarray = 0.5) -> np.ndarray:
    """A quantile of the valid entries along the last axis; NaN where there are none."""
    ordered = np.ascontiguousarray(np.where(valid, values, np.float32(np.inf)))
    count = valid.sum(axis=-1, dtype=np.int32)
    ordered.sort()
    position = quantile * np.maximum(count - 1, 0)
    first = np.arange(0, ordered.size, ordered.shape[-1]).reshape(count.shape)
    pair = [ordered.take(first + pick(position).astype(np.intp)) for pick in (np.floor, np.ceil)]
    return np.where(count > 0, (pair[0] + pair[1]) / 2, np.nan)


def tiles(values: np.ndarray, tile: int) -> np.ndarray:
    """The image as (tiles, rows of a tile, columns), the last tile completed with zeros."""
    if short := -len(values) % tile:
        values = np.pad(values, ((0, short), (0, 0)))
    return values.reshape(-1, tile, values.shape[1])


def running_median(values: np.ndarray, half_width: int) -> np.ndarray:
    """The median along the first axis of the entries within `half_width` that are not NaN."""
    starts = np.arange(len(values)) - half_width
    return loops.window_medians(values.reshape(len(values), -1), starts, 2 * half_width + 1).reshape(values.shape)


def tile_medians(values: np.ndarray, tile: int) -> np.ndarray:
    """(tiles, columns): the median of the entries that are not NaN."""
    return loops.window_medians(values, np.arange(0, len(values), tile), tile)


def tiles_to_rows(by_tile: np.ndarray, tile: int, rows: int, default: float = 0.0) -> np.ndarray:
    """One value a tile, interpolated to one a row."""
    known = np.flatnonzero(np.isfinite(by_tile))
    if not known.size:
        return np.full(rows, default, np.float32)
    return np.interp(np.arange(rows), (known + 0.5) * tile - 0.5, by_tile[known]).astype(np.float32)


def noise_level(values: np.ndarray, valid: np.ndarray, tile: int) -> np.ndarray:
    """For each row, the robust standard deviation about zero of the valid values near it."""
    half, some = max(1, tile // 2), np.s_[::2, :: max(1, values.shape[1] // STATIONS)]
    sizes, known = (tiles(part, half).reshape(-1, half * part.shape[1]) for part in (np.abs(values[some]), valid[some]))
    by_tile = np.where(known.sum(axis=1) >= 16, row_quantile(sizes, known), np.nan)
    return MAD_TO_SIGMA * tiles_to_rows(running_median(by_tile, 1), 2 * half, len(values))


class Coarse(NamedTuple):
    values: np.ndarray
    measured: np.ndarray
    grid: Grid
    tile: int  # rows


def coarsen(values: np.ndarray, valid: np.ndarray, grid: Grid) -> Coarse:
    """The image on pixels of about 5 mm."""
    factor = min(8, 2 ** max(0, round(math.log2(grid.sized(_COARSE_PIXEL) / grid.step))))
    columns = min(grid.columns, max(48, round(grid.columns * grid.arc / grid.sized(_COARSE_PIXEL))))
    return Coarse(*resampled(values, valid, grid, factor, columns), grid.tile // factor)


def resampled(
    values: np.ndarray, valid: np.ndarray, grid: Grid, factor: int, columns: int
) -> tuple[np.ndarray, np.ndarray, Grid]:
    """The image with `factor` rows to one, and `columns` columns: its values, where they are valid, and its grid."""
    if (factor, columns) == (1, grid.columns):
        return values, valid, grid
    short, size = -len(values) % factor, (columns, -(-len(values) // factor))
    whole = (np.pad(part, ((0, short), (0, 0)), "edge") for part in (values, valid.astype(np.float32)))
    values, share = (cv2.resize(part, size, interpolation=cv2.INTER_AREA) for part in whole)
    return values, share > _MOSTLY_VALID, grid.coarser(factor, columns)


def count_by_row(mask: np.ndarray) -> np.ndarray:
    """The sum of each row of a mask or of bytes, several times faster than by NumPy."""
    return cv2.reduce(mask.view(np.uint8), 1, cv2.REDUCE_SUM, dtype=cv2.CV_32S)[:, 0]


def pixels_of(mask: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """`np.nonzero`, several times faster on a mask that is mostly empty."""
    return np.divmod(np.flatnonzero(mask), mask.shape[1])


def label_around(mask: np.ndarray) -> tuple[np.ndarray, int]:
    """Connected regions, numbered from 1, joined across the 0/360 seam; and one more than the highest number."""
    pixels = np.flatnonzero(mask)
    return loops.flood(mask, pixels, len(pixels))


def regions_touching(mask: np.ndarray, seeds: np.ndarray) -> np.ndarray:
    """The connected regions of `mask` that hold a seed."""
    if not seeds.any():
        return np.zeros(mask.shape, bool)
    return loops.flood(mask, np.flatnonzero(seeds), int(np.count_nonzero(mask)))[0] > 0

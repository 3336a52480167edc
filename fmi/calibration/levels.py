"""What a fit needs to know of an image: how common each level is by depth, and how pixels pass between levels."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fmi.core.filters import row_quantile
from fmi.core.image import ImageLog
from fmi.preprocessing.normalise import Scale

_RANKS = np.r_[np.linspace(0, 1, 257)[:-1], 1 - 0.5 ** np.arange(9, 13)]  # finer where the fractures are
_STRETCH, _MOST_STRETCHES = 12.0, 25  # metres; more of a long well adds time and no knowledge
_MOST_COLUMNS = 90
_CELL = 0.03  # metres high, and a quarter of the wall wide: within one bed, yet much larger than a vug
_SECTORS = 4
_MATRIX_QUANTILE = 0.45  # of a cell; a little under the median, which vugs pull up
_GRAIN = 0.0025  # metres between the pixels that are compared
_FAR = 3  # times that


class Cells(NamedTuple):
    """One stretch of the image, in thin layers. Each row of the last two sums to 1, or to 0 with no image."""

    depth: np.ndarray
    matrix: np.ndarray  # (layers, levels): were there no vugs or fractures
    whole: np.ndarray  # as it is


@dataclass(frozen=True)
class Levels:
    signal: np.ndarray  # of each level, rising
    stretches: list[Cells]
    share: np.ndarray  # of all pixels, at each level
    crossings: np.ndarray  # (2, levels - 1): the share of near, and of far, pairs of pixels that straddle each step

    @property
    def texture_steps(self) -> np.ndarray:
        """The rise from each level to the next, in units of the usual change between neighbours.

        Texture is in proportion to conductivity, so these are nearly steps of its logarithm. By Rice's formula, a
        step is the pixels that lie in it over the pairs that cross it.
        """
        return (self.share[1:] + self.share[:-1]) / 2 / self.crossings[0]

    @property
    def edginess(self) -> np.ndarray:
        """For each step, 0 in usual texture and more where edges cross it: those keep rising over several pixels."""
        ratio = np.log(self.crossings[1] / self.crossings[0])
        return ratio - np.median(ratio)


def count_levels(image: ImageLog, scale: Scale, sample: np.ndarray) -> Levels:
    """`scale` gives the order of the levels, and `sample` is of the image's values."""
    signal = scale.signal(sample)
    nodes = np.unique(np.quantile(signal[np.isfinite(signal)], _RANKS, method="nearest"))
    lag, count = max(1, round(_GRAIN / image.step)), len(nodes)
    stretches, pixels, crossings = [], np.zeros(count), np.zeros((2, count))
    for rows in _stretches(image):
        signal = scale.signal(image.read(rows)[:, :: -(-image.columns // _MOST_COLUMNS)])
        level, seen = np.searchsorted((nodes[1:] + nodes[:-1]) / 2, signal).astype(np.int16), np.isfinite(signal)
        stretches.append(_cells(level, seen, image.top + image.step * rows, image.step, count))
        pixels += np.bincount(level[seen], minlength=count)
        crossings += [_crossings(level, seen, apart, count) for apart in (lag, _FAR * lag)]
    total = max(pixels.sum(), 1)
    return Levels(nodes, stretches, pixels / total, (crossings[:, :-1] + 1) / total)


def _stretches(image: ImageLog) -> Iterator[np.ndarray]:
    parts = np.array_split(np.arange(image.rows), max(1, round(image.rows * image.step / _STRETCH)))
    for index in np.unique(np.linspace(0, len(parts) - 1, _MOST_STRETCHES).round().astype(int)):
        yield parts[index]


def _crossings(level: np.ndarray, seen: np.ndarray, apart: int, count: int) -> np.ndarray:
    """Only down the hole, as neighbours round it are read by different buttons."""
    both = seen[apart:] & seen[:-apart]
    pair = level[apart:][both], level[:-apart][both]
    return np.cumsum(np.bincount(np.minimum(*pair), minlength=count) - np.bincount(np.maximum(*pair), minlength=count))


def _cells(level: np.ndarray, seen: np.ndarray, depth: np.ndarray, step: float, count: int) -> Cells:
    height, width = min(max(1, round(_CELL / step)), len(level)), level.shape[1] // _SECTORS
    layers = len(level) // height

    def by_cell(values: np.ndarray) -> np.ndarray:
        cut = values[: layers * height, : _SECTORS * width].reshape(layers, height, _SECTORS, width)
        return cut.transpose(0, 2, 1, 3).reshape(layers, _SECTORS, -1)

    def shares(levels: np.ndarray, known: np.ndarray) -> np.ndarray:
        place = levels.reshape(layers, -1) + count * np.arange(layers)[:, None]
        counts = np.bincount(place[known.reshape(layers, -1)], minlength=layers * count).reshape(layers, count)
        return counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)

    level, seen = by_cell(level), by_cell(seen)
    usual = np.nan_to_num(row_quantile(level.astype(np.float32), seen, _MATRIX_QUANTILE)).round().astype(int)
    middle = depth[: layers * height].reshape(layers, height).mean(axis=1)
    return Cells(middle, shares(usual, seen.sum(axis=2) > 0), shares(level, seen))

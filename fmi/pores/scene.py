"""One block as every step of labelling sees it."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from fmi.core.filters import grow, morph
from fmi.core.geometry import Grid
from fmi.planes.bedding import Bedding
from fmi.pores.background import Background
from fmi.preprocessing.normalise import Scale
from fmi.segmentation.classes import THRESHOLDS, Probabilities
from fmi.traces.points import draw_points, joined, value_at

# The `height` of the edge of a vug, a wide fracture or a learned spot. Noise lifts the highest pixel above the true
# peak, so at 0.5 vugs come out 3 to 4 % too small in two forward models.
HALF = 0.46
_RIM = 0.006  # metres from a pore's edge to where it has its full height
_FLAT = 0.2  # a peak that stands less above the rock is texture


@dataclass(frozen=True)
class Scene:
    values: np.ndarray
    measured: np.ndarray
    probabilities: Probabilities
    grid: Grid
    scale: Scale
    bedding: Bedding
    background: Background

    @property
    def depth(self) -> np.ndarray:
        return self.grid.top + self.grid.step * np.arange(len(self.values))

    @cached_property
    def contrast(self) -> np.ndarray:
        """With the matrix, in its standard deviations."""
        return (self.values - self.background.level) / self.background.spread

    @cached_property
    def height(self) -> np.ndarray:
        """For each pixel that may be a pore, its share of the way from the rock to the peak near it.

        A tool blurs conductivity and not its logarithm, so that is the scale wherever the signal is a logarithm.
        """
        grid, probabilities = self.grid, self.probabilities
        pores = np.flatnonzero(
            grow(cv2.max(probabilities.vug, probabilities.line) > THRESHOLDS.vug.possible, grid, 0) & self.measured
        )
        near = 2 * grid.rows_for(_RIM) + 1, 2 * grid.columns_for(_RIM) + 1
        value, level = self.values.take(pores), self.background.level.take(pores)
        among = np.full_like(self.values, -np.inf)
        among.put(pores, value)
        peak = morph(among, cv2.MORPH_DILATE, *near)[np.divmod(pores, grid.columns)]
        if self.scale.is_logarithmic and self.scale.is_resistive_open:  # conductivity falls from the rock's to the peak
            value, level, peak = -np.exp(level - value), -np.ones_like(level), -np.exp(level - peak)
        elif self.scale.is_logarithmic:
            value, level, peak = np.exp(value - peak), np.exp(np.minimum(level - peak, 0)), np.ones_like(peak)
        height = np.zeros_like(self.values)
        height.put(pores, (value - level) / np.maximum(peak - level, _FLAT))
        return height

    def draw(self, points: np.ndarray, margin: float = 0.0, *, outline: bool = False) -> np.ndarray:
        """A mask of these `POINT`s, widened by `margin` metres. With `outline`, out to their `half_width`."""
        if outline:
            points = joined(points)
            points["width"] = np.maximum(points["width"], 2 * points["half_width"])
        return draw_points(points, self.grid, len(self.values), margin)

    def at(self, image: np.ndarray, points: np.ndarray) -> np.ndarray:
        return value_at(image, points, self.grid)

"""One block as every step of labelling sees it."""

from dataclasses import dataclass

import numpy as np

from fmi.planes.bedding import Bedding
from fmi.pores.background import Background
from fmi.traces.points import draw_points, value_at
from fmi.wall.geometry import TAU, Grid
from fmi.wall.normalise import Scale


@dataclass(frozen=True)
class Scene:
    values: np.ndarray
    measured: np.ndarray
    clipped: np.ndarray | None  # darker than the scale can show
    grid: Grid
    scale: Scale
    bedding: Bedding
    background: Background

    @property
    def depth(self) -> np.ndarray:
        return self.grid.top + self.grid.step * np.arange(len(self.values))

    @property
    def circumference(self) -> float:
        return TAU * self.grid.radius

    def draw(self, points: np.ndarray, margin: float = 0.0) -> np.ndarray:
        """A mask of these `POINT`s, widened by `margin` metres."""
        return draw_points(points, self.grid, len(self.values), margin)

    def at(self, image: np.ndarray, points: np.ndarray) -> np.ndarray:
        return value_at(image, points, self.grid)

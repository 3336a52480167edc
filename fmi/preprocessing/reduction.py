"""A very fine image on the pixels that its search needs, and the way back to its own."""

import numpy as np

from fmi.core.filters import resampled
from fmi.core.geometry import Grid
from fmi.preprocessing.condition import Conditioned
from fmi.preprocessing.normalise import Scale


class Reduction:
    """For `rows` rows of a grid, from the start of a tile. It leaves an image of ordinary pixels as it is."""

    def __init__(self, grid: Grid, rows: int) -> None:
        self._own, self._rows, (self.factor, aside) = grid, rows, grid.reduction
        self.grid = grid.coarser(self.factor, round(grid.columns / aside))
        self.is_none = self.grid == grid

    def image(self, image: Conditioned, scale: Scale) -> Conditioned:
        """Conductivities are averaged as by a larger button; the mean of their logarithms loses a pore's rim."""
        if self.is_none:
            return image
        sign = -1 if scale.is_resistive_open else 1
        linear = np.exp(sign * image.values.clip(-30, 30)) if scale.is_logarithmic else image.values
        values, measured, _ = resampled(linear, image.measured, self._own, self.factor, self.grid.columns)
        values = sign * np.log(values) if scale.is_logarithmic else values
        stuck = self.middles(image.stuck)
        return Conditioned(values, measured & ~stuck[:, None], stuck)

    def middles(self, values: np.ndarray) -> np.ndarray:
        """An image, or one value a row, as the middle of each larger pixel has it."""
        if self.is_none:
            return values
        values = values.take(np.arange(0, self._rows, self.factor) + self.factor // 2, axis=0, mode="clip")
        return values.take(_nearest_columns(self.grid, self._own), axis=1) if values.ndim > 1 else values

    def rows(self, own: slice) -> slice:
        return slice(own.start // self.factor, -(-own.stop // self.factor))

    def enlarged(self, values: np.ndarray) -> np.ndarray:
        """A reduced image on the input's grid."""
        if self.is_none:
            return values
        return values.take(_nearest_columns(self._own, self.grid), axis=1).repeat(self.factor, axis=0)[: self._rows]

    def by_own_row(self, by_row: np.ndarray, own: slice) -> np.ndarray:
        """Values for the `rows` of some of the input's rows, repeated for each of those."""
        return by_row.repeat(self.factor, axis=0)[: own.stop - own.start]

    @property
    def columns_to_one(self) -> float:
        return self._own.columns / self.grid.columns


def _nearest_columns(wanted: Grid, among: Grid) -> np.ndarray:
    return (2 * np.arange(wanted.columns) + 1) * among.columns // (2 * wanted.columns)

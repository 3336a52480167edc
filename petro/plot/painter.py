"""Painting inside one track. Points are (x, depth): x from 0 at its left edge to 1, depth in metres.

Tracks are painted on a matplotlib figure or straight onto PDF pages, and do not know which.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Style = Literal["solid", "dashed", "dotted"]
_BREAK = np.full((1, 2), np.nan)
_MARKERS = {"o": (12, 0.0), "s": (4, np.pi / 4), "D": (4, 0.0)}  # corners, and the angle of the first


class Box(NamedTuple):
    """Inches from the lower left corner of the page."""

    left: float
    base: float
    width: float
    height: float


def unbroken_runs(points: np.ndarray) -> list[np.ndarray]:
    """The runs of two or more rows that hold no NaN."""
    whole = np.isfinite(points).all(axis=1)
    ends = np.flatnonzero(np.diff(np.r_[0, whole, 0])).reshape(-1, 2).tolist()
    return [points[start:stop] for start, stop in ends if stop - start > 1]


def end_to_end(paths: Sequence[np.ndarray]) -> np.ndarray:
    """One path, broken by NaN."""
    return np.concatenate([part for path in paths for part in (path, _BREAK)])


class Painter(ABC):
    def __init__(self, box: Box, top: float, bottom: float) -> None:
        self.box, self.top, self.bottom = box, top, bottom
        self.inch = np.array([1 / box.width, (bottom - top) / box.height])  # in x and in depth

    @abstractmethod
    def lines(self, paths: Sequence[np.ndarray], colour: str, width: float, style: Style = "solid") -> None:
        """NaN breaks a path. The width is in points."""

    @abstractmethod
    def fill(self, polygons: Sequence[np.ndarray], colour: str) -> None: ...

    @abstractmethod
    def image(self, name: str, rgb: Callable[[], np.ndarray], top: float, bottom: float) -> None:
        """It need not be made if an earlier print of the same log has one of this `name`."""

    def markers(self, points: np.ndarray, colour: str, radius: float, shape: str = "o") -> None:
        """The radius is in inches."""
        corners, start = _MARKERS[shape]
        turn = start + np.arange(corners) * 2 * np.pi / corners
        outline = radius * (1.2 if corners == 4 else 1) * self.inch * np.c_[np.cos(turn), np.sin(turn)]
        self.fill(list(points[np.isfinite(points).all(axis=1), None] + outline), colour)


class FigurePainter(Painter):
    def __init__(self, figure: "Figure", box: Box, top: float, bottom: float) -> None:
        super().__init__(box, top, bottom)
        width, height = figure.get_size_inches()
        self._axes = figure.add_axes((box.left / width, box.base / height, box.width / width, box.height / height))
        self._axes.set(xlim=(0, 1), ylim=(bottom, top), xticks=[], yticks=[], autoscale_on=False)

    def lines(self, paths: Sequence[np.ndarray], colour: str, width: float, style: Style = "solid") -> None:
        if paths:  # as one line, which matplotlib thins to what the page can show
            points = end_to_end(paths)
            line = Line2D(*points.T, color=colour, linewidth=width, linestyle=style, solid_capstyle="butt", zorder=1)
            self._axes.add_artist(line)

    def fill(self, polygons: Sequence[np.ndarray], colour: str) -> None:
        if polygons:
            corners = np.concatenate(polygons)
            codes = np.full(len(corners), Path.LINETO)
            codes[np.cumsum([0, *map(len, polygons[:-1])])] = Path.MOVETO
            self._axes.add_artist(PathPatch(Path(corners, codes), facecolor=colour, linewidth=0, zorder=1))

    def image(self, name: str, rgb: Callable[[], np.ndarray], top: float, bottom: float) -> None:
        self._axes.imshow(rgb(), extent=(0, 1, bottom, top), aspect="auto")

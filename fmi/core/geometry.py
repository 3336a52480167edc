"""The unrolled borehole wall, the sinusoid that a plane draws on it, and true dip.

Depth is positive down. Column j is centred at (j + 0.5) * 360 / columns degrees, clockwise looking down the hole.
"""

from __future__ import annotations  # so that help() shows ArrayLike by that name

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from petro.core.orientation import dip_of_pole, pole

TAU = 2 * math.pi
_Depth = TypeVar("_Depth", float, np.ndarray)
_TILE_HEIGHT = 0.125  # metres
# Pixels are merged up to about the size of the network's, as smaller ones show it and the finest filters nothing more.
_SEARCH_ROW, _SEARCH_COLUMNS = 0.0026, 320  # metres at most, and columns at least
_ORDINARY_RADIUS = 0.075  # metres: a 6 in hole, the slimmest for which sizes hold as they are written


def sized(metres: float, radius: float) -> float:
    """The size of a feature in a hole of this radius: as given, but less in proportion in a slim one."""
    return metres * min(1.0, radius / _ORDINARY_RADIUS)


@dataclass(frozen=True)
class Grid:
    """Where pixels lie: the depth of the first row, the row step and the radius, in metres."""

    top: float
    step: float
    columns: int
    radius: float

    @property
    def arc(self) -> float:
        """The width of a column on the wall."""
        return TAU * self.radius / self.columns

    @property
    def pixel(self) -> float:
        """The longer side of a pixel."""
        return max(self.step, self.arc)

    @property
    def theta(self) -> np.ndarray:
        """The azimuth of each column, in radians."""
        return (np.arange(self.columns) + 0.5) * TAU / self.columns

    @property
    def tile(self) -> int:
        """Rows in a tile. Local statistics are taken by tile, and blocks begin on one, so blocks do not show."""
        factor = self.reduction[0]
        return factor * 8 * max(1, round(self.sized(_TILE_HEIGHT) / (factor * self.step) / 8))

    @property
    def reduction(self) -> tuple[int, int]:
        """How many rows and columns make one pixel of those on which the wall is searched."""
        return max(1, int(round(self.sized(_SEARCH_ROW) / self.step, 2))), max(1, self.columns // _SEARCH_COLUMNS)

    def sized(self, metres: float) -> float:
        return sized(metres, self.radius)

    def rows_in(self, metres: float) -> int:
        return max(1, round(round(metres / self.step, 2)))  # twice, so that rounded depths break a tie alike

    def columns_in(self, metres: float) -> int:
        return max(1, round(metres / self.arc))

    def rows_for(self, size: float) -> int:
        """The rows that a feature of this size in metres covers; see `sized`."""
        return self.rows_in(self.sized(size))

    def columns_for(self, size: float) -> int:
        return self.columns_in(self.sized(size))

    def row_at(self, depth: _Depth) -> _Depth:
        return (depth - self.top) / self.step

    def column_at(self, theta: np.ndarray) -> np.ndarray:
        return theta * (self.columns / TAU) - 0.5

    def coarser(self, factor: int, columns: int) -> Grid:
        """The same wall with `factor` rows to one, and so many columns."""
        return Grid(self.top + (factor - 1) / 2 * self.step, factor * self.step, columns, self.radius)

    def from_row(self, row: int) -> Grid:
        return replace(self, top=self.top + row * self.step)


class Sinusoid(NamedTuple):
    """The trace of a plane on the unrolled wall: ``z = depth + cos * cos(theta) + sin * sin(theta)``.

    Parameters
    ----------
    depth : float
        Where the plane cuts the hole's axis, m.
    cos, sin : float
        The two parts of the amplitude, m. Theta runs clockwise from the image's left edge.

    Attributes
    ----------
    amplitude : float
        Half the height of the trace, m.
    azimuth : float
        The down-dip direction, degrees from the image's left edge.

    Notes
    -----
    For a round hole, and an apparent dip below 90 degrees.

    Examples
    --------
    >>> trace = Sinusoid.of_plane(1000, dip=45, azimuth=90, radius=0.1)
    >>> round(trace.amplitude, 3), round(trace.azimuth), round(trace.dip(0.1))
    (0.1, 90, 45)
    """

    depth: float
    cos: float
    sin: float

    @classmethod
    def of_plane(cls, depth: float, dip: float, azimuth: float, radius: float) -> Sinusoid:
        """From the apparent dip and down-dip azimuth in degrees, and the depth and the hole's radius in metres."""
        amplitude = radius * math.tan(math.radians(dip))
        return cls(depth, amplitude * math.cos(math.radians(azimuth)), amplitude * math.sin(math.radians(azimuth)))

    @property
    def amplitude(self) -> float:
        return math.hypot(self.cos, self.sin)

    @property
    def azimuth(self) -> float:
        """Down-dip direction in degrees from the image's left edge."""
        return math.degrees(math.atan2(self.sin, self.cos)) % 360

    def dip(self, radius: float) -> float:
        """Apparent dip in degrees, in a hole of this radius in metres."""
        return math.degrees(math.atan2(self.amplitude, radius))

    def at(self, theta: np.ndarray) -> np.ndarray:
        """The trace's depth in metres at these angles round the hole, in radians."""
        return self.depth + self.cos * np.cos(theta) + self.sin * np.sin(theta)

    def slope(self, theta: np.ndarray) -> np.ndarray:
        """dz / dtheta in metres a radian, at these angles in radians."""
        return self.sin * np.cos(theta) - self.cos * np.sin(theta)


def angle_between(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The angle in degrees between planes, from their unit poles."""
    return np.degrees(np.arccos(np.minimum(np.abs((first * second).sum(axis=-1)), 1)))


def _hole_axes(deviation: ArrayLike, hole_azimuth: ArrayLike) -> np.ndarray:
    """High side, right side and along-hole unit vectors, as the rows of a matrix."""
    tilt, heading = np.broadcast_arrays(np.radians(deviation), np.radians(hole_azimuth))
    high = [np.cos(tilt) * np.cos(heading), np.cos(tilt) * np.sin(heading), -np.sin(tilt)]
    right = [-np.sin(heading), np.cos(heading), np.zeros_like(tilt)]
    along = [np.sin(tilt) * np.cos(heading), np.sin(tilt) * np.sin(heading), np.cos(tilt)]
    return np.stack([np.stack(axis, axis=-1) for axis in (high, right, along)], axis=-2)


def true_dip(
    dip: ArrayLike, azimuth: ArrayLike, deviation: ArrayLike, hole_azimuth: ArrayLike
) -> tuple[np.ndarray, np.ndarray]:
    """A plane's true dip and azimuth, from how it lies in a deviated hole.

    Parameters
    ----------
    dip : array_like
        Apparent dip, degrees from a plane square to the hole.
    azimuth : array_like
        Its down-dip direction, degrees from the high side, clockwise looking down the hole.
    deviation, hole_azimuth : array_like
        The hole's angle from vertical and its heading from north, degrees.

    Returns
    -------
    dip, azimuth : ndarray
        Degrees from horizontal, 0 to 90, and down-dip degrees from north, 0 to 360.

    Notes
    -----
    Exact at any deviation. In a vertical hole the high side is `hole_azimuth`. A level plane's azimuth means nothing.

    Examples
    --------
    >>> np.round(true_dip(0, 0, 30, 90), 6)  # a plane square to a hole that heads east dips west
    array([ 30., 270.])
    """
    return dip_of_pole(np.einsum("...i,...ij->...j", pole(dip, azimuth), _hole_axes(deviation, hole_azimuth)))


def apparent_dip(
    dip: ArrayLike, azimuth: ArrayLike, deviation: ArrayLike, hole_azimuth: ArrayLike
) -> tuple[np.ndarray, np.ndarray]:
    """How a plane lies in a deviated hole: the inverse of `true_dip`.

    Parameters
    ----------
    dip, azimuth : array_like
        True dip, and its down-dip direction from north, degrees.
    deviation, hole_azimuth : array_like
        The hole's angle from vertical and its heading from north, degrees.

    Returns
    -------
    dip, azimuth : ndarray
        Degrees from a plane square to the hole, 0 to 90, and down-dip degrees clockwise from the high side.

    Notes
    -----
    Exact at any deviation. The azimuth of a plane square to the hole means nothing.

    Examples
    --------
    >>> print(apparent_dip(20, 90, 30, 90)[0].round(6))  # the hole heads down-dip, so the angles add
    50.0
    """
    return dip_of_pole(np.einsum("...j,...ij->...i", pole(dip, azimuth), _hole_axes(deviation, hole_azimuth)))


def north_from_high_side(deviation: ArrayLike, hole_azimuth: ArrayLike) -> np.ndarray:
    """The angle round the wall, in degrees, from the high side to north as projected across the hole."""
    axes = _hole_axes(deviation, hole_azimuth)
    return np.degrees(np.arctan2(axes[..., 1, 0], axes[..., 0, 0]))

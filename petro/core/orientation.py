"""Planes and their poles. Vectors are (north, east, down)."""

import numpy as np
from numpy.typing import ArrayLike


def pole(dip: ArrayLike, azimuth: ArrayLike) -> np.ndarray:
    """The downward unit normal of a plane, in (north, east, down) along the last axis. Angles in degrees."""
    dip, azimuth = np.broadcast_arrays(np.radians(dip), np.radians(azimuth))
    return np.stack([-np.sin(dip) * np.cos(azimuth), -np.sin(dip) * np.sin(azimuth), np.cos(dip)], axis=-1)


def dip_of_pole(normal: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Dip and down-dip azimuth in degrees, from a normal of either sense."""
    north, east, down = np.moveaxis(normal * np.where(normal[..., 2:] < 0, -1, 1), -1, 0)
    return np.degrees(np.arctan2(np.hypot(north, east), down)), np.degrees(np.arctan2(-east, -north)) % 360


def trend_and_plunge(line: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The azimuth of a line's downward end, and its angle below the horizontal, in degrees."""
    dip, azimuth = dip_of_pole(line)
    return (azimuth + 180) % 360, 90 - dip


def mean_pole(poles: np.ndarray, weights: ArrayLike = 1.0) -> np.ndarray:
    """A pole and its opposite are one plane, so the mean is an eigenvector and not a sum."""
    return np.linalg.eigh((poles.T * weights) @ poles)[1][:, -1]


def angle_between_axes(first: ArrayLike, second: ArrayLike) -> np.ndarray:
    """Between two directions on the map that have no sense, such as strikes: 0 to 90 degrees."""
    return np.abs((np.subtract(first, second) + 90) % 180 - 90)


def pole_on_net(dip: np.ndarray, azimuth: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The bearing in radians and the radius, 0 to 1, of a plane's pole on an equal-area lower-hemisphere net."""
    return np.radians(azimuth + 180), np.sqrt(2) * np.sin(np.radians(dip) / 2)

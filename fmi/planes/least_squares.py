"""The plane through some points of the wall, and how well they fix it.

Points are placed in space, on the hole's cylinder, so a plane along the hole is as easy as one across it. Their misfit
is measured on the wall (Taubin's fit), or the wall itself would be the best plane through any short arc.
"""

from typing import Annotated

import numpy as np

from fmi.core.compiled import Array, kernel
from fmi.core.geometry import Grid, Sinusoid

_Moments = Annotated[np.ndarray, Array(np.float64, 3)]
_ITERATIONS = 12
_UNSEEN_BEND = 0.0005  # metres: a fracture is bent by about this much in ways that a fit takes for its dip


def places(depth: np.ndarray, theta: np.ndarray, grid: Grid) -> np.ndarray:
    """(points, 4): 1, and each point's place in space, with depth from the grid's top."""
    return np.array([np.ones(len(depth)), grid.radius * np.cos(theta), grid.radius * np.sin(theta), depth - grid.top]).T


def moments_by(group: np.ndarray, points: np.ndarray) -> np.ndarray:
    """(groups, 4, 4): the sums of the products of `places`. Those of two groups add up to those of both."""
    return np.transpose([[np.bincount(group, one * other) for one in points.T] for other in points.T])


@kernel
def best_planes(moments: _Moments, radius: float) -> np.ndarray:
    """For each group: the sinusoid, with its depth as in `places`; and its root mean square misfit in metres."""
    planes = np.empty((len(moments), 4), np.float64)
    for group in range(len(moments)):
        own, share = moments[group], 1 / moments[group, 0, 0]
        x, y, z = own[0, 1] * share, own[0, 2] * share, own[0, 3] * share
        xx, xy, yy = own[1, 1] * share, own[1, 2] * share, own[2, 2] * share
        a, b, c = xx - x * x, yy - y * y, own[3, 3] * share - z * z  # their scatter
        d, e, f = xy - x * y, own[1, 3] * share - x * z, own[2, 3] * share - y * z
        north, east = 0.3, 0.2  # of a pole whose third part is 1; any will do
        for _ in range(_ITERATIONS):  # the pole is the least eigenvector of their scatter against the wall's slope
            u, v = (yy * north - xy * east) / radius**2, (xx * east - xy * north) / radius**2
            down = (d * f - b * e) * u + (d * e - a * f) * v + a * b - d * d
            north = ((b * c - f * f) * u + (e * f - c * d) * v + d * f - b * e) / down
            east = ((e * f - c * d) * u + (a * c - e * e) * v + d * e - a * f) / down
        miss = a * north**2 + b * east**2 + c + 2 * (d * north * east + e * north + f * east)
        slope = (yy * north**2 - 2 * xy * north * east + xx * east**2) / radius**2
        planes[group, 0], planes[group, 3] = z + north * x + east * y, np.sqrt(abs(miss) / (1 + slope))
        planes[group, 1], planes[group, 2] = -radius * north, -radius * east
    return planes


def fitted(points: np.ndarray, weight: np.ndarray, grid: Grid) -> Sinusoid:
    """The sinusoid through some `places`; NaN if they fix none."""
    depth, cos, sin, _ = best_planes(((points.T * weight) @ points)[None], grid.radius)[0].tolist()
    return Sinusoid(grid.top + depth, cos, sin)


def pole_error(curve: Sinusoid, theta: np.ndarray, below: np.ndarray, grid: Grid) -> float:
    """One standard error of the pole in degrees, from evenly spaced points `below` the curve, in order along it.

    The plane can rock about the line that the points lie nearest to. Neighbours that stray together count as one.
    """
    if len(theta) < 4:
        return 90.0
    points = places(curve.at(theta), theta, grid)[:, 1:]
    points -= points.mean(axis=0)
    lever = np.sqrt(abs(np.linalg.eigvalsh(points.T @ points)[1]) / len(theta))
    off_plane = below * np.hypot(grid.radius, curve.slope(theta)) / np.hypot(grid.radius, curve.amplitude)
    alike = max(off_plane[1:] @ off_plane[:-1] / (off_plane @ off_plane + 1e-18), 0)
    independent = max(len(theta) * (1 - alike) / (1 + alike), 1)
    scatter = np.sqrt(np.mean(off_plane**2) / independent + grid.sized(_UNSEEN_BEND) ** 2)
    return float(np.degrees(np.arctan2(scatter, lever)))

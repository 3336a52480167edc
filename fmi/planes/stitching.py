"""Each plane once, from what the blocks of a well saw. A plane along the hole may be taller than any of them."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from fmi.core.geometry import Grid
from fmi.core.measures import TOOL_BLUR
from fmi.planes.least_squares import fitted, places, pole_error
from fmi.planes.path import plain
from fmi.planes.path_loops import equal_steps
from fmi.planes.plane import Plane, plane_points, plane_under

_BORDER = 0.01  # metres: two blocks may put one plane this far apart
_SHARED = 0.2  # of a tall trace, that a neighbouring block also saw


def each_once(found: Iterable[tuple[list[Plane], float, float]], margin: float, grid: Grid) -> list[Plane]:
    """From the planes of each block, and the depths between which it is their owner. It sees `margin` metres more."""
    planes: list[Plane] = []
    at_border: list[Plane] = []
    for seen, top, bottom in found:
        above, at_border = at_border, []
        for plane in seen:
            first, last = plane.extent
            reach = _BORDER + (last - first) / 2 * (last - first > margin)  # a tall one may be cut off
            if not top - reach <= (first + last) / 2 < bottom + reach:
                continue
            if twin := next((other for other in above if _is_same(plane, other, margin, grid)), None):
                above.remove(twin)
                planes.remove(twin)
                plane = twin if math.dist(plane.sinusoid, twin.sinusoid) < _BORDER else _joined(twin, plane, grid)
            planes.append(plane)
            at_border += [plane] * ((first + last) / 2 + reach >= bottom - _BORDER)
    return sorted(planes, key=lambda plane: plane.sinusoid.depth)


def _is_same(plane: Plane, other: Plane, margin: float, grid: Grid) -> bool:
    if plane.feature is not other.feature or math.dist(plane.sinusoid, other.sinusoid) < _BORDER:
        return plane.feature is other.feature
    is_tall = np.ptp(plane.extent) > margin
    return bool(is_tall and (plane_under(plane_points([plane], grid), [other], grid) == 0).mean() > _SHARED)


def _joined(upper: Plane, lower: Plane, grid: Grid) -> Plane:
    """One plane through both traces."""
    assert upper.path and lower.path
    nodes = plane_points([upper, lower], grid)
    curve = fitted(places(nodes["depth"], nodes["theta"].astype(float), grid), nodes["length"], grid)
    edges = equal_steps(plain(curve), grid.radius, grid.sized(TOOL_BLUR))[0]
    theta = (edges[1:] + edges[:-1]) / 2
    flags, wander = np.zeros((3, len(theta)), bool), np.zeros(len(theta))
    for path in (upper.path, lower.path):
        cell, apart = path.cell_at(theta), path.sinusoid.at(theta) - curve.at(theta)
        flags |= [path.measured[cell], path.hit[cell], path.visible[cell]]
        own = path.wander[cell] + apart / np.hypot(1, curve.slope(theta) / grid.radius)
        wander = np.where(path.visible[cell], own, wander)
    best = max(upper, lower, key=lambda plane: plane.quality)
    path = replace(best.path or upper.path, sinusoid=curve, edges=edges, wander=wander, measured=flags[0], hit=flags[1])
    path = replace(path, visible=flags[2], pole_error=pole_error(curve, theta[flags[1]], wander[flags[1]], grid))
    return replace(best, sinusoid=curve, visible_fraction=path.share(path.visible), path=path)

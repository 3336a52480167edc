"""The plane fitter: from points to the sinusoids that chance cannot explain, each point serving only one."""

import heapq
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from fmi.core.geometry import Grid
from fmi.core.measures import MOSTLY
from fmi.planes.candidates import candidates_of
from fmi.planes.edges import Points
from fmi.planes.following import CELL, Course, claim, path_of, settle
from fmi.planes.least_squares import pole_error
from fmi.planes.path import Path
from fmi.planes.plane import Plane
from fmi.segmentation.classes import SURE, THRESHOLDS

POLE_ERROR = 6.0  # degrees: the most for a pick, whose pole is then within 10 degrees 9 times in 10
_ONE_LIMB_DIP, _LEAST_LIMB = 85.0, 0.15  # degrees; and the weaker limb's share of the other's points
_UNAIDED_WEIGHT = 0.02  # of a point, so that stripes beside a clear line count for next to nothing
_ROUGHNESS, _BEND = 1.2, 0.001  # scales, or nearly 3 mm; and besides, of the trace's length
UNAIDED_SHARE = 0.45  # of the wall, on which edges must show a plane that the network does not
_PROMISING = 0.5  # of the significance, before the first fit


class Limits(NamedTuple):
    max_dip: float
    significance: float
    least_visible: float  # of the circumference


def find_sinusoids(points: Points, limits: Limits, confirm: Callable[[Path, Course], Plane | None]) -> list[Plane]:
    """What `confirm` makes of each trace, unless it refuses that."""
    planes = []
    for course in _best_first(points, limits):
        path = path_of(course, points)
        is_plane = is_planar(course, path, points) and is_fixed(path, points.grid, limits.least_visible)
        if is_plane and has_both_limbs(course, points) and (plane := confirm(path, course)):
            planes.append(plane)
            claim(points, path, plane.width / 2 + 2 * points.scale)
    return planes


def _best_first(points: Points, limits: Limits) -> Iterator[Course]:
    """The significant traces among the points that are still free.

    Whole ones come as they are met. Partial ones wait and compete, as each may be a piece of a better one.
    """
    tried_with, steepest = np.full(len(points.row), -1), limits.max_dip + 0.5  # a fit may fall to either side
    waiting: list[tuple[float, int, Course]] = []

    def wait(course: Course, number: int) -> None:
        if _may_be_trace(course, points, limits):
            looseness = np.log(max(2 * course.below.std() / points.scale, 1)) * course.shown * course.measured.sum()
            heapq.heappush(waiting, (looseness - course.significance, number, course))

    for number, (curve, (one, other)) in enumerate(candidates_of(points, steepest)):
        if points.free[one] and points.free[other] and not tried_with[one] == tried_with[other] >= 0:
            course = settle(points, curve, steepest, _PROMISING * limits.significance)
            tried_with[course.index[tried_with[course.index] < 0]] = number
            if course.significance >= limits.significance and course.shown >= MOSTLY:
                yield course
            else:
                wait(course, number)
    while waiting:
        _, number, course = heapq.heappop(waiting)
        if (share := points.free[course.index].mean()) == 1:
            yield course
        elif share > 0.5:
            wait(settle(points, course.sinusoid, steepest), number)


def _may_be_trace(course: Course, points: Points, limits: Limits) -> bool:
    """One of which the network saw nothing must show on much of the wall."""
    if course.significance < limits.significance:
        return False
    return course.shown >= UNAIDED_SHARE or SURE * points.probability[course.index].mean() > THRESHOLDS.healed.possible


def is_planar(course: Course, path: Path, points: Points, bend: float = _BEND) -> bool:
    """Whether a trace keeps close to its plane. Only a whole one may be rough: pieces of several cracks fit as well."""
    length = CELL * points.scale * path.hit.sum()
    allowed = _ROUGHNESS * points.scale + bend * length + np.median(points.slack[course.index])
    return bool(path.shown >= MOSTLY and path.span >= MOSTLY) or np.sqrt(np.mean(path.wander[path.hit] ** 2)) < allowed


def is_fixed(path: Path, grid: Grid, least_visible: float) -> bool:
    """Whether enough of a trace shows to tell its plane.

    Some plane fits almost any two short cracks. So where most of the trace is missing, one piece must do alone.
    """
    if path.pole_error > POLE_ERROR or path.span < least_visible:
        return False
    order = np.roll(np.arange(len(path.hit)), -path.visible.argmin())
    piece = np.cumsum(~path.visible[order])[path.hit[order]]
    longest = order[path.hit[order]][piece == np.bincount(piece).argmax()]
    is_most = 2 * path.hit.sum() >= path.measured.sum()
    return bool(is_most or pole_error(path.sinusoid, path.theta[longest], path.wander[longest], grid) <= POLE_ERROR)


def has_both_limbs(course: Course, points: Points) -> bool:
    """A plane along the hole cuts it on two sides. One line that drifts round it is a button's, or a groove."""
    if course.sinusoid.dip(points.grid.radius) < _ONE_LIMB_DIP:
        return True
    limb = course.sinusoid.slope(course.edges[course.cell]) > 0
    weights = np.bincount(limb, points.probability[course.index] + _UNAIDED_WEIGHT, 2)
    return bool(weights.min() > _LEAST_LIMB * weights.max())

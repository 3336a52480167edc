"""A plane as the image shows it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum
from functools import cached_property

import numpy as np

from fmi.core.geometry import TAU, Grid, Sinusoid
from fmi.planes.path import Path
from fmi.planes.profiles import Profile
from fmi.segmentation.classes import SURE, THRESHOLDS
from fmi.traces.points import POINT, draw_points, joined, on_sinusoid

_UNSEEN_WIDTH = 0.005  # metres, for a picked trace that does not show
_BESIDE = 0.004  # metres beyond its edge, within which a branch is the plane's own


class FeatureType(Enum):
    """How a plane shows. Whether a trace is a fracture depends on the bedding, and is decided later."""

    OPEN = "open"
    HEALED = "healed"
    DRAPE = "drape"  # an open-looking trace among laminae that run with it
    BED_BOUNDARY = "bed boundary"
    LAMINA = "lamina"
    LONE_LAMINA = "lone lamina"  # with no fabric round it, so it may be any trace
    FABRIC = "fabric"  # evidence of bedding, with no one lamina clear enough to pick

    @property
    def is_trace(self) -> bool:
        return self in (FeatureType.OPEN, FeatureType.HEALED)

    @property
    def is_dark(self) -> bool:
        return self in (FeatureType.OPEN, FeatureType.DRAPE)

    def is_borne_out(self, path: Path | None) -> bool:
        """Whether the network sees a fracture along a trace. It is seldom sure of a faint healed one."""
        needed = THRESHOLDS.healed.likely / 2 if self is FeatureType.HEALED else THRESHOLDS.line.likely
        return path is not None and SURE * path.support >= needed


@dataclass(frozen=True, eq=False)
class Plane:
    sinusoid: Sinusoid
    feature: FeatureType
    quality: float
    visible_fraction: float
    path: Path | None = None
    profile: Profile | None = None

    @property
    def width(self) -> float:
        """Of its trace, in metres; 0 where it has none."""
        return self.profile.width if self.profile else 0.0

    @property
    def is_halo(self) -> bool:
        """Whether it is a healed fracture that shows as a step from light to dark, and not as a light line."""
        profile = self.profile if self.feature is FeatureType.HEALED else None
        return profile is not None and profile.contrast < max(profile.noise, abs(profile.step) / 2)

    @cached_property
    def extent(self) -> tuple[float, float]:
        """The top and bottom of its visible trace. One that shows all round is centred on its depth."""
        curve, path = self.sinusoid, self.path
        if path is None or path.visible.all() or not path.visible.any():
            return curve.depth - curve.amplitude, curve.depth + curve.amplitude
        depth = curve.at(path.theta[path.visible])
        return float(depth.min()), float(depth.max())


def without(planes: list[Plane], dropped: Iterable[Plane]) -> list[Plane]:
    gone = set(dropped)
    return [plane for plane in planes if plane not in gone]


def plane_points(planes: list[Plane], grid: Grid) -> np.ndarray:
    """`POINT`s along the visible trace of each plane, at its usual width. `branch` is the index of the plane."""
    tables = []
    for index, plane in enumerate(planes):
        if plane.path is not None:
            depth, theta, angle, length = plane.path.nodes(grid.radius, max(min(grid.step, grid.arc), grid.pixel / 3))
            points = np.zeros(len(depth), POINT)
            points["depth"], points["theta"], points["angle"], points["length"] = depth, theta % TAU, angle, length
            points["width"] = plane.profile.width if plane.profile else grid.sized(_UNSEEN_WIDTH)
            if plane.profile:
                points["contrast"], points["rock"] = max(plane.profile.contrast, 0), math.log(plane.profile.rock)
            points["branch"] = index
            tables.append(points)
    return joined(*tables)


def draw_traces(planes: list[Plane], grid: Grid, rows: int, margin: float = 0.0, widen: float = 1.0) -> np.ndarray:
    """A mask of the visible traces at `widen` times their measured width, plus `margin` metres on each side."""
    points = plane_points(planes, grid)
    points["width"] *= widen
    return draw_points(points, grid, rows, margin)


def plane_under(points: np.ndarray, planes: list[Plane], grid: Grid) -> np.ndarray:
    """For each point, the index of the plane along whose trace it runs, or -1. The first plane has the first claim."""
    owner, order = np.full(len(points), -1), np.argsort(points["depth"]) if planes else np.empty(0, int)
    depth, theta, width = (points[name].take(order) for name in ("depth", "theta", "width"))
    cos, sin = np.cos(theta), np.sin(theta)
    for index, plane in reversed(list(enumerate(planes))):
        if plane.path is not None:
            curve, slack = plane.path.sinusoid, plane.width / 2 + max(grid.sized(_BESIDE), grid.pixel)
            reach = curve.amplitude + 4 * slack
            span = slice(*depth.searchsorted([curve.depth - reach, curve.depth + reach]))
            below = depth[span] - curve.depth - curve.cos * cos[span] - curve.sin * sin[span]
            stretch = np.sqrt(1 + ((curve.sin * cos[span] - curve.cos * sin[span]) / grid.radius) ** 2)
            # Few are near enough for the whole test.
            close = np.flatnonzero(np.abs(below) < stretch * (slack + width[span] + np.abs(plane.path.wander).max()))
            near = order[span][close]
            straightened = points.take(near)
            foot = (
                theta[span][close]
                + below[close] * curve.slope(theta[span][close]) / (grid.radius * stretch[close]) ** 2
            )
            straightened["depth"] -= plane.path.wander_at(foot) * stretch[close]
            owner[near[on_sinusoid(straightened, curve, grid, slack)]] = index
    return owner

"""Explaining each branch of a block, once: as part of a plane, a drilling mark, or a fracture with no plane."""

from dataclasses import dataclass

import numpy as np

from fmi.core.measures import MOSTLY, TOOL_BLUR
from fmi.planes.bedding import Bedding
from fmi.planes.picks import OPEN_FRACTURE, Pick
from fmi.planes.plane import FeatureType, Plane, plane_points, plane_under
from fmi.pores.scene import Scene
from fmi.settings import Traces
from fmi.traces.branches import is_significant, joined_end_to_end
from fmi.traces.points import Cause, joined, share_by_branch, split_at_breaks


@dataclass(frozen=True)
class Lines:
    """What the first pass found in a block."""

    picks: list[Pick]  # fractures, and the beds that are dark traces
    rejected: list[Plane]  # open traces that were found, but are not in the user's table
    branches: np.ndarray
    bedding: Bedding

    @property
    def open_picks(self) -> list[Pick]:
        return [pick for pick in self.picks if pick.type == OPEN_FRACTURE]

    @property
    def seams(self) -> list[Plane]:
        """The dark traces that are no open fracture. The dark side of a healed fracture's halo is one."""
        others = (pick.plane for pick in self.picks if pick.type != OPEN_FRACTURE)
        return [
            plane for plane in others if plane.feature is not FeatureType.HEALED or plane.is_halo or not plane.profile
        ]


@dataclass(frozen=True)
class Explained:
    """Tables of `POINT`s, by what they are."""

    planar: np.ndarray  # `branch` is the index in `Lines.open_picks`
    loose: np.ndarray  # fractures with no plane
    no_pores: np.ndarray  # seams, and the planes that the user rejected
    induced: np.ndarray
    tool_marks: np.ndarray


def explain_lines(lines: Lines, scene: Scene, options: Traces, tolerance: float) -> Explained:
    """`tolerance` is the angle in degrees within which a line runs with the bedding."""
    groups = [pick.plane for pick in lines.open_picks], lines.rejected + lines.seams
    branches = lines.branches.compress((lines.branches["cause"] != Cause.NATURAL) | options.detect)
    (planar, no_pores), rest = _on_planes(branches, groups, scene)
    # Beds that run along the hole keep to two azimuths too.
    rest = rest.compress((rest["cause"] == Cause.NATURAL) | ~lines.bedding.runs_along_hole(rest["depth"]))
    natural, induced, tool_marks = (rest.compress(rest["cause"] == cause) for cause in Cause)
    loose = joined_end_to_end(split_at_breaks(natural, scene.grid), scene.grid)
    loose = loose.compress(
        ~_is_inside(loose, joined(planar, no_pores), scene) & ~_is_conformable(loose, scene, tolerance)
    )
    loose = loose.compress(is_significant(loose, scene.grid, options.significance))
    loose = _where_dark(loose, scene, options.min_contrast * scene.scale.unit)
    return Explained(planar, loose, no_pores, induced, tool_marks)


def _is_inside(points: np.ndarray, traces: np.ndarray, scene: Scene) -> np.ndarray:
    """Whether each point's branch lies within a wide trace, and so has been counted."""
    return share_by_branch(points, scene.at(scene.draw(traces, outline=True), points)) > 0.5


def _where_dark(points: np.ndarray, scene: Scene, least: float) -> np.ndarray:
    """The branches that are `least` darker than their flanks and their bed."""
    points = points.take(np.argsort(points["branch"], kind="stable"))
    contrast = np.minimum(points["contrast"], scene.at(scene.values, points) - scene.at(scene.background.level, points))
    return points.compress(share_by_branch(points, contrast >= least, points["weight"] > 0) > 0.5)


def _is_conformable(points: np.ndarray, scene: Scene, tolerance: float) -> np.ndarray:
    """Whether each point's branch is a piece of a bed: the network cannot know the bedding beyond its sight."""
    theta, angle, bedding = points["theta"], points["angle"], scene.bedding
    course = np.c_[-np.sin(theta) * np.cos(angle), np.cos(theta) * np.cos(angle), np.sin(angle)]
    climb = np.abs(np.einsum("opk,pk->op", bedding.poles_near(points["depth"]), course))
    follows = (climb < np.sin(np.radians(tolerance))).any(axis=0) & bedding.shows_near(points["depth"])
    return share_by_branch(points, follows) > MOSTLY


def _on_planes(
    branches: np.ndarray, groups: tuple[list[Plane], ...], scene: Scene
) -> tuple[list[np.ndarray], np.ndarray]:
    """The points of each group of planes, and those of the branches that lie on none.

    A branch on a plane gives the plane its width from place to place, and length only where its edges did not show it.
    """
    owner = plane_under(branches, [plane for group in groups for plane in group], scene.grid)
    owner[
        (branches["cause"] != Cause.NATURAL) & (share_by_branch(branches, owner >= 0) < MOSTLY)
    ] = -1  # it only grazes
    by_group, first = [], 0
    for planes in groups:
        own = (owner >= first) & (owner < first + len(planes))
        beside, nodes = branches.compress(own), plane_points(planes, scene.grid)
        beside["branch"] = owner[own] - first
        beside["length"] *= ~scene.at(scene.draw(nodes, scene.grid.sized(TOOL_BLUR)), beside)
        by_group.append(joined(nodes, beside))
        first += len(planes)
    return by_group, branches.compress(owner < 0)

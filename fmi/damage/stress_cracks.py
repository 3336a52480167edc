"""Steep cracks down the two sides square to breakouts. The same stress made them, so they are no natural fractures."""

from itertools import compress

import cv2
import numpy as np

from fmi.core.filters import morph
from fmi.core.geometry import Grid
from fmi.core.measures import DAMAGE_REACH, MOSTLY
from fmi.damage.breakouts import in_line
from fmi.planes.plane import FeatureType, Plane, plane_points, without
from fmi.traces.points import share_by_branch

_STEEP = np.radians(55)  # on the wall


def are_stress_cracks(points: np.ndarray, is_broken: np.ndarray, axes: np.ndarray, grid: Grid) -> np.ndarray:
    """Whether each point's branch is one. By tile, `is_broken` marks breakouts and `axes` has their azimuth."""
    is_near = morph(is_broken[:, None], cv2.MORPH_DILATE, grid.rows_in(DAMAGE_REACH) // grid.tile, 1)[:, 0]
    tile = (np.rint(grid.row_at(points["depth"])).astype(int) // grid.tile).clip(0, len(axes) - 1)
    is_square = in_line(axes[tile] + np.pi / 2, points["theta"])
    return share_by_branch(points, is_near[tile] & is_square & (np.abs(points["angle"]) > _STEEP)) > MOSTLY


def without_stress_cracks(planes: list[Plane], is_broken: np.ndarray, axes: np.ndarray, grid: Grid) -> list[Plane]:
    """Some plane fits any two of them. A natural one leaves their lanes as its limbs converge."""
    partial = [one for one in planes if one.feature is FeatureType.OPEN and one.visible_fraction < MOSTLY]
    points = plane_points(partial if is_broken.any() else [], grid)
    cracked = np.bincount(points["branch"], are_stress_cracks(points, is_broken, axes, grid), len(partial))
    return without(planes, compress(partial, cracked))

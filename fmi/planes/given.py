"""Planes that a dips table gives, found again in the image."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fmi.core.geometry import TAU, Grid, Sinusoid
from fmi.planes.path import whole_path
from fmi.planes.picks import BED, OPEN_FRACTURE
from fmi.planes.plane import FeatureType, Plane
from fmi.planes.search import trace_plane
from fmi.preprocessing.condition import Conditioned

_SAME_PLANE = 0.002  # metres: rounding in a table
_LEAST_SHARE = 0.2  # of a pick that goes all round; for less, any line finds some vug or crack to follow


class GivenPlane(NamedTuple):
    """NaN is a value that the table does not give."""

    sinusoid: Sinusoid
    type: str
    quality: float
    aperture_mm: float
    class_name: str = ""
    status: str = "auto"
    comment: str = ""
    arcs: tuple[tuple[float, float], ...] = ()  # of a partial pick: degrees, each from one azimuth to another


def locate(given: GivenPlane, found: list[Plane], image: Conditioned, grid: Grid) -> Plane:
    """The plane as given, with the trace that the image shows along it.

    A pick that nobody moved keeps the trace it was found with, so an edit changes only what it touches.
    """
    feature = FeatureType.OPEN if given.type in (BED, OPEN_FRACTURE) else FeatureType.HEALED
    same = (
        plane
        for plane in found
        if (given.type == BED or plane.feature is feature or (plane.feature.is_dark and feature is FeatureType.OPEN))
        and _is_same(plane.sinusoid, given.sinusoid)
    )
    plane = next(same, None) or trace_plane(image, grid, given.sinusoid, feature, 0 if given.arcs else _LEAST_SHARE)
    if given.type == BED and plane.path and not plane.profile:  # not a seam, so there is nothing to draw
        plane = Plane(given.sinusoid, FeatureType.BED_BOUNDARY, 1.0, 1.0)
    if given.arcs:
        plane = within_arcs(plane, given.arcs)
    return replace(plane, sinusoid=given.sinusoid, quality=given.quality if 0 <= given.quality <= 1 else 1.0)


def _is_same(one: Sinusoid, other: Sinusoid) -> bool:
    """The last digit of its dip moves the crest of a steep plane far."""
    return math.dist(one, other) < _SAME_PLANE * max(one.amplitude**2, 1)


def within_arcs(plane: Plane, arcs: tuple[tuple[float, float], ...]) -> Plane:
    """The plane with a trace at these azimuths, and nowhere else."""
    path, (starts, ends) = plane.path or whole_path(plane.sinusoid), np.radians(arcs).T % TAU
    edges = np.unique(np.r_[path.edges, starts, ends])
    theta = (edges[1:] + edges[:-1]) / 2
    visible, cell = ((theta[:, None] - starts) % TAU < (ends - starts) % TAU).any(axis=1), path.cell_at(theta)
    path = replace(
        path, edges=edges, wander=path.wander[cell], measured=path.measured[cell], hit=path.hit[cell], visible=visible
    )
    return replace(plane, path=plane.path and path, visible_fraction=float(np.diff(edges)[visible].sum() / TAU))


def left_out(found: list[tuple[Plane, str]], given: list[GivenPlane]) -> list[Plane]:
    """The dark traces among these typed planes that the table does not list with the same type."""
    depth = np.array([one.sinusoid.depth for one in given])

    def is_listed(plane: Plane, kind: str) -> bool:
        near = given[slice(*np.searchsorted(depth, plane.sinusoid.depth + np.array([-1, 1]) * _SAME_PLANE))]
        return any(one.type == kind and _is_same(one.sinusoid, plane.sinusoid) for one in near)

    return [plane for plane, kind in found if plane.feature.is_dark and not is_listed(plane, kind)]

"""Finding the planes of one stretch of image. One fitter is given each kind of point in turn."""

import math
from bisect import bisect
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import cv2
import numpy as np

from fmi.core.filters import Coarse, coarsen, morph, nearest, regions_touching
from fmi.core.geometry import Grid, Sinusoid
from fmi.core.measures import BAND, MOSTLY, TOOL_BLUR
from fmi.planes.edges import Points, line_points, ridge_points, step_points, with_lines
from fmi.planes.fabric import Lamina, find_laminae
from fmi.planes.following import Course, claim, follow, path_of, settle
from fmi.planes.joints import JOINT_BEND, joint_planes
from fmi.planes.path import Path, whole_path
from fmi.planes.plane import FeatureType, Plane, draw_traces, plane_points, plane_under, without
from fmi.planes.profiles import Profile, cross_section
from fmi.planes.sinusoids import UNAIDED_SHARE, Limits, find_sinusoids, is_planar
from fmi.preprocessing.condition import Conditioned
from fmi.segmentation.classes import THRESHOLDS
from fmi.settings import Planes
from fmi.traces.points import share_by_branch

THIN_SCALE = 0.0022  # metres
_WIDE_SCALE = 3 * THIN_SCALE
_ACROSS = np.linspace(-0.5, 0.5, 5)[:, None]  # places across a trace, in its width
_HIDDEN = 1.8  # times its width, within which a trace is no evidence of laminae
_LEAST_PERVASION = 0.11  # plain rock has about 0.07
_ON_COARSE_PIXELS = 0.7  # of the significance, as a plane has fewer cells there to show for itself
_PICKED_SIGNIFICANCE = 10.0  # enough where a person, or its set, vouches for a trace
_LAMINA_SPACING = 0.07  # metres between a lamina and the next bed pick
_LAMINA_CLARITY = 0.3


class NetworkLines(NamedTuple):
    """What the network saw of one kind of trace: its probability at each pixel, and the points of its centre lines."""

    probability: np.ndarray
    centres: np.ndarray


def find_planes(
    image: Conditioned, dark: NetworkLines, bright: NetworkLines, grid: Grid, options: Planes
) -> list[Plane]:
    """Every plane that the image shows, in order of depth."""
    limits = Limits(options.max_dip, options.significance, options.least_visible)
    on_coarse = limits._replace(significance=_ON_COARSE_PIXELS * limits.significance)
    planes = _wide_planes(image, dark.centres, grid, on_coarse)
    ridges = ridge_points(image.values, image.measured, grid, grid.tile, THIN_SCALE, options.edge_threshold)
    for points, lines, feature in zip(ridges, (dark, bright), (FeatureType.OPEN, FeatureType.HEALED), strict=True):
        points = with_lines(points, lines.probability, lines.centres)
        if feature is FeatureType.HEALED:  # a light lamina is found by its steps, or with its fabric
            points.free &= points.probability > 0
        planes += _fit(points, planes, image, grid, feature, limits)
        planes += _joints(points, image, options.max_dip) if feature is FeatureType.OPEN else []
    coarse = coarsen(image.values, image.measured, grid)
    is_open = morph(dark.probability, cv2.MORPH_DILATE, 3, 3) > THRESHOLDS.line.likely
    halos = [plane for plane in planes if plane.is_halo]
    planes, steps = without(planes, halos), list[Plane]()
    for points in step_points(*coarse, TOOL_BLUR / 2, options.edge_threshold):
        # The sides of a wide fracture are steps too, and would pass for bedding.
        points.free &= ~nearest(is_open, grid.row_at(points.depth), grid.column_at(points.theta))
        steps += _fit(points, planes, image, grid, FeatureType.BED_BOUNDARY, on_coarse)
    halos, steps = _halo_or_boundary(halos, steps, grid)
    planes += halos + steps + _laminae(coarse, planes + halos, steps, options)
    return sorted(planes, key=lambda plane: plane.sinusoid.depth)


def _wide_planes(image: Conditioned, centres: np.ndarray, grid: Grid, limits: Limits) -> list[Plane]:
    """They come first, at a scale of their own, as their middles stray too far to be followed at a thin trace's."""
    pieces = centres.compress(2 * centres["half_width"] > grid.sized(BAND))
    if not len(pieces):
        return []
    # A branch may run on into another crack, so candidates go through pieces of it, a radius long.
    piece = (np.cumsum(pieces["length"], dtype=float) // grid.radius).astype(np.int32)
    pieces["branch"] += piece
    wide, every = (line_points(part, image.measured, grid, grid.sized(_WIDE_SCALE)) for part in (pieces, centres))

    def if_wide(_: Path, course: Course) -> Plane | None:
        """With the stretches where it pinches. One that is mostly thin is left for the thin points."""
        whole = settle(every, course.sinusoid, limits.max_dip)
        if not whole.significance:
            return None
        plane = _confirmed(image, grid, every, FeatureType.OPEN, path_of(whole, every), whole)
        return plane if plane and plane.width > grid.sized(BAND) else None

    return find_sinusoids(wide, limits, if_wide)


def _fit(
    points: Points, known: list[Plane], image: Conditioned, grid: Grid, feature: FeatureType, limits: Limits
) -> list[Plane]:
    """The planes among those points that are not the flanks of `known` traces."""
    for plane in known:
        if plane.path:
            claim(points, plane.path, plane.width / 2 + 2.5 * points.scale)
    return find_sinusoids(points, limits, partial(_confirmed, image, grid, points, feature))


def _halo_or_boundary(halos: list[Plane], steps: list[Plane], grid: Grid) -> tuple[list[Plane], list[Plane]]:
    """One of each pair that coincide. A bed is darker on one side all the way round, and a halo changes sides."""
    nodes = plane_points(steps if halos else [], grid)
    halo = plane_under(nodes, halos, grid)
    on_halo = np.unique(np.c_[halo, nodes["branch"]][(halo >= 0) & (share_by_branch(nodes, halo >= 0) > 0.5)], axis=0)
    is_whole = [step.path is not None and step.path.span > MOSTLY for step in steps]
    losers = [halos[one] if is_whole[other] else steps[other] for one, other in on_halo]
    return without(halos, losers), without(steps, losers)


def _confirmed(
    image: Conditioned, grid: Grid, points: Points, feature: FeatureType, path: Path, course: Course
) -> Plane | None:
    """A trace that the network does not bear out must show on much of the wall, and stand out from both its sides."""
    is_aided = feature.is_borne_out(path)
    if not is_aided and path.shown < UNAIDED_SHARE:
        return None
    plane = _measure(image, grid, path, points.scale + np.median(points.slack[course.index]), feature)
    if not plane or not plane.profile:
        return None
    contrast = abs(plane.profile.step) if feature is FeatureType.BED_BOUNDARY else plane.profile.contrast
    return plane if is_aided or contrast > plane.profile.noise else None


def _joints(points: Points, image: Conditioned, max_dip: float) -> list[Plane]:
    planes = []
    for curve, error in list(joint_planes(points, max_dip)):
        if (course := follow(points, curve)).significance >= _PICKED_SIGNIFICANCE:
            path = replace(path_of(course, points), pole_error=error)
            if is_planar(course, path, points, JOINT_BEND) and (
                plane := _confirmed(image, points.grid, points, FeatureType.OPEN, path, course)
            ):
                planes.append(plane)
                claim(points, path, plane.width / 2 + 2 * points.scale)
    return planes


def _laminae(coarse: Coarse, traces: list[Plane], steps: list[Plane], options: Planes) -> list[Plane]:
    values, measured, grid, tile = coarse
    hidden = draw_traces(traces, grid, len(values), margin=grid.sized(0.01), widen=_HIDDEN)
    boundaries = [step.sinusoid for step in steps]
    clear = [
        one
        for one in find_laminae(values, measured & ~hidden, grid, tile, boundaries)
        if one.coherence >= options.least_coherence and one.sinusoid.dip(grid.radius) <= options.max_dip
    ]
    return _lamina_planes(clear, boundaries, grid)


def trace_plane(image: Conditioned, grid: Grid, sinusoid: Sinusoid, feature: FeatureType, least_share: float) -> Plane:
    """The open or healed trace along a picked plane. If none shows on `least_share` of it, the plane has no profile."""
    ends = grid.row_at(sinusoid.depth + np.array([-1, 1]) * (sinusoid.amplitude + 0.3))
    start, stop = (np.clip(ends // grid.tile + [0, 1], 0, None).astype(int) * grid.tile).tolist()
    part = Conditioned(image.values[start:stop], image.measured[start:stop], image.stuck[start:stop])
    grid = grid.from_row(start)
    if part.measured.any():
        fine = part.values, part.measured, grid, grid.tile
        for view, scale in ((fine, THIN_SCALE), (coarsen(*fine[:3]), _WIDE_SCALE)):
            points = ridge_points(*view, scale, Planes().edge_threshold)[feature is FeatureType.HEALED]
            # Clicks are a few millimetres off, so the trace itself settles where it runs.
            courses = follow(points, sinusoid), settle(points, sinusoid, 89.9)
            if (course := max(courses, key=lambda one: one.significance)).significance >= _PICKED_SIGNIFICANCE:
                plane = _measure(part, grid, path_of(course, points), points.scale, feature)
                if plane and plane.profile and plane.profile.contrast > 0 and plane.visible_fraction >= least_share:
                    return plane
    return Plane(sinusoid, feature, 1.0, 1.0, whole_path(sinusoid))


def _lamina_planes(laminae: list[Lamina], boundaries: list[Sinusoid], grid: Grid) -> list[Plane]:
    taken, planes = sorted([-math.inf, *(boundary.depth for boundary in boundaries), math.inf]), []
    for lamina in sorted(laminae, key=lambda lamina: -lamina.clarity):
        depth = lamina.sinusoid.depth
        place = bisect(taken, depth)
        apart = min(depth - taken[place - 1], taken[place] - depth) > grid.sized(_LAMINA_SPACING)
        is_clear, is_fabric = apart and lamina.clarity >= _LAMINA_CLARITY, lamina.pervasion >= _LEAST_PERVASION
        if is_clear:
            taken.insert(place, depth)
        if is_clear or is_fabric:
            feature = (
                FeatureType.FABRIC if not is_clear else FeatureType.LAMINA if is_fabric else FeatureType.LONE_LAMINA
            )
            planes.append(Plane(lamina.sinusoid, feature, math.sqrt(lamina.coherence * lamina.clarity), lamina.clarity))
    return planes


def _measure(image: Conditioned, grid: Grid, path: Path, scale: float, feature: FeatureType) -> Plane | None:
    sign = {FeatureType.OPEN: 1, FeatureType.HEALED: -1}.get(feature, 0)
    profile = cross_section(image.values, image.measured, grid, path, scale, sign)
    if profile and profile.width > 4.5 * scale and profile.contrast > 2 * profile.noise:
        profile = cross_section(
            image.values, image.measured, grid, path, profile.width / 3.5, sign
        )  # to reach its flanks
    if profile is None:
        return None
    if feature is FeatureType.OPEN and profile.width > grid.sized(BAND):
        path = _while_dark(path, profile, image.values, grid)
    evidence = 1 - math.exp(-max(path.significance, 0) / 40)
    return Plane(path.sinusoid, feature, evidence * math.sqrt(path.shown), path.share(path.visible), path, profile)


def _while_dark(path: Path, profile: Profile, values: np.ndarray, grid: Grid) -> Path:
    """A wide trace goes on for as long as the wall stays dark, though the network may lose it far from its edges."""
    curve, theta = path.sinusoid, path.theta
    height = profile.width * np.hypot(1, curve.slope(theta) / grid.radius)
    across = nearest(values, grid.row_at(curve.at(theta) + _ACROSS * height), grid.column_at(theta))
    on_trace = np.quantile(across, MOSTLY, axis=0)  # the plane may be a little off, so far from what it was fitted to
    is_dark = path.measured & (on_trace > math.log(profile.rock) + profile.contrast / 2)
    return replace(path, visible=regions_touching((path.visible | is_dark)[None], path.visible[None])[0])

"""Second thoughts about the planes that edge points gave, in the light of what the network saw."""

import math
from dataclasses import replace
from itertools import compress
from typing import NamedTuple

import cv2
import numpy as np

from fmi.network.names import POSSIBLE, SURE
from fmi.planes.bedding import REGIONAL, Bedding, find_bedding
from fmi.planes.lookalikes import STEEPEST_FORESET
from fmi.planes.plane import Look, Plane, plane_points, plane_under, without
from fmi.traces.drilling import drilling_causes
from fmi.traces.points import Cause, value_at
from fmi.wall.filters import morph
from fmi.wall.geometry import Grid
from fmi.wall.measures import MAJORITY

_BORNE_OUT = 0.25  # the mean chance along a trace, from which the network agrees; twice that among cross-beds
_PLAINLY_THERE = 0.6  # the quality of a steep trace that needs no such agreement; part of one makes up for less
_BY_NETWORK = 0.9  # the most quality that it can give, so that clear edges still rank the planes
_RIM = 0.02  # metres from a lit rim to the middle of its crack


class Seen(NamedTuple):
    """What the network saw: the chances of an open line and of a healed one, and the clear strands of each."""

    line: np.ndarray
    healed: np.ndarray
    measured: np.ndarray
    strands: np.ndarray
    healed_strands: np.ndarray


def as_the_network_sees(planes: list[Plane], seen: Seen, bedding: Bedding, tolerance: float, grid: Grid) -> list[Plane]:
    """The planes, where each trace that cuts the bedding needs the network's agreement to stay a fracture.

    One that lacks it is a cross-bed's lamina if it is gentle enough, and otherwise edges that line up by chance.
    """
    judged = [plane for plane in planes if not plane.look.is_trace]
    for look, chance in ((Look.OPEN, seen.line), (Look.HEALED, seen.healed)):
        traces = [plane for plane in planes if plane.look is look]
        curves = [plane.sinusoid for plane in traces]
        angles = bedding.angle_to(curves), bedding.angle_to(curves, reach=REGIONAL)
        for plane, support, local, regional in zip(traces, _support(traces, chance, seen, grid), *angles, strict=True):
            # It is seldom sure of a faint healed trace, but never takes a light lamina for one.
            needed = POSSIBLE if look is Look.HEALED else _BORNE_OUT * (2 if regional < STEEPEST_FORESET else 1)
            if support >= needed:
                shown = support * math.sqrt(plane.visible_fraction)
                judged.append(replace(plane, quality=max(plane.quality, _BY_NETWORK * shown)))
            elif min(local, regional) <= tolerance:
                judged.append(plane)
            elif regional < STEEPEST_FORESET:
                judged.append(replace(plane, look=Look.DRAPE if look is Look.OPEN else Look.LONE_LAMINA))
            elif plane.quality + support >= _PLAINLY_THERE:
                judged.append(plane)
    return judged


def without_halos(planes: list[Plane], seen: Seen, grid: Grid) -> list[Plane]:
    """The planes, less steps that are a fracture's halo or edge: the network says so, and they cut the bedding.

    Left in, they would be a bedding of their own, and the fracture a seam in it.
    """
    steps, fracture = [plane for plane in planes if plane.look is Look.STEP], cv2.max(seen.healed, seen.line)
    halos = list(compress(steps, np.array(_support(steps, fracture, seen, grid)) >= _BORNE_OUT))
    angles = find_bedding(without(planes, halos), grid.radius).angle_to([halo.sinusoid for halo in halos])
    return without(planes, compress(halos, angles > STEEPEST_FORESET))


def without_lit_rims(planes: list[Plane], seen: Seen, grid: Grid) -> list[Plane]:
    """The planes, less bright traces that mostly have an open one beside them."""
    bright = [plane for plane in planes if plane.look is Look.HEALED]
    if not bright:
        return planes
    beside = morph(seen.line, cv2.MORPH_DILATE, 2 * grid.rows_for(_RIM) + 1, 1)
    dark, own = (np.array(_support(bright, chance, seen, grid)) for chance in (beside, seen.healed))
    # Unsure of a faint healed trace, the network gives it about as much chance of being open.
    needed = np.maximum(own, (2 * own).clip(_BORNE_OUT, MAJORITY))
    return without(planes, compress(bright, dark > needed))


def _support(planes: list[Plane], chance: np.ndarray, seen: Seen, grid: Grid) -> list[float]:
    """The mean chance along the measured part of each plane's trace."""
    if not planes:
        return []
    nodes = plane_points(planes, grid)
    row = grid.row_at(nodes["depth"])
    nodes = nodes.compress(value_at(seen.measured, nodes, grid) & (row >= 0) & (row < len(chance)))
    total = np.bincount(nodes["strand"], value_at(morph(chance, cv2.MORPH_DILATE, 3, 3), nodes, grid), len(planes))
    return (total / SURE / np.maximum(np.bincount(nodes["strand"], minlength=len(planes)), 1)).tolist()


def without_drilling_marks(
    planes: list[Plane], strands: np.ndarray, by_name: np.ndarray, grid: Grid, least_length: float
) -> tuple[list[Plane], np.ndarray]:
    """The planes less those fitted to pieces of an induced fracture or a spiral, and the `Cause` of each point."""
    dark = [plane for plane in planes if plane.look.is_dark and plane.path]
    whole = [plane for plane in dark if plane.path and plane.path.share(plane.path.hit) >= MAJORITY]
    causes = drilling_causes(strands, plane_under(strands, whole, grid) < 0, by_name, grid, least_length)
    if not causes.any():
        return planes, causes
    owner, length = plane_under(strands, dark, grid) + 1, strands["length"]
    drilled_less_natural = np.bincount(owner, np.where(causes == Cause.NATURAL, -length, length), len(dark) + 1)[1:]
    return without(planes, compress(dark, drilled_less_natural > 0)), causes

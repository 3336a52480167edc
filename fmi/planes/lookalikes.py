"""Beds that look like fractures, and fractures that look like beds: thin dark beds, and swarms."""

import math

import numpy as np
from scipy.ndimage import binary_propagation

from fmi.planes.bedding import REGIONAL, Bedding
from fmi.planes.fabric import Lamina, dark_bands
from fmi.planes.plane import Look, Plane, without
from fmi.planes.profiles import cross_section
from fmi.planes.sinusoids import whole_path
from fmi.planes.strand_fits import BAND
from fmi.wall.condition import Conditioned
from fmi.wall.geometry import Grid

STEEPEST_FORESET = 38.0  # degrees to the regional bedding; sand stands no steeper
_LAMINATED = 0.16  # clarity of most of a tile; plain rock has under 0.1
_SMALLEST_SWARM = 3  # planes; fewer make no fabric
_BLURRED = 0.005  # metres a column; on finer ones each fracture shows, and a stray fabric is rows of vugs
_STEEPEST_SWARM = 60.0  # degrees; a steeper fabric is of joints, which are not whole planes
_SWARM_CONTRAST = 0.2  # signal units


def rims_of(band: Plane, planes: list[Plane], grid: Grid) -> list[Plane]:
    """The steps that are the edges of a wide trace."""
    middle, stretch = band.sinusoid.at(grid.theta), np.hypot(1, band.sinusoid.slope(grid.theta) / grid.radius)
    reach = band.width + grid.sized(BAND)
    # Most are too far off to meet it anywhere.
    furthest = band.sinusoid.amplitude + reach * stretch.max()
    steps = (one for one in planes if one.look is Look.STEP)
    steps = (one for one in steps if abs(one.sinusoid.depth - band.sinusoid.depth) < furthest + one.sinusoid.amplitude)
    return [step for step in steps if np.median(np.abs(step.sinusoid.at(grid.theta) - middle) / stretch) < reach]


def with_thin_beds(
    planes: list[Plane], rims: dict[Plane, list[Plane]], bedding: Bedding, tolerance: float
) -> list[Plane]:
    """The planes, with its rims in place of each band that runs with the bedding.

    Where no bedding shows, a gentle band with two planar rims is a bed.
    """
    for (band, own), angle in zip(rims.items(), bedding.angle_to([band.sinusoid for band in rims]), strict=True):
        is_bed_like = len(own) > 1 and band.sinusoid.dip(bedding.radius) < STEEPEST_FORESET
        if angle <= tolerance or (math.isnan(angle) and is_bed_like):
            planes = without(planes, [band, *own]) + own
    return planes


def stray_laminae(laminae: list[Lamina], bedding: Bedding, least_coherence: float) -> list[int]:
    """The tiles whose fabric is further from the bedding above and below than any cross-bed is."""
    curves = [lamina.sinusoid for lamina in laminae]
    above, below = (
        bedding.angle_to([curve._replace(depth=curve.depth + side * REGIONAL / 2) for curve in curves], reach=REGIONAL)
        for side in (-1, 1)
    )
    angle = np.minimum(above, below)
    sure = (angle > STEEPEST_FORESET) & np.array([lamina.coherence >= least_coherence for lamina in laminae])
    return np.flatnonzero(binary_propagation(sure, mask=angle > STEEPEST_FORESET / 2)).tolist()


def swarm_planes(strays: list[Lamina], planes: list[Plane], image: Conditioned, grid: Grid, unit: float) -> list[Plane]:
    """Open fractures so many, and so blurred, that they made a fabric: the dark bands of stray laminae."""
    if grid.arc < _BLURRED:
        return []
    known, swarm = [plane for plane in planes if plane.look is Look.OPEN], list[Plane]()
    banded = [one for one in strays if one.sinusoid.dip(grid.radius) < _STEEPEST_SWARM and one.pervasion > _LAMINATED]
    for lamina in sorted(banded, key=lambda one: -one.coherence):
        for curve in dark_bands(image.values, image.measured, lamina.sinusoid, grid, _SWARM_CONTRAST * unit):
            path = whole_path(curve)
            profile = cross_section(image.values, image.measured, grid, path, max(grid.pixel, grid.sized(BAND) / 4), 1)
            is_new = all(abs(curve.depth - one.sinusoid.depth) > one.width for one in known + swarm)
            if profile and profile.contrast > 0 and is_new:
                swarm.append(Plane(curve, Look.OPEN, math.sqrt(lamina.coherence), 1.0, path, profile))
    return swarm if len(swarm) >= _SMALLEST_SWARM else []

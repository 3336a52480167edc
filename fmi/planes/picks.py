"""From planes to picks: beds told from fractures, with dips and apertures."""

from bisect import bisect
from dataclasses import dataclass, replace

import numpy as np

from fmi.core.measures import AXIAL, MOSTLY
from fmi.planes.bedding import REGIONAL, Bedding
from fmi.planes.plane import FeatureType, Plane

BED = "bed"
OPEN_FRACTURE = "conductive_fracture"
HEALED_FRACTURE = "resistive_fracture"
_TALLEST = 20.0  # metres: the amplitude of the steepest plane that a table may give
_SURE = 0.5  # quality
_PLAINLY_THERE = 0.6  # the quality of an open trace that needs no word from the network
_STEEPEST_FORESET = 38.0  # degrees to the regional bedding; sand stands no steeper
_CONFORMABLE = 7.0  # degrees
_TOOTHED = 0.001  # metres by which a stylolite strays from its plane, as a standard deviation
_CROSS_BED = 12.0  # degrees from the bedding of the rock round its set


@dataclass
class Pick:
    """A bed or fracture: one row of the dips table. NaN is no value.

    Attributes
    ----------
    depth : float
        Where the plane cuts the hole's axis, m.
    seen_at : float
        The depth at which it counts in the curves, m: the same, or the middle of a partial trace.
    type : {"bed", "conductive_fracture", "resistive_fracture"}
        On acoustic and optical images, conductive means open.
    apparent_dip, apparent_azimuth : float
        Degrees from a plane square to the hole, and down-dip degrees clockwise from the image's left edge.
    true_dip, true_azimuth : float
        Degrees from horizontal, and down-dip degrees from north.
    quality : float
        From 0 to 1.
    visible_fraction : float
        The share of the trace that shows, 0 to 1.
    pole_error : float
        One standard error of the plane's pole, degrees. A lamina and a plane that the user drew have none.
    trace_width_mm : float
        The width of the trace on the image at half its height, mm.
    aperture_mm : float
        Of an open fracture, mm.
    set : int
        The number of its fracture set, from 1; 0 if it is in none.
    aperture_is_given : bool
        Whether a dips table gave the aperture, which is then not measured.
    class_name : str
        A finer name than `type`: the user's own, `stylolite`, `seam`, `drape` or `cross_bed`; or `undetermined`, for
        a fracture in oil-based mud that may be open or cemented. It may be empty.
    status : {"auto", "accepted", "edited"}
        What the user has done with it.
    comment : str
        The user's.
    arcs : tuple of (float, float)
        Of a partial pick in a dips table: the azimuths from and to which it shows, in degrees.
    plane : object
        The detector's own record, whose form may change.
    """

    plane: Plane
    type: str
    apparent_dip: float
    apparent_azimuth: float
    true_dip: float = np.nan
    true_azimuth: float = np.nan
    aperture_mm: float = np.nan
    set: int = 0
    aperture_is_given: bool = False
    class_name: str = ""
    status: str = "auto"
    comment: str = ""
    arcs: tuple[tuple[float, float], ...] = ()

    def __repr__(self) -> str:
        dip = f"true dip {self.true_dip:.1f} toward {self.true_azimuth:.1f}"
        return f"<Pick: {self.type} at {self.depth:.3f} m, {dip}, quality {self.quality:.2f}>"

    @property
    def depth(self) -> float:
        return self.plane.sinusoid.depth

    @property
    def seen_at(self) -> float:
        path = self.plane.path
        return sum(self.plane.extent) / 2 if path and path.span < MOSTLY else self.depth

    @property
    def quality(self) -> float:
        return self.plane.quality

    @property
    def visible_fraction(self) -> float:
        return self.plane.visible_fraction

    @property
    def pole_error(self) -> float:
        path = self.plane.path
        return path.pole_error if path and path.sinusoid == self.plane.sinusoid else np.nan

    @property
    def trace_width_mm(self) -> float:
        return (
            1000 * self.plane.profile.width
            if self.plane.profile and self.plane.feature is not FeatureType.BED_BOUNDARY
            else np.nan
        )


def picks_between(picks: list[Pick], top: float, bottom: float) -> list[Pick]:
    """Those of the sorted picks whose sinusoids reach between these depths, with a little to spare for their width."""
    first, stop = (bisect(picks, depth, key=lambda pick: pick.depth) for depth in (top - _TALLEST, bottom + _TALLEST))
    reaches = ((pick, pick.plane.sinusoid.amplitude + 0.1) for pick in picks[first:stop])
    return [pick for pick, reach in reaches if top - reach <= pick.depth <= bottom + reach]


def classify(planes: list[Plane], bedding: Bedding, tolerance: float) -> list[tuple[Plane, str]]:
    """Each plane worth listing, with its type. A trace within `tolerance` degrees of the bedding is a bed.

    A faint bed is listed only if it agrees with the beds round it.
    """
    typed, curves = [], [plane.sinusoid for plane in planes]
    angles = bedding.least_angle_to(curves), bedding.angle_to(curves, reach=REGIONAL)
    along_hole = bedding.runs_along_hole(np.array([curve.depth for curve in curves]))
    for plane, angle, regional, is_along in zip(planes, *angles, along_hole, strict=True):
        if plane.feature.is_trace and not angle <= tolerance:
            if _is_foreset(plane, regional):
                plane = replace(
                    plane, feature=FeatureType.DRAPE if plane.feature is FeatureType.OPEN else FeatureType.LONE_LAMINA
                )
            elif _is_chance(plane) or (is_along and plane.sinusoid.dip(bedding.radius) > AXIAL):
                continue
            else:
                typed.append((plane, OPEN_FRACTURE if plane.feature is FeatureType.OPEN else HEALED_FRACTURE))
                continue
        is_clear = plane.quality >= _SURE and plane.feature is not FeatureType.LONE_LAMINA
        if plane.feature is not FeatureType.FABRIC and (is_clear or angle <= _CONFORMABLE or plane.feature.is_dark):
            typed.append((plane, BED))
    return typed


def _is_foreset(trace: Plane, angle_to_bedding: float) -> bool:
    """Whether it is a lamina of a cross-bed: gentle enough, and taken for matrix by the network."""
    return angle_to_bedding < _STEEPEST_FORESET and not trace.feature.is_borne_out(trace.path)


def _is_chance(trace: Plane) -> bool:
    """Whether it is edges that happen to line up, or the lit rim of a crack."""
    return not trace.feature.is_borne_out(trace.path) and (
        trace.feature is FeatureType.HEALED or trace.quality < _PLAINLY_THERE
    )


def name_beds(picks: list[Pick], bedding: Bedding) -> None:
    """Give a class to each bed that is more than a boundary or a lamina."""
    beds = [pick for pick in picks if pick.type == BED]
    angles = bedding.angle_to([pick.plane.sinusoid for pick in beds], reach=REGIONAL)
    for pick, angle in zip(beds, angles, strict=True):
        feature, path = pick.plane.feature, pick.plane.path
        if angle > _CROSS_BED and feature is not FeatureType.OPEN:
            pick.class_name = "cross_bed"
        elif feature.is_dark and path is not None:
            is_toothed = path.wander_at(path.edges[:-1]).std() > _TOOTHED
            pick.class_name = "stylolite" if is_toothed else "drape" if feature is FeatureType.DRAPE else "seam"

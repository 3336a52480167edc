"""The user's own labels on one block, and the vugs, traces and artefacts that follow from them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import NamedTuple

import cv2
import numpy as np
import scipy

from fmi.core.filters import across_gaps, grow, regions_touching
from fmi.core.geometry import TAU, Grid
from fmi.core.measures import MAJORITY
from fmi.damage.artefacts import Artefact, list_patches, list_runs
from fmi.damage.masks import Damage
from fmi.pores.label import Label
from fmi.pores.scene import Scene
from fmi.pores.trace_pixels import Drawn
from fmi.pores.vugs import Found, list_vugs
from fmi.preprocessing.levelling import shifted
from fmi.segmentation.classes import SURE
from fmi.traces.branches import centre_lines
from fmi.traces.points import share_by_branch
from fmi.traces.sections import measure_sections

# Metres by which a relabelled feature may have outgrown its outline, under another cut-off or detector.
_REACH = {Label.VUG: 0.015, Label.FRACTURE: 0.003, Label.ARTEFACT: 0.006}
_ON_CENTRE = 0.06  # columns: rounding in an outline's azimuths
_DARK = 1.0  # matrix standard deviations, which a sixth of plain rock exceeds


@dataclass(frozen=True, eq=False)
class Mark:
    """Part of the wall, as the input shows it, and the label that the user gave it.

    It is all the wall from `top` to `bottom`; or what `outlines` enclose; or what lies within `radius` metres of
    `stroke`. Those hold rows of (theta, depth). With `was`, only the feature of that label changes.
    """

    key: int
    label: Label
    top: float
    bottom: float
    outlines: Sequence[np.ndarray] = ()
    stroke: np.ndarray | None = None
    radius: float = 0.0
    was: Label | None = None
    listed_as: str = "marked"  # the type of an artefact

    @property
    def is_interval(self) -> bool:
        return self.stroke is None and not self.outlines

    def area(self, grid: Grid, rows: int) -> np.ndarray:
        mask, depth = np.zeros((rows, grid.columns), np.uint8), grid.top + grid.step * np.arange(rows)
        within = np.flatnonzero((depth >= self.top) & (depth <= self.bottom))
        if self.stroke is not None:
            mask[within] = _near_stroke(self.stroke, self.radius, depth[within], grid)
        elif self.is_interval:
            mask[within] = 1
        for theta, down in (outline.T for outline in self.outlines):
            for columns in _columns_of_outline(theta, grid):
                corners = np.c_[columns, grid.row_at(down).clip(-1e6, 1e6)]
                cv2.fillPoly(mask, [np.rint(corners).astype(np.int32)], (1,))
        return mask.view(bool)


def _columns_of_outline(theta: np.ndarray, grid: Grid) -> list[np.ndarray]:
    """One that crosses north comes once for each edge of the image.

    Sides go the short way round. But ours run through the centres of pixels, are cut at north already, and may have
    long sides; so may a band that goes from edge to edge.
    """
    columns = grid.column_at(theta)
    short = np.unwrap(np.r_[columns, columns[0]], period=grid.columns)
    is_ours = np.abs(columns - np.rint(columns)).max() < _ON_CENTRE
    goes_round = np.ptp(columns) > grid.columns - 2 or abs(short[-1] - short[0]) > 1
    if is_ours or goes_round or np.allclose(short[:-1], columns):
        return [columns]
    return [short[:-1] + turn * grid.columns for turn in (-1, 0, 1)]


def _round_the_wall(theta: np.ndarray, depth: np.ndarray, radius: float) -> np.ndarray:
    """Places in space, so that distances have no seam."""
    return np.c_[radius * np.cos(theta), radius * np.sin(theta), depth]


def wall_tree(theta: np.ndarray, depth: np.ndarray, grid: Grid) -> "scipy.spatial.KDTree":
    return scipy.spatial.KDTree(_round_the_wall(theta, depth, grid.radius))


def along_path(path: np.ndarray, grid: Grid) -> tuple[np.ndarray, np.ndarray]:
    """Theta and depth at every half pixel along a path of (theta, depth), which goes the short way round."""
    theta, depth = np.unwrap(path[:, 0]), path[:, 1]
    distance = np.r_[0, np.cumsum(np.hypot(np.diff(theta) / TAU * grid.columns, np.diff(depth) / grid.step))]
    places = np.linspace(0, distance[-1], 1 + int(2 * distance[-1]))
    return np.interp(places, distance, theta), np.interp(places, distance, depth)


def _near_stroke(stroke: np.ndarray, radius: float, depth: np.ndarray, grid: Grid) -> np.ndarray:
    theta, down = (part.ravel() for part in np.meshgrid(grid.theta, depth))
    reach = max(radius, np.hypot(grid.step, grid.arc) / 2)  # the finest brush still marks the pixels under it
    tree = wall_tree(*along_path(stroke, grid), grid)
    distance = tree.query(_round_the_wall(theta, down, grid.radius), distance_upper_bound=reach)[0]
    return np.isfinite(distance).reshape(len(depth), grid.columns)


class Marks(NamedTuple):
    """Those that reach a block, in the order in which they were made."""

    marks: Sequence[Mark]
    shift: np.ndarray  # of the block's pads, as in `Levelled`
    relabel: Callable[[Scene, np.ndarray, Drawn, "Marks"], np.ndarray] | None = None  # what was learned; it comes first

    def area(self, scene: Scene, *, relabelled_only: bool = False) -> np.ndarray:
        """All that was relabelled or painted, with the pads on depth."""
        area = np.zeros_like(scene.measured)
        for mark in self.marks:
            if mark.was or not (relabelled_only or mark.is_interval):
                area |= mark.area(scene.grid, len(area))
        return shifted(area, self.shift, False)


@dataclass(frozen=True)
class Corrected:
    labels: np.ndarray
    fractures: Drawn
    vugs: Found
    damage: Damage
    certain: np.ndarray  # the pixels whose label the user gave, or taught
    drawn: dict[str, np.ndarray]  # by the type of an artefact, those last marked as that
    bad_rows: np.ndarray
    found: dict[int, bool]  # by the key of each mark that the block holds, whether its feature was there

    def artefacts(self, interior: slice, grid: Grid) -> list[Artefact]:
        """The user's own in some rows, whose grid is `grid`."""
        painted = self.certain & (self.labels == Label.ARTEFACT) & ~self.bad_rows[:, None]
        patches = (list_patches((painted & mask)[interior], grid, kind) for kind, mask in self.drawn.items())
        own = chain(*patches, list_runs(self.bad_rows[interior], grid, "bad_interval"))
        return [replace(one, is_given=True) for one in own]


def correct(
    marks: Marks,
    scene: Scene,
    interior: slice,
    labels: np.ndarray,
    fractures: Drawn,
    vugs: Found,
    damage: Damage,
) -> Corrected:
    """What was found in a block, as the user would have it."""
    grid, new = scene.grid, (marks.relabel(scene, labels, fractures, marks) if marks.relabel else labels).copy()
    certain = new != labels
    no_trace = grow(certain & (labels == Label.FRACTURE), grid, 0)
    drawn = {kind: certain & (kind == "marked") for kind in ("marked", *(mark.listed_as for mark in marks.marks))}
    bad_rows, found = np.zeros(len(labels), bool), {}
    for mark in marks.marks:
        area = mark.area(grid, len(labels))
        if mark.is_interval:
            bad_rows[area[:, 0]] = mark.label == Label.ARTEFACT
        else:
            area = shifted(area, marks.shift, False)
        pixels = _feature_in(area, new, mark.was, grid) if mark.was else area & scene.measured
        if mark.was and _has_faded(area & scene.measured, pixels, scene.contrast):
            pixels |= area & scene.measured
        if mark.was and interior.start <= np.rint(grid.row_at((mark.top + mark.bottom) / 2)) < interior.stop:
            found[mark.key] = bool(pixels.any())
        new[pixels], certain[pixels] = mark.label, True
        for kind, mask in drawn.items():
            mask[pixels] = kind == mark.listed_as
        # A trace's centre line also runs over pixels too pale to be labelled.
        no_trace[grow(pixels, grid, 0) if mark.was == Label.FRACTURE else pixels] = mark.label != Label.FRACTURE

    fractures = _with_painted(_without(fractures, no_trace, scene), certain & (new == Label.FRACTURE), labels, scene)
    if ((new == Label.VUG) != (labels == Label.VUG)).any() or ((new == Label.FRACTURE) != fractures.mask).any():
        fractures = replace(fractures, mask=new == Label.FRACTURE)
        vugs = list_vugs(new == Label.VUG, _sure_of(certain, scene), fractures.mask, np.zeros(len(new)))
    kinds = {name: mask & ~certain for name, mask in vars(damage).items()}
    return Corrected(new, fractures, vugs, Damage(**kinds), certain, drawn, bad_rows, found)


def _sure_of(certain: np.ndarray, scene: Scene) -> Scene:
    """The scene with no doubt of the vugs that the user marked."""
    return replace(
        scene,
        probabilities=scene.probabilities._replace(vug=np.where(certain, np.uint8(SURE), scene.probabilities.vug)),
    )


def _feature_in(area: np.ndarray, labels: np.ndarray, label: Label, grid: Grid) -> np.ndarray:
    feature, rows = np.zeros_like(area), np.flatnonzero(area.any(axis=1))
    if rows.size:
        spare = grid.rows_for(_REACH[label])
        near = slice(max(rows[0] - spare, 0), rows[-1] + spare + 1)
        feature[near] = regions_touching((labels[near] == label) & grow(area[near], grid, _REACH[label]), area[near])
    return feature


def _has_faded(area: np.ndarray, feature: np.ndarray, contrast: np.ndarray) -> bool:
    """Whether an outline still holds a dark patch, most of which a slider or another edit has taken from its label."""
    size = area.sum()
    return bool(2 * feature[area].sum() < size < 2 * (contrast[area] > _DARK).sum())


def _without(fractures: Drawn, taken: np.ndarray, scene: Scene) -> Drawn:
    points = fractures.points.copy()
    is_taken = scene.at(taken, points)
    is_taken |= (points["branch"] >= fractures.first_loose) & (share_by_branch(points, is_taken) > MAJORITY)
    points["length"][is_taken] = 0
    return replace(fractures, points=points)


def _with_painted(fractures: Drawn, painted: np.ndarray, before: np.ndarray, scene: Scene) -> Drawn:
    """Add the centre lines of painted traces, where no trace was counted already."""
    if not painted.any():
        return fractures
    points = centre_lines(across_gaps(painted, scene.measured), scene.grid)
    section = measure_sections(points, scene.values, scene.grid, linear=scene.scale.is_calibrated)
    points["excess"], points["rock"] = section["excess"], section["rock"]
    points["width"], points["confidence"] = 2 * points["half_width"], 1
    points["length"] *= scene.at(scene.measured, points)
    points = points[~scene.at(grow(before == Label.FRACTURE, scene.grid, 0), points)]
    points["branch"] += max(fractures.points["branch"].max(initial=-1) + 1, fractures.first_loose)
    widths = np.r_[fractures.void_width, np.zeros(len(points))]
    return replace(fractures, points=np.r_[fractures.points, points], void_width=widths)

"""What drilling and logging did to one block: the network names it, and its geometry has to bear that out."""

from dataclasses import dataclass

import cv2
import numpy as np

from fmi.network.names import CLEAR, LIKELY, POSSIBLE, SURE
from fmi.pores.artefacts import Artefact, list_patches, list_runs, opposite
from fmi.pores.explain import Explained
from fmi.pores.scene import HALF, Scene
from fmi.settings import Artefacts
from fmi.traces.drilling import ECHELON
from fmi.traces.points import HALO
from fmi.wall.filters import across_gaps, box_mean, count_by_row, grow, morph, regions_touching
from fmi.wall.geometry import Grid
from fmi.wall.measures import DAMAGE_REACH, MOSTLY, TOOL_BLUR

_SHORTEST_LIFT = 0.08  # metres; a pad is longer than this, and cannot leave the wall for less
_AT_BOTH_SIZES = 0.64  # a chance that the network does not reach from the image at one size alone
_BLACK = 0.3  # of the scale, above the mean of its row
_WASHOUT_HEIGHT = 0.3  # with half of the pads off the wall over so many metres, none is trusted
_LINE_SIGMAS = 3.0  # of the matrix
_NO_GAPS = 0.95  # of a row
_SPIRAL_PITCH = 0.5  # metres between the turns of a groove that are listed as one


@dataclass(frozen=True)
class Damage:
    """Masks of each kind."""

    breakouts: np.ndarray
    poor_contact: np.ndarray
    induced: np.ndarray
    tool_marks: np.ndarray

    @property
    def mask(self) -> np.ndarray:
        return self.breakouts | self.poor_contact | self.induced | self.tool_marks

    def rims(self, grid: Grid) -> np.ndarray:
        """The damage and the wall beside it, in which nothing is a vug."""
        return grow(self.mask, grid, TOOL_BLUR)

    def listed(self, core: slice, grid: Grid) -> list[Artefact]:
        """Those in some rows, whose grid is `grid`."""
        all_round = count_by_row(self.poor_contact) == grid.columns
        found = list_patches(self.breakouts[core], grid, "breakout") + list_runs(all_round[core], grid, "poor_contact")
        found += list_patches((self.poor_contact & ~all_round[:, None])[core], grid, "poor_contact")
        joined = morph(self.induced, cv2.MORPH_CLOSE, grid.rows_for(ECHELON), grid.columns // 18)
        found += list_patches(joined[core], grid, "induced_fracture")
        pitch = grid.rows_for(_SPIRAL_PITCH)
        winds = count_by_row(morph(self.tool_marks, cv2.MORPH_DILATE, pitch, 1)) > grid.columns / 2
        wound = morph((winds & self.tool_marks.any(axis=1))[:, None], cv2.MORPH_CLOSE, pitch, 1)
        found += list_runs(wound[core, 0], grid, "tool_mark")
        return found + list_patches((self.tool_marks & ~wound)[core], grid, "tool_mark")


def find_damage(scene: Scene, found: Explained, options: Artefacts) -> Damage:
    if not options.detect:
        return Damage(*[np.zeros_like(scene.measured)] * 4)
    grid, chances, halo = scene.grid, scene.chances, scene.grid.sized(HALO)
    beds_cross = ~scene.bedding.runs_along_hole(scene.depth)[:, None]  # elsewhere, a dark lane may be a bed
    patches = (chances.off_wall > LIKELY * SURE) & (beds_cross | (chances.poor_contact > chances.breakout))
    breakouts = _facing_pairs(patches, scene, options.breakout_diameters)
    planes = scene.draw(found.planar.compress(found.planar["reach"] == 0), halo)  # strands swell where they cross
    lines = (scene.draw(part) for part in (found.induced, found.tool_marks))
    induced, marks = ((line | (grow(line, grid, TOOL_BLUR) & (scene.height > HALF))) & ~planes for line in lines)
    flanks = grow(breakouts, grid, 2 * TOOL_BLUR)
    breakouts |= patches & flanks
    marks |= _straight_lines(scene, beds_cross, options.line_length_mm / 1000) & ~(planes | induced | flanks | patches)
    marks &= ~_among_joints(scene.draw(found.loose, halo), grid)
    marks |= morph(marks, cv2.MORPH_CLOSE, grid.rows_for(_SHORTEST_LIFT), 1) & ~planes  # a groove has paler stretches
    # An acoustic tool has no pads, and on large pixels rock is as blurred as a pad that does not touch it.
    can_lift = grid.pixel < TOOL_BLUR and scene.scale.kind != "amplitude"
    poor_contact = _poor_contact(patches & ~breakouts & can_lift, breakouts, scene)
    sound = ~breakouts & ~poor_contact
    return Damage(breakouts, poor_contact, induced & sound, marks & sound)


def _straight_lines(scene: Scene, beds_cross: np.ndarray, length: float) -> np.ndarray:
    """What is dark straight down the hole for so many metres. The network may take it for one button's stripe."""
    grid = scene.grid
    dark = (scene.contrast > _LINE_SIGMAS) & scene.measured & beds_cross
    narrow = dark & ~morph(dark, cv2.MORPH_OPEN, 1, max(9, grid.columns_for(2 * TOOL_BLUR)))
    spine = box_mean(narrow, grid.rows_in(length), 1) > MOSTLY
    return dark & morph(spine, cv2.MORPH_DILATE, grid.rows_in(length), 3)


def _among_joints(loose: np.ndarray, grid: Grid) -> np.ndarray:
    """The traces in rows that hold several side by side. One of those may well be straight."""
    is_jointed = count_by_row(loose & ~np.roll(loose, 1, axis=1)) > 3
    return loose & morph(is_jointed[:, None], cv2.MORPH_DILATE, grid.rows_for(_SHORTEST_LIFT), 1)


def _facing_pairs(patches: np.ndarray, scene: Scene, least_diameters: float) -> np.ndarray:
    """The patches that face a twin for `least_diameters` hole diameters, and lesser ones in line with those."""
    grid = scene.grid
    named = patches & (scene.chances.breakout > scene.chances.poor_contact)
    patches = named | (patches & opposite(named, grid))  # a twin that is blurred, but not dark
    patches = morph(patches | across_gaps(patches, scene.measured), cv2.MORPH_CLOSE, grid.rows_for(_SHORTEST_LIFT), 1)
    height = max(3, grid.rows_in(least_diameters * 2 * grid.radius))
    seen = patches & scene.measured
    # The edges of two tilted pads look a little like breakouts, so the network must be firm about both sides.
    clear = morph(seen & (scene.chances.breakout > _AT_BOTH_SIZES * SURE), cv2.MORPH_DILATE, height, 1)
    sure = morph(patches & opposite(seen, grid), cv2.MORPH_OPEN, height, 1) & clear & opposite(clear, grid)
    if not sure.any():
        return sure
    in_line = morph(sure, cv2.MORPH_DILATE, 2 * grid.rows_in(DAMAGE_REACH), 1)
    return regions_touching(patches, patches & in_line) | _hollows_in_line(in_line, scene)


def _hollows_in_line(in_line: np.ndarray, scene: Scene) -> np.ndarray:
    """Small breakouts look like vugs but for a twin or a doubt, and the middle of a long black one like nothing."""
    is_black = scene.values > cv2.reduce(scene.values, 1, cv2.REDUCE_AVG) + _BLACK * scene.scale.span
    is_hollow = cv2.add(scene.chances.vug, scene.chances.breakout) > LIKELY * SURE
    hollows = (is_black | is_hollow) & grow(in_line, scene.grid, TOOL_BLUR)
    is_doubtful = scene.chances.breakout > POSSIBLE * SURE
    if scene.scale.kind == "amplitude":  # under a pad they would be blurred
        is_doubtful |= opposite(hollows & in_line, scene.grid)
    return regions_touching(hollows, hollows & in_line & is_doubtful)


def _poor_contact(patches: np.ndarray, breakouts: np.ndarray, scene: Scene) -> np.ndarray:
    """The patches that are as long as a pad; and all of the wall where most of it is off, as in a washout."""
    grid, measured = scene.grid, scene.measured
    clear = patches & measured & (scene.chances.off_wall > CLEAR * SURE)
    lifted = regions_touching(patches, morph(clear, cv2.MORPH_OPEN, grid.rows_for(_SHORTEST_LIFT), 1))
    # Pads that leave no gaps are in a hole of their own size, where one may be lifted but not most of them.
    is_gapless = count_by_row(measured)[:, None] > _NO_GAPS * grid.columns
    too_wide = morph(lifted, cv2.MORPH_OPEN, 1, grid.columns // 4) & is_gapless
    lifted &= ~regions_touching(lifted, too_wide)
    off, seen = (
        box_mean(count_by_row(part)[:, None].astype(np.float32), grid.rows_for(_WASHOUT_HEIGHT), 1)
        for part in ((lifted | breakouts) & measured, measured)
    )
    return lifted | ((2 * off > seen) & lifted.any(axis=1, keepdims=True))

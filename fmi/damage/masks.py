"""What drilling and logging did to one block: the network classes it, and its geometry has to bear that out."""

from dataclasses import dataclass
from typing import NamedTuple

import cv2
import numpy as np

from fmi.core.filters import count_by_row, grow, morph, regions_touching
from fmi.core.geometry import Grid
from fmi.damage.artefacts import Artefact, list_patches, list_runs
from fmi.damage.breakouts import find_breakouts, hollows_in_line
from fmi.damage.contact import can_lift, lifted_pads, with_washouts
from fmi.damage.lines import ECHELON
from fmi.segmentation.classes import THRESHOLDS, Probabilities
from fmi.settings import Artefacts

_SPIRAL_PITCH = 0.5  # metres between the turns of a groove that are listed as one
_FLANK = 0.035  # metres beside a breakout, where a line is its ragged edge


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

    def listed(self, interior: slice, grid: Grid) -> list[Artefact]:
        """Those in some rows, whose grid is `grid`."""
        all_round = count_by_row(self.poor_contact) == grid.columns
        found = list_patches(self.breakouts[interior], grid, "breakout") + list_runs(
            all_round[interior], grid, "poor_contact"
        )
        found += list_patches((self.poor_contact & ~all_round[:, None])[interior], grid, "poor_contact")
        joined = morph(self.induced, cv2.MORPH_CLOSE, grid.rows_for(ECHELON), grid.columns // 18)
        found += list_patches(joined[interior], grid, "induced_fracture")
        pitch = grid.rows_for(_SPIRAL_PITCH)
        winds = count_by_row(morph(self.tool_marks, cv2.MORPH_DILATE, pitch, 1)) > grid.columns / 2
        wound = morph((winds & self.tool_marks.any(axis=1))[:, None], cv2.MORPH_CLOSE, pitch, 1)
        found += list_runs(wound[interior, 0], grid, "tool_mark")
        return found + list_patches((self.tool_marks & ~wound)[interior], grid, "tool_mark")


class Evidence(NamedTuple):
    """What the damage of one block is told from."""

    probabilities: Probabilities
    measured: np.ndarray
    grid: Grid
    axes: np.ndarray  # by tile, as `well_axes` gives them
    beds_cross: np.ndarray  # by row; where they run along the hole, a dark lane may be a bed
    kind: str  # of the image


def find_damage(evidence: Evidence, induced: np.ndarray, tool_marks: np.ndarray, options: Artefacts) -> Damage:
    """`induced` and `tool_marks` are the pixels of the lines that drilling made."""
    (probabilities, measured, grid, axes, *_), beds_cross = evidence, evidence.beds_cross[:, None]
    if not options.detect:
        return Damage(*[np.zeros_like(measured)] * 4)
    breakouts = find_breakouts(probabilities, measured, axes, grid, options.breakout_diameters)
    if evidence.kind == "amplitude":
        breakouts |= hollows_in_line(probabilities, axes, grid)
    breakouts &= beds_cross
    off_wall, is_hollow = probabilities.off_wall, probabilities.breakout > probabilities.poor_contact
    patches = (off_wall > THRESHOLDS.off_wall.likely) & ~breakouts & (beds_cross | ~is_hollow)
    if can_lift(grid, evidence.kind):
        lifted = lifted_pads(patches, off_wall, measured, grid)
        poor_contact = with_washouts(lifted, breakouts, off_wall, measured, grid)
    else:
        poor_contact, key_seats = np.zeros_like(measured), patches & is_hollow
        length = grid.rows_in(options.line_length_mm / 1000)
        fading = morph((off_wall > THRESHOLDS.off_wall.possible) & ~breakouts, cv2.MORPH_OPEN, length, 1)
        tool_marks = tool_marks | regions_touching(key_seats | fading, morph(key_seats, cv2.MORPH_OPEN, length, 1))
    sound = ~breakouts & ~poor_contact
    return Damage(breakouts, poor_contact, induced & sound & ~grow(breakouts, grid, _FLANK), tool_marks & sound)

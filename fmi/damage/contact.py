"""Poor contact: pads that were off the wall."""

import cv2
import numpy as np

from fmi.core.filters import box_mean, count_by_row, morph, regions_touching
from fmi.core.geometry import Grid
from fmi.core.measures import DAMAGE_REACH, TOOL_BLUR
from fmi.segmentation.classes import THRESHOLDS

_SHORTEST_LIFT = 0.08  # metres; a pad is longer than this, and cannot leave the wall for less
_WASHOUT_HEIGHT = 0.3  # with half of the pads off the wall over so many metres, none is trusted
_NO_GAPS = 0.95  # of a row


def can_lift(grid: Grid, kind: str) -> bool:
    """An acoustic tool has no pads, and on large pixels rock is as blurred as a pad that does not touch it."""
    return grid.pixel < TOOL_BLUR and kind != "amplitude"


def lifted_pads(patches: np.ndarray, off_wall: np.ndarray, measured: np.ndarray, grid: Grid) -> np.ndarray:
    """The patches in which the probability `off_wall` is clear for the length of a pad."""
    clear = patches & measured & (off_wall > THRESHOLDS.off_wall.clear)
    lifted = regions_touching(patches, morph(clear, cv2.MORPH_OPEN, grid.rows_for(_SHORTEST_LIFT), 1))
    # Pads that leave no gaps are in a hole of their own size, where one may be lifted but not most of them.
    is_gapless = count_by_row(measured)[:, None] > _NO_GAPS * grid.columns
    return lifted & ~regions_touching(lifted, morph(lifted, cv2.MORPH_OPEN, 1, grid.columns // 4) & is_gapless)


def with_washouts(
    lifted: np.ndarray, breakouts: np.ndarray, off_wall: np.ndarray, measured: np.ndarray, grid: Grid
) -> np.ndarray:
    """The lifted pads, and all of the wall where most of it is off.

    Far from sharp rock a washout looks like soft rock, so two are joined where most of the wall may be off.
    """
    off, may_be_off, seen = (
        box_mean(count_by_row(part & measured)[:, None].astype(np.float32), grid.rows_for(_WASHOUT_HEIGHT), 1)
        for part in (lifted | breakouts, off_wall > THRESHOLDS.off_wall.possible, measured)
    )
    washouts = (2 * off > seen) & lifted.any(axis=1, keepdims=True)
    is_between = morph(washouts, cv2.MORPH_CLOSE, grid.rows_for(DAMAGE_REACH), 1)
    return lifted | washouts | (is_between & (2 * may_be_off > seen))

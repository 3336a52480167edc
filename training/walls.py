"""Random walls with the true class of every pixel.

usage: python -m training.walls PICTURE.png [FIRST_SEED]     draws some, each beside its classes
"""

import sys
from typing import NamedTuple

import cv2
import numpy as np

from fmi.segmentation.classes import PixelClass
from fmi.segmentation.grid import COLUMNS
from training.canvas import UNSURE, Canvas, RandomSource
from training.damage import add_damage, add_even_breakouts
from training.pads import Pads
from training.pores import add_enlarged_plane, add_pores
from training.rock import add_mottling, lay_rock
from training.sampling import pixel_size, save, save_again
from training.tool import log_wall

ROWS = 288
_TRAINING, _VALIDATION = 1, 2  # the first number of a seed, so that no wall is of both kinds
_FIRST_LATE_WALL = 39_000  # from here on, as the learning rate dies away, the rare hard cases are drawn often
_COLOURS = {
    PixelClass.VUG: (0, 90, 255),
    PixelClass.OPEN: (255, 60, 0),
    PixelClass.HEALED: (255, 0, 255),
    PixelClass.BREAKOUT: (0, 220, 220),
    PixelClass.INDUCED: (0, 200, 0),
    PixelClass.TOOL_MARK: (255, 255, 0),
    PixelClass.POOR_CONTACT: (160, 120, 200),
    UNSURE: (0, 0, 120),
}


class DrawnWall(NamedTuple):
    """On the fixed grid."""

    intensity: np.ndarray  # normalised, with NaN in the gaps
    twin: np.ndarray  # the same, from a file of another size
    classes: np.ndarray


def training_wall(seed: int, number: int) -> DrawnWall:
    return _draw(RandomSource(_TRAINING, seed, number), is_late=number >= _FIRST_LATE_WALL)


def validation_wall(number: int) -> DrawnWall:
    return _draw(RandomSource(_VALIDATION, 0, number), is_late=True)


def _draw(random: RandomSource, *, is_late: bool) -> DrawnWall:
    wall, pixel = Canvas(random, ROWS, COLUMNS), pixel_size(random)
    pads = Pads(wall)
    lay_rock(wall)
    if is_late and random.chance(0.06):
        add_mottling(wall)
    add_pores(wall)
    if is_late and pads.exist and not pads.gaps.any() and random.chance(0.35):  # among pads of uneven gain
        add_enlarged_plane(wall)
    if is_late and random.chance(0.08):
        add_even_breakouts(wall)
    else:
        add_damage(wall, pads)
    logged, classes = log_wall(wall, pads, pixel)
    saved = save(random, logged, pixel, is_picture=not wall.is_plain)
    return DrawnWall(saved.as_read(ROWS), save_again(random, saved).as_read(ROWS), classes)


def picture(wall: DrawnWall) -> np.ndarray:
    """A wall beside its classes, in BGR."""
    grey = np.nan_to_num(255 - 255 * wall.intensity.clip(0, 1), nan=255).astype(np.uint8)[..., None].repeat(3, axis=2)
    classed = grey.copy()
    for kind, colour in _COLOURS.items():
        classed[wall.classes == kind] = colour
    return np.hstack([grey, classed])


if __name__ == "__main__":
    first = int(sys.argv[2]) if len(sys.argv) > 2 else 0
    rows = [[picture(validation_wall(first + 3 * row + at)) for at in range(3)] for row in range(5)]
    cv2.imwrite(sys.argv[1], np.vstack([np.hstack(row) for row in rows]))

"""Random walls with the true name of every pixel.

usage: python -m training.walls PICTURE.png [FIRST_SEED]     draws some, each beside its names
"""

import sys

import cv2
import numpy as np

from fmi.network.names import Name
from training.canvas import UNSURE, Canvas, Dice
from training.damage import add_damage
from training.pads import Pads
from training.pores import add_pores
from training.rock import lay_rock
from training.tool import log_wall

ROWS = 288
_COLOURS = {
    Name.VUG: (0, 90, 255),
    Name.OPEN: (255, 60, 0),
    Name.HEALED: (255, 0, 255),
    Name.BREAKOUT: (0, 220, 220),
    Name.INDUCED: (0, 200, 0),
    Name.TOOL_MARK: (255, 255, 0),
    Name.POOR_CONTACT: (160, 120, 200),
    UNSURE: (0, 0, 120),
}


def random_wall(seed: tuple[int, ...], columns: int) -> tuple[np.ndarray, np.ndarray]:
    """Its `darkness`, with NaN in the gaps, and its `Name`s."""
    wall = Canvas(Dice(*seed), ROWS, columns)
    pads = Pads(wall)
    lay_rock(wall)
    add_pores(wall)
    add_damage(wall, pads)
    return log_wall(wall, pads)


def picture(dark: np.ndarray, names: np.ndarray) -> np.ndarray:
    """A wall beside its names, in BGR."""
    grey = np.nan_to_num(255 - 255 * dark.clip(0, 1), nan=255).astype(np.uint8)[..., None].repeat(3, axis=2)
    named = grey.copy()
    for name, colour in _COLOURS.items():
        named[names == name] = colour
    return np.hstack([grey, named])


if __name__ == "__main__":
    first = int(sys.argv[2]) if len(sys.argv) > 2 else 0
    rows = [[picture(*random_wall((first + 3 * row + at,), 320)) for at in range(3)] for row in range(5)]
    cv2.imwrite(sys.argv[1], np.vstack([np.hstack(row) for row in rows]))

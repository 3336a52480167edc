"""What the network can call a pixel, and the probabilities at which it is believed."""

import json
from enum import IntEnum
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np

SURE = 255  # a probability of 1
THRESHOLDS_FILE = Path(__file__).with_name("thresholds.json")


class PixelClass(IntEnum):
    """What the network can call a pixel: the first index of `class_probabilities`.

    Attributes
    ----------
    MATRIX : PixelClass
        0: rock with no visible pore. Beds, laminae, seams, clasts and nodules are matrix too.
    VUG, OPEN, HEALED : PixelClass
        1, 2 and 3: a vug, and the trace of an open or of a healed natural fracture.
    BREAKOUT, INDUCED : PixelClass
        4 and 5: where stress crushed the wall, and where it cracked it.
    TOOL_MARK, POOR_CONTACT : PixelClass
        6 and 7: a groove, a spiral or a stuck button; and a pad that was off the wall.
    """

    MATRIX = 0
    VUG = 1
    OPEN = 2
    HEALED = 3
    BREAKOUT = 4
    INDUCED = 5
    TOOL_MARK = 6
    POOR_CONTACT = 7


class Probabilities(NamedTuple):
    """Images of how likely each pixel is to be one thing or another, from 0 to `SURE`, in bytes."""

    vug: np.ndarray
    line: np.ndarray  # an open fracture, or a line that drilling made
    breakout: np.ndarray
    poor_contact: np.ndarray

    @property
    def off_wall(self) -> np.ndarray:
        """That the tool reads mud there, for either reason."""
        return cv2.add(self.breakout, self.poor_contact)

    @classmethod
    def of(cls, by_class: np.ndarray) -> "Probabilities":
        line = cv2.add(cv2.add(by_class[PixelClass.OPEN], by_class[PixelClass.INDUCED]), by_class[PixelClass.TOOL_MARK])
        return cls(by_class[PixelClass.VUG], line, by_class[PixelClass.BREAKOUT], by_class[PixelClass.POOR_CONTACT])


class Threshold(NamedTuple):
    """Out of `SURE`: where little is missed, where misses and false pixels balance, and where little is false."""

    possible: int
    likely: int
    clear: int


class Thresholds(NamedTuple):
    """`training/thresholds.py` fits them to the weights, on walls that those were not trained on."""

    vug: Threshold
    line: Threshold
    healed: Threshold
    breakout: Threshold
    off_wall: Threshold
    pair: Threshold  # of two bands that face each other, by the weaker one


_FITTED = json.loads(THRESHOLDS_FILE.read_text(encoding="utf-8"))
THRESHOLDS = Thresholds(*(Threshold(**_FITTED[name]) for name in Thresholds._fields))

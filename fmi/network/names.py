"""What the network can call a pixel."""

from enum import IntEnum
from typing import NamedTuple

import cv2
import numpy as np

SURE = 255  # a chance of 1
# Chances that every step goes by. The network was taught that much is matrix, so a third is already likely.
POSSIBLE, LIKELY, CLEAR = 0.1, 0.35, 0.7


class Name(IntEnum):
    """In the order of the network's outputs."""

    MATRIX = 0  # beds, laminae, seams, clasts and nodules too
    VUG = 1
    OPEN = 2
    HEALED = 3
    BREAKOUT = 4
    INDUCED = 5
    TOOL_MARK = 6
    POOR_CONTACT = 7


class Chances(NamedTuple):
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
    def of(cls, by_name: np.ndarray) -> "Chances":
        line = cv2.add(cv2.add(by_name[Name.OPEN], by_name[Name.INDUCED]), by_name[Name.TOOL_MARK])
        return cls(by_name[Name.VUG], line, by_name[Name.BREAKOUT], by_name[Name.POOR_CONTACT])

"""The hole that an image was taken in: its size, its path and its mud."""

from dataclasses import dataclass

import numpy as np

from fmi.core.geometry import apparent_dip, north_from_high_side, true_dip
from petro.core.survey import Survey


@dataclass(frozen=True)
class Hole:
    """Lengths are in metres. `diameter` is one value for each of `depth`, and holds beyond both ends."""

    depth: np.ndarray
    diameter: np.ndarray
    bit_size: float
    penetration: float = 0.0
    survey: Survey = Survey.straight()  # noqa: RUF009 - it is frozen
    high_side: bool = False
    declination: float = 0.0
    rm: float | None = None

    @property
    def radius(self) -> float:
        """The usual radius of the wall."""
        return float(np.median(self.diameter)) / 2

    def diameter_at(self, depth: np.ndarray) -> np.ndarray:
        return np.interp(depth, self.depth, self.diameter)

    def dip_radius(self, depth: np.ndarray) -> np.ndarray:
        """The radius at which the tool sees a plane."""
        return self.diameter_at(depth) / 2 + self.penetration

    def true_dips(self, depth: np.ndarray, dip: np.ndarray, azimuth: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """True dip and azimuth from apparent ones, whose azimuth is from the image's left edge."""
        deviation, heading, left_edge = self.attitude(depth)
        return true_dip(dip, azimuth + left_edge, deviation, heading)

    def apparent_dips(self, depth: np.ndarray, dip: np.ndarray, azimuth: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The inverse of `true_dips`."""
        deviation, heading, left_edge = self.attitude(depth)
        dip, azimuth = apparent_dip(dip, azimuth, deviation, heading)
        return dip, (azimuth - left_edge) % 360

    def attitude(self, depth: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Deviation, hole azimuth, and the angle from the high side to the image's left edge, in degrees."""
        deviation, heading = self.survey.at(depth)
        return deviation, heading, north_from_high_side(deviation, heading - self.declination) * (not self.high_side)

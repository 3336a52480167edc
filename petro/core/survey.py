"""The path of a hole."""

from dataclasses import dataclass

import numpy as np

from petro.core.resample import nearest_index


@dataclass(frozen=True)
class Survey:
    """Deviation and azimuth in degrees at increasing measured depths. Beyond its ends the hole runs straight."""

    depth: np.ndarray
    deviation: np.ndarray
    azimuth: np.ndarray
    convergence: float | None = None  # true azimuth less that on the map's grid, where the survey tells

    @classmethod
    def straight(cls, deviation: float = 0.0, azimuth: float = 0.0) -> "Survey":
        return cls(np.zeros(1), np.array([deviation]), np.array([azimuth]))

    def direction(self, depth: np.ndarray) -> np.ndarray:
        """The unit vector along the hole, as (north, east, down). Between stations the hole is a circular arc."""
        tilt, heading = np.radians(self.deviation), np.radians(self.azimuth)
        stations = np.c_[np.sin(tilt) * np.cos(heading), np.sin(tilt) * np.sin(heading), np.cos(tilt)]
        share, above = np.modf(np.interp(depth, self.depth, np.arange(len(stations)))[..., None])
        start, end = (stations[np.minimum(above[..., 0].astype(int) + k, len(stations) - 1)] for k in (0, 1))
        bend = np.arccos(np.sum(start * end, axis=-1, keepdims=True).clip(-1, 1)) / np.pi
        vector = (1 - share) * np.sinc((1 - share) * bend) * start + share * np.sinc(share * bend) * end
        return vector / np.linalg.norm(vector, axis=-1, keepdims=True)

    def at(self, depth: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Deviation and azimuth. Where the hole is vertical, the azimuth is the nearest station's."""
        north, east, down = self.direction(depth).T
        lean = np.hypot(north, east)
        azimuth = np.where(
            lean > 1e-9, np.degrees(np.arctan2(east, north)), self.azimuth[nearest_index(self.depth, depth)]
        )
        return np.degrees(np.arctan2(lean, down)), azimuth % 360

    def vertical_depth(self, depth: np.ndarray) -> np.ndarray:
        """True vertical depth. Above the first station, where the path is unknown, the hole is taken as vertical."""
        return self.from_wellhead(depth)[:, 2]

    def from_wellhead(self, depth: np.ndarray) -> np.ndarray:
        """(north, east, down) in metres, with the first station straight below the wellhead."""
        path = self.position(np.r_[self.depth[0], depth])
        return np.asarray(path[1:] - path[0] + [0, 0, self.depth[0]])

    def position(self, depth: np.ndarray) -> np.ndarray:
        """(north, east, down) in metres from measured depth zero."""
        along = np.unique(np.r_[0, np.arange(0, np.max(depth, initial=0), 1.0), depth, self.depth])
        legs = self.direction((along[1:] + along[:-1]) / 2) * np.diff(along)[:, None]
        path = np.cumsum(np.r_[np.zeros((1, 3)), legs], axis=0)
        return path[np.searchsorted(along, depth)] - path[np.searchsorted(along, 0)]

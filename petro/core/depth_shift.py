"""The shift that puts an image's depths on the logs'. It may vary with depth."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike


@dataclass(frozen=True)
class DepthShift:
    """Metres that are `added` at these increasing `depths` of the image: linear between them, and steady beyond."""

    depths: np.ndarray
    added: np.ndarray

    @classmethod
    def of(cls, constant: float, ties: Sequence[tuple[float, float]] = ()) -> "DepthShift":
        """`ties` are depths of the image, each with that of the logs."""
        image, logs = np.reshape(sorted(ties) or [(0.0, 0.0)], (-1, 2)).T
        return cls(image, logs - image + constant)

    def __bool__(self) -> bool:
        return bool(self.added.any())

    def at(self, depth: ArrayLike) -> np.ndarray:
        return np.interp(np.asarray(depth), self.depths, self.added)

    def to_logs(self, depth: ArrayLike) -> np.ndarray:
        return np.asarray(depth) + self.at(depth)

    def to_image(self, log_depth: ArrayLike) -> np.ndarray:
        return np.asarray(log_depth) - np.interp(np.asarray(log_depth), self.depths + self.added, self.added)

    def intervals_on_image(self, intervals: Sequence[tuple[str, float, float]]) -> list[tuple[str, float, float]]:
        """From names with their top and bottom on the logs."""
        return [(name, float(self.to_image(top)), float(self.to_image(bottom))) for name, top, bottom in intervals]

    def motion_of_logs(self, unit: str, metres_per_unit: float) -> str:
        """In words, how the logs are moved onto the image."""
        least, most = self.added.min() / metres_per_unit, self.added.max() / metres_per_unit
        ends = (f"{abs(end):.2f} {unit} {'up' if end > 0 else 'down'}" for end in (least, most))
        return " to ".join(dict.fromkeys(ends))


def shift_text(added: np.ndarray) -> str:
    """The range of some shifts, such as `+0.3` or `-0.12 to +0.5`."""
    return " to ".join(dict.fromkeys(f"{round(end, 3) + 0.0:+g}" for end in (np.nanmin(added), np.nanmax(added))))

"""The image as the network sees it, in training and in a run alike."""

import cv2
import numpy as np

from fmi.core.filters import only
from fmi.preprocessing.normalise import Scale

_FINE, _BROAD = 9, 11  # the surroundings of a thin trace in pixels, and of a vug in cells
_CELL = 4  # pixels each way, on which broad means are taken
_QUIETEST = 0.004  # of the scale, about one level of 255; less spread is not stretched further
_SOFT_LIMIT = 4.0  # spreads


def normalised_intensity(pixels: np.ndarray, scale: Scale) -> np.ndarray:
    """0 at the tight end of the whole image's histogram and 1 at the open end, outliers apart. NaN is kept."""
    scale = scale.uncalibrated  # so that scaling an image to the logs does not change how its pixels are classed
    intensity = (scale.signal(pixels) - np.float32(scale.darkest)) / np.float32(scale.span) + np.float32(1)
    return intensity.clip(-0.5, 1.5, out=intensity)


def channels(intensity: np.ndarray) -> list[np.ndarray]:
    """The `normalised_intensity`, its broad and fine contrast over their local spread, and the gaps."""
    seen = np.isfinite(intensity)
    weight, intensity = seen.astype(np.float32), only(intensity, seen)
    broad_weight = _broad_mean(weight) + np.float32(1e-4)
    broad = cv2.resize(_broad_mean(intensity) / broad_weight, intensity.shape[::-1])
    fine = _box(intensity, _FINE) / (_box(weight, _FINE) + np.float32(1e-4))

    def contrast(level: np.ndarray) -> np.ndarray:
        excess = only(intensity - level, seen)
        size = np.abs(excess)
        # The mean of roots, so that a vug does not hide the faint trace beside it.
        spread = (_broad_mean(np.sqrt(size)) / broad_weight) ** 2 + np.float32(_QUIETEST)
        return cv2.divide(excess, size + cv2.resize(np.float32(_SOFT_LIMIT) * spread, size.shape[::-1]), scale=2)

    filled = cv2.copyTo(intensity, seen.view(np.uint8), broad.copy())
    return [3 * filled - np.float32(1.5), contrast(broad), contrast(fine), 1 - weight]


def _broad_mean(values: np.ndarray) -> np.ndarray:
    return _box(cv2.resize(values, None, fx=1 / _CELL, fy=1 / _CELL, interpolation=cv2.INTER_AREA), _BROAD)


def _box(values: np.ndarray, size: int) -> np.ndarray:
    wide = cv2.copyMakeBorder(values, 0, 0, size, size, cv2.BORDER_WRAP)
    return cv2.blur(wide, (size, size))[:, size:-size]

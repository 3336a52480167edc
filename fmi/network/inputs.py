"""The image as the network sees it, in training and in a run alike."""

import cv2
import numpy as np

from fmi.wall.normalise import Scale

STRIDE = 32  # pixels to one of the network's coarsest; its input is a multiple of this each way
_BROAD, _FINE = 41, 9  # pixels: the surroundings of a vug, and of a thin trace
_QUIETEST = 0.004  # of the scale, about one level of 255; less spread is not stretched further
_SOFT_LIMIT = 4.0  # spreads


def darkness(pixels: np.ndarray, scale: Scale) -> np.ndarray:
    """0 at the tight end of the whole image's histogram and 1 at the open end, outliers apart. NaN is kept."""
    scale = scale.uncalibrated  # so that scaling an image to the logs does not change what its pixels are called
    return (scale.signal(pixels) - np.float32(scale.darkest)) / np.float32(scale.span) + np.float32(1)


def channels(dark: np.ndarray) -> np.ndarray:
    """(4, rows, columns): the `darkness`, its broad and fine contrast over their local spread, and the gaps."""
    seen = np.isfinite(dark)
    weight, dark = seen.astype(np.float32), np.where(seen, dark, np.float32(0)).clip(-0.5, 1.5)
    broad_weight, fine_weight = (_box(weight, size) + np.float32(1e-4) for size in (_BROAD, _FINE))
    broad = _box(dark, _BROAD) / broad_weight

    def contrast(level: np.ndarray) -> np.ndarray:
        excess = (dark - level) * weight
        # The mean of roots, so that a vug does not hide the faint trace beside it.
        spread = (_box(np.sqrt(np.abs(excess)), _BROAD) / broad_weight) ** 2 + np.float32(_QUIETEST)
        return 2 * excess / (np.abs(excess) + np.float32(_SOFT_LIMIT) * spread)

    filled = np.where(seen, dark, broad)
    return np.stack(
        [3 * filled - np.float32(1.5), contrast(broad), contrast(_box(dark, _FINE) / fine_weight), 1 - weight]
    )


def _box(values: np.ndarray, size: int) -> np.ndarray:
    wide = cv2.copyMakeBorder(values, 0, 0, size, size, cv2.BORDER_WRAP)
    return cv2.blur(wide, (size, size))[:, size:-size]

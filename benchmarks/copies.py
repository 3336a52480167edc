"""A calibrated image as users really hold it: equalised to 8 bits, or as a picture."""

import numpy as np
from matplotlib import colormaps
from scipy.stats import rankdata


def equalised(image: np.ndarray) -> np.ndarray:
    """Whole levels from 0 to 255 with a flat histogram, high being conductive. NaN is kept."""
    seen, levels = np.isfinite(image), np.full(image.shape, np.nan, np.float32)
    levels[seen] = np.round(255 * rankdata(image[seen]) / seen.sum())
    return levels


def heat_picture(image: np.ndarray, palette: str = "afmhot", gap: tuple[int, int, int] = (255, 255, 255)) -> np.ndarray:
    """RGB bytes of the equalised image, dark being conductive."""
    levels = equalised(image)
    colours = colormaps[palette](255 - np.nan_to_num(levels).astype(int), bytes=True)[..., :3]
    return np.where(np.isnan(levels)[..., None], np.array(gap, np.uint8), colours)

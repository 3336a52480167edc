"""The one grid on which the network sees every wall, so that a file's own sampling cannot matter."""

import math

import cv2
import numpy as np
from scipy.sparse import csr_array

from fmi.core.filters import only

COLUMNS = 352  # a multiple of `STRIDE`; with 288, small vugs lose their outline
ROW_HEIGHT = 1.35  # in columns: 2.6 mm in an 8.5 in hole, about as electrical tools sample it
STRIDE = 32  # pixels to one of the network's coarsest; its input is a multiple of this each way


def on_fixed_grid(values: np.ndarray, first: float, height: float, rows: int) -> np.ndarray:
    """`rows` rows of `COLUMNS`, each as high as `height` of the image's, from `first` rows below its top edge.

    It averages by area where it shrinks, so repeating rows or columns changes nothing. Gaps, and what lies beyond the
    image, are NaN.
    """
    seen, weights = np.isfinite(values), _row_weights(first, height, rows, len(values))
    method = cv2.INTER_AREA if values.shape[1] > COLUMNS else cv2.INTER_LINEAR
    total, share = (
        cv2.resize(weights @ part, (COLUMNS, rows), interpolation=method)
        for part in (only(values, seen), seen.astype(np.float32))
    )
    share[share < 0.5 + 1e-3] = np.nan  # just off a half, so that rounding never decides
    return np.divide(total, share, out=total)


def _row_weights(first: float, height: float, rows: int, own_rows: int) -> csr_array:
    """The share of each new row that each old one covers. A window of at least one old row interpolates linearly."""
    window = max(height, 1.0)
    top = first + (np.arange(rows)[:, None] + 0.5) * height - window / 2
    old = np.floor(top).astype(int) + np.arange(math.ceil(window) + 1)
    share = (np.minimum(old + 1, top + window) - np.maximum(old, top)).clip(0) / window
    share *= (old >= 0) & (old < own_rows)
    entries = share.astype(np.float32).ravel(), old.clip(0, own_rows - 1).ravel(), old.shape[1] * np.arange(rows + 1)
    return csr_array(entries, (rows, own_rows))

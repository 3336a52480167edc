"""Breakouts: bands that face each other. They keep their azimuth down a well, so the firm pairs vouch for weak ones.

Each block gives its `firm_axes`; `well_axes` joins those; and `find_breakouts` then marks the pixels of a block.
"""

import cv2
import numpy as np
from scipy.ndimage import uniform_filter1d

from fmi.core.filters import across_gaps, box_mean, morph, regions_touching, tiles
from fmi.core.geometry import TAU, Grid
from fmi.core.measures import DAMAGE_REACH, MOSTLY
from fmi.damage.artefacts import OPPOSITE_TOLERANCE, opposite
from fmi.segmentation.classes import SURE, THRESHOLDS, Probabilities

_SECTORS, _CELLS_A_TILE = 72, 8  # probabilities are weighed on cells of 5 degrees by about 16 mm
_THETA = (np.arange(_SECTORS) + 0.5) * TAU / _SECTORS
NARROWEST = 15.0  # degrees; a narrower band is a line
_STEADY = 30.0  # metres above and below, over which breakouts keep their azimuth


def firm_axes(probabilities: Probabilities, measured: np.ndarray, grid: Grid, least_diameters: float) -> np.ndarray:
    """By tile, the axis of its firm pairs as a complex number of twice their azimuth, and of their share in size."""
    turns = _bands(probabilities, measured, grid, least_diameters)[1] @ np.exp(2j * _THETA)
    return (turns / np.maximum(np.abs(turns), 1e-9)).reshape(-1, _CELLS_A_TILE).mean(axis=1)


def _bands(
    probabilities: Probabilities, measured: np.ndarray, grid: Grid, least_diameters: float
) -> tuple[np.ndarray, np.ndarray]:
    """By cell, the `band_means` of breakout; and the firm pairs.

    Far from its ends, a breakout on one pad looks like a lifted pad. So a pair goes on while both sides are off.
    """
    means = band_means(probabilities.breakout, measured, grid, least_diameters)
    firm = paired(means) > THRESHOLDS.pair.clear
    if firm.any():
        off_wall = paired(band_means(probabilities.off_wall, measured, grid, least_diameters))
        lanes = morph(firm, cv2.MORPH_DILATE, 2 * _CELLS_A_TILE * grid.rows_for(DAMAGE_REACH) // grid.tile, 1)
        firm |= regions_touching(lanes & (off_wall > THRESHOLDS.pair.clear), firm)
        means = np.where(firm, np.maximum(means, off_wall), means)
    return means, firm


def well_axes(firm: np.ndarray, grid: Grid) -> np.ndarray:
    """By tile of a whole well, the azimuth in radians on which the `firm_axes` near it agree; NaN if there is none."""
    window = 2 * round(grid.sized(_STEADY) / grid.tile / grid.step) + 1
    mean, size = (uniform_filter1d(part, window, mode="constant").round(9) for part in (firm, np.abs(firm)))
    return np.where(np.abs(mean) > MOSTLY * size, np.angle(mean) / 2, np.nan)


def in_line(axes: np.ndarray, theta: np.ndarray) -> np.ndarray:
    return np.abs(np.sin(theta - axes)) < np.sin(np.radians(OPPOSITE_TOLERANCE))


def find_breakouts(
    probabilities: Probabilities, measured: np.ndarray, axes: np.ndarray, grid: Grid, least_diameters: float
) -> np.ndarray:
    """The pixels of firm pairs; and in line with the well's `axes`, those of weak pairs and of single bands."""
    (means, firm), threshold = _bands(probabilities, measured, grid, least_diameters), THRESHOLDS.breakout
    pairs, lanes = paired(means), in_line(axes.repeat(_CELLS_A_TILE)[: len(means), None], _THETA)
    bands = firm | lanes & ((2 * pairs > THRESHOLDS.pair.likely) | (means > threshold.likely))
    if not bands.any():
        return np.zeros_like(measured)
    height, width = _window(grid, least_diameters)
    # A weak band ends at half its own probability, as a firm one does.
    peaks = morph(means * bands, cv2.MORPH_DILATE, 2 * height, 2 * width)
    edge = np.where(peaks > 0, np.minimum(peaks / 2, threshold.likely), SURE).astype(np.uint8)
    patches = probabilities.breakout > _on_pixels(edge, measured, grid)
    patches |= (probabilities.off_wall > THRESHOLDS.off_wall.likely) & _on_pixels(peaks > 0, measured, grid)
    return morph(patches | across_gaps(patches, measured), cv2.MORPH_CLOSE, height * grid.tile // _CELLS_A_TILE, 1)


def hollows_in_line(probabilities: Probabilities, axes: np.ndarray, grid: Grid) -> np.ndarray:
    """To an acoustic tool any hollow is a `vug`. A breakout differs only by its place and its twin."""
    hollows = probabilities.vug > THRESHOLDS.vug.likely
    lined = hollows & in_line(axes[:, None], grid.theta).repeat(grid.tile, axis=0)[: len(hollows)]
    twinned = opposite(lined) | (probabilities.breakout > THRESHOLDS.breakout.possible)
    return regions_touching(hollows, lined & twinned)


def _window(grid: Grid, least_diameters: float) -> tuple[int, int]:
    """The cells of the least breakout."""
    return round(least_diameters * 2 * grid.radius / grid.step / grid.tile * _CELLS_A_TILE), round(
        NARROWEST / 360 * _SECTORS
    )


def band_means(probability: np.ndarray, measured: np.ndarray, grid: Grid, least_diameters: float) -> np.ndarray:
    """By cell, the mean over the measured part of the least breakout. A band that is little seen counts for less."""

    def mean(image: np.ndarray) -> np.ndarray:
        rows = (
            tiles(image, grid.tile).reshape(-1, grid.tile // _CELLS_A_TILE, grid.columns).mean(axis=1, dtype=np.float32)
        )
        return box_mean(
            cv2.resize(rows, (_SECTORS, len(rows)), interpolation=cv2.INTER_AREA), *_window(grid, least_diameters)
        )

    return mean(probability * measured) / np.maximum(mean(measured), 0.5)


def paired(means: np.ndarray) -> np.ndarray:
    """By cell, the less of its `band_means` and the most that faces it."""
    return np.minimum(means, opposite(means))


def _on_pixels(cells: np.ndarray, like: np.ndarray, grid: Grid) -> np.ndarray:
    columns = cells.take((grid.theta * (_SECTORS / TAU)).astype(int), axis=1)
    return columns.repeat(grid.tile // _CELLS_A_TILE, axis=0)[: len(like)]

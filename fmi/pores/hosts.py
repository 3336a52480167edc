"""Which pixels of a bed are its matrix, where it holds two kinds: those that go on in the rock above or below."""

from typing import NamedTuple

import cv2
import numpy as np
from scipy.ndimage import maximum_filter1d, median_filter, uniform_filter1d

from fmi.wall.filters import morph, row_quantile
from fmi.wall.geometry import Grid

_QUANTILES = (0.1, 0.4, 0.85, 0.96)  # of a row; the second is still matrix when half the wall is vugs
_UNIFORM = 0.9  # signal units, within which a row holds one kind of pixel
_TAIL = 0.2  # signal units from the light or darkest quantile to the middle of its kind
_SAME_BED = 0.3  # signal units
_OTHER_BED = 0.8  # of the way that is left to the top of the scale
_BETWEEN = 0.2  # share of a row midway between its two kinds; with more, it is one rough kind
_NODULAR = 0.25  # metres over which the matrix between nodules has its share
_LEAST_MATRIX = 0.12  # that share; vugs as dark as a shale beside them have less
_JOINTED = 0.22  # by so much more than chance, a dark pixel has another below it in a light bed with dark joints
_THICKNESS = 0.07  # metres: the least of a host bed
_BULGE = 0.16  # metres
_REACH = 0.6  # metres


class RowLevels(NamedTuple):
    """Quantiles of each row of a flattened image."""

    light: np.ndarray
    usual: np.ndarray
    dark: np.ndarray
    darkest: np.ndarray

    @classmethod
    def of(cls, flat: np.ndarray, known: np.ndarray) -> "RowLevels":
        return cls(*row_quantile(flat, known, np.array(_QUANTILES)[:, None]).astype(np.float32))


def dark_matrix(levels: RowLevels, flat: np.ndarray, known: np.ndarray, grid: Grid, top: float) -> np.ndarray:
    """By row, the level of the matrix between light nodules; NaN where that is not what the row holds."""
    plateau = median_filter(levels.darkest, grid.rows_for(_THICKNESS) | 1) - _TAIL
    is_mixed = plateau - levels.light >= _UNIFORM
    # Far below `top`, the open end of the scale, it may be another bed and still no void.
    goes_on = np.abs(_hosts(~is_mixed, levels.usual, grid) - plateau).min(axis=0) < np.maximum(
        _SAME_BED, _OTHER_BED * (top - plateau)
    )
    like = (np.abs(flat - plateau[:, None]) < _UNIFORM / 2) & known
    seen, lag = np.maximum(known.sum(axis=1), 1), grid.rows_for(_THICKNESS)
    share = _mean_over(like.sum(axis=1) / seen, is_mixed, grid.rows_for(_NODULAR))
    lasting = (like & np.roll(like, lag, axis=0)).sum(axis=1) / seen
    lasting = _mean_over(
        lasting,
        (levels.usual < plateau - _UNIFORM) & np.roll(levels.usual < plateau - _UNIFORM, lag),
        grid.rows_for(_NODULAR),
    )
    is_common = (share > _LEAST_MATRIX) & (lasting < share * (share + _JOINTED))
    # Where vugs are few, that quantile falls on their rims, which are neither kind.
    is_common &= maximum_filter1d(levels.darkest, grid.rows_for(_THICKNESS)) < plateau + _UNIFORM
    # The bulge of a dark bed reaches only a little way from it.
    beside = np.abs(
        _hosts(levels.dark - levels.light < _UNIFORM, levels.usual, grid, _BULGE) - levels.dark + _TAIL / 2
    ).min(axis=0)
    is_bulge = (beside < _SAME_BED) & (levels.dark - levels.light >= _UNIFORM)
    return np.where(
        is_mixed & goes_on & is_common, plateau, np.where(is_bulge, levels.dark - _TAIL / 2, np.float32(np.nan))
    )


def light_matrix(levels: RowLevels, flat: np.ndarray, known: np.ndarray, grid: Grid) -> np.ndarray:
    """By row, the level of the rock round a cavern or in a spongy zone; NaN elsewhere."""
    light, span = levels.light, levels.dark - levels.light
    is_mixed = span >= _UNIFORM
    midway = (np.abs(flat - (light + span / 2)[:, None]) < span[:, None] / 6) & known
    is_distinct = (
        _mean_over(midway.sum(axis=1) / np.maximum(known.sum(axis=1), 1), is_mixed, grid.rows_for(_THICKNESS))
        < _BETWEEN
    )
    hosts = _hosts(~is_mixed, levels.usual, grid)
    goes_on = light < np.where(np.isfinite(hosts), hosts, -np.inf).max(axis=0) + _UNIFORM
    return np.where(is_mixed & is_distinct & goes_on, np.minimum(levels.usual, light + _TAIL), np.float32(np.nan))


def _hosts(is_uniform: np.ndarray, level: np.ndarray, grid: Grid, reach: float = _REACH) -> np.ndarray:
    """(2, rows): the level of the nearest uniform bed above and below each row; infinite if there is none near."""
    row, thickness = np.arange(len(level)), grid.rows_for(_THICKNESS)
    in_bed = morph(is_uniform[:, None], cv2.MORPH_OPEN, thickness, 1)[:, 0]
    above = np.maximum.accumulate(np.where(in_bed, row, -np.inf)) - thickness // 2
    below = np.minimum.accumulate(np.where(in_bed, row, np.inf)[::-1])[::-1] + thickness // 2
    at = np.array([above, below])
    return np.where(np.abs(at - row) < grid.rows_for(reach), level[at.clip(0, row[-1]).astype(int)], np.inf)


def _mean_over(values: np.ndarray, chosen: np.ndarray, rows: int) -> np.ndarray:
    return uniform_filter1d(values * chosen, rows) / np.maximum(uniform_filter1d(chosen * 1.0, rows), 1e-6)

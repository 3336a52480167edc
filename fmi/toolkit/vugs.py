"""From an image to a mask of its vugs, and from anyone's mask to sizes and curves."""

from __future__ import annotations  # so that help() shows ArrayLike by that name

import numpy as np
from numpy.lib.recfunctions import repack_fields
from numpy.typing import ArrayLike
from scipy.ndimage import find_objects

from fmi.analysis.analyse import analyse
from fmi.core.filters import count_by_row, label_around
from fmi.core.image import ImageLog
from fmi.curves.windowed import Windows, count_labels, image_curves
from fmi.pores.label import Label
from fmi.pores.vugs import GEOMETRY, VUG_FIELDS, vug_geometry
from fmi.settings import Settings
from fmi.toolkit.arguments import checked_image, on_even_grid, with_diameter, with_keys
from petro.core.errors import InputError
from petro.core.logs import LogTable


def segment_vugs(
    image: ImageLog,
    *,
    diameter: float | str | None,
    method: str | None = None,
    cutoff: float | None = None,
    settings: Settings | None = None,
) -> np.ndarray:
    """The pixels that are vugs, and no part of a fracture or an artefact.

    Parameters
    ----------
    image : ImageLog
        As read. Guesses and warnings go to its `notes`.
    diameter : float, str or None
        Of the hole: metres, or text such as ``"8.5in"``. None takes it from the image's file or the `settings`.
    method : {"background", "fixed", "valley", "otsu", "multi-otsu", "mode-sigma"}, optional
        By default that of the `settings`, or else "background", which thresholds each pixel's contrast with its own
        bed, where the network allows a vug. The others cut the plain histogram, and suit one uniform zone.
    cutoff : float, optional
        That of "fixed", in the image's own unit.
    settings : Settings, optional
        For every other parameter, such as `vugs.min_area_cm2`.

    Returns
    -------
    ndarray of bool
        One row for each of ``image.even_depth``; False in gaps.

    Notes
    -----
    It is ``analyse(...).labels == Label.VUG``, and takes as long. Only `Analysis.labels` also tells gaps from rock.

    Examples
    --------
    >>> pixels = np.random.default_rng(0).lognormal(3, 0.1, (200, 240))
    >>> pixels[95:105, 115:125] = 2000
    >>> print(segment_vugs(ImageLog(pixels, 0.0025 * np.arange(200), "conductivity"), diameter=0.2).sum())
    100
    """
    settings = with_keys(with_diameter(settings, diameter), "vugs", method=method, cutoff=cutoff)
    return analyse(checked_image(image), settings).labels[:] == Label.VUG


def measure_vugs(mask: ArrayLike, depth: ArrayLike, *, diameter: float | str) -> np.ndarray:
    """The place, size and shape of each vug of a mask. One that lies across north is one vug.

    Parameters
    ----------
    mask : array_like
        Rows by columns, once round the hole. Whatever is neither 0 nor NaN is vug, so of labels give
        ``labels == Label.VUG``.
    depth : array_like
        Of each row, m, in any order; for a result of this package, ``image.even_depth``. Uneven rows are put on an
        even grid, by the nearest.
    diameter : float or str
        Of the hole: metres, or text such as ``"8.5in"``.

    Returns
    -------
    ndarray
        A structured array, from the top down, of `depth` (m) and `azimuth` (degrees) of each centre; `area_cm2`;
        `diameter_mm` of a circle of that area; `circularity`, 1 for a circle; and `aspect`, long axis over short.

    Notes
    -----
    Pixels that touch, even by a corner, are one vug, and none is too small to list. The perimeter is by Crofton's
    formula, and the axes are those of the ellipse with the same moments.

    Examples
    --------
    >>> mask = np.zeros((20, 100), bool)
    >>> mask[4:7, [98, 99, 0, 1]] = True  # 3 by 4 pixels of 1 cm, across north
    >>> print(measure_vugs(mask, 0.01 * np.arange(20), diameter=1 / np.pi)["area_cm2"].round(6))
    [12.]
    """
    values, grid = on_even_grid("mask", mask, depth, diameter)
    is_vug = np.nan_to_num(values) != 0
    if len(used := set(np.unique(values[is_vug]).tolist())) > 1 and Label.NOT_MEASURED in used and used <= set(Label):
        raise InputError("mask: these are labels, whose gaps and fractures are no vugs. Give labels == Label.VUG.")
    table = vug_geometry(is_vug, grid)[0] if is_vug.any() else np.empty(0, VUG_FIELDS)
    return repack_fields(np.sort(table, order=["depth", "azimuth"])[list(GEOMETRY)])


def porosity_curves(
    labels: ArrayLike, depth: ArrayLike, *, diameter: float | str, window: float = 0.1, step: float = 0.025
) -> LogTable:
    """The shares of the wall that are vug and fracture, in a moving window.

    Parameters
    ----------
    labels : array_like
        Rows by columns of `Label`: 0 matrix, 1 vug, 2 open fracture, 3 artefact, and 255 or NaN not measured. A mask
        of True and False is one of vugs, with no gaps; a picture of 0 and 255 must be made one first.
    depth : array_like
        Of each row, m, in any order; for a result of this package, ``image.even_depth``. Uneven rows are put on an
        even grid, by the nearest.
    diameter : float or str
        Of the hole: metres, or text such as ``"8.5in"``.
    window, step : float, optional
        The window's length, and the spacing of the curves' depths, m.

    Returns
    -------
    petro.LogTable
        `PHI_VUG` and `FRAC_AREA`, as shares of the wall that was measured and is no artefact, and NaN where that is
        under 5 %; and `COVER`, the share that was measured.

    Notes
    -----
    The wall's share of vugs estimates the rock's. A tool draws a fracture far wider than it is, so `FRAC_AREA` is only
    an upper bound on fracture porosity.

    Examples
    --------
    >>> labels = np.tile([1, 0, 0, 0, 2, 255, 255, 255, 255, 255], (50, 1))
    >>> curves = porosity_curves(labels, 0.01 * np.arange(50), diameter=0.2)
    >>> [round(curves.mean(name), 6) for name in ("PHI_VUG", "FRAC_AREA", "COVER")]
    [0.2, 0.2, 0.5]
    """
    values, grid = on_even_grid("labels", labels, depth, diameter)
    if _is_white_on_black(values):
        raise InputError(
            "labels: this is a picture of 0 and 255, but 255 means not measured. For a mask give mask > 127."
        )
    values = np.nan_to_num(values, nan=Label.NOT_MEASURED)
    if (unknown := values[~np.isin(values, list(Label))]).size:
        raise InputError(f"labels: {unknown[0]:g} is no Label. Give 0 matrix, 1 vug, 2 fracture, 3 artefact or 255.")
    checked = with_keys(None, "image_curves", window_m=window, step_m=step).image_curves
    sums, windows = count_labels(values), Windows.over(grid, len(values), checked.window_m, checked.step_m)
    sums["measured"] = count_by_row(values != Label.NOT_MEASURED)
    curves = image_curves(sums, [], windows, has_apertures=False)
    return LogTable(curves.depth, {name: curves.curves[name] for name in ("PHI_VUG", "FRAC_AREA", "COVER")})


def _is_white_on_black(values: np.ndarray) -> bool:
    """Barren rock has only these two labels too, but its gaps run down the hole or round it, and are no spots."""
    is_white = values == Label.NOT_MEASURED
    if not is_white.any() or not (is_white | (values == 0)).all():
        return False
    sizes = [[part.stop - part.start for part in box] for box in find_objects(label_around(is_white)[0]) if box]
    return bool((np.median(sizes, axis=0) < np.divide(values.shape, 2)).all() and not is_white.all(axis=1).any())

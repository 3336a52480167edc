"""From an image to another: conditioned, filled in, its edges, or the probability of each class."""

from __future__ import annotations  # so that help() shows ArrayLike by that name

from collections.abc import Iterator
from dataclasses import replace

import cv2
import numpy as np
from numpy.typing import ArrayLike

from fmi.analysis.analyse import describe_image
from fmi.core import filters
from fmi.core.geometry import TAU, Grid
from fmi.core.image import ImageLog
from fmi.pipeline.first_pass import lay_out, plane_task
from fmi.pipeline.tasks import PlaneTask, classify_block, condition_block
from fmi.planes.edges import sobel
from fmi.preprocessing.levelling import unshifted
from fmi.segmentation.classes import PixelClass
from fmi.settings import Settings
from fmi.toolkit.arguments import USUAL_DIAMETER, as_pixels, checked_image, with_diameter


def _tasks(image: ImageLog, diameter: float | str | None, settings: Settings | None) -> Iterator[PlaneTask]:
    hole, (scale, settings, _), _ = describe_image(image, with_diameter(settings, diameter), None, image.notes)
    for block in lay_out(image, image.grid(hole.radius), settings):
        yield plane_task(image, hole, scale, settings, block)


def condition_image(image: ImageLog, *, diameter: float | str | None, settings: Settings | None = None) -> ImageLog:
    """Remove what the tool added: button stripes, shading, and the gain and depth error of each pad.

    Parameters
    ----------
    image : ImageLog
        As read. Guesses go to its `notes`.
    diameter : float, str or None
        Of the hole: metres, or text such as ``"8.5in"``. None takes it from the image's file or the `settings`.
    settings : Settings, optional
        The section `conditioning` switches each step off.

    Returns
    -------
    ImageLog
        Of the same kind and unit, on the even grid. Gaps, dead buttons and rows where the tool stuck are NaN.

    Notes
    -----
    A fault must last for about a metre to be told from rock. `analyse` does this itself, so give it the image as read.

    Examples
    --------
    >>> pixels = np.random.default_rng(0).lognormal(3, 0.05, (400, 96))
    >>> pixels[:, 40] *= 0.5  # a weak button
    >>> clean = condition_image(ImageLog(pixels, 0.005 * np.arange(400), "conductivity"), diameter=0.2)
    >>> round(pixels[:, 40].mean()), round(clean.pixels[:, 40].mean())
    (10, 20)
    """
    pixels = np.empty((checked_image(image).rows, image.columns), np.float32)
    for task in _tasks(image, diameter, settings):
        block, conditioned = task.block, condition_block(task)[0].image
        values = np.where(conditioned.measured, task.scale.value(conditioned.values), np.nan)
        pixels[block.interior_start : block.interior_stop] = values[block.interior]
    return replace(image, pixels=pixels, depth=image.even_depth, colours=None)


def class_probabilities(
    image: ImageLog, *, diameter: float | str | None, settings: Settings | None = None
) -> np.ndarray:
    """What the network takes each pixel for.

    Parameters
    ----------
    image : ImageLog
        As read. Guesses go to its `notes`.
    diameter : float, str or None
        Of the hole: metres, or text such as ``"8.5in"``. None takes it from the image's file or the `settings`.
    settings : Settings, optional
        For `image.mud` and the section `conditioning`.

    Returns
    -------
    ndarray of float32
        Classes by rows by columns, on the image's even grid, from 0 to 1. The first index is a `PixelClass`, and the
        classes of a pixel sum to 1. In a gap they are a guess from what lies round it.

    Notes
    -----
    The network learned from drawn walls alone, so on real rock these rank pixels and are no true probabilities. Labels
    also depend on contrast and geometry: see `segment_vugs`. The result takes 32 bytes a pixel.

    Examples
    --------
    >>> pixels = np.random.default_rng(0).lognormal(3, 0.1, (200, 240))
    >>> pixels[np.hypot(*np.ogrid[-100:100, -120:120]) < 6] = 2000
    >>> found = class_probabilities(ImageLog(pixels, 0.0025 * np.arange(200), "conductivity"), diameter=0.2)
    >>> PixelClass(found[:, 100, 120].argmax()).name, PixelClass(found[:, 30, 30].argmax()).name
    ('VUG', 'MATRIX')
    """
    found = np.empty((len(PixelClass), checked_image(image).rows, image.columns), np.float32)
    for task in _tasks(image, diameter, settings):
        block, levelled = task.block, condition_block(task)[0]
        classified = classify_block(levelled, task)
        for kind, probability in enumerate(classified.by_class):
            own = classified.on_grid(probability, task.grid, len(task.pixels))
            own = unshifted(own, levelled.shift, int(kind == PixelClass.MATRIX))
            found[kind, block.interior_start : block.interior_stop] = own[block.interior]
    return np.divide(found, found.sum(axis=0), out=found)


def fill_gaps(pixels: ArrayLike) -> np.ndarray:
    """Give each gap the weighted mean of the measured pixels near it, round the hole too.

    Parameters
    ----------
    pixels : array_like
        Rows by columns, in any unit, with NaN where not measured.

    Returns
    -------
    ndarray of float
        Of the same shape, with no NaN. Measured pixels are unchanged; an image that has none becomes zeros.

    Notes
    -----
    For display, and so that a filter has something to read. What it fills in is no evidence: count no pore there.

    Examples
    --------
    >>> print(fill_gaps([[np.nan, 2, 3, 3, 3, 4]]).round(2))  # its neighbours are 2 and 4
    [[3. 2. 3. 3. 3. 4.]]
    """
    values, radius = as_pixels("pixels", pixels), USUAL_DIAMETER / 2
    measured, columns = np.isfinite(values), values.shape[1]
    square_pixels = Grid(0, TAU * radius / columns, columns, radius)
    return np.where(measured, values, filters.fill_gaps(values.astype(np.float32), measured, square_pixels))


def sobel_edges(pixels: ArrayLike, *, sigma: float = 0.0) -> tuple[np.ndarray, np.ndarray]:
    """The size and direction of an image's gradient, by Sobel's operator, with its two sides joined.

    Parameters
    ----------
    pixels : array_like
        Rows by columns, in any unit, with NaN where not measured.
    sigma : float, optional
        Pixels of Gaussian blur to apply first.

    Returns
    -------
    magnitude : ndarray of float32
        In the unit of `pixels`, for each pixel. It is 0 in a gap and beside one, so a gap makes no edge.
    direction : ndarray of float32
        Toward higher values, in degrees from -180 to 180: 0 is to the right, and 90 is down the rows.

    Notes
    -----
    Pixels count as square. A thin trace has an edge on each side; `find_planes` takes second derivatives for those.

    Examples
    --------
    >>> magnitude, direction = sobel_edges(3 * np.mgrid[:5, :8][0])  # it rises by 3 a row
    >>> print(magnitude[2, 0], direction[2, 0])
    3.0 90.0
    """
    values = as_pixels("pixels", pixels)
    filled, unit_pixels = fill_gaps(values).astype(np.float32), Grid(0, 1, values.shape[1], values.shape[1] / TAU)
    filled = filters.blur(filled, sigma, sigma) if sigma > 0 else filled
    is_whole = ~filters.morph(np.isnan(values), cv2.MORPH_DILATE, 3, 3)
    across, down = (sobel(filled, unit_pixels, 1, *orders) * is_whole for orders in ((1, 0), (0, 1)))
    return np.hypot(across, down), np.degrees(np.arctan2(down, across))

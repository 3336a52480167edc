"""An image, or some picks, on matplotlib axes that the caller can go on drawing on."""

from __future__ import annotations  # so that help() shows ArrayLike by that name

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.projections import PolarAxes
from numpy.typing import ArrayLike

from fmi.core.image import ImageLog
from fmi.planes.picks import Pick
from fmi.plot.composite import PICK_STYLES, sinusoid_lines
from fmi.plot.pictures import heat, label_overlay, shades
from fmi.pores.histogram import fit_scale
from fmi.pores.label import Label
from fmi.preprocessing.normalise import static_image
from fmi.settings import Settings
from fmi.toolkit.arguments import as_pixels, checked_image
from petro.core.errors import InputError
from petro.core.orientation import pole_on_net

_MOST_ROWS = 20_000  # about 50 m; of a longer image, evenly spaced rows are drawn


def plot_image(
    image: ImageLog, *, picks: list[Pick] | None = None, labels: ArrayLike | None = None, ax: Axes | None = None
) -> Axes:
    """Draw an image as a static one, dark for open, with picks or labels over it.

    Parameters
    ----------
    image : ImageLog
        Of any kind.
    picks : list of Pick, optional
        Beds are green, open fractures blue and healed ones pink; each is dotted where its trace does not show.
    labels : array_like, optional
        The `Label` of each pixel of the image's even grid, or a mask of vugs. The image is then grey.
    ax : matplotlib.axes.Axes, optional
        By default, those of a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        With degrees from the left edge across, and depth in metres down.

    Notes
    -----
    Of an image longer than 20,000 rows only some are drawn: cut it first, by `ImageLog.keep_interval`.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> image = ImageLog(np.arange(360.0).reshape(10, 36), 100 + 0.1 * np.arange(10), "static")
    >>> print(np.round(plot_image(image, ax=Figure().subplots()).get_ylim(), 2))
    [100.95  99.95]
    """
    skip = 1 + (checked_image(image).rows - 1) // _MOST_ROWS
    pixels = image.read(np.arange(0, image.rows, skip))
    shade = shades(static_image(fit_scale(image, pixels, Settings(), image.notes).signal(pixels)))
    rgb = heat(shade) if labels is None else label_overlay(shade, _shown_labels(labels, image, skip, np.isnan(pixels)))
    ax, top = ax or plt.subplots(figsize=(4, 8), layout="constrained")[1], image.top - skip * image.step / 2
    bottom = top + len(pixels) * skip * image.step
    ax.imshow(rgb, extent=(0, 360, bottom, top), aspect="auto")
    for paths, colour, width, style in sinusoid_lines(list(picks or [])):
        in_degrees = [path * (360, 1) for path in paths]
        ax.add_collection(LineCollection(in_degrees, colors=colour, linewidths=1.5 * width, linestyles=style), False)
    ax.set(xticks=range(0, 361, 90), xlabel="Azimuth (degrees)", ylabel="Depth (m)")
    ax.ticklabel_format(axis="y", useOffset=False)
    return ax


def _shown_labels(labels: ArrayLike, image: ImageLog, skip: int, gaps: np.ndarray) -> np.ndarray:
    if (shape := np.shape(labels)) != (image.rows, image.columns):
        raise InputError(f"labels: they are {shape}, and the image {image.rows, image.columns}. Give one a pixel.")
    shown = as_pixels("labels", np.asarray(labels)[::skip])
    return np.where(gaps | np.isnan(shown), Label.NOT_MEASURED, shown).astype(np.uint8)


def plot_stereonet(picks: list[Pick], *, ax: Axes | None = None) -> Axes:
    """Draw the poles of some picks on an equal-area net of the lower hemisphere.

    Parameters
    ----------
    picks : list of Pick
        Their true angles are drawn; or their apparent ones, if none has true ones. The title says which.
    ax : matplotlib.axes.Axes, optional
        Polar or plain. By default, the polar axes of a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        With north up and a radius of 1, and one line of markers for each type of pick.

    Notes
    -----
    A level plane lies at the centre, and a steep one near the rim, opposite its down-dip direction. Nothing corrects
    for the planes that a hole seldom meets because they run along it.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> plot_stereonet([], ax=Figure().subplots()).get_title()
    'Poles of 0 planes, by true dip'
    """
    ax = ax or plt.subplots(subplot_kw={"projection": "polar"}, layout="constrained")[1]
    _draw_net(ax)
    true = np.reshape([(pick.true_dip, pick.true_azimuth) for pick in picks], (-1, 2))
    is_true = np.isfinite(true).any() or not len(true)
    angles = true if is_true else np.array([(pick.apparent_dip, pick.apparent_azimuth) for pick in picks])
    is_known = np.isfinite(angles).all(axis=1)
    for kind, (colour, marker, label) in PICK_STYLES.items():
        if (own := is_known & np.array([pick.type == kind for pick in picks], bool)).any():
            bearing, radius = pole_on_net(*angles[own].T)
            x, y = (bearing, radius) if ax.name == "polar" else (radius * np.sin(bearing), radius * np.cos(bearing))
            ax.plot(x, y, marker, color=colour, markersize=4, label=label)
            ax.legend(loc="upper left", bbox_to_anchor=(0.95, 1.05), frameon=False)
    ax.set_title(f"Poles of {is_known.sum()} planes, by {'true' if is_true else 'apparent'} dip")
    return ax


def _draw_net(ax: Axes) -> None:
    rings = pole_on_net(np.array([30, 60, 90]), np.zeros(3))[1]
    if isinstance(ax, PolarAxes):
        ax.set(theta_zero_location="N", theta_direction=-1, ylim=(0, 1))
        ax.set_rgrids(rings[:2], ["30", "60"])
        ax.set_thetagrids([0, 90, 180, 270], list("NESW"))
    else:
        for radius in rings:
            ax.add_patch(plt.Circle((0, 0), radius, fill=False, color="0.7"))
        ax.set(aspect=1, xlim=(-1.02, 1.02), ylim=(-1.02, 1.02), frame_on=False, xticks=[], yticks=[])
        ax.text(0, 0.98, "N", ha="center", va="top")

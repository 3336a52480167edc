"""The composite plot as a figure that is returned to the caller, and not saved."""

from matplotlib.figure import Figure

from fmi.analysis.analyse import Analysis
from fmi.plot.composite import composite_tracks
from petro.core.errors import InputError
from petro.core.units import Length, interval_text
from petro.plot.notebook import track_figure
from petro.plot.tracks import plot_style


def plot_composite(analysis: Analysis, top: float | str | None = None, bottom: float | str | None = None) -> Figure:
    """Draw the images, picks, masks, tadpoles and image curves side by side.

    Parameters
    ----------
    analysis : Analysis
        From `analyse`. The key `plots.tracks` of its settings chooses among the tracks.
    top, bottom : float or str, optional
        The interval, in metres or as text with a unit, such as ``"8202ft"``. It is cut to the image, whose ends are
        the defaults.

    Returns
    -------
    matplotlib.figure.Figure
        With depths in the image's `depth_unit`. It shows as the value of a notebook's cell; pyplot does not hold it.

    Raises
    ------
    InputError
        If the interval holds none of the image.
    """
    image = analysis.image
    upper = image.top if top is None else Length.parse(top).metres("m")
    lower = image.bottom if bottom is None else Length.parse(bottom).metres("m")
    span = max(upper, image.top), min(lower, image.bottom)
    if span[0] >= span[1]:
        raise InputError(
            f"{interval_text(upper, lower, 'm')} holds none of the image, which runs from "
            f"{interval_text(image.top, image.bottom, 'm')}. Give top above bottom, in metres or as in '8202ft'."
        )
    with plot_style():
        every = composite_tracks(analysis, None, None)
        tracks = [every[name] for name in analysis.settings.plots.tracks if name in every] or list(every.values())
        return track_figure(tracks, 2 * len(tracks) + 1, span, image.depth_unit, analysis.curves.well or image.name)

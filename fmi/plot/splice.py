"""The picture of a splice: at each change-over, both runs as they were corrected, and what was made of them."""

import numpy as np
from matplotlib.figure import Figure

from fmi.analysis.analyse import Analysis
from fmi.plot.pictures import heat, shades
from fmi.preprocessing.normalise import static_image
from petro.core.units import METRES_PER
from petro.plot.tracks import BLUE

_MOST_JOINS = 8


def splice_figure(analysis: Analysis) -> Figure | None:
    """None if no run takes over from another."""
    runs, unit = analysis.image.runs, analysis.image.depth_unit
    joins = [(runs[at - 1], run, run.change_over) for at, run in enumerate(runs) if run.change_over is not None]
    if not (joins := joins[:_MOST_JOINS]):
        return None
    figure = Figure(figsize=(10, 4 * len(joins)), layout="constrained")
    for row, (upper, lower, (above, below)) in zip(
        figure.subplots(len(joins), 3, sharey="row", squeeze=False), joins, strict=True
    ):
        spliced = np.r_[above[: len(above) // 2], below[len(above) // 2 :]]
        moved = f"{lower.file}\n{lower.depth_shift:+.3f} m, {lower.turn_deg:+.0f} degrees, gain {lower.gain:.2f}"
        bottom, cut, top = (lower.top + lower.change_over_length * np.array([0.5, 0, -0.5])) / METRES_PER[unit]
        for axes, pixels, title in zip(row, (above, below, spliced), (upper.file, moved, "Spliced"), strict=True):
            rgb = heat(shades(static_image(analysis.scale.signal(pixels), analysis.scale.quantiles)))
            axes.imshow(rgb, extent=(0, 360, bottom, top), aspect="auto")
            axes.plot([0, 15, np.nan, 345, 360], [cut] * 5, color=BLUE, linewidth=3)
            axes.set(title=title, xticks=range(0, 361, 90))
        row[0].set_ylabel(f"Depth ({unit})")
        row[0].ticklabel_format(axis="y", useOffset=False)
    return figure

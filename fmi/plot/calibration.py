"""The fit of an image's levels to the logs."""

import numpy as np
from matplotlib.figure import Figure

from fmi.analysis.analyse import Analysis
from fmi.calibration.fit import Fit
from petro.core.units import METRES_PER
from petro.plot.tracks import BLACK, GREY, ORANGE, plain_log_labels

_SEEN_BY_LOG = (0.002, 0.998)  # quantiles of the matrix


def calibration_figure(analysis: Analysis, fit: Fit) -> Figure:
    figure = Figure(figsize=(14, 5), layout="constrained")
    curve, along, against = figure.subplots(1, 3, width_ratios=(1, 2, 1))
    verdict = "used" if analysis.scale.is_calibrated else "REFUSED"
    figure.suptitle(
        f"The image scaled to RXO ({verdict}): on depths left out it explains {max(fit.explained, 0):.0%} of the "
        f"variance, and misses by a factor of {np.exp(fit.misfit):.2f}"
    )
    values, conductivity = analysis.scale.uncalibrated.value(fit.signal), np.exp(fit.conductivity)
    low, high = np.searchsorted(np.cumsum(fit.matrix_share), _SEEN_BY_LOG)
    curve.plot(values, conductivity, "--", color=GREY, label="From the image's texture alone")
    curve.plot(values[low : high + 1], conductivity[low : high + 1], color=BLACK, label="Where beds have the level")
    curve.set(xlabel="Level", ylabel="Conductivity (mS/m)", yscale="log")
    curve.legend(loc="best")

    unit, (logged, predicted) = analysis.image.depth_unit, 1000 / np.exp([fit.logged, fit.left_out])
    along.plot(fit.depth / METRES_PER[unit], logged, ".", color=BLACK, markersize=4, label="RXO")
    along.plot(fit.depth / METRES_PER[unit], predicted, ".", color=ORANGE, markersize=4, label="Image, left out")
    along.set(xlabel=f"Depth of the image ({unit})", ylabel="Resistivity (ohm.m)", yscale="log")
    along.ticklabel_format(axis="x", useOffset=False)
    along.legend(loc="best")

    ends = [logged.min(), logged.max()]
    against.plot(ends, ends, color=GREY)
    against.plot(logged, predicted, ".", color=ORANGE, markersize=4)
    against.set(xlabel="RXO (ohm.m)", ylabel="Image, left out (ohm.m)", xscale="log", yscale="log")
    for axis in (curve.yaxis, along.yaxis, against.xaxis, against.yaxis):
        plain_log_labels(axis)
    return figure

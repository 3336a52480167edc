"""The histograms on which vugs are cut off."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fmi.analysis.analyse import Analysis
from fmi.core.image import blocks
from fmi.pipeline.tasks import block_trials
from fmi.pores.histogram import sample_pixels
from fmi.pores.labelling import CONTRAST_BINS
from fmi.pores.voids import plain_cutoff
from fmi.preprocessing.normalise import CALIBRATED
from petro.plot.log_composite import VUG_COLOUR
from petro.plot.tracks import GREY, plain_log_labels

_UNITS = {
    "conductivity": "Conductivity (mS/m)",
    "resistivity": "Resistivity (ohm.m)",
    "amplitude": "Amplitude",
    "picture": "Level (dark is low)",
}
_MULTIPLES = np.array([0.4, 0.6, 0.8, 1, 1.3, 1.7])  # of the cut-off
_STRETCHES, _STRETCH = 5, 1.0  # how many, and their metres
_DASHES = ("-", "--", "-.", ":")


def histogram_figure(analysis: Analysis) -> Figure:
    figure = Figure(figsize=(14, 4), layout="constrained")
    plain, contrast, sensitivity = figure.subplots(1, 3)
    scale = analysis.scale
    signal = scale.signal(sample_pixels(analysis.image))
    counts, edges = np.histogram(signal[np.isfinite(signal)], 100)
    plain.stairs(counts / counts.sum(), scale.value(edges), fill=True, color=GREY)
    plain.set(title="The image's values", xlabel=_UNITS.get(scale.kind, "Level"), ylabel="Share of pixels")
    plain.set_xscale("log" if scale.kind in CALIBRATED else "linear")

    shares = analysis.contrast_counts / max(analysis.contrast_counts.sum(), 1)
    contrast.stairs(np.maximum(shares, 1e-7), CONTRAST_BINS, fill=True, color=GREY)
    contrast.set(
        title="Contrast with the bed, without traces and artefacts",
        xlabel="Matrix standard deviations; open is to the right",
        ylabel="Share of pixels",
        yscale="log",
        ylim=(1e-6, 1),
    )
    for axis in (contrast.yaxis, *[plain.xaxis] * (scale.kind in CALIBRATED)):
        plain_log_labels(axis)
    for index, rule in enumerate(analysis.rules):
        factor = rule.settings.cutoff_factor
        axes, cutoff = (
            (contrast, rule.settings.sigmas * factor)
            if rule.cutoff is None
            else (plain, float(scale.value(plain_cutoff(rule.cutoff, factor, scale))))
        )
        label = f"Vug cut-off, {rule.name[:30]}: {cutoff:.4g} ({rule.settings.method})"
        axes.axvline(cutoff, color=VUG_COLOUR, linestyle=_DASHES[index % len(_DASHES)], label=label)
        axes.legend(loc="upper right")
    _draw_sensitivity(sensitivity, analysis)
    return figure


def _draw_sensitivity(axes: Axes, analysis: Analysis) -> None:
    """Label a few stretches again at other cut-offs, by the method that holds outside any zone."""
    grid, rule, first = analysis.grid, analysis.rules[0], analysis.first_pass
    every = list(blocks(analysis.image.rows, grid, _STRETCH, halo=0))
    chosen = (every[at] for at in np.unique(((np.arange(_STRETCHES) + 0.5) * len(every) / _STRETCHES).astype(int)))
    layout = [first.intermediates.block_at(one.start).part(one.start, one.stop, grid.tile) for one in chosen]
    factors = rule.settings.cutoff_factor * _MULTIPLES
    trials = [
        block_trials(first.label_task(one, [rule]), first.intermediates.rows_of(one), factors.tolist())
        for one in layout
    ]
    sums, counts = map(np.concatenate, zip(*trials, strict=True))
    porosity = counts.sum(axis=0) / max(sums["rock"].sum(), 1)
    axes.plot(factors, porosity, "o-", color=GREY)
    axes.axvline(rule.settings.cutoff_factor, color=VUG_COLOUR, label="As used")
    axes.set(
        title=f"Vug porosity and the cut-off, over {len(sums) * grid.step:.1f} m of the well",
        xlabel="vugs.cutoff_factor",
        ylabel="PHI_VUG (v/v)",
    )
    axes.set_ylim(0, 1.2 * max(porosity) or 0.01)
    axes.legend(loc="upper right")

"""The histograms on which vugs are cut off."""

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fmi.engine.analysis import Analysis
from fmi.engine.tasks import block_labels
from fmi.pores.histogram import sample_pixels
from fmi.pores.labelling import CONTRAST_BINS
from fmi.wall.image import blocks
from fmi.wall.normalise import CALIBRATED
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
        axes, cutoff = (
            (contrast, rule.settings.sigmas) if rule.cutoff is None else (plain, float(scale.value(rule.cutoff)))
        )
        label = f"Vug cut-off, {rule.name[:30]}: {cutoff:.4g} ({rule.settings.method})"
        axes.axvline(cutoff, color=VUG_COLOUR, linestyle=_DASHES[index % len(_DASHES)], label=label)
        axes.legend(loc="upper right")
    _draw_sensitivity(sensitivity, analysis)
    return figure


def _draw_sensitivity(axes: Axes, analysis: Analysis) -> None:
    """Label a few stretches again at other cut-offs, by the method that holds outside any zone."""
    grid, rule, scale = analysis.grid, analysis.rules[0], analysis.scale
    layout = list(blocks(analysis.image.rows, grid, _STRETCH, margin=0.1))
    layout = [
        layout[index] for index in np.unique(((np.arange(_STRETCHES) + 0.5) * len(layout) / _STRETCHES).astype(int))
    ]
    if rule.cutoff is None:
        cutoffs, label = _MULTIPLES, "vugs.sigmas, min_contrast and headroom, all times this"
        limits = rule.settings.model_dump(include={"sigmas", "min_contrast", "headroom"})
        rules = [
            rule._replace(settings=rule.settings.changed(**{key: times * value for key, value in limits.items()}))
            for times in cutoffs.tolist()
        ]
    else:
        signals = rule.cutoff + np.log(_MULTIPLES)
        cutoffs, label = scale.value(signals), f"Cut-off: {_UNITS.get(scale.kind, 'Level')}"
        rules = [rule._replace(cutoff=float(signal)) for signal in signals]
    tasks = [analysis.first_pass.label_task(block, []) for block in layout]
    porosity = []
    for one in rules:
        sums = np.concatenate([block_labels(replace(task, rules=[one]))[1] for task in tasks])
        porosity.append(sums["vug"].sum() / max(sums["rock"].sum(), 1))
    axes.plot(cutoffs, porosity, "o-", color=GREY)
    axes.axvline(cutoffs[_MULTIPLES == 1][0], color=VUG_COLOUR, label="As used")
    axes.set(
        title=f"Vug porosity and the cut-off, over {len(sums) * grid.step:.1f} m of the well",
        xlabel=label,
        ylabel="PHI_VUG (v/v)",
    )
    axes.set_ylim(0, 1.2 * max(porosity) or 0.01)
    axes.legend(loc="upper right")

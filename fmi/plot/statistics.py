"""Pictures of a whole well's picks and pores: stereonets and roses, vug sizes, and the porosity spectrum."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from fmi.analysis.analyse import Analysis
from fmi.curves.pixel_porosity import POROSITY_BINS, Spectrum
from fmi.plot.composite import PICK_STYLES
from petro.core.orientation import pole_on_net
from petro.core.units import METRES_PER
from petro.plot.log_composite import VUG_COLOUR
from petro.plot.tracks import BLACK, BLUE, GREEN, GREY, ORANGE, PURPLE, SKY, VERMILION, plain_log_labels

_SET_COLOURS = (BLUE, ORANGE, PURPLE, SKY, VERMILION, GREEN)
_ROSE_EDGES = np.radians(np.arange(0, 361, 10))
_MOST_WINDOWS = 8000  # several to a pixel


def stereonet_figure(analysis: Analysis) -> Figure:
    figure = Figure(figsize=(12, 8.6))
    figure.subplots_adjust(0.04, 0.05, 0.96, 0.9, 0.3, 0.55)
    nets, roses = figure.subplots(
        2, 3, subplot_kw={"projection": "polar", "theta_offset": np.pi / 2, "theta_direction": -1}
    )
    for net, rose, (kind, (colour, marker, label)) in zip(nets, roses, PICK_STYLES.items(), strict=True):
        picks = [pick for pick in analysis.picks if pick.type == kind]
        numbers = sorted({pick.set for pick in picks} - {0})[: len(_SET_COLOURS)]
        groups = [
            (
                f"Set {number}: {found.dip:.0f}/{found.azimuth:03.0f}",
                shade,
                [pick for pick in picks if pick.set == number],
            )
            for number, shade in zip(numbers, _SET_COLOURS, strict=False)
            for found in [analysis.sets[number - 1]]
        ]
        groups.append(("Others", GREY if numbers else colour, [pick for pick in picks if pick.set not in numbers]))
        stacked = np.zeros(len(_ROSE_EDGES) - 1)
        for name, shade, members in groups:
            dip, azimuth = np.reshape([(pick.true_dip, pick.true_azimuth) for pick in members], (-1, 2)).T
            if members:
                net.plot(
                    *pole_on_net(dip, azimuth),
                    marker,
                    color=shade,
                    markersize=4 if len(picks) < 300 else 1.5,
                    label=name,
                )
                counts = np.histogram(np.radians(azimuth), _ROSE_EDGES)[0]
                some = counts > 0
                rose.bar(_ROSE_EDGES[:-1][some], counts[some], _ROSE_EDGES[1], stacked[some], align="edge", color=shade)
                stacked = stacked + counts
        net.set_rgrids(pole_on_net(np.array([30, 60]), np.zeros(2))[1], ["30", "60"])
        net.set(ylim=(0, 1), title=f"{label}s: {len(picks)}\npoles, equal area, lower hemisphere")
        rose.set(ylim=(0, max(stacked.max(), 1)), title="Count by true dip direction")
        rose.yaxis.set_major_locator(MaxNLocator(3, integer=True, prune="lower"))
        for axes in (net, rose):
            axes.set_thetagrids([0, 90, 180, 270], list("NESW"))
        if numbers:
            net.legend(
                loc="upper center",
                bbox_to_anchor=(0.5, -0.1),
                ncols=3,
                frameon=False,
                columnspacing=0.6,
                handletextpad=0,
            )
    return figure


def vug_size_figure(analysis: Analysis) -> Figure:
    figure = Figure(figsize=(10, 4), layout="constrained")
    diameter, area = analysis.vugs["diameter_mm"], analysis.vugs["area_cm2"]
    edges = np.geomspace(min(diameter.min(initial=4), 4), max(diameter.max(initial=0) * 1.01, 100), 30)
    panels = (
        (None, "Vugs", f"{len(diameter):,} vugs by size"),
        (area / max(area.sum(), 1e-9), "Share of vug area", "Their area by size"),
    )
    for axes, (weights, label, title) in zip(figure.subplots(1, 2), panels, strict=True):
        axes.stairs(np.histogram(diameter, edges, weights=weights)[0], edges, fill=True, color=VUG_COLOUR)
        axes.set(xscale="log", xlabel="Diameter of a circle of equal area (mm)", ylabel=label, title=title)
        axes.set_xticks([size for size in (5, 10, 20, 50, 100, 200) if size <= edges[-1]])
        axes.set_ylim(bottom=0)
        plain_log_labels(axes.xaxis)
    return figure


def spectrum_figure(analysis: Analysis, spectrum: Spectrum) -> Figure:
    figure, unit = Figure(figsize=(5.5, 9), layout="constrained"), analysis.image.depth_unit
    axes, half = figure.subplots(), analysis.windows.length / 2
    top, bottom = (spectrum.depth[0] - half) / METRES_PER[unit], (spectrum.depth[-1] + half) / METRES_PER[unit]
    extent = (0, POROSITY_BINS[-2] + POROSITY_BINS[1], bottom, top)
    some = spectrum.shares[:: 1 + len(spectrum.shares) // _MOST_WINDOWS]
    picture = axes.imshow(np.sqrt(some), extent=extent, aspect="auto", cmap="Blues", vmin=0, vmax=1)
    shares = np.array([0, 0.01, 0.05, 0.2, 0.5, 1])
    figure.colorbar(picture, label="Share of the window's pixels").set_ticks(
        list(np.sqrt(shares)), labels=[f"{share:g}" for share in shares]
    )
    axes.plot(
        analysis.curves["PHIT_HR"],
        analysis.curves.depth / METRES_PER[unit],
        color=BLACK,
        linewidth=0.6,
        label="PHIT_HR",
    )
    axes.set(
        xlim=extent[:2],
        title="Porosity spectrum",
        xlabel="Pixel porosity (v/v); the last bin runs to 1",
        ylabel=f"Measured depth ({unit})",
    )
    axes.ticklabel_format(useOffset=False)
    axes.legend(loc="upper right")
    return figure

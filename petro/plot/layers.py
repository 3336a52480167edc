"""Layers drawn over the curves they were made from."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from petro.core.logs import LogTable
from petro.export.layers import POROSITIES, Layers
from petro.models.fracture_tensor import to_components
from petro.plot.log_composite import POROSITY_STEPS, line
from petro.plot.painter import Painter
from petro.plot.tracks import GREY, VERMILION, Series, Track, draw_tracks, plot_style, round_up

_MOST_NUMBERED = 30
_NO_DATA = "#E4E4E4"
_POROSITY_STEPS = (0.0002, 0.0005, 0.001, 0.002, 0.005, 0.01, *POROSITY_STEPS)


def save_layer_plot(path: Path, curves: LogTable, layers: Layers) -> None:
    edges, active = layers.layering.measured, layers.coverage > 0

    def shade(painter: Painter) -> None:
        painter.fill([np.c_[[0, 1, 1, 0], edges[[k, k, k + 1, k + 1]]] for k in np.flatnonzero(~active)], _NO_DATA)

    def track(title: str, curve: str, values: np.ndarray, limits: tuple[float, float], log: bool = False) -> Track:
        steps = np.repeat(np.where(active, values, np.nan), 2)
        series = line(curves, curve, curve, limits, GREY, logarithmic=log)
        series.append(Series("Layers", np.repeat(edges, 2)[1:-1], steps, limits, VERMILION, logarithmic=log))
        return Track(title, 1.0, series, shade, legend=[Patch(color=_NO_DATA, label="Inactive")] * (not active.all()))

    matrix, flow = layers.systems["matrix"], to_components("", layers.systems["fractures"].permeability)
    tracks = [
        track(
            f"{name.title()} (v/v)", curve, porosity, (0, round_up(np.r_[curves.get(curve), porosity], _POROSITY_STEPS))
        )
        for name, curve in POROSITIES.items()
        for porosity in [layers.systems[name].porosity]
    ]
    tracks += [
        track("Matrix k (mD)", "PERM", matrix.along, (0.001, 10000), log=True),
        *(
            track(f"Fracture k {name} (mD)", f"PERM_FRAC_{axes}", flow[f"_{axes}"], (0.01, 100000), log=True)
            for name, axes in (("east", "XX"), ("north", "YY"), ("down", "ZZ"))
        ),
        track("Matrix water (v/v)", "SW_MAT" if "SW_MAT" in curves else "SW", matrix.water, (1, 0)),
        track("Block size (m)", "", layers.block_size, (0.01, 100), log=True),
    ]
    path.parent.mkdir(exist_ok=True)
    with plot_style():
        figure = Figure(figsize=(14, 11.7))
        draw_tracks(figure, tracks, edges[0], edges[-1], curves.depth_unit, curves.well or "Layers")
        figure.savefig(path, dpi=120)


def save_lorenz_plot(path: Path, layers: Layers) -> None:
    """A steep piece gives more of the flow than it holds of the pores."""
    curve = layers.lorenz
    storage, flow = curve.at(layers.layering.vertical)
    storage, flow = storage / curve.storage[-1], flow / curve.flow[-1]
    with plot_style():
        figure = Figure(figsize=(6, 6), layout="constrained")
        axes = figure.subplots()
        axes.plot(curve.storage / curve.storage[-1], curve.flow / curve.flow[-1], color=GREY, label="Curves")
        axes.plot(storage, flow, ".-", color=VERMILION, linewidth=1, label="Layers")
        for number in range(len(storage) - 1) if len(storage) <= _MOST_NUMBERED else ():
            middle = storage[number : number + 2].mean(), flow[number : number + 2].mean()
            axes.annotate(str(number + 1), middle, (-3, 3), textcoords="offset points", ha="right")
        axes.set(title="Stratigraphic Lorenz plot, from the top down", xlim=(-0.03, 1.03), ylim=(-0.03, 1.03))
        axes.set(xlabel="Share of porosity times thickness", ylabel="Share of kh, fractures included")
        axes.legend(loc="upper left")
        figure.savefig(path, dpi=120)

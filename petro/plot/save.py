"""Writing the pictures of an evaluation."""

from pathlib import Path

from matplotlib.figure import Figure

from petro.core.logs import LogTable
from petro.plot.crossplots import CROSSPLOTS, PlotData
from petro.plot.log_composite import log_tracks, plot_title
from petro.plot.tracks import draw_tracks, plot_style
from petro.stages.evaluation import Evaluation


def save_plots(folder: Path, logs: LogTable, result: Evaluation, core: LogTable | None) -> None:
    folder.mkdir(exist_ok=True)
    data = PlotData(logs, result, core)
    with plot_style():
        _log_figure(logs, result.curves, core).savefig(folder / "logs.png", dpi=120)
        for name, (needs, draw) in CROSSPLOTS.items():
            if data.has(needs):
                figure = Figure(figsize=(6, 5))
                axes = figure.add_axes((0.11, 0.1, 0.84, 0.83))
                draw(axes, data)
                axes.grid(color="0.9", linewidth=0.5)
                axes.set_axisbelow(True)
                if axes.get_legend_handles_labels()[0]:
                    axes.legend(loc="upper left")
                figure.savefig(folder / f"{name}.png", dpi=120)


def _log_figure(logs: LogTable, curves: LogTable, core: LogTable | None) -> Figure:
    tracks = log_tracks(logs, curves, core)
    tracks = [track for track in tracks if track.series] or tracks[:1]
    figure = Figure(figsize=(max(1.5 * len(tracks) + 1, 7), 11.7))
    top, bottom = curves.depth[0], max(curves.depth[-1], curves.depth[0] + 0.1)
    draw_tracks(figure, tracks, top, bottom, curves.depth_unit, plot_title(curves, "Log evaluation"))
    return figure

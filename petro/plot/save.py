"""Writing the pictures of an evaluation."""

from pathlib import Path

from matplotlib.figure import Figure

from petro.core.logs import LogTable
from petro.plot.crossplots import CROSSPLOTS, PlotData
from petro.plot.log_composite import log_composite
from petro.plot.tracks import plot_style
from petro.stages.evaluation import Evaluation


def save_plots(folder: Path, logs: LogTable, result: Evaluation, core: LogTable | None) -> None:
    folder.mkdir(exist_ok=True)
    data = PlotData(logs, result, core)
    with plot_style():
        log_composite(logs, result.curves, core).savefig(folder / "logs.png", dpi=120)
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

"""Writing the pictures and the report of a run."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from fmi.engine.analysis import Analysis
from fmi.pores.pixel_porosity import Spectrum
from fmi.qc.calibration import calibration_figure
from fmi.qc.composite import composite_tracks
from fmi.qc.header import title_block
from fmi.qc.histogram import histogram_figure
from fmi.qc.report import write_report
from fmi.qc.stages import stage_figure
from fmi.qc.statistics import spectrum_figure, stereonet_figure, vug_size_figure
from fmi.qc.structure import structure_figure
from petro.core.logs import LogTable
from petro.core.notes import Notes, Progress
from petro.core.threads import in_background
from petro.plot.pages import PAPER, save_pages
from petro.plot.tracks import draw_tracks, plot_style

_PDF = "qc/composite.pdf"


def save_qc(
    folder: Path,
    analysis: Analysis,
    logs: LogTable | None,
    porosity: LogTable | None,
    spectrum: Spectrum | None,
    figures: dict[str, Any],
    notes: Notes,
    progress: Progress,
    earlier: Path | None,
) -> None:
    """Write qc/, and the report but for its tiles. `figures` are the summary's, and `earlier` a run of this image."""
    progress("Plotting", 0, 1)
    qc, image, options = folder / "qc", analysis.image, analysis.settings.plots
    qc.mkdir(exist_ok=True)
    title = analysis.curves.well or image.name
    with plot_style():
        every = composite_tracks(analysis, logs, porosity)
        if absent := [name for name in options.tracks if name not in every]:
            notes.warn(f"There is nothing to draw in these tracks: {', '.join(absent)}.")
        tracks = [every[name] for name in options.tracks if name in every] or list(every.values())
        overview = Figure(figsize=PAPER[options.paper])
        draw_tracks(overview, tracks, image.top, image.bottom, image.depth_unit, f"Overview of {title}")
        stages = stage_figure(analysis, every, notes)
        drawings: dict[str, Callable[[], Figure]] = {
            "histogram": partial(histogram_figure, analysis),
            "stereonet": partial(stereonet_figure, analysis),
            "vug_sizes": partial(vug_size_figure, analysis),
            "stages": lambda: stages,
        }
        if spectrum:
            drawings["spectrum"] = partial(spectrum_figure, analysis, spectrum)
        if analysis.scale_fit:
            drawings["calibration"] = partial(calibration_figure, analysis, analysis.scale_fit)
        _save_png(qc / "composite.png", lambda: overview)  # first, as two threads must never draw one figure
        last = _save_pixels(qc / "structure.png", structure_figure(analysis))
        span, block = (image.top, image.bottom), title_block(analysis, notes.warnings)
        with in_background(1) as thread:
            pictures = [thread.submit(_save_png, qc / f"{name}.png", draw) for name, draw in drawings.items()]
            pdf, old, unit = folder / _PDF, earlier and earlier / _PDF, image.depth_unit
            save_pages(pdf, overview, tracks, span, unit, title, options.scale, progress, block, last, old)
            for picture in pictures:
                picture.result()
    write_report(folder, analysis, every, porosity, figures, notes)


def _save_png(path: Path, draw: Callable[[], Figure]) -> None:
    draw().savefig(path, dpi=120, pil_kwargs={"compress_level": 2})


def _save_pixels(path: Path, figure: Figure) -> np.ndarray:
    """And return them, so that the PDF need not draw the figure again."""
    figure.savefig(path, dpi=170, pil_kwargs={"compress_level": 2})
    with Image.open(path) as picture:
        return np.asarray(picture.convert("RGB"))

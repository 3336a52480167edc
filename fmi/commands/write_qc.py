"""Writing the pictures and the report of a run."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from fmi.analysis.analyse import Analysis
from fmi.curves.pixel_porosity import Spectrum
from fmi.parallel.memory import let_go_of_garbage
from fmi.plot.calibration import calibration_figure
from fmi.plot.composite import composite_tracks
from fmi.plot.header import title_block
from fmi.plot.histogram import histogram_figure
from fmi.plot.splice import splice_figure
from fmi.plot.stages import stage_figure
from fmi.plot.statistics import spectrum_figure, stereonet_figure, vug_size_figure
from fmi.plot.structure import structure_figure
from fmi.viewer.report import write_report
from petro.core.logs import LogTable
from petro.core.notes import Notes, Progress
from petro.plot.pages import PAPER, save_pages
from petro.plot.tracks import Track, draw_tracks, plot_style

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
        _save_figures(qc, analysis, every, spectrum, notes)
        last = _save_pixels(qc / "structure.png", structure_figure(analysis))
        overview = Figure(figsize=PAPER[options.paper])
        draw_tracks(overview, tracks, image.top, image.bottom, image.depth_unit, f"Overview of {title}")
        _save_png(qc / "composite.png", overview)
        let_go_of_garbage()
        span, block = (image.top, image.bottom), title_block(analysis, notes.warnings)
        pdf, old, unit = folder / _PDF, earlier and earlier / _PDF, image.depth_unit
        save_pages(pdf, overview, tracks, span, unit, title, options.scale, progress, block, last, old)
    del overview, last
    let_go_of_garbage()
    write_report(folder, analysis, every, porosity, figures, notes)


def _save_figures(
    qc: Path, analysis: Analysis, tracks: dict[str, Track], spectrum: Spectrum | None, notes: Notes
) -> None:
    _save_png(qc / "stages.png", stage_figure(analysis, tracks, notes))
    _save_png(qc / "histogram.png", histogram_figure(analysis))
    _save_png(qc / "stereonet.png", stereonet_figure(analysis))
    _save_png(qc / "vug_sizes.png", vug_size_figure(analysis))
    if spectrum:
        _save_png(qc / "spectrum.png", spectrum_figure(analysis, spectrum))
    if joins := splice_figure(analysis):
        _save_png(qc / "splice.png", joins)
    if analysis.scale_fit:
        _save_png(qc / "calibration.png", calibration_figure(analysis, analysis.scale_fit))


def _save_png(path: Path, figure: Figure) -> None:
    figure.savefig(path, dpi=120, pil_kwargs={"compress_level": 2})


def _save_pixels(path: Path, figure: Figure) -> np.ndarray:
    """And return them, so that the PDF need not draw the figure again."""
    figure.savefig(path, dpi=170, pil_kwargs={"compress_level": 2})
    with Image.open(path) as picture:
        return np.asarray(picture.convert("RGB"))

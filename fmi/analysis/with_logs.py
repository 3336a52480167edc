"""What conventional logs add to the image curves."""

from dataclasses import replace

import numpy as np

from fmi.analysis.analyse import Analysis
from fmi.calibration.well_logs import WellLogs
from fmi.curves.pixel_porosity import Spectrum, high_resolution_porosity, porosity_spectrum
from fmi.curves.windowed import mark_shale
from petro.core.curve_names import CURVES
from petro.core.depth_shift import DepthShift
from petro.core.logs import Curve, LogTable
from petro.core.notes import Notes
from petro.core.resample import interpolate
from petro.io.results.well_header import well_header
from petro.stages.evaluation import evaluate


def add_log_based_curves(analysis: Analysis, well: WellLogs | None, notes: Notes) -> Spectrum | None:
    """Add PHIT_HR and the logs' flags, and clear VSH_IMG in clean rock."""
    curves, settings = analysis.curves, analysis.settings
    curves.parameters |= well_header(analysis.image.parameters | (well.logs.parameters if well else {}))
    evaluated, shift = _evaluated(analysis, well)
    if shift:
        curves.curves["DEPTH_SHIFT"] = Curve(shift.at(curves.depth), *CURVES["DEPTH_SHIFT"])

    def at_image(name: str) -> np.ndarray:
        return interpolate(evaluated.depth, evaluated.get(name), shift.to_logs(curves.depth))

    mark_shale(curves, at_image("VSH"), clean=settings.shale.clean_index, cutoff=settings.shale.cutoff)
    if "VSH" not in evaluated:
        notes.assume("With no gamma ray to check it, VSH_IMG takes the most conductive rock for shale, even if clean.")
    if not analysis.scale.is_calibrated or settings.image.mud == "oil":
        notes.leave_out("it needs a calibrated image in water-based mud", "PHIT_HR")
        return None
    if "PHIT" not in evaluated:
        notes.leave_out("it needs porosity logs", "PHIT_HR")
        return None
    return _add_pixel_porosity(analysis, at_image("PHIT"))


def on_image_depth(table: LogTable, analysis: Analysis) -> LogTable:
    """Curves at the logs' depths, moved onto the image's, in which its picks and every picture are given."""
    return replace(table, depth=analysis.shift.to_image(table.depth))


def _evaluated(analysis: Analysis, well: WellLogs | None) -> tuple[LogTable, DepthShift]:
    """The logs' curves, and the shift that puts the image on their depths."""
    settings = analysis.settings
    if well and (settings.merge.find_shift_m or "image" in settings.shale.methods):  # only these need the image
        result = evaluate(well.logs, analysis.curves, settings)
        return result.curves, result.settings.merge.shift
    return well.evaluated if well else LogTable(analysis.curves.depth), settings.merge.shift


def _add_pixel_porosity(analysis: Analysis, log_porosity: np.ndarray) -> Spectrum:
    curves, settings, windows = analysis.curves, analysis.settings, analysis.windows
    pore = windows.ratio(analysis.sums["pore"], analysis.sums["rock"])
    porosity = high_resolution_porosity(
        curves.depth, pore, log_porosity, log_resolution=settings.merge.log_resolution_m
    )
    curves.curves["PHIT_HR"] = Curve(porosity, "v/v", "Total porosity at the image's resolution")
    curves.curves["FLAG"] = curves.curves.pop("FLAG")  # it stays the last curve
    depth = windows.consecutive()
    mean = np.interp(depth, curves.depth, porosity)
    return porosity_spectrum(depth, analysis.signal_counts, mean, settings.cementation.matrix_exponent)

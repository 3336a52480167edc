"""Whether and how an uncalibrated image is scaled to the logs' flushed-zone resistivity."""

from typing import NamedTuple

import numpy as np

from fmi.calibration.fit import Fit, fit_levels
from fmi.calibration.levels import Levels, count_levels
from fmi.calibration.well_logs import WellLogs
from fmi.core.image import ImageLog
from fmi.preprocessing.normalise import Scale
from fmi.settings import Settings
from petro.core.depth_shift import DepthShift
from petro.core.errors import InputError
from petro.core.flags import Flag
from petro.core.notes import Notes
from petro.core.resample import to_log_resolution

_LEAST_EXPLAINED = 0.6  # the log of another well reached 0.3 by chance
_MOST_MISFIT = np.log(1.65)
_TABLE_POINTS = 40
_DIGITS = 5
_NOT_THE_ROCK = Flag.BAD_HOLE | Flag.CASING


class Scaling(NamedTuple):
    scale: Scale
    settings: Settings  # with the calibration
    fit: Fit | None = None  # also one that was refused


def scale_to_logs(
    image: ImageLog, scale: Scale, sample: np.ndarray, well: WellLogs | None, settings: Settings, notes: Notes
) -> Scaling:
    """`scale` is the image's own, and `sample` is of its values."""
    options = settings.image
    if (obstacle := _obstacle(image, scale, settings)) or options.calibrate == "none":
        if options.calibrate == "rxo":
            raise InputError(f"--calibrate rxo: {image.name} cannot be scaled, as {obstacle}. Leave the flag out.")
        if options.calibration:
            notes.warn(f"image.calibration is not used, as {obstacle or 'image.calibrate is none'}.")
        return Scaling(scale, settings.changed(image=options.changed(calibration=[])))
    fit, refusal = _fit(image, scale, sample, well)
    table = _table(fit, scale) if fit and not refusal else []
    if options.calibration and options.calibration != table:
        notes.assume("The image is scaled to conductivity by image.calibration; empty that to fit it again.")
        return Scaling(scale.calibrated(options.calibration), settings)
    if not (fit and table):
        if options.calibrate == "rxo":
            raise InputError(f"--calibrate rxo: {image.name} was not scaled to the logs: {refusal}")
        if well and "RXO" in well.logs:
            notes.warn(f"The image was not scaled to the logs: {refusal}")
        elif well:
            notes.assume(f"The image was not scaled to the logs: {refusal}")
        return Scaling(scale, settings, fit)
    notes.assume(
        f"The image is taken for an electrical one, and scaled to RXO: on depths left out it predicts that log to "
        f"{np.expm1(fit.misfit):.0%} (--calibrate none to change).",
        routine=True,
    )
    options = options.changed(calibration=table, calibration_error=round(min(fit.error, 3.0), 3))
    return Scaling(scale.calibrated(table), settings.changed(image=options), fit)


def _obstacle(image: ImageLog, scale: Scale, settings: Settings) -> str:
    if scale.is_calibrated:
        return f"it holds {image.kind} already"
    if image.kind == "dynamic":
        return "a dynamic image has lost the level of its beds"
    if image.kind == "amplitude":
        return "amplitude does not follow resistivity"
    return "an image in oil-based mud does not follow RXO" if settings.image.mud == "oil" else ""


def _fit(image: ImageLog, scale: Scale, sample: np.ndarray, well: WellLogs | None) -> tuple[Fit | None, str]:
    """The fit, and why it cannot be used if it cannot."""
    if well is None or "RXO" not in well.logs:
        return None, "there is no shallow resistivity. Give --logs that hold one, or name it with --curve RXO=NAME."
    levels, resistivity = count_levels(image, scale, sample), well.without(_NOT_THE_ROCK, well.logs["RXO"])
    try:
        fit = fit_levels(levels, _shift(levels, resistivity, well).to_image(well.logs.depth), resistivity)
    except ValueError as error:
        return None, f"{error}. A longer image may do, or --calibrate none."
    if fit.explained >= _LEAST_EXPLAINED and fit.misfit <= _MOST_MISFIT:
        return fit, ""
    return fit, (
        f"on depths left out, the fit explains {max(fit.explained, 0):.0%} of RXO's variance and misses it by a factor "
        f"of {np.exp(fit.misfit):.2f}, where {_LEAST_EXPLAINED:.0%} and {np.exp(_MOST_MISFIT):.2f} are the limits. "
        "Check that the image is static and electrical, which end is conductive (--kind), and that the logs are of "
        "this well and on depth (--match-depths)."
    )


def _shift(levels: Levels, resistivity: np.ndarray, well: WellLogs) -> DepthShift:
    depth = np.concatenate([cells.depth for cells in levels.stretches])
    shares = np.concatenate([cells.matrix for cells in levels.stretches])
    rank = np.where(shares.any(axis=1), shares @ np.cumsum(levels.share), np.nan)
    smoothed = to_log_resolution(depth, rank, depth, resolution=well.settings.merge.log_resolution_m)
    return well.shift(depth, smoothed, -np.log(np.where(resistivity > 0, resistivity, np.nan)))


def _table(fit: Fit, scale: Scale) -> list[tuple[float, float]]:
    """The fit as params.toml holds it. The run uses this too, so that it can be repeated exactly."""
    even = np.linspace(fit.conductivity[0], fit.conductivity[-1], _TABLE_POINTS)
    kept = np.unique(np.searchsorted(fit.conductivity, even).clip(0, len(fit.signal) - 1))
    table: list[tuple[float, float]] = []
    for pair in zip(scale.value(fit.signal[kept]), np.exp(fit.conductivity[kept]), strict=True):
        value, conductivity = (float(f"{number:.{_DIGITS}g}") for number in pair)
        if not table or (value != table[-1][0] and conductivity != table[-1][1]):
            table.append((value, conductivity))
    return table

"""Putting an image on the logs' depths: by the user's ties, or by matching it to a log."""

import numpy as np

from fmi.calibration.matching import STEP, Match, match_curves
from fmi.calibration.well_logs import WellLogs
from fmi.core.filters import row_quantile
from fmi.core.image import ImageLog
from fmi.core.measures import STATIONS
from fmi.preprocessing.normalise import Scale
from fmi.settings import Settings
from petro.core.depth_shift import shift_text
from petro.core.errors import InputError, abridged
from petro.core.flags import Flag
from petro.core.notes import Notes
from petro.core.resample import interpolate, to_log_resolution
from petro.core.units import depth_text, interval_text
from petro.io.tables.depth_ties import with_ties_read

_USUAL_REACH = 3.0  # metres to each side; two trips on one cable seldom differ by more
_ROWS_AT_ONCE = 8192
_OFF_THE_END = 0.05  # metres by which a rounded tie may miss the image


def with_depth_ties(image: ImageLog, scale: Scale, well: WellLogs | None, settings: Settings, notes: Notes) -> Settings:
    """The settings with `merge.depth_ties` read or found, as they ask."""
    merge = settings.merge
    if merge.match_depths and merge.ties_file:
        raise InputError("--match-depths and --depth-ties both give the shift of the image. Keep one.")
    if merge.match_depths:
        if well is None:
            raise InputError("--match-depths needs --logs. Give both.")
        return _matched(image, scale, well, settings, notes)
    settings, (top, bottom) = with_ties_read(settings, image.depth_unit, notes), np.nanquantile(image.depth, [0, 1])
    for depth, _ in settings.merge.depth_ties:
        if not top - _OFF_THE_END <= depth <= bottom + _OFF_THE_END:
            raise InputError(
                f"{merge.ties_file or 'merge.depth_ties'}: the tie at {depth_text(depth, image.depth_unit)} lies "
                f"outside the image, {interval_text(top, bottom, image.depth_unit)}. Check its unit, or remove it."
            )
    return settings


def _matched(image: ImageLog, scale: Scale, well: WellLogs, settings: Settings, notes: Notes) -> Settings:
    merge, depth = settings.merge, np.arange(image.top, image.bottom, STEP)
    if not (names := [name for name in ("RXO", "GR", "NPHI") if name in well.logs]):
        raise InputError("--match-depths needs an RXO, GR or NPHI log. Name one with --curve, or give --depth-ties.")
    reach, level = merge.find_shift_m or _USUAL_REACH, _as_logged(image, scale, settings, depth)
    steps = np.arange(-round(reach / STEP), len(depth) + round(reach / STEP))
    merge = merge.changed(match_depths=False, find_shift_m=0.0)
    for name in names:
        values = well.without(Flag.BAD_HOLE | Flag.CASING, well.logs[name])
        values = -np.log(np.where(values > 0, values, np.nan)) if name == "RXO" else values  # it rises with the image
        if match := match_curves(
            level, interpolate(well.logs.depth, values, depth[0] + merge.depth_shift_m + STEP * steps)
        ):
            at, shift = depth[match.samples], match.shift + merge.depth_shift_m
            notes.assume(
                f"The image is shifted by {shift_text(shift)} m onto {name}, with which it then correlates at "
                f"{np.median(match.correlation):.2f}; see depth_ties.csv."
            )
            _tell_unmatched(match, at, image.depth_unit, notes)
            ties = [(upper, lower) for upper, lower in np.c_[at, at + shift].round(4).tolist()]
            return settings.changed(merge=merge.changed(depth_ties=ties, depth_shift_m=0.0))
    notes.warn(
        f"No clear depth shift within {reach:g} m matches the image to {' or '.join(names)}, so none was added. Widen "
        "merge.find_shift_m, or give --depth-ties."
    )
    return settings.changed(merge=merge)


def _as_logged(image: ImageLog, scale: Scale, settings: Settings, depth: np.ndarray) -> np.ndarray:
    """The median round the hole, high where conductive, as a log would see it at these depths."""
    rows, medians = np.arange(0, image.rows, max(1, int(STEP / image.step / 2))), []
    for part in np.array_split(rows, 1 + image.rows // _ROWS_AT_ONCE):
        signal = scale.signal(image.read(part)[:, :: max(1, image.columns // STATIONS)])
        medians.append(row_quantile(signal, np.isfinite(signal)))
    level = np.concatenate(medians).astype(float) * (-1 if scale.is_resistive_open else 1)
    at, resolution = image.top + image.step * rows, settings.merge.log_resolution_m
    if scale.is_logarithmic:  # a tool averages conductivity
        return np.log(to_log_resolution(at, np.exp(level), depth, resolution=resolution))
    return to_log_resolution(at, level, depth, resolution=resolution)


def _tell_unmatched(match: Match, depth: np.ndarray, unit: str, notes: Notes) -> None:
    runs = np.flatnonzero(np.diff(np.r_[0, ~match.is_good, 0])).reshape(-1, 2)
    ends = np.c_[runs[:, 0] - 1, runs[:, 1]].clip(0, len(depth) - 1)
    if spans := [interval_text(top, bottom, unit) for top, bottom in depth[ends]]:
        notes.warn(f"The image and the logs give no match from {abridged(spans)}. The shift there is its neighbours'.")

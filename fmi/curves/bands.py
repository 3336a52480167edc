"""LOW and HIGH curves: how far vug and fracture porosity may be from the truth."""

import numpy as np

from fmi.curves.windowed import Sums, Windows
from fmi.preprocessing.normalise import CALIBRATED
from fmi.settings import Fractures, Kind, Settings
from petro.core.curve_names import CURVES
from petro.core.logs import Curve, LogTable
from petro.core.resample import to_log_resolution

_LARGEST_SURPRISE = 1e-3  # square metres; a larger vug shows on both sides of a gap
# These two were set on synthetic wells, for the band to hold the truth at nine depths in ten.
_MISSED = 0.14  # of the porosity found: the rims of small vugs, and vugs that were taken for their bed
_MISSED_IN_OIL = 0.2  # besides, as a resistive vug hardly shows in a tight bed
_STRAY = 0.002  # porosity: a vug or two, which may be false or may hide
_REACH = 1.28  # standard deviations to each side of an aperture: eight cases in ten
# Standard deviations of ln aperture.
_USUAL_CONSTANTS = 0.3  # a plain parallel conductor, which no tool quite is
_OWN_CONSTANTS = 0.15  # the user has given the tool's
_ENLARGED = 1.25  # times the width seen, which an enlarged fracture may have
_LOOSEST_BOUND = 50.0  # an equivalent width may be so many times the aperture


def in_oil(kind: Kind, settings: Settings) -> bool:
    """Whether open features are resistive, so that cemented ones look the same."""
    return settings.image.mud == "oil" and kind not in ("amplitude", "picture")


def add_bands(curves: LogTable, sums: Sums, vugs: np.ndarray, windows: Windows, settings: Settings, kind: Kind) -> None:
    """Add the four curves to those of `image_curves`, made from the same `sums`."""
    bands = {
        "PHI_VUG": _vug_band(curves, sums, vugs, windows, settings.merge.log_resolution_m, kind),
        "PHI_FRAC": _fracture_band(curves, sums, windows, settings),
    }
    if in_oil(kind, settings):
        more = _MISSED_IN_OIL * curves["PHI_VUG"]
        bands = {"PHI_VUG": (0 * more, bands["PHI_VUG"][1] + more), "PHI_FRAC": (0 * more, curves["FRAC_AREA"])}
    for name, (low, high) in bands.items():
        for side, values in (("LOW", np.minimum(low, curves[name])), ("HIGH", np.maximum(high, curves[name]))):
            curves.curves[f"{name}_{side}"] = Curve(values.clip(0, 1), *CURVES[f"{name}_{side}"])


def _vug_band(
    curves: LogTable, sums: Sums, vugs: np.ndarray, windows: Windows, resolution: float, kind: Kind
) -> tuple[np.ndarray, np.ndarray]:
    """The porosity by a stricter and a looser cut-off, and in quadrature with that what the unseen wall may hold."""
    porosity, unseen = curves["PHI_VUG"], np.hypot(_unseen_scatter(sums, vugs, windows, resolution), _STRAY)
    strict, loose = (windows.ratio(sums[name], sums["rock"]) for name in ("vug_low", "vug_high"))
    more = loose - porosity + _MISSED * porosity
    less = porosity - strict + _MISSED * porosity * (kind not in CALIBRATED)  # 8 bits swell the vugs of dark beds
    return porosity - np.hypot(less, unseen), porosity + np.hypot(more, unseen)


def _unseen_scatter(sums: Sums, vugs: np.ndarray, windows: Windows, resolution: float) -> np.ndarray:
    """The standard error of taking the seen wall for the whole, for vugs scattered at random, at a log's resolution."""
    grid, depth = windows.grid, windows.depth
    area = 1e-4 * vugs["area_cm2"]
    rows = np.rint(grid.row_at(vugs["depth"])).astype(int).clip(0, windows.rows - 1)
    squares = np.bincount(rows, area * np.minimum(area, _LARGEST_SURPRISE), windows.rows)
    by_row = (windows.ratio(part, np.ones(windows.rows)) for part in (squares, sums["rock"]))
    squares, pixels = (to_log_resolution(depth, part, depth, resolution=resolution) for part in by_row)
    height = max(np.sqrt(np.pi) * resolution / 2, windows.length) / grid.step  # rows that the response amounts to
    seen = np.maximum(pixels, 1) * height * grid.step * grid.arc
    return np.sqrt((1 - pixels / grid.columns).clip(0) * squares * height) / seen


def _fracture_band(curves: LogTable, sums: Sums, windows: Windows, settings: Settings) -> tuple[np.ndarray, np.ndarray]:
    porosity, options, usual = curves["PHI_FRAC"], settings.fractures, Fractures()
    if "APERTURE" not in curves:
        return porosity / _LOOSEST_BOUND, porosity
    is_usual = (options.luthi_b, options.luthi_c) == (usual.luthi_b, usual.luthi_c)
    calibration = settings.image.calibration_error if settings.image.calibration else 0.0
    factor = np.exp(_REACH * np.hypot(_USUAL_CONSTANTS if is_usual else _OWN_CONSTANTS, calibration))
    enlarged = np.nan_to_num(windows.ratio(sums["enlarged"], sums["opening"]))  # it may be a row of vugs
    return porosity * (1 - enlarged) / factor, porosity * (enlarged * _ENLARGED + (1 - enlarged) * factor)

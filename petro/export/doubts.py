"""What the curves say against themselves, which every export must pass on."""

import numpy as np

from petro.core.depth_shift import DepthShift, shift_text
from petro.core.flags import UPPER_BOUND_WORDS, Flag
from petro.core.logs import LogTable
from petro.core.notes import Notes

# For each bit: its words in a table, and its warning.
DOUBTS = {
    Flag.INDICATIVE: (
        "porosity is indicative",
        "Vug and fracture porosity are only indicative, as the image is not calibrated. Compare --case low and high.",
    ),
    Flag.UNCALIBRATED_PERM: (
        "matrix permeability is uncalibrated",
        "Matrix permeability is not calibrated, and can be a hundred times off. Run again with --core.",
    ),
    Flag.FRACTURE_UPPER_BOUND: (
        "fracture porosity is an upper bound",
        f"Fracture porosity is from the width of the traces, {UPPER_BOUND_WORDS}.",
    ),
    Flag.WIDE_APERTURE: (
        "apertures were capped",
        "Some apertures are too wide for the cubic law and were capped, so fracture permeability is a guess there "
        "(permeability.max_aperture_mm).",
    ),
}
# Older files have these only in a description.
_DESCRIBED = {
    Flag.INDICATIVE: "INDICATIVE",
    Flag.UNCALIBRATED_PERM: "UNCALIBRATED",
    Flag.FRACTURE_UPPER_BOUND: "UPPER BOUND",
}


def flags_of(curves: LogTable) -> np.ndarray:
    """FLAG, with the doubts that only a curve's description tells."""
    flags = np.nan_to_num(curves.get("FLAG")).clip(0, 2**52).astype(np.int64)
    for flag, words in _DESCRIBED.items():
        if not flag.is_set(flags).any():
            for curve in curves.curves.values():
                flags |= flag.where((words in curve.description) & np.isfinite(curve.values))
    return flags


def warn_of_doubts(flags: np.ndarray, notes: Notes) -> None:
    for flag, (_, warning) in DOUBTS.items():
        if flag.is_set(flags).any():
            notes.warn(warning)


def doubts_in_words(flags: np.ndarray) -> list[str]:
    """For each of `flags`, a cell of a table."""
    return ["; ".join(words for flag, (words, _) in DOUBTS.items() if flag & int(value)) for value in flags]


def depth_shift_at(curves: LogTable, depth: np.ndarray) -> np.ndarray:
    """The metres that were added to the image's depths near each of `depth`."""
    return np.interp(depth, curves.depth, np.nan_to_num(curves.get("DEPTH_SHIFT")))


def on_log_depth(curves: LogTable, image_depth: np.ndarray) -> np.ndarray:
    """Depths of the image, such as those of its picks, as the `curves` have them."""
    added = depth_shift_at(curves, curves.depth)
    return DepthShift(curves.depth - added, added).to_logs(image_depth)


def state_depth_shift(curves: LogTable, notes: Notes) -> None:
    shift = depth_shift_at(curves, curves.depth)
    if shift.any():
        amount = shift_text(shift)
        notes.assume(f"The image was shifted by {amount} m to match the logs, whose depths these are (DEPTH_SHIFT).")

"""The image, and its labels, as RGB for the eye."""

from typing import NamedTuple

import cv2
import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_rgb

from fmi.analysis.analyse import Analysis
from fmi.core.store import take_rows
from fmi.pores.labelling import Label
from fmi.preprocessing.normalise import dynamic_image, static_image
from petro.plot.log_composite import FRACTURE_COLOUR

GAP_COLOUR = "#B4C7D6"  # a cool grey that the rock's scale does not have
# Orange and yellow would be lost on the rock, over which the viewer draws them.
LABEL_COLOURS: dict[int, str] = {
    Label.VUG: "#00D8E8",
    Label.FRACTURE: FRACTURE_COLOUR,
    Label.ARTEFACT: "#9B6BFF",
    Label.NOT_MEASURED: GAP_COLOUR,
}


def _bytes(colour: str) -> np.ndarray:
    return np.round(255 * np.array(to_rgb(colour))).astype(np.uint8)


def _colour_table(colours: np.ndarray) -> np.ndarray:
    return np.r_[_bytes(GAP_COLOUR)[None], colours].astype(np.uint8)[:, None]


_HEAT = _colour_table(colormaps["afmhot_r"](np.linspace(0.03, 1, 255), bytes=True)[:, :3])
_GREY = _colour_table(np.linspace(255, 85, 255).repeat(3).reshape(-1, 3))
_LABELS = np.array([_bytes(LABEL_COLOURS.get(label, "white")) for label in range(256)])[:, None]


def shades(level: np.ndarray) -> np.ndarray:
    """Levels between 0 and 1 as bytes from 1 to 255, and NaN as 0."""
    level = cv2.patchNaNs(level.clip(0, 1).astype(np.float32, copy=False), -1)
    return cv2.addWeighted(level, 254, level, 0, 1, dtype=cv2.CV_8U)


def heat(shade: np.ndarray) -> np.ndarray:
    """The customary scale, dark for open."""
    return cv2.applyColorMap(shade, _HEAT)


def label_overlay(shade: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """Labels in colour over the image in grey."""
    return cv2.copyTo(cv2.applyColorMap(labels, _LABELS), labels, cv2.applyColorMap(shade, _GREY))


def rows_between(analysis: Analysis, top: float, bottom: float, most: int) -> range:
    """Evenly spaced rows of the image, and no more than `most`."""
    ends = np.rint(analysis.grid.row_at(np.array([top, bottom])))
    first, last = np.clip(ends, 0, analysis.image.rows - 1).astype(int).tolist()
    return range(first, last + 1, 1 + (last - first) // most)


def labels_at(analysis: Analysis, rows: range) -> np.ndarray:
    return take_rows(analysis.labels, np.arange(rows.start, rows.stop, rows.step), np.uint8(Label.NOT_MEASURED))


class Stretch(NamedTuple):
    """Some rows of the well, as `shades`."""

    static: np.ndarray
    dynamic: np.ndarray

    @classmethod
    def of(cls, analysis: Analysis, rows: range) -> "Stretch":
        window = max(analysis.grid.rows_in(analysis.settings.conditioning.dynamic_window_m) // rows.step, 3)
        before = min(window // 2, rows.start // rows.step)
        stop = min(rows.stop + window // 2 * rows.step, analysis.image.rows)
        signal = analysis.scale.signal(analysis.image.read(np.arange(rows.start - before * rows.step, stop, rows.step)))
        shown = slice(before, before + len(rows))
        static = static_image(signal[shown], analysis.scale.quantiles)
        return cls(shades(static), shades(dynamic_image(signal, window)[shown]))

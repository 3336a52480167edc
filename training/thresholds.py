"""Fit the probability thresholds to the weights in the package, on validation walls. It needs no torch.

usage: python -m training.thresholds
"""

import json
from collections.abc import Iterator

import cv2
import numpy as np

from fmi.core.filters import morph
from fmi.core.geometry import TAU, Grid
from fmi.damage.breakouts import band_means, paired
from fmi.segmentation.classes import SURE, THRESHOLDS_FILE, PixelClass, Threshold, Thresholds
from fmi.segmentation.grid import COLUMNS, ROW_HEIGHT
from fmi.segmentation.session import run_network, weights_checksum
from fmi.settings import Artefacts
from training.canvas import UNSURE
from training.walls import DrawnWall, validation_wall

WALLS = 600
_GRID = Grid(0.0, ROW_HEIGHT * TAU * 0.108 / COLUMNS, COLUMNS, 0.108)  # of an 8.5 in hole
_CLASSES = {
    "vug": [PixelClass.VUG],
    "line": [PixelClass.OPEN, PixelClass.INDUCED, PixelClass.TOOL_MARK],
    "healed": [PixelClass.HEALED],
    "breakout": [PixelClass.BREAKOUT],
    "off_wall": [PixelClass.BREAKOUT, PixelClass.POOR_CONTACT],
}
_THINNED, _BESIDE = ("line", "healed"), 3  # only their middles are used, so a pixel to either side does not count
_BETAS = 3, 1, 1 / 3  # of the F-measure that each part of a `Threshold` is best by: how much more recall counts
_PAIR_BETAS = 3, 1, 1 / 5  # a false firm pair gives a false stress direction, and vouches for others


def best_threshold(counts: np.ndarray, beta: float) -> int:
    """From (2, probabilities) the counts of false and true pixels. What lies above it is taken."""
    false, true = counts.sum(axis=1, keepdims=True) - counts.cumsum(axis=1)
    return int((true / (beta**2 * counts[1].sum() + true + false)).argmax())


def _samples(wall: DrawnWall) -> Iterator[tuple[str, np.ndarray, np.ndarray]]:
    """For each threshold, some probabilities, and whether each is of what it stands for."""
    by_class, measured = run_network(wall.intensity), np.isfinite(wall.intensity)
    in_washout = (wall.classes == PixelClass.POOR_CONTACT).mean(axis=1, keepdims=True) > 0.5  # a rule decides those
    known = measured & (wall.classes != UNSURE) & ~in_washout
    for name, classes in _CLASSES.items():
        probability, is_true = (
            by_class[classes].sum(axis=0).clip(max=SURE).astype(np.uint8),
            np.isin(wall.classes, classes),
        )
        counted = known
        if name in _THINNED:
            beside, near = (morph(image, cv2.MORPH_DILATE, _BESIDE, _BESIDE) for image in (is_true, probability))
            probability, counted = np.where(is_true, near, probability), known & (is_true | ~beside)
        yield name, probability[counted].astype(int), is_true[counted]
    found, true = (
        paired(band_means(image, measured, _GRID, Artefacts().breakout_diameters)).max(axis=1).astype(int)
        for image in (by_class[PixelClass.BREAKOUT], np.uint8(SURE) * (wall.classes == PixelClass.BREAKOUT))
    )
    is_plain = (true == 0) | (true > SURE / 2)  # and not the end of a breakout
    yield "pair", found[is_plain], true[is_plain] > 0


def fit_thresholds() -> dict[str, Threshold]:
    counts = {name: np.zeros((2, SURE + 1)) for name in Thresholds._fields}
    for number in range(WALLS):
        for name, probability, is_true in _samples(validation_wall(number)):
            counts[name] += np.bincount(is_true * (SURE + 1) + probability, None, 2 * (SURE + 1)).reshape(2, -1)
    return {
        name: Threshold(*(best_threshold(own, beta) for beta in (_PAIR_BETAS if name == "pair" else _BETAS)))
        for name, own in counts.items()
    }


def main() -> None:
    fitted = {name: threshold._asdict() for name, threshold in fit_thresholds().items()}
    text = json.dumps({"weights_sha256": weights_checksum(), "walls": WALLS} | fitted, indent=2)
    THRESHOLDS_FILE.write_text(text + "\n", encoding="utf-8")
    print(text)


if __name__ == "__main__":
    main()

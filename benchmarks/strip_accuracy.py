"""Figures on real electrical strips of shale, as they are and with pores drawn in; and how steady the labels are.

usage: python -m benchmarks.strip_accuracy FOLDER      (docs/accuracy.md lists what the folder holds)
"""

import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import cv2
import numpy as np
import pandas as pd
from PIL import Image

from benchmarks.field_accuracy import PICTURES, flags_of
from benchmarks.reference_data import run_file
from benchmarks.scoring import iou, of_type
from fmi import Analysis, Label
from fmi.analysis.analyse import Conditions, analyse_stretch
from fmi.checking.trials import recovered
from fmi.synthetic.planting import Planting

_STEP = 0.00254  # metres; it is assumed, as is the diameter
_SAME_AXIS, _LEAST_LISTED = 20, 0.25  # degrees, and the share of a strip's length
_LISTED_AS = {"breakout": "breakout", "induced": "induced_fracture"}
_CHANGES: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "rows_doubled.png": lambda pixels: pixels.repeat(2, axis=0),
    "columns_doubled.png": lambda pixels: pixels.repeat(2, axis=1),
    "columns_at_70.png": lambda pixels: cv2.resize(pixels, None, fx=0.7, fy=1, interpolation=cv2.INTER_AREA),
    "upside_down.png": np.flipud,
    "turned.png": lambda pixels: np.roll(pixels, pixels.shape[1] // 3, axis=1),
    "quality_85.jpg": np.asarray,
}


def _flags(path: Path) -> dict[str, str]:
    with Image.open(path) as picture:
        return {"top": "0m", "bottom": f"{(picture.height - 1) * _STEP}m", "diameter": "8.5in"}


def _areas(analysis: Analysis) -> np.ndarray:
    """The shares of the wall that are vug and fracture."""
    labels = analysis.labels[:]
    return (
        np.array([(labels == one).sum() for one in (Label.VUG, Label.FRACTURE)]) / (labels != Label.NOT_MEASURED).sum()
    )


def _listed_share(analysis: Analysis, kind: str, axis: float) -> float:
    """Of its rows, those with such an artefact on this axis; or on any, if that is NaN."""
    depth, listed = analysis.image.depth, np.zeros(analysis.image.rows, bool)
    for one in of_type(analysis.artefacts, kind):
        if not abs(np.sin(np.radians(one.azimuth - axis))) > np.sin(np.radians(_SAME_AXIS)):
            listed |= (depth >= one.top) & (depth <= one.bottom)
    return float(listed.mean())


def _with_pores(plain: Analysis, seed: int) -> dict[str, float]:
    """Plant two fractures 4 mm wide and 40 vugs of 1 to 3 cm in a strip, and score what is found."""
    planting, truth = Planting(plain, np.random.default_rng(seed)), np.zeros(plain.labels.shape, np.uint8)
    for share in (0.3, 0.7):
        planting.add_fracture(0.004, share * plain.image.bottom)
    for diameter in (0.03, 0.023, 0.016, 0.01):
        planting.add_vugs(diameter, 10)
    for feature in planting.features:
        truth.put(feature.pixels, feature.label)
    truth[~planting.measured] = Label.NOT_MEASURED
    found = analyse_stretch(planting.image(), Conditions(plain.hole, plain.scale, plain.settings, plain.rules))
    traces = recovered([one for one in planting.features if one.plane], found)
    figures = (
        {"drawn traces found": traces["area"].mean(), "drawn planes found": traces["picked"].mean()}
        if len(traces)
        else {}
    )
    return {"drawn vugs, IoU": iou(found.labels[:], truth)} | figures


def score_strip(path: Path, kind: str, axis: float, seed: int = 0) -> dict[str, float]:
    analysis = run_file(path, **_flags(path))
    figures = {f"{kind}: called pore": _areas(analysis).sum(), f"{kind}: COVER": analysis.curves.mean("COVER")}
    if kind in _LISTED_AS:
        figures[f"{kind}: listed"] = float(_listed_share(analysis, _LISTED_AS[kind], axis) >= _LEAST_LISTED)
    if kind == "quiet":
        figures["quiet: with a breakout"] = float(_listed_share(analysis, "breakout", np.nan) > 0)
        figures |= _with_pores(analysis, seed)
    return figures


def unsteadiness(path: Path, flags: dict[str, str]) -> dict[str, float]:
    """How far each change to a picture moves its pore area, over what is allowed: 15 %, or 0.006 of the wall."""
    picture, before, moved = np.asarray(Image.open(path).convert("RGB")), _areas(run_file(path, **flags)).sum(), {}
    with tempfile.TemporaryDirectory() as folder:
        for name, change in _CHANGES.items():
            Image.fromarray(change(picture)).save(copy := Path(folder) / name, quality=85, compress_level=1)
            moved[copy.stem] = abs(_areas(run_file(copy, **flags)).sum() - before) / max(0.15 * before, 0.006)
    return moved


def main(data: Path) -> None:
    strips = pd.read_csv(data / "strips" / "strips.csv")
    paths = [data / "strips" / f"{name}.png" for name in strips["name"]]
    scores = pd.DataFrame(map(score_strip, paths, strips["kind"], strips["azimuth"], strips.index))
    print(scores.agg(["mean", "count"]).T.round(4).to_string())
    pictures = {data / "field" / f"{name}.png": flags_of(data / "field", name) for name in PICTURES}
    for group in (pictures, {path: _flags(path) for path in paths}):
        moved = pd.DataFrame({path.stem: unsteadiness(path, flags) for path, flags in group.items()}).T
        table = {"median": moved.median(), "over 1": (moved > 1).sum(), "worst": moved.max(), "in": moved.idxmax()}
        print(pd.DataFrame(table).round(2).to_string())


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))

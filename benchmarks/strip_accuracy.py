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
from scipy.ndimage import gaussian_filter

from benchmarks.field_accuracy import PICTURES, flags_of
from benchmarks.reference_data import run_file
from benchmarks.scoring import iou, near, of_type, pair_up
from fmi import Analysis, ImageLog, Label, Sinusoid, analyse
from fmi.planes.picks import OPEN_FRACTURE
from fmi.synthetic.wall import TruePlane

_STEP = 0.00254  # metres; it is assumed, as is the diameter
_DARK_ALREADY = 45  # levels of 255 from black, within which nothing drawn can show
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
    """Draw two fractures 4 mm wide and 40 black lobed vugs of 1 to 3 cm into a strip, and score what is found."""
    rng, grid, depth, levels = np.random.default_rng(seed), plain.grid, plain.image.depth, plain.image.pixels[:]
    truth, girth = np.zeros(levels.shape, np.uint8), grid.arc * grid.columns
    planes = [
        TruePlane(at, OPEN_FRACTURE, rng.uniform(45, 72), rng.uniform(0, 360)) for at in depth[-1] * np.r_[0.3, 0.7]
    ]
    for plane in planes:
        curve = Sinusoid.of_plane(plane.depth, plane.apparent_dip, plane.apparent_azimuth, grid.radius)
        below = (depth[:, None] - curve.at(grid.theta)) / np.hypot(1, curve.slope(grid.theta) / grid.radius)
        truth[np.abs(below) < 0.002] = Label.FRACTURE
    for aside, down, radius, turn in rng.uniform((0, 0, 0.005, 0), (girth, depth[-1], 0.015, 7), (40, 4)):
        place = (grid.theta * grid.radius - aside) % girth - girth / 2 + 1j * (depth[:, None] - down)
        truth[np.abs(place) < radius * (1 + 0.2 * np.cos(3 * np.angle(place) + turn))] = Label.VUG
    room = levels - np.nanmin(levels)
    drawn = levels - room * gaussian_filter(np.array([0, 1, 0.85])[truth], 0.8)
    truth[np.isnan(levels) | ((truth > 0) & (room < _DARK_ALREADY))] = Label.NOT_MEASURED
    found = analyse(
        ImageLog(drawn, depth, "picture"), plain.settings.changed(image=plain.settings.image.changed(made_for=None))
    )
    return {
        "drawn vugs, IoU": iou(found.labels[:], truth),
        "drawn traces found": near(found.labels[:] == Label.FRACTURE, 2)[truth == Label.FRACTURE].mean(),
        "drawn planes found": len(pair_up(of_type(found.picks, OPEN_FRACTURE), planes)) / len(planes),
    }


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

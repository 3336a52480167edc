"""What each rule after the network is worth: the figures on drawn walls, and their change with that rule switched off.

The walls are the network's validation walls, and synthetic wells of plain and of rough rock. No real image is used.

usage: python -m benchmarks.ablation [--walls N] [RULE...]
"""

import argparse
from collections import Counter
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import replace
from functools import cache
from typing import Any
from unittest.mock import patch

import numpy as np
import pandas as pd

from benchmarks.rough_accuracy import KINDS, rough_design
from benchmarks.scoring import PIXEL_TOLERANCE, Tally, near
from benchmarks.synthetic_accuracy import analyse_well, varied_design
from fmi import Analysis, ImageLog, Label, Settings, analyse, make_well
from fmi.segmentation.classes import PixelClass
from fmi.segmentation.grid import COLUMNS, ROW_HEIGHT
from fmi.segmentation.inference import classify_pixels
from training.canvas import UNSURE
from training.walls import validation_wall

_FIRST_WALL = 1000  # after those that the thresholds were fitted on
_DIAMETER = 0.216  # metres
_DAMAGE = PixelClass.BREAKOUT, PixelClass.INDUCED, PixelClass.TOOL_MARK, PixelClass.POOR_CONTACT


def _none(points: np.ndarray, *_: Any) -> np.ndarray:
    return np.zeros(len(points), bool)


def _first(given: Any, *_: Any) -> Any:
    return given


# Each rule, the function that holds it, and what stands in for that.
RULES: dict[str, tuple[str, Callable[..., Any]]] = {
    "a partial trace is planar": ("planes.sinusoids.is_planar", lambda *_: True),
    "a steep plane has two limbs": ("planes.sinusoids.has_both_limbs", lambda *_: True),
    "a whole step is no halo": ("planes.search._halo_or_boundary", lambda halos, steps, _: (halos, steps)),
    "foresets are beds": ("planes.picks._is_foreset", lambda *_: False),
    "a faint plane needs the network": ("planes.picks._is_chance", lambda *_: False),
    "spirals": ("damage.lines._on_spirals", _none),
    "lines that follow the tool": ("damage.lines._follows_the_tool", _none),
    "the well's breakout axis": ("pipeline.first_pass.well_axes", lambda firm, _: np.full(len(firm), np.nan)),
    "cracks square to breakouts": ("pores.labelling.are_stress_cracks", _none),
    "planes square to breakouts": ("pipeline.first_pass.without_stress_cracks", _first),
    "washouts": ("damage.masks.with_washouts", _first),
    "a line within a wide trace": ("pores.explain._is_inside", _none),
    "a line along the bedding": ("pores.explain._is_conformable", _none),
    "a line is significant": ("pores.explain.is_significant", lambda points, *_: ~_none(points)),
    "a line is dark": ("pores.explain._where_dark", _first),
}


@cache
def _wall(number: int) -> tuple[ImageLog, np.ndarray]:
    wall = validation_wall(_FIRST_WALL + number)
    is_kind = [np.isnan(wall.intensity) | (wall.classes == UNSURE), np.isin(wall.classes, _DAMAGE)]
    is_kind += [wall.classes == PixelClass.VUG, wall.classes == PixelClass.OPEN]
    truth = np.select(is_kind, [Label.NOT_MEASURED, Label.ARTEFACT, Label.VUG, Label.FRACTURE], Label.MATRIX)
    return ImageLog(wall.intensity, ROW_HEIGHT * np.pi * _DIAMETER / COLUMNS * np.arange(len(truth)), "static"), truth


def analyse_wall(number: int) -> tuple[Analysis, np.ndarray]:
    """Of a validation wall, with its true labels."""
    image, truth = _wall(number)
    return analyse(image, Settings(image={"diameter": f"{_DIAMETER}m"})), truth


@cache
def _wells() -> list:
    designs = [varied_design(seed) for seed in range(6)] + [rough_design(kind, at) for at, kind in enumerate(KINDS)]
    return [make_well(replace(design, length=5.0)) for design in designs]


def _counts(labels: np.ndarray, truth: np.ndarray) -> dict[str, int]:
    known = truth != Label.NOT_MEASURED
    ours, theirs = ({name: (one == name) & known for name in Label} for one in (labels, truth))
    is_pore = near(theirs[Label.VUG] | theirs[Label.FRACTURE], PIXEL_TOLERANCE)
    masks = {"traces": theirs[Label.FRACTURE], "called": ours[Label.FRACTURE], "wall": known}
    masks |= {"found": masks["traces"] & near(masks["called"], PIXEL_TOLERANCE), "right": masks["called"] & is_pore}
    masks["false"] = (ours[Label.VUG] | ours[Label.FRACTURE]) & ~is_pore
    for name in (Label.VUG, Label.ARTEFACT):
        masks |= {f"{name.name} both": ours[name] & theirs[name], f"{name.name} either": ours[name] | theirs[name]}
    return {name: int(mask.sum()) for name, mask in masks.items()}


def _shares(count: Counter) -> dict[str, float]:
    """In per cent."""
    pairs = {"recall": ("found", "traces"), "precision": ("right", "called"), "false": ("false", "wall")}
    pairs |= {"vugs": ("VUG both", "VUG either"), "damage": ("ARTEFACT both", "ARTEFACT either")}
    return {name: 100 * count[part] / max(count[whole], 1) for name, (part, whole) in pairs.items()}


def figures(walls: int) -> dict[tuple[str, str], float]:
    on_walls, in_wells, tally = Counter(), Counter(), Tally()
    for analysis, truth in map(analyse_wall, range(walls)):
        on_walls.update(_counts(analysis.labels[:], truth))
    for well in _wells():
        analysis = analyse_well(well)
        in_wells.update(_counts(analysis.labels[:], well.true_labels))
        if not (well.design.joints_per_m or well.design.cracks_per_m):  # their planes are not listed
            tally.add(analysis.picks, well.true_planes, analysis.labels[:], well.true_labels)
    planes = {name: 100 * tally.figures()[f"{name} F1"] for name in ("open", "healed")}
    parts = {"walls": _shares(on_walls), "wells": _shares(in_wells) | planes}
    return {(where, name): value for where, own in parts.items() for name, value in own.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rules", nargs="*", metavar="RULE", help="a part of its name")
    parser.add_argument("--walls", type=int, default=200)
    options, seen, rows = parser.parse_args(), {}, {}

    def classify_once(intensity: np.ndarray, *place: Any) -> Any:
        key = hash(intensity[::7].tobytes()), place
        return seen.get(key) or seen.setdefault(key, classify_pixels(intensity, *place))

    chosen = [name for name in RULES if any(part in name for part in options.rules or [""])]
    for name in ["all rules", *chosen]:
        switch = patch(f"fmi.{RULES[name][0]}", RULES[name][1]) if name in RULES else nullcontext()
        with patch("fmi.pipeline.tasks.classify_pixels", classify_once), switch:
            rows[name] = pd.Series(figures(options.walls)) - rows.get("all rules", 0)
    print(pd.DataFrame(rows).T.round(2).to_string())


if __name__ == "__main__":
    main()

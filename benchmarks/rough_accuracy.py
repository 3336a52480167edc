"""Accuracy on synthetic wells that each add one thing which planes and round vugs do not cover.

usage: python -m benchmarks.rough_accuracy [--first-seed N] [--wells N] [KIND...]
"""

import argparse
from dataclasses import replace
from typing import Any

import numpy as np

from benchmarks.scoring import Tally, pixel_figures
from benchmarks.synthetic_accuracy import analyse_well
from fmi.parallel.processes import available_cores
from fmi.parallel.workers import workers
from fmi.synthetic.well import WellDesign, make_well
from petro.core.units import INCH

# Each kind: what it adds, and the figures that judge it.
KINDS: dict[str, tuple[dict[str, Any], tuple[str, ...]]] = {
    "joints": ({"joints_per_m": 4}, ("trace recall", "trace precision")),
    "cracks": ({"cracks_per_m": 4}, ("trace recall", "trace precision")),
    "enlarged": ({"enlarged_per_m": 1}, ("trace recall", "trace precision", "open F1", "PHI_FRAC over truth")),
    "caverns": ({"caverns_per_m": 1}, ("mean IoU", "false pore area")),
    "stylolites": ({"stylolites_per_m": 1, "nodules_per_m": 0.8, "vug_porosity": 0}, ("false pore area",)),
    "cross-beds": ({"cross_beds_per_m": 1.6, "vug_porosity": 0}, ("false pore area",)),
    "horizontal": ({"horizontal": True, "open_per_m": 2, "vug_porosity": 0}, ("open F1", "false pore area")),
    "drilling": ({"drilling_marks": True, "open_per_m": 0.4}, ("damage as pore", "false pore area")),
    "pads": ({"pad_depth_error": 0.012, "pad_gain": 0.3, "open_per_m": 1.2}, ("open F1", "trace recall", "mean IoU")),
}
# Diameter in inches, columns, and the row step in metres.
_HOLES = (
    (6, 256, 0.002),
    (12.25, 480, 0.0025),
    (8.5, 180, 0.005),
    (17.5, 720, 0.004),
    (3.8, 240, 0.0015),
    (8.5, 500, 0.002),
)


def rough_design(kind: str, seed: int) -> WellDesign:
    rng, (inches, columns, step) = np.random.default_rng(seed), _HOLES[seed % len(_HOLES)]
    plain = WellDesign(
        seed=seed,
        length=7.0,
        diameter=inches * INCH,
        columns=columns,
        step=step,
        coverage=float(rng.choice([0.65, 0.8] if kind == "pads" else [0.65, 0.8, 1.0])),
        bed_dip=float(rng.uniform(0, 25)),
        open_per_m=0,
        healed_per_m=0,
        vug_porosity=0.01,
        texture=float(rng.uniform(0.08, 0.16)),
    )
    return replace(plain, **KINDS[kind][0])


def score(design: WellDesign) -> dict[str, float]:
    well, tally = make_well(design), Tally()
    analysis = analyse_well(well)
    tally.add(analysis.picks, well.true_planes, analysis.labels[:], well.true_labels)
    true_porosity = well.true_curves.mean("PHI_FRAC")
    ratio = analysis.curves.mean("PHI_FRAC") / true_porosity if true_porosity else np.nan
    return tally.figures() | pixel_figures(analysis.labels[:], well.true_labels) | {"PHI_FRAC over truth": ratio}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*", metavar="KIND", help=", ".join(KINDS))
    parser.add_argument("--first-seed", type=int, default=1000, help="the defaults were tuned on seeds below 100")
    parser.add_argument("--wells", type=int, default=12, help="of each kind")
    arguments = parser.parse_args()
    with workers(available_cores()) as run:
        for kind in arguments.kinds or KINDS:
            scores = list(
                run(score, [rough_design(kind, arguments.first_seed + index) for index in range(arguments.wells)])
            )
            for name in KINDS[kind][1]:
                each = [one[name] for one in scores]
                print(f"{kind}, {name}: mean {np.nanmean(each):.4f};", *(f"{value:.3f}" for value in each))


if __name__ == "__main__":
    main()

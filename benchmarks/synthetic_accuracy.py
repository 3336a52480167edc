"""Accuracy on synthetic wells of many designs, with the default settings.

usage: python -m benchmarks.synthetic_accuracy [--first-seed N] [--wells N]
"""

import argparse

import numpy as np

from benchmarks.scoring import Tally
from fmi.analysis.analyse import Analysis, analyse
from fmi.core.image import ImageLog
from fmi.parallel.processes import available_cores
from fmi.parallel.workers import workers
from fmi.settings import Settings
from fmi.synthetic.well import SyntheticWell, WellDesign, make_well
from petro.core.units import INCH


def varied_design(seed: int) -> WellDesign:
    rng = np.random.default_rng(seed)
    return WellDesign(
        seed=seed,
        length=8.0,
        diameter=float(rng.choice([6, 8.5, 12.25])) * INCH,
        columns=int(rng.choice([180, 256, 360, 480])),
        step=float(rng.choice([0.0025, 0.005])),
        coverage=float(rng.choice([0.55, 0.7, 0.85, 1.0])),
        bed_dip=float(rng.uniform(0, 50)),
        open_per_m=float(rng.uniform(0.7, 3)),
        vug_porosity=float(rng.uniform(0.01, 0.09)),
        texture=0.2 if seed % 2 else 0.1,
        damage=seed % 3 == 0,
        tool_faults=seed % 4 < 2,
    )


def analyse_well(well: SyntheticWell) -> Analysis:
    image = {"diameter": f"{well.design.diameter}m", "rm": well.design.rm}
    orientation = {"reference": "high-side", "deviation": 88, "hole_azimuth": 0} if well.design.horizontal else {}
    settings = Settings.model_validate({"image": image, "orientation": orientation})
    return analyse(ImageLog(well.image, well.depth, "conductivity"), settings)


def _run(design: WellDesign) -> tuple:
    well = make_well(design)
    analysis = analyse_well(well)
    return analysis.picks, well.true_planes, analysis.labels[:], well.true_labels


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first-seed", type=int, default=1000, help="the defaults were tuned on seeds below 100")
    parser.add_argument("--wells", type=int, default=40)
    arguments = parser.parse_args()
    designs = [varied_design(arguments.first_seed + index) for index in range(arguments.wells)]
    pooled = {"all wells": Tally(), "usual texture": Tally(), "twice the texture": Tally()}
    with workers(available_cores()) as run:
        for design, result in zip(designs, run(_run, designs), strict=True):
            own = Tally()
            for tally in (
                own,
                pooled["all wells"],
                pooled["twice the texture" if design.texture > 0.1 else "usual texture"],
            ):
                tally.add(*result)
            print(
                f"{design.seed}: {design.diameter / INCH:g} in, {design.columns} x {1000 * design.step:g} mm, "
                f"cover {design.coverage:g}, dip {design.bed_dip:.0f}, texture {design.texture:g}: {own}"
            )
    for name, tally in pooled.items():
        print(f"{name}: {tally}")


if __name__ == "__main__":
    main()

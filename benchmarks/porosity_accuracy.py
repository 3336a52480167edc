"""Porosity and its band from each kind of image, on synthetic wells with logs.

usage: python -m benchmarks.porosity_accuracy [--first-seed N] [--wells N]     the project's own model
       python -m benchmarks.porosity_accuracy --data FOLDER                    the five wells of the other model
"""

import argparse
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import tifffile
from PIL import Image

import fmi
from benchmarks.copies import equalised, heat_picture
from benchmarks.reference_data import planes_of
from benchmarks.scoring import Tally
from benchmarks.synthetic_accuracy import varied_design
from fmi.parallel.processes import available_cores
from fmi.parallel.workers import workers
from fmi.synthetic.well import make_well
from petro.core.flags import UNSOUND
from petro.io.results.write import write_las

FORMS = ("conductivity", "8-bit", "heat PNG", "8-bit, not scaled")


class Case(NamedTuple):
    image: np.ndarray
    depth: np.ndarray
    logs: Path
    diameter: float
    rm: float
    labels: np.ndarray
    planes: list[Any]
    true_vug: np.ndarray
    true_fracture: float


def _own_case(seed: int, folder: Path) -> Case:
    """RXO sees none, some or all of the vugs, and is noisy in half of the wells."""
    rxo = {"rxo_vugs": (0, 0.4, 1)[seed % 3], "rxo_noise": (0.03, 0.1)[seed // 3 % 2]}
    well = make_well(replace(varied_design(seed), length=12.0, **rxo))
    write_las(well.logs, folder / "logs.las")
    truth, design = well.true_curves, well.design
    return Case(
        well.image, well.depth, folder / "logs.las", design.diameter, design.rm, well.true_labels, well.true_planes,
        truth["PHI_VUG"], truth["PHI_FRAC"].mean(),
    )  # fmt: skip


def _stored_case(folder: Path) -> Case:
    arrays, truth = np.load(folder / "image.npz"), pd.read_csv(folder / "true_curves.csv")
    return Case(
        arrays["image"].astype(np.float32), arrays["depth"], folder / "logs.las", 0.2159, 0.05,
        np.asarray(Image.open(folder / "true_labels.png")), planes_of(folder / "true_dips.csv"),
        truth["TRUE_VUG"].to_numpy(), truth["TRUE_FRAC"].mean(),
    )  # fmt: skip


def _run(case: Case, form: str, folder: Path) -> dict[str, Any]:
    image: dict[str, Any] = {"diameter": f"{case.diameter}m", "rm": case.rm}
    if form == "heat PNG":
        Image.fromarray(heat_picture(case.image)).save(path := folder / "image.png")
        image |= {"top": f"{case.depth[0]}m", "bottom": f"{case.depth[-1]}m"}
    else:
        is_raw = form == "conductivity"
        np.savez(path := folder / "image.npz", image=case.image if is_raw else equalised(case.image), depth=case.depth)
        image |= {"kind": "conductivity" if is_raw else "static", "calibrate": "none" if "not" in form else "auto"}
    settings = fmi.Settings.model_validate({"image": image})
    return fmi.run(path, folder / "out", logs=case.logs, settings=settings, plots=False, overwrite=True)


def _figures(case: Case, out: Path, summary: dict[str, Any]) -> dict[str, float]:
    tally, curves, merged = Tally(), pd.read_csv(out / "image_curves.csv"), pd.read_csv(out / "porosity.csv")
    tally.add(planes_of(out / "dips.csv"), case.planes, tifffile.imread(out / "labels.tif"), case.labels)
    sound = ~UNSOUND.is_set(merged["FLAG"].to_numpy()) & merged["PHI_VUG"].notna()
    low, high, truth = merged["PHI_VUG_LOW"][sound], merged["PHI_VUG_HIGH"][sound], case.true_vug[sound]
    return {
        "PHI_FRAC ratio": curves["PHI_FRAC"].mean() / case.true_fracture if case.true_fracture else np.nan,
        "aperture error": tally.figures()["aperture error"],
        "IoU": tally.figures()["mean IoU"],
        "agreement": summary["secondary_porosity_agreement"],
        "in vug band": ((low <= truth) & (truth <= high)).mean(),
        "its width": (high - low).mean(),
        "in fracture band": float(
            curves["PHI_FRAC_LOW"].mean() <= case.true_fracture <= curves["PHI_FRAC_HIGH"].mean()
        ),
    }


def _measure(source: int | Path) -> list[dict[str, Any]]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        case = _stored_case(source) if isinstance(source, Path) else _own_case(source, folder)
        return [
            {"form": form, "well": getattr(source, "name", source)}
            | _figures(case, folder / "out", _run(case, form, folder))
            for form in FORMS
        ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first-seed", type=int, default=1000, help="the defaults were tuned on seeds below 100")
    parser.add_argument("--wells", type=int, default=20)
    parser.add_argument("--data", type=Path)
    arguments = parser.parse_args()
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.wells)
    sources = sorted((arguments.data / "wells").iterdir()) if arguments.data else list(seeds)
    with workers(available_cores()) as run:
        table = pd.DataFrame([row for rows in run(_measure, sources) for row in rows]).set_index(["form", "well"])
    for form in FORMS:
        part = table.loc[form]
        print(f"{form}\n{pd.concat([part, part.agg(['mean', 'min', 'max'])]).round(3).to_string()}\n")


if __name__ == "__main__":
    main()

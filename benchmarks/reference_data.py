"""Figures on public image logs, and on five wells from another forward model. None of them ships with the project.

usage: python -m benchmarks.reference_data FOLDER      (docs/accuracy.md lists what the folder holds)
"""

import csv
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from PIL import Image

from benchmarks.scoring import Tally, angle, of_type, pixel_figures
from fmi.analysis.analyse import Analysis, Conditions, analyse, analyse_stretch
from fmi.checking.trials import recovered
from fmi.core.geometry import angle_between, pole, true_dip
from fmi.io.read import read_image
from fmi.planes.picks import BED, HEALED_FRACTURE, OPEN_FRACTURE
from fmi.pores.labelling import Label
from fmi.settings import Settings
from fmi.synthetic.planting import Planting
from fmi.synthetic.wall import TruePlane
from petro.core.units import FOOT

_STRIP = {"top": "0m", "bottom": "1.95m", "diameter": "8.5in"}
IMAGES: dict[str, dict[str, Any]] = {
    "presalt_antilope25.png": {"top": "2067.05m", "bottom": "2068.57m", "diameter": "12.25in"},
    "presalt_coala88.csv": {"kind": "amplitude", "diameter": "12.25in"},
    "optical_fractures.png": {"top": "33m", "bottom": "36m", "diameter": "96mm"},
    "acoustic_breakouts.npz": {"kind": "amplitude", "diameter": "105mm"},
    "lwd_c2.csv": {"diameter": "8.5in"},
    "fmi_beds_and_clasts.jpg": _STRIP,
    "fmi_laminae.jpg": _STRIP,
    "pads_black_gaps.png": {"top": "0m", "bottom": "0.33m", "diameter": "8.5in"},
}
WELLS = ("mixed", "vuggy", "dense", "damaged", "barren")


def table(path: Path) -> dict[str, np.ndarray]:
    with path.open(newline="") as file:
        names, *rows = csv.reader(file)
    columns = dict(zip(names, np.array(rows).reshape(-1, len(names)).T, strict=True))
    return {
        name: cells if name == "type" else np.array([float(cell or "nan") for cell in cells])
        for name, cells in columns.items()
    }


def planes_of(path: Path) -> list[TruePlane]:
    """Of a table of true dips, or a run's."""
    return [TruePlane(*row) for row in pd.read_csv(path)[list(TruePlane._fields)].itertuples(index=False)]


def run_file(path: Path, orientation: dict[str, Any] | None = None, **image: Any) -> Analysis:
    settings = Settings.model_validate({"image": IMAGES.get(path.name, {}) | image, "orientation": orientation or {}})
    return analyse(read_image(path, settings), settings)


def score_well(folder: Path, *tallies: Tally, orientation: dict[str, Any] | None = None) -> dict[str, float]:
    analysis = run_file(folder / "image.npz", orientation, kind="conductivity", diameter="8.5in", rm=0.05)
    truth = planes_of(folder / "true_dips.csv")
    labels, true_labels, own = analysis.labels[:], np.asarray(Image.open(folder / "true_labels.png")), Tally()
    for tally in (own, *tallies):
        tally.add(analysis.picks, truth, labels, true_labels)
    true_porosity = table(folder / "true_curves.csv")["TRUE_FRAC"].mean()
    return (
        own.figures()
        | pixel_figures(labels, true_labels)
        | {
            "fractures": len(of_type(analysis.picks, OPEN_FRACTURE, HEALED_FRACTURE)),
            "vug area": float((labels == Label.VUG).sum() / (labels != Label.NOT_MEASURED).sum()),
            "PHI_FRAC over truth": analysis.curves["PHI_FRAC"].mean() / true_porosity if true_porosity else np.nan,
        }
    )


def expert_agreement(images: Path, **image: Any) -> float:
    """The share of the expert's picks whose nearest pick, of any type, is within 15 cm and 6 degrees."""
    picks = run_file(images / "lwd_c2.csv", **image).picks
    expert = table(images / "lwd_c2_picks.csv")
    agreed = []
    for depth, dip, azimuth in zip(
        expert["depth_ft"] * FOOT, expert["apparent_dip"], expert["apparent_azimuth"], strict=True
    ):
        nearest = min(picks, key=lambda pick: abs(pick.depth - depth))
        agreed.append(abs(nearest.depth - depth) <= 0.15 and angle(nearest, TruePlane(depth, BED, dip, azimuth)) <= 6)
    return float(np.mean(agreed))


def worst_true_dip_error(images: Path) -> float:
    expert = table(images / "lwd_c2_picks.csv")
    ours = true_dip(*(expert[name] for name in ("apparent_dip", "apparent_azimuth", "deviation", "hole_azimuth")))
    return float(angle_between(pole(*ours), pole(expert["true_dip"], expert["true_azimuth"])).max())


def picks_in_breakouts(images: Path, analysis: Analysis) -> int:
    picks = table(images / "acoustic_breakouts_picks.csv")
    return sum(
        any(
            found.top <= depth <= found.bottom
            and abs((azimuth - found.azimuth + 180) % 360 - 180) <= found.width_deg / 2
            for found in of_type(analysis.artefacts, "breakout")
        )
        for depth, azimuth in zip(picks["depth_m"], picks["azimuth_deg"], strict=True)
    )


def drawn_fractures(path: Path, seed: int) -> tuple[int, int]:
    """Plant five fractures, 4 mm wide, in a real strip; count those picked and the false fractures."""
    plain = run_file(path)
    planting = Planting(plain, np.random.default_rng(seed))
    for depth in np.linspace(0.35, 1.6, 5):
        planting.add_fracture(0.004, depth)
    analysis = analyse_stretch(planting.image(), Conditions(plain.hole, plain.scale, plain.settings, plain.rules))
    found = int(recovered(planting.features, analysis)["picked"].sum())
    return found, len(of_type(analysis.picks, OPEN_FRACTURE, HEALED_FRACTURE)) - found


def main(data: Path) -> None:
    pooled, images = Tally(), data / "images"
    for name in WELLS:
        figures = score_well(data / "wells" / name, pooled)
        print(f"{name}:", ", ".join(f"{key} {value:.3g}" for key, value in figures.items() if not np.isnan(value)))
    print(f"five wells: {pooled}")
    for name in IMAGES:
        analysis = run_file(images / name)
        counts = [len(of_type(analysis.picks, kind)) for kind in (BED, OPEN_FRACTURE, HEALED_FRACTURE)]
        print(
            "{}: {} beds, {} open, {} healed,".format(name, *counts),
            f"{len(analysis.artefacts)} artefacts, COVER {analysis.curves.mean('COVER'):.2f},",
            f"PHI_VUG {analysis.curves.mean('PHI_VUG'):.4f}",
        )
        if name == "acoustic_breakouts.npz":
            print(f"  {picks_in_breakouts(images, analysis)} of its 14 picks lie in a breakout")
    print(f"lwd_c2.csv: agreement with the expert {expert_agreement(images):.2f};", end=" ")
    print(f"with a penetration of 0.6 in {expert_agreement(images, penetration='0.6in'):.2f};", end=" ")
    print(f"worst true-dip error {worst_true_dip_error(images):.4f} degrees")
    for name in ("fmi_beds_and_clasts.jpg", "fmi_laminae.jpg"):
        print(
            f"{name}, drawn fractures (found of 5, false):",
            *(drawn_fractures(images / name, seed) for seed in range(10)),
        )


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))

"""Stress direction, structural dip and bed density against what is known of them.

usage: python -m benchmarks.interpretation_accuracy [FOLDER]      (docs/accuracy.md lists what the folder holds)
"""

import sys
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.reference_data import run_file
from fmi import Analysis, ImageLog, Label, Settings, WellDesign, analyse, make_well
from petro.core.orientation import angle_between_axes

_STEP = 0.00254
_HOLE = Settings(image={"diameter": "8.5in"})


def shmax(analysis: Analysis) -> float:
    return float(analysis.to_pandas("stress").query("indicator == 'both'")["shmax_azimuth"].iloc[0])


def synthetic_error(seed: int, turn: int = 0) -> float:
    """Degrees from the truth, which is square to the breakouts in the top third of the true labels."""
    well, whole = (make_well(WellDesign(seed=seed, length=3, damage=True, coverage=share)) for share in (0.8, 1))
    columns = np.nonzero(whole.true_labels[: len(whole.depth) // 3] == Label.ARTEFACT)[1]
    true = np.degrees(np.angle(np.exp(2j * np.radians(columns + 0.5)).sum())) / 2 + 90
    found = shmax(analyse(ImageLog(np.roll(well.image, turn, axis=1), well.depth, "conductivity"), _HOLE))
    return float(angle_between_axes(found, true + turn))


def two_blocks(seed: int, dips: tuple[float, float]) -> tuple[int, float, float]:
    """The intervals found; the error of their boundary in metres, and the greater of their dips' in degrees."""
    wells = [make_well(WellDesign(seed=2 * seed + at, length=8, bed_dip=dip)) for at, dip in enumerate(dips)]
    pixels = np.vstack([well.image for well in wells])
    found = analyse(ImageLog(pixels, _STEP * np.arange(len(pixels)), "conductivity"), _HOLE).to_pandas("structure")
    true = [np.median([plane.apparent_dip for plane in well.true_planes if plane.type == "bed"]) for well in wells]
    return len(found), abs(found["bottom"].iloc[0] - 8), float(np.abs(found["dip"].iloc[[0, -1]] - true).max())


def of_strips(folder: Path) -> None:
    table = pd.read_csv(folder / "strips.csv")
    runs = [run_file(folder / f"{name}.png", top="0m", bottom="1.5m", diameter="8.5in") for name in table["name"]]
    for kind in ("breakout", "quiet"):
        pixels = np.vstack([run.image.pixels[:] for run, own in zip(runs, table["kind"], strict=True) if own == kind])
        stacked = analyse(ImageLog(pixels, _STEP * np.arange(len(pixels)), "picture"), _HOLE)
        print(f"{kind} strips, stacked:\n{stacked.to_pandas('stress').to_string()}")
    table["shmax"], table["density"] = list(map(shmax, runs)), [run.curves.mean("BED_DENSITY") for run in runs]
    print("Quiet strips with an SHmax:", table.query("kind == 'quiet'")["shmax"].count())
    classes = [table[table["name"].str.startswith(name)]["density"].dropna() for name in ("thin", "medium", "thick")]
    ordered = [np.greater.outer(one.to_numpy(), other.to_numpy()).ravel() for one, other in combinations(classes, 2)]
    print("Mean BED_DENSITY of thin, medium and thick:", [round(one.mean()) for one in classes])
    print(f"In order: {np.concatenate(ordered).mean():.1%} of pairs; by classes", [one.mean() for one in ordered])


def main(data: Path | None) -> None:
    print("SHmax, degrees off:", np.round([synthetic_error(seed, 37 * (seed % 3)) for seed in range(100, 112)], 1))
    for seed, dips in enumerate([(10, 25), (30, 5), (15, 15), (45, 20), (8, 14), (20, 35)], 100):
        print("Blocks of {}: {} intervals, {:.2f} m and {:.2f} degrees off".format(dips, *two_blocks(seed, dips)))
    if data:
        of_strips(data / "strips")
        picks = pd.read_csv(data / "images" / "acoustic_breakouts_picks.csv")["azimuth_deg"].to_numpy()
        own = np.degrees(np.angle(np.exp(2j * np.radians(picks)).sum())) / 2 + 90
        found = shmax(run_file(data / "images" / "acoustic_breakouts.npz", kind="amplitude", diameter="105mm"))
        print(f"Acoustic: SHmax {found:.1f}; by its picks {own % 180:.1f}")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else None)

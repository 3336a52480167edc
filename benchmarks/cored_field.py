"""Porosity, rock types and flow zones in eight cored wells: `python -m benchmarks.cored_field DATA`."""

import sys
import tempfile
from pathlib import Path

import numpy as np

import petro
from petro.commands.rock_types import fit_field
from petro.export.layers import make_layers


def cored_wells(data: Path) -> dict[str, Path]:
    return {path.stem.removeprefix("costa_"): path for path in sorted(data.glob("*/costa_hw*.las"))}


def evaluated(path: Path, **sections: object) -> petro.Evaluation:
    logs = petro.read_logs(path)
    return petro.evaluate(logs, settings=petro.Settings(**sections), core=petro.read_core(path, logs=logs))


def variance_left(curves: petro.LogTable, count: int = 8) -> float:
    """Of permeability within flow zones, over that within as many even slices."""
    curves.curves |= {"PHI_MAT": curves.curves["PHIT"], "PHI_VUG": petro.Curve(0 * curves.depth)}
    zones = make_layers(curves, petro.Settings(export={"flow_zones": count})).layering.measured
    known = curves.rows(np.isfinite(curves["PERM"]))

    def within(edges: np.ndarray) -> float:
        layer = np.searchsorted(edges[1:-1], known.depth)
        return sum(known["PERM"][layer == one].var() * np.sum(layer == one) for one in np.unique(layer))

    return within(zones) / within(np.linspace(zones[0], zones[-1], count + 1))


def main(data: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        wells, shares = cored_wells(data), []
        for name, path in wells.items():
            fit = evaluated(path, porosity={"calibrate": True}).calibration["whole well"]["porosity"]
            shares.append(variance_left(evaluated(path).curves))
            errors = f"off by {fit['mean_error']:.3f}, left out {fit.get('left_out_mean_error', np.nan):.3f}"
            print(f"{name}: porosity {errors}; flow zones leave {shares[-1]:.2f} of the variance")
            petro.run(path, Path(scratch, name), core=path, plots=False)
        print(f"Flow zones leave {np.mean(shares):.2f} on average")
        runs, output = [Path(scratch, name) for name in wells], Path(scratch, "types.json")
        print(*fit_field(runs, output, overwrite=False, notes=petro.Notes()), sep="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))

"""Shear velocity predicted with the shear log taken away, beside Greenberg and Castagna's limestone line.

usage: python -m benchmarks.shear_accuracy FOLDER      (docs/accuracy.md lists what the folder holds)
"""

import sys
from pathlib import Path

import numpy as np

import petro
from petro.models.porosity import velocity
from petro.rockphysics.prediction import predict

WELLS = ("presalt_antilope25.csv", "presalt_antilope37.csv", "williston_sonic.las")


def blind_shear(path: Path, model: str = "xu-payne") -> dict[str, float]:
    """Mean absolute errors in m/s. Of Williston, only clean rock whose solids are mostly calcite is scored."""
    logs = petro.read_logs(path)
    measured = velocity(logs.curves.pop("DTS").values)
    evaluation = petro.evaluate(logs, settings=petro.Settings.model_validate({"rockphysics": {"model": model}}))
    rock, curves = evaluation.curves, predict(logs, evaluation.curves, evaluation.settings, petro.Notes()).curves
    scored = np.isfinite(measured + curves["VS_MODEL"])
    if "williston" in path.name:
        scored &= (rock["V_CALCITE"] > 0.7 * (1 - rock["PHIT"])) & (rock["VSH"] < 0.2)
    unflagged = scored & (curves["FLAG"] == 0)
    return {
        "depths": scored.sum(),
        "Vs error": np.abs(curves["VS_MODEL"] - measured)[scored].mean(),
        "Greenberg-Castagna": np.abs(petro.greenberg_castagna_vs(curves["VP"]) - measured)[scored].mean(),
        "unflagged share": unflagged.sum() / scored.sum(),
        "Vp correlation there": np.corrcoef(curves["VP"][unflagged], curves["VP_MODEL"][unflagged])[0, 1],
    }


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    for name in WELLS:
        for model in ("xu-payne", "dem", "sc", "kt"):
            figures = blind_shear(Path(sys.argv[1]) / "logs" / name, model)
            print(f"{name}, {model}:", ", ".join(f"{key} {value:.4g}" for key, value in figures.items()))

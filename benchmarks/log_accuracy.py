"""The log evaluation against NMR, core and a forward-modelled Stoneley log.

usage: python -m benchmarks.log_accuracy [FOLDER]      (docs/accuracy.md lists what the folder holds)
"""

import sys
from pathlib import Path

import numpy as np

from petro.core.logs import Curve, LogTable
from petro.core.notes import Notes
from petro.core.units import FOOT
from petro.io.formats.log_file import read_tables
from petro.io.logs.read import read_logs
from petro.settings import Settings
from petro.settings.reading import Input
from petro.stages.evaluation import evaluate

REFERENCES = {
    "presalt_antilope25.csv": ("nmrPhiT", 1),
    "presalt_antilope37.csv": ("nmrPhiT", 1),
    "presalt_coala88.csv": ("nmrPhiT", 1),
    "costa_hw5.las": ("CORE_POR", 100),
    "costa_hw30.las": ("CORE_POR", 100),
}


def porosity_errors(path: Path) -> tuple[float, float]:
    """Mean absolute error of PHIT, and of plain limestone neutron-density at the same depths."""
    logs, (name, scale) = read_logs(path), REFERENCES[path.name]
    reference = read_tables(path, Input(), Notes())[0][name] / scale
    ours, plain = evaluate(logs).curves["PHIT"], (logs["NPHI"] + (2.71 - logs["RHOB"]) / 1.71) / 2
    return float(np.nanmean(np.abs(ours - reference))), float(np.nanmean(np.abs(plain - reference)))


def arbuckle_minerals(path: Path) -> dict[str, float]:
    """Each mineral's share of the solids."""
    curves = evaluate(read_logs(path)).curves
    part = curves.rows((curves.depth >= 4166 * FOOT) & (curves.depth <= 5128 * FOOT))
    volumes = {name: part.mean(name) for name in part.curves if name.startswith("V_")}
    return {name: volume / sum(volumes.values()) for name, volume in volumes.items()}


def stoneley_well(seed: int, route: str = "stoneley", rows: int = 2000) -> tuple[LogTable, LogTable, np.ndarray]:
    """Logs, 70 tester points (some supercharged, some in a washout, some repeated), and the true permeability."""
    rng = np.random.default_rng(seed)
    depth = 3000 + 0.1524 * np.arange(rows)

    def wander(length: int) -> np.ndarray:
        return np.convolve(rng.standard_normal(rows + length - 1), np.ones(length) / np.sqrt(length), "valid")

    porosity, dolomite = np.clip(0.12 + 0.07 * wander(30), 0.01, 0.3), np.clip(0.5 + 0.4 * wander(80), 0, 1)
    porosity[np.arange(rows) % 400 < 30] = 0.015  # tight streaks
    fzi = 10 ** (0.2 + 0.15 * wander(15))
    permeability = 1014 * fzi**2 * porosity**3 / (1 - porosity) ** 2
    solid = 1 - porosity
    density = solid * (2.71 + 0.16 * dolomite) + porosity
    shear = 85 + 220 * porosity + 6 * wander(40)
    elastic = np.sqrt(205**2 + 1.2 * shear**2 / density)
    if route == "stoneley":
        stoneley = elastic + (0.04 + 0.04 * dolomite) * permeability / porosity
    else:
        stoneley = elastic * (1 + fzi * (porosity > 0.05) / (25 + 25 * dolomite))
    washout = (depth > 3100) & (depth < 3115)
    readings = {
        "GR": (15 + 0 * depth, 2), "RHOB": (density, 0.008), "NPHI": (porosity + 0.035 * dolomite * solid, 0.005),
        "PEF": ((solid * (13.77 - 4.77 * dolomite) + 0.4 * porosity) / density, 0.05), "DT": (46 + 140 * porosity, 0.5),
        "DTS": (shear, 1.0), "DTST": (stoneley + 25 * washout, 0.5), "CALI": (0.216 + 0.08 * washout, 0.001),
    }  # fmt: skip
    logs = {name: Curve(values + noise * rng.standard_normal(rows)) for name, (values, noise) in readings.items()}

    tested = rng.choice(np.flatnonzero(permeability > 3), 60, replace=False)
    tested = np.sort(np.r_[tested, tested[:10]])
    charged = rng.random(len(tested)) < 0.2
    mobility = permeability[tested] * np.exp(0.2 * rng.standard_normal(len(tested))) / np.where(charged, 30, 1)
    pressure = 4500 + 1.45 * (depth[tested] - 3000) + 0.5 * rng.standard_normal(len(tested))
    pressure += charged * rng.uniform(20, 200, len(tested))
    return (
        LogTable(depth, logs),
        LogTable(depth[tested], {"MOBILITY": Curve(mobility), "PRESSURE": Curve(pressure)}),
        permeability,
    )


def stoneley_recovery(seed: int, route: str) -> tuple[float, float]:
    """The median factor of error: at tester points left out of the fit, and at untested depths above 3 mD."""
    logs, tester, true = stoneley_well(seed, route)
    result = evaluate(logs, settings=Settings.model_validate({"permeability": {"model": route}}), core=tester)
    miss = np.abs(np.log10(result.curves["PERM"] / true))[(true > 3) & ~np.isin(logs.depth, tester.depth)]
    report = result.calibration["whole well"][f"permeability_by_{route.replace('-', '_')}"]
    return report["left_out_median_factor"], float(10 ** np.nanmedian(miss))


def main(data: Path | None) -> None:
    for route in ("stoneley", "stoneley-fzi"):
        worst = np.max([stoneley_recovery(seed, route) for seed in range(10)], axis=0)
        print("{}, worst of ten synthetic wells: factor {:.2f} left out, {:.2f} untested".format(route, *worst))
    if data is None:
        return
    logs = data / "logs"
    for name in REFERENCES:
        print("{}: PHIT off by {:.4f}, plain neutron-density by {:.4f}".format(name, *porosity_errors(logs / name)))
    print(
        "Arbuckle:",
        ", ".join(f"{name} {share:.2f}" for name, share in arbuckle_minerals(logs / "wellington_las2.las").items()),
    )
    for first in ("costa_hw5.las", "costa_hw30.las"):
        shale = evaluate(read_logs(logs / first)).curves["VSH"]
        print(f"{first}: median VSH {np.median(shale):.2f}, called shale {np.mean(shale > 0.35):.1%}")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else None)

"""A whole well: salt and casing kept out of net, porosity in any carbonate, and the mean permeability of a deck.

usage: python -m benchmarks.log_screening [FOLDER]      (docs/accuracy.md lists what the folder holds)
"""

import sys
from pathlib import Path

import numpy as np

import petro
from petro.core.flags import NOT_RESERVOIR, Flag
from petro.core.units import FOOT
from petro.export.layers import make_layers
from petro.io.formats.log_file import read_tables
from petro.settings.reading import Input

# Density, neutron, PEF and slowness of each pure rock.
PURE = {
    "calcite": (2.71, 0.0, 5.08, 47.6), "dolomite": (2.87, 0.035, 3.14, 43.5), "anhydrite": (2.98, -0.02, 5.05, 50.0),
    "halite": (2.04, -0.02, 4.65, 67.0), "gypsum": (2.35, 0.55, 3.99, 52.0), "coal": (1.4, 0.55, 0.2, 120.0),
    "quartz": (2.65, -0.04, 1.81, 55.5), "water": (1.0, 1.0, 0.36, 189.0), "gas": (0.15, 0.25, 0.1, 250.0),
}  # fmt: skip
# The shares of dolomite and of anhydrite in the solids, each from and to.
CARBONATES = {
    "limestone": ((0, 0), (0, 0)),
    "dolomite": ((1, 1), (0, 0)),
    "mixtures": ((0, 1), (0, 0)),
    "dolomite with up to 15 % anhydrite": ((1, 1), (0, 0.15)),
    "dolomite with up to 40 % anhydrite": ((1, 1), (0, 0.4)),
}


def readings(**volumes: np.ndarray | float) -> dict[str, np.ndarray]:
    """The logs of a mixture of `PURE`, without noise."""
    linear = {name: (density, neutron, density * pef, dt) for name, (density, neutron, pef, dt) in PURE.items()}
    density, neutron, u, slowness = (
        sum(part * linear[name][log] for name, part in volumes.items()) for log in range(4)
    )
    return {"RHOB": density, "NPHI": neutron, "PEF": u / density, "DT": slowness}


def carbonate_error(rock: str, logs: str, seed: int = 0, rows: int = 500) -> float:
    """The greatest error of PHIT over random porosities of 0.02 to 0.3. `logs` are those given, such as "RHOB NPHI"."""
    rng = np.random.default_rng(seed)
    porosity, dolomite, anhydrite = (rng.uniform(*span, rows) for span in ((0.02, 0.3), *CARBONATES[rock]))
    carbonate = (1 - porosity) * (1 - anhydrite)
    made = readings(
        calcite=carbonate * (1 - dolomite),
        dolomite=carbonate * dolomite,
        anhydrite=(1 - porosity) * anhydrite,
        water=porosity,
    )
    table = petro.LogTable(2000 + 0.1524 * np.arange(rows), {name: petro.Curve(made[name]) for name in logs.split()})
    return float(np.abs(petro.evaluate(table).curves["PHIT"] - porosity).max())


def _net(logs: petro.LogTable) -> np.ndarray:
    curves = petro.evaluate(logs).curves
    return (curves["PHIT"] >= petro.Settings().net.min_porosity) & ~(NOT_RESERVOIR | Flag.SHALE).is_set(curves["FLAG"])


def salt_in_net(folder: Path) -> dict[str, float]:
    """The share of the salt that is net. It is picked by depth and density alone, with impure salt and bed edges."""
    shares = {}
    for name, top, bottom in (("f03_02.las", 1965.5, 2154), ("williston_sonic.las", 7970 * FOOT, 8495 * FOOT)):
        logs = petro.read_logs(folder / name)
        shares[name] = float(_net(logs)[(logs.depth > top) & (logs.depth < bottom) & (logs["RHOB"] < 2.4)].mean())
    return shares


def net_in_casing(folder: Path, *, header: bool) -> int:
    """Samples of Wellington above its shoe at 607.5 ft, with or without the header that gives it."""
    logs = petro.read_logs(folder / "wellington_las2.las")
    logs.parameters = logs.parameters if header else {}
    return int(_net(logs)[logs.depth < 607.6 * FOOT].sum())


def cased_when_cut(path: Path, cuts: int = 20) -> list[float]:
    """Of so many depths in open hole at which the log is made to begin, those that give it casing."""
    logs = petro.read_logs(path, petro.Settings(input={"depth_unit": "m"} if path.suffix == ".csv" else {}))
    in_open_hole = np.flatnonzero(np.isfinite(logs["RHOB"]) & ~Flag.CASING.is_set(petro.evaluate(logs).curves["FLAG"]))
    parts = [
        logs.rows(slice(row, None)) for row in in_open_hole[np.linspace(10, len(in_open_hole) - 30, cuts, dtype=int)]
    ]
    for part in parts:
        part.curves = {name: curve for name, curve in part.curves.items() if part.mean(name) is not None}
    return [part.depth[0] for part in parts if Flag.CASING.is_set(petro.evaluate(part).curves["FLAG"]).any()]


def against_operator(path: Path) -> dict[str, float]:
    """Mean absolute errors where the operator's VSH is under 0.3, and the samples of coal."""
    theirs, ours = read_tables(path, Input(), petro.Notes())[0], petro.evaluate(petro.read_logs(path)).curves
    is_coal, called = theirs["COAL_FLAG"] > 0, Flag.COAL.is_set(ours["FLAG"])
    errors = {
        f"{own} less {name}{how}": float(np.nanmean(size(ours[own] - theirs[name])[theirs["VSH"] < 0.3]))
        for own, name in (("PHIT", "PHIF"), ("VSH", "VSH"))
        for how, size in ((", in size", np.abs), ("", np.asarray))
    }
    return errors | {"coal": is_coal.sum(), "found": (is_coal & called).sum(), "false": (called & ~is_coal).sum()}


def exported_permeability(path: Path) -> tuple[float, float]:
    """The arithmetic mean in mD of the matrix along 2 m layers, and of the core, both over the cored interval."""
    core = petro.read_core(path)
    cored = core.depth[np.isfinite(core["PERMEABILITY"])]
    curves = petro.evaluate(petro.read_logs(path), core=core).curves
    curves = curves.rows((curves.depth >= cored[0]) & (curves.depth <= cored[-1]))
    layers = make_layers(curves, petro.Settings(export={"layer": "2m"}))
    return float(np.average(layers.systems["matrix"].along, weights=layers.thickness)), core.mean("PERMEABILITY")


def main(data: Path | None) -> None:
    for rock in CARBONATES:
        errors = (
            max(carbonate_error(rock, logs + more) for more in ("", " DT")) for logs in ("RHOB NPHI PEF", "RHOB NPHI")
        )
        print("{}: PHIT off by at most {:.4f} with PEF, {:.4f} without".format(rock, *errors))
    if data is None:
        return
    logs = data / "logs"
    for name, share in salt_in_net(logs).items():
        print(f"{name}: {share:.2%} of the salt is net")
    print("Wellington, net samples in casing:", *(net_in_casing(logs, header=header) for header in (True, False)))
    for path in sorted([*logs.iterdir(), *(data / "whole_wells").iterdir()]):
        print(f"{path.name}: cased when it begins at", cased_when_cut(path) or "no depth")
        if "volve" in path.name:
            print(", ".join(f"{name} {value:.3g}" for name, value in against_operator(path).items()))
    for name in ("costa_hw5.las", "costa_hw30.las"):
        print("{}: exported {:.3g} mD, core {:.3g} mD".format(name, *exported_permeability(logs / name)))


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else None)

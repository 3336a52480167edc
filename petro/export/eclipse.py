"""Include files for an ECLIPSE dual-porosity model."""

import numpy as np

from petro.export.deck import REGIONS, Model, checked, comment, number_lines


def _array(model: Model, keyword: str, values: np.ndarray, sets: int | None = None) -> str:
    """A value for each cell of `sets` sets of layers; by default, of all."""
    values = checked(keyword, values, model.count * (sets or len(model.layers.systems)))
    return f"\n{keyword}\n{number_lines(values, model.nx * model.ny)} /\n"


def grid_values(model: Model) -> dict[str, np.ndarray]:
    """By keyword, a value for each layer of each pore system."""
    side, layers = model.repeated(model.length(model.options.cell_m)), model.layers
    permeability = np.hstack([model.permeability(system) for system in layers.systems])
    return {
        "DX": side,
        "DY": side,
        "DZ": model.repeated(model.length(layers.thickness)),
        "TOPS": model.repeated(model.length(layers.layering.vertical[:-1])),
        "ACTNUM": model.stacked("active"),
        "PORO": model.stacked("porosity"),
    } | dict(zip(("PERMX", "PERMY", "PERMZ"), permeability, strict=True))


def eclipse_files(model: Model) -> dict[str, str]:
    head, layers = comment(model.remarks), model.layers
    usage = (
        f"For the GRID section. RUNSPEC needs DUALPORO, {model.units.keyword} and "
        f"DIMENS {model.nx} {model.ny} {2 * model.count}: matrix layers first, then the fractures."
    )
    grid = (
        f"{head}{comment([usage])}\n-- Fracture permeability is already that of the bulk rock.\nNODPPM\n"
        + "".join(_array(model, keyword, values) for keyword, values in grid_values(model).items())
        + _array(model, "SIGMAV", layers.sigma * model.units.metres**2, 1)
        + _array(model, "DZMTRXV", model.length(layers.block_sides[:, 2]), 1)
    )
    solution = head + "-- For the SOLUTION section.\n" + _array(model, "SWAT", model.stacked("water"))
    files = {"grid.inc": grid, "solution.inc": solution}
    if layers.rock_type.any():
        regions = _array(model, "SATNUM", np.hstack([model.regions(name) for name in layers.systems]))
        files["regions.inc"] = head + comment([f"For the REGIONS section. {REGIONS}"]) + regions
    return files

"""Include files for a CMG dual-porosity model."""

import numpy as np

from petro.export.deck import REGIONS, Model, checked, comment, number_lines

_SETS = {"matrix": "*MATRIX", "fractures": "*FRACTURE"}


def _array(model: Model, keyword: str, values: np.ndarray) -> str:
    return f"\n{keyword} *ALL\n{number_lines(checked(keyword, values, model.count), model.nx * model.ny)}\n"


def _of_both_sets(model: Model, quantities: dict[str, str]) -> str:
    return "".join(
        _array(model, f"{keyword} {qualifier}", getattr(model.layers.systems[name], quantity))
        for keyword, quantity in quantities.items()
        for name, qualifier in _SETS.items()
    )


def _by_axis(model: Model) -> str:
    """Fracture spacings and permeabilities along I, J and K, which are the grid's X, Y and Z."""
    arrays = {
        f"*D{axis}FRAC": sides for axis, sides in zip("IJK", model.length(model.layers.block_sides.T), strict=True)
    }
    for place, axis in enumerate("IJK"):
        arrays |= {f"*PERM{axis} {qualifier}": model.permeability(name)[place] for name, qualifier in _SETS.items()}
    return "".join(_array(model, keyword, values) for keyword, values in arrays.items())


def cmg_files(model: Model) -> dict[str, str]:
    head, layers, side = comment(model.remarks, "**"), model.layers, model.length(model.options.cell_m)
    top = number_lines(checked("*DTOP", model.length(layers.layering.vertical[:1]), 1), model.nx * model.ny)
    grid = (
        f"{head}** For the reservoir description, with *INUNIT {'*SI' if model.units.length == 'm' else '*FIELD'}.\n\n"
        f"*GRID *VARI {model.nx} {model.ny} {model.count}\n*KDIR *DOWN\n*DI *CON {side:.9g}\n*DJ *CON {side:.9g}\n"
        + _array(model, "*DK", model.length(layers.thickness))
        + f"\n*DTOP\n{top}\n\n*DUALPOR\n*SHAPE *GK\n"
        + _of_both_sets(model, {"*NULL": "active", "*POR": "porosity"})
        + _by_axis(model)
    )
    initial = f"{head}** For the initial conditions.\n" + _of_both_sets(model, {"*SW": "water"})
    files = {"grid.inc": grid, "solution.inc": initial}
    if layers.rock_type.any():
        regions = "".join(_array(model, f"*RTYPE {word}", model.regions(name)) for name, word in _SETS.items())
        files["regions.inc"] = head + comment([f"For the rock-fluid data. {REGIONS}"], "**") + regions
    return files

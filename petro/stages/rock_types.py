"""Rock types along the well, and the table of plugs that they are fitted to."""

import numpy as np

from petro.core.flags import NOT_RESERVOIR, UNSOUND, Flag
from petro.core.logs import Curve, LogTable
from petro.models import rock_types
from petro.settings.rock_types import PREDICTORS, RockTypes
from petro.stages.state import State

_BEYOND = 0.1  # of the core's range of a log, by which a reading may lie outside it
_NOTABLE = 0.1  # share of the sound rock


def plug_porosity(state: State) -> np.ndarray:
    """What a plug would measure: it holds none of the vugs and fractures that an image shows."""
    return np.where(np.isfinite(state["PHI2_IMG"]), state["PHI_MAT"], state["PHIT"])


def readings(state: State) -> dict[str, np.ndarray]:
    """The predictors of rock type."""
    return {name: state[name] for name in PREDICTORS} | {
        "POROSITY": plug_porosity(state),
        "RT": np.log10(state["RT"]),
        "PHI_VUG": np.where(np.isfinite(state["PHI2_IMG"]), state["PHI_VUG"], np.nan),
    }


def plug_table(points: State, porosity: np.ndarray, permeability: np.ndarray) -> LogTable:
    """`plugs.csv`. `points` is the evaluation at the plugs, whose porosity stands in for one that was not measured."""
    logged = readings(points)
    r35 = rock_types.winland_r35(permeability, porosity)
    r35 = np.where(np.isnan(r35), rock_types.logged_r35(permeability, logged["POROSITY"]), r35)
    columns = {"CORE_POROSITY": porosity, "CORE_PERM": permeability, "R35": r35, "ROCK_TYPE": rock_types.rock_type(r35)}
    return LogTable(points.logs.depth, {name: Curve(values) for name, values in (columns | logged).items()})


def fit_to_plugs(plugs: LogTable, wells: np.ndarray | None = None) -> RockTypes:
    logged = {name: plugs.get(name) for name in PREDICTORS}
    return rock_types.fit_rock_types(logged, plugs["ROCK_TYPE"], np.log10(plugs["CORE_PERM"]), wells)


def add_rock_types(state: State) -> None:
    """Only from a permeability that was fitted to this rock."""
    if "PERM" not in state or state.flagged(Flag.UNCALIBRATED_PERM).any():
        state.notes.leave_out("there is no --core or --rock-types", "ROCK_TYPE", "R35", "RFN")
        return
    porosity = plug_porosity(state)
    state["R35"] = rock_types.logged_r35(state["PERM"], porosity)
    state["ROCK_TYPE"] = rock_types.rock_type(state["R35"])
    matrix = np.where(np.isfinite(state["PHI_MAT"]), state["PHI_MAT"], porosity)
    state["RFN"] = np.where(state.flagged(NOT_RESERVOIR), np.nan, rock_types.rock_fabric_number(state["PERM"], matrix))
    if "FLOW_UNIT" not in state:
        state["FLOW_UNIT"] = rock_types.TYPE_COUNT + 1 - state["ROCK_TYPE"]


def warn_of_other_rock(state: State) -> None:
    """Where a field's rock types meet a well that is unlike its core."""
    options = state.settings.permeability
    if not (options.rock_types_file and (model := options.rock_types)) or "PERM" not in state:
        return
    logged, sound = readings(state), ~state.flagged(UNSOUND) & np.isfinite(state["PERM"])
    for name, lowest, highest in zip(model.predictors, model.lowest, model.highest, strict=True):
        values, margin = logged[name][sound], _BEYOND * (highest - lowest)
        outside = (values < lowest - margin) | (values > highest + margin)
        if np.isnan(values).all():
            state.notes.assume(f"This well has no {name}, so its rock types are from the other logs.")
        elif outside.mean() > _NOTABLE:
            state.notes.warn(
                f"At {outside.mean():.0%} of the sound depths, {name} is outside the range of the core behind "
                f"{options.rock_types_file.name}, so PERM and ROCK_TYPE are extrapolated. Add core of such rock."
            )

"""Mineral volumes, and what the other stages take from them."""

from functools import partial

import numpy as np

from petro.core.flags import UNSOUND, Flag
from petro.io.logs.read import DOLOMITE_NEUTRON
from petro.models.beds import BEDS
from petro.models.dolomite_neutron import Response, response_of, response_of_tool
from petro.models.intervals import length
from petro.models.lithology import (
    CLAY,
    HALITE,
    MINERALS,
    WATER,
    Mineral,
    barite_affected,
    mineral_volumes,
    shows_silica,
)
from petro.stages.screening import bed_mask, extent_text
from petro.stages.state import State, curve_name

SOLIDS = (*MINERALS, "halite", "clay")
NO_PORES = Flag.EVAPORITE | Flag.COAL
_ROUNDS = 5  # each takes the neutron log two thirds of the way from the tool's curve to the line that the solver uses
_MOST_PORES = 0.5
_MUCH_DOLOMITE = 3.0  # metres


def sought_minerals(state: State) -> dict[str, Mineral]:
    options = state.settings.lithology
    responses = MINERALS | {"halite": HALITE} | {str(name): Mineral(*own) for name, own in options.responses.items()}
    return {name: responses[name] for name in options.minerals or MINERALS}


def shale_readings(state: State) -> Mineral:
    shale = state.settings.shale
    return Mineral(shale.rhob_shale or CLAY.density, shale.nphi_shale or 0, CLAY.u, shale.dt_shale or CLAY.slowness)


def solid_shares(state: State) -> dict[str, np.ndarray]:
    """Each mineral's share of the solids. With no lithology the rock is calcite."""
    if "V_CLAY" not in state:
        return {name: np.full(len(state.logs.depth), float(name == "calcite")) for name in SOLIDS}
    volumes = {name: state.curves.get(curve_name("V", name), 0 * state["V_CLAY"]) for name in SOLIDS}
    solid = np.maximum(np.sum(list(volumes.values()), axis=0), 1e-9)
    return {name: volume / solid for name, volume in volumes.items()}


def _usable_pef(state: State) -> np.ndarray:
    use_pef, pef = state.settings.lithology.use_pef, np.where(state.flagged(NO_PORES), np.nan, state["PEF"])
    if use_pef is not None:
        return pef if use_pef else np.full(len(pef), np.nan)
    barite = barite_affected(pef, state["RHOB"], state["NPHI"])
    if barite.any() and np.isnan(pef[~barite]).all():
        state.notes.warn(
            "PEF is too high for rock, as in barite mud. It was used only where it is still low enough to show silica "
            "(lithology.use_pef to change)."
        )
        barite &= ~shows_silica(pef, state["RHOB"], state["NPHI"])
    state.flag(Flag.BARITE, barite)
    return np.where(barite, np.nan, pef)


def _dolomite_response(state: State) -> Response | None:
    options = state.settings.lithology
    if "dolomite" in options.responses:
        return None
    if response := response_of(state["NPHI"], state[DOLOMITE_NEUTRON]):
        name = state.logs.curves[DOLOMITE_NEUTRON].description or DOLOMITE_NEUTRON
        state.notes.assume(f"Dolomite's neutron reading follows {name} (lithology.responses to change).", routine=True)
        return response
    return (
        response_of_tool(options.neutron_tool, state.logs.curves["NPHI"].description) if options.neutron_tool else None
    )


def warn_of_neutron_tool(state: State) -> None:
    """Once the zones are put together."""
    is_dolomite = (state["V_DOLOMITE"] > 0.5) & (state["_MINERAL_BELIEF"] > 0.5) & ~state.flagged(UNSOUND)
    doubtful = is_dolomite & (state["_HAS_RESPONSE"] == 0)
    if length(state.logs.depth, doubtful) > _MUCH_DOLOMITE and "dolomite" not in state.settings.lithology.responses:
        state.notes.warn(
            f"There is dolomite over {extent_text(state, doubtful)}, and neutron tools read it differently: PHIT there "
            "may be 0.014 too low or 0.023 too high. Give lithology.neutron_tool, or a file with a dolomite scale too."
        )


def _solved_volumes(state: State) -> dict[str, np.ndarray]:
    named, pef = state.settings.lithology.minerals, _usable_pef(state)
    if np.isnan(pef).all() and not named:
        state.notes.assume(
            "With no usable PEF, the minerals are calcite and dolomite (lithology.minerals to change).", routine=True
        )
    solve = partial(
        mineral_volumes,
        pef=pef,
        clay_volume=np.nan_to_num(state["VSH"]),
        minerals=sought_minerals(state),
        without_pef=named or ("calcite", "dolomite"),
        clay=shale_readings(state),
        fluid=WATER._replace(density=state.settings.porosity.fluid_density),
    )
    volumes, response = solve(state["RHOB"], state["NPHI"]), _dolomite_response(state)
    off_line = np.zeros(len(pef))
    if response and "dolomite" in volumes:
        for _ in range(_ROUNDS):
            pores = np.minimum(volumes["pores"], _MOST_PORES)
            off_line = volumes["dolomite"] * (response.at(pores) / (1 - pores) - MINERALS["dolomite"].neutron)
            volumes = solve(state["RHOB"], state["NPHI"] - off_line)
    state["_OFF_LINE"], state["_HAS_RESPONSE"] = off_line, response is not None
    state["_PORES"], state["_HAS_PEF"] = volumes.pop("pores"), np.isfinite(pef)
    return {"halite": 0 * volumes["clay"]} | volumes


def add_lithology(state: State) -> None:
    """A bed of evaporite or coal is taken as pure."""
    volumes = _solved_volumes(state) if state.has("RHOB NPHI", "V_CALCITE", "V_DOLOMITE") else {}
    elsewhere = 0 * volumes["clay"] if volumes else 0 * state["RHOB"]
    for name in dict.fromkeys([*volumes, *(name for name in BEDS if bed_mask(state, name).any())]):
        state[curve_name("V", name)] = np.where(
            state.flagged(NO_PORES), bed_mask(state, name), volumes.get(name, elsewhere)
        )

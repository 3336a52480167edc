"""The cementation exponent by each model asked for, and water saturation."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from petro.core.errors import InputError
from petro.core.flags import Flag
from petro.models import cementation, saturation
from petro.models.borehole import invasion_corrected
from petro.settings.evaluation import Cementation
from petro.stages.lithology import NO_PORES, SOLIDS
from petro.stages.state import State, curve_name

_CREDIBLE_M = (1.0, 7.0)
_WATER_BEARING = 0.7  # errors in m and Rw put the SW of a water leg this low


def _pores(state: State, options: Cementation) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Total, unconnected vug, and fracture porosity."""
    vug, fracture = state["PHI_VUG"], state.curves.get("PHI_FRAC", 0.0)
    connected = vug * np.nan_to_num(state["_TOUCHING"]) * options.connected_vugs
    return state["PHIT"], vug - connected, fracture + connected


def _ragland_x(state: State, options: Cementation, part: str) -> np.ndarray:
    total = np.where(state["PHIT"] > 0, state["PHIT"], np.nan)
    return np.minimum(state[part] / total, 1) * (1 if options.ragland_uses == "share" else total)


def _focke_munn(state: State, options: Cementation) -> np.ndarray:
    moldic = cementation.focke_munn_m(state["PHIT"], options.moldic_permeability_md or state["PERM"])
    return np.where(state["PORE_TYPE"] < 1, 2.0, moldic)


def mineral_columns(state: State) -> np.ndarray:
    """(depths, `SOLIDS`): the volume of each mineral."""
    return np.stack([state.curves.get(curve_name("V", name), 0 * state["V_CLAY"]) for name in SOLIDS], axis=1)


def _density_log(state: State, options: Cementation) -> np.ndarray:
    factors = np.array([options.mineral_factors.get(name, 0.0) for name in SOLIDS])  # type: ignore[call-overload]
    rock = state.settings.porosity
    return cementation.density_log_m(
        state["PHIT"],
        state["RHOB"],
        mineral_columns(state) @ factors,
        matrix=rock.matrix_density,
        fluid=rock.fluid_density,
    )


class Model(NamedTuple):
    needs: str
    compute: Callable[[State, Cementation], np.ndarray]


MODELS = {
    "triple-porosity": Model(
        "PHIT PHI_VUG",
        lambda state, own: cementation.triple_porosity_m(*_pores(state, own), matrix_exponent=own.matrix_exponent),
    ),
    "aguilera-2004": Model(
        "PHIT PHI_VUG",
        lambda state, own: cementation.aguilera_2004_m(*_pores(state, own), matrix_exponent=own.matrix_exponent),
    ),
    "effective-medium": Model(
        "PHIT PHI_VUG",
        lambda state, own: cementation.effective_medium_m(
            *_pores(state, own),
            matrix_exponent=own.matrix_exponent,
            vug_exponent=own.vug_exponent,
            fracture_exponent=own.fracture_exponent,
        ),
    ),
    "lucia": Model("PHIT PHI_VUG", lambda state, own: cementation.lucia_m(*_pores(state, own)[:2])),
    "primary-ratio": Model(
        "PHIT PHI_SONIC",
        lambda state, own: cementation.primary_ratio_m(
            state["PHIT"],
            state["PHI_SONIC"],
            slope=own.ratio_slope,
            intercept=own.ratio_intercept,
            valid=own.ratio_range,
        ),
    ),
    "focke-munn": Model("PHIT", _focke_munn),
    "ragland-moldic": Model(
        "PHIT PHI_VUG", lambda state, own: cementation.ragland_moldic_m(_ragland_x(state, own, "PHI_VUG"))
    ),
    "ragland-interparticle": Model(
        "PHI_MAT", lambda state, own: cementation.ragland_interparticle_m(_ragland_x(state, own, "PHI_MAT"))
    ),
    "density-log": Model("PHIT V_CLAY", _density_log),
    "shell": Model("PHIT", lambda state, _: cementation.shell_m(state["PHIT"])),
    "borai": Model("PHIT", lambda state, _: cementation.borai_m(state["PHIT"])),
    "nugent": Model("PHIT PHI_SONIC", lambda state, _: cementation.nugent_m(state["PHIT"], state["PHI_SONIC"])),
    "constant": Model("PHIT", lambda state, own: own.matrix_exponent + 0 * state["PHIT"]),
}


def chosen_model(state: State) -> str:
    model = state.settings.cementation.model
    if model == "triple-porosity" and "PHIT" in state and "PHI_VUG" not in state:
        state.notes.assume("With no image or sonic log to show vugs, M is the constant cementation.matrix_exponent.")
        return "constant"
    return model


def add_cementation(state: State) -> None:
    options = state.settings.cementation
    compared = list(MODELS) if "all" in options.compare else options.compare
    for curve, name in [("M", chosen_model(state)), *((curve_name("M", name), name) for name in compared)]:
        if name == "density-log" and not options.mineral_factors:
            state.notes.leave_out("it needs cementation.mineral_factors, or --core with m", curve)
        elif name == "focke-munn" and not options.moldic_permeability_md and "PERM" not in state:
            state.notes.leave_out("it needs PERM or cementation.moldic_permeability_md", curve)
        elif state.has(MODELS[name].needs, curve):
            m = MODELS[name].compute(state, options)
            state[curve] = np.where((m > _CREDIBLE_M[0] - 1e-6) & (m <= _CREDIBLE_M[1]), m, np.nan)
            if curve == "M":
                has_inputs = np.isfinite(np.sum([state[need] for need in MODELS[name].needs.split()], axis=0))
                state.flag(Flag.OUT_OF_RANGE, has_inputs & np.isnan(state["M"]) & ~state.flagged(NO_PORES))


def add_saturation(state: State) -> None:
    options = state.settings.saturation
    shaly = options.model != "archie"
    if options.invasion_j:
        if "RXO" not in state:
            raise InputError("saturation.invasion_j needs a flushed-zone resistivity. Name one with --curve RXO=NAME.")
        state["RT_COR"] = invasion_corrected(state["RT"], state["RXO"], options.invasion_j)
    if not state.has("RW RT M" + " PHIE" * shaly, "SW"):
        return
    rt = state["RT_COR" if options.invasion_j else "RT"]
    if shaly:
        model = saturation.simandoux_sw if options.model == "simandoux" else saturation.indonesia_sw
        shale = state["VSH"], state.settings.shale.rt_shale or np.nan
        water = model(state["PHIE"], rt, state["RW"], *shale, m=state["M"], a=options.a, n=options.n)
    else:
        water = saturation.archie_sw(state["PHIT"], rt, state["RW"], m=state["M"], a=options.a, n=options.n)
    state["SW"] = state.limited(np.where(state.flagged(NO_PORES), 1, water), Flag.SW_CLIPPED)
    state["_HYDROCARBON"] = state["PHIE" if shaly else "PHIT"] * (1 - state["SW"])
    if "PHI_FRAC" in state:
        _split_saturation(state)


def _split_saturation(state: State) -> None:
    """Fractures hold no water by capillarity, so above the contact they are dry, however wet the matrix."""
    given, water, total = state.settings.saturation.fracture_sw, state["SW"], state["PHIT"]
    if given is None:
        state.notes.assume(
            f"Fractures hold no water where SW is below {_WATER_BEARING:g}, and only water elsewhere "
            "(saturation.fracture_sw to change).",
            routine=True,
        )
    share = np.divide(state["PHI_FRAC"], total, out=0 * state["PHI_FRAC"], where=total > 0)
    state["SW_FRAC"] = np.where(np.isnan(water + share), np.nan, water >= _WATER_BEARING if given is None else given)
    state["SW_MAT"] = saturation.matrix_saturation(water, share, state["SW_FRAC"])

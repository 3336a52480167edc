"""Total porosity: from the logs that are good, for the minerals that are there, and in gas."""

import numpy as np

from petro.core.errors import InputError
from petro.core.flags import UNSOUND, Flag
from petro.core.resample import to_log_resolution
from petro.models import porosity
from petro.models.intervals import thick_runs
from petro.models.lithology import MINERALS, Mineral
from petro.stages.lithology import NO_PORES, shale_readings, sought_minerals
from petro.stages.plausibility import MOST_POROUS
from petro.stages.screening import bed_mask, extent_text
from petro.stages.state import State, curve_name

_FROM_PHIT = "PHIT PHIE PHI_MAT PHI2_LOG VDL PORE_TYPE M SW PERM"
_READY_MADE = {"given": "PHIT", "nmr": "PHI_NMR"}  # the logs of these methods
_LIMESTONE = MINERALS["calcite"]
# Noise parts the two logs either way, and only one way looks like dolomite. So a correction fades in between these
# sizes, which are those of an eighth and a half of dolomite. That costs a true mixture 0.005 at most.
_FADE_IN = (0.0035, 0.0137)
_SLOW = 0.015  # sonic less total porosity at which the parting is all put down to clay
_IN_MUD = 0.06  # total less sonic porosity at which, in a washout, the pads are taken to read mud
_TIE_LENGTH = 20.0  # metres of good log against which a stand-in is levelled
_GAS_CROSSOVER, _THINNEST_GAS = 0.04, 1.0  # porosity, and metres


def _by_density(state: State, density: np.ndarray | float) -> np.ndarray:
    rock = state.settings.porosity
    return porosity.density_porosity(density, matrix=rock.matrix_density, fluid=rock.fluid_density)


def _by_sonic(state: State, slowness: np.ndarray | float) -> np.ndarray:
    rock = state.settings.porosity
    return porosity.wyllie_porosity(
        slowness, matrix=rock.matrix_slowness or _LIMESTONE.slowness, fluid=rock.fluid_slowness
    )


def _method(state: State) -> str:
    rock = state.settings.porosity
    if "PHIT" in state.logs:
        return "given"
    if rock.method == "nmr":
        return "nmr"
    if "PHI_NMR" in state and "RHOB" not in state and "NPHI" not in state:
        state.notes.assume("With no density or neutron log, PHIT is the NMR porosity.")
        return "nmr"
    if rock.method not in ("density", "neutron") and ("RHOB" in state) != ("NPHI" in state):
        method = "density" if "RHOB" in state else "neutron"
        state.notes.warn(f"PHIT comes from the {method} log alone, so it is right only for the assumed lithology.")
        return method
    if rock.method == "lithology" and rock.matrix_density != _LIMESTONE.density:
        state.notes.assume("As porosity.matrix_density is given, PHIT does not follow the mineral volumes.")
        return "neutron-density"
    return rock.method


def _parting(state: State, rock: Mineral) -> float:
    return float(rock.neutron - _by_density(state, rock.density))


def _matrix_readings(state: State) -> tuple[np.ndarray, np.ndarray]:
    """The neutron and the density porosity that the minerals alone give, at each depth."""
    minerals = sought_minerals(state)
    volumes = {name: state[curve_name("V", name)] for name in minerals}
    if "anhydrite" in minerals:
        # It weighs most on porosity, and a little too much PEF or clay makes it up. So the parting must bear it out.
        room = (
            state["NPHI"] - _by_density(state, state["RHOB"]) - state["V_CLAY"] * _parting(state, shale_readings(state))
        ) - state["_OFF_LINE"]
        most = np.maximum(room, 0) / max(_parting(state, minerals["anhydrite"]), 1e-6)
        volumes["anhydrite"] = np.minimum(volumes["anhydrite"], most)
    neutron, density = np.array([(one.neutron, _by_density(state, one.density)) for one in minerals.values()]).T
    return neutron @ list(volumes.values()) + state["_OFF_LINE"], density @ list(volumes.values())


def _belief_in_minerals(state: State, plain: np.ndarray, correction: np.ndarray) -> np.ndarray:
    """From 0 to 1: how far the parting of neutron and density is due to minerals, and not to noise or clay.

    Clay with no gamma ray, as the magnesian clay of lake carbonates, parts them as dolomite does. But it is slow,
    and light.
    """
    clear = np.interp(np.abs(correction), _FADE_IN, (0, 1))
    slow = _by_sonic(state, state["DT"]) - plain - correction
    may_be_clay = (slow > 0) & (correction > 0) & (state["RHOB"] < _LIMESTONE.density)
    return clear * np.where(may_be_clay, np.interp(slow, (0, _SLOW), (1, 0)), 1)


def _gas_crossover(state: State) -> np.ndarray:
    """Clean rock in which density porosity exceeds neutron porosity by more than its minerals explain."""
    neutron, density = _matrix_readings(state)
    crossover = _by_density(state, state["RHOB"]) - state["NPHI"] - np.maximum(density - neutron, 0)
    return thick_runs(state.logs.depth, (crossover > _GAS_CROSSOVER) & ~state.flagged(UNSOUND), _THINNEST_GAS)


def _from_both(state: State, method: str) -> np.ndarray:
    neutron, density = state["NPHI"], _by_density(state, state["RHOB"])
    if method == "lithology":
        of_neutron, of_density = _matrix_readings(state)
        belief = _belief_in_minerals(state, (neutron + density) / 2, -(of_neutron + of_density) / 2)
        state["_MINERAL_BELIEF"] = belief
        neutron, density = neutron - belief * of_neutron, density - belief * of_density
    rock = state.settings.porosity
    liquid, gas = (porosity.neutron_density_porosity(neutron, density, gas=one) for one in (False, True))
    state["_GAS_GAIN"] = gas - liquid
    return np.where(rock.gas | (rock.gas_at_crossover & state.flagged(Flag.GAS)), gas, liquid)


def _levelled(state: State, stand_in: np.ndarray, total: np.ndarray) -> np.ndarray:
    """One log's porosity, less what it reads above `total` in sound rock nearby, which carries the lithology over."""
    depth, above = state.logs.depth, np.where(state.flagged(UNSOUND | Flag.GAS), np.nan, stand_in - total)
    known = np.isfinite(above)
    if not known.any():
        return stand_in
    usual = to_log_resolution(depth, above, depth[known], resolution=_TIE_LENGTH)
    return stand_in - np.interp(depth, depth[known], usual)


def _with_fallback(state: State, total: np.ndarray, in_shale: float, method: str) -> np.ndarray:
    """Where a log of `total` is bad, porosity from the best that is left. In a washout that is only the sonic."""
    washed_out, clay, shale = state.flagged(Flag.BAD_HOLE), shale_readings(state), np.nan_to_num(state["VSH"])
    used = {"density": ["RHOB"], "neutron": ["NPHI"]}.get(method, ["RHOB", "NPHI"])
    bad = np.any([state[f"_BAD_{role}"] > 0 for role in used], axis=0)
    vouched = np.abs(state["DRHO"]) <= state.settings.borehole.max_drho / 3
    bad |= washed_out & ~vouched & (total - _by_sonic(state, state["DT"]) > _IN_MUD) & ~state.flagged(NO_PORES)
    if not bad.any():
        return total
    result = np.where(bad, np.nan, total)
    trusted = np.where(state.flagged(NO_PORES), np.nan, result)
    for reading, of_shale in (
        (np.where(washed_out, np.nan, _by_density(state, state["RHOB"])), _by_density(state, clay.density)),
        (np.where(washed_out, np.nan, state["NPHI"]), clay.neutron),
        (_by_sonic(state, state["DT"]), _by_sonic(state, clay.slowness)),
    ):
        wanted = bad & np.isnan(result) & np.isfinite(reading)
        if wanted.any():
            result[wanted] = _levelled(state, reading - shale * (of_shale - in_shale), trusted)[wanted]
    result[bad & (result > MOST_POROUS)] = np.nan  # the sonic log of soft mud, or one that skips cycles
    state.flag(Flag.FALLBACK, bad & np.isfinite(result))
    state.flag(Flag.BAD_LOG, bad & np.isnan(result))
    return result


def _total(state: State, method: str) -> tuple[np.ndarray, float]:
    """Total porosity, and what it reads in pure shale."""
    clay = shale_readings(state)
    if method == "density":
        return _by_density(state, state["RHOB"]), max(float(_by_density(state, clay.density)), 0)
    if method == "neutron":
        return state["NPHI"], max(clay.neutron, 0)
    gas = state.settings.porosity.gas
    in_shale = max(float(porosity.neutron_density_porosity(clay.neutron, _by_density(state, clay.density), gas=gas)), 0)
    if method in _READY_MADE:
        return state.logs[_READY_MADE[method]], in_shale
    if method == "minerals":
        return state["_PORES"] + state["V_CLAY"] * in_shale, in_shale
    return _from_both(state, method), in_shale


def add_porosity(state: State) -> None:
    rock, method = state.settings.porosity, _method(state)
    if method == "nmr" and "PHI_NMR" not in state:
        raise InputError("porosity.method is nmr, but no log is an NMR porosity. Name one with --curve PHI_NMR=NAME.")
    needs = ({"density": "RHOB", "neutron": "NPHI"} | _READY_MADE).get(method, "RHOB NPHI")
    if not state.has(needs, *_FROM_PHIT.split()):
        state.notes.warn(
            "With no density or neutron log there is no PHIT. Name one with --curve RHOB=NAME or NPHI=NAME."
        )
        return
    if "V_CLAY" in state:
        state.flag(Flag.GAS, _gas_crossover(state))
    total, in_shale = _total(state, method)
    no_pores = state.flagged(NO_PORES)
    if method not in _READY_MADE:
        total = _with_fallback(state, total, in_shale, method)
    state["_UNCORRECTED"] = total
    if rock.correction:
        total = np.maximum(np.polyval(rock.correction, total), 0)
    total = np.where(no_pores & (method != "given"), 0, total)
    if state.has("VSH", "PHIE"):
        # Shale has no effective porosity, so a result below zero there is noise and not worth a flag.
        effective = np.where(no_pores, 0, porosity.shale_corrected(total, state["VSH"], in_shale))
        state["PHIE"] = state.limited(np.where(state.flagged(Flag.SHALE), np.maximum(effective, 0), effective))
        total = state["PHIE"] if rock.shale_correction else total
    state["_CORRECTED"] = np.polyval(rock.correction or (1, 0), state["_UNCORRECTED"])
    state["PHIT"] = state.limited(total)
    _add_from_total(state)


def _add_from_total(state: State) -> None:
    rock = state.settings.porosity
    for name, role, fluid in (
        ("RHO_MAA", "RHOB", rock.fluid_density),
        ("NPHI_MAA", "NPHI", 1.0),
        ("DT_MAA", "DT", rock.fluid_slowness),
    ):
        if role in state:
            state[name] = porosity.apparent_matrix(state[role], state["PHIT"], fluid)
    if "TPL" in state:
        water = porosity.dielectric_porosity(state["TPL"], matrix=rock.matrix_propagation, water=rock.water_propagation)
        state["PHI_EPT"] = state.limited(np.where(state.flagged(NO_PORES), 0, water))
        state["SXO"] = state.limited(
            state["PHI_EPT"] / np.where(state["PHIT"] > 0, state["PHIT"], np.nan), Flag.SW_CLIPPED
        )


def report_gas(state: State) -> None:
    """Once the zones are put together."""
    rock, crossed = state.settings.porosity, state.flagged(Flag.GAS)
    if not crossed.any():
        return
    found = f"Neutron and density cross over in {extent_text(state, crossed)} (FLAG {Flag.GAS:d})"
    gain = state["_GAS_GAIN"][crossed]
    if np.isnan(gain).all():
        state.notes.warn(f"{found}, as in gas. Only the porosity methods lithology and neutron-density allow for it.")
    elif rock.gas or rock.gas_at_crossover:
        state.notes.assume(f"{found}, and PHIT there is by the gas equation.")
    else:
        causes = "gas or light oil" + ("" if (state["_HAS_PEF"][crossed] > 0).any() else ", or sandstone")
        causes += ", or pores plugged with salt" if bed_mask(state, "halite").any() else ""
        state.notes.warn(
            f"{found}, as in {causes}. Set porosity.gas_at_crossover=true for the gas equation there, which adds "
            f"{np.nanmean(gain):.3f} to PHIT."
        )

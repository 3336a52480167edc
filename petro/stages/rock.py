"""Lithology, porosity and what the sonic logs add."""

import numpy as np

from petro.core.flags import Flag
from petro.models import porosity
from petro.models.lithology import CLAY, MINERALS, WATER, Mineral, barite_affected, mineral_volumes
from petro.models.moduli import dynamic_moduli
from petro.stages.state import State, curve_name

SOLIDS = (*MINERALS, "clay")
_FROM_PHIT = "PHIT PHIE PHI_MAT PHI2_LOG VDL PORE_TYPE M SW PERM"


def _minerals(state: State) -> dict[str, Mineral]:
    options = state.settings.lithology
    responses = MINERALS | {str(name): Mineral(*own) for name, own in options.responses.items()}
    return {name: responses[name] for name in options.minerals or MINERALS}


def _clay(state: State) -> Mineral:
    shale = state.settings.shale
    return Mineral(shale.rhob_shale or CLAY.density, shale.nphi_shale or 0, CLAY.u, shale.dt_shale or CLAY.slowness)


def solid_shares(state: State) -> dict[str, np.ndarray]:
    """Each mineral's share of the solids. With no lithology the rock is calcite."""
    if "V_CLAY" not in state:
        return {name: np.full(len(state.logs.depth), float(name == "calcite")) for name in SOLIDS}
    volumes = {name: state.curves.get(curve_name("V", name), 0 * state["V_CLAY"]) for name in SOLIDS}
    solid = np.maximum(np.sum(list(volumes.values()), axis=0), 1e-9)
    return {name: volume / solid for name, volume in volumes.items()}


def add_lithology(state: State) -> None:
    if not state.has("RHOB NPHI", "V_CALCITE", "V_DOLOMITE"):
        return
    options, pef = state.settings.lithology, state["PEF"]
    if options.use_pef is None:
        barite = barite_affected(pef, state["RHOB"])
        state.flag(Flag.BARITE, barite)
        pef = np.where(barite, np.nan, pef)
        if barite.any() and np.isnan(pef).all():
            state.notes.warn(
                "PEF is too high for rock, as in barite mud, and was not used (lithology.use_pef to change)."
            )
    elif not options.use_pef:
        pef = np.full(len(pef), np.nan)
    if np.isnan(pef).all() and not options.minerals:
        state.notes.assume("With no usable PEF, the minerals are calcite and dolomite (lithology.minerals to change).")
    volumes = mineral_volumes(
        state["RHOB"],
        state["NPHI"],
        pef,
        state.curves.get("VSH"),
        minerals=_minerals(state),
        without_pef=options.minerals or ("calcite", "dolomite"),
        clay=_clay(state),
        fluid=WATER._replace(density=state.settings.porosity.fluid_density),
    )
    state["_PORES"], state["_HAS_PEF"] = volumes.pop("pores"), np.isfinite(pef)
    for name, volume in volumes.items():
        state[curve_name("V", name)] = volume


def add_porosity(state: State) -> None:
    rock, clay = state.settings.porosity, _clay(state)
    method = rock.method
    if method in ("neutron-density", "minerals") and ("RHOB" in state) != ("NPHI" in state):
        method = "density" if "RHOB" in state else "neutron"
        state.notes.warn(f"PHIT comes from the {method} log alone, so it is right only for the assumed lithology.")
    if not state.has({"density": "RHOB", "neutron": "NPHI"}.get(method, "RHOB NPHI"), *_FROM_PHIT.split()):
        state.notes.warn(
            "With no density or neutron log there is no PHIT. Name one with --curve RHOB=NAME or NPHI=NAME."
        )
        return

    def from_logs(density: np.ndarray | float, neutron: np.ndarray | float) -> np.ndarray:
        by_density = porosity.density_porosity(density, matrix=rock.matrix_density, fluid=rock.fluid_density)
        if method in ("density", "neutron"):
            return by_density if method == "density" else np.asarray(neutron)
        return porosity.neutron_density_porosity(neutron, by_density, gas=rock.gas)

    in_shale = np.maximum(from_logs(clay.density, clay.neutron), 0)
    total = from_logs(state["RHOB"], state["NPHI"])
    if method == "minerals":
        total = state["_PORES"] + state["V_CLAY"] * in_shale
    if state.has("VSH", "PHIE"):
        # Shale has no effective porosity, so a result below zero there is noise and not worth a flag.
        effective = porosity.shale_corrected(total, state["VSH"], in_shale)
        state["PHIE"] = state.limited(np.where(state.flagged(Flag.SHALE), np.maximum(effective, 0), effective))
        total = state["PHIE"] if rock.shale_correction else total
    state["PHIT"] = state.limited(total)
    for name, role, fluid in (
        ("RHO_MAA", "RHOB", rock.fluid_density),
        ("NPHI_MAA", "NPHI", 1.0),
        ("DT_MAA", "DT", rock.fluid_slowness),
    ):
        if role in state:
            state[name] = porosity.apparent_matrix(state[role], state["PHIT"], fluid)
    if "TPL" in state:
        water = porosity.dielectric_porosity(state["TPL"], matrix=rock.matrix_propagation, water=rock.water_propagation)
        state["PHI_EPT"] = state.limited(water)
        state["SXO"] = state.limited(
            state["PHI_EPT"] / np.where(state["PHIT"] > 0, state["PHIT"], np.nan), Flag.SW_CLIPPED
        )


def _matrix_slowness(state: State) -> np.ndarray | float:
    limestone, given = MINERALS["calcite"].slowness, state.settings.porosity.matrix_slowness
    if given or not (state["_HAS_PEF"] > 0).any():
        if not given:
            state.notes.assume(
                f"The sonic matrix is limestone, {limestone} us/ft (porosity.matrix_slowness to change)."
            )
        return given or limestone
    state.notes.assume("The sonic matrix follows the mineral volumes (porosity.matrix_slowness to change).")
    volumes = np.array([state[curve_name("V", name)] for name in _minerals(state)]) + 1e-9
    mixed = np.array([mineral.slowness for mineral in _minerals(state).values()]) @ volumes / volumes.sum(axis=0)
    return np.where(np.isfinite(mixed), mixed, limestone)


def add_sonic(state: State) -> None:
    if state.has("DT DTS RHOB", "K_DYN", "MU_DYN", "E_DYN", "POISSON"):
        moduli = dynamic_moduli(porosity.velocity(state["DT"]), porosity.velocity(state["DTS"]), state["RHOB"])
        state["K_DYN"], state["MU_DYN"], state["E_DYN"], state["POISSON"] = moduli
    if not state.has("DT", "PHI_SONIC", "PHI2_LOG", "VDL", "PORE_TYPE"):
        return
    rock, matrix, in_shale = state.settings.porosity, _matrix_slowness(state), _clay(state).slowness

    def from_slowness(slowness: np.ndarray | float) -> np.ndarray:
        if rock.sonic == "raymer":
            return porosity.raymer_porosity(slowness, matrix=matrix, c=0.6 if rock.gas else rock.raymer_c)
        compaction = max(in_shale / 100, 1) if rock.loose_rock else 1
        return porosity.wyllie_porosity(slowness, matrix=matrix, fluid=rock.fluid_slowness, compaction=compaction)

    sonic = from_slowness(state["DT"])
    if rock.shale_correction and "VSH" in state:
        sonic = porosity.shale_corrected(sonic, state["VSH"], from_slowness(in_shale))
    state["PHI_SONIC"] = state.limited(sonic)
    if "PHIT" in state:
        state["PHI2_LOG"] = state["PHIT"] - state["PHI_SONIC"]
        state["VDL"] = porosity.velocity_deviation(state["DT"], state["PHIT"], matrix=matrix, fluid=rock.fluid_slowness)
        state["PORE_TYPE"] = porosity.pore_type(state["VDL"])

"""What the sonic logs add."""

import numpy as np

from petro.core.flags import Flag
from petro.models import porosity
from petro.models.lithology import MINERALS
from petro.models.moduli import dynamic_moduli
from petro.stages.lithology import NO_PORES, shale_readings, sought_minerals
from petro.stages.state import State, curve_name


def _matrix_slowness(state: State) -> np.ndarray | float:
    """With no PEF the minerals count as far as they do in PHIT, or dolomite would seem to hold vugs."""
    if given := state.settings.porosity.matrix_slowness:
        return given
    limestone = MINERALS["calcite"].slowness
    with_pef = state["_HAS_PEF"] > 0
    belief = np.where(with_pef, 1, np.nan_to_num(state["_MINERAL_BELIEF"], nan=float(with_pef.any())))
    if not np.any(belief > 0):
        state.notes.assume(
            f"The sonic matrix is limestone, {limestone} us/ft (porosity.matrix_slowness to change).", routine=True
        )
        return limestone
    state.notes.assume(
        "The sonic matrix follows the mineral volumes (porosity.matrix_slowness to change).", routine=True
    )
    minerals, depth = sought_minerals(state), state.logs.depth
    volumes = np.array([state[curve_name("V", name)] for name in minerals]) + 1e-9
    mixed = np.array([mineral.slowness for mineral in minerals.values()]) @ volumes / volumes.sum(axis=0)
    matrix = limestone + belief * (mixed - limestone)
    known = np.isfinite(matrix) & ~state.flagged(NO_PORES)
    # Where a bad log hides the minerals, they are those of the rock on either side.
    nearby = np.interp(depth, depth[known], matrix[known]) if known.any() else limestone
    return np.where(state.flagged(Flag.FALLBACK), nearby, np.where(known, matrix, limestone))


def add_sonic(state: State) -> None:
    if state.has("DT DTS RHOB", "K_DYN", "MU_DYN", "E_DYN", "POISSON"):
        moduli = dynamic_moduli(porosity.velocity(state["DT"]), porosity.velocity(state["DTS"]), state["RHOB"])
        state["K_DYN"], state["MU_DYN"], state["E_DYN"], state["POISSON"] = moduli
    if not state.has("DT", "PHI_SONIC", "PHI2_LOG", "VDL", "PORE_TYPE"):
        return
    rock, matrix, in_shale = state.settings.porosity, _matrix_slowness(state), shale_readings(state).slowness

    def from_slowness(slowness: np.ndarray | float) -> np.ndarray:
        if rock.sonic == "raymer":
            return porosity.raymer_porosity(slowness, matrix=matrix, c=0.6 if rock.gas else rock.raymer_c)
        compaction = max(in_shale / 100, 1) if rock.loose_rock else 1
        return porosity.wyllie_porosity(slowness, matrix=matrix, fluid=rock.fluid_slowness, compaction=compaction)

    sonic = from_slowness(state["DT"])
    if rock.shale_correction and "VSH" in state:
        sonic = porosity.shale_corrected(sonic, state["VSH"], from_slowness(in_shale))
    state["PHI_SONIC"] = state.limited(np.where(state.flagged(NO_PORES), 0, sonic))
    if "PHIT" in state:
        state["PHI2_LOG"] = state["PHIT"] - state["PHI_SONIC"]
        deviation = porosity.velocity_deviation(state["DT"], state["PHIT"], matrix=matrix, fluid=rock.fluid_slowness)
        state["VDL"] = np.where(state.flagged(NO_PORES), np.nan, deviation)
        state["PORE_TYPE"] = porosity.pore_type(state["VDL"])

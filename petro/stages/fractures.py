"""The fractures' permeability, orientation and shape factor, brought from the image to the logs' depths."""

import numpy as np

from petro.core.flags import Flag
from petro.models.fracture_tensor import COMPONENTS
from petro.models.permeability import fracture_permeability
from petro.stages.merge import as_logged, image_at_logs
from petro.stages.state import State

_TENSOR = [f"PERM_FRAC_{axes}" for axes in COMPONENTS]
_CARRIED = (*_TENSOR, *(f"P32_{axes}" for axes in COMPONENTS), "PERM_FRAC_LOOSE", "SIGMA")


def add_fracture_permeability(state: State) -> None:
    """PERM_FRAC is the permeability along the fractures as if all were parallel: half the trace of the tensor."""
    image = state.image
    if image is None:
        return
    for name in _CARRIED:
        if name in image:
            state[name] = image_at_logs(state, name)
    if all(name in image for name in _TENSOR):
        state["PERM_FRAC"] = sum(state[name] for name in _TENSOR[:3]) / 2
        is_wide = Flag.WIDE_APERTURE.is_set(image.get("FLAG"))
    elif state.has("P32 APERTURE", "PERM_FRAC"):
        limit = state.settings.permeability.max_aperture_mm
        state["PERM_FRAC"] = fracture_permeability(state["P32"], _hydraulic_aperture(state, limit))
        is_wide = image["APERTURE"] > limit
    else:
        return
    reached = as_logged(state, is_wide * 1.0) > 0
    state.flag(Flag.WIDE_APERTURE, reached & np.isfinite(state["PERM_FRAC"]))
    if state.flagged(Flag.WIDE_APERTURE).any():
        state.notes.warn(
            "Some apertures are too wide for the cubic law, and were capped for PERM_FRAC "
            f"(FLAG {Flag.WIDE_APERTURE:d}; permeability.max_aperture_mm to change). Only a flow test tells theirs."
        )


def _hydraulic_aperture(state: State, limit: float) -> np.ndarray:
    """For image curves with no tensor: the root mean cube by trace length, which is porosity over aperture."""
    assert state.image
    aperture = np.nan_to_num(state.image["APERTURE"])
    length = np.divide(np.nan_to_num(state.image["PHI_FRAC"]), aperture, out=0 * aperture, where=aperture > 0)
    cubes, weight = (as_logged(state, length * part) for part in (np.minimum(aperture, limit) ** 3, 1))
    return np.cbrt(np.divide(cubes, weight, out=np.zeros(len(weight)), where=weight > 0))

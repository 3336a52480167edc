"""From true north, which a run uses, to the north of the map's grid."""

from dataclasses import replace

import numpy as np

from petro.core.logs import LogTable
from petro.core.notes import Notes
from petro.core.survey import Survey
from petro.models.fracture_tensor import COMPONENTS, from_components, to_components
from petro.settings.export import Export


def grid_convergence(options: Export, survey: Survey | None, notes: Notes) -> float:
    """True azimuth less grid azimuth, in degrees."""
    if options.grid_convergence is not None:
        return options.grid_convergence
    if survey and survey.convergence:
        notes.assume(
            f"Azimuths are from grid north: true ones less the survey's {survey.convergence:+.3g} degrees "
            "(--grid-convergence to change).",
            routine=True,
        )
        return survey.convergence
    if options.format == "rms":
        notes.assume("The map's grid north is true north (--grid-convergence to change).", routine=True)
    return 0.0


def tensors_on_grid(curves: LogTable, convergence: float) -> LogTable:
    cos, sin = np.cos(np.radians(convergence)), np.sin(np.radians(convergence))
    turn = np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])
    turned: dict[str, np.ndarray] = {}
    for prefix in ("PERM_FRAC", "P32"):
        if convergence and all(f"{prefix}_{axes}" in curves for axes in COMPONENTS):
            turned |= to_components(prefix, turn @ from_components(prefix, curves.get) @ turn.T)
    own = {name: replace(curves.curves[name], values=values) for name, values in turned.items()}
    return replace(curves, curves=curves.curves | own)

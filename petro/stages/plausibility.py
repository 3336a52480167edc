"""A last check of the results against what rock can be, which names the inputs that are likely to be wrong."""

import numpy as np

from petro.core.flags import UNSOUND, Flag
from petro.stages.screening import extent_text
from petro.stages.state import State

MOST_POROUS = 0.6
_NOTABLE = 0.05  # share of the depths with a value; a few are spikes, which other warnings tell of
# The least and the most that rock has, and what to check.
_POSSIBLE = {
    "PHIT": (0, MOST_POROUS, "the units of density and neutron, and the porosity section"),
    "PHI_FRAC": (0, 0.1, "--rm, and the unit of the image"),
    "APERTURE": (0, 200, "--rm, and the unit of the image"),
    "M": (1, 8, "the cementation section, and PHI_FRAC"),
    "PERM": (0, 1e6, "Rw, the units of --core, and the permeability section"),
    "TEMP": (-20, 350, "the depth unit, and the temperature section, whose gradient is in degrees C a km"),
    "RW": (0.003, 30, "the water section, whose resistivities are in ohm.m, and the header's RW"),
    "SW": (0.01, 1, "Rw, saturation.a and the unit of RT"),
    "WASHOUT": (0, 600, "the unit of the caliper, and borehole.bit_size"),
    "MUDCAKE": (0, 50, "the unit of the caliper, and borehole.bit_size"),
    "POISSON": (0, 0.5, "that DT and DTS are in one unit"),
}
_OF_ANY_HOLE = ("TEMP", "RW", "WASHOUT", "MUDCAKE", "PHI_FRAC", "APERTURE")


def warn_of_impossible(state: State) -> None:
    """Once the zones are put together."""
    for name, (least, most, causes) in _POSSIBLE.items():
        values = np.where(state.flagged(Flag.CASING if name in _OF_ANY_HOLE else UNSOUND), np.nan, state[name])
        beyond = np.maximum(least - values, values - most)
        if (odd := beyond > 1e-9).sum() > _NOTABLE * np.isfinite(values).sum():
            state.notes.warn(
                f"{name} reaches {values[np.nanargmax(beyond)]:.3g}, and is outside the {least:g} to {most:g} that is "
                f"credible over {extent_text(state, odd)}. Check {causes}."
            )

"""The bits of the FLAG curve, shared by image curves and porosity."""

from enum import IntFlag

import numpy as np


class Flag(IntFlag):
    """The bits of the FLAG curve.

    Attributes
    ----------
    SHALE, BAD_HOLE : Flag
        1 and 2: shale above the cut-off, and a washed-out hole. Vugs are not porosity in either.
    LOW_COVERAGE : Flag
        4: too little of the wall was measured.
    CLIPPED : Flag
        8: a porosity or shale volume was limited to 0 to 1, or the image's porosity scaled down to the total.
    NO_IMAGE, ARTEFACT : Flag
        16 and 32: there is no image, and artefacts cover over 2 % of the wall.
    FRACTURE_UPPER_BOUND : Flag
        64: `PHI_FRAC` is an upper bound, as apertures could not be measured.
    OUT_OF_RANGE : Flag
        128: an impossible reading was dropped, or a model does not hold.
    SW_CLIPPED : Flag
        256: a saturation was limited to 1.
    BARITE : Flag
        512: PEF shows barite and was not used.
    NO_FIT : Flag
        1024: no pore shape in range gives the measured Vp.
    INDICATIVE : Flag
        2048: the image is not calibrated, so porosity from it is only indicative.
    UNCALIBRATED_PERM : Flag
        4096: `PERM` is from an equation that was not fitted to this rock.
    WIDE_APERTURE : Flag
        8192: an aperture is too wide for the cubic law, and was capped for the fractures' permeability.
    EVAPORITE, COAL : Flag
        16384 and 32768: salt, anhydrite or gypsum, and coal. They have no porosity.
    CASING : Flag
        65536: the logs were run through casing, and say nothing of the rock.
    BAD_LOG : Flag
        131072: a log is bad, and no other can stand in.
    FALLBACK : Flag
        262144: the density or the neutron log is bad, and porosity is from a log that is still good.
    GAS : Flag
        524288: neutron and density cross over, as in gas.

    Examples
    --------
    >>> (Flag.SHALE | Flag.BAD_HOLE).is_set(np.array([0, 2, 65])).tolist()
    [False, True, True]
    """

    SHALE = 1
    BAD_HOLE = 2
    LOW_COVERAGE = 4
    CLIPPED = 8
    NO_IMAGE = 16
    ARTEFACT = 32
    FRACTURE_UPPER_BOUND = 64
    OUT_OF_RANGE = 128
    SW_CLIPPED = 256
    BARITE = 512
    NO_FIT = 1024
    INDICATIVE = 2048
    UNCALIBRATED_PERM = 4096
    WIDE_APERTURE = 8192
    EVAPORITE = 16384
    COAL = 32768
    CASING = 65536
    BAD_LOG = 131072
    FALLBACK = 262144
    GAS = 524288

    def where(self, condition: np.ndarray) -> np.ndarray:
        """This bit where `condition` holds, and zero elsewhere."""
        return np.where(condition, int(self), 0)

    def is_set(self, flags: np.ndarray) -> np.ndarray:
        """Where `flags` has any of these bits."""
        return (np.nan_to_num(flags).astype(np.int64) & int(self)) != 0


# Never net rock, whatever the porosity reads.
NOT_RESERVOIR = Flag.EVAPORITE | Flag.COAL | Flag.CASING | Flag.BAD_LOG
# Nothing is fitted or judged here, and what looks like vugs is not porosity.
UNSOUND = NOT_RESERVOIR | Flag.SHALE | Flag.BAD_HOLE

FLAG_DESCRIPTION = "Sum of " + ", ".join(f"{int(bit)} {str(bit.name).lower().replace('_', ' ')}" for bit in Flag)
UPPER_BOUND_WORDS = "an upper bound that is often 5 to 50 times too high"
UPPER_BOUND_DESCRIPTION = "Fracture porosity, UPPER BOUND (no apertures)"
TIED_DESCRIPTION = "Vug porosity, TIED to"

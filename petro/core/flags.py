"""The bits of the FLAG curve, shared by image curves and porosity."""

from enum import IntFlag

import numpy as np


class Flag(IntFlag):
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

    def where(self, condition: np.ndarray) -> np.ndarray:
        """This bit where `condition` holds, and zero elsewhere."""
        return np.where(condition, int(self), 0)

    def is_set(self, flags: np.ndarray) -> np.ndarray:
        """Where `flags` has any of these bits."""
        return (np.nan_to_num(flags).astype(np.int64) & int(self)) != 0


FLAG_DESCRIPTION = "Sum of " + ", ".join(f"{int(bit)} {str(bit.name).lower().replace('_', ' ')}" for bit in Flag)
UPPER_BOUND_DESCRIPTION = "Fracture porosity, UPPER BOUND (trace area)"

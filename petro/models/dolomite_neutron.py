"""How a limestone-scaled neutron log reads dolomite: on a curve that depends on the tool."""

import re
from typing import NamedTuple

import numpy as np

_BIN = 0.01  # of porosity
_POSSIBLE_SHIFT = -0.005, 0.1
_MOST_SCATTER = 0.01  # two scales of one tool differ by a function of the reading; two tools do not


class Response(NamedTuple):
    """What the log reads above the true porosity of pure dolomite. Beyond the table its ends hold."""

    porosity: np.ndarray
    shift: np.ndarray

    def at(self, porosity: np.ndarray) -> np.ndarray:
        return np.interp(porosity, self.porosity, self.shift)


_POROSITY = np.array([0, 0.02, 0.05, 0.10, 0.15, 0.20, 0.30])
# Thermal neutron tools, as measured in the two public wells that have both scales: see docs/log-models.md.
TOOLS = {
    "halliburton": Response(_POROSITY, np.array([0.012, 0.013, 0.014, 0.015, 0.017, 0.020, 0.025])),
    "schlumberger": Response(_POROSITY, np.array([0.022, 0.047, 0.066, 0.074, 0.075, 0.067, 0.039])),
}
_TNPH = Response(np.array([0, 0.04, 0.087, 0.173, 0.257]), np.array([0.008, 0.010, 0.013, 0.027, 0.043]))


def response_of(limestone: np.ndarray, dolomite: np.ndarray) -> Response | None:
    """From one log on both scales; None if they are not that."""
    known = np.isfinite(limestone) & (dolomite >= -_BIN)
    porosity, shift = dolomite[known], (limestone - dolomite)[known]
    if not porosity.size or not _POSSIBLE_SHIFT[0] < np.median(shift) < _POSSIBLE_SHIFT[1]:
        return None
    bins = np.rint(porosity / _BIN)
    table = [(np.median(porosity[bins == one]), np.median(shift[bins == one])) for one in np.unique(bins)]
    response = Response(*np.transpose(table))
    return response if np.median(np.abs(response.at(porosity) - shift)) < _MOST_SCATTER else None


def response_of_tool(vendor: str, curve: str) -> Response:
    """Schlumberger's later curves, TNPH and those made from it, read dolomite much as it is."""
    return _TNPH if vendor == "schlumberger" and re.search("TNP|NPOR|HNPO", curve.upper()) else TOOLS[vendor]

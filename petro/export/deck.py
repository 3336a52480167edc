"""What the simulator formats share: the grid, units, checked arrays and comments."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

import numpy as np

from petro.core.errors import InputError
from petro.core.units import FOOT
from petro.export.layers import Layers
from petro.models.fracture_tensor import along_grid
from petro.models.rock_types import TYPE_COUNT
from petro.settings.export import Export

REGIONS = f"Tables 1 to {TYPE_COUNT} are those of the rock types, and {TYPE_COUNT + 1} is that of the fractures."
_WIDTH = 78  # simulators ignore, or refuse, what lies beyond column 80 to 132
_FRACTIONS = ("PORO", "SWAT", "*POR", "*SW")


class Units(NamedTuple):
    keyword: str
    length: str
    metres: float  # in one unit of length
    bars: float  # in one unit of pressure
    darcy: float  # the constant of transmissibility, with mD and cP


UNITS = {
    "metric": Units("METRIC", "m", 1.0, 1.0, 0.00852702),
    "field": Units("FIELD", "ft", FOOT, 0.0689476, 0.00112712),
}


@dataclass(frozen=True)
class Model:
    """The layers, repeated over `nx` by `ny` columns. `remarks` head every file."""

    layers: Layers
    options: Export
    nx: int
    ny: int
    remarks: Sequence[str]

    @property
    def units(self) -> Units:
        return UNITS[self.options.units]

    @property
    def count(self) -> int:
        return len(self.layers.thickness)

    def length(self, metres: np.ndarray | float) -> np.ndarray:
        return np.asarray(metres) / self.units.metres

    def stacked(self, quantity: str) -> np.ndarray:
        """One attribute of every pore system, a set of layers after another."""
        return np.concatenate([getattr(system, quantity) for system in self.layers.systems.values()])

    def permeability(self, system: str) -> np.ndarray:
        """(3, layers): along the grid's X, Y and Z."""
        return along_grid(self.layers.systems[system].permeability, self.layers.grid_azimuth).T

    @property
    def tables(self) -> int:
        """How many tables of saturation there are: one for each rock type, or one for all, and last the fractures'."""
        return 1 + (TYPE_COUNT if self.layers.rock_type.any() else 1)

    def regions(self, system: str) -> np.ndarray:
        """The number of each layer's table. A layer with no rock type takes the poorest."""
        types = np.where(self.layers.rock_type, self.layers.rock_type, self.tables - 1)
        return np.full(self.count, self.tables) if system == "fractures" else types

    def repeated(self, values: np.ndarray | float) -> np.ndarray:
        """The same values for every set of layers."""
        return np.tile(np.broadcast_to(values, self.count), len(self.layers.systems))


def checked(keyword: str, values: np.ndarray, count: int) -> np.ndarray:
    """The values, if a simulator could use them. Parsers let all of these faults through."""
    values, highest = np.asarray(values, float), 1 if keyword.split()[0] in _FRACTIONS else np.inf
    if values.shape != (count,):
        raise InputError(f"{keyword} has {values.size} values where the grid needs {count}. Give one for each layer.")
    if (bad := np.flatnonzero(~(np.isfinite(values) & (values >= 0) & (values <= highest)))).size:
        raise InputError(
            f"{keyword} would be {values[bad[0]]:g} in layer {bad[0] + 1}, which no simulator can use. "
            "Check the curves and their depths there."
        )
    return values


def number_lines(values: np.ndarray, each: int = 1) -> str:
    """Every value `each` times, with runs written as n*value."""
    runs = ((len(list(run)) * each, text) for text, run in groupby(f"{value + 0.0:.9g}" for value in values.tolist()))
    words = " ".join(text if count == 1 else f"{count}*{text}" for count, text in runs)
    return textwrap.fill(words, _WIDTH, initial_indent="  ", subsequent_indent="  ", break_on_hyphens=False)


def comment(texts: Sequence[str], mark: str = "--") -> str:
    """Any text as comment lines of plain ASCII."""
    plain = (" ".join(text.split()).encode("unicode_escape").decode("ascii") for text in texts)
    return "".join(
        textwrap.fill(text, _WIDTH, initial_indent=f"{mark} ", subsequent_indent=f"{mark}   ") + "\n" for text in plain
    )

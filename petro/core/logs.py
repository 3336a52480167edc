"""The depth-indexed table that carries every set of curves."""

from collections.abc import Iterator, KeysView
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from petro.core.errors import abridged
from petro.core.units import interval_text

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Curve:
    """One value a depth; NaN is no value."""

    values: np.ndarray
    unit: str = ""
    description: str = ""

    def __repr__(self) -> str:
        known = self.values[np.isfinite(self.values)]
        span = f"{known.min():.4g} to {known.max():.4g} {self.unit}".strip() if known.size else "all null"
        return f"<Curve{self.description and f' {self.description!r}'}: {len(self.values)} values, {span}>"


@dataclass(frozen=True)
class Parameter:
    """A header entry, as written in the file."""

    value: str
    unit: str = ""


@dataclass
class LogTable:
    """Curves on one depth axis, in metres and never decreasing. `depth_unit` is the unit for written depths."""

    depth: np.ndarray
    curves: dict[str, Curve] = field(default_factory=dict)
    depth_unit: str = "m"
    well: str = ""
    parameters: dict[str, Parameter] = field(default_factory=dict)

    def __contains__(self, name: str) -> bool:
        return name in self.curves

    def __getitem__(self, name: str) -> np.ndarray:
        return self.curves[name].values

    def __iter__(self) -> Iterator[str]:
        return iter(self.curves)

    def __len__(self) -> int:
        return len(self.curves)

    def __bool__(self) -> bool:
        # `if logs:` asks whether there is a table, and one with no curves still has depths and a header.
        return True

    def __repr__(self) -> str:
        span = f", {interval_text(self.depth[0], self.depth[-1], 'm')}" if len(self.depth) else ""
        return f"<LogTable{self.well and f' {self.well!r}'}: {len(self.depth)} depths{span}; {abridged(self)}>"

    def keys(self) -> KeysView[str]:
        """The names of the curves."""
        return self.curves.keys()

    def get(self, name: str) -> np.ndarray:
        """The curve's values, or no values where it is absent."""
        return self[name] if name in self else np.full(len(self.depth), np.nan)

    def rows(self, chosen: np.ndarray) -> "LogTable":
        """The same table at some of its depths."""
        curves = {name: replace(curve, values=curve.values[chosen]) for name, curve in self.curves.items()}
        return replace(self, depth=self.depth[chosen], curves=curves)

    def mean(self, name: str) -> float | None:
        """The mean of the curve's values, or None where it has none."""
        values = self.get(name)
        values = values[np.isfinite(values)]
        return float(values.mean()) if values.size else None

    def to_pandas(self) -> "pd.DataFrame":
        """A copy of the curves as a data frame.

        Returns
        -------
        pandas.DataFrame
            One column a curve. The index, `DEPT`, is in metres whatever `depth_unit` is; ``attrs["depth_unit"]`` says
            so, and ``attrs["units"]`` has the unit of each curve.
        """
        import pandas as pd

        index = pd.Index(self.depth, name="DEPT", copy=True)
        frame = pd.DataFrame({name: curve.values for name, curve in self.curves.items()}, index=index)
        frame.attrs.update(depth_unit="m", units={name: curve.unit for name, curve in self.curves.items()})
        return frame

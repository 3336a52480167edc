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
    """One curve of a `LogTable`.

    Parameters
    ----------
    values : ndarray
        One for each depth of the table; NaN is no value.
    unit : str, optional
        Of the values.
    description : str, optional
        What it is. For a log from `read_logs`, its name in the file.
    """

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
    """Curves on one depth axis.

    It reads like a dict of arrays: ``table["GR"]`` gives values, and `in`, `list` and `len` go by the names of the
    curves. The number of depths is ``len(table.depth)``. A table is true even if it has no curves.

    Parameters
    ----------
    depth : ndarray
        In metres, never decreasing.
    curves : dict of str to Curve, optional
        By name.
    depth_unit : {"m", "ft"}, optional
        The unit of depths in files and plots. It does not change `depth`.
    well : str, optional
        The well's name.
    parameters : dict, optional
        The entries of the file's header by name, each with a `value` and a `unit` as written.

    Examples
    --------
    >>> table = LogTable(np.array([100.0, 100.5]), {"GR": Curve(np.array([20.0, 30.0]), "gAPI")})
    >>> list(table), table.mean("GR")
    (['GR'], 25.0)
    """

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
        """The same table at some of its depths, chosen by a mask, indices or a slice."""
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

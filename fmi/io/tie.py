"""The curve to which the vug cut-off is tied, where it has no role among the logs."""

from pathlib import Path

import numpy as np

from fmi.calibration.tie import SONIC
from fmi.settings import Settings
from petro.core.logs import Curve, LogTable
from petro.core.notes import Notes
from petro.io.columns.mnemonics import plain_unit
from petro.io.formats.log_file import read_tables


def read_tie(logs: list[Path], settings: Settings, notes: Notes, depth_unit: str) -> LogTable | None:
    """The curve that `vugs.tie` names, as fractions, from the first of these files that has it."""
    wanted = settings.vugs.tie
    for path in logs if wanted and wanted.lower() != SONIC else ():
        for table in read_tables(path, settings.input, Notes(), depth_unit):
            for name in (name for name in table if wanted and name.upper() == wanted.upper()):
                return LogTable(table.depth, {name: _as_fraction(table.curves[name], f"{path.name}: {name}", notes)})
    return None


def _as_fraction(curve: Curve, label: str, notes: Notes) -> Curve:
    unit = plain_unit(curve.unit)
    if unit == "%" or (not unit and np.nanmax(curve.values, initial=0) > 1):
        notes.assume(f"{label} is read as percent.")
        return Curve(curve.values / 100, "v/v")
    return curve

"""The tables that `fmi run` leaves beside its curves."""

import csv
from pathlib import Path

import numpy as np

from petro.core.errors import InputError
from petro.core.fracture_list import HEALED, OPEN, FractureList
from petro.core.notes import Notes
from petro.io.columns.headings import name_key
from petro.io.columns.kinds import PICKS
from petro.io.results.folder import read_summary
from petro.io.results.moved import unchanged_copies
from petro.io.tables.dips import DipsTable, dips_of
from petro.io.tables.table import Table, read_table
from petro.io.text.quantities import TEXT
from petro.io.text.text import read_text
from petro.settings.reading import Input

_MOST_SETS = 1_000_000


def table_of_run(curves_file: Path, name: str) -> Path | None:
    """The file of that name beside the curves, or beside the image curves that `petro run` made them from."""
    folder, listed = curves_file.parent, read_summary(curves_file.parent).get("inputs")
    if (folder / name).is_file():
        return folder / name
    inputs = [one for one in listed if isinstance(one, dict)] if isinstance(listed, list) else []
    for path, record in ((Path(str(one.get("path"))), one) for one in inputs):
        for place in unchanged_copies(folder, path, record) if path.stem == "image_curves" else ():
            if place.with_name(name).is_file():
                return place.with_name(name)
    return None


def options_of_run(table: Path, likely_unit: str) -> Input:
    """How to read a run's own table. Its depths are in the image's unit, which need not be that of the logs."""
    unit = read_summary(table.parent).get("depth_unit", likely_unit)
    return Input(depth_unit="ft" if unit == "ft" else "m")


def read_shmax(path: Path | None) -> float:
    """The whole well's azimuth by both indicators, from a run's stress.csv; NaN if it has none."""
    rows = csv.DictReader(read_text(path, Notes()).splitlines()) if path else ()
    try:
        return float(next((row["shmax_azimuth"] for row in rows if row["indicator"] == "both"), "") or "nan")
    except (KeyError, ValueError, csv.Error):
        raise InputError(f"{path}: its shmax_azimuth cannot be read. Run the well again, or remove the file.") from None


def read_fractures(path: Path, options: Input, notes: Notes, likely_unit: str) -> FractureList:
    """The fractures of any dips table that has true angles."""
    table = read_table(path, PICKS, options, notes)
    says_which = "true_dip" in table or "apparent_dip" in table
    dips = dips_of(table, likely_unit, None if says_which else "true", None)
    if not says_which:
        notes.assume(f"{path.name} does not say whether its dips are true or apparent: they are taken as true.")
    dips = dips.rows(np.isin(dips.type, (OPEN, HEALED)))
    _refuse(path, dips, np.isnan(dips.true).any(axis=1), "this pick has no true dip and azimuth")
    return FractureList(
        depth=dips.depth,
        is_open=dips.type == OPEN,
        dip=dips.true[:, 0],
        azimuth=dips.true[:, 1] % 360,
        apparent_dip=dips.apparent[:, 0],
        aperture_mm=np.where(dips.aperture_mm > 0, dips.aperture_mm, np.nan),
        visible_fraction=np.nan_to_num(_own_column(table, dips, "visible_fraction", 1), nan=1),
        quality=dips.quality,
        set=np.nan_to_num(_own_column(table, dips, "set", _MOST_SETS)).astype(int),
    )


def _refuse(path: Path, dips: DipsTable, wrong: np.ndarray, cause: str) -> None:
    if wrong.any():
        raise InputError(
            f"{path}, line {dips.line[wrong][0]}: {cause}. Correct it, or give the dips.csv that `fmi run --picks` "
            "makes of this table."
        )


def _own_column(table: Table, dips: DipsTable, name: str, most: float) -> np.ndarray:
    """A column that only a run writes, for each of `dips`."""
    keys = [name_key(heading) for heading in table.source.headings]
    if name_key(name) not in keys or not len(dips):
        return np.full(len(dips), np.nan)
    values = table.measured(keys.index(name_key(name)), TEXT)[0][np.searchsorted(table.rows.lines, dips.line)]
    _refuse(table.path, dips, (values < 0) | (values > most), f"{name} is outside 0 to {most}")
    return values

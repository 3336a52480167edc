"""Writing the feature tables and the label image."""

import zlib
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np
import tifffile

from fmi.analysis.analyse import Analysis
from fmi.analysis.tables import TABLES
from fmi.core.store import take_rows
from fmi.curves.pixel_porosity import POROSITY_BINS, Spectrum
from fmi.planes.picks import Pick
from fmi.pores.labelling import Label
from petro.core.units import METRES_PER
from petro.io.results.write import Cell, write_csv, write_number_csv
from petro.io.tables.dips import arcs_text

_LAYOUTS = {
    "techlog": {
        "depth": "MD", "dip": "Dip_TRU", "azimuth": "Azimuth_TRU", "class": "Type", "quality": "Quality",
        "comment": "Comment",
    },
    "geolog": {
        "depth": "DEPTH", "azimuth": "AZIMUTH", "dip": "DIP", "class": "CATEGORY", "start": "AZI_START",
        "end": "AZI_END", "comment": "NOTES",
    },
    "wellcad": {
        "depth": "Depth", "azimuth": "Azimuth", "dip": "Dip", "width": "Aperture", "class": "Type",
        "arcs": "Visible Azimuth Ranges", "comment": "NOTES",
    },
}  # fmt: skip
_STRIP_ROWS = 1024


def write_features(folder: Path, analysis: Analysis) -> None:
    """Write each table of features as a CSV file."""
    for name, table in TABLES.items():
        path, columns = folder / f"{name}.csv", table(analysis, METRES_PER[analysis.image.depth_unit])
        if any(values.dtype.kind in "UO" for values in columns.values()):
            write_csv(path, list(columns), zip(*columns.values(), strict=True))
        else:  # much faster, and a well may have a million vugs
            write_number_csv(path, list(columns), list(columns.values()))


def write_other_layouts(folder: Path, analysis: Analysis) -> None:
    """True dips, with the columns named as other programs name them."""
    unit = analysis.image.depth_unit
    dips = TABLES["dips"](analysis, METRES_PER[unit])
    columns: dict[str, list[Cell]] = {  # each begins with its unit
        "depth": [unit, *dips["depth"]],
        "dip": ["deg", *dips["true_dip"]],
        "azimuth": ["deg", *dips["true_azimuth"]],
        "class": [None, *map(_class_for_export, analysis.picks)],
        "comment": [None, *dips["comment"]],
        "width": ["mm", *np.nan_to_num(dips["trace_width_mm"])],  # WellCAD's aperture is that of the drawn band
        "arcs": ["deg", *(arcs_text(pick.arcs) for pick in analysis.picks)],
        "start": ["deg", *(pick.arcs[0][0] if pick.arcs else None for pick in analysis.picks)],
        "end": ["deg", *(pick.arcs[-1][1] if pick.arcs else None for pick in analysis.picks)],
        "quality": [None, *dips["quality"]],
    }
    for layout in analysis.settings.picks.export:
        names = _LAYOUTS[layout]
        rows = zip(*(columns[key] for key in names), strict=True)
        write_csv(folder / f"dips_{layout}.csv", list(names.values()), rows)


def _class_for_export(pick: Pick) -> str:
    return pick.class_name or pick.type.replace("_", " ").title()


def write_spectrum(path: Path, spectrum: Spectrum, depth_unit: str) -> None:
    names = [f"PHI_{100 * low:02.0f}_{100 * high:02.0f}" for low, high in pairwise(POROSITY_BINS)]
    table = np.c_[spectrum.depth / METRES_PER[depth_unit], spectrum.shares].round(5)
    write_number_csv(path, ["DEPT", *names], list(table.T))


def write_labels(path: Path, analysis: Analysis) -> None:
    """One row for each row of the input, shallowest first."""
    rows = analysis.image.own_rows

    def strips() -> Iterator[bytes]:
        for start in range(0, len(rows), _STRIP_ROWS):
            strip = take_rows(analysis.labels, rows[start : start + _STRIP_ROWS], np.uint8(Label.NOT_MEASURED))
            yield zlib.compress(strip.tobytes(), 1)

    tifffile.imwrite(
        path,
        strips(),
        shape=(len(rows), analysis.image.columns),
        dtype=np.uint8,
        compression="zlib",
        rowsperstrip=_STRIP_ROWS,
        photometric="minisblack",
        description=", ".join(f"{label.value} {label.name.lower().replace('_', ' ')}" for label in Label),
        metadata=None,
    )

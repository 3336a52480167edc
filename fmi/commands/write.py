"""Writing the feature tables and the label image."""

import zlib
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np
import tifffile

from fmi.engine.analysis import Analysis
from fmi.pores.labelling import Label
from fmi.pores.pixel_porosity import POROSITY_BINS, Spectrum
from fmi.pores.vugs import VUG_FIELDS
from fmi.wall.store import take_rows
from petro.core.units import METRES_PER
from petro.io.write import Cell, write_csv, write_number_csv

DIP_COLUMNS = (
    "depth", "type", "apparent_dip", "apparent_azimuth", "true_dip", "true_azimuth", "quality", "visible_fraction",
    "trace_width_mm", "aperture_mm", "set",
)  # fmt: skip
_LAYOUTS = {
    "techlog": {"depth": "MD", "dip": "Dip_TRU", "azimuth": "Azimuth_TRU", "type": "Type", "quality": "Quality"},
    "geolog": {"depth": "DEPTH", "azimuth": "AZIMUTH", "dip": "DIP", "type": "CATEGORY"},
    "wellcad": {"depth": "Depth", "azimuth": "Azimuth", "dip": "Dip", "aperture": "Aperture", "type": "Type"},
}
_VUG_COLUMNS = VUG_FIELDS.names or ()
_STRIP_ROWS = 1024


def _azimuth(degrees: float | None, decimals: int = 3) -> float | None:
    return None if degrees is None else round(degrees, decimals) % 360


def write_features(folder: Path, analysis: Analysis) -> None:
    """Write dips.csv, sets.csv, vugs.csv and artefacts.csv."""
    unit = METRES_PER[analysis.image.depth_unit]

    def depth(metres: float) -> float:
        return round(metres / unit, 4)

    dips = (
        (
            depth(pick.depth), pick.type, round(pick.apparent_dip, 3), _azimuth(pick.apparent_azimuth),
            round(pick.true_dip, 3), _azimuth(pick.true_azimuth), round(pick.quality, 3),
            round(pick.visible_fraction, 3), round(pick.trace_width_mm, 2), round(pick.aperture_mm, 5),
            pick.set or None,
        )
        for pick in analysis.picks
    )  # fmt: skip
    write_csv(folder / "dips.csv", DIP_COLUMNS, dips)

    sets = (
        (
            number, analysis.picks[found.members[0]].type, len(found.members), round(found.dip, 1),
            _azimuth(found.azimuth, 1), round(found.scatter, 1), round(found.spacing, 4),
        )
        for number, found in enumerate(analysis.sets, 1)
    )  # fmt: skip
    write_csv(
        folder / "sets.csv", ("set", "type", "count", "true_dip", "true_azimuth", "scatter_deg", "spacing_m"), sets
    )

    vugs = analysis.vugs
    columns = [(vugs["depth"] / unit).round(4), vugs["azimuth"].round(1) % 360]
    columns += [vugs[name].round(3) if vugs.dtype[name].kind == "f" else vugs[name] for name in _VUG_COLUMNS[2:]]
    write_number_csv(folder / "vugs.csv", _VUG_COLUMNS, columns)

    artefacts = (
        (depth(one.top), depth(one.bottom), one.type, _azimuth(one.azimuth, 1), round(one.width_deg, 1))
        for one in analysis.artefacts
    )
    write_csv(folder / "artefacts.csv", ("top", "bottom", "type", "azimuth", "width_deg"), artefacts)


def write_other_layouts(folder: Path, analysis: Analysis) -> None:
    """True dips, with the columns named as other programs name them."""
    unit = analysis.image.depth_unit
    rows: list[dict[str, Cell]] = [{"depth": unit, "dip": "deg", "azimuth": "deg", "aperture": "mm"}]
    rows += [
        {
            "depth": round(pick.depth / METRES_PER[unit], 4),
            "dip": round(pick.true_dip, 3),
            "azimuth": _azimuth(pick.true_azimuth),
            "type": pick.type.replace("_", " ").title(),
            "aperture": round(pick.aperture_mm, 5) if pick.aperture_mm > 0 else 0,
            "quality": round(pick.quality, 3),
        }
        for pick in analysis.picks
    ]
    for layout in analysis.settings.picks.export:
        columns = _LAYOUTS[layout]
        write_csv(
            folder / f"dips_{layout}.csv", list(columns.values()), ([row.get(key) for key in columns] for row in rows)
        )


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

"""Writing the feature tables and the label image."""

import zlib
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np
import tifffile

from fmi.analysis.analyse import Analysis
from fmi.analysis.tables import TABLES
from fmi.core.image import SplicedRun
from fmi.core.store import take_rows
from fmi.curves.pixel_porosity import POROSITY_BINS, Spectrum
from fmi.pores.labelling import Label
from petro.core.units import METRES_PER
from petro.io.results.write import write_csv, write_number_csv
from petro.io.tables.depth_ties import write_ties

_STRIP_ROWS = 1024
_DEPTH_TAG = 65500  # TIFF leaves it to anyone, and libraries know those from 65000 as cameras'. The next has the unit


def write_features(folder: Path, analysis: Analysis) -> None:
    """Write each table of features as a CSV file."""
    for name, table in TABLES.items():
        path, columns = folder / f"{name}.csv", table(analysis, METRES_PER[analysis.image.depth_unit])
        if any(values.dtype.kind in "UO" for values in columns.values()):
            write_csv(path, list(columns), zip(*columns.values(), strict=True))
        else:  # much faster, and a well may have a million vugs
            write_number_csv(path, list(columns), list(columns.values()))


def write_depth_corrections(folder: Path, analysis: Analysis) -> None:
    """splice.csv and depth_ties.csv, where runs were spliced or the shift varies."""
    image, metres = analysis.image, METRES_PER[analysis.image.depth_unit]
    if image.runs:
        rows = ([run.file, *np.round(np.divide(run[1:4], metres), 4), *np.round(run[4:7], 3)] for run in image.runs)
        write_csv(folder / "splice.csv", SplicedRun._fields[:7], rows)
    if ties := analysis.settings.merge.depth_ties:
        write_ties(folder, [(depth, float(analysis.shift.to_logs(depth))) for depth, _ in ties], image.depth_unit)


def write_spectrum(path: Path, spectrum: Spectrum, depth_unit: str) -> None:
    names = [f"PHI_{100 * low:02.0f}_{100 * high:02.0f}" for low, high in pairwise(POROSITY_BINS)]
    table = np.c_[spectrum.depth / METRES_PER[depth_unit], spectrum.shares].round(5)
    write_number_csv(path, ["DEPT", *names], list(table.T))


def write_labels(path: Path, analysis: Analysis) -> None:
    """One row for each row of the input, shallowest first. A private tag holds the depth of each."""
    image, rows = analysis.image, analysis.image.own_rows
    depth = (image.top + image.step * rows) / METRES_PER[image.depth_unit]
    meanings = ", ".join(f"{label.value} {label.name.lower().replace('_', ' ')}" for label in Label)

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
        description=f"{meanings}; top {depth[0]:.4f} {image.depth_unit}, bottom {depth[-1]:.4f} {image.depth_unit}",
        extratags=[
            (_DEPTH_TAG, "d", len(depth), depth.tobytes(), True),
            (_DEPTH_TAG + 1, "s", 0, image.depth_unit, True),
        ],
        metadata=None,
    )

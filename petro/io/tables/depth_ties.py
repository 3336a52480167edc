"""Tables that tie depths of an image to those of the logs."""

from pathlib import Path
from typing import TypeVar

import numpy as np

from petro.core.errors import InputError
from petro.core.notes import Notes
from petro.core.units import METRES_PER
from petro.io.columns.kinds import TIES
from petro.io.results.write import write_csv
from petro.io.tables.table import read_table
from petro.settings import Settings

FILE_NAME = "depth_ties.csv"
_S = TypeVar("_S", bound=Settings)


def with_ties_read(settings: _S, likely_unit: str, notes: Notes) -> _S:
    """The settings with the ties of `merge.ties_file` in its place, so that params.toml holds them."""
    if not (path := settings.merge.ties_file):
        return settings
    table = read_table(path, TIES, settings.input, notes)
    table.require("image_depth")
    table.require("log_depth")
    if not len(table):
        raise InputError(f"{path}: no ties. Give a row for each, under the headings image_depth and log_depth.")
    image, logs = table.depths(["image_depth", "log_depth"], likely_unit)
    table.refuse(np.isnan(image + logs), "this tie lacks a depth")
    order, crosses = np.argsort(image, kind="stable"), np.zeros(len(image), bool)
    crosses[order[1:]] = (np.diff(image[order]) <= 0) | (np.diff(logs[order]) <= 0)
    table.refuse(crosses, "this tie crosses or meets the one above it, which would turn the rock between them over")
    ties = [(upper, lower) for upper, lower in np.c_[image, logs][order].round(6).tolist()]
    return settings.changed(merge=settings.merge.changed(depth_ties=ties, ties_file=None))


def write_ties(folder: Path, ties: list[tuple[float, float]], unit: str) -> None:
    rows = np.round(np.divide(ties, METRES_PER[unit]), 4).tolist()
    write_csv(folder / FILE_NAME, (f"image_depth ({unit})", f"log_depth ({unit})"), rows)

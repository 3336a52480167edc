"""`fmi export`: a finished run in; its images and labels, for another program, out."""

import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import tifffile

from fmi.analysis.analyse import describe_image
from fmi.commands.review import reopen
from fmi.core.image import ImageLog
from fmi.core.store import RowStore
from fmi.io.image_export import GAP, write_dlis_images, write_las_images
from fmi.io.read import read_image
from fmi.pores.label import Label
from fmi.preprocessing.normalise import Scale, dynamic_image, static_image
from fmi.review.session import run_summary
from fmi.settings import Settings
from petro.commands.summary import RECORD_FILES, Inputs, interval_figures, write_record
from petro.core.curve_names import CURVES
from petro.core.errors import InputError
from petro.core.logs import Curve, LogTable, Parameter
from petro.core.notes import Notes, Progress
from petro.core.units import INCH
from petro.io.logs.read import read_logs
from petro.io.results.folder import output_folder
from petro.io.results.well_header import well_header

_WRITERS = {"dlis": write_dlis_images, "las": write_las_images}
_OWN_FILES = "image.dlis", "image.las", *RECORD_FILES
_PIXELS_AT_ONCE = 1 << 20


def export_images(folder: Path, form: str, output: Path, *, overwrite: bool, progress: Progress) -> dict[str, Any]:
    """It returns the summary."""
    if form not in _WRITERS:
        raise InputError(f"--format {form}: images are exported as dlis or las. For curves, use `petro export`.")
    summary, notes, told = run_summary(folder), Notes(), Notes()  # the run has told its guesses
    files, settings = reopen(folder, summary, notes)
    inputs = Inputs.of(images=files.images, logs=files.logs, labels=folder / "labels.tif")
    with output_folder(output, _OWN_FILES, inputs.paths, overwrite=overwrite, command="fmi export") as staging:
        progress("Reading", 0, 1)
        image = read_image(files.images, settings, told)
        logs = read_logs(files.logs, settings, told, likely_unit=image.depth_unit) if files.logs else None
        hole, (scale, settings, _), _ = describe_image(image, settings, logs, told)
        labels, table = _read_labels(folder / "labels.tif", image), _header(image, logs, 2 * hole.radius, settings)
        blocks = _blocks(image, scale, labels, settings.conditioning.dynamic_window_m, progress)
        _WRITERS[form](staging / f"image.{form}", table, image.columns, blocks)
        return write_record(staging, "fmi export", inputs, settings, notes, interval_figures(table, table.depth))


def _read_labels(path: Path, image: ImageLog) -> RowStore:
    labels = RowStore((image.columns,), np.uint8)
    try:
        with tifffile.TiffFile(path) as file:
            if (page := file.pages.first).shape != (len(image.own_rows), image.columns):
                raise ValueError("it is not of the image's size")
            for strip, *_ in page.segments(maxworkers=1):
                labels.append(np.asarray(strip))
    except (OSError, ValueError, IndexError, zlib.error) as error:
        raise InputError(f"{path}: it cannot be read ({error}). Run the well again.") from None
    return labels


def _header(image: ImageLog, logs: LogTable | None, diameter: float, settings: Settings) -> LogTable:
    """The depths, which are the image's own, and what another program must know to measure on it."""
    depth, shift = image.top + image.step * image.own_rows, settings.merge.shift
    entries = well_header(image.parameters | (logs.parameters if logs else {}))
    entries["BS"] = Parameter(f"{diameter / INCH:.4f}", "in")
    entries["LEFT_EDGE"] = Parameter(f"{settings.orientation.reference}, then clockwise looking down the hole")
    if image.kind not in ("amplitude", "picture"):
        entries["DFT"] = Parameter(f"{settings.image.mud}-based")
    entries |= {f"LABEL_{label.value}": Parameter(label.name.lower().replace("_", " ")) for label in Label}
    curves = {"DEPTH_SHIFT": Curve(shift.at(depth), *CURVES["DEPTH_SHIFT"])} if shift else {}
    return LogTable(depth, curves, image.depth_unit, image.well or (logs.well if logs else ""), entries)


def _blocks(
    image: ImageLog, scale: Scale, labels: RowStore, window_m: float, progress: Progress
) -> Iterator[np.ndarray]:
    window, size = max(round(window_m / image.step), 3), max(1, _PIXELS_AT_ONCE // image.columns)
    for start in range(0, len(image.own_rows), size):
        progress("Writing", start, len(image.own_rows))
        rows = image.own_rows[start : start + size]
        near = np.unique(np.r_[rows, rows[0] - np.arange(window), rows[-1] + np.arange(window)].clip(0, image.rows - 1))
        signal, own = scale.signal(image.read(near)), np.searchsorted(near, rows)
        levels = np.stack([static_image(signal[own], scale.quantiles), dynamic_image(signal, window)[own]], axis=1)
        levels = np.rint(255 * (1 - levels if scale.is_resistive_open else levels))
        yield np.concatenate(
            [np.nan_to_num(levels, nan=GAP).astype(np.int16), labels[start : start + size][:, None]], axis=1
        )
    progress("Writing", 1, 1)

"""Images and labels with their depths, as DLIS or LAS, written a block at a time."""

import io
import logging
import re
from collections.abc import Iterable
from contextlib import redirect_stderr
from datetime import datetime
from pathlib import Path

import numpy as np

from petro.core.logs import Curve, LogTable, Parameter
from petro.core.units import METRES_PER
from petro.core.version import __version__
from petro.io.results.write import NULL, las_header

CHANNELS = {
    "IMG_STATIC": "Static image, 0 to 255; high is conductive or open",
    "IMG_DYNAMIC": "Dynamic image, 0 to 255; high is conductive or open",
    "LABELS": "Class of each pixel; see the parameters LABEL_0 and on",
}
GAP = 256  # in a block, a pixel with no reading
Blocks = Iterable[np.ndarray]  # each (rows, `CHANNELS`, columns), of whole numbers up to `GAP`
_CHUNK_ROWS, _CHUNK_BYTES = 4096, 1 << 24  # dliswriter's defaults take gigabytes
_NUMBER = re.compile(r"-?[0-9]+\.?[0-9]*")
_NO_TIME = datetime(2000, 1, 1)  # so that two exports of one run are the same file


def write_las_images(path: Path, table: LogTable, columns: int, blocks: Blocks) -> None:
    """`table` has the depths, the well's header, and any curves to go beside the images."""
    pixels = {
        f"{name}[{at}]": Curve(table.depth, "", meaning * (not at))
        for name, meaning in CHANNELS.items()
        for at in range(columns)
    }
    header = las_header(LogTable(table.depth, table.curves | pixels, table.depth_unit, table.well, table.parameters))
    cells = np.array([f" {value}" for value in (*range(GAP), NULL)], "S8")  # formatting each pixel would take minutes
    scalars = np.c_[table.depth / METRES_PER[table.depth_unit], *(curve.values for curve in table.curves.values())]
    with path.open("wb") as file:
        file.write((header + "\n~ASCII\n").encode("ascii" if header.isascii() else "utf-8-sig"))
        start = 0
        for block in blocks:
            lines = np.empty((len(block), block[0].size + 2 * scalars.shape[1] + 1), "S8")
            numbers = np.char.mod(" %.6f", scalars[start : start + len(block)]).astype("S16")
            lines[:, :-1], lines[:, -1] = np.c_[numbers.view("S8"), cells[block.reshape(len(block), -1)]], "\n"
            file.write(lines.tobytes().translate(None, b"\0"))
            start += len(block)


def write_dlis_images(path: Path, table: LogTable, columns: int, blocks: Blocks) -> None:
    """As `write_las_images`. dliswriter reads a block at a time only from HDF5, so the data pass through that."""
    import h5py

    with redirect_stderr(io.StringIO()):  # its own progress bar goes to whatever stream it finds here
        from dliswriter import AttrSetup, DLISFile

    logging.getLogger("dliswriter").setLevel(logging.ERROR)  # it warns of every unit that it does not know
    scalars = {"TDEP": Curve(table.depth / METRES_PER[table.depth_unit], table.depth_unit, "Measured depth")}
    with h5py.File(scratch := path.with_suffix(".h5"), "w") as data:
        data.update({name: curve.values for name, curve in (scalars | table.curves).items()})
        shape, start = (len(table.depth), columns), 0
        images = [data.create_dataset(name, shape, np.uint8 if name == "LABELS" else np.float32) for name in CHANNELS]
        for block in blocks:
            for image, pixels in zip(images, block.swapaxes(0, 1), strict=True):
                image[start : start + len(block)] = np.where(pixels == GAP, NULL, pixels).astype(image.dtype)
            start += len(block)
    logical = (file := DLISFile()).add_logical_file()
    field, company = (_ascii(table.parameters.get(name, Parameter("")).value) for name in ("FLD", "COMP"))
    logical.add_origin(
        "ORIGIN", well_name=_ascii(table.well), field_name=field, company=company, product=f"fmi-petro {__version__}",
        file_set_number=1, creation_time=_NO_TIME,
    )  # fmt: skip
    for name, entry in table.parameters.items():
        value = float(entry.value) if entry.unit and _NUMBER.fullmatch(entry.value) else _ascii(entry.value)
        logical.add_parameter(_ascii(name), values=AttrSetup([value], _ascii(entry.unit) or None))
    described = scalars | table.curves | {name: Curve(table.depth, "", meaning) for name, meaning in CHANNELS.items()}
    channels = [
        logical.add_channel(name, long_name=one.description, units=one.unit or None) for name, one in described.items()
    ]
    logical.add_frame("IMAGE", channels, index_type="BOREHOLE-DEPTH")
    file.write(path, _CHUNK_ROWS, _CHUNK_BYTES, data=scratch)
    scratch.unlink()


def _ascii(text: str) -> str:
    """DLIS has no other letters."""
    return text.encode("ascii", "replace").decode()

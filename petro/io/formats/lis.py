"""Logs from LIS 79, the tape format before DLIS, through dlisio."""

import struct
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from petro.core.errors import InputError
from petro.core.logs import Curve, Parameter
from petro.core.units import length_unit
from petro.io.columns.depths import depth_column
from petro.io.formats.dlis import DAMAGE, problem_in, quiet_dlisio, rehearse, text_of
from petro.io.text.archives import unpacked
from petro.io.text.cells import mask_nulls
from petro.io.text.limits import check_size
from petro.io.text.text import first_bytes

_HEADER_LENGTHS = {128: 58, 130: 128, 132: 128}  # bytes, of the records that begin a file, a tape and a reel
_TAPE_MARK = 12  # bytes


class LisFrame(NamedTuple):
    depth: np.ndarray
    stated_unit: str
    curves: list[tuple[str, Curve]]
    well: str
    parameters: dict[str, Parameter]


def looks_like_lis(path: Path) -> bool:
    """Whether it begins with one of the header records, perhaps behind the marks of a tape image."""
    head = first_bytes(path, 64).ljust(64, b"\xff")
    for start in (0, _TAPE_MARK, 2 * _TAPE_MARK):
        length, _, record, attributes = struct.unpack_from(">HHBB", head, start)
        is_marked = start == 0 or head[1:8] == bytes(7)
        if is_marked and attributes == 0 and 0 < length - _HEADER_LENGTHS.get(record, length) <= 16:
            return True
    return False


def read_lis(path: Path, code_page: str | None = None) -> list[LisFrame]:
    """A frame for each sampling rate of each pass that is indexed by depth, the longest interval first."""
    rehearse(path, __name__, "LIS")
    return sorted(_load(path, code_page), key=lambda frame: -np.ptp(np.nan_to_num(frame.depth)))


def _load(path: Path, code_page: str | None = None) -> list[LisFrame]:
    from dlisio import lis

    try:
        with quiet_dlisio(code_page), lis.load(str(unpacked(path))) as files:
            frames = [frame for file in files for frame in _frames(path, file)]
    except InputError:
        raise
    except DAMAGE as error:
        raise InputError(
            f"{path}: the LIS file cannot be read ({problem_in(error)}). Copy it again, or ask for LAS."
        ) from None
    if not frames:
        raise InputError(f"{path}: no pass of this LIS file has rows against depth. Ask for one that has.")
    return frames


def _parameters(file: Any) -> dict[str, Parameter]:
    """The wellsite data: a table with a row for each constant, or a plain list of them."""
    found: dict[str, Parameter] = {}
    for record in file.wellsite_data():
        if not record.isstructured():
            for one in record.components():
                found.setdefault(text_of(one.mnemonic), Parameter(text_of(one.component), text_of(one.units)))
        elif len(table := record.table()) and {"MNEM", "VALU"} <= {*table.dtype.names}:
            for row in (row for row in table if row["MNEM"] and row["VALU"]):
                unit = row["PUNI"].component if "PUNI" in table.dtype.names and row["PUNI"] else ""
                value = Parameter(text_of(row["VALU"].component), text_of(row["VALU"].units) or text_of(unit))
                found.setdefault(text_of(row["MNEM"].component), value)
    return found


def _frames(path: Path, file: Any) -> Iterator[LisFrame]:
    from dlisio import lis

    parameters = _parameters(file)
    well = parameters.get("WN", Parameter("")).value
    for layout in file.data_format_specs():
        unit = text_of(layout.index_units)
        if not depth_column([text_of(layout.index_mnem)]):
            continue
        if layout.depth_mode == 1 and length_unit(text_of(layout.spacing_units)) != length_unit(unit):
            # Only the first row of a record has a depth, and dlisio adds the spacing to it unconverted.
            raise InputError(f"{path}: its depths are in {unit} and their spacing in another unit. Ask for it as LAS.")
        for rate in sorted(layout.sample_rates()):
            rows = lis.curves(file, layout, sample_rate=rate, strict=False)
            rows = rows[max(rate - 1, 0) :]  # those before the first frame have no depth above them, and dlisio gives 0
            check_size(path, len(rows), 0)
            channels = lis.curves_metadata(layout, sample_rate=rate, strict=False)
            index, *names = rows.dtype.names
            curves = [
                (text_of(channels[name].mnemonic), Curve(_values(rows[name], layout), text_of(channels[name].units)))
                for name in names
                if rows[name].ndim == 1 and rows[name].dtype.kind in "fiu"
            ]
            if len(rows):
                yield LisFrame(_values(rows[index], layout), unit, curves, well, parameters)


def _values(column: np.ndarray, layout: Any) -> np.ndarray:
    """Nulls are found in the stored precision, in which they are exact."""
    stored = column.astype(np.float32 if column.dtype.kind == "f" else np.float64)
    return mask_nulls(stored, layout.absent_value).astype(np.float64)


if __name__ == "__main__":
    try:
        _load(Path(sys.argv[1]))
    except MemoryError:  # a damaged count of values
        sys.exit(2)

"""DLIS through dlisio: the depth-indexed frames of a file, each read a block of rows at a time."""

import logging
import math
import re
import subprocess
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from petro.core.errors import InputError
from petro.core.logs import Parameter
from petro.core.notes import Notes
from petro.io.columns.depths import depth_column
from petro.io.text.archives import unpacked
from petro.io.text.cells import mask_nulls
from petro.io.text.text import first_bytes

_BLOCK_BYTES = 1 << 23
_PATIENCE = 60.0  # seconds
_SLOWEST_READ = 1e6  # bytes a second
_LONGEST_ROW = 1 << 22  # values
_PLAIN_CODES = set("fFdDluUL")  # dlisio's letters for IEEE floats and for integers of a fixed size
DAMAGE = (RuntimeError, ValueError, EOFError, IndexError, KeyError, TypeError, AttributeError, OverflowError, OSError)


def looks_like_dlis(path: Path) -> bool:
    head = first_bytes(path, 400)
    return bool(re.search(rb"V1\.\d\dRECORD", head[:212])) or (b"FILE-HEADER" in head and b"\x00" in head)


class DlisChannel(NamedTuple):
    name: str
    unit: str
    description: str
    shape: tuple[int, ...]  # of one sample, without its axes of length 1
    position: int  # in the frame


@dataclass(frozen=True)
class DlisFrame:
    """Channels that share a depth index. `channels` has those that hold numbers, the index first."""

    logical_file: int  # counted from 1
    name: str
    well: str
    parameters: dict[str, Parameter]
    channels: list[DlisChannel]
    source: Any

    @property
    def records(self) -> int:
        """Its rows, without reading them; a lower bound in the rare file that packs several in a record."""
        return len(_record_index(self.source) or ())

    def blocks(self, channels: Sequence[DlisChannel]) -> Iterator[list[np.ndarray]]:
        """These channels, as (rows, values a row), with NaN for nulls. Arrays are float32 and the rest float64."""
        names = self.source.dtype(strict=False).names[1:]  # after the row's number
        for block in _raw_blocks(self.source):
            fields = [block[names[channel.position]].reshape(len(block), -1) for channel in channels]
            with np.errstate(over="ignore", invalid="ignore"):
                yield [mask_nulls(field.astype(np.float32 if field.shape[1] > 1 else np.float64)) for field in fields]

    def check_range(self, path: Path, depth: np.ndarray, notes: Notes) -> None:
        """A file cut between two records shows it only by falling short of the range that the frame declares."""
        low, high, depth = self.source.index_min, self.source.index_max, depth[np.isfinite(depth)]
        if len(depth) > 1 and isinstance(low, int | float) and isinstance(high, int | float):
            step = np.ptp(depth) / (len(depth) - 1)
            if low - step <= depth.min() and depth.max() <= high + step and np.ptp(depth) < high - low - 3 * step:
                notes.warn(
                    f"{path.name}: frame {self.name} holds {depth.min():g} to {depth.max():g} of the {low:g} to "
                    f"{high:g} that it declares. The file may be truncated."
                )


def _record_index(frame: Any) -> list[int] | None:
    index = getattr(frame.logicalfile, "fdata_index", None)
    return None if index is None else index.get(frame.fingerprint, [])


def _raw_blocks(frame: Any) -> Iterator[Any]:
    """dlisio has no public way to read part of a frame, so this uses its internals and falls back on the whole."""
    from dlisio import core

    index, file = _record_index(frame), frame.logicalfile
    if index is None or not hasattr(core, "read_fdata"):
        yield frame.curves(strict=False)
        return
    dtype, layout = frame.dtype(strict=False), frame.fmtstr()
    count = max(1, _BLOCK_BYTES // dtype.itemsize)
    for start in range(0, len(index), count):
        records = index[start : start + count]
        if (rows := _plain_rows(frame, records, dtype, layout)) is not None:
            yield rows
            continue
        try:
            yield core.read_fdata(
                "",
                layout,
                "",
                file.file,
                records,
                dtype.itemsize,
                lambda rows: np.empty(rows, dtype),
                file.error_handler,
            )
        except TypeError:
            if start:
                raise
            yield frame.curves(strict=False)
            return


def _plain_rows(frame: Any, records: list[int], dtype: np.dtype, layout: str) -> np.ndarray | None:
    """Records that are each one row of ordinary big-endian numbers, as nearly all images are; None for any others.

    dlisio decodes them value by value, which takes three times as long.
    """
    from dlisio import core

    numbers = np.dtype([(name, dtype[name].newbyteorder(">")) for name in (dtype.names or ())[1:]])
    if not _PLAIN_CODES.issuperset(layout[1:]) or numbers.itemsize <= max(_prefixes(frame)):
        return None
    found = [memoryview(one) for one in core.extract(frame.logicalfile.file, records, frame.logicalfile.error_handler)]
    if len(found) != len(records) or len({len(one) - numbers.itemsize for one in found} - _prefixes(frame)):
        return None
    return np.frombuffer(b"".join([one[-numbers.itemsize :] for one in found]), numbers)


def _prefixes(frame: Any) -> set[int]:
    """The bytes before a row: the frame's origin, copy number and name, and the row's number in 1, 2 or 4."""
    origin = 1 if frame.origin < 1 << 7 else 2 if frame.origin < 1 << 14 else 4
    return {origin + 2 + len(frame.name) + number for number in (1, 2, 4)}


def text_of(value: Any) -> str:
    return (value.decode("latin-1") if isinstance(value, bytes) else str("" if value is None else value)).strip()


def _parameters(logical_file: Any) -> dict[str, Parameter]:
    found: dict[str, Parameter] = {}
    for parameter in logical_file.parameters:
        if "VALUES" in parameter.attic.keys():  # noqa: SIM118 - not a dict
            entry = parameter.attic["VALUES"]
            if entry.value and len(set(map(str, entry.value))) == 1:  # one that changes by zone has no single value
                found.setdefault(
                    text_of(parameter.name).upper(), Parameter(text_of(entry.value[0]), text_of(entry.units))
                )
    return found


def _origin_entries(logical_file: Any) -> dict[str, Parameter]:
    """What the origin says of the well, under the names that LAS has for it."""
    entries = (
        (key, text_of(getattr(origin, attribute)))
        for origin in logical_file.origins[:1]
        for key, attribute in (("UWI", "well_id"), ("FLD", "field_name"), ("COMP", "company"))
    )
    return {key: Parameter(value) for key, value in entries if value}


def _refuse_twins(path: Path, logical_file: Any, frame: Any) -> None:
    """dlisio cannot tell which of two channels of one identity a frame means."""
    defined = [(one.name, one.origin, one.copynumber) for one in logical_file.channels]
    for link in frame.attic["CHANNELS"].value:
        if defined.count((link.id, link.origin, link.copynumber)) > 1:
            raise InputError(
                f"{path}: the channel {text_of(link.id)} is defined twice, in different ways, so frame "
                f"{text_of(frame.name)} cannot be read. Export each frame to a file of its own, or as LAS."
            )


def _frames(path: Path, files: Any) -> list[DlisFrame]:
    frames = []
    for number, logical_file in enumerate(files, 1):
        parameters = _origin_entries(logical_file) | _parameters(logical_file)
        wells = [text_of(origin.well_name) for origin in logical_file.origins]
        well = next(filter(None, wells), parameters.get("WN", Parameter("")).value)
        for frame in logical_file.frames:
            if any(channel is None for channel in frame.channels):
                _refuse_twins(path, logical_file, frame)
                raise ValueError(f"frame {text_of(frame.name)} names a channel that the file does not define")
            if sum(math.prod(channel.dimension) for channel in frame.channels) > _LONGEST_ROW:
                raise ValueError(f"frame {text_of(frame.name)} declares rows of millions of values")
            channels = [
                DlisChannel(
                    text_of(channel.name),
                    text_of(channel.units),
                    text_of(channel.long_name) if isinstance(channel.long_name, str | bytes) else "",
                    tuple(size for size in channel.dimension if size != 1),
                    position,
                )
                for position, channel in enumerate(frame.channels)
                if channel.dtype.base.kind in "fiu"
            ]
            if not channels or channels[0].position or channels[0].shape:
                continue
            if "DEPTH" in text_of(frame.index_type).upper() or depth_column([channels[0].name]):
                frames.append(DlisFrame(number, text_of(frame.name), well, parameters, channels, frame))
    return frames


def rehearse(path: Path, module: str, form: str) -> None:
    """Some damaged headers crash dlisio's compiled parser outright, so a child process meets them first."""
    content = unpacked(path).absolute()
    try:
        patience = _PATIENCE + content.stat().st_size / _SLOWEST_READ
        child = subprocess.run(
            [sys.executable, "-P", "-m", module, str(content)], capture_output=True, timeout=patience
        )
        survived = child.returncode in (0, 1)
    except subprocess.TimeoutExpired:
        survived = False
    if not survived:
        raise InputError(
            f"{path}: the {form} headers are damaged, and none of it is readable. Copy or export it again."
        )


@contextmanager
def open_dlis(path: Path, code_page: str | None = None) -> Iterator[list[DlisFrame]]:
    """The frames that are indexed by depth. Damage, found now or while they are read, is an `InputError`."""
    rehearse(path, __name__, "DLIS")
    with _load(path, code_page) as frames:
        yield frames


@contextmanager
def quiet_dlisio(code_page: str | None) -> Iterator[None]:
    """dlisio with its log silenced, decoding text by `code_page` or else as Latin-1."""
    from dlisio import common

    encodings, logger = common.get_encodings(), logging.getLogger("dlisio")
    level = logger.level
    common.set_encodings([*filter(None, [code_page]), "latin1"])
    logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        common.set_encodings(encodings)
        logger.setLevel(level)


def problem_in(fault: object) -> str:
    """The gist of one of dlisio's messages."""
    return str(fault).strip().partition("\n")[0].removeprefix("Problem:").strip()[:120]


@contextmanager
def _load(path: Path, code_page: str | None = None) -> Iterator[list[DlisFrame]]:
    from dlisio import common, dlis

    faults: list[str] = []
    handler = common.ErrorHandler(critical=faults.append, major=common.ErrorHandler.swallow)
    readable = 0
    try:
        with (
            quiet_dlisio(code_page),
            warnings.catch_warnings(),
            dlis.load(str(unpacked(path)), error_handler=handler) as files,
        ):
            warnings.simplefilter("ignore")
            frames = _frames(path, files)
            readable = max((frame.records for frame in frames), default=0)
            if not faults:
                if not frames:
                    if any(one.frames for one in files):
                        raise InputError(f"{path}: no frame is indexed by depth. Export it against depth, not time.")
                    raise InputError(f"{path}: it has headers but no frame of data. Copy or export it again.")
                yield frames
    except InputError:
        if not faults:
            raise
    except DAMAGE as error:
        if isinstance(error, OSError) and error.errno:
            raise
        faults.append(str(error))
    if faults:
        raise InputError(
            f"{path}: the DLIS file is truncated or damaged ({problem_in(faults[0])}). At most {readable:,} rows "
            "are readable. Copy or export it again."
        )


if __name__ == "__main__":
    from dlisio import core

    core.findfdata = lambda *_: {}  # listing the rows takes three quarters of the time, and reads no header
    try:
        with _load(Path(sys.argv[1])):
            pass
    except MemoryError:  # a damaged count of values
        sys.exit(2)

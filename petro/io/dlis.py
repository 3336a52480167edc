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
from petro.io.cells import mask_nulls
from petro.io.depths import depth_column
from petro.io.text import first_bytes

_BLOCK_BYTES = 1 << 23
_PATIENCE = 60.0  # seconds
_SLOWEST_READ = 1e6  # bytes a second
_LONGEST_ROW = 1 << 22  # values
_DAMAGE = (RuntimeError, ValueError, EOFError, IndexError, KeyError, TypeError, AttributeError, OverflowError, OSError)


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
        for block in _raw_blocks(self.source):
            fields = [block[block.dtype.names[1 + channel.position]].reshape(len(block), -1) for channel in channels]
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


def _text(value: Any) -> str:
    return (value.decode("latin-1") if isinstance(value, bytes) else str(value or "")).strip()


def _parameters(logical_file: Any) -> dict[str, Parameter]:
    found: dict[str, Parameter] = {}
    for parameter in logical_file.parameters:
        if "VALUES" in parameter.attic.keys():  # noqa: SIM118 - not a dict
            entry = parameter.attic["VALUES"]
            if entry.value and len(set(map(str, entry.value))) == 1:  # one that changes by zone has no single value
                found.setdefault(_text(parameter.name).upper(), Parameter(_text(entry.value[0]), _text(entry.units)))
    return found


def _frames(files: Any) -> list[DlisFrame]:
    frames = []
    for number, logical_file in enumerate(files, 1):
        parameters = _parameters(logical_file)
        wells = [_text(origin.well_name) for origin in logical_file.origins]
        well = next(filter(None, wells), parameters.get("WN", Parameter("")).value)
        for frame in logical_file.frames:
            if any(channel is None for channel in frame.channels):
                raise ValueError(f"frame {_text(frame.name)} names a channel that the file does not define")
            if sum(math.prod(channel.dimension) for channel in frame.channels) > _LONGEST_ROW:
                raise ValueError(f"frame {_text(frame.name)} declares rows of millions of values")
            channels = [
                DlisChannel(
                    _text(channel.name),
                    _text(channel.units),
                    _text(channel.long_name) if isinstance(channel.long_name, str | bytes) else "",
                    tuple(size for size in channel.dimension if size != 1),
                    position,
                )
                for position, channel in enumerate(frame.channels)
                if channel.dtype.base.kind in "fiu"
            ]
            if not channels or channels[0].position or channels[0].shape:
                continue
            if "DEPTH" in _text(frame.index_type).upper() or depth_column([channels[0].name]):
                frames.append(DlisFrame(number, _text(frame.name), well, parameters, channels, frame))
    return frames


@contextmanager
def open_dlis(path: Path, code_page: str | None = None) -> Iterator[list[DlisFrame]]:
    """The frames that are indexed by depth. Damage, found now or while they are read, is an `InputError`."""
    # Some damaged headers crash dlisio's compiled parser outright, so a child process meets them first.
    rehearsal = [sys.executable, "-P", "-m", __name__, str(path.absolute())]
    try:
        patience = _PATIENCE + path.stat().st_size / _SLOWEST_READ
        survived = subprocess.run(rehearsal, capture_output=True, timeout=patience).returncode in (0, 1)
    except subprocess.TimeoutExpired:
        survived = False
    if not survived:
        raise InputError(f"{path}: the DLIS headers are damaged, and none of it is readable. Copy or export it again.")
    with _load(path, code_page) as frames:
        yield frames


@contextmanager
def _load(path: Path, code_page: str | None = None) -> Iterator[list[DlisFrame]]:
    from dlisio import common, dlis

    faults: list[str] = []
    handler = common.ErrorHandler(critical=faults.append, major=common.ErrorHandler.swallow)
    encodings, logger = common.get_encodings(), logging.getLogger("dlisio")
    level = logger.level
    common.set_encodings([*filter(None, [code_page]), "latin1"])
    logger.setLevel(logging.CRITICAL)
    readable = 0
    try:
        with warnings.catch_warnings(), dlis.load(str(path), error_handler=handler) as files:
            warnings.simplefilter("ignore")
            frames = _frames(files)
            readable = max((frame.records for frame in frames), default=0)
            if not faults:
                if not frames:
                    raise InputError(
                        f"{path}: no frame is indexed by depth. It may be truncated, or logged against time."
                    )
                yield frames
    except InputError:
        if not faults:
            raise
    except _DAMAGE as error:
        if isinstance(error, OSError) and error.errno:
            raise
        faults.append(str(error))
    finally:
        common.set_encodings(encodings)
        logger.setLevel(level)
    if faults:
        problem = faults[0].strip().partition("\n")[0].removeprefix("Problem:").strip()
        raise InputError(
            f"{path}: the DLIS file is truncated or damaged ({problem[:120]}). At most {readable:,} rows are "
            "readable. Copy or export it again."
        )


if __name__ == "__main__":
    try:
        with _load(Path(sys.argv[1])):
            pass
    except MemoryError:  # a damaged count of values
        sys.exit(2)

"""NumPy's NPZ and NPY files, read a block at a time and never unpickled."""

import math
import tokenize
import zipfile
import zlib
from pathlib import Path
from typing import IO

import numpy as np
from numpy.lib import format as npy

from fmi.core.store import RowStore
from fmi.io.piece import Channel, Piece
from petro.core.errors import InputError, abridged
from petro.core.threads import ahead
from petro.io.text.cells import mask_nulls
from petro.io.text.limits import MOST_ROWS, check_size
from petro.io.text.text import open_binary

_CHUNK_BYTES = 1 << 23
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError)


def read_npz(path: Path, channel: str | None) -> Piece:
    """The array `image` (or the one named `channel`), and `depth` in metres."""
    try:
        with open_binary(path) as file, zipfile.ZipFile(file) as archive:
            names = {name.removesuffix(".npy"): name for name in archive.namelist()}
            wanted = channel or "image"
            if wanted not in names:
                raise InputError(f"{path}: no array '{wanted}' among {abridged(names)}. Name the image with --channel.")
            with archive.open(names[wanted]) as member:
                pixels, depth = _read_image(member, path)
            if "depth" in names:
                with archive.open(names["depth"]) as member:
                    depth = _read_depth(member, path, pixels.shape[0])
    except InputError:
        raise
    except (*_DAMAGE, ValueError, OSError) as error:
        if isinstance(error, OSError) and error.errno not in (None, 22):  # 22: a seek that a damaged index asked for
            raise
        raise InputError(
            f"{path}: the archive is truncated or damaged ({error}), and none of it is readable. Copy it again."
        ) from None
    return Piece(pixels, depth, "m", Channel(channel or "", "", pixels.shape[1]))


def read_npy(path: Path) -> Piece:
    """A plain image, or one record a row with the fields `image` and `depth`."""
    with open_binary(path) as file:
        pixels, depth = _read_image(file, path)
    return Piece(pixels, depth, "m")


def _header(file: IO[bytes], path: Path) -> tuple[tuple[int, ...], bool, np.dtype]:
    try:
        read = npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
        shape, by_column, dtype = read(file)
    except (ValueError, SyntaxError, TypeError, tokenize.TokenError):
        raise InputError(f"{path}: the array's header is truncated or damaged. Save or copy it again.") from None
    if dtype.hasobject:
        raise InputError(f"{path}: it holds pickled objects, which are never loaded. Save plain arrays of numbers.")
    return shape, by_column, dtype


def _read_exactly(file: IO[bytes], count: int, dtype: np.dtype, path: Path, done: int, total: int) -> np.ndarray:
    data = file.read(count * dtype.itemsize)
    if len(data) < count * dtype.itemsize:
        share = (done + len(data) // dtype.itemsize) / total
        raise InputError(f"{path}: truncated: only {share:.0%} of the array is readable. Copy the file again.")
    return np.frombuffer(data, dtype)


def _read_depth(file: IO[bytes], path: Path, rows: int) -> np.ndarray:
    shape, _, dtype = _header(file, path)
    if math.prod(shape) != rows or dtype.kind not in "fiu" or rows > MOST_ROWS:
        raise InputError(f"{path}: `depth` is {shape} of {dtype}, but the image has {rows} rows. Give one depth a row.")
    return mask_nulls(_read_exactly(file, rows, dtype, path, 0, rows).astype(np.float64))


def _read_image(file: IO[bytes], path: Path) -> tuple[RowStore, np.ndarray | None]:
    shape, by_column, dtype = _header(file, path)
    records = len(shape) == 1 and {"image", "depth"} <= set(dtype.names or ())
    size, kind = (shape + dtype["image"].shape, dtype["image"].base.kind) if records else (shape, dtype.kind)
    if len(size) != 2 or min(size) < 1 or kind not in "fiu":
        raise InputError(f"{path}: the image is {size} of {dtype}. It must be numbers, in rows by columns.")
    check_size(path, *size)
    store, depths = RowStore(size[1:]), []
    a_row = 1 if records else size[1]
    step = size[0] if by_column else max(1, _CHUNK_BYTES // (a_row * dtype.itemsize))

    def read(start: int) -> np.ndarray:
        return _read_exactly(file, min(step, size[0] - start) * a_row, dtype, path, start * a_row, size[0] * a_row)

    for block in ahead(map(read, range(0, size[0], step))):  # inflating takes as long as all the rest
        if records:
            depths.append(block["depth"].astype(np.float64))
        values = block["image"] if records else block.reshape((-1, a_row), order="F" if by_column else "C")
        with np.errstate(over="ignore", invalid="ignore"):
            pixels = values.astype(np.float32, order="C")
        if values.dtype == np.float16:  # it rounds these nulls to numbers that are not on the list
            pixels[(pixels == float(np.float16(-999.25))) | (pixels == float(np.float16(-9999)))] = np.nan
        store.append(mask_nulls(pixels))
    return store, np.concatenate(depths) if depths else None

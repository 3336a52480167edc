"""The pixels of a picture file, at their own bit depth, a slice of rows at a time."""

import logging
import struct
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import tifffile
from PIL import Image

from fmi.wall.store import RowStore
from petro.core.errors import InputError
from petro.io.limits import check_size

MOST_PIXELS = 1_000_000_000
_CHUNK_ROWS = 4096
_DAMAGE = (
    OSError,
    ValueError,
    SyntaxError,
    EOFError,
    IndexError,
    KeyError,
    TypeError,
    ArithmeticError,
    struct.error,
    zlib.error,
)


def _check_picture_size(path: Path, rows: int, columns: int) -> None:
    check_size(path, rows, columns)
    if min(rows, columns) < 1:
        raise ValueError("it has no pixels")
    if rows * columns > MOST_PIXELS:
        raise InputError(f"{path}: {rows * columns:,} pixels is past the limit of {MOST_PIXELS:,}. Split the picture.")


@contextmanager
def _decoding(path: Path) -> Iterator[None]:
    limit, Image.MAX_IMAGE_PIXELS = Image.MAX_IMAGE_PIXELS, None  # we have limits of our own
    logger = logging.getLogger("tifffile")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except InputError:
        raise
    except _DAMAGE as error:
        if isinstance(error, OSError) and error.errno not in (None, 22):  # not the picture's fault: a full disk, say
            raise
        raise InputError(
            f"{path}: the picture is truncated or damaged ({error}); its {path.stat().st_size:,} bytes do not make a "
            "whole image. Copy or export it again."
        ) from None
    finally:
        Image.MAX_IMAGE_PIXELS = limit
        logger.setLevel(level)


def read_raster(path: Path, *, is_tiff: bool) -> RowStore:
    """(rows, columns, channels), the channels being grey, grey and alpha, RGB or RGBA."""
    with _decoding(path):
        return (_read_tiff(path) if is_tiff else None) or _read_with_pillow(path)


def _read_tiff(path: Path) -> RowStore | None:
    """None where the file is one that Pillow reads better."""
    with tifffile.TiffFile(path) as tiff:
        page = tiff.pages.first
        rows, columns, channels = page.imagelength, page.imagewidth, page.samplesperpixel
        _check_picture_size(path, rows, columns)
        if len(tiff.pages) > 1 and tiff.pages[1].shape == page.shape:
            raise InputError(f"{path}: it has {len(tiff.pages)} pages. Save each as a file, and give them in order.")
        end = max(np.add(page.dataoffsets, page.databytecounts))
        if end > tiff.filehandle.size:
            raise InputError(
                f"{path}: truncated: only {tiff.filehandle.size / end:.0%} of it is readable. Copy it again."
            )
        plain = page.photometric in (tifffile.PHOTOMETRIC.MINISBLACK, tifffile.PHOTOMETRIC.RGB)
        if (
            not plain
            or page.dtype is None
            or page.dtype.kind not in "fiu"
            or page.bitspersample % 8
            or not 0 < channels <= 4
        ):
            return None
        store = RowStore((columns, channels), page.dtype)
        try:
            if page.is_final and page.planarconfig == 1:
                tiff.filehandle.seek(page.dataoffsets[0])
                for start in range(0, rows, _CHUNK_ROWS):
                    count = min(_CHUNK_ROWS, rows - start) * columns * channels
                    store.append(tiff.filehandle.read_array(tiff.byteorder + page.dtype.char, count))
            elif page.is_tiled or page.planarconfig != 1:
                whole = page.asarray()
                store.append(np.moveaxis(whole, 0, -1) if page.planarconfig != 1 and channels > 1 else whole)
            else:
                for strip, place, _ in page.segments(maxworkers=1, buffersize=1 << 22):
                    if strip is None:
                        return None
                    store.append(strip[0, : rows - place[2]])
        except (ValueError, ImportError, NotImplementedError, RuntimeError):  # a compression that it has no codec for
            return None
        return store if store.shape[0] == rows else None


def _read_with_pillow(path: Path) -> RowStore:
    with Image.open(path, formats=("PNG", "JPEG", "BMP", "TIFF")) as picture:
        columns, rows = picture.size
        _check_picture_size(path, rows, columns)
        transparent = picture.info.get("transparency")
        deep = picture.mode.startswith(("I", "F"))
        mode = "L" if picture.mode in ("1", "L", "LA") else "RGB"
        mode += "A" if picture.has_transparency_data else ""
        store = None
        for start in range(0, rows, _CHUNK_ROWS):
            part = picture.crop((0, start, columns, min(start + _CHUNK_ROWS, rows)))
            pixels = np.atleast_3d(np.asarray(part if deep else part.convert(mode)))
            if deep and transparent is not None:
                pixels = np.dstack([pixels, (pixels != transparent).astype(pixels.dtype)])
            store = store or RowStore(pixels.shape[1:], pixels.dtype)
            store.append(pixels)
    assert store
    return store

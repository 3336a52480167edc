"""The pixels of a picture file, at their own bit depth, a slice of rows at a time."""

import logging
import math
import struct
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path

import numpy as np
import tifffile
from PIL import Image, ImageOps

from fmi.core.store import RowStore
from petro.core.errors import InputError
from petro.core.notes import Notes
from petro.io.text.limits import check_size

MOST_PIXELS = 1_000_000_000
_MOST_A_BYTE = 10_000  # pixels; deflate packs 8,256 blank ones of one bit
_CHUNK_ROWS = 4096
_ORIENTATION = 274  # the tag
_MOST_PAGES, _PREVIEW = 100, 0.9  # share of the width; a page as wide as the picture continues it
_PLAIN = tifffile.PHOTOMETRIC.MINISBLACK, tifffile.PHOTOMETRIC.MINISWHITE, tifffile.PHOTOMETRIC.RGB
_PNG_CHANNELS = {0: 1, 2: 3, 3: 1, 4: 2, 6: 4}  # by its colour type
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
    tifffile.TiffFileError,
)


def _check_picture_size(path: Path, rows: int, columns: int, *, is_sideways: bool = False) -> None:
    check_size(path, *((columns, rows) if is_sideways else (rows, columns)))
    if min(rows, columns) < 1:
        raise ValueError("it has no pixels")
    if rows * columns > MOST_PIXELS:
        raise InputError(f"{path}: {rows * columns:,} pixels is past the limit of {MOST_PIXELS:,}. Split the picture.")
    if rows * columns > _MOST_A_BYTE * path.stat().st_size:
        raise ValueError(f"it claims {rows:,} by {columns:,} pixels")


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


def read_raster(path: Path, form: str, notes: Notes, *, is_measured: bool = False) -> RowStore:
    """(rows, columns, channels) as a viewer shows it, the channels being grey, grey and alpha, RGB or RGBA.

    The polarity of a TIFF that `is_measured` is only a way to show it, so its numbers are kept.
    """
    with _decoding(path):
        if form != "tiff":
            return _read_with_pillow(path, 0, notes)
        with tifffile.TiffFile(path) as tiff:
            number = _main_page(path, tiff, notes)
            page = tiff.pages[number].aspage()
            if not (store := _read_tiff(path, tiff, page)):
                return _read_with_pillow(path, number, notes)
            if page.photometric == tifffile.PHOTOMETRIC.MINISWHITE and not is_measured:
                store = _inverted(store)
            return _upright(path, store, int(page.tags.valueof(_ORIENTATION, 1)), notes)


def _main_page(path: Path, tiff: tifffile.TiffFile, notes: Notes) -> int:
    sizes = [math.prod(page.shape) for page in islice(tiff.pages, _MOST_PAGES)]
    main = int(np.argmax(sizes))
    if tiff.pages[main].aspage().is_reduced:
        raise InputError(f"{path}: only a preview of the picture can be read. Save it as a plain TIFF or PNG.")
    widths = [page.aspage().imagewidth for page in islice(tiff.pages, _MOST_PAGES)]
    if sum(width > _PREVIEW * widths[main] for width in widths) > 1:
        raise InputError(f"{path}: it has {len(tiff.pages)} pages. Save each as a file, and give them in order.")
    if len(sizes) > 1:
        notes.assume(f"{path.name}: of its {len(sizes)} pages, page {main + 1} is read and the smaller are previews.")
    return main


def _stored(pixels: np.ndarray) -> RowStore:
    store = RowStore(pixels.shape[1:], pixels.dtype)
    store.append(np.ascontiguousarray(pixels))
    return store


def _inverted(store: RowStore) -> RowStore:
    pixels = store[:].copy()
    if pixels.dtype.kind != "f":
        pixels[..., 0] = ~pixels[..., 0]
    elif np.nanmin(pixels) >= 0 and (highest := np.nanmax(pixels)) <= 255:  # others are measurements
        pixels[..., 0] = (1 if highest <= 1 else 255) - pixels[..., 0]
    return _stored(pixels)


def _upright(path: Path, store: RowStore, orientation: int, notes: Notes) -> RowStore:
    if not _is_turned(path, orientation, notes):
        return store
    pixels = store[:].swapaxes(0, 1) if orientation > 4 else store[:]
    return _stored(pixels[:: -1 if orientation in (3, 4, 7, 8) else 1, :: -1 if orientation in (2, 3, 6, 7) else 1])


def _is_turned(path: Path, orientation: object, notes: Notes) -> bool:
    if is_turned := orientation in range(2, 9):
        notes.assume(f"{path.name}: it is turned or mirrored as its orientation tag says, as a viewer shows it.")
    return is_turned


def _read_tiff(path: Path, tiff: tifffile.TiffFile, page: tifffile.TiffPage) -> RowStore | None:
    """None where the file is one that Pillow reads better."""
    rows, columns, channels = page.imagelength, page.imagewidth, page.samplesperpixel
    _check_picture_size(path, rows, columns, is_sideways=page.tags.valueof(_ORIENTATION, 1) > 4)
    end = max(np.add(page.dataoffsets, page.databytecounts))
    if end > tiff.filehandle.size:
        raise InputError(f"{path}: truncated: only {tiff.filehandle.size / end:.0%} of it is readable. Copy it again.")
    plain = page.photometric in _PLAIN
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


def _check_png_rows(path: Path) -> None:
    """Pillow fills the rows that a PNG lacks with black, and says nothing."""
    inflater, held = zlib.decompressobj(), 0
    with path.open("rb") as file:
        columns, rows, bits, colour = struct.unpack(">16xIIBB", file.read(26))
        claimed = rows * columns * bits * _PNG_CHANNELS[colour] // 8 + rows
        file.seek(8)
        while held < claimed and len(head := file.read(8)) == 8:
            data = file.read(min(struct.unpack(">I", head[:4])[0] + 4, path.stat().st_size))[:-4]
            while head[4:] == b"IDAT" and data and held < claimed:
                held += len(inflater.decompress(data, 1 << 22))
                data = b"" if inflater.eof else inflater.unconsumed_tail
    if held + len(inflater.flush() if held < claimed else b"") < claimed:
        raise ValueError(f"it holds {held / claimed:.0%} of the {rows:,} rows that it claims")


def _read_with_pillow(path: Path, page: int, notes: Notes) -> RowStore:
    with Image.open(path, formats=("PNG", "JPEG", "BMP", "TIFF")) as picture:
        picture.seek(page)
        may_turn = "exif" in picture.info or picture.format == "TIFF"
        _check_picture_size(path, *picture.size[::-1], is_sideways=may_turn and picture.width > picture.height)
        if picture.format == "PNG":
            _check_png_rows(path)
        if _is_turned(path, picture.getexif().get(_ORIENTATION), notes):
            ImageOps.exif_transpose(picture, in_place=True)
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

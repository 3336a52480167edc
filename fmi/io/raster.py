"""The pixels of a picture file, at their own bit depth, a slice of rows at a time.

Each container has one decoder, which gives the numbers as stored. Orientation is applied after any of them.
"""

import logging
import math
import struct
import warnings
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path

import cv2
import imagecodecs
import numpy as np
import tifffile
from PIL import Image
from tifffile import PHOTOMETRIC

from fmi.core.store import RowStore
from petro.core.errors import InputError
from petro.core.notes import Notes
from petro.io.text.limits import check_size

MOST_PIXELS = 1_000_000_000
_MOST_A_BYTE = 10_000  # pixels; deflate packs 8,256 blank ones of one bit
_MOST_OF_LIBPNG = 1_000_000  # rows; spng takes more, but passes over transparency
_CHUNK_ROWS = 4096
_ORIENTATION = 274  # the tag
_MOST_PAGES, _PREVIEW = 100, 0.9  # share of the width; a page as wide as the picture continues it
_DAMAGE = (
    OSError,
    RuntimeError,  # of imagecodecs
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
    levels = {logger: logger.level for logger in map(logging.getLogger, ("tifffile", "imagecodecs"))}
    for logger in levels:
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
        for logger, level in levels.items():
            logger.setLevel(level)


def read_raster(path: Path, form: str, notes: Notes, *, is_measured: bool = False) -> RowStore:
    """(rows, columns, channels) as a viewer shows it, the channels being grey, grey and alpha, RGB or RGBA.

    The polarity of a TIFF that `is_measured` is only a way to show it, so its numbers are kept.
    """
    with _decoding(path):
        if form == "tiff":
            with tifffile.TiffFile(path) as tiff:
                page = tiff.pages[_main_page(path, tiff, notes)].aspage()
                store, orientation = _read_tiff(path, tiff, page, is_measured), page.tags.valueof(_ORIENTATION, 1)
        else:
            store, orientation = _read_other(path)
    return _upright(path, store, orientation, notes)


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


def _stored(parts: Iterable[np.ndarray]) -> RowStore:
    store = None
    for part in parts:
        store = store or RowStore(part.shape[1:], part.dtype.newbyteorder("="))
        store.append(part)
    assert store
    return store


def _upright(path: Path, store: RowStore, orientation: int, notes: Notes) -> RowStore:
    if orientation not in range(2, 9):
        return store
    notes.assume(f"{path.name}: it is turned or mirrored as its orientation tag says, as a viewer shows it.")
    pixels = store[:].swapaxes(0, 1) if orientation > 4 else store[:]
    return _stored([pixels[:: -1 if orientation in (3, 4, 7, 8) else 1, :: -1 if orientation in (2, 3, 6, 7) else 1]])


def _read_other(path: Path) -> tuple[RowStore, int]:
    """And its orientation. Pillow would cut the colours of a PNG to 8 bits, and fill the rows that it lacks."""
    with Image.open(path, formats=("PNG", "JPEG", "BMP")) as picture:
        columns, rows = picture.size
        _check_picture_size(path, rows, columns, is_sideways=columns > rows)
        exif = Image.Exif()
        exif.load(picture.info.get("exif") or _late_exif(path) * (picture.format == "PNG"))
        orientation = exif.get(_ORIENTATION, 1)
        _check_picture_size(path, rows, columns, is_sideways=orientation in range(5, 9))
        if picture.format == "PNG":
            is_tall = rows > _MOST_OF_LIBPNG and not picture.has_transparency_data
            decode = imagecodecs.spng_decode if is_tall else imagecodecs.png_decode
            return _stored([np.atleast_3d(decode(path.read_bytes()))]), orientation
        mode = ("L" if picture.mode in ("1", "L") else "RGB") + "A" * picture.has_transparency_data
        boxes = ((0, start, columns, min(start + _CHUNK_ROWS, rows)) for start in range(0, rows, _CHUNK_ROWS))
        return _stored(np.atleast_3d(np.asarray(picture.crop(box).convert(mode))) for box in boxes), orientation


def _late_exif(path: Path) -> bytes:
    """Of a PNG that has it after its pixels, which Pillow finds only by decoding them."""
    with path.open("rb") as file:
        file.seek(8)
        while len(head := file.read(8)) == 8:
            if head[4:] == b"eXIf":
                return file.read(min(int.from_bytes(head[:4]), 1 << 16))
            file.seek(int.from_bytes(head[:4]) + 4, 1)
    return b""


def _read_tiff(path: Path, tiff: tifffile.TiffFile, page: tifffile.TiffPage, is_measured: bool) -> RowStore:
    rows, columns = page.imagelength, page.imagewidth
    _check_picture_size(path, rows, columns, is_sideways=page.tags.valueof(_ORIENTATION, 1) > 4)
    end = max(np.add(page.dataoffsets, page.databytecounts))
    if end > tiff.filehandle.size:
        raise InputError(f"{path}: truncated: only {tiff.filehandle.size / end:.0%} of it is readable. Copy it again.")
    if page.dtype is None or page.dtype.kind not in "bfiu" or page.imagedepth > 1:
        raise _unknown_colours(path)
    store = _stored(_in_plain_colours(path, page, part) for part in _tiff_rows(tiff, page))
    if len(store) != rows:
        raise ValueError(f"it holds {len(store):,} of the {rows:,} rows that it claims")
    if page.photometric == PHOTOMETRIC.MINISWHITE and not is_measured:
        return _stored([_inverted(store[:], page.bitspersample)])
    return store


def _tiff_rows(tiff: tifffile.TiffFile, page: tifffile.TiffPage) -> Iterator[np.ndarray]:
    """(rows, columns, samples), in parts where the file allows it."""
    assert page.dtype
    rows, shape = page.imagelength, (-1, page.imagewidth, page.samplesperpixel)
    if page.is_tiled or page.planarconfig != 1:
        yield np.moveaxis(page.asarray().reshape(page.shaped)[:, 0], 0, -1).reshape(shape)
    elif page.is_final:
        tiff.filehandle.seek(page.dataoffsets[0])
        for start in range(0, rows, _CHUNK_ROWS):
            count = min(_CHUNK_ROWS, rows - start) * math.prod(shape[1:])
            yield tiff.filehandle.read_array(tiff.byteorder + page.dtype.char, count).reshape(shape)
    else:
        for strip, place, _ in page.segments(maxworkers=1, buffersize=1 << 22):
            if strip is None:
                raise ValueError("a strip of its rows is missing")
            yield strip[0, : rows - place[2]]


def _in_plain_colours(path: Path, page: tifffile.TiffPage, pixels: np.ndarray) -> np.ndarray:
    """Grey or RGB, with any alpha. Fewer than 8 bits are stretched to 8."""
    if page.photometric == PHOTOMETRIC.PALETTE and page.colormap is not None:
        colours = page.colormap.T >> (8 if page.colormap.max() > 255 else 0)
        return np.dstack([colours[pixels[..., 0].astype(int)], pixels[..., 1:2]]).astype(np.uint8)
    if page.bitspersample < 8:
        pixels = pixels.astype(np.uint8) * np.uint8(255 // (2**page.bitspersample - 1))
    if page.photometric == PHOTOMETRIC.SEPARATED and pixels.shape[2] == 4 and pixels.dtype.kind == "u":
        white = np.iinfo(pixels.dtype).max
        return np.asarray(~pixels[..., :3] * (1 - pixels[..., 3:] / white)).round().astype(pixels.dtype)
    if page.photometric == PHOTOMETRIC.YCBCR and pixels.dtype == np.uint8 and pixels.shape[2] == 3:
        is_decoded = "JPEG" in tifffile.COMPRESSION(page.compression).name
        return pixels if is_decoded else cv2.cvtColor(pixels[..., [0, 2, 1]], cv2.COLOR_YCrCb2RGB)
    if page.photometric not in (PHOTOMETRIC.MINISBLACK, PHOTOMETRIC.MINISWHITE, PHOTOMETRIC.RGB) or pixels.shape[2] > 4:
        raise _unknown_colours(path)
    return pixels


def _unknown_colours(path: Path) -> InputError:
    return InputError(f"{path}: its pixels are not grey, RGB, CMYK or a palette. Save it as a plain TIFF or PNG.")


def _inverted(pixels: np.ndarray, bits: int) -> np.ndarray:
    if pixels.dtype.kind == "u":
        pixels[..., 0] = 2 ** max(bits, 8) - 1 - pixels[..., 0]
    elif pixels.dtype.kind == "i":
        pixels[..., 0] = ~pixels[..., 0]
    elif np.nanmin(pixels) >= 0 and (highest := np.nanmax(pixels)) <= 255:  # others are measurements
        pixels[..., 0] = (1 if highest <= 1 else 255) - pixels[..., 0]
    return pixels

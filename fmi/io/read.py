"""An image log from one or more files of any supported form."""

from pathlib import Path
from typing import get_args

import numpy as np

from fmi.core.image import FEWEST_ROWS, ImageLog
from fmi.core.store import RowSource, RowStore, take_rows
from fmi.io.arrays import read_npy, read_npz
from fmi.io.dlis import read_dlis_image
from fmi.io.piece import Piece
from fmi.io.text import read_las_image, read_text_images
from fmi.settings import Image, Kind, Settings
from fmi.splicing.splice import overlap, splice
from petro.core.errors import InputError
from petro.core.notes import Notes
from petro.core.paths import AnyPaths, path_list
from petro.core.units import report_unit
from petro.io.columns.depths import resolve_depth_unit, to_metres
from petro.io.formats.dlis import looks_like_dlis
from petro.io.formats.las import looks_like_las
from petro.io.formats.lis import looks_like_lis
from petro.io.formats.workbook import is_workbook
from petro.io.text.archives import unpacked
from petro.io.text.text import detect_encoding, first_bytes

# Files are told by their content: names lie.
_SIGNATURES = {
    b"\x89PNG": "png",
    b"\xff\xd8\xff": "jpeg",
    b"II*\x00": "tiff",
    b"MM\x00*": "tiff",
    b"II+\x00": "tiff",
    b"MM\x00+": "tiff",
    b"PK": "npz",
    b"\x93NUMPY": "npy",
}
_PICTURES = ("png", "jpeg", "tiff", "bmp")
_COPY_ROWS = 8192
_SAMPLE_ROWS = 4000
_NO_DATA, _APART = (999.25, 9999, 32767, 65535, 99999, 999999, 2**31, 2**32), 0.8


def file_form(path: Path) -> str:
    head = first_bytes(path)
    if head.startswith(b"BM") and b"\x00" in head[:18]:
        return "bmp"
    if looks_like_dlis(path):
        return "dlis"
    if looks_like_lis(path):
        raise InputError(
            f"{path}: this is LIS, of which only logs are read. Give it with --logs, and the image as DLIS."
        )
    if is_workbook(path):
        return "workbook"
    form = next((form for signature, form in _SIGNATURES.items() if head.startswith(signature)), "text")
    if (
        form == "text"
        and b"\x00" in head
        and path.suffix.lower() in (".png", ".jpg", ".jpeg", ".tif", ".tiff", ".npz", ".npy", ".dlis")
    ):
        raise InputError(
            f"{path}: it does not begin as a {path.suffix} file does, so it is damaged or misnamed. Copy it again."
        )
    return form


def read_pieces(paths: list[Path], settings: Settings, notes: Notes) -> list[Piece]:
    pieces: list[Piece] = []
    delimited = []
    for path in paths:
        form = file_form(path)
        if settings.image.crop and form not in _PICTURES:
            raise InputError(f"{path}: it is not a picture, so --crop does not apply. For a part, use --interval.")
        if form in _PICTURES:
            from fmi.io.picture import read_picture

            pieces.append(read_picture(unpacked(path), form, settings.image, notes))
        elif form == "dlis":
            pieces.append(read_dlis_image(path, settings, notes))
        elif form in ("npz", "npy"):
            pieces.append(read_npz(path, settings.image.channel) if form == "npz" else read_npy(path))
        elif form == "text" and looks_like_las(path, encoding := detect_encoding(path, notes, settings.input.encoding)):
            pieces.append(read_las_image(path, encoding, settings, notes))
        else:
            delimited.append(path)
    pieces += read_text_images(delimited, settings, notes) if delimited else []
    for piece, path in zip(pieces, [*(path for path in paths if path not in delimited), *delimited], strict=False):
        piece.path = path
        if file_form(path) not in _PICTURES:
            piece.pixels = _without_no_data(piece, notes)
    return pieces


def _without_no_data(piece: Piece, notes: Notes) -> RowSource:
    """The largest whole number of a format stands for no value, unless readings climb to it, as clipped ones do."""
    rows = piece.pixels.shape[0]
    sample = take_rows(piece.pixels, np.arange(0, rows, 1 + rows // _SAMPLE_ROWS), np.float32(np.nan))
    highest = float(np.fmax.reduce(sample, axis=None, initial=-np.inf))
    if highest not in _NO_DATA or not (others := sample[sample < highest]).size or others.max() > _APART * highest:
        return piece.pixels
    notes.assume(f"{piece.path.name}: {highest:g}, far above its other values, is taken for no value.")
    store = RowStore(piece.pixels.shape[1:])
    for start in range(0, rows, _COPY_ROWS):
        part = piece.pixels[start : start + _COPY_ROWS]
        store.append(np.where(part == highest, np.nan, part))
    return store


def read_image(paths: AnyPaths, settings: Settings | None = None, notes: Notes | None = None) -> ImageLog:
    """Read one image log.

    Parameters
    ----------
    paths : path or sequence of paths
        DLIS, LAS, delimited text, PNG, TIFF, JPEG, BMP, NPZ or NPY. Several files are pieces of one log, or runs
        that overlap, which are spliced.
    settings : Settings, optional
        Its section `image` chooses the `channel` and `interval`, and gives the `kind`, `top` and `bottom` that a file
        does not state.
    notes : petro.Notes, optional
        Receives the guesses and warnings, and becomes the image's `notes`.

    Returns
    -------
    ImageLog
        With depths in metres.

    Raises
    ------
    petro.InputError
        If a file cannot be read, or its kind or depths are unknown.
    """
    settings, notes = settings or Settings(), notes or Notes()
    files = path_list(paths)
    return join_pieces(files, read_pieces(files, settings, notes), settings, notes)


def join_pieces(files: list[Path], pieces: list[Piece], settings: Settings, notes: Notes) -> ImageLog:
    options, has_depths = settings.image, all(piece.depth is not None for piece in pieces)
    if len(pieces) > 1 and has_depths and overlap(runs := _runs(pieces, settings, Notes())):
        _check_one_log(runs, pieces)
        changes = [depth.metres(runs[0].depth_unit) for depth in options.splice]
        image = splice(_runs(pieces, settings, notes), changes, notes)
    elif options.splice:
        raise InputError("--splice is for runs that overlap in depth, and these files do not. Leave it out.")
    else:
        image = _end_to_end(files, pieces, settings, notes)
    if options.interval:
        image.keep_interval(*sorted(length.metres(image.depth_unit) for length in options.interval))
    return image


def _runs(pieces: list[Piece], settings: Settings, notes: Notes) -> list[ImageLog]:
    """Each piece as an image; none if one is too short for that, as it is then only a piece."""
    if any(piece.pixels.shape[0] < FEWEST_ROWS for piece in pieces):
        return []
    return [_end_to_end([piece.path], [piece], settings, notes) for piece in pieces]


def _check_one_log(runs: list[ImageLog], pieces: list[Piece]) -> None:
    if len({run.kind for run in runs}) > 1 or len({piece.well for piece in pieces} - {""}) > 1:
        described = "; ".join(" ".join(filter(None, (run.name, run.well, run.channel, run.kind))) for run in runs)
        raise InputError(f"These are not runs of one log ({described}). Run each on its own.")


def _end_to_end(files: list[Path], pieces: list[Piece], settings: Settings, notes: Notes) -> ImageLog:
    first, options = pieces[0], settings.image
    name = ", ".join(path.name for path in files)
    shapes = {(piece.pixels.shape[1], piece.depth is None, piece.channel.name.upper()) for piece in pieces}
    if len(shapes) > 1:
        described = "; ".join(f"{piece.channel.name} {piece.pixels.shape[1]} columns".strip() for piece in pieces)
        raise InputError(f"{name}: these are not pieces of one log ({described}). Run each on its own.")
    kind = _kind(name, first, options.kind, notes)
    pixels = _joined_pixels(pieces)
    if first.depth is None:
        depth, unit = _given_depths(files[0], pixels.shape[0], settings, notes)
    elif options.top or options.bottom:
        raise InputError(
            f"{name}: it has depths of its own, so --top and --bottom do not apply. For a part, use --interval."
        )
    else:
        parts = []
        for piece in pieces:
            assert piece.depth is not None
            unit = resolve_depth_unit(piece.path, piece.stated_unit, piece.depth, settings.input.depth_unit, notes)
            parts.append(to_metres(piece.path, piece.depth, unit))
        depth, unit = np.concatenate(parts), report_unit(unit)
    curves = [table for piece in pieces for table in piece.curves]
    image = ImageLog(pixels, depth, kind, name, first.channel.name, unit, first.well, curves, first.parameters, notes)
    image.colours = _joined_colours(pieces)
    return image


def _kind(name: str, piece: Piece, given: Kind | None, notes: Notes) -> Kind:
    label = f"{piece.channel.name} ({piece.channel.unit})" if piece.channel.unit else piece.channel.name
    if given:
        if piece.kind and piece.kind != given:
            notes.warn(f"{name}: {label} looks like {piece.kind}, but was read as {given}, as asked.")
        return given
    if piece.kind is None:
        raise InputError(
            f"{name}: the file does not say what its values are, so high could mean open or tight. "
            f"Give --kind: {', '.join(get_args(Kind))}."
        )
    if piece.kind != "picture":
        notes.assume(f"{name}: {label} is read as {piece.kind} (--kind to change).")
    return piece.kind


def _joined_pixels(pieces: list[Piece]) -> RowSource:
    if len(pieces) == 1 and pieces[0].channel.factor == 1:
        return pieces[0].pixels
    store = RowStore(pieces[0].pixels.shape[1:])
    for piece in pieces:
        for start in range(0, piece.pixels.shape[0], _COPY_ROWS):
            store.append(piece.pixels[start : start + _COPY_ROWS] * piece.channel.factor)
    return store


def _joined_colours(pieces: list[Piece]) -> RowSource | None:
    parts = [piece.colours for piece in pieces if piece.colours is not None]
    if len(parts) < len(pieces) or len(pieces) == 1:
        return pieces[0].colours if len(pieces) == 1 else None
    store = RowStore(parts[0].shape[1:], np.uint8)
    for part in parts:
        for start in range(0, part.shape[0], _COPY_ROWS):
            store.append(part[start : start + _COPY_ROWS])
    return store


def _given_depths(path: Path, rows: int, settings: Settings, notes: Notes) -> tuple[np.ndarray, str]:
    options: Image = settings.image
    if not options.top or not options.bottom:
        raise InputError(
            f"{path}: it has no depths. Give those of its first and last rows, as in --top 2067m --bottom 2069m."
        )
    unit = options.top.unit or options.bottom.unit or settings.input.depth_unit
    if unit is None:
        notes.assume("--top and --bottom have no unit: taken as m (write 2067m or 6781ft).")
    unit = unit or "m"
    top, bottom = options.top.metres(unit), options.bottom.metres(unit)
    if top == bottom:
        raise InputError(f"{path}: --top and --bottom are both {options.top}. Give its first and last rows' depths.")
    if top > bottom:
        notes.warn(
            f"--top {options.top} is deeper than --bottom {options.bottom}, so {path.name} is taken to run upward, and "
            "is turned over. If its first row is the shallowest, swap them."
        )
    return to_metres(path, np.linspace(top, bottom, rows), "m"), report_unit(unit)

"""A picture as an image log: colours turned back into levels, and gaps into no value."""

from pathlib import Path

import numpy as np

from fmi.core.store import RowStore, take_rows
from fmi.io.colours import Palette
from fmi.io.gaps import PERSISTENCE, drawn_lines, frame_width, gap_colours, pad_gaps, ruled_lines
from fmi.io.layout import check_layout, cropped
from fmi.io.piece import Piece
from fmi.io.raster import read_raster
from fmi.preprocessing.normalise import CALIBRATED
from fmi.settings import Image, Kind
from petro.core.errors import InputError
from petro.core.notes import Notes
from petro.io.text.cells import mask_nulls

_CHUNK_ROWS = 8192
_SAMPLE_ROWS = 2000
_GREY_TOLERANCE = 2


def read_picture(path: Path, form: str, options: Image, notes: Notes) -> Piece:
    """`form` is `png`, `jpeg`, `bmp` or `tiff`."""
    raster = read_raster(path, form, notes, is_measured=options.kind in CALIBRATED)
    raster = cropped(raster, options.crop, path) if options.crop else raster
    rows, columns, channels = raster.shape
    sample = take_rows(raster, np.arange(0, rows, 1 + rows // _SAMPLE_ROWS), raster.dtype.type(0))
    sample, opaque = _split_alpha(sample)
    if not opaque.any():
        raise InputError(f"{path}: every pixel is transparent or null, so there is no image. Export it again.")
    low, high = np.nanpercentile(sample[opaque], [0, 100])
    to_bytes = np.float32(1 if raster.dtype == np.uint8 or high <= 0 else 255 / high)
    in_bytes = _as_bytes(sample, to_bytes)
    in_colour = channels >= 3 and np.percentile(np.ptp(in_bytes, axis=2), 60) > _GREY_TOLERANCE
    kind = _kind(path, options.kind, in_colour, raster.dtype.kind == "f" and (low < 0 or high > 255))
    if raster.dtype != np.uint8 and kind in CALIBRATED:  # a float image marks its gaps itself
        options = options.changed(find_gaps=False)
    check_layout(in_bytes, rows, (options.crop or (0, 0))[:2], path.name, notes)
    colours = gap_colours(in_bytes) if options.find_gaps and opaque.mean() > 0.98 else []

    store, palette = RowStore((columns,)), None
    as_seen = RowStore((columns, 3), np.uint8) if in_colour else None
    found, ruled = np.zeros(len(colours) + 1), 0
    for start in range(0, rows, _CHUNK_ROWS):
        first = max(start - PERSISTENCE // 2, 0)
        values, rock = _split_alpha(raster[first : start + _CHUNK_ROWS + PERSISTENCE // 2])
        interior = slice(start - first, start - first + _CHUNK_ROWS)
        picture = _as_bytes(values, to_bytes)
        if as_seen:
            as_seen.append(picture[interior].clip(0))
        for index, colour in enumerate(colours):
            gaps = pad_gaps(picture, colour, lossy=form == "jpeg")
            found[index] += (gaps & rock)[interior].sum()
            rock &= ~gaps
        level = values.mean(axis=2)
        if channels >= 3 and rock.any():
            if palette is None and in_colour:
                rock_colours = ~_any_of(in_bytes, colours if found.any() else [])
                palette = Palette.of(in_bytes[opaque & rock_colours], lossy=form == "jpeg")
            if palette:
                level, foreign = palette.levels(np.maximum(picture, 0).round())
            else:
                foreign = np.ptp(picture, axis=2) > 20
            if options.find_gaps:
                lines = drawn_lines(foreign & rock) | (
                    foreign & (form != "jpeg" and (palette is None or bool(palette.name)))
                )
                found[-1] += (lines & rock)[interior].sum()
                rock &= ~lines
        if options.find_gaps:
            _remove_frame(picture, rock, at_top=first == 0, at_bottom=first + len(picture) == rows)
            grid = rock & ruled_lines(picture.mean(axis=2), rock)
            ruled += grid[interior].sum()
            rock &= ~grid
        if palette and kind in ("static", "dynamic"):
            level = 255 - level
        store.append(np.where(rock, level, np.nan)[interior])

    _report(path, palette, kind, colours, found / (rows * columns), notes)
    if ruled:
        notes.assume(
            f"{path.name}: thin lines down all of it, {ruled / (rows * columns):.1%} of it, are a grid and not rock "
            "(image.find_gaps to change)."
        )
    return Piece(store, None, kind=kind, colours=as_seen)


def _as_bytes(values: np.ndarray, factor: np.float32) -> np.ndarray:
    """On the scale of an 8-bit picture, for which colour tolerances are set."""
    with np.errstate(over="ignore"):
        return np.clip(np.nan_to_num(values * factor), -255, 255)


def _split_alpha(pixels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The colour channels as float32, and which pixels are neither transparent nor null."""
    has_alpha = pixels.shape[2] in (2, 4)
    with np.errstate(over="ignore", invalid="ignore"):
        values = pixels[..., : pixels.shape[2] - has_alpha].astype(np.float32)
    opaque = np.isfinite(values if pixels.dtype.kind == "u" else mask_nulls(values)).all(axis=2)
    if has_alpha:
        opaque &= pixels[..., -1] > pixels[..., -1].max() / 2
    return values, np.asarray(opaque)


def _any_of(picture: np.ndarray, colours: list[np.ndarray]) -> np.ndarray:
    matches = [(np.abs(picture - colour) <= 10).all(axis=2) for colour in colours]
    near = np.any(matches, axis=0) if matches else np.zeros(picture.shape[:2], bool)
    return near if near.mean() < 0.95 else np.zeros_like(near)


def _kind(path: Path, given: Kind | None, in_colour: bool, holds_measurements: bool) -> Kind | None:
    if in_colour and given in CALIBRATED:
        raise InputError(f"{path}: a colour picture does not hold {given}. Use --kind picture, or export the values.")
    return given or (None if holds_measurements else "picture")


def _remove_frame(picture: np.ndarray, rock: np.ndarray, *, at_top: bool, at_bottom: bool) -> None:
    sideways = picture.transpose(1, 0, 2), rock.T
    edges = [(sideways, 1), (sideways, -1)] + [
        ((picture, rock), way) for way, at in ((1, at_top), (-1, at_bottom)) if at
    ]
    for (lines, marks), way in edges:
        if (width := frame_width(lines[::way])) and marks[::way][:width].any():
            marks[::way][: width + 1] = False  # the next line is blended with the frame


def _report(
    path: Path, palette: Palette | None, kind: Kind | None, colours: list[np.ndarray], shares: np.ndarray, notes: Notes
) -> None:
    if palette and palette.name:
        notes.assume(f"{path.name}: the colours are the map '{palette.name}', and were turned back into its scale.")
        if palette.is_diverging:
            end = ", ".join(f"{part:.0f}" for part in palette.colours[0])
            notes.warn(
                f"{path.name}: both ends of its colour map are dark; RGB {end} is taken as the open end. "
                "Check the overlay."
            )
    elif palette:
        notes.assume(f"{path.name}: the colours follow no known map, so lightness stands for the scale.")
    if kind in ("static", "dynamic"):
        notes.assume(f"{path.name}: {'dark' if palette else 'light'} is conductive (--kind picture if dark is open).")
    for colour, share in zip(colours, shares, strict=False):
        if share:
            shade = ", ".join(f"{part:.0f}" for part in colour)
            notes.assume(
                f"{path.name}: bands of colour ({shade}), {share:.0%} of it, are pad gaps (image.find_gaps to change)."
            )
    if shares[-1]:
        notes.assume(
            f"{path.name}: {shares[-1]:.1%} of it, in colours off its scale, is drawn lines or gaps and not rock."
        )

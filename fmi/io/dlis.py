"""An oriented image from a DLIS file, with the calipers and orientation of the same pass."""

import re
from pathlib import Path

import numpy as np

from fmi.io.piece import Channel, Piece, choose_channel
from fmi.settings import Settings
from fmi.wall.image import FEWEST_COLUMNS
from fmi.wall.store import RowStore
from petro.core.errors import InputError, abridged
from petro.core.logs import Curve
from petro.core.notes import Notes
from petro.io.dlis import DlisChannel, DlisFrame, open_dlis
from petro.io.limits import check_size
from petro.io.log_file import Columns, dlis_columns, to_table

_RAW_BUTTONS = re.compile(r"F[CB][A-D][1-4]|(PAD|FLAP)_?\d+", re.IGNORECASE)
_OF_THE_HOLE = re.compile(r"(C[12]|CAL\w*|HCAL|HD[12]?|BS|S?DEV[IM]*|INCL?|HAZIM?)([_.].*)?", re.IGNORECASE)


def _hole_channels(frame: DlisFrame) -> list[DlisChannel]:
    return [channel for channel in frame.channels[1:] if not channel.shape and _OF_THE_HOLE.fullmatch(channel.name)]


def _images(path: Path, frames: list[DlisFrame], wanted: str | None) -> list[tuple[Channel, DlisFrame, DlisChannel]]:
    """Each array that could be an image. Of those that share a name the longest keeps it; the rest get `:2`, ..."""
    arrays = [
        (frame, channel)
        for frame in sorted(frames, key=lambda frame: -frame.records)
        for channel in frame.channels
        if len(channel.shape) == 1
    ]
    found, names = [], []
    for frame, channel in arrays:
        if channel.shape[0] >= FEWEST_COLUMNS and not _RAW_BUTTONS.fullmatch(channel.name):
            names.append(channel.name)
            name = channel.name if names.count(channel.name) == 1 else f"{channel.name}:{names.count(channel.name)}"
            place = f"logical file {frame.logical_file}, frame {frame.name}, {frame.records:,} rows"
            found.append((Channel(name, channel.unit, channel.shape[0], place), frame, channel))
    has = abridged(dict.fromkeys(channel.name for frame in frames for channel in frame.channels), 40)
    has_raw = any(_RAW_BUTTONS.fullmatch(channel.name) for _, channel in arrays)
    asks_raw = _RAW_BUTTONS.fullmatch(wanted) if wanted else not any(channel.kind for channel, _, _ in found)
    if has_raw and (asks_raw or not found):
        raise InputError(
            f"{path}: these are raw button channels, and an oriented image is needed, such as FMI_STAT or "
            f"ARRAY_WBI_IMGCAL. Ask for the processed file. This one has: {has}."
        )
    if not found:
        raise InputError(f"{path}: no image among its channels ({has}). If these are logs, give them with --logs.")
    return found


def read_dlis_image(path: Path, settings: Settings, notes: Notes) -> Piece:
    with open_dlis(path, settings.input.encoding) as frames:
        images = _images(path, frames, settings.image.channel)
        channels = [channel for channel, _, _ in images]
        channel, frame, source = images[choose_channel(path, channels, settings.image.channel, notes)]
        check_size(path, frame.records, channel.columns)
        index, beside = frame.channels[0], _hole_channels(frame)
        store, scalars = RowStore((channel.columns,)), [np.empty((0, 1 + len(beside)))]
        for pixels, *others in frame.blocks([source, index, *beside]):
            store.append(pixels)
            scalars.append(np.hstack(others))
        depth, *values = np.concatenate(scalars).T
        frame.check_range(path, depth, notes)
        curves = [(one.name, Curve(curve, one.unit)) for one, curve in zip(beside, values, strict=True)]
        tables = [Columns(depth, index.unit, curves)] + [
            dlis_columns(path, other, _hole_channels(other), Notes())
            for other in frames
            if other is not frame and other.logical_file == frame.logical_file and _hole_channels(other)
        ]
    hole = [
        to_table(path, one, settings.input, Notes()) for one in tables if one.curves and np.isfinite(one.depth).any()
    ]
    return Piece(store, depth, index.unit, channel, channel.kind, frame.well, channels, hole, frame.parameters)

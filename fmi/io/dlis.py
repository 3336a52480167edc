"""An oriented image from a DLIS file, with the calipers and orientation of the same pass."""

import re
from pathlib import Path

import numpy as np

from fmi.core.image import FEWEST_COLUMNS
from fmi.core.store import RowStore
from fmi.io.piece import Channel, Piece, choose_channel, raw_pads
from fmi.settings import Settings
from petro.core.errors import InputError, abridged
from petro.core.logs import Curve
from petro.core.notes import Notes
from petro.io.columns.headings import name_key
from petro.io.formats.dlis import DlisChannel, DlisFrame, open_dlis
from petro.io.formats.log_file import Columns, dlis_columns, to_table
from petro.io.tables.survey import AZIMUTH_NAMES, DEVIATION_NAMES
from petro.io.text.limits import check_size
from petro.io.text.quantities import ANGLE

_SIZE_OF_THE_HOLE = re.compile(r"(C[12]|CAL\w*|HCAL|HD[12]?|BS)([_.].*)?", re.IGNORECASE)


def _is_of_the_hole(channel: DlisChannel) -> bool:
    name = channel.name
    keys = {name_key(name), name_key(name.rpartition("_")[0])}
    return bool(
        _SIZE_OF_THE_HOLE.fullmatch(name) or keys & {*DEVIATION_NAMES, *AZIMUTH_NAMES} or ANGLE.factor(channel.unit)
    )


def _hole_channels(frame: DlisFrame) -> list[DlisChannel]:
    return [channel for channel in frame.channels[1:] if not channel.shape and _is_of_the_hole(channel)]


def _images(frames: list[DlisFrame]) -> list[tuple[Channel, DlisFrame, DlisChannel]]:
    """Each array that could be an image. Of those that share a name the longest keeps it; the rest get `:2`, ..."""
    arrays = [
        (frame, channel)
        for frame in sorted(frames, key=lambda frame: -frame.records)
        for channel in frame.channels
        if len(channel.shape) == 1
    ]
    found, names = [], []
    for frame, channel in arrays:
        names.append(channel.name)
        name = channel.name if names.count(channel.name) == 1 else f"{channel.name}:{names.count(channel.name)}"
        place = f"logical file {frame.logical_file}, frame {frame.name}, {frame.records:,} rows"
        one = Channel(name, channel.unit, channel.shape[0], place, channel.description)
        if one.columns >= FEWEST_COLUMNS or raw_pads([one]):
            found.append((one, frame, channel))
    return found


def read_dlis_image(path: Path, settings: Settings, notes: Notes) -> Piece:
    with open_dlis(path, settings.input.encoding) as frames:
        images = _images(frames)
        has = abridged(dict.fromkeys(channel.name for frame in frames for channel in frame.channels), 40)
        if not images:
            raise InputError(f"{path}: no image among its channels ({has}). If these are logs, give them with --logs.")
        channels = [channel for channel, _, _ in images]
        channel, frame, source = images[choose_channel(path, channels, settings.image, notes, has)]
        check_size(path, frame.records, channel.columns)
        index, beside = frame.channels[0], _hole_channels(frame)
        store, scalars = RowStore((channel.columns,)), [np.empty((0, 1 + len(beside)))]
        for pixels, *others in frame.blocks([source, index, *beside]):
            store.append(pixels)
            scalars.append(np.hstack(others))
        depth, *values = np.concatenate(scalars).T
        frame.check_range(path, depth, notes)
        curves = [
            (one.name, Curve(curve, one.unit, one.description)) for one, curve in zip(beside, values, strict=True)
        ]
        tables = [Columns(depth, index.unit, curves)] + [
            dlis_columns(path, other, _hole_channels(other), Notes())
            for other in frames
            if other is not frame and other.logical_file == frame.logical_file and _hole_channels(other)
        ]
    hole = [
        to_table(path, one, settings.input, Notes()) for one in tables if one.curves and np.isfinite(one.depth).any()
    ]
    return Piece(store, depth, index.unit, channel, channel.kind, frame.well, channels, hole, frame.parameters)

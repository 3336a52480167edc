"""Images in text: wide tables, Techlog's long form, and LAS arrays or sectors."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from pathlib import Path

import numpy as np

from fmi.core.image import FEWEST_COLUMNS
from fmi.core.store import RowStore
from fmi.io.piece import Channel, Piece, choose_channel
from fmi.settings import Settings
from petro.core.errors import InputError, abridged
from petro.core.logs import Curve
from petro.core.notes import Notes
from petro.io.columns.depths import depth_column
from petro.io.columns.headings import name_key, parse_heading
from petro.io.columns.t2_bins import is_t2
from petro.io.formats.delimited import TextTable, open_table
from petro.io.formats.las import open_las
from petro.io.formats.log_file import (
    Columns,
    check_las_range,
    las_depth_column,
    las_parameters,
    text_depth_column,
    to_table,
)
from petro.io.text.cells import NumberStyle, Rows, is_counter, is_number, is_void
from petro.io.text.limits import check_size, check_text_size

_NUMBERED = (
    re.compile(r"(.*?)\s*[\[({]\s*(\d+)\s*[\])}]()"),
    re.compile(r"(.*?)[_ ]?(\d+|(?<![\d.])\d+\.\d+)([A-Za-z]{0,2})"),
)
_NOT_PIXELS = re.compile(r"well.*|dataset.*|index|unnamed.*|azi.*|angle|theta|column|sector", re.IGNORECASE)
_SECTOR = "BIN"  # what a tool that logs while drilling calls one, as well as an NMR tool a part of its T2
_COLOUR = re.compile(r"\d{1,3}\.\d{1,3}\.\d{1,3}")  # red.green.blue, as WellCAD writes it
_LIGHTNESS = np.array([0.299, 0.587, 0.114])
_MOST_OTHER_CURVES = 60
_TELLING_ROWS = 10  # fewer pixels may rise one after another by chance


def _numbered_columns(names: list[str], depth: int) -> dict[str, list[tuple[float, int]]]:
    """For each name that several columns share, their numbers or angles, and where they stand."""
    groups: dict[str, list[tuple[float, int]]] = {}
    counts = Counter(names)
    for column, name in enumerate(names):
        bare = re.sub(r"(?<=\d)[\s_]*(deg|\u00b0)$", "", name)
        stem, dot, copy = name.rpartition(".")
        if column == depth:
            continue
        if is_number(bare):
            groups.setdefault("", []).append((NumberStyle.of([bare]).parse(bare), column))
        elif name and counts[name] >= FEWEST_COLUMNS:
            groups.setdefault(name, []).append((column, column))
        elif name and f"{name}.1" in counts:  # pandas renames equal headings to NAME, NAME.1, NAME.2, ...
            groups.setdefault(name, []).append((0, column))
        elif dot and copy.isdecimal() and (f"{stem}.2" in counts or not stem[-1:].isdigit()):
            groups.setdefault(stem, []).append((int(copy), column))
        elif match := _NUMBERED[0].fullmatch(bare) or _NUMBERED[1].fullmatch(bare):
            groups.setdefault(match[1] + match[3], []).append((float(match[2]), column))
    arrays = {name: sorted(members) for name, members in groups.items() if len(members) >= FEWEST_COLUMNS}
    return {name: members for name, members in arrays.items() if not is_t2(name) or name.upper() == _SECTOR}


def _round_the_hole(path: Path, name: str, members: list[tuple[float, int]], notes: Notes) -> list[int]:
    """The columns of one image, in order."""
    if members[-1][0] - members[0][0] == 360 and members[0][0] <= 0:
        notes.assume(f"{path.name}: the column at {members.pop()[0]:g} degrees repeats the first, and was dropped.")
    closes = members[-1][0] == 360 and members[0][0] * len(members) == 360 != len(members)  # as 10, 20, ... 360
    if members[0][0] < 0 or closes:
        members = sorted((angle % 360, column) for angle, column in members)
    numbers, columns = zip(*members, strict=True)
    steps = np.diff(numbers)
    if steps.min() <= 0 or steps.max() > 1.6 * steps.min():
        at = numbers[int(np.abs(steps - np.median(steps)).argmax())]
        raise InputError(
            f"{path}: a column of {name or 'the image'} is missing or repeated after number {at:g}. Export it again."
        )
    if not name and steps.min() > 1 and abs(len(columns) * steps.mean() - 360) > steps.max():
        notes.warn(
            f"{path.name}: its columns are headed {numbers[0]:g} to {numbers[-1]:g}, but are taken to go once round "
            "the hole. If those are degrees, azimuths and dips are wrong: export the whole wall."
        )
    return list(columns)


def _has_unnumbered_first(name: str, columns: list[int], names: list[str], depth: int) -> bool:
    """Programs number the repeats of a heading, and not the first. The mean of an even number of sectors is no such."""
    before = columns[0] - 1
    if before in (-1, depth) or not name_key(names[before]) or not len(columns) % 2:
        return False
    return name.startswith((names[before], "Unnamed"))


def _array_columns(
    path: Path, labels: tuple[list[str], list[str]], depth: int, first: Rows, notes: Notes
) -> list[tuple[Channel, list[int]]]:
    """Each image among these columns, with its columns in order round the hole."""
    (names, units), found = labels, []
    for name, members in _numbered_columns(names, depth).items():
        columns = _round_the_hole(path, name, members, notes)
        if _has_unnumbered_first(name, columns, names, depth):
            columns.insert(0, columns[0] - 1)
            name = names[columns[0]]
            notes.assume(f"{path.name}: the column {name} is taken for the first of the {len(columns)} of its image.")
        columns = _without_closing_copy(columns, first, notes)
        found.append((Channel(name, units[columns[0]], len(columns)), columns))
    return found


def _without_closing_copy(columns: list[int], first: Rows, notes: Notes) -> list[int]:
    """Some programs close the circle with a copy of the first column, whatever they call it."""
    opening, second, closing = (first.texts(columns[at]) for at in (0, 1, -1))
    if len(columns) % 2 and closing == opening != second and len({*opening}) > 2:
        notes.assume(f"{first.path.name}: the image's last column repeats its first, and was dropped.")
        return columns[:-1]
    return columns


def _colours(rows: Rows, columns: list[int]) -> np.ndarray | None:
    """(rows, columns, 3), with NaN for a null; None unless the cells are colours."""
    if not any(_COLOUR.fullmatch(cell) for column in columns[:: 1 + len(columns) // 8] for cell in rows.texts(column)):
        return None
    cells = [row[column].strip() for row in rows.cells for column in columns]
    triples = [cell.split(".") if _COLOUR.fullmatch(cell) else ["nan"] * 3 for cell in cells]
    colours = np.array(triples, float).reshape(len(rows.cells), len(columns), 3)
    for at, cell in enumerate(cells):
        if not (is_void(cell) or _COLOUR.fullmatch(cell)):
            raise InputError(
                f"{rows.path}, line {rows.lines[at // len(columns)]}: '{cell[:40]}' is no colour such as 120.80.45, as "
                "the others are. Correct the cell, or empty it."
            )
    return colours


def _read_wide(
    chunks: Iterable[Rows], depth: int, columns: list[int], others: list[int]
) -> tuple[Piece, dict[int, np.ndarray]]:
    """The image, and those of the `others` columns that hold numbers."""
    store, as_seen, parts = RowStore((len(columns),)), RowStore((len(columns), 3), np.uint8), []
    for index, rows in enumerate(chunks):
        if index == 0:
            others = [column for column in others if not rows.is_text(column)]
        if (colours := _colours(rows, columns)) is not None:
            as_seen.append(np.nan_to_num(colours))
        store.append(rows.numbers(columns) if colours is None else colours @ _LIGHTNESS)
        parts.append(rows.numbers([depth, *others]))
        check_size(rows.path, *store.shape)
    values = np.concatenate(parts) if parts else np.empty((0, 1 + len(others)))
    piece = Piece(store, values[:, 0])
    if len(as_seen):
        piece.kind, piece.colours = "picture", as_seen if len(as_seen) == len(store) else None
    return piece, dict(zip(others, values[:, 1:].T, strict=True))


def _wide_piece(
    path: Path,
    chunks: Iterable[Rows],
    labels: tuple[list[str], list[str]],
    depth: tuple[int, str],
    arrays: list[tuple[Channel, list[int]]],
    settings: Settings,
    notes: Notes,
    descriptions: Iterable[str] = (),
) -> Piece:
    names, units = labels
    channels = [channel for channel, _ in arrays]
    channel, columns = arrays[choose_channel(path, channels, settings.image, notes)]
    taken = {depth[0], *(column for _, members in arrays for column in members)}
    others = [column for column in range(len(names)) if column not in taken][:_MOST_OTHER_CURVES]
    piece, values = _read_wide(chunks, depth[0], columns, others)
    piece = replace(piece, stated_unit=depth[1], channel=channel, kind=piece.kind or channel.kind, channels=channels)
    if values and piece.depth is not None and np.isfinite(piece.depth).any():
        described = dict(enumerate(descriptions))
        curves = [(names[at], Curve(curve, units[at], described.get(at, ""))) for at, curve in values.items()]
        piece.curves = [to_table(path, Columns(piece.depth, depth[1], curves), settings.input, Notes())]
    return piece


def read_las_image(path: Path, encoding: str, settings: Settings, notes: Notes) -> Piece:
    las = open_las(path, encoding, notes)
    for data in las.data_sets:
        names, units = [item.name for item in data.curves], [item.unit for item in data.curves]
        depth = las_depth_column(las, data, notes)
        described = [item.description for item in data.curves]
        names = ["" if is_t2("", text) else name for name, text in zip(names, described, strict=True)]
        if _numbered_columns(names, depth[0]):
            las.check_size(data)
            arrays = _array_columns(path, (names, units), depth[0], next(las.chunks(data)), notes)
            piece = _wide_piece(path, las.chunks(data), (names, units), depth, arrays, settings, notes, described)
            assert piece.depth is not None
            check_las_range(las, data, piece.depth, notes)
            piece.well, piece.parameters = las.value("WELL"), las_parameters(las)
            return piece
    names = [item.name for data in las.data_sets for item in data.curves]
    raise InputError(
        f"{path}: no image among its curves ({abridged(names)}). If these are logs, give them with --logs."
    )


def read_text_images(paths: list[Path], settings: Settings, notes: Notes) -> list[Piece]:
    """Delimited files that continue one another. Only the first needs a header."""
    tables = [open_table(path, notes, settings.input) for path in paths]
    first, are_whole = next((table for table in tables if table.names), tables[0]), all(one.names for one in tables)
    for index, table in enumerate(tables):
        if not table.names and table.width == first.width:
            tables[index] = replace(table, layout=table.layout._replace(headings=first.headings))
    if first.width <= FEWEST_COLUMNS:
        if are_whole and len(tables) > 1:  # then they may be runs that overlap; or a row may be split between two
            with suppress(InputError):
                return [_long_piece([table], settings, notes) for table in tables]
        return [_long_piece(tables, settings, notes)]
    return [_table_piece(table, settings, notes) for table in tables]


def _runs_one_way(first: Rows, column: int) -> bool:
    """As depths do, and pixels do not."""
    if first.is_text(column):
        return False
    steps = np.diff(first.numbers([column])[:, 0])
    return bool(steps.any() and ((steps >= 0).all() or (steps <= 0).all()))


def _depth_and_counters(table: TextTable, first: Rows, notes: Notes) -> tuple[tuple[int, str] | None, list[int]]:
    """The depth column with its unit, if there is one, and the columns before it that only count the rows."""
    leading = np.empty(0) if first.is_text(0) or first.is_text(1) else first.numbers([0])[:, 0]
    counters = [0] if len(leading) > 2 and is_counter(leading) else []
    if depth_column([text for text in table.headings if name_key(text) != "index" or not counters]):
        depth = text_depth_column(table, first, notes)
        return depth, [column for column in counters if column != depth[0]]
    if parse_heading(table.headings[0]).words & {"tvd", "time"}:
        raise InputError(
            f"{table.path}: it is indexed by {table.names[0]}, not by depth along the hole. Export it against that."
        )
    stands_out = len(leading) >= _TELLING_ROWS and _runs_one_way(first, 1) and not _runs_one_way(first, 2)
    if stands_out and not counters and (np.diff(leading) == 1).all():
        counters = [0]  # of a part of a longer table
    if not counters:
        if stands_out and not any(table.names) and _runs_one_way(first, 0):
            raise InputError(
                f"{table.path}: it has no headings, and its first two columns could each be the depths. Remove one, "
                "or begin it with a line such as MD,TVD,IMAGE[0],IMAGE[1],..."
            )
        return (0, table.units[0]), []
    if not _runs_one_way(first, 1) or (is_number(table.headings[1]) and not stands_out):
        return None, counters
    notes.assume(f"{table.path.name}: the first column counts the rows, so the second is taken for the depth.")
    return (1, table.units[1]), counters


def _table_piece(table: TextTable, settings: Settings, notes: Notes) -> Piece:
    check_text_size(table.path, table.width - 1)
    chunks = table.of_one_well()
    if (first := next(chunks, None)) is None:
        raise InputError(f"{table.path}: it has headings but no rows. Export it again.")
    chunks = chain([first], chunks)
    depth, counters = _depth_and_counters(table, first, notes)
    at = 0 if depth is None else depth[0]
    arrays = _array_columns(table.path, (table.names, table.units), at, first, notes)
    if not arrays:
        rest = [column for column in range(table.width) if column not in (at, *counters)]
        distinct = {table.names[column] for column in rest if table.names} - {""}
        if len(distinct) > 1:
            raise InputError(
                f"{table.path}: no image among its columns ({abridged(table.names)}). Name them NAME[0], NAME[1], ... "
                "or by their angles. If these are logs, give them with --logs."
            )
        rest = _without_closing_copy(rest, first, notes)
        arrays = [(Channel("".join(distinct), table.units[rest[0]], len(rest)), rest)]
    if settings.image.top and all(map(is_number, filter(None, table.names))) and not counters:  # all may be pixels
        steps = np.diff(first.numbers([0])[:200, 0])
        if not ((steps >= 0).all() or (steps <= 0).all()):
            return replace(_read_wide(chunks, 0, list(range(table.width)), [])[0], depth=None)
    piece = _wide_piece(table.path, chunks, (table.names, table.units), depth or (0, "m"), arrays, settings, notes)
    if depth is None:
        piece.depth, piece.stated_unit, piece.curves = None, "", []
    piece.well = table.well_of(first)
    return piece


def _long_piece(tables: list[TextTable], settings: Settings, notes: Notes) -> Piece:
    """One line a pixel: the lines of one depth make a row."""
    table = tables[0]
    for other in tables:
        if other.width != table.width:
            raise InputError(
                f"{other.path}: {other.width} columns, but {table.path} has {table.width}. Give pieces of one log."
            )
    chunks: Iterator[Rows] = chain.from_iterable(one.of_one_well() for one in tables)
    first = next(chunks, None)
    not_an_image = InputError(
        f"{table.path}: not an image: it has neither a column for each azimuth nor a line for each pixel "
        f"(its columns: {abridged(table.names)}). If these are logs, give them with --logs."
    )
    if first is None or not depth_column(table.headings):
        raise not_an_image
    depth, unit = text_depth_column(table, first, notes)
    columns = [
        column
        for column, name in enumerate(table.names)
        if column != depth and name and not first.is_text(column) and not _NOT_PIXELS.fullmatch(name)
    ]
    if not columns:
        raise not_an_image
    channels = [Channel(table.names[column], table.units[column], 0) for column in columns]
    chosen = choose_channel(table.path, channels, settings.image, notes)
    azimuth = table.find("azimuth", "azi", "angle", "theta", "column", "sector")

    store, previous = RowStore(), np.nan
    starts: list[tuple[int, float, Path, int]] = []  # for each new depth: its first pixel, itself, its file and line
    for rows in chain([first], chunks):
        values = rows.numbers([depth, columns[chosen], *([] if azimuth is None else [azimuth])])
        new = values[:, 0] != np.r_[previous, values[:-1, 0]]
        if azimuth is not None and (back := np.flatnonzero((np.diff(values[:, 2]) <= 0) & ~new[1:])).size:
            raise InputError(
                f"{rows.path}, line {rows.lines[back[0] + 1]}: the azimuths do not increase. "
                "Sort by depth, then azimuth."
            )
        starts += [(store.shape[0] + int(at), values[at, 0], rows.path, rows.lines[at]) for at in np.flatnonzero(new)]
        store.append(values[:, 1])
        previous = values[-1, 0]
        check_size(rows.path, len(starts), 0)
    lengths = np.diff([*(start[0] for start in starts), store.shape[0]])
    width = int(np.bincount(lengths).argmax())
    if width < FEWEST_COLUMNS:
        raise not_an_image
    # Depths rounded until they repeat give runs of several rows.
    if (
        (common := int(np.gcd.reduce(lengths))) < width
        and common >= FEWEST_COLUMNS
        and np.mean(lengths != width) > 0.05
    ):
        width = common
    if (odd := np.flatnonzero(lengths % width)).size:
        _, at, path, line = starts[odd[0]]
        is_cut = odd[0] == len(starts) - 1 and lengths[-1] < width
        raise InputError(
            f"{path}, line {line}: depth {at:g} has {lengths[odd[0]]} pixels where the others have {width}. The "
            f"{odd[0]} rows above it are readable. "
            + ("It is the last, so the file may be truncated: copy it again." if is_cut else "Export it again.")
        )
    store.row_shape = (width,)
    channels = [channel._replace(columns=width) for channel in channels]
    depths, name = np.repeat([start[1] for start in starts], lengths // width), table.well_of(first)
    return Piece(store, depths, unit, channels[chosen], channels[chosen].kind, name, channels)

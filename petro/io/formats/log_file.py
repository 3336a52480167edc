"""One file of curves, as it is: the file's own names and units, on increasing depth in metres."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path

import numpy as np

from petro.core.errors import InputError, abridged
from petro.core.logs import Curve, LogTable, Parameter
from petro.core.notes import Notes
from petro.core.units import length_unit, report_unit
from petro.io.columns.depths import depth_column, increasing_rows, refuse_counter, resolve_depth_unit, to_metres
from petro.io.columns.mnemonics import unit_in_name
from petro.io.columns.roles import LOG_DEPTH, Matching, choices_for, columns_headed
from petro.io.columns.t2_bins import is_t2
from petro.io.formats.delimited import LOGS, TextTable, open_table
from petro.io.formats.dlis import DlisChannel, DlisFrame, looks_like_dlis, open_dlis
from petro.io.formats.las import LasFile, looks_like_las, open_las
from petro.io.formats.las_sections import DataSet
from petro.io.formats.lis import looks_like_lis, read_lis
from petro.io.formats.workbook import is_workbook
from petro.io.text.cells import Rows
from petro.io.text.limits import check_size, check_text_size
from petro.io.text.text import detect_encoding
from petro.settings.reading import Input


@dataclass
class Columns:
    """What any reader of curves hands on."""

    depth: np.ndarray
    stated_unit: str
    curves: list[tuple[str, Curve]]
    well: str = ""
    parameters: dict[str, Parameter] = field(default_factory=dict)


def read_tables(path: Path, options: Input, notes: Notes, likely_unit: str | None = None) -> list[LogTable]:
    """The depth-indexed logs of a LAS, DLIS, LIS or delimited file, or of a workbook. Most files hold one table."""
    if is_binary_log(path):
        found = binary_columns(path, options, notes)
    elif not is_workbook(path) and looks_like_las(path, encoding := detect_encoding(path, notes, options.encoding)):
        found = _las_columns(open_las(path, encoding, notes), notes)
    else:
        found = [_text_columns(path, options, notes)]
    return [to_table(path, columns, options, notes, likely_unit) for columns in found]


def is_binary_log(path: Path) -> bool:
    return looks_like_dlis(path) or looks_like_lis(path)


def binary_columns(path: Path, options: Input, notes: Notes) -> list[Columns]:
    """The frames of a DLIS or LIS file that have logs, a main pass before its repeat section."""
    if looks_like_dlis(path):
        with open_dlis(path, options.encoding) as frames:
            frames.sort(key=lambda frame: -frame.records)
            found = [dlis_columns(path, frame, frame.channels[1:], notes) for frame in frames]
    else:
        found = [Columns(*frame) for frame in read_lis(path, options.encoding)]
    if not (found := [columns for columns in found if columns.curves and len(columns.depth)]):
        raise InputError(f"{path}: it holds no logs of one value a depth. Give an image to `fmi run`.")
    return found


def dlis_columns(path: Path, frame: DlisFrame, channels: list[DlisChannel], notes: Notes) -> Columns:
    """Those of the frame's `channels` that have one value a depth, and each bin of a T2 distribution."""
    index = frame.channels[0]
    channels = [one for one in channels if not one.shape or (len(one.shape) == 1 and is_t2(one.name, one.description))]
    labels = [
        (name, one)
        for one in channels
        for name in ([f"{one.name}[{k}]" for k in range(one.shape[0])] if one.shape else [one.name])
    ]
    check_size(path, frame.records, 0)
    blocks = [np.hstack(block) for block in frame.blocks([index, *channels])] if channels else []
    depth, *values = np.concatenate([np.empty((0, 1 + len(labels))), *blocks]).T
    frame.check_range(path, depth, notes)
    curves = [(name, Curve(row, one.unit, one.description)) for (name, one), row in zip(labels, values, strict=True)]
    return Columns(depth, index.unit, curves, frame.well, frame.parameters)


def to_table(path: Path, columns: Columns, options: Input, notes: Notes, likely_unit: str | None = None) -> LogTable:
    check_size(path, len(columns.depth), 0)
    unit = resolve_depth_unit(path, columns.stated_unit, columns.depth, options.depth_unit, notes, likely_unit)
    depth = to_metres(path, columns.depth, unit)
    if np.nanmax(depth) < 0:
        notes.warn(f"{path.name}: every depth is negative, as elevations are. Depths along the hole are needed.")
    rows = increasing_rows(path, depth, [curve.values for _, curve in columns.curves], notes)
    table = LogTable(depth[rows], {}, report_unit(unit), columns.well, columns.parameters)
    for name, curve in columns.curves:
        key, copy = name, 1
        while key in table:
            copy += 1
            key = f"{name}:{copy}"
        table.curves[key] = Curve(curve.values[rows], curve.unit or unit_in_name(name), curve.description)
    return table


def _numeric_curves(
    path: Path, chunks: Iterator[Rows], labels: list[tuple[str, str, str]], depth: int, notes: Notes
) -> tuple[np.ndarray, list[tuple[str, Curve]]]:
    """The depths and the other columns of numbers. `labels` has each column's name, unit and description."""
    first = next(chunks)
    others = [column for column in range(len(labels)) if column != depth]
    text = [column for column in others if first.is_text(column)]
    if text:
        notes.assume(f"{path.name}: skipped the columns of text ({abridged(labels[i][0] for i in text)}).")
    numeric = [column for column in others if column not in text]
    depths, *values = np.concatenate([rows.numbers([depth, *numeric]) for rows in chain([first], chunks)]).T
    curves = zip(numeric, values, strict=True)
    return depths, [(labels[column][0], Curve(curve, *labels[column][1:])) for column, curve in curves]


def text_depth_column(table: TextTable, first: Rows, notes: Notes) -> tuple[int, str]:
    """The depth column of logs or of an image, and its stated unit. `first` has the first rows."""
    chosen = choices_for(LOGS, table.options.columns)
    if "depth" in chosen and not chosen["depth"].binding:  # then it may be meant for another table
        heading = chosen["depth"].heading
        chosen = chosen if not heading.isdecimal() and columns_headed(heading, table.headings) else {}
    matching = Matching(table.path, LOGS, table.headings, first.texts, notes)
    matching.match(chosen, [LOG_DEPTH], any_unit=True)
    if "depth" not in matching.taken:
        raise matching.missing([LOG_DEPTH])
    best = matching.taken["depth"]
    if rivals := abridged(map(matching.label, matching.rivals["depth"])) if matching.rivals.get("depth") else "":
        notes.assume(
            f"{table.path.name}: {matching.label(best.column)} is the depth, not {rivals} "
            "(--column logs.depth=HEADING to change)."
        )
    unit = table.cell_units.get(best.column) or best.heading.odd_unit or best.heading.unit or table.preamble.depth_unit
    refuse_counter(table.path, table.headings[best.column], unit, first.numbers([best.column])[:, 0])
    return best.column, unit


def _text_columns(path: Path, options: Input, notes: Notes) -> Columns:
    table = open_table(path, notes, options)
    check_text_size(path, table.width - 1)
    if not table.names:
        raise InputError(
            f"{path}: no header names the curves, so this is not a table of logs. Begin it with a line such as "
            "DEPTH,GR,RHOB,NPHI."
        )
    chunks = table.of_one_well()
    if (first := next(chunks, None)) is None:
        raise InputError(f"{path}: no rows of numbers, so this is not a table of logs. Give a LAS, CSV or DLIS file.")
    column, unit = text_depth_column(table, first, notes)
    labels = [(name, unit, "") for name, unit in zip(table.names, table.units, strict=True)]
    depth, curves = _numeric_curves(path, chain([first], chunks), labels, column, notes)
    return Columns(depth, unit, curves, table.well_of(first))


def las_depth_column(las: LasFile, data: DataSet, notes: Notes) -> tuple[int, str]:
    """A data set's depth column and its stated unit. That is the first, unless it is a counter or a time."""
    names = [item.name for item in data.curves]
    first_is_depth = depth_column(names[:1]) and (names[0].upper() != "INDEX" or length_unit(data.curves[0].unit))
    column, suffix = (depth_column(names[:1] if first_is_depth else names)) or (0, "")
    name, unit = names[column], data.curves[column].unit or suffix
    if name.upper() in ("TIME", "ETIM", "DATE", "TVD", "TVDSS"):
        raise InputError(f"{las.path}: it is indexed by {name}, not by depth along the hole. Export it against that.")
    if column:
        notes.assume(f"{las.path.name}: {name} is the depth, not the first curve, {names[0]}.")
    in_header = [las.header[key].unit for key in ("STRT", "STOP", "STEP") if key in las.header and las.header[key].unit]
    if (
        length_unit(unit)
        and not data.name
        and (other := [one for one in in_header if length_unit(one) not in (None, length_unit(unit))])
    ):
        notes.warn(
            f"{las.path.name}: {name} is in {unit}, but STRT, STOP or STEP is in {other[0]}. {unit} was trusted; if "
            "that is wrong, correct the unit in the curve list."
        )
    return column, unit or next(iter(in_header), "")


def las_parameters(las: LasFile) -> dict[str, Parameter]:
    return {name: Parameter(item.value, item.unit) for name, item in las.header.items()}


def _las_columns(las: LasFile, notes: Notes) -> list[Columns]:
    logs = [data for data in las.data_sets if not data.name or data.name.startswith("[")]
    logs = logs or [data for data in las.data_sets if depth_column([data.curves[0].name])]
    if not logs:
        names = abridged(data.name for data in las.data_sets)
        raise InputError(
            f"{las.path}: none of its data sets ({names}) is indexed by depth. Export the logs against depth."
        )
    if skipped := [data.name for data in las.data_sets if data not in logs]:
        notes.assume(
            f"{las.path.name}: passed over the other data sets ({abridged(name or 'LOG' for name in skipped)})."
        )
    found = []
    for data in logs:
        las.check_size(data)
        column, unit = las_depth_column(las, data, notes)
        labels = [(item.name, item.unit, item.description) for item in data.curves]
        depth, curves = _numeric_curves(las.path, las.chunks(data), labels, column, notes)
        refuse_counter(las.path, data.curves[column].name, unit, depth)
        if len(logs) == 1 and not data.name:
            check_las_range(las, data, depth, notes)
        found.append(Columns(depth, unit, curves, las.value("WELL"), las_parameters(las)))
    return found


def check_las_range(las: LasFile, data: DataSet, depth: np.ndarray, notes: Notes) -> None:
    """Report a header that disagrees with the data. Data that stop early, in mid-value, are a truncated file."""
    depth = depth[np.isfinite(depth)]
    if len(depth) < 2:
        return
    step = float(np.median(np.diff(depth)))
    actual = {"STRT": (depth[0], abs(step)), "STOP": (depth[-1], abs(step)), "STEP": (step, 0.02 * abs(step))}
    wrong = [
        name
        for name, (value, tolerance) in actual.items()
        if (stated := las.number(name)) and abs(stated - value) > tolerance
    ]
    if wrong == ["STOP"] and (las.number("STOP") or 0) * step > depth[-1] * step:
        message = f"the data end at {depth[-1]:g}, short of the header's STOP of {las.value('STOP')}"
        if las.last_value_is_cut(data):
            raise InputError(f"{las.path}: truncated: {message}, in mid-value. Copy the file again, or correct STOP.")
        notes.warn(f"{las.path.name}: {message}. Either STOP is out of date, or the last rows are missing.")
    elif wrong:
        notes.warn(f"{las.path.name}: the header's {', '.join(wrong)} and the data disagree; the data were trusted.")

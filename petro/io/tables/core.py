"""Tables of measurements on core, or by a formation tester."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from petro.core.errors import abridged
from petro.core.logs import Curve, LogTable
from petro.core.notes import Notes
from petro.core.paths import AnyPath
from petro.io.columns.depths import increasing_rows
from petro.io.columns.headings import parse_heading, without_brackets
from petro.io.columns.kinds import CORE
from petro.io.columns.roles import columns_headed, fitting
from petro.io.formats.workbook import UNCOMPUTED
from petro.io.tables.table import Table, read_table
from petro.io.text.cells import is_limit, is_null
from petro.io.text.quantities import FRACTION
from petro.settings.reading import Input

_MEASUREMENTS = ("porosity", "permeability", "mobility", "pressure", "m", "ff", "ri", "sw")
_UNITS = {"porosity": "v/v", "sw": "v/v", "permeability": "mD", "mobility": "mD/cP"}
_MOST_POROUS = 0.6  # a larger number is a percentage
_SUMMARY = re.compile(r"(arith\w*|geom\w*|harm\w*)?\W*(average|avg|mean|median|total|sum|min|max|std|count).*", re.I)
_ELEMENT = re.compile(
    r"(core[ _])?(u|th|uran(ium)?|thor(ium)?|si|al|ca|mg|fe|na|ti)([ _](ppm|pct|core))?", re.IGNORECASE
)
_DIRECTION = re.compile(
    r"(?:[a-z]{0,3}[\d._\s-]+)?(h[a-c]?|hor\w*|(?P<vertical>v[a-c]?|vert\w*))?( plug)?|[\d-]+[a-z]", re.IGNORECASE
)
_MARKED = 0.75  # of the plugs; a few are named otherwise
_DIRECTION_FIRST = re.compile(r"(h|(?P<vertical>v))[\s_-]?\d+", re.IGNORECASE)
_RANGE = re.compile(r"(\d+(?:[.,]\d+)?)\s*(?:-|\u2013|to)\s*((\d+)(?:[.,]\d+)?)")
_LONGEST_SAMPLE = 10  # in either unit
_FOOTNOTED = re.compile(r"[\d.,]+\s*(\*+|\+|\(\w\)|[Ff])|\*+\s*[\d.,]+")


def read_core(
    path: AnyPath,
    options: Input | None = None,
    notes: Notes | None = None,
    likely_unit: str | None = None,
    *,
    also: Sequence[str] = (),
    logs: LogTable | None = None,
) -> LogTable:
    """Read measurements on core or by a formation tester, for `evaluate` to calibrate on.

    Parameters
    ----------
    path : path
        Delimited text, a workbook or LAS, on log depth.
    options : Input, optional
        The section `input` of the settings: which columns, well and sheet to take, and the depth unit and encoding
        of a file that states none.
    notes : Notes, optional
        Receives the guesses and warnings.
    likely_unit : {"m", "ft"}, optional
        The depth unit to assume where nothing else tells; usually that of the logs.
    also : sequence of str, optional
        Headings of further columns of fractions or percentages. Each that the file has becomes a curve of that name.
    logs : LogTable, optional
        The logs of the well, against whose name and depths the table is checked.

    Returns
    -------
    LogTable
        Depths in metres, and those that the file has of `POROSITY` and `SW` (fractions), `PERMEABILITY` (mD),
        `MOBILITY` (mD/cP), `PRESSURE`, `M`, `FF` and `RI`. Values of zero or less, and cells such as ``<0.01``,
        become NaN.

    Raises
    ------
    InputError
        If the file cannot be read, or holds no measurement.
    """
    options = options or Input()
    return core_of(read_table(Path(path), CORE, options, notes or Notes()), likely_unit, also, logs)


def core_of(table: Table, likely_unit: str | None, also: Sequence[str] = (), logs: LogTable | None = None) -> LogTable:
    matching = table.matching
    further = {name: found[0] for name in also if (found := columns_headed(name, matching.headings))}
    matching.aside |= {*further.values()}
    _take_ranges(table)
    _pass_over_potassium(table)
    table.require("depth", "top")
    if not further:
        table.require("porosity", "permeability", "mobility", "m", "ri", what="measurement")
    for role in ("sw",) * ("ri" not in table) + ("top", "bottom") * ("depth" in table):
        matching.taken.pop(role, None)  # a saturation is of use only beside its resistivity index
    matching.report()
    for role in (role for role in ("porosity", "permeability") if role not in table and role not in matching.declined):
        for reason in matching.near_misses(table.role(role)):
            table.notes.warn(
                f"{table.path.name}: {reason}. If it does hold {table.role(role).meaning}, name it with "
                f"--column {role}=HEADING."
            )
    _drop_summaries(table)
    table.drop_remarks("depth" if "depth" in table else "top")
    for role in ("porosity", "permeability"):
        table.adopt_unit(role)
    depth = _depths(table, likely_unit)
    curves = {role.upper(): _curve(table, role) for role in _MEASUREMENTS if role in table}
    for name, column in further.items():
        unit = parse_heading(matching.headings[column], FRACTION).unit
        curves[name] = Curve(_fractions(table, column, unit, _MOST_POROUS), "v/v", name)
    has_values = np.any([np.isfinite(curve.values) for curve in curves.values()], axis=0)
    table.check_against(logs, depth[has_values & np.isfinite(depth)], "samples")
    listed = np.flatnonzero(has_values | np.isfinite(depth))  # the others are remarks
    rows = listed[increasing_rows(table.path, depth[listed], None, table.notes)]
    return LogTable(depth, curves, table.depth_unit, table.well).rows(rows)


def _midpoint(cell: str) -> str:
    """Of a range such as 4512.0-13.5, whose base may lack its first digits. Any other cell comes back whole."""
    if not (match := _RANGE.fullmatch(cell)):
        return cell
    top, base = (float(part.replace(",", ".")) for part in (match[1], match[2]))
    if base < top:
        span = 10 ** len(match[3])
        base = top + (base - top) % span
    return f"{(top + base) * 5e5:.0f}e-6" if base - top <= _LONGEST_SAMPLE else cell  # with no decimal mark


def _take_ranges(table: Table) -> None:
    """Whole-core reports give each sample's top and base in one cell."""
    matching = table.matching
    if "top" in table or "depth" in matching.declined:
        return
    fits = [matching.taken["depth"]] if "depth" in table else fitting(table.role("depth"), matching.headings)
    for one in fits[:1]:
        if (middles := [*map(_midpoint, table.rows.texts(one.column))]) != table.rows.texts(one.column):
            table.notes.assume(f"{table.path.name}: each sample is placed midway along its range of depths.")
            table.rewrite(one.column, middles)
            matching.match({}, [table.role("depth")])


def _pass_over_potassium(table: Table) -> None:
    """A bare K among other elements is one of them."""
    matching = table.matching
    if table.words("permeability") - {"core"} != {"k"} or table.unit("permeability") or "permeability" in table.chosen:
        return
    if elements := [text for text in matching.headings if _ELEMENT.fullmatch(without_brackets(text))]:
        table.notes.warn(
            f"{table.path.name}: {table.label('permeability')} is taken for potassium, as it stands beside "
            f"{abridged(elements)}. If it is the permeability, name it with --column permeability=HEADING."
        )
        del matching.taken["permeability"]
        matching.declined.add("permeability")


def _drop_summaries(table: Table) -> None:
    """Laboratories end a table, or each core of it, with its averages."""
    firsts = (next((cell.strip() for cell in row if cell.strip()), "") for row in table.rows.cells)
    depths = table.texts("depth" if "depth" in table else "top")
    is_summary = [bool(_SUMMARY.fullmatch(one)) and at in ("", one) for one, at in zip(firsts, depths, strict=True)]
    if any(is_summary):
        table.notes.assume(f"{table.path.name}: skipped the averages and totals of {table.lines(is_summary)}.")
        table.keep(np.logical_not(is_summary))


def _depths(table: Table, likely_unit: str | None) -> np.ndarray:
    if "depth" in table:
        if table.words("depth") & {"core", "driller"} and not table.words("depth") & {"log", "shifted"}:
            table.notes.assume(f"{table.path.name}: {table.label('depth')} is taken to be on log depth, with no shift.")
        return table.depths(["depth"], likely_unit)[0]
    top, bottom = table.depths(["top", "bottom"], likely_unit)
    if "bottom" in table:
        table.notes.assume(f"{table.path.name}: each sample is placed midway between its top and base.")
    return np.where(bottom >= top, (top + bottom) / 2, top)


def _is_remark(cell: str) -> bool:
    """Whether a cell says why there is no number, as `NMP` does, or that its number is not to be trusted."""
    is_word = not any(map(str.isdigit, cell)) and cell != UNCOMPUTED
    return is_null(cell) or is_word or is_limit(cell) or bool(_FOOTNOTED.fullmatch(cell))


def _report_remarks(table: Table, column: int) -> None:
    if remarks := [cell for cell in table.rows.texts(column) if _is_remark(cell) and not is_null(cell)]:
        table.notes.warn(
            f"{table.path.name}: {len(remarks)} cells of {table.matching.label(column)} are not measurements "
            f"({abridged(dict.fromkeys(cell[:20] for cell in remarks), 5)}) and count as no value."
        )


def _vertical_plugs(table: Table) -> np.ndarray:
    """Some tables give a plug's direction in its row: as H or V, or at either end of its number."""
    for column in table.matching.free():
        marks = [_DIRECTION_FIRST.fullmatch(cell) for cell in table.rows.texts(column)]
        if not all(marks) or all(mark and mark["vertical"] for mark in marks):  # V may begin every plug's name
            marks = [_DIRECTION.fullmatch(cell) for cell in table.rows.texts(column)]
        vertical = np.array([bool(mark and mark["vertical"]) for mark in marks], bool)
        if (
            vertical.any()
            and sum(map(bool, marks)) >= _MARKED * len(marks)
            and "horizontal" not in table.words("permeability")
        ):
            table.notes.warn(
                f"{table.path.name}: by {table.matching.label(column)}, {vertical.sum()} plugs are vertical, so their "
                "permeability is not used."
            )
            return vertical
    return np.zeros(len(table), bool)


def _curve(table: Table, role: str) -> Curve:
    column, unit, quantity = table.matching.taken[role].column, table.unit(role), table.role(role).quantity
    label = f"{table.path.name}: {table.label(role)}"
    if quantity is FRACTION:
        values = _fractions(table, column, unit, _MOST_POROUS if role == "porosity" else 1.0)
    else:
        _report_remarks(table, column)
        values = table.numbers(role, _is_remark)
        if role == "permeability":
            values[_vertical_plugs(table)] = np.nan
        if role in _UNITS and not unit:
            table.notes.assume(f"{label} states no unit: taken as {_UNITS[role]}.")
        elif role in _UNITS and (factor := quantity.factor(unit)) != 1:
            table.notes.assume(f"{label} is converted to {_UNITS[role]}, by a factor of {factor:.6g}.")
    if (values <= 0).any():
        table.notes.warn(f"{label} has {(values <= 0).sum()} values of zero or less, which were not used.")
    name = without_brackets(table.matching.headings[column])
    return Curve(np.where(values > 0, values, np.nan), _UNITS.get(role, ""), name)


def _fractions(table: Table, column: int, unit: str, highest: float) -> np.ndarray:
    """Most of the cells tell percent from fractions, so that one slip does not rescale the rest."""
    _report_remarks(table, column)
    values, factors = table.measured(column, FRACTION, _is_remark)
    label, stated = f"{table.path.name}: {table.matching.label(column)}", FRACTION.factor(unit)
    bare = np.where(np.isnan(factors) & (values > 0), values, np.nan)
    count, high = np.isfinite(bare).sum(), (bare > highest).sum()
    factor = stated or 1.0
    if factor == 1 and 2 * high > count and ((bare > 1).any() or not stated):
        factor = 0.01
        if stated:
            table.notes.warn(f"{label} is labelled {unit}, but its values are those of percent: read as percent.")
        else:
            table.notes.assume(f"{label} is read as percent.")
    elif not stated and count:
        heading = table.matching.headings[column]
        cause = f"this value of {heading} looks like percent, and others like fractions; if all are percent, add (%) to"
        table.refuse(bare > 1, f"{cause} the heading")
        table.notes.assume(f"{label} is read as a fraction.")
    elif factor != 1 and count > 1 and not high:
        table.notes.warn(f"{label} is read as percent, as labelled, though its values look like fractions.")
    values = values * np.where(np.isnan(factors), factor, factors)
    if (values > 1).any():
        table.notes.warn(f"{label} is more than the whole on {table.lines(values > 1)}, which counts as no value.")
    return np.where(values > 1, np.nan, values)

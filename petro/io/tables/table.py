"""A small table against depth, from a file of any form, with its columns matched to roles and in known units."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from petro.core.errors import InputError, abridged, nearest_hint
from petro.core.logs import LogTable
from petro.core.notes import Notes
from petro.core.units import METRES_PER, interval_text, length_unit, report_unit
from petro.io.columns.depths import resolve_depth_unit, to_metres
from petro.io.columns.headings import name_key, parse_heading
from petro.io.columns.kinds import KINDS
from petro.io.columns.roles import WELL, Choice, ColumnRole, Matching, TableKind, choices_for, fit, has_needs, meant_for
from petro.io.columns.unit_hints import hinted_unit
from petro.io.columns.wells import WellFilter, well_columns, well_key
from petro.io.formats.delimited import choose_part, open_table
from petro.io.formats.las import looks_like_las, open_las
from petro.io.formats.layout import Preamble
from petro.io.formats.log_file import binary_columns, is_binary_log
from petro.io.formats.workbook import is_workbook
from petro.io.results.well_header import well_header
from petro.io.text.bearings import QUADRANTS, from_quadrant
from petro.io.text.cells import Rows, is_counter, is_null, is_quantity, split_unit
from petro.io.text.quantities import LENGTH, Quantity
from petro.io.text.text import detect_encoding
from petro.settings.reading import Input

_DATA_SETS = {"tops": "TOP", "core": "CORE", "survey": "INCLINOMETRY", "picks": "DIP"}  # as LAS 3 names them
_STATED_UNIT = re.compile(
    r"([a-z]+)(?: values)?(?: (?:is|are|given|reported))*(?: in| units?\s*[:=])\s*([^\s,;)]+)", re.I
)
_FEWEST_COUNTED = 3  # rows; two depths may well be 0 and 1


class Source(NamedTuple):
    """A table before its columns have roles."""

    headings: list[str]
    rows: Rows
    preamble: Preamble
    is_log_file: bool = False


def _heading(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def _best_part(path: Path, kind: TableKind, parts: dict[str, list[str]], options: Input, notes: Notes) -> str:
    """Of a file's data sets or frames, given by their headings."""
    chosen, names = choices_for(kind, options.columns), list(parts)
    names = [name for name in names if has_needs(kind, parts[name], chosen)] or names[:1]
    names = [name for name in names if _DATA_SETS[kind.name] in name] or names
    name = names[0] if len(names) == 1 else choose_part(path, kind.name, list(parts), names, options)
    if len(parts) > 1:
        notes.assume(f"{path.name}: the {kind.name} come from {name}, of {abridged(parts)}.")
    return name


def _from_las(path: Path, encoding: str, kind: TableKind, options: Input, notes: Notes) -> Source:
    las = open_las(path, encoding, notes)
    parts: dict[str, list[str]] = {}
    names = []
    for number, data in enumerate(las.data_sets, 1):
        headings, name = [_heading(item.name, item.unit) for item in data.curves], data.name.partition("[")[0] or "LOG"
        names.append(name if parts.get(name, headings) == headings else f"{name} {number}")  # runs of one are joined
        parts[names[-1]] = headings
    best, rows = _best_part(path, kind, parts, options, notes), Rows(path, [], [])
    for data in (data for data, name in zip(las.data_sets, names, strict=True) if name == best):
        las.check_size(data)
        for chunk in las.chunks(data):
            rows = replace(chunk, lines=rows.lines + chunk.lines, cells=rows.cells + chunk.cells)
    unit = las.header["STRT"].unit if "STRT" in las.header else ""
    return Source(parts[best], rows, Preamble(unit, las.value("WELL")), True)


def _from_binary(path: Path, kind: TableKind, options: Input, notes: Notes) -> Source:
    frames = {f"FRAME {number}": one for number, one in enumerate(binary_columns(path, options, notes), 1)}
    parts = {
        key: [_heading("DEPTH", one.stated_unit), *(_heading(name, curve.unit) for name, curve in one.curves)]
        for key, one in frames.items()
    }
    best = _best_part(path, kind, parts, options, notes)
    arrays = [frames[best].depth, *(curve.values for _, curve in frames[best].curves)]
    wanted = [at for at, text in enumerate(parts[best]) if options.columns or any(fit(r, at, text) for r in kind.roles)]
    cells = np.column_stack([arrays[at] for at in wanted]).astype(str).tolist()
    rows = Rows(path, list(range(1, len(cells) + 1)), cells)
    return Source([parts[best][at] for at in wanted], rows, Preamble(well=frames[best].well), True)


def load_source(path: Path, kind: TableKind, options: Input, notes: Notes) -> Source:
    if is_binary_log(path):
        return _from_binary(path, kind, options, notes)
    if not is_workbook(path) and looks_like_las(path, encoding := detect_encoding(path, notes, options.encoding)):
        return _from_las(path, encoding, kind, options, notes)
    table = open_table(path, notes, options, kind)
    rows = Rows(path, [], [], table.style)
    for chunk in table.chunks(notes):
        rows.lines += chunk.lines
        rows.cells += chunk.cells
    return Source(table.headings, rows, table.preamble)


@dataclass
class Table:
    """The rows of one well. Columns are asked for by role."""

    path: Path
    source: Source
    rows: Rows
    matching: Matching
    chosen: dict[str, Choice]
    options: Input
    notes: Notes
    well: str = ""
    depth_unit: str = "m"  # for messages and results, once `depths` has found it

    def __contains__(self, role: str) -> bool:
        return role in self.matching.taken

    def __len__(self) -> int:
        return len(self.rows.cells)

    def role(self, name: str) -> ColumnRole:
        return next(role for role in self.matching.kind.roles if role.name == name)

    def label(self, role: str) -> str:
        return self.matching.label(self.matching.taken[role].column)

    def words(self, role: str) -> frozenset[str]:
        return self.matching.taken[role].heading.words if role in self else frozenset()

    def unit(self, role: str) -> str:
        return self.matching.taken[role].heading.unit if role in self else ""

    def texts(self, role: str) -> list[str]:
        return self.rows.texts(self.matching.taken[role].column) if role in self else [""] * len(self)

    def require(self, *roles: str, what: str = "") -> None:
        """Refuse a table that has none of these."""
        if not any(role in self for role in roles):
            raise self.matching.missing([self.role(role) for role in roles], what)

    def keep(self, chosen: np.ndarray | Sequence[bool]) -> None:
        self.rows = self.rows.only(np.flatnonzero(chosen).tolist())

    def drop_remarks(self, role: str) -> None:
        """Words in that column and nothing in the others: a footnote, which a spreadsheet pads to the table's width."""
        others = [self.texts(other) for other in self.matching.taken if other not in (role, "well")]
        remarks = [
            not is_null(cell) and not is_quantity(cell) and not any(texts[row] for texts in others)
            for row, cell in enumerate(self.texts(role))
        ]
        has_number = [any(map(is_quantity, cells)) for cells in zip(self.texts(role), *others, strict=True)]
        for row in range(max(np.flatnonzero(has_number), default=len(self)) + 1, len(self)):
            remarks[row] = not is_null(self.texts(role)[row])  # notes under the table, of any width
        if any(remarks):
            self.notes.assume(f"{self.path.name}, {self.lines(remarks)}: only a remark; skipped.")
            self.keep(np.logical_not(remarks))

    def rewrite(self, column: int, texts: Sequence[str]) -> None:
        cells = [[*row[:column], text, *row[column + 1 :]] for row, text in zip(self.rows.cells, texts, strict=True)]
        self.rows = replace(self.rows, cells=cells)

    def lines(self, chosen: np.ndarray | Sequence[bool]) -> str:
        """For a message."""
        numbers = [str(self.rows.lines[row]) for row in np.flatnonzero(chosen)]
        return f"line{'s' * (len(numbers) > 1)} {abridged(numbers, 5)}"

    def refuse(self, wrong: np.ndarray, cause: str) -> None:
        if wrong.any():
            line = self.rows.lines[wrong.argmax()]
            raise InputError(f"{self.path}, line {line}: {cause}. Correct the line, or remove it.")

    def measured(
        self, column: int, quantity: Quantity, is_blank: Callable[[str], bool] = is_null
    ) -> tuple[np.ndarray, np.ndarray]:
        """A column's numbers as written, and the factor of each cell that has a unit of its own, else NaN."""
        cells, factors = [], np.full(len(self), np.nan)
        for row, cell in enumerate(self.rows.texts(column)):
            number, unit = ("", "") if is_blank(cell) else split_unit(cell)
            if unit and (factor := quantity.factor(unit)):
                factors[row] = factor
            cells.append([""] * column + [cell if unit and not factor else number])
        return replace(self.rows, cells=cells).numbers([column])[:, 0], factors

    def numbers(self, role: str, is_blank: Callable[[str], bool] = is_null, bare: float = 1.0) -> np.ndarray:
        """In the program's unit; no values if the table lacks the role. `bare` is the factor of no unit."""
        if role not in self:
            return np.full(len(self), np.nan)
        quantity = self.role(role).quantity
        values, factors = self.measured(self.matching.taken[role].column, quantity, is_blank)
        return values * np.where(np.isnan(factors), quantity.factor(self.unit(role)) or bare, factors)

    def azimuths(self, role: str) -> np.ndarray:
        """In degrees from north. Angles that never pass 90 may be bearings, with their quadrants in other columns."""
        angles, at = self.numbers(role), self.matching.taken[role].column
        if (angles > 90).any() or (angles < 0).any():
            return angles
        letters = {column: self.rows.texts(column) for column in range(len(self.source.headings))}
        round_it = [(at - 1, at + 1)] * (at - 1 in letters and at + 1 in letters)  # as in S, 45, E
        for columns in [*((column,) for column in letters), *round_it]:
            quadrants = ["".join(cells).upper() for cells in zip(*(letters[one] for one in columns), strict=True)]
            if {one for one in quadrants if not is_null(one)} <= {*QUADRANTS} and {*quadrants} & {*QUADRANTS[1:]}:
                self.refuse((angles > 0) & ~np.isin(quadrants, QUADRANTS), "this bearing has no quadrant")
                self.notes.assume(
                    f"{self.path.name}: {self.label(role)} is read as a bearing from north or south, in the quadrant "
                    f"of {' and '.join(map(self.matching.label, columns))}."
                )
                pairs = zip(angles, quadrants, strict=True)
                return np.array([from_quadrant(angle, one) if one in QUADRANTS else angle for angle, one in pairs])
        return angles

    def depths(self, roles: Sequence[str], likely_unit: str | None, unstated: str = "") -> list[np.ndarray]:
        """These roles in metres. One that states no unit has that of the others."""
        present = [role for role in roles if role in self]
        if self.source.preamble.is_vertical and not self.words(present[0]) & {"md", "measured"}:
            self.notes.warn(
                f"{self.path.name} says that its depths are vertical, but they are read as measured depths."
            )
        self._refuse_vertical(present[0])
        in_cells = (split_unit(cell)[1] for role in present for cell in self.texts(role))
        stated = next(filter(None, [*map(self.unit, present), *filter(length_unit, in_cells)]), "")
        stated = stated or self._unit_column() or self.source.preamble.depth_unit
        first = self.measured(self.matching.taken[present[0]].column, LENGTH)[0]
        if len(first) >= _FEWEST_COUNTED and is_counter(first) and not stated:
            raise InputError(
                f"{self.path}: {self.label(present[0])} only counts the rows. Name the column of depths with "
                f"--column {present[0]}=HEADING; if these are depths, give their unit in the heading."
            )
        if not (stated or unstated or self.options.depth_unit):
            likely_unit = self._hinted_unit(likely_unit)
        steps = np.empty(0)  # these are not sampled as logs are, so their spacing tells nothing
        if stated or not unstated:
            unstated = resolve_depth_unit(self.path, stated, steps, self.options.depth_unit, self.notes, likely_unit)
        self.depth_unit = report_unit(unstated)
        found = [self.numbers(role, bare=METRES_PER[unstated]) for role in roles]
        to_metres(self.path, np.concatenate(found) / METRES_PER[unstated], unstated)  # refuses what no well has
        return found

    def _refuse_vertical(self, role: str) -> None:
        """A database says in a column such as `Depth type` what its depths are."""
        for column in self.matching.free() if not self.words(role) & {"md", "measured"} else ():
            is_of_depth = "depth" in parse_heading(self.source.headings[column]).words  # elsewhere SS is sandstone
            is_vertical = [
                (is_of_depth or cell.upper().startswith("TVD")) and parse_heading(cell).words == {"tvd"}
                for cell in self.rows.texts(column)
            ]
            cause = f"by {self.matching.label(column)}, this depth is vertical, and measured depths are needed"
            self.refuse(np.array(is_vertical, bool), cause)

    def adopt_unit(self, role: str) -> None:
        """Where its heading has none: the unit in a column such as `Perm unit`, or in `Permeability in darcies`."""
        if role not in self or self.unit(role):
            return
        wanted, matching = self.role(role), self.matching
        units: set[str] = set()
        for column in matching.free():
            if {role, "unit"} <= parse_heading(matching.headings[column]).words:
                units |= {cell for cell in self.rows.texts(column) if not is_null(cell)}
        if not units:
            said = (match for line in self.source.preamble.lines for match in _STATED_UNIT.finditer(line[:300]))
            units = {
                one[2].rstrip(".") for one in said if parse_heading(one[1]).words in ({role}, {wanted.quantity.name})
            }
            units = {unit for unit in units if wanted.quantity.factor(unit)}
        factors = {wanted.quantity.factor(unit) for unit in units}
        if len(factors) > 1 or None in factors:
            raise InputError(
                f"{self.path}: it gives the unit of {self.label(role)} as {abridged(sorted(units))}. Convert it to one "
                f"of {wanted.quantity.examples}, and put that in its heading."
            )
        if units:
            matching.take(wanted, matching.taken[role].column, min(units))

    def _unit_column(self) -> str:
        """The unit that a column such as `Depth unit` gives for every row."""
        for column in self.matching.aside:
            if units := _length_units(self.source.headings[column], self.rows.texts(column)):
                if len(units) > 1:
                    raise InputError(
                        f"{self.path}: its depths are in {' and '.join(sorted(units))}. Convert them to one."
                    )
                return units.pop()
        return ""

    def _hinted_unit(self, likely_unit: str | None) -> str | None:
        unit, place = hinted_unit(self.source.headings, self.source.preamble.lines) or (likely_unit, "")
        if likely_unit and unit != likely_unit:
            self.notes.warn(
                f"{self.path.name}: its depths are taken to be in {unit}, as '{place}' suggests, and not in "
                f"{likely_unit}. Give their unit in the heading."
            )
        return unit

    def check_well(self, well: str) -> None:
        if self.well and well and not _is_same_well(self.well, well):
            self.notes.warn(f"{self.path.name} is of well {self.well}, not {well}.")

    def check_against(self, logs: LogTable | None, top: np.ndarray, what: str) -> None:
        """Warn of a table that seems not to be of the logs' well."""
        if logs is None or not len(top):
            return
        name = self.path.name
        numbers = (entry.value for key, entry in well_header(logs.parameters).items() if key in ("UWI", "API"))
        if name_key(self.well) not in map(name_key, numbers):
            self.check_well(logs.well)
        low, high = logs.depth[[0, -1]]
        if not ((top >= low - 0.5) & (top <= high + 0.5)).any() and not (
            what == "tops" and top.min() < low < top.max()
        ):
            spans = [interval_text(*span, logs.depth_unit) for span in ((top.min(), top.max()), (low, high))]
            self.notes.warn(
                f"{name}: its {what} ({spans[0]}) all lie outside the logs ({spans[1]}). Check the well, the column "
                "of depths and its unit."
            )


def _is_same_well(one: str, other: str) -> bool:
    """Whether one name of a well is the other, perhaps with a prefix such as the country."""
    short, long = sorted((well_key(one), well_key(other)), key=len)
    return long[-len(short) :] == short


def _length_units(heading: str, cells: list[str]) -> set[str]:
    """The units in a column of depth units; none for any other column."""
    units = [length_unit(cell) for cell in cells if cell] if "unit" in parse_heading(heading).words else []
    return set() if None in units else set(map(str, units))


def _check_roles(columns: dict[str, str]) -> None:
    """Refuse a `--column` that no kind of table would heed."""
    for key, heading in columns.items():
        if not any(choices_for(kind, {key: heading}) for kind in KINDS):
            roles = dict.fromkeys(role.name for kind in KINDS for role in kind.roles)
            raise InputError(f"--column {key}={heading}: '{key}' is not a role. {nearest_hint(key, roles)}")


def read_table(path: Path, kind: TableKind, options: Input, notes: Notes) -> Table:
    """Open a table, take one well from it, and match its columns. The caller requires roles, and reports them."""
    _check_roles(options.columns)
    source, chosen = load_source(path, kind, options, notes), choices_for(kind, options.columns)
    matching = Matching(path, kind, source.headings, source.rows.texts, notes)
    table = Table(path, source, source.rows, matching, chosen, options, notes)
    matching.cells = lambda column: table.rows.texts(column)  # of the rows that are left
    if "well" in chosen:
        matching.match(chosen, [WELL])
    wanted = meant_for(kind.name, options.well)
    wells = WellFilter(path, kind.name, well_columns(source.headings, source.rows, chosen.get("well")), wanted)
    table.rows = wells.keep(source.rows)
    wells.finish()
    table.well = wells.name or source.preamble.well
    if wanted and not wells.columns:
        table.check_well(wanted)
    matching.aside = {*wells.columns} | {
        column for column, text in enumerate(source.headings) if _length_units(text, table.rows.texts(column))
    }
    if wells.columns:
        matching.take(WELL, wells.columns[0])
    matching.match(chosen, (role for role in kind.roles if role is not WELL))
    return table

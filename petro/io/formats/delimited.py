"""Delimited text as people save it, and sheets of workbooks: any separator, a title, a units row, decimal commas."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import islice
from pathlib import Path

from petro.core.errors import InputError, abridged, nearest_hint
from petro.core.notes import Notes
from petro.io.columns.headings import name_key, parse_heading
from petro.io.columns.roles import LOG_DEPTH, WELL, Choice, TableKind, choices_for, has_needs, meant_for
from petro.io.columns.wells import WellFilter, well_columns, well_key
from petro.io.formats.layout import Layout, Preamble, layout_by_headings, layout_by_numbers, petrel_layout
from petro.io.formats.workbook import is_workbook, read_sheets
from petro.io.text.cells import NumberStyle, Rows, is_null, is_number, is_quantity, is_void, split_unit
from petro.io.text.lines import Line, holds_number, is_blank, records, split_line, split_spaced
from petro.io.text.quantities import is_unit
from petro.io.text.text import cure_for_line, detect_encoding
from petro.settings.reading import Input

LOGS = TableKind("logs", (WELL, LOG_DEPTH), ("depth",))

_SAMPLE_LINES = 200
_SAMPLE_COLUMNS = 60
_FOOTER_LINES = 5
_TELLING_CELLS = 1000  # so many numbers with three decimals, and none without, are no thousands
_CHUNK_CELLS = 200_000
_PERCENT = re.compile(r"(?<![^\t])(-?\d+\.?\d*(?:e[-+]\d+)?)%(?=\t|$)")
_NAME_AND_UNIT = re.compile(r"(.*?\S)\s*[(\[{]\s*(?!\d+\s*[)\]}])([^()\[\]{}]+?)\s*[)\]}]")
_UNIT_AFTER_MARK = re.compile(r"(.*?\S)\s*(?:[,/:]| in )\s*(.+)")
_WIDE_FORMS = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {0x3000: 32, 0x3010: 91, 0x3011: 93}
_SUMMARY = re.compile(
    r"\W*((arith|geom|harm|grand|sub|weighted)\w*\W*)?"
    r"(averages?|avg|mean|median|totals?|sum|min(imum)?|max(imum)?|std\W*(dev)?|standard deviation|count)( value)?\W*",
    re.IGNORECASE,
)


def _name_and_unit(heading: str) -> tuple[str, str]:
    if match := _NAME_AND_UNIT.fullmatch(heading):
        return match[1], match[2]
    match = _UNIT_AFTER_MARK.fullmatch(heading)
    return (match[1], match[2]) if match and is_unit(match[2]) and " " not in match[1] else (heading, "")


@dataclass(frozen=True)
class TextTable:
    """A delimited file or a sheet, which is read anew for each pass over it."""

    path: Path
    encoding: str  # none for a sheet
    lines: Callable[[], Iterator[Line]]
    layout: Layout
    style: NumberStyle
    preamble: Preamble
    options: Input
    notes: Notes
    cell_units: dict[int, str]  # by column, of logs that have the unit in every cell

    @property
    def width(self) -> int:
        return self.layout.width

    @cached_property
    def headings(self) -> list[str]:
        """Empty ones where there is no header."""
        return [text.translate(_WIDE_FORMS) for text in self.layout.headings] or [""] * self.width

    @cached_property
    def names(self) -> list[str]:
        """The headings without their units; none where there is no header."""
        return [_name_and_unit(text)[0] for text in self.headings[: len(self.layout.headings)]]

    @cached_property
    def units(self) -> list[str]:
        return [self.cell_units.get(column) or _name_and_unit(text)[1] for column, text in enumerate(self.headings)]

    def chunks(self, notes: Notes | None = None) -> Iterator[Rows]:
        """The data, a bounded number of rows at a time. With `notes`, a row may hold only text."""
        rows = Rows(self.path, [], [], self.style)
        for number, cells in self._sparse_rows(notes) if notes else self._full_rows():
            rows.lines.append(number)
            rows.cells.append(cells)
            if len(rows.cells) * self.width >= _CHUNK_CELLS:
                yield rows
                rows = Rows(self.path, [], [], self.style)
        if rows.cells:
            yield rows

    def of_one_well(self) -> Iterator[Rows]:
        """The chunks of logs or of an image. `--well` is often meant for another table, so one well always passes."""
        wells = None
        for rows in self.chunks():
            wells = wells or self._well_filter(rows)
            if (rows := wells.keep(rows)).cells:
                yield rows
        if wells:
            wells.finish()

    def well_of(self, rows: Rows) -> str:
        names = (name for column in self.well_columns(rows)[:1] for name in rows.texts(column))
        return next(filter(None, names), self.preamble.well)

    def well_columns(self, rows: Rows) -> list[int]:
        choice = choices_for(LOGS, self.options.columns).get("well")
        return well_columns(self.headings, rows, None if choice and choice.heading.isdecimal() else choice)

    def _well_filter(self, first: Rows) -> WellFilter:
        columns = self.well_columns(first)
        wanted = meant_for(LOGS.name, self.options.well) if columns else None
        if wanted and len({well_key(name) for rows in self.chunks() for name in rows.texts(columns[0]) if name}) == 1:
            wanted = None
        return WellFilter(self.path, LOGS.name, columns, wanted)

    def _cells(self) -> Iterator[tuple[int, list[str]]]:
        separator, first_line, header = self.layout.separator, self.layout.first_line, self.layout.header
        for number, line in self.lines():
            if number >= first_line and not is_blank(line):
                cells = split_spaced(line, self.width) if separator == " " else split_line(line, separator)
                if label := self._summary_label(cells):
                    self.notes.assume(f"{self.path.name}, line {number}: '{label}' sums up other rows; skipped.")
                elif cells not in header:  # files joined end to end repeat it
                    for column, unit in self.cell_units.items() if len(cells) >= self.width else ():
                        cells[column] = cells[column].strip().removesuffix(unit)
                    yield number, cells

    def _summary_label(self, cells: list[str]) -> str:
        """The word, such as Total, that stands before a row's first number."""
        for cell, heading in zip(cells, self.headings, strict=False):
            if cell[:1].isdigit():
                break
            if _SUMMARY.fullmatch(cell) and not re.search("(?i)qual|conf|grade", heading):
                return cell.strip()
        return ""

    def _full_rows(self) -> Iterator[tuple[int, list[str]]]:
        footer = None
        for number, cells in self._cells():
            if not holds_number(cells) and sum(not is_null(cell) for cell in cells) == 1 < self.width:
                footer = footer or number
            elif footer:
                raise self._ragged(footer, 1)
            else:
                yield number, self._fitted(number, cells, self.width)

    def _sparse_rows(self, notes: Notes) -> Iterator[tuple[int, list[str]]]:
        rows = list(self._cells())
        # Text after the last column of numbers is often left off a line, separators and all.
        least = max((at + 1 for _, cells in rows for at, cell in enumerate(cells) if is_number(cell)), default=0)
        last = max((number for number, cells in rows if any(map(is_quantity, cells))), default=0)
        for number, cells in rows:
            words = [cell.strip() for cell in cells if cell.strip()]
            if len(words) == 1 and number < last and "well" in parse_heading(words[0]).named:
                raise InputError(
                    f"{self.path}, line {number}: '{words[0][:40]}' seems to begin another well. Name the wells in a "
                    "column, and choose one with --well; or remove the line."
                )
            if len(cells) != self.width and not any(map(is_quantity, cells)):
                notes.assume(f"{self.path.name}, line {number}: '{' '.join(words)[:40]}' has no number; skipped.")
            else:
                yield number, self._fitted(number, cells, min(least, self.width))

    def _fitted(self, number: int, cells: list[str], least: int) -> list[str]:
        if len(cells) == self.width:
            return cells
        if len(cells) < least or any(cell.strip() for cell in cells[self.width :]):
            raise self._ragged(number, len(cells))
        return cells[: self.width] + [""] * (self.width - len(cells))

    def _ragged(self, line: int, count: int) -> InputError:
        cure = "Give it one cell for each column."
        if count < self.width:
            cure = cure_for_line(self.path, self.encoding, line, cure)
        elif self.layout.separator in ", ":
            cure = f"If a cell holds a {'comma' if self.layout.separator == ',' else 'space'}, put it in quotes."
        return InputError(
            f"{self.path}, line {line}: {count} values where the table has {self.width}. The lines above it are "
            f"readable. {cure}"
        )

    def find(self, *names: str) -> int | None:
        """The column with the first of these names that the table has."""
        keys = [name_key(name) for name in self.names]
        return next((keys.index(key) for key in map(name_key, names) if key in keys), None)


def _number_style(path: Path, rows: list[list[str]], separator: str, options: Input, notes: Notes) -> NumberStyle:
    style, unsure = NumberStyle.of_table([row[:_SAMPLE_COLUMNS] for row in rows])
    if options.decimal and (unsure or style.decimal_comma == (options.decimal == "comma")):
        return NumberStyle(options.decimal == "comma", True)
    mark = unsure[-4:-3]
    if not unsure or sum(map(len, rows)) >= _TELLING_CELLS or (mark == "." and separator != ";"):
        other = "." if style.decimal_comma else ","
        cells = (cell.strip() for row in rows for cell in row[:_SAMPLE_COLUMNS])
        if not (unsure := next((cell for cell in cells if re.fullmatch(rf"\d+[{other}]\d{{3}}", cell)), "")):
            return style
    elif mark == separator:  # a file with decimal commas would have another separator
        style = NumberStyle(False, True)
    else:
        raise InputError(
            f"{path}: '{unsure}' could be a decimal or thousands, and no other cell tells. Name the decimal mark: "
            "--set input.decimal=point, or comma."
        )
    if style.grouped:
        notes.warn(f"{path.name}: '{unsure}' is read as {style.parse(unsure):g}, with a mark between the thousands.")
    return style


def _layout(path: Path, head: list[Line], kind: TableKind, chosen: dict[str, Choice], separator: str = "") -> Layout:
    fits = partial(has_needs, kind, chosen=chosen)
    found = None if kind is LOGS else petrel_layout(head) or layout_by_headings(head, fits)
    return found or layout_by_numbers(path, head, separator)


def choose_part(path: Path, kind: str, names: Sequence[str], fitting: Sequence[str], options: Input) -> str:
    """The sheet that `--sheet` names; else the one that fits; else, of several, the one named for the kind or well."""
    if wanted := meant_for(kind, options.sheet):
        found = [name for name in names if name == wanted] or [n for n in names if name_key(n) == name_key(wanted)]
        if not found:
            raise InputError(
                f"{path}: it has no sheet '{wanted}'. {nearest_hint(wanted, names)} For one table alone, write "
                f"--sheet {kind}=NAME."
            )
        return found[0]
    well = meant_for(kind, options.well)
    of_well = [name for name in fitting if well and well_key(name) == well_key(well)]
    of_kind = [name for name in fitting if kind.rstrip("s") in name.lower()]
    for group in (of_well, fitting, of_kind):
        if len(group) == 1:
            return group[0]
    raise InputError(f"{path}: {abridged(fitting)} could each hold the {kind}. Choose one with --sheet NAME.")


def _sheet_lines(path: Path, kind: TableKind, chosen: dict[str, Choice], options: Input, notes: Notes) -> list[Line]:
    sheets = {sheet.name: sheet for sheet in read_sheets(path) if sheet.lines}
    if not sheets:
        raise InputError(f"{path}: every sheet is empty. Export it again.")
    shown = [name for name, sheet in sheets.items() if not sheet.hidden] or list(sheets)
    for typical in (False, True):
        fits = partial(has_needs, kind, chosen=chosen, typical=typical)
        shown = [name for name in shown if layout_by_headings(sheets[name].lines[:_SAMPLE_LINES], fits)] or shown
    name = choose_part(path, kind.name, list(sheets), shown, options)
    if others := [other for other in sheets if other != name]:
        notes.assume(f"{path.name}: read the sheet {name}, not {abridged(others)} (--sheet to change).")
    if (unread := [other for other in shown if other != name]) and not meant_for(kind.name, options.sheet):
        notes.warn(f"{path.name}: {abridged(unread)} could hold {kind.name} too, but only {name} is read.")
    lines = [line for line in sheets[name].lines if line[0] not in sheets[name].hidden_rows]
    if hidden := len(sheets[name].lines) - len(lines):
        notes.warn(f"{path.name}: {hidden} rows of {name} are hidden, and were left out. Show them to have them read.")
    if kind is LOGS:  # a log has one unit, so its cells are read as they are stored
        return [(number, _PERCENT.sub(lambda cell: f"{float(cell[1]) / 100:.12e}", line)) for number, line in lines]
    return lines


def open_table(path: Path, notes: Notes, options: Input, kind: TableKind = LOGS) -> TextTable:
    """Work out the layout of a delimited file, or of a workbook's sheet, from its first lines."""
    chosen = choices_for(kind, options.columns)
    lines: Callable[[], Iterator[Line]]
    if is_workbook(path):
        encoding, lines = "", _sheet_lines(path, kind, chosen, options, notes).__iter__
    else:
        encoding = detect_encoding(path, notes, options.encoding)
        lines = partial(records, path, encoding)
    head = _head(lines())
    layout = _layout(path, head, kind, chosen, "" if encoding else "\t")
    body = [line for line in (head if kind is LOGS else lines()) if line[0] >= layout.first_line]
    _tell_of_commented_rows(path, body, layout, notes)
    rows = [split_line(line, layout.separator) for _, line in body if not is_blank(line)]
    style = _number_style(path, rows, layout.separator, options, notes)
    above = [line for at, line in head if at < layout.first_line and line.strip()]
    above = [line for line in above if split_line(line, layout.separator) != layout.headings]
    last = rows[-_FOOTER_LINES:] * (kind is not LOGS)
    preamble = Preamble.of(above + [" ".join(row) for row in last if _is_footnote(row, layout.separator)])
    return TextTable(
        path, encoding, lines, layout, style, preamble, options, notes, _cell_units(rows) if kind is LOGS else {}
    )


def _cell_units(rows: list[list[str]]) -> dict[int, str]:
    columns = zip(*(row[:_SAMPLE_COLUMNS] for row in rows if len(row) >= len(rows[0])), strict=False)
    units = ({split_unit(cell)[1] for cell in column if is_quantity(cell) and not is_void(cell)} for column in columns)
    return {column: min(own) for column, own in enumerate(units) if len(own) == 1 and min(own)}


def _tell_of_commented_rows(path: Path, body: list[Line], layout: Layout, notes: Notes) -> None:
    rows = ((number, split_line(line.lstrip("#/ "), layout.separator)) for number, line in body if is_blank(line))
    if numbers := [str(number) for number, cells in rows if len(cells) == layout.width and holds_number(cells)]:
        notes.warn(f"{path.name}, line {abridged(numbers, 5)}: it begins as a comment does, so this row is left out.")


def _is_footnote(cells: list[str], separator: str) -> bool:
    filled = [cell for cell in cells if cell.strip()]
    return (len(filled) == 1 or separator == " ") and not any(map(is_quantity, filled))


def _head(lines: Iterator[Line]) -> list[Line]:
    """The first lines, however many comments stand above them."""
    head = []
    for line in lines:
        head.append(line)
        if not is_blank(line[1]):
            break
    return head + list(islice(lines, _SAMPLE_LINES))

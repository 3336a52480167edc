"""Delimited text as people save it: any separator, a title, a units row, decimal commas."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from petro.core.errors import InputError, abridged
from petro.core.notes import Notes
from petro.io.cells import NumberStyle, Rows, is_null, is_number
from petro.io.text import detect_encoding, read_lines

_SEPARATORS = ("\t", ";", "|", ",", " ")  # on a tie the earlier wins: a comma may be a decimal mark
_SAMPLE_LINES = 200
_CHUNK_CELLS = 200_000
_NAME_AND_UNIT = re.compile(r"(.*?\S)\s*[(\[]\s*(?!\d+\s*[)\]])([^()\[\]]+?)\s*[)\]]")
_ERROR_CELL = re.compile(r"#(N/A|[A-Z/0]+[!?](?![ A-Za-z]))")  # a spreadsheet's, which is no comment
_OPEN_CELL = re.compile(r'(^|[,;\t|])"[^"]*$')
_CELL_END = re.compile(r'[^"]*(?<![,;\t|])"([,;\t|]|$)')
_MOST_LINES_IN_CELL = 10
_UNIT_WORDS = frozenset(("m", "ft", "f", "feet", "meters", "metres", "0.1in", "deg", "gapi", "v/v", "ohm.m", "in"))


def split_line(line: str, separator: str) -> list[str]:
    """The cells of a line. A space as separator stands for any run of white space."""
    if '"' in line:
        if separator == " ":
            line = line.replace("\t", " ").strip()
        try:
            return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            return [line]
    return line.split() if separator == " " else line.split(separator)


def name_key(name: str) -> str:
    """A column name without case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", name).lower()


@dataclass(frozen=True)
class TextTable:
    """The layout of a delimited file. `names` is empty where it has no header."""

    path: Path
    encoding: str
    separator: str
    style: NumberStyle
    names: list[str]
    units: list[str]
    width: int
    first_line: int
    header: list[list[str]]

    def chunks(self) -> Iterator[Rows]:
        """The data, a bounded number of rows at a time."""
        rows = Rows(self.path, [], [], self.style)
        footer: tuple[int, int] | None = None
        well, wells = self.find("well", "wellname", "uwi"), set[str]()
        for number, line in _records(self.path, self.encoding):
            if number < self.first_line or _is_blank(line):
                continue
            cells = split_line(line, self.separator)
            if cells in self.header:  # files joined end to end repeat it
                continue
            if not _holds_number(cells) and sum(not is_null(cell) for cell in cells) == 1 < self.width:
                footer = footer or (number, 1)
                continue
            if footer:
                raise self._ragged(*footer)
            if len(cells) != self.width:
                if len(cells) < self.width or any(cell.strip() for cell in cells[self.width :]):
                    raise self._ragged(number, len(cells))
                del cells[self.width :]
            if well is not None and not is_null(cells[well]):
                wells.add(cells[well].strip().upper())
                if len(wells) > 1:
                    raise InputError(
                        f"{self.path}, line {number}: the table holds several wells ({abridged(sorted(wells))}). "
                        "Give each a file of its own."
                    )
            rows.lines.append(number)
            rows.cells.append(cells)
            if len(rows.cells) * self.width >= _CHUNK_CELLS:
                yield rows
                rows = Rows(self.path, [], [], self.style)
        if rows.cells:
            yield rows

    def _ragged(self, line: int, count: int) -> InputError:
        return InputError(
            f"{self.path}, line {line}: {count} values where the table has {self.width}. The lines above it are "
            "readable. Mend the line; if it is the last, the file is truncated: copy it again."
        )

    def rows(self) -> Rows:
        """All the data at once."""
        rows = Rows(self.path, [], [], self.style)
        for chunk in self.chunks():
            rows.lines += chunk.lines
            rows.cells += chunk.cells
        return rows

    def find(self, *names: str) -> int | None:
        """The column with the first of these names that the table has."""
        keys = [name_key(name) for name in self.names]
        return next((keys.index(key) for key in map(name_key, names) if key in keys), None)

    def require(self, *names: str) -> int:
        column = self.find(*names)
        if column is None:
            raise InputError(f"{self.path}: no column '{names[0]}' among {abridged(self.names)}. Rename or add it.")
        return column


def _is_blank(line: str) -> bool:
    text = line.strip(' \t,;|"')
    return not text or (text.startswith(("#", "//")) and not _ERROR_CELL.match(text))


def _records(path: Path, encoding: str) -> Iterator[tuple[int, str]]:
    """The file's lines, with those that a break inside a quoted cell parted joined again."""
    held: list[tuple[int, str]] = []
    for number, line in read_lines(path, encoding):
        if not held and not (line.count('"') % 2 and _OPEN_CELL.search(line) and not _is_blank(line)):
            yield number, line
            continue
        held.append((number, line))
        if len(held) > 1 and _CELL_END.match(line):
            yield held[0][0], " ".join(text for _, text in held)
            held = []
        elif len(held) > _MOST_LINES_IN_CELL:  # the quote was a stray one
            yield from held
            held = []
    yield from held


def _holds_number(cells: Sequence[str]) -> bool:
    return any(map(is_number, cells))


def _choose_separator(lines: list[str]) -> str:
    def merit(separator: str) -> tuple[bool, float]:
        rows = [split_line(line, separator) for line in lines]
        cells = [cell for row in rows for cell in row[:40] if cell.strip()]
        return max(map(len, rows)) > 1, round(sum(map(is_number, cells)) / max(len(cells), 1), 1)

    return max(_SEPARATORS, key=merit)


def _filled_width(cells: list[str]) -> int:
    return max((index + 1 for index, cell in enumerate(cells) if cell.strip()), default=0)


def _is_unit(cell: str) -> bool:
    return cell.lower().replace(" ", "").strip("()[]") in _UNIT_WORDS


def _is_data(cells: list[str], above: list[str], numeric: list[int]) -> bool:
    """A header of angles has a word in front. Under a row of names, though, such a word is a bad cell."""
    present = [cells[column] for column in numeric if column < len(cells)]
    if not _holds_number(present):
        return False
    under_names = _filled_width(above) >= len(cells) - 1 > 0 and not _holds_number(above) and not _is_unit(present[0])
    if not (is_number(present[0]) or is_null(present[0]) or (under_names and not present[0].isalpha())):
        return False
    return sum(is_number(cell) or is_null(cell) for cell in present) >= len(numeric) / 2


def _names_and_units(header: list[list[str]], width: int) -> tuple[list[str], list[str]]:
    """The last header row names the columns, unless it is a row of units under the names."""
    header = [row for row in header if len(row) >= width - 1 or row is header[-1]]
    if not header:
        return [], [""] * width
    names, units = header[-1], []
    under_names = len(header) > 1 and _filled_width(header[-2]) >= max(2, _filled_width(names) - 1)
    has_units = any(map(_is_unit, names))
    if under_names and (has_units or is_null(names[0])):
        names, units = header[-2], names
    elif _filled_width(names) < min(2, width):
        return [], [""] * width  # only a title
    names, units = ([cell.strip() for cell in row[:width]] + [""] * (width - len(row)) for row in (names, units))
    for column, name in enumerate(names):
        if match := _NAME_AND_UNIT.fullmatch(name):
            names[column], units[column] = match[1], units[column] or match[2]
    return names, [unit.strip("()[]") for unit in units]


def open_table(path: Path, notes: Notes, code_page: str | None = None) -> TextTable:
    """Work out a delimited file's layout from its first lines."""
    encoding = detect_encoding(path, notes, code_page)
    head = list(islice(_records(path, encoding), _SAMPLE_LINES))
    sample = [(number, line) for number, line in head if not _is_blank(line)]
    if not sample:
        raise InputError(f"{path}: the file holds no table, only blank lines or comments. Export it again.")
    separator = _choose_separator([line for _, line in sample[len(sample) // 2 :][:30]])
    rows = [split_line(line, separator) for _, line in sample]
    body = [row for row in rows[len(rows) // 2 :] if _holds_number(row)] or [row for row in rows if _holds_number(row)]
    width = Counter(map(len, body or rows)).most_common(1)[0][0]
    numeric = [column for column in range(width) if any(is_number(row[column]) for row in body if column < len(row))]
    start = next(
        (index for index, row in enumerate(rows) if _is_data(row, rows[index - 1] if index else [], numeric)), len(rows)
    )
    header = rows[:start]
    if not header:  # as NumPy writes it: the names in a comment
        comments = [line.lstrip("#/ ") for number, line in head if number < sample[0][0] and line.strip()]
        header = [row for row in (split_line(line, separator) for line in comments[-2:]) if len(row) == width]
    names, units = _names_and_units(header, width)
    if names and separator == " " and len(header[-1]) != width:
        raise InputError(
            f"{path}, line {sample[max(start - 1, 0)][0]}: {len(header[-1])} headings over {width} columns of data. "
            "Separate the columns with commas or tabs."
        )
    if names and start and max(map(_filled_width, header[-1:])) > width:
        raise InputError(
            f"{path}, line {sample[min(start, len(rows) - 1)][0]}: {width} values under "
            f"{_filled_width(header[-1])} headings. Give every row a cell for each heading."
        )
    if names and separator == "," and len(header[-1]) < width == max(map(_filled_width, body), default=0):
        raise InputError(
            f"{path}: {width} values a row under {len(header[-1])} headings. If commas are both separator and "
            "decimal mark, save the file with semicolons between the columns."
        )
    if separator != " " and not any(row[-1].strip() for row in body) and not (names and names[-1]) and width > 1:
        width -= 1  # every line ends in a separator
    first_line = sample[start][0] if start < len(sample) else head[-1][0] + 1
    style = NumberStyle.of(cell for row in rows[start:] for cell in row[:60])
    return TextTable(path, encoding, separator, style, names[:width], units[:width], width, first_line, header)

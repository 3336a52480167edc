"""The lines of delimited text, and their cells."""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

from petro.io.text.cells import DIRECTION_MARKS, is_null, is_number, is_reading
from petro.io.text.text import read_lines

Line = tuple[int, str]  # with its number

SEPARATORS = ("\t", ";", "|", ",", " ")  # on a tie the earlier wins: a comma may be a decimal mark
_ERROR_CELL = re.compile(r"#(N/A|[A-Z/0]+[!?](?![ A-Za-z]))")  # a spreadsheet's, which is no comment
_NUMBERED_ROW = re.compile(r"#\d{1,3}(?![\d.:)])[^,;\t|]{0,30}[,;\t|] ?[-+]?\d")  # as in #2 Sand,2500
_OPEN_CELL = re.compile(r'(^|[,;\t|])"[^"]*$')
_CELL_END = re.compile(r'[^"]*(?<![,;\t|])"([,;\t|]|$)')
_MOST_LINES_IN_CELL = 10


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


def split_spaced(line: str, width: int) -> list[str]:
    """The cells of a line in which a space may be a separator or part of a name: `width` of them, if that can be."""
    cells = split_line(line, " ")
    if len(cells) <= width:
        return cells
    runs = groupby(cells, lambda cell: is_number(cell) or is_null(cell))
    joined = [cell for is_value, run in runs for cell in (run if is_value else [" ".join(run)])]
    ways = (re.split(r"\s{2,}|\t", line.strip()), re.split(r"\s+(?![\s(\[])(?![^(\[]*[)\]])", line.strip()), joined)
    return next((way for way in ways if len(way) == width), cells)


def is_blank(line: str) -> bool:
    """Whether a line is empty, a rule or a comment."""
    text = line.strip(' \t,;|"')
    is_comment = text.startswith(("#", "//")) and not _ERROR_CELL.match(text) and not _heads_numbers(text)
    is_comment = is_comment and not _NUMBERED_ROW.match(text)
    return is_comment or not text.strip("-=_+ ")


def _heads_numbers(text: str) -> bool:
    """Whether a # is the heading of a column that numbers the rows."""
    first, *others = re.split(r"[,;\t]", text)
    return first == "#" and sum(map(bool, others)) > 2 and not holds_number(others)


def _leaves_cell_open(line: str) -> bool:
    return bool(line.count('"') % 2 and _OPEN_CELL.search(line))


def records(path: Path, encoding: str) -> Iterator[Line]:
    """The file's lines, with those that a break inside a quoted cell parted joined again."""
    held: list[Line] = []
    for number, line in read_lines(path, encoding):
        line = line if line.isascii() else line.translate(DIRECTION_MARKS)
        if not held and not (_leaves_cell_open(line) and not is_blank(line)):
            yield number, line
            continue
        held.append((number, line))
        if len(held) > 1 and _CELL_END.match(line):
            held = [(held[0][0], " ".join(text for _, text in held))]
            if not _leaves_cell_open(held[0][1]):  # else the next cell has a break too
                yield held.pop()
        elif len(held) > _MOST_LINES_IN_CELL:  # the quote was a stray one
            yield from held
            held = []
    yield from held


def holds_number(cells: Sequence[str]) -> bool:
    return any(map(is_number, cells)) or any(map(is_reading, cells))

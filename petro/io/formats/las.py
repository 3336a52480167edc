"""A strict reader of LAS 1.2, 2.0 and 3.0: a row that does not fit its curves is an error, not a shift."""

import re
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

from petro.core.errors import InputError
from petro.core.notes import Notes
from petro.io.formats.las_sections import DataSet, Item, read_headers
from petro.io.text.cells import NumberStyle, Rows, is_null, is_number
from petro.io.text.limits import check_size, check_text_size
from petro.io.text.lines import split_line
from petro.io.text.text import cure_for_line, ends_in_mid_line, read_lines

_CHUNK_CELLS = 200_000
_SAMPLE_LINES = 100
_TIME_AFTER_DATE = re.compile(
    r"(\d{1,4}[-/.]\w{1,3}[-/.]\d{1,4})\s+(\d{1,2}:\d\d\S*)(?:\s+[AP]M\b)?"
    r"|(\d{1,2}:\d\d\S*)\s+(\d{1,4}[-/.]\w{1,3}[-/.]\d{1,4})",
)
# Fixed-width values that touch: at a minus sign, or at the stars of a value too wide for its place.
_RUN_ON = re.compile(r"(?<=[\d*])(?=-\d*\.\d|-999)|(?<=\d)(?=\*{3})")
_DIGIT = re.compile(r"\d")
_MOST_PREAMBLE = 20_000  # lines


@dataclass
class LasFile:
    path: Path
    encoding: str
    header: dict[str, Item]
    data_sets: list[DataSet]

    def value(self, name: str) -> str:
        return self.header[name].value if name in self.header else ""

    def number(self, name: str) -> float | None:
        text = self.value(name)
        return NumberStyle.of([text]).parse(text) if is_number(text) else None

    def check_size(self, data: DataSet) -> None:
        if self.value("WRAP").upper().startswith("Y"):
            check_size(self.path, 0, len(data.curves) - 1)
        else:
            check_text_size(self.path, len(data.curves) - 1)

    def chunks(self, data: DataSet) -> Iterator[Rows]:
        """The rows of a data set, a bounded number at a time."""
        lines = self._data_lines(data)
        sample = list(islice(lines, _SAMPLE_LINES))
        width = len(data.curves)
        separator = self._separator([line for _, line in sample], width)
        while sample and not any(map(_is_value, split_line(sample[0][1], separator))):
            del sample[0]  # the curves' names or units, or a rule under them
        if not sample:
            raise InputError(f"{self.path}, line {data.first_line - 1}: the data section has no rows. Export it again.")
        first = [_split(line, separator, width) for _, line in sample]
        style = NumberStyle.of(cell for row in first for cell in row)
        wrapped = len(first[0]) < width and (self.value("WRAP").upper().startswith("Y") or len(first[0]) == 1)
        split = ((number, _split(line, separator, width)) for number, line in chain(sample, lines))
        records = self._unwrap(split, width) if wrapped else split
        while batch := list(islice(records, max(1, _CHUNK_CELLS // width))):
            for number, cells in batch:
                if len(cells) != width:
                    raise self._misfit(number, len(cells), width, wrapped)
            yield Rows(self.path, [row[0] for row in batch], [row[1] for row in batch], style, self.number("NULL"))

    def _data_lines(self, data: DataSet) -> Iterator[tuple[int, str]]:
        """Words after the last row, such as END, are left out. Those of a wrapped row may be its last values."""
        is_wrapped, words = self.value("WRAP").upper().startswith("Y"), []
        for number, line in islice(read_lines(self.path, self.encoding), data.first_line - 1, None):
            text = line.strip()
            if text.startswith("~"):
                return
            if text and not text.startswith("#"):
                words.append((number, line))
                if is_wrapped or len(words) > _SAMPLE_LINES or _DIGIT.search(text):
                    yield from words
                    words = []

    def _separator(self, lines: list[str], width: int) -> str:
        """DLM is often absent or wrong, so the one that gives every curve a value is taken."""
        line = lines[len(lines) // 2] if lines else ""
        fitting = (mark for mark in ("\t", ";", " ", ",") if len(_split(line, mark, width)) == width)
        separator = next(fitting, None)
        if separator == " " and any(cell.endswith(",") for cell in line.split()):
            return ","
        return separator or ("," if line.count(",") > len(line.split()) or self.value("DLM") == "COMMA" else " ")

    def _unwrap(self, lines: Iterator[tuple[int, list[str]]], width: int) -> Iterator[tuple[int, list[str]]]:
        opening = None
        for start, record in lines:
            opening = opening or len(record)
            if len(record) != opening:
                raise InputError(
                    f"{self.path}, line {start}: a wrapped row should begin here with {opening} values, not "
                    f"{len(record)}. The row above does not have one value for each of the {width} curves: mend it."
                )
            while len(record) < width and (more := next(lines, None)):
                record += more[1]
            yield start, record

    def _misfit(self, line: int, count: int, width: int, wrapped: bool) -> InputError:
        cure = "Mend the row or the curve list."
        if count < width:  # a wrapped row that is cut short may have begun some lines before the end
            cure = cure_for_line(self.path, self.encoding, line + count * wrapped, cure)
        return InputError(
            f"{self.path}, line {line}: {count} values for {width} curves. The lines above it are readable. {cure}"
        )

    def last_value_is_cut(self, data: DataSet) -> bool:
        """Whether the file ends in mid-line, in a value that is written shorter than all those above it."""
        if not ends_in_mid_line(self.path) or self.data_sets[-1] is not data:
            return False
        *above, last = deque((row[-1].strip() for rows in self.chunks(data) for row in rows.cells), _SAMPLE_LINES)
        decimals = {len(cell.partition(".")[2]) for cell in above}
        if len(decimals) == 1 and 0 not in decimals:
            return len(last.partition(".")[2]) < decimals.pop()
        return len(last) < min(map(len, above), default=0)


def _is_value(cell: str) -> bool:
    return is_number(cell) or (is_null(cell) and bool(cell.strip("-. ")))


def _split(line: str, separator: str, width: int) -> list[str]:
    cells = split_line(line, separator)
    if len(cells) < width and separator == " ":
        return split_line(_RUN_ON.sub(" ", line), separator)
    if len(cells) > width:
        if separator == " ":
            return split_line(_TIME_AFTER_DATE.sub("date-time", line), separator)
        if not cells[-1].strip():
            return cells[:-1]
    return cells


def looks_like_las(path: Path, encoding: str) -> bool:
    """Whether a section of the header comes before the rows of numbers, however much text stands above it."""
    rows = 0
    for _, line in islice(read_lines(path, encoding), _MOST_PREAMBLE):
        if re.match(r"\s*~\s*[VWC]", line, re.IGNORECASE):
            return True
        rows += bool(re.match(r"[^#]*\d[\s,;|]+-?\d", line[:200]))
        if rows > _SAMPLE_LINES:
            break
    return False


def open_las(path: Path, encoding: str, notes: Notes) -> LasFile:
    """Read the headers, and find where each data set begins."""
    return LasFile(path, encoding, *read_headers(path, encoding, notes))

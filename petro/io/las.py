"""A strict reader of LAS 1.2, 2.0 and 3.0: a row that does not fit its curves is an error, not a shift."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from petro.core.errors import InputError
from petro.io.cells import NumberStyle, Rows, is_null, is_number
from petro.io.delimited import split_line
from petro.io.limits import check_size, check_text_size
from petro.io.text import read_lines

_CHUNK_CELLS = 200_000
_SAMPLE_LINES = 100
_UNIT = re.compile(r"(0?\.\d+ ?(?:in|mm)\b|[^\s:]*)(.*)", re.IGNORECASE | re.DOTALL)
_TIME_AFTER_DATE = re.compile(
    r"(\d{1,4}[-/.]\w{1,3}[-/.]\d{1,4})\s+(\d{1,2}:\d\d\S*)(?:\s+[AP]M\b)?"
    r"|(\d{1,2}:\d\d\S*)\s+(\d{1,4}[-/.]\w{1,3}[-/.]\d{1,4})",
)
_LOG_TITLES = {"C": "curves", "A": "data", "P": "parameters", "W": "well", "V": "version"}


class Item(NamedTuple):
    """A header line, as written."""

    name: str
    unit: str
    value: str
    description: str


def _parse_item(line: str) -> Item | None:
    name, dot, rest = line.partition(".")
    if not dot or ":" in name:
        name, colon, value = line.partition(":")
        return Item(name.strip(), "", value.strip(), "") if colon else None
    match = _UNIT.match(rest)
    assert match
    unit, rest = match[1], re.sub(r"\{[^{}]*\}\s*(\|.*)?$", "", match[2])
    value, colon, description = rest.rpartition(":")
    return Item(name.strip(), unit, (value if colon else description).strip(), description.strip() if colon else "")


@dataclass
class DataSet:
    """One table of a LAS file. Versions before 3.0 have only one."""

    name: str
    curves: list[Item]
    first_line: int


@dataclass
class LasFile:
    path: Path
    encoding: str
    header: dict[str, Item] = field(default_factory=dict)
    data_sets: list[DataSet] = field(default_factory=list)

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
        if sample and not any(is_number(cell) or is_null(cell) for cell in split_line(sample[0][1], separator)):
            del sample[0]  # the curve names, on a line of their own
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
                    raise self._misfit(number, len(cells), width)
            yield Rows(self.path, [row[0] for row in batch], [row[1] for row in batch], style, self.number("NULL"))

    def _data_lines(self, data: DataSet) -> Iterator[tuple[int, str]]:
        for number, line in islice(read_lines(self.path, self.encoding), data.first_line - 1, None):
            text = line.strip()
            if text.startswith("~"):
                return
            if text and not text.startswith("#"):
                yield number, line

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

    def _misfit(self, line: int, count: int, width: int) -> InputError:
        return InputError(
            f"{self.path}, line {line}: {count} values for {width} curves. The lines above it are readable. "
            "Mend the row or the curve list; if it is the last line, the file is truncated: copy it again."
        )


def _split(line: str, separator: str, width: int) -> list[str]:
    cells = split_line(line, separator)
    if len(cells) > width:
        if separator == " ":
            return split_line(_TIME_AFTER_DATE.sub("date-time", line), separator)
        if not cells[-1].strip():
            return cells[:-1]
    return cells


def looks_like_las(path: Path, encoding: str) -> bool:
    return any(re.match(r"\s*~\s*[VWC]", line, re.IGNORECASE) for _, line in islice(read_lines(path, encoding), 100))


def _section_role(title: str) -> tuple[str, str]:
    """What a section holds, and the LAS 3 data set it belongs to ("" for the logs)."""
    word = re.split(r"[\s|]", title.strip().upper())[0]
    if match := re.fullmatch(r"(.+)_(DEFINITION|DATA|PARAMETERS?)(\[\d+\])?", word):
        role = {"DEFINITION": "curves", "DATA": "data"}.get(match[2], "parameters")
        return role, ("" if match[1] in ("LOG", "ASCII", "CURVE") else match[1]) + (match[3] or "")
    index = re.search(r"\[\d+\]$", word)
    return _LOG_TITLES.get(word[:1], "other"), index[0] if index else ""


def open_las(path: Path, encoding: str) -> LasFile:
    """Read the headers, and find where each data set begins."""
    las = LasFile(path, encoding)
    definitions: dict[str, list[Item]] = {}
    role = name = ""
    for number, line in read_lines(path, encoding):
        text = line.strip()
        if text.startswith("~"):
            role, name = _section_role(text[1:])
            if role == "data":
                linked = _section_role(text.partition("|")[2])[1] if "|" in text else name
                las.data_sets.append(DataSet(name, definitions.setdefault(linked, []), number + 1))
        elif role not in ("", "data", "other") and text and not text.startswith("#"):
            item = _parse_item(text)
            if role == "curves":
                definitions.setdefault(name, []).append(item or Item(text, "", "", ""))
            elif item and (not name or name.startswith("[")):
                key = item.name.upper()
                if role == "well" and las.value("VERS").startswith("1") and key not in ("STRT", "STOP", "STEP", "NULL"):
                    item = item._replace(value=item.description or item.value)  # LAS 1.2 puts it after the colon
                las.header.setdefault(key, item)
    if not las.data_sets:
        raise InputError(f"{path}: no ~A section, so no data. Only the header is readable: copy the file again.")
    las.data_sets = [data for data in las.data_sets if data.curves]
    if not las.data_sets:
        raise InputError(f"{path}: no ~Curve section names the columns. Add it, or export the file again.")
    return las

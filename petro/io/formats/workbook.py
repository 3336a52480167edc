"""The sheets of a workbook (xlsx or xls), as lines of text with tabs between the cells."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from petro.core.errors import InputError
from petro.io.text.archives import unpacked, zip_members
from petro.io.text.cells import is_quantity
from petro.io.text.limits import check_size
from petro.io.text.quantities import is_unit
from petro.io.text.text import first_bytes, open_binary

_XLS = b"\xd0\xcf\x11\xe0"
_MOST_CELLS, _MOST_STYLES = 100e6, 20e6  # bytes
UNCOMPUTED = "=formula with no stored value"


class Sheet(NamedTuple):
    name: str
    lines: list[tuple[int, str]]
    hidden: bool
    hidden_rows: frozenset[int]  # by their numbers


def is_workbook(path: Path) -> bool:
    head = first_bytes(path, 4)
    return head == _XLS or (head.startswith(b"PK") and "xl/workbook.xml" in zip_members(unpacked(path)))


def read_sheets(path: Path) -> list[Sheet]:
    with open_binary(path) as file:
        content = file.read()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions, which do not matter here
            return _xls_sheets(content) if content.startswith(_XLS) else _xlsx_sheets(path, content)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # both libraries let through whatever their parsers meet
        raise InputError(
            f"{path}: the workbook cannot be read ({str(error)[:80]}). It may be damaged or have a password. "
            "Save it again, as xlsx or CSV."
        ) from None


def _text(value: Any, number_format: str = "") -> str:
    if isinstance(value, bool) or not isinstance(value, int | float):
        text = " ".join(("" if value is None else str(value)).split())
        return '"{}"'.format(text.replace('"', '""')) if '"' in text else text
    # A cell that shows 19% holds 0.19. A sign in quotes, or after a backslash, is only shown.
    is_percent = "%" in number_format and '"%' not in number_format.replace(" ", "") and "\\%" not in number_format
    text = f"{value * 100 if is_percent else value:.15g}"
    # A stored number has no thousands marks, and a fourth decimal keeps 8.202 from looking as if it had.
    return text + "0" * (text[-4:-3] == "." and "e" not in text) + ("%" if is_percent else _shown_unit(number_format))


@cache
def _shown_unit(number_format: str) -> str:
    """What a format such as `0.0" ft"` prints after the number, if that is a unit."""
    match = re.search(r'(?:"[^"]*"|\\.|\s)+$', number_format.partition(";")[0].removesuffix("_)").removesuffix("_ "))
    unit = re.sub(r'["\\]', "", match[0]).strip() if match else ""
    return " " * (unit != "%") + unit if unit and is_unit(unit) else ""


def _lines(grid: list[list[str]], merged: Iterable[tuple[int, int, int, int]]) -> list[tuple[int, str]]:
    """`merged` has the first and last-plus-one row and column of each merged range."""
    for top, bottom, left, right in merged:
        if top >= len(grid) or left >= len(grid[top]) or is_quantity(grid[top][left]):  # a number was measured once
            continue
        if sum(map(bool, grid[top])) > 1:  # a heading over several columns, and not a title
            grid[top][left:right] = [grid[top][left]] * len(grid[top][left:right])
        for row in grid[top + 1 : bottom]:  # a name beside several rows
            row[left] = grid[top][left]
    return [(number, "\t".join(row)) for number, row in enumerate(grid, 1) if any(row)]


def _check_inflated_size(path: Path, content: bytes) -> None:
    """Every part that is parsed takes many times its size in memory. The pictures in a workbook are not."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = [part for part in archive.infolist() if "/media/" not in part.filename]
    cells = sum(part.file_size for part in parts if re.search(r"worksheets/|sharedStrings", part.filename))
    others = sum(part.file_size for part in parts if not re.search("calcChain|pivotCache", part.filename)) - cells
    for size, limit, what in ((cells, _MOST_CELLS, "cells"), (others, _MOST_STYLES, "styles and other parts")):
        if size > limit:
            raise InputError(
                f"{path}: its {what} unpack to {size / 1e6:,.0f} MB, past the limit of {limit / 1e6:.0f}. Save the "
                "sheet as CSV."
            )


def _xlsx_sheets(path: Path, content: bytes) -> list[Sheet]:
    _check_inflated_size(path, content)
    import openpyxl

    values, formulas = (openpyxl.load_workbook(io.BytesIO(content), data_only=only) for only in (True, False))
    sheets = []
    for sheet in values.worksheets:
        # Stored cells only: one formatted cell far away would make millions of empty ones.
        texts = {place: _text(cell.value, cell.number_format) for place, cell in sheet._cells.items()}
        for place, cell in formulas[sheet.title]._cells.items():
            if cell.data_type == "f" and not texts[place] and sheet._cells[place].data_type == "n":
                texts[place] = UNCOMPUTED
        filled = [place for place, text in texts.items() if text]
        rows, columns = (max((place[axis] for place in filled), default=0) for axis in (0, 1))
        check_size(path, rows, columns - 1)
        grid = [[texts.get((row + 1, column + 1), "") for column in range(columns)] for row in range(rows)]
        merged = ((one.min_row - 1, one.max_row, one.min_col - 1, one.max_col) for one in sheet.merged_cells.ranges)
        hidden = frozenset(number for number, row in sheet.row_dimensions.items() if row.hidden)
        sheets.append(Sheet(sheet.title, _lines(grid, merged), sheet.sheet_state != "visible", hidden))
    return sheets


def _xls_sheets(content: bytes) -> list[Sheet]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=io.StringIO())

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        if cell.ctype == xlrd.XL_CELL_DATE:
            return str(xlrd.xldate_as_datetime(cell.value, book.datemode))
        form = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return _text(cell.value, (form and form.format_str) or "")

    return [
        Sheet(
            sheet.name,
            _lines([[text(cell) for cell in row] for row in sheet.get_rows()], sheet.merged_cells),
            bool(sheet.visibility),
            frozenset(index + 1 for index, row in sheet.rowinfo_map.items() if row.hidden),
        )
        for sheet in book.sheets()
    ]

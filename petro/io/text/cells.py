"""Numbers from the cells of a text table. A cell is a number, a null, or an error: never a quiet guess."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from pathlib import Path

import numpy as np

from petro.core.errors import InputError
from petro.io.text.bearings import split_side, written_degrees
from petro.io.text.quantities import ANGLE, is_unit

NULL_VALUES = (-999.25, -999.0, -999.99, -9999.0, -9999.25, -9999.99, -99999.0, -999999.0, -32767.0, -32768.0)
_HUGE = 1e29  # 1e30 and the largest float are nulls too
_NULL_WORD = re.compile(
    r"|-+|\u2013|\u2014|\.|\?|\*+|#+|[-+]?nan(\(ind\))?|[-+]?inf(inity)?|n/?a|n\.a\.?|null|none|nd|\(null\)|<null>|<na>|err|n\.d\.?|undef"
    r"|absent|missing|no.?value|#n/a|#value!|#div/0!|#num!|#null!|#ref!|#name\?|-?1\.#(inf|ind|qnan)\d*",
    re.IGNORECASE,
)
_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eEdD][-+]?\d+)?")
_COMMA_DECIMAL = re.compile(r"[-+]?(\d+|\d{1,3}(\.\d{3})+|),\d+([eE][-+]?\d+)?")
_COMMA_GROUPS = re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_POINT_GROUPS = re.compile(r"[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?")
_SPACE_GROUPS = re.compile(r"(?<=\d)[ \u00a0\u202f\u2009'\u2019](?=\d{3}(\D|$))")
_WITH_UNIT = re.compile(r"(.*?\d\.?)\s*([^\d\s.,].*)")
_LIMIT = re.compile(r"(?:[<>]=?|[\u2264\u2265])\s*[\d.,].*")
DIRECTION_MARKS = dict.fromkeys((0x200B, 0x200E, 0x200F, 0x61C, 0xFEFF, *range(0x202A, 0x202F), *range(0x2066, 0x206A)))
_OTHER_MARKS = (  # the minus sign; Arabic marks for decimals, thousands and percent; Arabic and Persian digits
    DIRECTION_MARKS
    | {0x2212: "-", 0x66B: ".", 0x66C: "", 0x66A: "%"}
    | {zero + digit: str(digit) for zero in (0x660, 0x6F0) for digit in range(10)}
)


def mask_nulls(values: np.ndarray, declared: float | None = None) -> np.ndarray:
    """`values` with the declared null, the customary ones and infinities turned to NaN, in place."""
    with np.errstate(invalid="ignore", over="ignore"):
        suspect = (values <= max(NULL_VALUES)) | (values >= values.dtype.type(_HUGE))
        if declared is not None:
            values[values == values.dtype.type(declared)] = np.nan
        odd = values[suspect]
        values[suspect] = np.where(
            np.isin(odd, np.array(NULL_VALUES, values.dtype)) | (np.abs(odd) >= _HUGE), np.nan, odd
        )
    return values


def _tidy(cell: str) -> str:
    cell = cell if cell.isascii() else unicodedata.normalize("NFKC", cell).translate(_OTHER_MARKS)
    return _SPACE_GROUPS.sub("", cell.strip().lstrip("'"))


def is_number(cell: str) -> bool:
    cell = _tidy(cell)
    return any(form.fullmatch(cell) for form in (_PLAIN, _COMMA_DECIMAL, _COMMA_GROUPS))


def split_unit(cell: str) -> tuple[str, str]:
    """The number and the unit of a cell such as `19.0%`. Any other cell comes back whole, with no unit."""
    if is_number(cell):
        return cell, ""
    if (degrees := written_degrees(_tidy(cell))) is not None:
        return f"{degrees * 1e9:.0f}e-9", "deg"  # with no decimal mark, as the file's own is not known here
    match = _WITH_UNIT.fullmatch(_tidy(cell))
    return (match[1], match[2]) if match and is_number(match[1]) and is_unit(match[2]) else (cell, "")


def is_reading(cell: str) -> bool:
    """A number, bare or with its unit. An angle is none, as it may head a column of an image."""
    number, unit = split_unit(cell)
    return is_number(number) and not ANGLE.factor(unit)


def is_limit(cell: str) -> bool:
    """Whether a cell is such as `<0.01`: beyond what could be measured."""
    return bool(_LIMIT.fullmatch(_tidy(cell)))


def is_quantity(cell: str) -> bool:
    return is_number(split_unit(cell)[0]) or is_limit(cell) or bool(split_side(cell)[1])


def is_counter(values: np.ndarray) -> bool:
    """Whether a column only numbers the rows."""
    return len(values) > 1 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def is_null(cell: str) -> bool:
    return bool(_NULL_WORD.fullmatch(cell.strip()))


def is_void(cell: str) -> bool:
    """Whether a cell is a null word, or one of the numbers that stand for none."""
    number = re.fullmatch(r"-\d+([.,]\d*)?", cell.strip())
    return float(number[0].replace(",", ".")) in NULL_VALUES if number else is_null(cell)


def _mixes_thousands(columns: list[list[str]], groups: re.Pattern[str]) -> bool:
    """Whether a column has cells that look grouped beside thousands that are not."""
    return any(
        any(map(groups.fullmatch, column)) and any(re.match(r"[-+]?\d{4}", cell) for cell in column)
        for column in columns
    )


@dataclass(frozen=True)
class NumberStyle:
    """How one file writes its numbers."""

    decimal_comma: bool = False
    grouped: bool = False  # the other mark is seen to separate thousands

    @classmethod
    def of(cls, cells: Iterable[str]) -> "NumberStyle":
        marked = [cell for cell in map(_tidy, cells) if "," in cell or "." in cell]
        commas = [cell for cell in marked if _COMMA_DECIMAL.fullmatch(cell)]
        has_points = any(cell.rfind(".") > cell.rfind(",") and is_number(cell) for cell in marked)
        if any(not _COMMA_GROUPS.fullmatch(cell) for cell in commas) or (commas and not has_points):
            return cls(True, any("." in cell for cell in commas))
        return cls(False, any("." in cell and "," in cell and is_number(cell) for cell in marked))

    @classmethod
    def of_table(cls, rows: Sequence[Sequence[str]]) -> tuple["NumberStyle", str]:
        """The style of a table, and a cell such as 8,202 if none of its cells tells what that mark means."""
        columns = [[_tidy(split_unit(cell)[0]) for cell in column] for column in zip_longest(*rows, fillvalue="")]
        numbers = [[cell for cell in column if is_number(cell) or _POINT_GROUPS.fullmatch(cell)] for column in columns]
        marked = [cell for column in numbers for cell in column if "," in cell or "." in cell]
        for groups, other, decimal_comma in ((_COMMA_GROUPS, ".", False), (_POINT_GROUPS, ",", True)):
            if marked and all(groups.fullmatch(cell) and other not in cell for cell in marked):
                if any(cell.count(cell[-4]) > 1 for cell in marked):
                    return cls(decimal_comma, True), ""
                return cls(not decimal_comma), "" if _mixes_thousands(numbers, groups) else marked[0]
        style = cls.of(marked)
        groups = _POINT_GROUPS if style.decimal_comma else _COMMA_GROUPS
        return cls(style.decimal_comma, style.grouped or not _mixes_thousands(numbers, groups)), ""

    def parse(self, cell: str) -> float:
        """The cell's number, or NaN for a null. A `ValueError` says what else it is."""
        if is_null(cell):
            return np.nan
        cell = _tidy(cell)
        decimal, other, groups = (",", ".", _POINT_GROUPS) if self.decimal_comma else (".", ",", _COMMA_GROUPS)
        if groups.fullmatch(cell):
            if decimal not in cell and not self.grouped:
                raise ValueError(f"could be a decimal or thousands, as other cells use '{decimal}' for decimals")
            cell = cell.replace(other, "")
        if self.decimal_comma:
            cell = cell.replace(",", ".")
        if not _PLAIN.fullmatch(cell):
            raise ValueError("is not a number")
        return float(cell.lower().replace("d", "e"))


@dataclass
class Rows:
    """Some rows of a text table, all of one length, with the line that each came from."""

    path: Path
    lines: list[int]
    cells: list[list[str]]
    style: NumberStyle = NumberStyle()
    null: float | None = None

    def texts(self, column: int) -> list[str]:
        return [row[column].strip() for row in self.cells]

    def only(self, chosen: Iterable[int]) -> "Rows":
        rows = list(chosen)
        return replace(self, lines=[self.lines[row] for row in rows], cells=[self.cells[row] for row in rows])

    def is_text(self, column: int) -> bool:
        """Whether the column holds words or dates rather than numbers."""
        filled = [cell for cell in self.texts(column)[:: max(1, len(self.cells) // 200)] if not is_null(cell)]
        return sum(map(is_number, filled)) < len(filled) / 2

    def numbers(self, columns: Sequence[int]) -> np.ndarray:
        """These columns as float64, one row a row, with NaN for nulls."""
        flat = [row[column] for row in self.cells for column in columns]
        values = self._parse_plain(flat)
        if values is None:
            values = np.empty(len(flat))
            for index, cell in enumerate(flat):
                try:
                    values[index] = self.style.parse(cell)
                except ValueError as error:
                    row, column = divmod(index, len(columns))
                    raise InputError(
                        f"{self.path}, line {self.lines[row]}, column {columns[column] + 1}: "
                        f"'{cell.strip()[:40]}' {error}. Correct the cell, or empty it."
                    ) from None
        return mask_nulls(values, self.null).reshape(len(self.cells), len(columns))

    def _parse_plain(self, flat: list[str]) -> np.ndarray | None:
        """All cells at once, where none needs a second look."""
        joined = "\n".join(flat)
        if "_" in joined or (self.style.decimal_comma and "." in joined):
            return None
        if self.style.decimal_comma:
            flat = joined.replace(",", ".").split("\n") if flat else []
        try:
            return np.array([cell or "nan" for cell in flat], dtype=np.float64)
        except ValueError:
            return None

"""Where a table's headings stand and its data begin."""

import re
from collections import Counter
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from petro.core.errors import InputError
from petro.core.units import length_unit
from petro.io.columns.headings import parse_heading
from petro.io.columns.roles import LOG_DEPTH, fitting
from petro.io.text.cells import is_null, is_number, is_quantity, is_reading
from petro.io.text.lines import SEPARATORS, Line, holds_number, is_blank, split_line, split_spaced
from petro.io.text.quantities import is_unit, says_no_unit

_MOST_HEADER_ROWS = 4
_MOST_HEADINGS = 300  # a wider table is an image
_FEWEST_PIXELS = 8
_METHODS = {"gas", "liquid", "klinkenberg", "ambient", "stressed", "max", "across"}  # of measuring a plug
_FRAMES = {"true", "grid", "magnetic", "apparent"}  # of an angle
_DIRECTIONS = {"horizontal", "vertical"}
_DEPTH_UNIT = re.compile(
    r"\b(?:units? (?:in|of) depth|(?:depths?|md|all lengths)\b[^:=]*?\b(?:units?|in)|^\W*units?)\b"
    r"(?: (?:is|are|in))*[\s:=,;]*(\w+)",
    re.IGNORECASE,
)
_TITLE_UNIT = re.compile(r"\b(?:tops|markers|depths|survey)\s*[(\[](?:in )?([\w ]+)[)\]]\W*$", re.IGNORECASE)
_WELL = re.compile(r"^\W*well(?:bore)?(?: name)?\s*[:=][\s,;]*([^,;\t]+?)\s*(?:[,;\t]|\s\s|$)", re.IGNORECASE)
_VERTICAL = re.compile(r"\b(?:depths|tops)(?: (?:are|given|in|as|m|ft))*[\s:=(]+(tvd\w*|subsea)", re.IGNORECASE)
_NORTH = re.compile(r"\b(?:north|azimuths?)[ _]ref\w*\W+(true|grid|magnetic)", re.IGNORECASE)


class Layout(NamedTuple):
    separator: str
    headings: list[str]  # each with its unit in brackets; none where the table has no header
    width: int
    first_line: int
    header: list[list[str]]  # its rows, as written


class Preamble(NamedTuple):
    """What the lines above a table, and the remarks below it, state."""

    depth_unit: str = ""
    well: str = ""
    north: str = ""
    is_vertical: bool = False  # its depths are not along the hole
    lines: tuple[str, ...] = ()

    @classmethod
    def of(cls, lines: list[str]) -> "Preamble":
        def stated(pattern: re.Pattern[str]) -> list[str]:
            return [match[1] for line in lines for match in pattern.finditer(line[:300])]

        units = {length_unit(word) for word in stated(_DEPTH_UNIT) + stated(_TITLE_UNIT)} & {"m", "ft"}
        well, north = (next(iter(stated(pattern)), "").strip('"') for pattern in (_WELL, _NORTH))
        return cls(
            str(units.pop()) if len(units) == 1 else "", well, north.lower(), bool(stated(_VERTICAL)), tuple(lines)
        )


def petrel_layout(head: list[Line]) -> Layout | None:
    """One heading a line, between BEGIN HEADER and END HEADER. Some begin with their type, as in `FLOAT,Dip`."""
    texts = [line.strip() for _, line in head]
    marks = [text.upper() for text in texts]
    if "BEGIN HEADER" not in marks or "END HEADER" not in marks:
        return None
    begin, end = marks.index("BEGIN HEADER"), marks.index("END HEADER")
    headings = [re.sub(r"^[A-Z]+,", "", text) for text in texts[begin + 1 : end] if text]
    return Layout(" ", headings, len(headings), head[end][0] + 1, [])


def _filled(cells: list[str]) -> list[str]:
    return [cell.strip() for cell in cells if cell.strip()]


def _filled_width(cells: list[str]) -> int:
    return max((index + 1 for index, cell in enumerate(cells) if cell.strip()), default=0)


def _is_units_row(cells: list[str]) -> bool:
    filled = _filled(cells)
    units = sum(cell[0] in "([" or is_unit(cell) or says_no_unit(cell) for cell in filled)
    is_mostly_units = 2 * units >= len(filled) or (any(map(is_unit, filled)) and not _is_words_row(cells))
    return bool(filled) and is_mostly_units and not any(map(is_quantity, filled))


def _is_known(cell: str) -> bool:
    return (
        any(map(str.isalpha, cell))
        and not (heading := parse_heading(cell)).unknown
        and (bool(heading.words) or not (heading.other_unit or is_unit(cell.strip("()[] ")) or says_no_unit(cell)))
    )


def _is_lone_qualifier(cells: list[str]) -> bool:
    """Such as `Vertical`, over one of the headings. A title would stand in the first column."""
    filled = _filled(cells)
    if len(filled) != 1 or cells[0].strip() or not _is_known(filled[0]):
        return False
    return bool(parse_heading(filled[0]).words & {*_DIRECTIONS, *_FRAMES, "tvd"})


def _is_words_row(cells: list[str]) -> bool:
    """Whether it could be one row of several that spell the headings together, and not a title."""
    if _is_lone_qualifier(cells):
        return True
    filled = _filled(cells)
    known = sum(map(_is_known, filled))
    return len(filled) > 1 and 2 * known > len(filled) and not any(is_number(one) or one[-1] == ":" for one in filled)


def _with_unit(name: str, unit: str) -> str:
    name, unit = name.strip(), unit.strip()
    if says_no_unit(unit.strip("()[]")):
        return name
    return f"{name} {unit}".strip() if unit[0] in "([" else f"{name} ({unit})".strip()


def _with_word_or_unit(name: str, cell: str) -> str:
    """Laboratories put the units of some columns on a row with words of the others."""
    is_word = cell[0] not in "([" and _is_known(cell) and not is_unit(cell)
    return f"{name} {cell}".strip() if is_word else _with_unit(name, cell)


def _stacked(rows: list[list[str]]) -> list[str]:
    """The headings that rows of names and units spell, each read downward."""
    width = max(map(len, rows))
    upper, *lower = ([cell.strip() for cell in row] + [""] * (width - len(row)) for row in rows)
    if lower and (not _is_units_row(lower[0]) or _is_words_row(lower[0])):
        for column in range(1, width):  # Permeability stands once over Horizontal and Vertical
            before, own = (parse_heading(cell).words for cell in lower[0][column - 1 : column + 1])
            are_methods = before and own and before | own <= _METHODS | _FRAMES
            is_direction = own & _DIRECTIONS and not parse_heading(upper[column - 1]).words & _DIRECTIONS
            recurs = lower[0][column] and lower[0].count(lower[0][column]) > 1  # as Dip does under True and Apparent
            if not upper[column] and (are_methods or recurs or is_direction):
                upper[column] = upper[column - 1] if lower[0][column - 1] else ""
    for row in lower:
        pairs = list(zip(upper, row, strict=True))
        if _is_units_row(row):
            upper = [name if name.endswith(unit) else _with_word_or_unit(name, unit) for name, unit in pairs]
        else:
            upper = [name if name.endswith(more) else f"{name} {more}".strip() for name, more in pairs]
    return upper


def _under(line: str, top: str, headings: list[str]) -> list[str]:
    """The cells of a line of spaced text. If they are fewer than the headings, each goes to the nearest above."""
    cells = split_spaced(line, len(headings))
    if len(cells) >= len(headings):
        return cells
    centres, at = [], 0
    for heading in headings:
        at = top.find(heading, at) + len(heading)
        centres.append(at - len(heading) / 2)
    cells = [""] * len(headings)
    for word in re.finditer(r"\S+", line):
        nearest = min(range(len(centres)), key=lambda column: abs(centres[column] - sum(word.span()) / 2))
        cells[nearest] = f"{cells[nearest]} {word[0]}".strip()
    return cells


def _layout_from(lines: list[Line], separator: str) -> Layout | None:
    """The table whose header would begin with the first of these lines."""
    top = lines[0][1]
    names = split_line(top, separator)
    if len(names) > _MOST_HEADINGS or 4 * sum(map(is_quantity, _filled(names))) >= len(_filled(names)):
        return None
    below = [split_line(line, separator) for _, line in lines[1:]]
    data = [row for row in below if any(map(is_quantity, row))]
    if separator == " " and re.search(r"[,;|]\d", top):  # a row of another separator
        return None
    if separator == " " and data:
        width = min(map(len, data[:3]))
        names, second = split_spaced(top, width), split_spaced(lines[1][1], width)
        if len(names) < len(second) == width and _is_words_row(second) and _is_words_row(names):
            names, top = _under(top, lines[1][1], second), lines[1][1]  # only the long headings begin on this line
            spaced = second
        else:
            spaced = names
        below = [_under(line, top, spaced) for _, line in lines[1:]]
        data = [split_spaced(line, len(names)) for _, line in lines[1:] if holds_number(split_line(line, " "))]
        if not any(len(row) == len(names) for row in data[:3]):
            return None
    is_entry = len(_filled(names)) == 2 and length_unit(_filled(names)[1])  # as in `Depth unit,ft`
    if (
        is_entry
        or (len(_filled(names)) < 2 and not _is_lone_qualifier(names))
        or (below and not data and len(below[-1]) < 2)
    ):
        return None
    header = [names]
    for row in below[: _MOST_HEADER_ROWS - 1]:
        if len(_filled(row)) > len(names) or not (_is_units_row(row) or (_is_words_row(row) and _is_words_row(names))):
            break
        header.append(row)
    headings = _stacked(header)
    return Layout(separator, headings, len(headings), lines[len(header) - 1][0] + 1, header)


def layout_by_headings(head: list[Line], fits: Callable[[list[str]], bool]) -> Layout | None:
    """For a table with few rows and much text: its header is the first that `fits`."""
    sample = [(number, line) for number, line in head if not is_blank(line)]
    for separator in SEPARATORS:
        vertical = None  # a header that does not fit for what its first row says, which its other rows must not hide
        for start, (_, line) in enumerate(sample):
            layout = _layout_from(sample[start : start + 12], separator) if separator in line else None
            if layout and fits(layout.headings):
                return vertical if vertical and vertical.first_line == layout.first_line else layout
            if layout and any(parse_heading(cell).words & {"tvd", "vertical"} for cell in layout.header[0]):
                vertical = layout
    return None


def _choose_separator(lines: list[str]) -> str:
    def merit(separator: str) -> tuple[bool, float]:
        rows = [split_line(line, separator) for line in lines]
        cells = [cell for row in rows for cell in row[:40] if cell.strip()]
        return max(map(len, rows)) > 1, round(sum(map(is_reading, cells)) / max(len(cells), 1), 1)

    return max(SEPARATORS, key=merit)


def _numbers_columns(cells: list[str]) -> bool:
    """Whether a row is 0, 1, 2, ..., or nothing and then such numbers or angles: the header that pandas writes."""
    if len(cells) > _FEWEST_PIXELS and all(cell == str(column) for column, cell in enumerate(cells)):
        return True
    numbers = [float(cell) for cell in cells[1:] if re.fullmatch(r"-?\d+(\.\d+)?", cell.strip())]
    steps = {round(after - before, 1) for before, after in pairwise(numbers)}
    return (
        not cells[0].strip()
        and len(numbers) == len(cells) - 1 >= _FEWEST_PIXELS
        and len(steps - {0}) == len(steps) == 1
    )


def _is_data(cells: list[str], above: list[str], numeric: list[int]) -> bool:
    """A header of angles has a word in front. Under a row of names, though, such a word is a bad cell."""
    if _numbers_columns(cells):
        return False
    present = [cells[column] for column in numeric if column < len(cells)]
    if not holds_number(present) or fitting(LOG_DEPTH, [cell for cell in present[:3] if not is_number(cell)]):
        return False
    under_names = (
        _filled_width(above) >= len(cells) - 1 > 0
        and not holds_number(above)
        and not is_unit(present[0].strip("()[] "))
    )
    if not (is_reading(present[0]) or is_null(present[0]) or (under_names and not present[0].isalpha())):
        return False
    return sum(is_reading(cell) or is_null(cell) for cell in present) >= len(numeric) / 2


def _headings(header: list[list[str]], width: int) -> list[str]:
    """The last header row names the columns, unless it is a row of units under the names."""
    above = header[-2][:1] if len(header) > 1 else []
    header = [row for row in header if len(row) >= width - 1 or row is header[-1]]
    if not header:
        return []
    names, units = header[-1], []
    under_names = len(header) > 1 and _filled_width(header[-2]) >= max(2, _filled_width(names) - 1)
    has_units = any(is_unit(cell.strip("()[] ")) and not fitting(LOG_DEPTH, [cell]) for cell in names)
    if under_names and (is_null(names[0]) or has_units) and not fitting(LOG_DEPTH, [*filter(str.strip, names)][:1]):
        names, units = header[-2], names
    elif _filled_width(names) < min(2, width):
        return []  # only a title
    elif length_unit(names[0]) and fitting(LOG_DEPTH, above):
        names = [_with_unit(above[0], names[0]), *names[1:]]  # the depth's unit, in front of the angles
    names, units = (row[:width] + [""] * (width - len(row)) for row in (names, units))
    return [_with_unit(name, unit) for name, unit in zip(names, units, strict=True)]


def layout_by_numbers(path: Path, head: list[Line], separator: str = "") -> Layout:
    """For a table of many numbers, or with no headings: its data are the rows that look like those in its middle."""
    sample = [(number, line) for number, line in head if not is_blank(line)]
    if not sample:
        raise InputError(f"{path}: the file holds no table, only blank lines or comments. Export it again.")
    separator = separator or _choose_separator([line for _, line in sample[len(sample) // 2 :][:30]])
    rows = [split_line(line, separator) for _, line in sample]
    body = [row for row in rows[len(rows) // 2 :] if holds_number(row)] or [row for row in rows if holds_number(row)]
    width = Counter(map(len, body or rows)).most_common(1)[0][0]
    numeric = [column for column in range(width) if any(is_reading(row[column]) for row in body if column < len(row))]
    start = next(
        (index for index, row in enumerate(rows) if _is_data(row, rows[index - 1] if index else [], numeric)), len(rows)
    )
    header = rows[:start]
    if not header:  # as NumPy writes it: the names in a comment
        comments = [line.lstrip("#/ ") for number, line in head if number < sample[0][0] and line.strip()]
        header = [row for row in (split_line(line, separator) for line in comments[-2:]) if len(row) == width]
    if header and separator == " ":
        header = [split_spaced(line, width) for _, line in sample[:start]] or header
    names = _headings(header, width)
    one_name = width > _FEWEST_PIXELS and bool(names) and _filled_width(header[-1]) == 2  # for every pixel of a row
    if names and separator == " " and len(header[-1]) != width and not one_name:
        raise InputError(
            f"{path}, line {sample[max(start - 1, 0)][0]}: {len(header[-1])} headings over {width} columns of data. "
            "Separate the columns with commas or tabs."
        )
    if names and start and max(map(_filled_width, header[-1:])) > width:
        raise InputError(
            f"{path}, line {sample[min(start, len(rows) - 1)][0]}: {width} values under "
            f"{_filled_width(header[-1])} headings. Give every row a cell for each heading."
        )
    if (
        names
        and separator == ","
        and len(header[-1]) < width == max(map(_filled_width, body), default=0)
        and not one_name
    ):
        raise InputError(
            f"{path}: {width} values a row under {len(header[-1])} headings. If commas are both separator and "
            "decimal mark, save the file with semicolons between the columns."
        )
    if separator != " " and not any(row[-1].strip() for row in body) and not (names and names[-1]) and width > 1:
        width -= 1  # every line ends in a separator
    first_line = sample[start][0] if start < len(sample) else head[-1][0] + 1
    return Layout(separator, names[:width], width, first_line, header)

"""The sections of a LAS file: which is which, what their lines say, and which curves belong to which data."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from petro.core.errors import InputError, abridged
from petro.core.notes import Notes
from petro.io.columns.wells import well_key
from petro.io.text.quantities import is_unit
from petro.io.text.text import ends_in_mid_line, read_lines

_UNIT = re.compile(r"(0?\.\d+ ?(?:in|mm)\b|[^\s:]*)(.*)", re.IGNORECASE | re.DOTALL)
_COLONS = (re.compile(r"(?:^|(?<=\s)):"), re.compile(r":(?=\s|$)"), re.compile(r":(?=[^:]*$)"))  # the surest first
_OF_A_DATA_SET = re.compile(r"(.+?)_(DEFINITION|DATA|PARAMETERS?)(_\w+)?(\[\d+\])?")
_TITLES = {
    "curves": re.compile(r"C|CURV.*"),
    "data": re.compile(r"A|ASC.*|DATA|A_?(DEPT|MD|TIME|LOG|DATA).*"),
    "parameters": re.compile(r"P|PAR.*"),
    "well": re.compile(r"W|WELL.*"),
    "version": re.compile(r"V|VER.*"),
}
_ABOUT_ANOTHER = re.compile(r"\w{4,}( \w+)? (REMARKS?|COMMENTS?|NOTES|HISTORY|PARAMETERS?)")  # as in ~Curve history
_MOST_HEADER_LINES = 20_000
_NOT_AFTER_COLON = ("STRT", "STOP", "STEP", "NULL")  # in LAS 1.2, where the well's other values are


class Item(NamedTuple):
    """A header line, as written."""

    name: str
    unit: str
    value: str
    description: str


@dataclass
class DataSet:
    """One table of a LAS file. Versions before 3.0 should have only one."""

    name: str
    curves: list[Item]
    first_line: int


@dataclass
class _Section:
    title: str
    line: int
    role: str
    name: str  # of the LAS 3 data set that it belongs to; empty for the logs
    above: str  # the line before its title
    lines: list[str] = field(default_factory=list)

    @property
    def most_lines(self) -> int:
        """Of the data only the first is kept, as it may hold names."""
        return 1 if self.role == "data" else _MOST_HEADER_LINES


def _parse_item(line: str) -> Item | None:
    name, dot, rest = re.sub(r"^\.(?=[A-Za-z]\w*\s*\.)", "", line).partition(".")
    if not dot or ":" in name:
        name, colon, value = line.partition(":")
        return Item(name.strip(), "", value.strip(), "") if colon else None
    match = _UNIT.match(rest)
    assert match
    unit, rest = match[1], re.sub(r"\{[^{}]*\}\s*(\|.*)?$", "", match[2])
    # The standard says the last colon, but descriptions hold colons more often than values do, times apart.
    at = next((found.start() for pattern in _COLONS if (found := pattern.search(rest))), len(rest))
    return Item(name.strip(), unit, rest[:at].strip(), rest[at + 1 :].strip())


def _curve_item(line: str) -> Item:
    """A space after the dot puts the unit where the API code belongs, as in `DEPT . FT`."""
    item = _parse_item(line) or Item(line, "", "", "")
    word = next(iter(item.value.split()), "")
    if item.unit.startswith(".") and not is_unit(item.unit):  # the name ends in a dot, as in `DEPT..FT`
        return item._replace(unit=item.unit[1:])
    return item._replace(unit=word) if not item.unit and is_unit(word) else item


def _role(title: str) -> tuple[str, str]:
    word = re.split(r"[\s|]", title.strip().upper())[0]
    if match := _OF_A_DATA_SET.fullmatch(word):
        role = {"DEFINITION": "curves", "DATA": "data"}.get(match[2], "parameters")
        name = "" if match[1] in ("LOG", "ASCII", "CURVE", "A") else match[1] + (match[3] or "")
        return role, name + (match[4] or "")
    stem, index = re.split(r"(?=\[\d+\]$)|$", word, maxsplit=1)
    role = next((role for role, form in _TITLES.items() if form.fullmatch(stem.rstrip("-=:#*_."))), "other")
    if role in ("curves", "data") and _ABOUT_ANOTHER.fullmatch(" ".join(title.upper().split())):
        return "remarks", index
    if role == "other" and "DEFINITION" in title.upper().partition("|")[2]:  # as in ~Core | Core_Definition
        return "data", word
    return role, index


def _sections(path: Path, encoding: str, notes: Notes) -> list[_Section]:
    sections: list[_Section] = []
    above = ""
    for number, line in read_lines(path, encoding):
        text = line.strip()
        if text.startswith("~"):
            role, name = _role(text[1:])
            repeats = role in ("other", "remarks") or (role != "curves" and any(one.role == role for one in sections))
            if sections and sections[-1].role == "curves" and not sections[-1].lines and repeats and role != "data":
                notes.assume(f"{path.name}, line {number}: '{text[:30]}' is taken for a remark among the curves.")
            else:
                sections.append(_Section(text[1:], number, role, name, above))
        elif sections and text and text[0] != "#" and len(sections[-1].lines) < sections[-1].most_lines:
            sections[-1].lines.append(text)
        above = text or above
    # The standard asks only for the first letter. That holds where no title is plainer, as ~Curve is than ~Comments.
    for role in _TITLES:
        if not any(one.role == role for one in sections):
            initial = "A" if role == "data" else role[0].upper()
            fitting = [one for one in sections if one.role == "other" and one.title.strip().upper()[:1] == initial]
            for section in fitting[-1:] if role == "data" else fitting[:1]:
                section.role = role
    return sections


def _is_after_data(section: _Section, sections: list[_Section]) -> bool:
    """Whether it begins another file, joined to the end of the first."""
    lines = [one.line for one in sections if one.role == "data"]
    return lines[0] < section.line < lines[-1]


def _require_same_well(path: Path, first: str, other: str, line: int) -> None:
    if well_key(first) != well_key(other):
        raise InputError(
            f"{path}, line {line}: the logs of well {other} follow those of {first}. Save each well in a file of its "
            "own; or, if they are one well, give it one name."
        )


def _header(path: Path, sections: list[_Section], notes: Notes) -> dict[str, Item]:
    header: dict[str, Item] = {}
    for section in sections:
        if section.role not in ("version", "well", "parameters") or section.name.partition("[")[0]:
            continue
        for item in filter(None, map(_parse_item, section.lines)):
            key = item.name.upper()
            is_old = "VERS" in header and header["VERS"].value.startswith("1")
            if section.role == "well" and is_old and key not in _NOT_AFTER_COLON:
                item = item._replace(value=item.description or item.value)
            if key not in header or not header[key].value:
                header[key] = item
            elif key == "WELL" and item.value and _is_after_data(section, sections):
                _require_same_well(path, header[key].value, item.value, section.line)
            elif key in ("WELL", "NULL") and item.value and item.value.rstrip("0") != header[key].value.rstrip("0"):
                notes.warn(f"{path.name} gives {key} as both {header[key].value} and {item.value}; the first was used.")
    return header


def _in_column_order(path: Path, curves: list[Item], section: _Section, notes: Notes) -> list[Item]:
    """Names that stand over the columns outrank the curve list, where they are its names in another order."""
    listed = [item.name.upper() for item in curves]
    for line in (section.title, *section.lines, section.above if section.above.startswith("#") else ""):
        names = re.findall(r"[^\s,;#]+", line.upper())[-len(listed) :]
        if names == listed or len(names) != len(listed) or not listed or names[0] != listed[0]:
            continue
        told = f"{path.name}: the curve list has {abridged(listed)}, but the columns are headed {abridged(names)}"
        if sorted(names) == sorted(listed) and len({*names}) == len(names):
            notes.warn(f"{told}. The headings were trusted; check the curves.")
            return [curves[listed.index(name)] for name in names]
        if any(
            name in listed and name != own and not own.startswith(name) for name, own in zip(names, listed, strict=True)
        ):
            notes.warn(f"{told}. The list was trusted; check the curves.")
    return curves


def _data_sets(path: Path, sections: list[_Section], notes: Notes) -> list[DataSet]:
    definitions: dict[str, list[Item]] = {}
    spent: set[str] = set()  # a list of curves that follows its data begins another table
    found = []
    for section in sections:
        if section.role == "curves":
            items = [_curve_item(text) for text in section.lines]
            earlier = [] if section.name in spent else definitions.get(section.name, [])
            definitions[section.name] = items if earlier[:1] == items[:1] else earlier + items
            spent.discard(section.name)
        elif section.role == "data":
            linked = _role(section.title.partition("|")[2])[1] if "|" in section.title else section.name
            spent.add(linked)
            found.append((section, linked, definitions.get(linked)))
    return [
        DataSet(section.name, _in_column_order(path, listed, section, notes), section.line + 1)
        for section, linked, curves in found
        if (listed := curves or definitions.get(linked)) and (section.lines or not any(s.lines for s, _, _ in found))
    ]


def read_headers(path: Path, encoding: str, notes: Notes) -> tuple[dict[str, Item], list[DataSet]]:
    """The entries of the version, well and parameter sections by name, and the data sets."""
    sections = _sections(path, encoding, notes)
    if not any(section.role == "data" for section in sections):
        titles = abridged(f"~{section.title[:20].strip()}" for section in sections)
        cure = "It ends in mid-line, so it may be truncated: copy" if ends_in_mid_line(path) else "Export"
        raise InputError(f"{path}: no ~A section among {titles}, so no data. {cure} it again.")
    if not (data_sets := _data_sets(path, sections, notes)):
        raise InputError(f"{path}: no ~Curve section names the columns. Add it, or export the file again.")
    return _header(path, sections, notes), data_sets

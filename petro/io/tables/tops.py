"""Tables of tops."""

import re
from collections import Counter
from pathlib import Path

import numpy as np

from petro.core.errors import InputError, abridged
from petro.core.logs import LogTable
from petro.core.notes import Notes
from petro.io.columns.headings import parse_heading
from petro.io.columns.kinds import TOPS
from petro.io.tables.table import Table, read_table
from petro.io.text.cells import is_counter, is_null, is_void
from petro.io.text.quantities import LENGTH
from petro.settings.reading import Input

Interval = tuple[str, float, float]

_ABSENT = re.compile(
    r"absent|missing|eroded|faulted( out)?|not (present|reached|penetrated|logged|picked|deposited|seen)"
    r"|n\.?[prl]\.?|n/[prl]|nde",
    re.IGNORECASE,
)
_GROUP = re.compile(r"\b(group|grp?|gp|supergroup)\b", re.IGNORECASE)
_ROUNDING = 1e-6  # metres


def read_tops(
    path: Path, options: Input, notes: Notes, likely_unit: str | None, logs: LogTable | None = None
) -> list[Interval]:
    """The name, top and bottom in metres of each interval. With no bottom, one ends where the next begins."""
    return tops_of(read_table(path, TOPS, options, notes), likely_unit, logs)


def tops_of(table: Table, likely_unit: str | None, logs: LogTable | None = None) -> list[Interval]:
    if not len(table):
        raise InputError(f"{table.path}: no tops. Give a row for each, under the headings NAME and MD.")
    if "top" not in table and not any(table.source.headings):
        _find_depths(table)
    table.require("top")
    _find_names(table)
    table.matching.report()
    _drop_other_surfaces(table)
    _drop_total(table)
    _drop_absent(table)
    tops, bottoms = table.depths(["top", "bottom"], likely_unit)
    table.refuse(np.isnan(tops), "this top has no depth")
    if (tops < 0).mean() > 0.5:
        raise InputError(f"{table.path}: {table.label('top')} is negative, as elevations are. Give measured depths.")
    bottoms[bottoms == 0] = np.nan  # as some surveys write "unknown"
    table.refuse(bottoms < tops, "this interval ends above its top")
    names = [f"zone {row + 1}" if is_void(name) else name for row, name in enumerate(table.texts("name"))]
    _check_repeats(table, names, tops)
    _check_restarts(table, tops)
    table.check_against(logs, tops, "tops")
    return _intervals(table, names, tops, bottoms)


def _find_depths(table: Table) -> None:
    """With no headings, the depths are the only numbers that do not count the rows; or tops beside their bases."""
    matching = table.matching
    numeric = [column for column in matching.free() if (matching.share_of_numbers(column) or 0) > 0.5]
    values = {column: table.measured(column, LENGTH, _is_absent)[0] for column in numeric}
    found = [column for column in numeric if not is_counter(values[column])]
    if len(found) == 2 and len(table) > 1 and np.allclose(values[found[0]][1:], values[found[1]][:-1]):
        matching.take(table.role("bottom"), found.pop())
    if len(found) != 1:
        raise InputError(
            f"{table.path}: it has no headings, and {len(found)} columns that could be depths. Begin it with a line "
            "such as NAME,MD, or give the column's number with --column top=NUMBER."
        )
    matching.take(table.role("top"), found[0])


def _find_names(table: Table) -> None:
    """Where no heading names them, the names are the one column of words that differ from row to row."""
    matching = table.matching
    if "name" in matching.declined or "name" in table.chosen:
        return
    if "name" in table and (len(table) == 1 or len({*table.texts("name")}) > 1):
        return
    shares = {column: matching.share_of_numbers(column) for column in matching.free()}
    counts = {at: len({*table.rows.texts(at)}) for at, share in shares.items() if share is not None and share < 0.5}
    found = [column for column, count in counts.items() if count > 1 or len(table) == 1]
    if len(found) > 1:
        raise InputError(
            f"{table.path}: {abridged(map(matching.label, found))} could each hold the names of the tops. Choose one "
            "with --column name=HEADING; if another names the wells, add --column well=HEADING."
        )
    if found:
        matching.take(table.role("name"), found[0])
    elif "name" not in table:
        table.notes.warn(
            f"{table.path.name} has no column of names, so its zones are numbered (--column name=HEADING)."
        )


def _drop_other_surfaces(table: Table) -> None:
    """Petrel lists faults and fluid contacts among the tops. Some files call every top `Other`."""
    for column in table.matching.free():
        if "type" in parse_heading(table.source.headings[column]).words:
            types = np.char.lower(table.rows.texts(column))
            is_other = np.isin(types, ["fault", "contact", "fluid contact", *["other"] * ("horizon" in types)])
            if is_other.any() and not is_other.all():
                names = abridged(np.array(table.texts("name"))[is_other].tolist())
                table.notes.assume(f"{table.path.name}: by their type, these are no tops and start no zone: {names}.")
                table.keep(~is_other)


def _drop_total(table: Table) -> None:
    """A spreadsheet's sum. `Total depth` is a marker, and stays."""
    if any(is_sum := [name.strip(": ").lower() in ("total", "sum", "grand total") for name in table.texts("name")]):
        table.notes.warn(f"{table.path.name}, {table.lines(is_sum)}: a total is no top, and was left out.")
        table.keep(np.logical_not(is_sum))


def _is_absent(cell: str) -> bool:
    return (is_null(cell) and not cell.startswith("#")) or bool(_ABSENT.fullmatch(cell))


def _drop_absent(table: Table) -> None:
    """A formation that the well did not meet is listed with no depth. A spreadsheet's error is not that."""
    errors = np.array([cell.startswith("#") and cell.upper() != "#N/A" for cell in table.texts("top")])
    table.refuse(errors, "this top has no depth")
    absent = np.isnan(table.numbers("top", lambda cell: is_null(cell) or _is_absent(cell)))
    if absent.any() and not absent.all():
        names = abridged(name for name, gone in zip(table.texts("name"), absent, strict=True) if gone and name)
        table.notes.warn(f"{table.path.name}, {table.lines(absent)}: no depth, so taken as absent: {names}.")
        table.keep(~absent)


def _check_repeats(table: Table, names: list[str], tops: np.ndarray) -> None:
    """A name may recur in a faulted or horizontal well. It also does where a column that is not known tells wells."""
    picks = dict.fromkeys(zip(names, tops, strict=True))
    if not (repeated := [name for name, count in Counter(name for name, _ in picks).items() if count > 1]):
        return
    for column in table.matching.free():
        groups = table.rows.texts(column)
        if all(groups) and 1 < len({*groups}) < len(groups) == len({*zip(groups, names, strict=True)}):
            raise InputError(
                f"{table.path}: the table seems to hold several wells or versions, as its tops repeat for each "
                f"{table.matching.label(column)} ({abridged(dict.fromkeys(groups))}). Choose one with "
                f"--column well={column + 1} --well NAME."
            )
    table.notes.warn(f"{table.path.name}: {abridged(repeated)} occur more than once. Check that it is of one well.")


def _check_restarts(table: Table, tops: np.ndarray) -> None:
    """Depths that go back up just where another column changes are those of another well, or of another rank."""
    restarts = np.diff(tops) < 0
    for column in table.matching.free() if 0 < 2 * restarts.sum() <= len(restarts) else ():
        cells = np.array(table.rows.texts(column))
        if np.array_equal(cells[1:] != cells[:-1], restarts):
            table.notes.warn(
                f"{table.path.name}: the depths begin again with each {table.matching.label(column)}. If that names "
                f"wells, choose one with --column well={column + 1} --well NAME."
            )
            return


def _intervals(table: Table, names: list[str], tops: np.ndarray, bottoms: np.ndarray) -> list[Interval]:
    """From the top down. Of nested intervals the inner ones are kept: the formations, and not their group."""
    order = sorted(
        range(len(tops)), key=lambda row: (tops[row], -np.nan_to_num(bottoms[row]), not _GROUP.search(names[row]))
    )
    rows = [row for row in order if bottoms[row] != tops[row]]
    kept: list[Interval] = []
    used = set()
    for row, below in zip(rows, [*rows[1:], None], strict=False):
        following = np.inf if below is None else tops[below]
        bottom = following if np.isnan(bottoms[row]) else bottoms[row]
        if below is not None and bottom > following + _ROUNDING:
            table.refuse(
                (np.arange(len(tops)) == row) & (bottoms[below] > bottom + _ROUNDING), "this interval overlaps the next"
            )
        elif bottom > tops[row]:
            kept.append((names[row], float(tops[row]), float(bottom)))
            used.add((names[row], tops[row]))
    if not kept:
        raise InputError(f"{table.path}: every interval ends at its top. Add --column bottom=none, or give the bases.")
    if dropped := [names[row] for row in order if (names[row], tops[row]) not in used]:
        table.notes.warn(
            f"{table.path.name}: no zone is made of {abridged(dropped)}, as each shares its top with another, "
            "holds others, or has no thickness."
        )
    return kept

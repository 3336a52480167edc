"""Writing curves and tables. Depths go back to the user's unit here."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path

import numpy as np

from petro.core.logs import LogTable
from petro.core.units import METRES_PER
from petro.core.version import __version__
from petro.io.results.well_header import DATUM_ENTRIES, WELL_ENTRIES

NULL = -999.25
_DEPTH_DECIMALS = 6
_DECIMALS = 9
_ROWS_AT_ONCE = 2000
_OWN_ENTRIES = ("VERS", "WRAP", "DLM", "STRT", "STOP", "STEP", "NULL", "WELL", "PROG")  # they describe one file only

Cell = str | float | bool | None


def _cell(value: Cell) -> str:
    if isinstance(value, str):
        # A spreadsheet would run text that begins like a formula.
        return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if value is None or value != value:
        return ""
    return f"{value + 0.0:.{_DECIMALS}f}".rstrip("0").rstrip(".")


def write_csv(path: Path, names: Sequence[str], rows: Iterable[Sequence[Cell]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(_cell, names))
        writer.writerows(map(_cell, row) for row in rows)


def _number_lines(columns: Sequence[np.ndarray], formats: Sequence[str], separator: str) -> Iterator[str]:
    """The rows as text, many at a time: formatting them one by one is most of a short run."""
    line = separator.join(formats) + "\n"
    for start in range(0, len(columns[0]), _ROWS_AT_ONCE):
        parts = [column[start : start + _ROWS_AT_ONCE] for column in columns]
        cells = [
            np.where(part, "true", "false").tolist() if part.dtype == bool else (part + 0.0).tolist() for part in parts
        ]
        yield (line * len(cells[0])) % tuple(chain.from_iterable(zip(*cells, strict=True)))


def write_number_csv(path: Path, names: Sequence[str], columns: Sequence[np.ndarray]) -> None:
    """`write_csv` for columns of numbers and truth values."""
    write_csv(path, names, ())
    formats = ["%s" if column.dtype == bool else "%.15g" for column in columns]
    with path.open("a", encoding="utf-8", newline="") as file:
        file.writelines(text.replace("nan", "") for text in _number_lines(columns, formats, ","))


def _columns(table: LogTable) -> list[np.ndarray]:
    depth = np.round(table.depth / METRES_PER[table.depth_unit], _DEPTH_DECIMALS)
    return [depth, *(np.round(curve.values, _DECIMALS) for curve in table.curves.values())]


def write_curves(table: LogTable, stem: Path) -> None:
    """Write `stem`.las and `stem`.csv."""
    if "TVD" in table:
        vertical = replace(
            table.curves["TVD"], values=table["TVD"] / METRES_PER[table.depth_unit], unit=table.depth_unit
        )
        table = replace(table, curves=table.curves | {"TVD": vertical})
    write_number_csv(stem.with_suffix(".csv"), ["DEPT", *table.curves], _columns(table))
    write_las(table, stem.with_suffix(".las"))


def _header_text(text: str) -> str:
    """Text that cannot break out of its header line. A colon would end the value in most readers."""
    return " ".join("".join(letter if letter.isprintable() else " " for letter in text).replace(":", ";").split())


def las_header(table: LogTable) -> str:
    """Every section before the data. Of `table.parameters`, those that describe the well go to ~Well."""
    import lasio

    depth = table.depth / METRES_PER[table.depth_unit]
    steps = np.diff(np.unique(depth))
    step = float(steps.mean()) if steps.size and np.ptp(steps) < 2e-3 * steps.mean() else 0.0
    las = lasio.LASFile()
    del las.version["DLM"]  # not part of LAS 2.0
    for name, entry in table.parameters.items():
        if name not in _OWN_ENTRIES:
            section, meanings = (las.well, WELL_ENTRIES) if name in WELL_ENTRIES else (las.params, DATUM_ENTRIES)
            mnemonic, unit = (_header_text(text).replace(" ", "") for text in (name.replace(".", "_"), entry.unit))
            section[mnemonic] = lasio.HeaderItem(mnemonic, unit, _header_text(entry.value), meanings.get(name, ""))
    las.well["WELL"].value = _header_text(table.well)
    las.well["NULL"].value = NULL
    las.params["PROG"] = lasio.HeaderItem("PROG", value=f"fmi-petro {__version__}", descr="Program")
    las.append_curve("DEPT", depth[:1], unit=table.depth_unit.upper(), descr="Measured depth")
    for name, curve in table.curves.items():
        las.append_curve(name, np.zeros(1), unit=curve.unit, descr=_header_text(curve.description))
    text, (first, last) = io.StringIO(), (f"{end:.{_DEPTH_DECIMALS}f}" for end in depth[[0, -1]])
    las.write(text, version=2.0, wrap=False, STRT=first, STOP=last, STEP=round(step, 10))
    return text.getvalue().rpartition("\n~A")[0]


def write_las(table: LogTable, path: Path) -> None:
    header = las_header(table)
    formats = [f"%13.{_DEPTH_DECIMALS}f"]
    formats += ["%7.0f" if curve.values.dtype.kind in "iub" else f"%14.{_DECIMALS}f" for curve in table.curves.values()]
    # The mark tells readers that the header is Unicode; a plain ASCII file is better without it.
    with path.open("w", encoding="ascii" if header.isascii() else "utf-8-sig", newline="\n") as file:
        file.write(header + "\n~ASCII\n")
        file.writelines(text.replace("    nan", str(NULL)) for text in _number_lines(_columns(table), formats, " "))

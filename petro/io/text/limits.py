"""The largest tables that are read."""

from pathlib import Path

from petro.core.errors import InputError
from petro.io.text.archives import unpacked
from petro.io.text.text import open_binary

MOST_ROWS = 5_000_000
MOST_COLUMNS = 4096
_HEADER_LINES = 10_000


def check_size(name: object, rows: int, columns: int) -> None:
    if rows > MOST_ROWS:
        raise InputError(f"{name}: {rows:,} rows is past the limit of {MOST_ROWS:,}. Split it, or check its depths.")
    if columns > MOST_COLUMNS:
        raise InputError(
            f"{name}: {columns:,} columns is past the limit of {MOST_COLUMNS:,}. Depth must run down the rows; "
            "if it does, resample round the hole."
        )


def check_text_size(path: Path, columns: int) -> None:
    """For text with one line a row. Counting lines is far quicker than parsing them."""
    check_size(path, 0, columns)
    if unpacked(path).stat().st_size > 2 * MOST_ROWS:
        with open_binary(path) as file:
            lines = sum(chunk.count(b"\n") for chunk in iter(lambda: file.read(1 << 22), b""))
        if lines > MOST_ROWS + _HEADER_LINES:
            check_size(path, lines, columns)

"""Opening files, and decoding text in whatever encoding it was saved."""

import codecs
import io
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from petro.core.errors import InputError
from petro.core.notes import Notes

_CHUNK = 1 << 20
_LONGEST_LINE = 1 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY_FORMS = {
    b"PK\x03\x04": "a zip archive (an NPZ file or a workbook)",
    b"\xd0\xcf\x11\xe0": "a workbook",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"%PDF": "a PDF document",
    b"\x1f\x8b": "a compressed archive",
}


def open_binary(path: Path) -> BinaryIO:
    """The file, open for reading; an `InputError` where it is absent, unreadable or empty."""
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder. Name a file in it.")
        if path.stat().st_size == 0:
            raise InputError(f"{path}: the file is empty. Export or copy it again.")
        return path.open("rb")
    except FileNotFoundError:
        raise InputError(f"{path}: no such file. Check the path.") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path and its permissions.") from None


def first_bytes(path: Path, count: int = 4096) -> bytes:
    with open_binary(path) as file:
        return file.read(count)


def detect_encoding(path: Path, notes: Notes, code_page: str | None = None) -> str:
    """Unicode where the bytes say so; else `code_page`; else a reported guess."""
    head = first_bytes(path)
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    for start, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[start::2].count(0) > 0.3 * len(head) and not head[1 - start :: 2].count(0):
            return encoding
    form = next((form for magic, form in _BINARY_FORMS.items() if head.startswith(magic)), None)
    if form or b"\x00" in head:
        raise InputError(f"{path}: this is {form or 'binary data'}, not text. Export the table as LAS or CSV.")
    sample = _first_non_utf8(path)
    if sample is None:
        return "utf-8"
    if code_page:
        try:
            "".encode(code_page)
        except LookupError:
            raise InputError(f"input.encoding: '{code_page}' is not an encoding. Try cp1252 or cp1251.") from None
        return code_page
    guess = _guess_code_page(sample)
    notes.assume(f"{path.name} is not Unicode; its text was read as {guess} (--set input.encoding=NAME to change).")
    return guess


def _first_non_utf8(path: Path) -> bytes | None:
    decoder = codecs.getincrementaldecoder("utf-8")()
    with open_binary(path) as file:
        while chunk := file.read(_CHUNK):
            try:
                decoder.decode(chunk)
            except UnicodeDecodeError:
                return chunk
    return None


def _guess_code_page(sample: bytes) -> str:
    # Other alphabets make whole words of high bytes; Western text has only stray accents and unit signs.
    words = [word for word in sample.split() if sum(byte > 127 for byte in word) >= max(3, 0.6 * len(word))]
    if not words:
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(b" ".join(words[:200] * 20), cp_isolation=["cp1251", "cp1256"], threshold=1.0).best()
    return best.encoding if best else "cp1252"


def read_lines(path: Path, encoding: str) -> Iterator[tuple[int, str]]:
    """Each line with its number, counted from 1, and without its ending."""
    with io.TextIOWrapper(open_binary(path), encoding=encoding, errors="replace") as file:
        for number, line in enumerate(iter(lambda: file.readline(_LONGEST_LINE), ""), 1):
            if len(line) == _LONGEST_LINE:
                raise InputError(f"{path}, line {number}: over a million characters long, so this is not a table.")
            yield number, line.rstrip("\n\x1a")


def read_text(path: Path, notes: Notes, code_page: str | None = None) -> str:
    return "".join(f"{line}\n" for _, line in read_lines(path, detect_encoding(path, notes, code_page)))

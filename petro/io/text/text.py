"""Opening files, and decoding text in whatever encoding it was saved."""

import codecs
import io
import os
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from petro.core.errors import InputError
from petro.core.notes import Notes
from petro.io.text.archives import unpacked
from petro.io.text.code_pages import guess_code_page

_CHUNK = 1 << 20
_LONGEST_LINE = 1 << 20
_WHOLE_PER_DAMAGED = 5  # letters; text in a code page is seldom valid UTF-8 so often
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PADDING = b"\x00\x1a"  # with which tapes and old programs fill a file's last block
_ARCHIVE = "an archive"
_BINARY_FORMS = {
    b"PK\x03\x04": "an NPZ file or an office document",
    b"\xd0\xcf\x11\xe0": "a workbook",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"%PDF": "a PDF document",
    **dict.fromkeys((b"\x1f\x8b", b"BZh9", b"\xfd7zXZ", b"7z\xbc\xaf", b"Rar!"), _ARCHIVE),
}


def open_binary(path: Path) -> BinaryIO:
    """The file, or the one packed in it, open for reading; an `InputError` where it is absent, unreadable or empty."""
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder. Name a file in it.")
        if (content := unpacked(path)).stat().st_size == 0:
            raise InputError(f"{path}: the file is empty. Export or copy it again.")
        return content.open("rb")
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
    if form == _ARCHIVE or head[257:262] == b"ustar":
        raise InputError(f"{path}: this kind of archive is not read. Unpack it, and name the file in it.")
    if form or b"\x00" in (head.rstrip(_PADDING) or head):
        raise InputError(f"{path}: this is {form or 'binary data'}, not text. Export the table as LAS or CSV.")
    if _last_bytes(path).endswith(b"\x00"):
        notes.assume(f"{path.name} ends in zero bytes, which are taken for padding. Check that no rows are missing.")
    sample = _first_non_utf8(path)
    if sample is None:
        return "utf-8"
    if code_page:
        try:
            "".encode(code_page)
        except LookupError:
            raise InputError(f"input.encoding: '{code_page}' is not an encoding. Try cp1252 or cp1251.") from None
        return code_page
    as_utf8 = sample.decode("utf-8", "replace")
    damaged = as_utf8.count("\ufffd")
    is_utf8 = sum(not letter.isascii() for letter in as_utf8) > _WHOLE_PER_DAMAGED * damaged
    guess = "utf-8" if is_utf8 else guess_code_page(sample)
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


def read_lines(path: Path, encoding: str) -> Iterator[tuple[int, str]]:
    """Each line with its number, counted from 1, and without its ending."""
    with io.TextIOWrapper(open_binary(path), encoding=encoding, errors="replace") as file:
        for number, line in enumerate(iter(lambda: file.readline(_LONGEST_LINE), ""), 1):
            line = line.rstrip("\x00")  # only the last line can end so
            if len(line) == _LONGEST_LINE:
                raise InputError(f"{path}, line {number}: over a million characters long, so this is not a table.")
            yield number, line.rstrip("\n\x1a")


def read_text(path: Path, notes: Notes, code_page: str | None = None) -> str:
    """Whole, with lines of any length."""
    with io.TextIOWrapper(open_binary(path), detect_encoding(path, notes, code_page), "replace") as file:
        return file.read().rstrip("\x00\x1a")


def _last_bytes(path: Path) -> bytes:
    with open_binary(path) as file:
        file.seek(max(0, file.seek(0, io.SEEK_END) - 4))
        return file.read()


def ends_in_mid_line(path: Path) -> bool:
    return not _last_bytes(path).rstrip(b"\x00").endswith((b"\r", b"\n", b"\x1a"))


def cure_for_line(path: Path, encoding: str, line: int, otherwise: str) -> str:
    """What to do about a short line. Only the last of a file, cut before its end, speaks of truncation."""
    if encoding and ends_in_mid_line(path) and all(number <= line for number, _ in read_lines(path, encoding)):
        return "The file ends in this line, so it may be truncated: copy it again, or mend the line."
    return otherwise


def replace_text(path: Path, text: str) -> None:
    """The file is replaced whole, and is on the disk when this returns."""
    partial = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        with partial.open("w", encoding="utf-8") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)

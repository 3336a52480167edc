"""Files inside gzip, or alone inside zip. They are unpacked once, to a temporary file."""

import gzip
import shutil
import weakref
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import lru_cache
from pathlib import Path
from typing import IO

from petro.core.errors import InputError, abridged
from petro.io.text.scratch import temporary_folder

_GZIP, _ZIP = b"\x1f\x8b\x08", b"PK\x03\x04"
_LARGEST = 16 << 30  # bytes: an image at the size limits, as text
_CHUNK = 1 << 20
_OF_A_DESKTOP = ("/", ".DS_Store", "Thumbs.db", "desktop.ini")
_OF_A_DOCUMENT = ("[Content_Types].xml", "mimetype")


def zip_members(path: Path) -> list[str]:
    """The files of a zip archive, without what a desktop adds; none if it is not one, or is damaged."""
    try:
        with zipfile.ZipFile(path) as archive:
            names = archive.namelist()
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
        return []
    return [name for name in names if not name.endswith(_OF_A_DESKTOP) and not name.startswith("__MACOSX/")]


def unpacked(path: Path) -> Path:
    """Where the content of `path` lies on disk: itself, unless it is an archive. NPZ files and workbooks are none."""
    try:
        with path.open("rb") as file:
            head = file.read(4)
        status = path.stat()
    except OSError:
        return path  # whoever opens it says why
    if not head.startswith((_GZIP, _ZIP)):
        return path
    return _unpack(path, head == _ZIP, (status.st_ino, status.st_mtime_ns, status.st_size))[0]


@lru_cache(maxsize=32)
def _unpack(path: Path, is_zip: bool, version: object) -> tuple[Path, object]:
    """And a token: the folder is deleted with the last reference to that."""
    member = None
    if is_zip:
        members = zip_members(path)
        if not members and path.suffix.lower() in (".zip", ".xlsx"):
            raise InputError(f"{path}: it is truncated or damaged, and none of it is readable. Copy it again.")
        if not members or any(name.endswith(".npy") or name in _OF_A_DOCUMENT for name in members):
            return path, None
        if len(members) > 1:
            raise InputError(f"{path}: it holds {len(members)} files ({abridged(members)}). Unpack it, and name one.")
        member = members[0]
    with ExitStack() as stack:
        target = stack.enter_context(temporary_folder()) / path.name
        _copy(path, member, target)
        kept = ExitStack()
        weakref.finalize(kept, stack.pop_all().close)
    return target, kept


@contextmanager
def _content(path: Path, member: str | None) -> Iterator[IO[bytes] | gzip.GzipFile]:
    if member is None:
        with gzip.open(path) as file:
            yield file
    else:
        with zipfile.ZipFile(path) as archive, archive.open(member) as packed:
            yield packed


def _copy(path: Path, member: str | None, target: Path) -> None:
    room, size = min(_LARGEST, shutil.disk_usage(target.parent).free // 2), 0
    try:
        with _content(path, member) as source, target.open("wb") as copy:
            while chunk := source.read(_CHUNK):
                size += copy.write(chunk)
                if size > room:
                    raise InputError(f"{path}: it unpacks to more than {room / 1e9:.1f} GB. Unpack it yourself.")
    except (RuntimeError, NotImplementedError):
        raise InputError(f"{path}: it needs a password, or is packed in an unknown way. Unpack it yourself.") from None
    except (EOFError, zlib.error, gzip.BadGzipFile, zipfile.BadZipFile) as error:
        raise InputError(f"{path}: the archive is truncated or damaged ({error}). Copy it again.") from None

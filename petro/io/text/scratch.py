"""Working folders that one process holds. The system frees the lock of a killed one, so others can tell, and clear."""

import hashlib
import platform
import secrets
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

_TEMPORARY_PREFIX = "fmi-petro-"
_LOCK = ".lock"


class InUseError(Exception):
    """Another run holds the folder."""


def short_key(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:12]


def lock_of(folder: Path) -> Path:
    return folder.with_name(folder.name + _LOCK)


def disposable_mark(folder: Path) -> Path:
    """The file that lets any run on this machine remove the folder. Some file systems do not share their locks."""
    return folder / f"disposable-{short_key(platform.node())}"


@contextmanager
def holding(folder: Path, patience: float = 0.0) -> Iterator[None]:
    """Lock the name of a folder, which need not exist, waiting for up to `patience` seconds."""
    lock = FileLock(lock_of(folder), timeout=patience)
    try:
        lock.acquire()
    except Timeout:
        raise InUseError from None
    try:
        yield
    finally:
        with suppress(OSError):  # on Windows it cannot go while it is held, and `release` removes it
            lock_of(folder).unlink()
        lock.release()


@contextmanager
def disposable(folder: Path, mode: int = 0o777) -> Iterator[Path]:
    """Make a folder whose name is held, and remove it afterwards.

    On Windows a private `mode` would pass to all that is made inside, and stay with it when it is moved out.
    """
    try:
        folder.mkdir(mode=mode)
        disposable_mark(folder).touch()
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def clear_abandoned(parent: Path, prefix: str) -> None:
    """Remove the disposable folders that killed runs left in `parent`."""
    with suppress(OSError):
        for lock in list(parent.glob(f"{prefix}*{_LOCK}")):
            folder = lock.with_suffix("")
            with suppress(InUseError, OSError):  # it is live, or another user's
                if disposable_mark(folder).exists():
                    with holding(folder):
                        shutil.rmtree(folder)


@contextmanager
def temporary_folder() -> Iterator[Path]:
    """A private folder among the system's temporary files."""
    parent = Path(tempfile.gettempdir())
    clear_abandoned(parent, _TEMPORARY_PREFIX)
    folder = parent / (_TEMPORARY_PREFIX + secrets.token_hex(8))
    with holding(folder), disposable(folder, 0o700):
        yield folder

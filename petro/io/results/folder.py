"""An output folder that appears whole or not at all, and that one run writes at a time."""

import json
import os
import shutil
import threading
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from petro.core.errors import InputError
from petro.io.text.scratch import InUseError, clear_abandoned, disposable, disposable_mark, holding, lock_of, short_key

STAGING_PREFIX = ".fmi-petro-partial-"
_PATIENCE = 0.5  # seconds; a run that is only clearing up lets go within this
_JOURNAL = "stale.json"  # in a working folder, from when the swap of its files begins
_DESTINATIONS: dict[Path, Path] = {}  # of the staging folders that are open
_RESERVED: dict[Path, tuple[Path, threading.Lock]] = {}  # by target: its working folder, and who is writing there


@contextmanager
def reserved(target: Path) -> Iterator[None]:
    """Keep other processes out of `target`, which need not exist, and clear what a killed run left of it.

    This process may still write there through `output_folder`, any number of times.
    """
    place = Path(os.path.realpath(target))
    if place.exists() and not place.is_dir():
        raise InputError(f"{target}: this is a file, not a folder. Choose another name with -o.")
    with ExitStack() as stack:
        try:
            work = _take_over(place, stack)
        except InUseError:
            raise _in_use(target) from None
        except (PermissionError, NotADirectoryError, FileNotFoundError) as error:
            raise InputError(
                f"{target}: cannot write here ({error.strerror}). Choose another folder with -o."
            ) from None
        _RESERVED[place] = work, threading.Lock()
        stack.callback(_RESERVED.pop, place)
        yield


@contextmanager
def output_folder(
    target: Path,
    own: Sequence[str],
    inputs: Sequence[Path],
    *,
    overwrite: bool,
    command: str = "",
    outdated: Sequence[str] = (),
) -> Iterator[Path]:
    """Yield a staging folder, whose files move to `target` if the block ends without an exception.

    `own` has glob patterns for the files that this command may write. Those that an earlier run left, and this one
    does not replace, are removed, so that the folder never mixes two runs. With `command`, a folder that another
    command wrote is refused, as its record would be lost. The files `outdated` go too, though the record omits them.
    """
    with _working_folder(target) as work:
        if command and (earlier := read_summary(target).get("command", command)) != command:
            raise InputError(f"{target}: this holds the results of `{earlier}`. Choose another folder with -o.")
        _check_target(target, own, inputs, overwrite)
        staging = work / "new"
        staging.mkdir()
        _DESTINATIONS[staging] = target.absolute()
        try:
            yield staging
        finally:
            del _DESTINATIONS[staging]
        if target.exists():
            stale = sorted({*_earlier_files(target, own), *outdated} - set(files_in(staging)))
            disposable_mark(work).unlink()
            (work / _JOURNAL).write_text(json.dumps(stale), encoding="utf-8")
            _swap_files(work, target, stale)
        else:
            target.parent.mkdir(parents=True, exist_ok=True)
            staging.rename(target)


def destination(folder: Path) -> Path:
    """Where the files of a staging folder will lie. Any other folder is its own destination."""
    return _DESTINATIONS.get(folder, folder)


def files_in(folder: Path) -> list[str]:
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())


def _in_use(target: Path) -> InputError:
    return InputError(f"{target}: another run is using this folder. Wait until it ends, or choose another with -o.")


def _take_over(place: Path, stack: ExitStack) -> Path:
    """Hold the working folder of `place`, which lies in the nearest folder that exists, until `stack` closes."""
    chain = [folder for folder in (place, *place.parents) if folder.exists()]
    if not chain[0].is_dir():
        raise NotADirectoryError(0, f"{chain[0]} is a file")
    work = _work_in(chain[0], place)
    stack.enter_context(holding(work, _PATIENCE))
    _recover(work, place)
    # Folders may have been made since another run began, which then works further up, or further down.
    for other in (_work_in(folder, place) for folder in (place, *place.parents) if folder != chain[0]):
        if os.path.lexists(lock_of(other)):
            with holding(other, _PATIENCE):
                _recover(other, place)
    for folder in chain[:2]:
        clear_abandoned(folder, STAGING_PREFIX)
    return work


def _work_in(home: Path, place: Path) -> Path:
    return home / (STAGING_PREFIX + short_key(os.path.normcase(place.relative_to(home))))


def _recover(work: Path, place: Path) -> None:
    """Remove what a killed run left. If it was killed as it swapped its files in, it was complete: finish that."""
    try:
        stale = json.loads((work / _JOURNAL).read_text(encoding="utf-8"))
    except (OSError, ValueError):
        stale = None
    if stale is not None and place.is_dir():
        _swap_files(work, place, stale)
    shutil.rmtree(work, ignore_errors=True)


@contextmanager
def _working_folder(target: Path) -> Iterator[Path]:
    place = Path(os.path.realpath(target))
    with ExitStack() as stack:
        if place not in _RESERVED:
            stack.enter_context(reserved(target))
        work, writer = _RESERVED[place]
        if not writer.acquire(blocking=False):
            raise _in_use(target)
        stack.callback(writer.release)
        yield stack.enter_context(disposable(work))


def _check_target(target: Path, own: Sequence[str], inputs: Sequence[Path], overwrite: bool) -> None:
    if not target.exists():
        return
    if not overwrite and any(not path.name.startswith(STAGING_PREFIX) for path in target.iterdir()):
        raise InputError(f"{target}: the folder already holds files. Choose another, or add --overwrite.")
    for path in (path for pattern in own for path in target.glob(pattern)):
        if path.is_dir():
            raise InputError(f"{path}: a folder stands where the run writes a file. Move it, or choose another -o.")
        if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
            raise InputError(f"{path}: this input would be overwritten. Copy it elsewhere, or choose another -o.")


def refuse_half_replaced(folder: Path) -> None:
    if not (folder / "summary.json").exists() and any(folder.glob(f"{STAGING_PREFIX}*/{_JOURNAL}")):
        raise InputError(
            f"{folder}: a run is replacing its files, or was killed as it did. Wait, or run it again with --overwrite."
        )


def read_summary(target: Path) -> dict[str, Any]:
    """The folder's summary.json; empty if it has none that can be read."""
    refuse_half_replaced(target)
    try:
        return dict(json.loads((target / "summary.json").read_text(encoding="utf-8")))
    except (OSError, ValueError, TypeError):
        return {}


def _earlier_files(target: Path, own: Sequence[str]) -> list[str]:
    """The files of this command that the folder's summary lists."""
    listed = read_summary(target).get("files")
    listed = set(map(str, listed)) if isinstance(listed, list) else set()
    present = (path.relative_to(target).as_posix() for pattern in own for path in target.glob(pattern))
    return [name for name in present if name in listed]


def _swap_files(work: Path, target: Path, stale: list[str]) -> None:
    staging, backup = work / "new", work / "old"
    # The summary vouches for the other files, so it goes first and comes back last.
    new = sorted(files_in(staging), key="summary.json".__eq__)
    old = [name for name in new[::-1] + stale if (target / name).is_file()]
    moves = [(target / name, backup / name) for name in old] + [(staging / name, target / name) for name in new]
    started = 0
    try:
        for source, destination in moves:
            destination.parent.mkdir(parents=True, exist_ok=True)
            started += 1
            source.replace(destination)
    except BaseException:
        for source, destination in reversed(moves[:started]):
            if not source.exists():
                destination.replace(source)
        raise

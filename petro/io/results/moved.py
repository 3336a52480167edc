"""Finding a run's input again, by its checksum, after the project has moved."""

import hashlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from petro.io.text.text import open_binary


def checksum(path: Path) -> str:
    open_binary(path).close()  # which says why a file cannot be read; the sum is of an archive as it is, packed
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def unchanged_copies(folder: Path, path: Path, record: Mapping[str, Any]) -> Iterator[Path]:
    """Where the file lies that the run in `folder` read as `path`, and has this `record` of among its inputs."""
    for place in _places(folder, path):
        if place.is_file() and place.stat().st_size == record.get("bytes") and checksum(place) == record.get("sha256"):
            yield place


def _places(folder: Path, path: Path) -> Iterator[Path]:
    """The path was typed in a folder that is not known, so each of its tails is tried from each likely one."""
    yield folder / path
    for home in dict.fromkeys((folder.absolute(), *folder.absolute().parents, *folder.resolve().parents, Path.cwd())):
        yield from (home.joinpath(*path.parts[first:]) for first in range(len(path.parts)))

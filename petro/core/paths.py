"""Paths as a caller may give them."""

import os
from collections.abc import Iterable
from pathlib import Path

AnyPath = str | os.PathLike[str]
AnyPaths = AnyPath | Iterable[AnyPath]


def path_list(paths: AnyPaths) -> list[Path]:
    """One path or several, as a list. A string is one path, and not its letters."""
    return [Path(paths)] if isinstance(paths, str | os.PathLike) else [Path(path) for path in paths]

"""Where a run's input files are, so that `fmi review` can read them again."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from fmi.io.edits import FILE_NAME, read_edits
from fmi.settings import Settings
from petro.core.errors import InputError
from petro.core.notes import Notes
from petro.io.results.moved import checksum, unchanged_copies

_TABLES = (
    ("orientation", "survey_file"), ("picks", "table_file"), ("picks", "learned_file"), ("net", "tops_file"),
    ("permeability", "rock_types_file"),
)  # fmt: skip


def record_sources(folder: Path, images: Sequence[Path], logs: Sequence[Path], core: Path | None) -> dict[str, Any]:
    """The summary's `sources`: the inputs by role, in the order of its `inputs`."""

    def named(paths: Sequence[Path]) -> list[str]:
        return [
            (path.relative_to(folder) if path.is_relative_to(folder) else path.absolute()).as_posix() for path in paths
        ]

    return {"images": named(images), "logs": named(logs), "core": named([core] if core else [])}


def find_sources(folder: Path, summary: dict[str, Any]) -> tuple[list[Path], list[Path], Path | None]:
    """The images, logs and core of the run in `folder`, which may have moved together with them."""
    if "sources" not in summary:
        raise InputError(
            f"{folder}: an older version wrote this run, and did not record where its inputs are. "
            "Run it again, with its params.toml as --config."
        )
    records = iter(summary["inputs"])
    images, logs, core = (
        [_find(folder, Path(name), next(records)) for name in summary["sources"][role]]
        for role in ("images", "logs", "core")
    )
    return images, logs, core[0] if core else None


def with_tables_found(folder: Path, summary: dict[str, Any], settings: Settings, notes: Notes) -> Settings:
    """The settings with the survey, picks and tops where they now lie. params.toml names them from its own folder."""
    for section, key in _TABLES:
        options = getattr(settings, section)
        if not (path := getattr(options, key)):
            continue
        records = [record for record in summary["inputs"] if Path(record["path"]).name == path.name]
        if path.is_file() and checksum(path) in (record["sha256"] for record in records):
            continue
        if found := next(filter(None, (_unchanged(folder, Path(one["path"]), one) for one in records)), None):
            settings = settings.changed(**{section: options.changed(**{key: found.absolute()})})
        elif path.is_file():
            notes.warn(
                f"{path} has changed since the run, so what you see may differ from the outputs until you Apply."
            )
        else:
            raise _gone(path, folder)
    return settings


def _unchanged(folder: Path, path: Path, record: dict[str, Any]) -> Path | None:
    return next(unchanged_copies(folder, path, record), None)


def _gone(path: Path, folder: Path) -> InputError:
    return InputError(f"{path}: the run read this file, and it is gone. Put it back, or copy it into {folder}.")


def _find(folder: Path, path: Path, record: dict[str, Any]) -> Path:
    if place := _unchanged(folder, path, record):
        return place
    if (folder / path).exists():
        raise InputError(f"{folder / path}: it has changed since the run. Run again with --overwrite; edits are kept.")
    raise _gone(folder / path, folder)


def notes_on_edits(folder: Path, settings: Settings) -> Notes:
    """A run's first notes: a warning if its folder holds edits that it is not going to apply."""
    notes, kept, given = Notes(), folder / FILE_NAME, settings.picks.edits_file
    if kept.is_file() and not (given and given.exists() and given.samefile(kept)):
        try:
            count = len(read_edits(kept, Notes()).edits)
        except InputError:
            count = 1  # whatever it holds is not applied
        if count:
            notes.warn(f"{kept} was kept, but its edits are not in these results. Add --edits {kept} to apply them.")
    return notes

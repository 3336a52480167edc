"""FIELD.toml: shared sections, as in any config, and one `[[wells]]` table for each well."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fmi.commands.run import RunFiles
from fmi.settings import Settings
from petro.config import read_config, settings_from, with_paths_from
from petro.core.errors import InputError, nearest_hint

_FILE_KEYS = ("images", "logs", "core", "config")
_RESERVED = re.compile(r"con|prn|aux|nul|com\d|lpt\d|summary\.json|field_summary\.csv", re.IGNORECASE)


@dataclass(frozen=True)
class Well:
    name: str
    folder: str  # its name, made safe for any file system
    files: RunFiles
    settings: Settings


def _merged(shared: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    both = {key for key in own if isinstance(own[key], dict) and isinstance(shared.get(key), dict)}
    return shared | own | {key: shared[key] | own[key] for key in both}


def _paths(entry: dict[str, Any], key: str, folder: Path, origin: str) -> list[Path]:
    value = entry.pop(key, [])
    names = [value] if isinstance(value, str) else value
    if (
        not isinstance(names, list)
        or not all(isinstance(name, str) for name in names)
        or (key in ("core", "config") and names[1:])
    ):
        raise InputError(
            f'{origin}{key} must name {"files" if key.endswith("s") else "one file"}, as in {key} = "a/b".'
        )
    return [(folder / name).absolute() for name in names]


def read_field(
    path: Path, config: Path | None = None, assignments: Sequence[str] = (), flags: Mapping[str, Any] | None = None
) -> list[Well]:
    """Each well's settings are `config`, then the field's, then its own config and keys, then `--set` and flags."""
    shared = read_config(path, Settings)
    entries = shared.pop("wells", None)
    if not isinstance(entries, list) or not entries or not all(isinstance(entry, dict) for entry in entries):
        raise InputError(f"{path}: it lists no wells. Give each a [[wells]] table with a name and its images.")
    shared = _merged(read_config(config, Settings) if config else {}, shared)
    wells: dict[str, Well] = {}
    for number, entry in enumerate(entries, 1):
        name = str(entry.pop("name", "")).strip()
        origin = f"{path}, well {name or number}: "
        if not isinstance(entry.get("image", {}), dict):
            entry["images"] = entry.pop("image")
        images, logs, core, own_config = (_paths(entry, key, path.parent, origin) for key in _FILE_KEYS)
        if unknown := [key for key in entry if key not in Settings.model_fields]:
            raise InputError(
                f"{origin}{unknown[0]} is not a known key. "
                f"{nearest_hint(unknown[0], ['name', *_FILE_KEYS, *Settings.model_fields])}"
            )
        if not name or not images:
            raise InputError(f'{origin}it needs a name and images, as in name = "W-1" and images = ["w1.dlis"].')
        tree = _merged(shared, read_config(own_config[0], Settings)) if own_config else shared
        settings = settings_from(
            Settings, _merged(tree, with_paths_from(path.parent, entry)), origin, assignments, flags
        )
        folder = re.sub(r"[^\w.+ -]", "_", name).strip(". ")[:80] or "_"
        folder += "_" * bool(_RESERVED.fullmatch(folder))
        if other := wells.get(folder.casefold()):
            raise InputError(f"{origin}it would share the folder '{folder}' with well {other.name}. Rename one.")
        wells[folder.casefold()] = Well(
            name, folder, RunFiles.of(images, logs, next(iter(core), None), settings), settings
        )
    return list(wells.values())

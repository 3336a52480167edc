"""FIELD.toml: shared sections, as in any config, and one `[[wells]]` table for each well."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fmi.commands.run import RunFiles
from fmi.settings import Settings
from petro.commands.export import check_options, export_layers
from petro.commands.geomodel import FORMATS as FOLLOWING_THE_HOLE
from petro.config import read_config, settings_from, with_paths_from
from petro.core.errors import InputError, nearest_hint
from petro.settings.export import Export

_LISTS = ("images", "logs")
_FILE_KEYS = (*_LISTS, "core", "config")
_SHORT_KEYS = {"learned": ("picks", "learned_file"), "rock_types": ("permeability", "rock_types_file")}
FIELD_FILES = (
    "field_summary.csv", "summary.json", "shmax_map.png", "field.html", "field_sets.csv", "field_fractures.csv",
)  # fmt: skip
_RESERVED = re.compile("|".join([r"con|prn|aux|nul|com\d|lpt\d", *map(re.escape, FIELD_FILES)]), re.IGNORECASE)


@dataclass(frozen=True)
class Well:
    name: str
    folder: str  # its name, made safe for any file system
    files: RunFiles
    settings: Settings  # of its run, which is not repeated for a change of the export
    export: Export = Export()  # noqa: RUF009 - it is frozen

    def export_into(self, folder: Path, *, plots: bool) -> dict[str, Any]:
        """Export the run in `folder`, if a format is asked for. The result is its cells of the field's table."""
        if self.export.format is None:
            return {}
        curves = folder / ("porosity.las" if self.files.logs else "image_curves.las")
        settings = self.settings.changed(export=self.export)
        try:
            summary = export_layers(curves, folder / "export", settings=settings, plots=plots, overwrite=True)
        except InputError as error:
            return {"status": "bad input", "error": f"it ran, but could not be exported. {error}"}
        return {"export": self.export.format, "export_warnings": len(summary["warnings"])}


def _export_of(settings: Settings, files: RunFiles, origin: str) -> Export:
    """Checked before any well is run. With no thickness of layer, the well's own tops serve."""
    options = settings.export
    if options.format is None or (options.format == "dfn" and not files.images):
        return options.changed(format=None)
    if not (options.layer or options.tops_file):
        options = options.changed(tops_file=settings.net.tops_file)
    try:
        check_options(options)
    except InputError as error:
        raise InputError(f"{origin}{error}") from None
    if options.format not in FOLLOWING_THE_HOLE and not files.logs:
        raise InputError(f"{origin}the {options.format} format needs logs. Give them, or export it as rms or dfn.")
    if options.format not in FOLLOWING_THE_HOLE and not (options.layer or options.tops_file or options.flow_zones):
        raise InputError(f"{origin}say how to cut the layers: --layer 2m, export.layer or export.tops_file.")
    return options


def _for_files(settings: Settings, logs: list[Path], core: list[Path]) -> Settings:
    """What a field shares is applied to those of its wells that have the files for it."""
    porosity = settings.porosity.changed(calibrate=settings.porosity.calibrate and bool(core))
    permeability = settings.permeability if logs else settings.permeability.changed(rock_types_file=None)
    return settings.changed(porosity=porosity, permeability=permeability)


def _merged(shared: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    both = {key for key in own if isinstance(own[key], dict) and isinstance(shared.get(key), dict)}
    return shared | own | {key: shared[key] | own[key] for key in both}


def _paths(entry: dict[str, Any], key: str, folder: Path, origin: str) -> list[Path]:
    value = entry.pop(key, [])
    names = [value] if isinstance(value, str) else value
    if (
        not isinstance(names, list)
        or not all(isinstance(name, str) for name in names)
        or (key not in _LISTS and names[1:])
    ):
        raise InputError(f'{origin}{key} must name {"files" if key in _LISTS else "one file"}, as in {key} = "a/b".')
    return [(folder / name).absolute() for name in names]


def _with_short_keys(table: dict[str, Any], folder: Path, origin: str) -> dict[str, Any]:
    for short, (section, key) in _SHORT_KEYS.items():
        for path in _paths(table, short, folder, origin):
            table = _merged(table, {section: {key: str(path)}})
    return table


def read_field(
    path: Path, config: Path | None = None, assignments: Sequence[str] = (), flags: Mapping[str, Any] | None = None
) -> list[Well]:
    """Each well's settings are `config`, then the field's, then its own config and keys, then `--set` and flags."""
    shared = read_config(path, Settings)
    entries = shared.pop("wells", None)
    if not isinstance(entries, list) or not entries or not all(isinstance(entry, dict) for entry in entries):
        raise InputError(f"{path}: it lists no wells. Give each a [[wells]] table with a name and its images.")
    shared = _with_short_keys(shared, path.parent, f"{path}: ")
    shared = _merged(read_config(config, Settings) if config else {}, shared)
    wells: dict[str, Well] = {}
    for number, entry in enumerate(entries, 1):
        name = str(entry.pop("name", "")).strip()
        origin = f"{path}, well {name or number}: "
        if not isinstance(entry.get("image", {}), dict):
            entry["images"] = entry.pop("image")
        images, logs, core, own_config = (_paths(entry, key, path.parent, origin) for key in _FILE_KEYS)
        entry = _with_short_keys(entry, path.parent, origin)
        if unknown := [key for key in entry if key not in Settings.model_fields]:
            raise InputError(
                f"{origin}{unknown[0]} is not a known key. "
                f"{nearest_hint(unknown[0], ['name', *_FILE_KEYS, *_SHORT_KEYS, *Settings.model_fields])}"
            )
        if not name or not (images or logs):
            raise InputError(
                f'{origin}it needs a name, and images or logs, as in name = "W-1" and images = ["w1.dlis"].'
            )
        tree = _merged(shared, read_config(own_config[0], Settings)) if own_config else shared
        settings = settings_from(
            Settings, _merged(tree, with_paths_from(path.parent, entry)), origin, assignments, flags
        )
        folder = re.sub(r"[^\w.+ -]", "_", name).strip(". ")[:80] or "_"
        folder += "_" * bool(_RESERVED.fullmatch(folder))
        if other := wells.get(folder.casefold()):
            raise InputError(f"{origin}it would share the folder '{folder}' with well {other.name}. Rename one.")
        settings = _for_files(settings, logs, core)
        files = RunFiles.of(images, logs, next(iter(core), None), settings)
        export = _export_of(settings, files, origin)
        wells[folder.casefold()] = Well(name, folder, files, settings.changed(export=Export()), export)
    return list(wells.values())

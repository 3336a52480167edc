"""The file that `petro rocktypes` writes. It is JSON of plain numbers, so reading it can run no code."""

import json
from pathlib import Path
from typing import Any

from petro.core.errors import InputError
from petro.core.notes import Notes
from petro.core.version import __version__
from petro.io.text.json_files import check_version, parse_json, validated
from petro.io.text.text import read_text
from petro.settings import Settings
from petro.settings.rock_types import FieldFit

FORMAT_VERSION = 1
_KIND = "fmi-petro rock types"
_CURE = "Give a file that `petro rocktypes` wrote."


def rock_types_text(fit: FieldFit, trial: dict[str, Any]) -> str:
    head = {"kind": _KIND, "format_version": FORMAT_VERSION, "version": __version__}
    return json.dumps(head | trial | {"permeability": fit.model_dump()}, indent=1, allow_nan=False) + "\n"


def read_rock_types(path: Path) -> FieldFit:
    tree = parse_json(read_text(path, Notes()), str(path), _CURE)
    if not isinstance(tree, dict) or tree.get("kind") != _KIND:
        raise InputError(f"{path}: it holds no rock types. {_CURE}")
    check_version(tree, FORMAT_VERSION, str(path))
    return validated(FieldFit, tree.get("permeability", {}), str(path), _CURE, count_from=1)


def with_rock_types_read(settings: Settings) -> Settings:
    options = settings.permeability
    if not options.rock_types_file:
        return settings
    return settings.changed(permeability=options.changed(**dict(read_rock_types(options.rock_types_file)), unit_fzi=[]))

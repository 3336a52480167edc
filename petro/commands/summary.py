"""The record of a run: `params.toml` and `summary.json`."""

import json
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from petro.config import settings_toml
from petro.core.logs import LogTable
from petro.core.notes import Notes
from petro.core.paths import AnyPaths, path_list
from petro.core.units import METRES_PER
from petro.core.version import __version__
from petro.io.results.folder import destination, files_in
from petro.io.results.moved import checksum
from petro.io.text.text import detect_encoding
from petro.settings import Settings

FORMAT_VERSION = 1
RECORD_FILES = ("params.toml", "summary.json")


class Inputs(NamedTuple):
    """The files that a run reads, and the role of each."""

    roles: list[str]
    paths: list[Path]

    @classmethod
    def of(cls, **by_role: AnyPaths | None) -> "Inputs":
        listed = [(role, path) for role, given in by_role.items() for path in path_list(given or ())]
        return cls([role for role, _ in listed], [path for _, path in listed])


def _describe(role: str, path: Path, folder: Path) -> dict[str, Any]:
    name = path.relative_to(folder).as_posix() if path.is_relative_to(folder) else str(path)
    return {"path": name, "role": role, "bytes": path.stat().st_size, "sha256": checksum(path)}


def interval_figures(curves: LogTable, depths: np.ndarray) -> dict[str, Any]:
    """The part of a summary that names the well of `curves`, and tells the span of `depths` in its unit."""
    top, bottom = (round(float(depth) / METRES_PER[curves.depth_unit], 4) + 0.0 for depth in depths[[0, -1]])
    return {"well": curves.well, "depth_unit": curves.depth_unit, "top": top, "bottom": bottom}


def write_record(
    folder: Path, command: str, inputs: Inputs, settings: Settings, notes: Notes, results: dict[str, Any]
) -> dict[str, Any]:
    """Write both files, last of all, and return the summary."""
    for config in (path for path in inputs.paths if path.suffix.lower() == ".toml"):
        detect_encoding(config, notes)  # it was read before the run began, so a guess at it is not yet noted
    params = settings_toml(settings, folder=destination(folder).absolute(), staging=folder)
    (folder / "params.toml").write_text(params, encoding="utf-8", errors="replace")
    summary = {
        "format_version": FORMAT_VERSION,
        "program": "fmi-petro",
        "version": __version__,
        "command": command,
        "inputs": [_describe(role, path, folder) for role, path in zip(*inputs, strict=True)],
        "assumptions": notes.assumptions,
        "routine": notes.routine,
        "warnings": notes.warnings,
        "left_out": notes.left_out,
        **results,
        "files": sorted([*files_in(folder), "summary.json"]),
    }
    write_summary(folder, summary)
    return summary


def write_summary(folder: Path, summary: dict[str, Any]) -> None:
    text = json.dumps(summary, indent=2, ensure_ascii=False, allow_nan=False)
    (folder / "summary.json").write_text(f"{text}\n", encoding="utf-8", errors="replace")

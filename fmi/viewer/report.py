"""The viewer's page, and report.html: the copy that opens from disk, with the image beside it in tiles."""

import json
import re
from base64 import b64encode
from importlib.resources import files
from operator import call
from pathlib import Path
from typing import Any

import numpy as np
from jinja2 import Environment

from fmi.analysis.analyse import Analysis
from fmi.io.check import Check
from fmi.plot.composite import LABEL_NAMES
from fmi.plot.header import well_facts
from fmi.plot.pictures import LABEL_COLOURS
from fmi.viewer.page_data import FEATURE_ROWS, page_data
from petro.core.logs import LogTable
from petro.core.notes import Notes
from petro.plot.tracks import Track

_PAGE = files("fmi.viewer") / "page"


def _modules() -> dict[str, str]:
    """The viewer's import map. Each module is in its address, as a page on disk may not load one from a file."""
    sources = {one.name: one.read_bytes() for one in _PAGE.iterdir() if one.name.endswith(".js")}
    return {
        f"#{name.removesuffix('.js')}": "data:text/javascript;base64,"
        + b64encode(source + f"//# sourceURL={name}".encode()).decode()  # so that an error names its file
        for name, source in sources.items()
    }


def _write_features(folder: Path, analysis: Analysis) -> None:
    """Vugs, and traces with no plane. As scripts: a page opened from disk may load those but may not fetch data."""
    length, loose = FEATURE_ROWS, ~analysis.traces["planar"]
    vugs, traces = analysis.vugs, analysis.traces[loose]
    vug_rows, trace_rows = (np.column_stack([one[name] for name in one.dtype.names or ()]) for one in (vugs, traces))
    marks = analysis.trace_marks[loose]
    vug_home, first_home, last_home = (
        np.clip(analysis.grid.row_at(depth), 0, analysis.image.rows - 1) // length
        for depth in (vugs["depth"], traces["top"], traces["bottom"])
    )
    for number in range(-(-analysis.image.rows // length)):
        own = (first_home <= number) & (number <= last_home)
        parts = (
            json.dumps(part.round(4).tolist(), separators=(",", ":"))
            for part in (vug_rows[vug_home == number], trace_rows[own], marks[own])
        )
        (folder / f"features-{number}.js").write_text(f"addFeatures({', '.join(parts)});\n", encoding="ascii")


def render_page(analysis: Analysis, data: dict[str, Any], figures: dict[str, Any], notes: Notes, **more: Any) -> str:
    """`data` is from `page_data`, `figures` are those of the summary, and `more` goes to the template as it is."""
    environment = Environment(autoescape=True)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "default": call}
    return environment.from_string((_PAGE / "report.html").read_text(encoding="utf-8")).render(
        title=analysis.curves.well or analysis.image.name,
        facts=well_facts(analysis),
        figures=figures,
        notes=notes,
        mask_legend=[(name, LABEL_COLOURS[label]) for label, name in LABEL_NAMES.items()],
        data=data,
        style=(_PAGE / "viewer.css").read_text(encoding="utf-8"),
        modules=_modules(),
        **more,
    )


def with_check(page: str, check: Check | None) -> str:
    """The page with the verdict of `fmi check`, in place of any earlier one."""
    text = json.dumps(check and check.model_dump()).replace("<", "\\u003c")
    return re.sub(r'(?<=<script id="check" type="application/json">)[^<]*', lambda _: text, page, count=1)


def show_check(report: Path, staging: Path, check: Check | None) -> None:
    """Write a run's report anew into `staging`, if it has one."""
    if check and report.is_file():
        (staging / report.name).write_bytes(with_check(report.read_text("utf-8", "replace"), check).encode())


def write_report(
    folder: Path,
    analysis: Analysis,
    tracks: dict[str, Track],
    porosity: LogTable | None,
    figures: dict[str, Any],
    notes: Notes,
) -> None:
    _write_features(folder / "report_files", analysis)
    pictures = sorted(path.name for path in (folder / "qc").iterdir())
    page = render_page(analysis, page_data(analysis, tracks, porosity), figures, notes, pictures=pictures)
    (folder / "report.html").write_text(page, encoding="utf-8", errors="replace")

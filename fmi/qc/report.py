"""report.html: a viewer that opens from disk, with the image beside it in tiles that load as they come into view."""

import hashlib
import json
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np
from jinja2 import Environment

from fmi.engine.analysis import Analysis
from fmi.qc.composite import LABEL_NAMES, PICK_STYLES
from fmi.qc.tiles import MASK_COLOURS, TILE_ROWS, tile_strides
from fmi.wall.geometry import TAU
from petro.core.flags import Flag
from petro.core.logs import LogTable
from petro.core.notes import Notes
from petro.core.resample import sample_edges
from petro.core.units import METRES_PER
from petro.plot.tracks import Series, Track

_FEATURE_TILES = 16  # full-size tiles to a file of vugs and traces
_NOTABLE = (Flag.BAD_HOLE, Flag.LOW_COVERAGE, Flag.CLIPPED, Flag.NO_IMAGE, Flag.OUT_OF_RANGE, Flag.SHALE)


def _write_features(folder: Path, analysis: Analysis) -> None:
    """Vugs, and traces with no plane. As scripts: a page opened from disk may load those but may not fetch data."""
    length, loose = _FEATURE_TILES * TILE_ROWS, ~analysis.traces["planar"]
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
            json.dumps(part.round(4).tolist()) for part in (vug_rows[vug_home == number], trace_rows[own], marks[own])
        )
        (folder / f"features-{number}.js").write_text(f"addFeatures({', '.join(parts)});\n", encoding="ascii")


def _numbers(values: np.ndarray, decimals: int) -> list[float | None]:
    return [None if value != value else value for value in np.round(values.astype(float), decimals).tolist()]


def _series(series: Series, axes: dict[int, tuple[int, np.ndarray]]) -> dict[str, Any]:
    """Values are already placed across the track. Series that share a depth axis share one copy of it."""
    axis = axes.setdefault(id(series.depth), (len(axes), series.depth))[0]
    base = None if series.fill_from is None else _numbers(series.place(series.fill_from), 3)
    shown = {"label": series.label, "limits": series.limits, "colour": series.colour, "dashed": series.dashed}
    return shown | {"axis": axis, "x": _numbers(series.place(series.values), 3), "base": base}


def _flags(analysis: Analysis, porosity: LogTable | None) -> list[tuple[float, float, str]]:
    """The top, bottom and name of each interval worth a look."""
    found = [(one.top, one.bottom, one.type.replace("_", " ")) for one in analysis.artefacts]
    for table in filter(None, (analysis.curves, porosity)):
        upper, lower = sample_edges(table.depth)
        inside = (table.depth >= analysis.image.top) & (table.depth <= analysis.image.bottom)
        # Each flag comes from the table that raises it.
        for flag in (
            flag for flag in _NOTABLE if (flag in Flag.LOW_COVERAGE | Flag.NO_IMAGE) == (table is analysis.curves)
        ):
            runs = np.flatnonzero(np.diff(np.r_[0, flag.is_set(table["FLAG"]) & inside, 0])).reshape(-1, 2)
            found += [(upper[first], lower[stop - 1], str(flag.name).lower().replace("_", " ")) for first, stop in runs]
    return sorted((round(float(top), 3), round(float(bottom), 3), name) for top, bottom, name in found)


def _viewer_data(
    folder: Path, analysis: Analysis, tracks: dict[str, Track], porosity: LogTable | None
) -> dict[str, Any]:
    image, hole, dips = analysis.image, analysis.hole, (folder / "dips.csv").read_text(encoding="utf-8")
    theta = (np.arange(36) + 0.5) * TAU / 36
    paths = [pick.plane.path for pick in analysis.picks]
    stations = np.linspace(image.top, image.bottom, 2 + int(image.bottom - image.top) * 2)
    axes: dict[int, tuple[int, np.ndarray]] = {}
    drawn = [
        {"name": name, "title": track.title.partition("\n")[0], "width": track.width, "marks": track.marks}
        | {"series": [_series(series, axes) for series in track.series]}
        for name, track in tracks.items()
        if name != "mask"
    ]
    return {
        "run": hashlib.sha256((image.name + dips).encode(errors="replace")).hexdigest()[:16],
        "unit": image.depth_unit,
        "metresPerUnit": METRES_PER[image.depth_unit],
        "top": image.top,
        "step": image.step,
        "rows": image.rows,
        "strides": tile_strides(image.rows),
        "tileRows": TILE_ROWS,
        "featureRows": _FEATURE_TILES * TILE_ROWS,
        "vugColumns": analysis.vugs.dtype.names,
        "traceColumns": analysis.traces.dtype.names,
        "dips": dips,
        "curves": [_numbers(np.array(pick.plane.sinusoid), 4) for pick in analysis.picks],
        "visible": ["" if path is None else "".join(map(str, 1 * path.visible[path.cell_at(theta)])) for path in paths],
        "stations": np.c_[stations, hole.dip_radius(stations), *hole.attitude(stations)].round(5).tolist(),
        "wallRadius": analysis.grid.radius,
        "styles": {
            kind: {"colour": colour, "marker": marker, "label": label}
            for kind, (colour, marker, label) in PICK_STYLES.items()
        },
        "tracks": drawn,
        "axes": [_numbers(depth, 4) for _, depth in axes.values()],
        "flags": _flags(analysis, porosity),
    }


def write_report(
    folder: Path,
    analysis: Analysis,
    tracks: dict[str, Track],
    porosity: LogTable | None,
    figures: dict[str, Any],
    notes: Notes,
) -> None:
    beside, sources = folder / "report_files", files("fmi.qc") / "viewer"
    _write_features(beside, analysis)
    environment = Environment(autoescape=True)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    page = environment.from_string((sources / "report.html").read_text(encoding="utf-8")).render(
        title=analysis.curves.well or analysis.image.name,
        figures=figures,
        notes=notes,
        styles=PICK_STYLES,
        mask_legend=[(name, MASK_COLOURS[label]) for label, name in LABEL_NAMES.items()],
        pictures=sorted(path.name for path in (folder / "qc").iterdir()),
        data=_viewer_data(folder, analysis, tracks, porosity),
        style=(sources / "viewer.css").read_text(encoding="utf-8"),
        script="\n".join(
            (sources / name).read_text(encoding="utf-8") for name in ("picks.js", "draw.js", "controls.js")
        ),
    )
    (folder / "report.html").write_text(page, encoding="utf-8", errors="replace")

"""A run as the viewer's script reads it."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from matplotlib import colormaps

from fmi.analysis.analyse import Analysis
from fmi.analysis.tables import TABLES
from fmi.core.geometry import TAU
from fmi.editing.edited_pass import edits_of, taken_back, void_sign_offs
from fmi.editing.edited_picks import OTHER_TYPE, SLACK_SHARE, least_slack
from fmi.io.edit_frames import frame_of
from fmi.io.edits import FORMAT_VERSION, BadInterval, Edit
from fmi.planes.picks import Pick
from fmi.plot.composite import PICK_STYLES
from fmi.plot.pictures import LABEL_COLOURS
from fmi.pores.label import Label
from fmi.viewer.tiles import TILE_ROWS, tile_layers, tile_strides
from petro.config import zone_settings
from petro.core.flags import Flag
from petro.core.logs import LogTable
from petro.core.notes import Notes
from petro.core.resample import sample_edges
from petro.core.units import METRES_PER
from petro.io.tables.tops import read_tops
from petro.plot.tracks import Series, Track

FEATURE_ROWS = 16 * TILE_ROWS  # of the image, to a file of vugs and traces
_NOTABLE = (Flag.BAD_HOLE, Flag.LOW_COVERAGE, Flag.CLIPPED, Flag.NO_IMAGE, Flag.OUT_OF_RANGE, Flag.SHALE)
_PALETTES = {"Heat": ("afmhot", 0.97), "Grey": ("gray", 1), "Earth": ("YlOrBr_r", 1), "Viridis": ("viridis", 1)}
_STATION = 0.25  # metres between the depths at which the page knows the hole
_THETA = (np.arange(36) + 0.5) * TAU / 36


def numbers(values: np.ndarray, decimals: int) -> list[float | None]:
    return [None if value != value else value for value in np.round(values.astype(float), decimals).tolist()]


def _significant(values: np.ndarray) -> np.ndarray:
    """To four digits, as the page reads its figures from them, and a fracture is a thousandth of its track."""
    with np.errstate(divide="ignore", invalid="ignore"):
        unit = 10.0 ** np.clip(np.floor(np.log10(np.abs(values))) - 3, -8, -4)
    return np.asarray(np.round(values / unit) * unit)


def placed(series: Series, values: np.ndarray | None, rows: slice = slice(None)) -> list[float | None] | None:
    """Some of a series' `values` or `fill_from`, as shares of its track's width."""
    if values is None:
        return None
    base = 0 if series.fill_from is None else series.place(series.fill_from[rows])
    return numbers(_significant(np.asarray(base)) + _significant(series.place(values[rows]) - base), 8)


def pick_rows(analysis: Analysis, picks: dict[int, Pick]) -> list[list[Any]]:
    """For each: its key, its curve, where its trace shows, and then its cells of the dips table."""

    def visible(pick: Pick) -> str:
        path = pick.plane.path
        return "" if path is None else "".join(map(str, 1 * path.visible[path.cell_at(_THETA)]))

    table = TABLES["dips"](replace(analysis, picks=list(picks.values())), METRES_PER[analysis.image.depth_unit])
    columns = [numbers(one, 5) if one.dtype.kind == "f" else one.tolist() for one in table.values()]
    return [
        [key, numbers(np.array(pick.plane.sinusoid), 5), visible(pick), *cells]
        for (key, pick), *cells in zip(picks.items(), *columns, strict=True)
    ]


def edit_rows(edits: list[Edit]) -> list[dict[str, Any]]:
    return [edit.model_dump(exclude_none=True) for edit in edits]


def reopened_rows(analysis: Analysis) -> list[dict[str, Any]]:
    """The sign-offs that no longer hold, and the bad intervals that were taken back."""
    edits = edits_of(analysis)
    bad = [edits[index] for index in sorted(taken_back(edits)) if isinstance(edits[index], BadInterval)]
    return edit_rows([edits[index] for index in void_sign_offs(analysis)] + bad)


def flagged_intervals(analysis: Analysis, porosity: LogTable | None) -> list[tuple[float, float, str]]:
    """The top, bottom and name of each interval worth a look. The page adds those that the user marked as bad."""
    artefacts = (one for one in analysis.artefacts if one.type != "bad_interval")
    found = [(one.top, one.bottom, one.type.replace("_", " ")) for one in artefacts]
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


def _zones(analysis: Analysis) -> list[dict[str, Any]]:
    """The tops, which are on the logs' depths, and the config's zones: those that reach the image."""
    image, settings, shift = analysis.image, analysis.settings, analysis.shift
    path = settings.net.tops_file
    tops = read_tops(path, settings.input, Notes(), image.depth_unit) if path else []
    zones = shift.intervals_on_image(tops)
    zones += [zone[:3] for zone in zone_settings(settings, image.depth_unit)]
    return [
        {"name": name, "top": max(top, image.top - image.step), "bottom": min(bottom, image.bottom + image.step)}
        for name, top, bottom in sorted(dict.fromkeys(zones), key=lambda zone: zone[1])
        if top <= image.bottom and bottom > image.top
    ]


def _tracks(tracks: dict[str, Track]) -> dict[str, Any]:
    """Series that share a depth axis share one copy of it."""
    axes: dict[int, tuple[int, np.ndarray]] = {}

    def described(series: Series) -> dict[str, Any]:
        axis = axes.setdefault(id(series.depth), (len(axes), series.depth))[0]
        shown = {"label": series.label, "limits": series.limits, "colour": series.colour, "dashed": series.dashed}
        values = {"x": partial(placed, series, series.values), "base": partial(placed, series, series.fill_from)}
        return shown | values | {"axis": axis, "isBand": series.label is None and series.fill_from is not None}

    drawn = [
        {"name": name, "title": track.title.split("\n"), "width": track.width, "marks": track.marks}
        | {"series": list(map(described, track.series))}
        for name, track in tracks.items()
        if name != "mask"
    ]
    return {"tracks": drawn, "axes": [partial(numbers, depth, 4) for _, depth in axes.values()]}


def _looks() -> dict[str, Any]:
    return {
        "styles": {
            kind: {"colour": colour, "marker": marker, "label": label}
            for kind, (colour, marker, label) in PICK_STYLES.items()
        },
        "labelColours": {label.name.lower(): LABEL_COLOURS.get(label, "#FFFFFF") for label in Label},
        "palettes": {
            name: colormaps[source](np.linspace(0, lightest, 33))[:, :3].round(3).tolist()
            for name, (source, lightest) in _PALETTES.items()
        },
    }


def page_data(analysis: Analysis, tracks: dict[str, Track], porosity: LogTable | None) -> dict[str, Any]:
    """`tracks` and `porosity` are on the image's depths. Long lists are functions, to be called as they are written."""
    image, hole, frame = analysis.image, analysis.hole, frame_of(analysis.settings, analysis.image)
    stations = np.linspace(image.top, image.bottom, 1 + math.ceil((image.bottom - image.top) / _STATION))
    return {
        "live": False,
        "image": image.name,
        "unit": image.depth_unit,
        "metresPerUnit": METRES_PER[image.depth_unit],
        "top": image.top,
        "step": image.step,
        "rows": image.rows,
        "wallRadius": analysis.grid.radius,
        "stations": np.c_[hole.dip_radius(stations), *hole.attitude(stations)].round(5).tolist(),
        "layers": tile_layers(image),
        "strides": tile_strides(image.rows),
        "tileRows": TILE_ROWS,
        "featureRows": FEATURE_ROWS,
        "vugColumns": analysis.vugs.dtype.names,
        "traceColumns": analysis.traces.dtype.names,
        "dipColumns": list(TABLES["dips"](replace(analysis, picks=[]), 1)),
        "picks": partial(pick_rows, analysis, dict(enumerate(analysis.picks))),
        "slack": {"least": least_slack(analysis.grid), "share": SLACK_SHARE, "otherType": OTHER_TYPE},
        "isLearned": bool(analysis.first_pass.forests),
        "editsFormat": FORMAT_VERSION,
        "edits": edit_rows(edits_of(analysis)),
        "reopened": reopened_rows(analysis),
        "frame": frame and frame.model_dump(exclude_none=True),
        "zones": _zones(analysis),
        "flags": flagged_intervals(analysis, porosity),
        **_tracks(tracks),
        **_looks(),
    }

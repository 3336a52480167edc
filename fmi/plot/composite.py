"""The tracks of the composite plot."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from fmi.analysis.analyse import Analysis
from fmi.core.geometry import TAU
from fmi.parallel.packing import digest
from fmi.planes.path import whole_path
from fmi.planes.picks import BED, HEALED_FRACTURE, OPEN_FRACTURE, Pick, picks_between
from fmi.plot.pictures import GAP_COLOUR, LABEL_COLOURS, Stretch, heat, label_overlay, labels_at, rows_between
from fmi.pores.labelling import Label
from petro.core.logs import LogTable
from petro.core.units import METRES_PER
from petro.plot.log_composite import (
    FRACTURE_COLOUR,
    POROSITY_STEPS,
    VUG_COLOUR,
    band,
    cementation_track,
    gamma_track,
    line,
    porosity_track,
    secondary_track,
)  # fmt: skip
from petro.plot.painter import Painter, Style
from petro.plot.tracks import BLACK, GREEN, GREY, Track, round_up

PICK_STYLES = {
    BED: (GREEN, "o", "Bed"),
    OPEN_FRACTURE: ("#1E78FF", "s", "Open fracture"),
    HEALED_FRACTURE: ("#E040C8", "D", "Healed fracture"),
}
LABEL_NAMES = {
    Label.VUG: "Vug",
    Label.FRACTURE: "Open trace",
    Label.ARTEFACT: "Artefact",
    Label.NOT_MEASURED: "Not measured",
}
_VUG_BAND, _FRACTURE_BAND = "#F5D9A0", "#BCD7F2"
_MOST_ROWS = 2600
_MOST_SINUSOIDS = 300  # more would hide the image
_TAIL = 0.11  # inches
_P21_STEPS, _P21_COLOUR = (10, 20, 50, 100, 200), GREEN


def sinusoid_lines(picks: list[Pick]) -> Iterator[tuple[list[np.ndarray], str, float, Style]]:
    """Paths of turns and depth, and their colour, width and style: dotted where a plane is only carried on."""
    theta = np.linspace(0, TAU, 73)
    for kind, (colour, _, _) in PICK_STYLES.items():
        if planes := [pick.plane for pick in picks if pick.type == kind]:
            depth = np.array([plane.sinusoid for plane in planes]) @ [np.ones(len(theta)), np.cos(theta), np.sin(theta)]
            paths = (plane.path or whole_path(plane.sinusoid) for plane in planes)
            visible = np.array([path.visible[path.cell_at(theta)] for path in paths])
            curves, width = np.dstack(np.broadcast_arrays(theta / TAU, depth)), 0.6 if kind == BED else 0.9
            yield list(np.where(visible[..., None], curves, np.nan)), colour, width, "solid"
            yield list(curves[~visible.all(axis=1)]), colour, width, "dotted"


def draw_sinusoids(painter: Painter, picks: list[Pick]) -> None:
    for lines in sinusoid_lines(picks):
        painter.lines(*lines)


def _tadpole_track(analysis: Analysis) -> Track:
    def draw(painter: Painter) -> None:
        near = picks_between(analysis.picks, painter.top, painter.bottom)
        shown = [pick for pick in near if painter.top <= pick.depth <= painter.bottom]
        size = _TAIL * (1.0 if len(shown) < _MOST_SINUSOIDS else 0.4)
        for kind, (colour, marker, _) in PICK_STYLES.items():
            picks = [pick for pick in shown if pick.type == kind]
            heads = np.array([(pick.true_dip / 90, pick.depth) for pick in picks]).reshape(-1, 2)
            azimuth = np.radians([pick.true_azimuth for pick in picks])
            tails = heads + size * painter.inch * np.c_[np.sin(azimuth), -np.cos(azimuth)]
            painter.lines(list(np.stack([heads, tails], axis=1)), colour, 7 * size)
            painter.markers(heads, colour, 0.28 * size, marker)

    legend = [
        Line2D([], [], color=colour, marker=marker, markersize=4, label=label)
        for colour, marker, label in PICK_STYLES.values()
    ]
    return Track(
        "True dip (deg)\ntail points down-dip", 0.95, overlay=draw, marks=("0", "30", "60", "90"), legend=legend
    )


def _image_curve_track(curves: LogTable) -> Track:
    limits = (0, round_up(np.r_[curves["PHI_VUG_HIGH"], curves.get("PHIT_HR")], POROSITY_STEPS))
    fracture_limit = round_up(curves["PHI_FRAC_HIGH"], (0.001, 0.002, 0.005, 0.01, *POROSITY_STEPS))
    series = line(curves, "PHIT_HR", "PHIT_HR", limits, GREY)
    series += band(curves, "PHI_VUG", None, limits, _VUG_BAND)
    series += line(curves, "PHI_VUG", "Vugs", limits, VUG_COLOUR)
    series += band(curves, "PHI_FRAC", None, (0, fracture_limit), _FRACTURE_BAND)
    series += line(
        curves,
        "PHI_FRAC",
        "Fractures" if "APERTURE" in curves else "Fractures, bound",
        (0, fracture_limit),
        FRACTURE_COLOUR,
    )
    series += line(curves, "P21", "P21 (1/m)", (0, round_up(curves["P21"], _P21_STEPS)), _P21_COLOUR)
    series += line(curves, "COVER", "Cover", (0, 1), BLACK, dashed=True)
    return Track("Image curves (v/v)", 1.0, series)


def azimuth_marks(analysis: Analysis) -> tuple[str, ...]:
    return ("High", "R", "Low", "L", "High") if analysis.hole.high_side else ("N", "E", "S", "W", "N")


def composite_tracks(analysis: Analysis, logs: LogTable | None, porosity: LogTable | None) -> dict[str, Track]:
    """Every track that has something to show, by name, from left to right."""

    stretch = lru_cache(maxsize=4)(partial(Stretch.of, analysis))  # pages are painted a few at once

    def image_track(title: str, colours: Callable[[range], np.ndarray], name: Callable[[range], str]) -> Track:
        def draw(painter: Painter) -> None:
            rows, grid = rows_between(analysis, painter.top, painter.bottom, _MOST_ROWS), analysis.grid
            top, bottom = (grid.top + row * grid.step for row in (rows[0] - rows.step / 2, rows[-1] + rows.step / 2))
            key = f"{name(rows)}-{rows.start}-{rows.stop}-{rows.step}"
            painter.image(key, partial(colours, rows), top, bottom)

        gap = Patch(color=GAP_COLOUR, label=LABEL_NAMES[Label.NOT_MEASURED])
        return Track(title, 1.5, backdrop=draw, marks=azimuth_marks(analysis), legend=[gap])

    def draw_picks(painter: Painter) -> None:
        picks = picks_between(analysis.picks, painter.top, painter.bottom)
        if len(picks) > _MOST_SINUSOIDS:
            picks = [pick for pick in picks if pick.type != BED]
        draw_sinusoids(painter, picks if len(picks) <= _MOST_SINUSOIDS else [])

    tadpoles = _tadpole_track(analysis)
    dynamic = image_track("Dynamic image\nand picks", lambda rows: heat(stretch(rows).dynamic), lambda _: "Dynamic")
    mask = image_track(
        "Vug and\nfracture mask",
        lambda rows: label_overlay(stretch(rows).static, labels_at(analysis, rows)),
        lambda rows: f"Mask-{digest(labels_at(analysis, rows))}",
    )
    tracks = {
        "static": image_track(
            "Static image\ndark is open", lambda rows: heat(stretch(rows).static), lambda _: "Static"
        ),
        "dynamic": replace(dynamic, overlay=draw_picks, legend=[*dynamic.legend, *tadpoles.legend]),
        "mask": replace(
            mask, legend=[Patch(color=LABEL_COLOURS[label], label=name) for label, name in LABEL_NAMES.items()]
        ),
        "tadpoles": tadpoles,
        "curves": _image_curve_track(analysis.curves),
    }
    if logs and porosity:
        inside = (porosity.depth > analysis.image.top - 1) & (porosity.depth < analysis.image.bottom + 1)
        if inside.any():
            logs, porosity = logs.rows(inside), porosity.rows(inside)
            tracks = {"gamma": gamma_track(logs, porosity)} | tracks
            tracks |= {
                "porosity": porosity_track(porosity),
                "secondary": secondary_track(porosity),
                "m": cementation_track(porosity),
            }
            if shift := analysis.shift:
                unit = analysis.image.depth_unit
                moved = f"moved {shift.motion_of_logs(unit, METRES_PER[unit])}"
                for name in ("gamma", "porosity", "secondary", "m"):
                    tracks[name] = replace(tracks[name], title=f"{tracks[name].title}\n{moved}")
    return {name: track for name, track in tracks.items() if track.series or track.marks}

"""Tracks of the logs and of what `petro` makes from them."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from petro.core.flags import Flag
from petro.core.logs import LogTable
from petro.core.resample import sample_edges
from petro.core.units import INCH, METRES_PER
from petro.plot.painter import Painter
from petro.plot.tracks import (
    BLACK,
    BLUE,
    GREEN,
    GREY,
    PURPLE,
    SKY,
    VERMILION,
    YELLOW,
    Series,
    Track,
    draw_tracks,
    round_up,
)  # fmt: skip

VUG_COLOUR, FRACTURE_COLOUR, MATRIX_COLOUR = VERMILION, BLUE, "#E8DDB5"
_MINERAL_COLOURS = {"V_CLAY": GREY, "V_QUARTZ": YELLOW, "V_CALCITE": SKY, "V_DOLOMITE": PURPLE, "V_ANHYDRITE": GREEN}
POROSITY_STEPS = (0.02, 0.04, 0.1, 0.2, 0.3, 0.4, 0.6, 1.0)


def line(
    table: LogTable, name: str, label: str, limits: tuple[float, float], colour: str, **style: bool
) -> list[Series]:
    """The curve as a series, or nothing where the table lacks it."""
    return [Series(label, table.depth, table[name], limits, colour, **style)] if name in table else []  # type: ignore[arg-type]


def stacked(table: LogTable, parts: Iterable[tuple[str, str, str]], limits: tuple[float, float]) -> list[Series]:
    """Those of the curves that the table has, each a (name, label, colour), filled one beyond another."""
    series, below = [], np.zeros(len(table.depth))
    for name, label, colour in parts:
        if name in table:
            series.append(Series(label, table.depth, below + table[name], limits, colour, fill_from=below))
            below = below + table[name]
    return series


def gamma_track(logs: LogTable, curves: LogTable) -> Track:
    series = line(logs, "GR", "GR (API)", (0, round_up(logs.get("GR"), (100, 150, 200, 300, 500))), GREEN)
    if np.isfinite(logs.get("CALI")).any():
        inches = logs["CALI"] * METRES_PER.get(logs.curves["CALI"].unit, 1.0) / INCH
        usual = round(float(np.nanmedian(inches)))
        series.append(Series("Caliper (in)", logs.depth, inches, (usual - 2, usual + 6), BLACK, dashed=True))
    shading = ((Flag.SHALE, "#D5D5D5", "Shale"), (Flag.BAD_HOLE, "#FAF5B8", "Bad hole"))
    upper, lower = sample_edges(curves.depth)

    def shade(painter: Painter) -> None:
        for flag, colour, _ in shading:
            shown = flag.is_set(curves.get("FLAG")) & (lower > painter.top) & (upper < painter.bottom)
            runs = np.flatnonzero(np.diff(np.r_[0, shown, 0])).reshape(-1, 2)
            painter.fill([np.c_[[0, 1, 1, 0], [upper[a]] * 2 + [lower[b - 1]] * 2] for a, b in runs], colour)

    legend = [Patch(color=colour, label=label) for _, colour, label in shading if "FLAG" in curves]
    return Track("Gamma ray, caliper", 1.0, series, shade, legend=legend)


def porosity_track(curves: LogTable) -> Track:
    limits = (0, round_up(curves.get("PHIT"), POROSITY_STEPS[2:]))
    series = line(curves, "PHIT", "PHIT", limits, BLACK)
    bound = Flag.FRACTURE_UPPER_BOUND.is_set(curves.get("FLAG")).any()
    parts = (("PHI_MAT", "Matrix", MATRIX_COLOUR), ("PHI_VUG", "Vugs", VUG_COLOUR))
    parts += (("PHI_FRAC", "Fractures (at most)" if bound else "Fractures", FRACTURE_COLOUR),)  # type: ignore[assignment]
    if "PHI_MAT" in curves:
        series += stacked(curves, parts, limits)
    else:
        series += line(curves, "PHIE", "PHIE", limits, BLUE) + line(
            curves, "PHI_SONIC", "Sonic", limits, VERMILION, dashed=True
        )
    return Track("Porosity (v/v)", 1.15, series)


def secondary_track(curves: LogTable) -> Track:
    high = round_up(np.r_[curves.get("PHI2_IMG"), curves.get("PHI2_LOG")], (0.06, 0.12, 0.24, 0.48))
    limits = (-high / 3, high)
    series = line(curves, "PHI2_IMG", "Image", limits, VUG_COLOUR) + line(
        curves, "PHI2_LOG", "Logs", limits, BLACK, dashed=True
    )
    return Track("Secondary (v/v)", 0.85, series)


def cementation_track(curves: LogTable) -> Track:
    return Track("Cementation", 0.75, line(curves, "M", "m", (1, round_up(curves.get("M"), (3, 5, 7))), BLACK))


def _mineral_track(curves: LogTable) -> Track:
    parts = ((name, name[2:].title(), colour) for name, colour in _MINERAL_COLOURS.items())
    return Track("Minerals (v/v)", 1.0, stacked(curves, parts, (0, 1)))


def _with_core(track: Track, core: LogTable | None, name: str) -> Track:
    """The track with measurements as dots, on the scale of its first curve."""
    if core is None or name not in core or not track.series:
        return track

    def draw(painter: Painter) -> None:
        painter.markers(np.c_[track.series[0].place(core[name]), core.depth], GREEN, 0.02)

    return replace(track, overlay=draw, legend=[Line2D([], [], color=GREEN, marker=".", linestyle="", label="Core")])


def log_tracks(logs: LogTable, curves: LogTable, core: LogTable | None = None) -> list[Track]:
    """Every track of the log plot, from left to right. One whose curves are absent has no series."""
    porosity_logs = (
        line(logs, "RHOB", "RHOB (g/cm3)", (1.95, 2.95), VERMILION)
        + line(logs, "NPHI", "NPHI (v/v)", (0.45, -0.15), BLUE, dashed=True)
        + line(logs, "DT", "DT (us/ft)", (140, 40), SKY)
    )
    resistivity = line(logs, "RT", "RT", (0.2, 2000), BLACK, logarithmic=True)
    resistivity += line(logs, "RXO", "RXO", (0.2, 2000), GREEN, logarithmic=True)
    permeability = line(curves, "PERM", "PERM", (0.001, 10000), BLACK, logarithmic=True)
    permeability += line(curves, "PERM_FRAC", "Fractures", (0.001, 10000), FRACTURE_COLOUR, logarithmic=True)
    return [
        gamma_track(logs, curves),
        Track("Resistivity (ohm.m)", 1.0, resistivity),
        Track("Porosity logs", 1.2, porosity_logs),
        _mineral_track(curves)
        if "V_CLAY" in curves
        else Track("Shale (v/v)", 0.7, line(curves, "VSH", "VSH", (0, 1), GREY)),
        _with_core(porosity_track(curves), core, "POROSITY"),
        secondary_track(curves),
        cementation_track(curves),
        Track("Water (v/v)", 0.75, line(curves, "SW", "SW", (1, 0), BLUE)),
        _with_core(Track("Permeability (mD)", 1.0, permeability), core, "PERMEABILITY"),
    ]


def log_composite(logs: LogTable, curves: LogTable, core: LogTable | None = None) -> Figure:
    tracks = log_tracks(logs, curves, core)
    tracks = [track for track in tracks if track.series] or tracks[:1]
    figure = Figure(figsize=(max(1.5 * len(tracks) + 1, 7), 11.7))
    top, bottom = curves.depth[0], max(curves.depth[-1], curves.depth[0] + 0.1)
    draw_tracks(figure, tracks, top, bottom, curves.depth_unit, curves.well or "Log evaluation")
    return figure

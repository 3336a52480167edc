"""Tracks of the logs and of what `petro` makes from them."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from petro.core.depth_shift import shift_text
from petro.core.flags import Flag
from petro.core.logs import LogTable
from petro.core.resample import sample_edges
from petro.core.units import INCH, METRES_PER
from petro.models.intervals import runs
from petro.plot.painter import Painter
from petro.plot.tracks import (
    BLACK,
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PURPLE,
    SKY,
    VERMILION,
    YELLOW,
    Series,
    Track,
    round_up,
)  # fmt: skip

VUG_COLOUR, FRACTURE_COLOUR, MATRIX_COLOUR = VERMILION, BLUE, "#E8DDB5"
_SALT_COLOUR, _COAL_COLOUR = "#B9EBD8", "#4D4D4D"
_MINERAL_COLOURS = {
    "V_CLAY": GREY, "V_QUARTZ": YELLOW, "V_CALCITE": SKY, "V_DOLOMITE": PURPLE, "V_ANHYDRITE": GREEN,
    "V_HALITE": _SALT_COLOUR, "V_GYPSUM": ORANGE, "V_COAL": _COAL_COLOUR,
}  # fmt: skip
# Each a flag, a colour and a label; the later is painted over the earlier.
Shading = tuple[tuple[Flag, str, str], ...]
_ROCK_SHADING: Shading = (
    (Flag.SHALE, "#D5D5D5", "Shale"),
    (Flag.BAD_HOLE, "#FAF5B8", "Bad hole"),
    (Flag.EVAPORITE, "#C9F2C0", "Evaporite"),
    (Flag.COAL, _COAL_COLOUR, "Coal"),
    (Flag.CASING, "#B8BEE8", "Casing"),
)
_LOG_SHADING: Shading = (
    (Flag.GAS, "#FFD9A0", "Crossover"),
    (Flag.FALLBACK, "#F7DCEB", "One log bad"),
    (Flag.BAD_LOG, "#EE9C9C", "Bad logs"),
)
_BANDS = (("PHI_MAT", "#B5A45C", "Matrix"), ("PHI_VUG", "#F0B48A", "Vugs"), ("PHI_FRAC", "#9CC7E4", "Fractures"))
TYPE_COLOURS = {1: "#7A0177", 2: "#DD3497", 3: "#F4A300", 4: "#41B6C4", 5: "#BDBDBD"}
_MOST_SCALES = 5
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


def _shaded(track: Track, curves: LogTable, shading: Shading) -> Track:
    """The track on a backdrop of those flags that are set anywhere."""
    upper, lower = sample_edges(curves.depth)
    shown = [
        (where, colour, label) for flag, colour, label in shading if (where := flag.is_set(curves.get("FLAG"))).any()
    ]

    def shade(painter: Painter) -> None:
        for where, colour, _ in shown:
            spans = runs(where & (lower > painter.top) & (upper < painter.bottom))
            painter.fill([np.c_[[0, 1, 1, 0], [upper[a]] * 2 + [lower[b - 1]] * 2] for a, b in spans], colour)

    return replace(track, backdrop=shade, legend=[Patch(color=colour, label=label) for _, colour, label in shown])


def band(table: LogTable, name: str, label: str | None, limits: tuple[float, float], colour: str) -> list[Series]:
    """The area from the curve's LOW case to its HIGH one, or nothing where the table lacks them."""
    low, high = f"{name}_LOW", f"{name}_HIGH"
    if low not in table or high not in table:
        return []
    return [Series(label, table.depth, table[high], limits, colour, fill_from=table[low])]


def range_tracks(curves: LogTable) -> list[Track]:
    """Each pore system inside its band. Fractures are a hundredth of the rest, and get a scale of their own."""
    tracks = []
    for name, colour, title in _BANDS:
        limits = (0, round_up(curves.get(f"{name}_HIGH"), (0.0002, 0.001, 0.004, 0.01, *POROSITY_STEPS)))
        if series := band(curves, name, "Low to high", limits, colour):
            tracks.append(Track(f"{title} (v/v)", 0.85, series + line(curves, name, name, limits, BLACK)))
    return tracks


def plot_title(curves: LogTable, otherwise: str) -> str:
    """The well, and the shift of its image if there is one."""
    shifts = np.unique(curves.get("DEPTH_SHIFT")[np.isfinite(curves.get("DEPTH_SHIFT"))])
    if not shifts.any():
        return curves.well or otherwise
    amount = shift_text(shifts)
    return f"Image shifted by {amount} {curves.curves['DEPTH_SHIFT'].unit} onto log depth: {curves.well or otherwise}"


def gamma_track(logs: LogTable, curves: LogTable) -> Track:
    series = line(logs, "GR", "GR (API)", (0, round_up(logs.get("GR"), (100, 150, 200, 300, 500))), GREEN)
    if np.isfinite(logs.get("CALI")).any():
        inches = logs["CALI"] * METRES_PER.get(logs.curves["CALI"].unit, 1.0) / INCH
        usual = round(float(np.nanmedian(inches)))
        series.append(Series("Caliper (in)", logs.depth, inches, (usual - 2, usual + 6), BLACK, dashed=True))
    return _shaded(Track("Gamma ray, caliper", 1.0, series), curves, _ROCK_SHADING)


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
    every = np.hstack([curves.get(name) for name in ("PHI2_IMG", "PHI2_LOG", "PHI_VUG_NMR")])
    high = round_up(every, (0.06, 0.12, 0.24, 0.48))
    limits = (-high / 3, high)
    series = line(curves, "PHI2_IMG", "Image", limits, VUG_COLOUR) + line(
        curves, "PHI2_LOG", "Logs", limits, BLACK, dashed=True
    )
    return Track("Secondary (v/v)", 0.85, series + line(curves, "PHI_VUG_NMR", "NMR", limits, GREEN))


def rock_type_track(curves: LogTable) -> Track:
    """Each type is a bar, the longer the more permeable."""
    types, series = curves.get("ROCK_TYPE"), []
    for number, colour in TYPE_COLOURS.items():
        if (own := types == number).any():
            edges, length = np.ravel(sample_edges(curves.depth), "F"), np.repeat(np.where(own, number, np.nan), 2)
            series.append(Series(f"Type {number}", edges, length, (6, 0.5), colour, fill_from=6 + 0 * length))
    named = [Patch(color=one.colour, label=one.label) for one in series]
    return Track("Rock type", 0.6, [replace(one, label=None) for one in series], legend=named)


def cementation_track(curves: LogTable) -> Track:
    return Track("Cementation", 0.75, line(curves, "M", "m", (1, round_up(curves.get("M"), (3, 5, 7))), BLACK))


def _mineral_track(curves: LogTable) -> Track:
    """The header has room for five scales, so any further minerals are named in the legend."""
    parts = [(name, name[2:].title(), colour) for name, colour in _MINERAL_COLOURS.items() if curves.mean(name)]
    series = stacked(curves, parts, (0, 1))
    named = [Patch(color=one.colour, label=one.label) for one in series[_MOST_SCALES:]]
    series[_MOST_SCALES:] = [replace(one, label=None) for one in series[_MOST_SCALES:]]
    return Track("Minerals (v/v)", 1.0, series, legend=named)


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
        _shaded(Track("Porosity logs", 1.2, porosity_logs), curves, _LOG_SHADING),
        _mineral_track(curves)
        if "V_CLAY" in curves
        else Track("Shale (v/v)", 0.7, line(curves, "VSH", "VSH", (0, 1), GREY)),
        _with_core(porosity_track(curves), core, "POROSITY"),
        *(range_tracks(curves) if "PHIT" in curves else ()),
        secondary_track(curves),
        cementation_track(curves),
        Track("Water (v/v)", 0.75, line(curves, "SW", "SW", (1, 0), BLUE)),
        _with_core(Track("Permeability (mD)", 1.0, permeability), core, "PERMEABILITY"),
        rock_type_track(curves),
    ]

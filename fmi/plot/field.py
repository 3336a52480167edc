"""The pictures of a field: its wells side by side, and its map."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.offsetbox import AnnotationBbox, DrawingArea
from matplotlib.patches import Patch, Wedge

from petro.core.fracture_list import FractureList
from petro.core.logs import LogTable
from petro.core.resample import nearest_index
from petro.core.units import METRES_PER
from petro.plot.log_composite import FRACTURE_COLOUR, MATRIX_COLOUR, POROSITY_STEPS, TYPE_COLOURS, VUG_COLOUR
from petro.plot.tracks import BLACK, BLUE, GREEN, GREY, ORANGE, PURPLE, SKY, VERMILION, round_up

_PARTS = {"PHI_MAT": ("Matrix", MATRIX_COLOUR), "PHI_VUG": ("Vugs", VUG_COLOUR), "PHI_FRAC": ("Fractures", BLUE)}
_SET_COLOURS = (FRACTURE_COLOUR, ORANGE, GREEN, PURPLE, SKY, BLACK)
_MOST_ROWS = 1200  # down a well, which is more than it has pixels
_PETAL = 15  # degrees
_ROSE = 24  # points, of its longest petal


@dataclass(frozen=True)
class FieldWell:
    """`curves` are those of the logs, or with none of the image. `tops` and `place`, its X and Y, are in metres."""

    name: str
    curves: LogTable
    tops: dict[str, float]
    place: tuple[float, float] | None
    fractures: FractureList  # numbered by the sets of the field
    shmax: float | None
    quality: str | None

    def vertical(self, depth: np.ndarray | float) -> np.ndarray:
        known = np.isfinite(self.curves.get("TVD"))
        return np.interp(depth, self.curves.depth[known], self.curves["TVD"][known]) if known.any() else np.array(depth)


def set_colour(number: int) -> str:
    return _SET_COLOURS[(number - 1) % len(_SET_COLOURS)] if number else GREY


def datum_of(wells: Sequence[FieldWell]) -> str | None:
    """The first of the tops that most wells have."""
    return next((name for name, _ in Counter(top for well in wells for top in well.tops).most_common(1)), None)


def _draw_well(axes: Axes, well: FieldWell, datum: str | None, widest: float, metres: float) -> None:
    zero = well.vertical(well.tops.get(datum or "", well.curves.depth[0]))
    curves = well.curves.rows(np.arange(0, len(well.curves.depth), 1 + len(well.curves.depth) // _MOST_ROWS))
    depth, below = (well.vertical(curves.depth) - zero) / metres, np.zeros(len(curves.depth))
    for name, (_, colour) in _PARTS.items():
        axes.fill_betweenx(depth, below, below := below + np.nan_to_num(curves.get(name)), color=colour, linewidth=0)
    axes.plot(curves.get("PHIT"), depth, color=BLACK, linewidth=0.6)
    edges = np.linspace(depth.min(), depth.max(), _MOST_ROWS)
    types = curves.get("ROCK_TYPE")[nearest_index(np.maximum.accumulate(depth), edges)]
    for number, colour in TYPE_COLOURS.items():
        axes.fill_betweenx(edges, -widest / 5, 0, np.convolve(types == number, [1, 1])[:-1] > 0, color=colour, lw=0)
    for top, measured in well.tops.items():
        level = float(well.vertical(measured) - zero) / metres
        axes.axhline(level, color=BLACK, linewidth=0.6, linestyle="--")
        axes.text(widest, level, top[:20], ha="right", va="top")
    hung = f"from {float(zero) / metres:.1f}" + (f"; no {datum[:12]}" if datum and datum not in well.tops else "")
    axes.set(title=f"{well.name[:20]}\n{hung}", xlim=(-widest / 5, widest), xticks=[0, widest / 2, widest])


def section_figure(wells: Sequence[FieldWell]) -> Figure:
    figure = Figure(figsize=(1.2 + 1.5 * max(len(wells), 4), 7.5), layout="constrained")
    panels, datum = figure.subplots(1, len(wells), sharey=True, squeeze=False)[0], datum_of(wells)
    unit = "ft" if all(well.curves.depth_unit == "ft" for well in wells) else "m"
    widest = max(round_up(one.curves.get(name), POROSITY_STEPS) for one in wells for name in ("PHIT", "PHI_VUG"))
    for axes, well in zip(panels, wells, strict=True):
        _draw_well(axes, well, datum, widest, METRES_PER[unit])
    panels[0].invert_yaxis()
    panels[0].set_ylabel(f"Depth below {datum or 'the top of the curves'} ({unit}); vertical where there is a TVD")
    types = {number for well in wells for number in TYPE_COLOURS if (well.curves.get("ROCK_TYPE") == number).any()}
    named = [*_PARTS.values(), *((f"Rock type {number}", TYPE_COLOURS[number]) for number in sorted(types))]
    handles = [Patch(color=colour, label=label) for label, colour in named]
    figure.legend(handles=handles, loc="outside lower center", ncols=len(handles), frameon=False)
    return figure


def _rose(fractures: FractureList) -> DrawingArea:
    """Of strikes, by count, with each petal in the colour of its commonest set."""
    area, petals = DrawingArea(2 * _ROSE, 2 * _ROSE), ((fractures.azimuth + 90) % 180 // _PETAL).astype(int)
    for petal, count in (counts := Counter(petals.tolist())).items():
        colour = set_colour(int(np.bincount(fractures.set[petals == petal]).argmax()))
        for start in 90 - (petal + 1) * _PETAL + np.array([0, 180]):
            radius = _ROSE * (count / max(counts.values())) ** 0.5
            area.add_artist(Wedge((_ROSE, _ROSE), radius, start, start + _PETAL, color=colour, linewidth=0))
    return area


def map_figure(wells: Sequence[FieldWell]) -> Figure:
    """Of the wells that have a place. If none has, they stand in a row."""
    placed = [(well, well.place) for well in wells if well.place]
    figure = Figure(figsize=(7, 7) if placed else (max(len(wells), 7), 2), layout="constrained")
    axes = figure.subplots()
    for well, place in placed or [(well, (float(number), 0.0)) for number, well in enumerate(wells)]:
        axes.add_artist(AnnotationBbox(_rose(well.fractures), place, frameon=False, zorder=1))
        axes.plot(*place, "o", color=GREY if well.shmax is None else VERMILION, markersize=4)
        told = "no SHmax" * bool(well.quality)
        if well.shmax is not None:
            length, told = 70 - 10 * "ABCD".index(well.quality or "D"), f"{well.shmax:03.0f}, {well.quality}"
            axes.plot(*place, marker=(2, 0, -well.shmax), markersize=length, markeredgewidth=2, color=VERMILION)
        lowered = _ROSE + 4 if well.quality else 4
        axes.annotate(
            f"{well.name[:20]}\n{told}", place, (0, -lowered), textcoords="offset points", ha="center", va="top"
        )
    axes.set(title="Strikes of fractures, and SHmax: a longer line is a better record", xlabel="X (m)", ylabel="Y (m)")
    axes.set_aspect("equal", "datalim")
    axes.margins(0.2)
    axes.ticklabel_format(useOffset=False, style="plain")
    if not placed:
        axes.set_axis_off()
    return figure

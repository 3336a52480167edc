"""One short interval at each stage of the method, for tuning."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from fmi.analysis.analyse import Analysis
from fmi.core.filters import grow, magnitude
from fmi.core.geometry import TAU, Grid
from fmi.planes.edges import gradient, ridge_points
from fmi.planes.picks import BED, HEALED_FRACTURE, OPEN_FRACTURE
from fmi.planes.search import THIN_SCALE
from fmi.plot.composite import PICK_STYLES, azimuth_marks
from fmi.plot.pictures import LABEL_COLOURS, heat, shades
from fmi.pores.labelling import Label
from fmi.preprocessing.condition import Conditioned
from fmi.preprocessing.reduction import Reduction
from fmi.traces.points import value_at
from petro.core.notes import Notes
from petro.core.units import interval_text
from petro.plot.painter import Painter
from petro.plot.tracks import Track, draw_tracks

_USUAL_LENGTH = 1.5  # metres
_MOST_ROWS = 4000
_POINT_SIZE = 0.006  # inches
_OTHER_COLOUR = "#555555"


def _interval(analysis: Analysis, notes: Notes) -> tuple[float, float]:
    image, asked = analysis.image, analysis.settings.plots.stages
    if asked:
        top, bottom = np.clip(sorted(end.metres(image.depth_unit) for end in asked), image.top, image.bottom).tolist()
        if bottom - top > _MOST_ROWS * image.step:
            notes.warn(f"The stage view shows only the first {_MOST_ROWS} rows of its interval.")
        if bottom - top > 2 * image.step:
            return top, min(bottom, top + _MOST_ROWS * image.step)
        notes.warn("The interval of --stages lies outside the image, so the stage view shows another.")
    length = min(max(_USUAL_LENGTH, 200 * image.step), _MOST_ROWS * image.step)
    middles = (analysis.traces["top"] + analysis.traces["bottom"])[~analysis.traces["planar"]] / 2
    fractures = [*middles, *(pick.depth for pick in analysis.picks if pick.type != BED)]
    depth = np.sort(fractures or [(image.top + image.bottom) / 2])
    crowd = np.searchsorted(depth, depth + length / 2) - np.searchsorted(depth, depth - length / 2)
    top = max(min(depth[crowd.argmax()] - length / 2, image.bottom - length), image.top)
    return top, min(top + length, image.bottom)


def stage_figure(analysis: Analysis, composite: dict[str, Track], notes: Notes) -> Figure:
    (top, bottom), grid, intermediates = _interval(analysis, notes), analysis.grid, analysis.first_pass.intermediates
    ends = grid.row_at(np.array([top, bottom])) // grid.tile + [-2, 3]  # whole tiles, for the same noise levels
    rows = slice(*np.clip(ends.astype(int) * grid.tile, 0, analysis.image.rows).tolist())
    grid, image = grid.from_row(rows.start), intermediates.conditioned(rows).image

    def stretched(signal: np.ndarray) -> np.ndarray:
        dim, bright = np.nanpercentile(signal[image.measured], [0.5, 99.5]) if image.measured.any() else (0, 1)
        return (signal - dim) / max(bright - dim, 1e-6)

    def track(title: str, rgb: np.ndarray | None, overlay: Callable[[Painter], None] | None = None) -> Track:
        def draw(painter: Painter) -> None:
            if rgb is not None:
                painter.image(title, lambda: rgb, grid.top - grid.step / 2, grid.top + (len(rgb) - 0.5) * grid.step)

        return Track(title, 1.5, backdrop=draw, overlay=overlay, marks=azimuth_marks(analysis))

    raw = analysis.scale.signal(analysis.image.read(np.arange(rows.start, rows.stop)))
    sobel = np.sqrt(stretched(magnitude(*gradient(image.values, grid, THIN_SCALE))).clip(0, 1))
    sobel *= ~grow(~image.measured, grid, 0)
    levelled = track("2 Normalised, with\npads levelled", heat(shades(stretched(image.values)) * image.measured))
    branches = track("5 Lines of any shape,\nby what they became", None, _branch_overlay(analysis, rows))
    tracks = [
        track("1 Raw", heat(shades(stretched(raw)))),
        levelled,
        track("3 Sobel gradient\ndark is steep", (255 - 255 * sobel).astype(np.uint8)[..., None].repeat(3, axis=2)),
        track("4 Points on thin open\nand healed traces", None, _point_overlay(analysis, image, grid)),
        replace(branches, legend=[Patch(color=_OTHER_COLOUR, label="Line that is no fracture")]),
        replace(levelled, title="6 Planes", overlay=composite["dynamic"].overlay, legend=composite["dynamic"].legend),
        replace(composite["mask"], title="7 Mask"),
    ]
    figure, unit = Figure(figsize=(16, 9)), analysis.image.depth_unit
    draw_tracks(figure, tracks, top, bottom, unit, f"Stages, {interval_text(top, bottom, unit)}")
    return figure


def _point_overlay(analysis: Analysis, image: Conditioned, grid: Grid) -> Callable[[Painter], None]:
    threshold = analysis.settings.planes.edge_threshold
    reduction = Reduction(grid, len(image.values))
    image, grid = reduction.image(image, analysis.scale), reduction.grid
    high, low = ridge_points(image.values, image.measured, grid, grid.tile, THIN_SCALE, threshold)

    def draw(painter: Painter) -> None:
        for points, kind in ((low, HEALED_FRACTURE), (high, OPEN_FRACTURE)):
            painter.markers(np.c_[points.theta / TAU, points.depth], PICK_STYLES[kind][0], _POINT_SIZE, "s")

    return draw


def _branch_overlay(analysis: Analysis, rows: slice) -> Callable[[Painter], None]:
    """The branches that are significant, each point in the colour of its label."""
    first, grid = analysis.first_pass, analysis.grid.from_row(rows.start)
    points = first.significant_branches(rows)
    points["depth"] += grid.step * value_at(
        first.intermediates.conditioned(rows).shift, points, grid
    )  # to where the labels have it
    label = value_at(analysis.labels[rows], points, grid)
    colours = {one: LABEL_COLOURS[one] for one in (Label.ARTEFACT, Label.FRACTURE)}

    def draw(painter: Painter) -> None:
        place = np.c_[points["theta"] / TAU, points["depth"]]
        painter.markers(place[~np.isin(label, list(colours))], _OTHER_COLOUR, _POINT_SIZE, "s")
        for one, colour in colours.items():
            painter.markers(place[label == one], colour, 2 * _POINT_SIZE, "s")

    return draw

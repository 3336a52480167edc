"""One short interval at each stage of the method, for tuning."""

from collections.abc import Callable
from dataclasses import replace

import cv2
import numpy as np
from matplotlib.figure import Figure

from fmi.engine.analysis import Analysis
from fmi.engine.tasks import PixelState
from fmi.planes.edges import gradient, ridge_points
from fmi.planes.picks import BED, HEALED_FRACTURE, OPEN_FRACTURE
from fmi.planes.search import THIN_SCALE
from fmi.qc.composite import PICK_STYLES, azimuth_marks
from fmi.qc.pictures import heat
from fmi.wall.filters import grow
from fmi.wall.geometry import TAU
from petro.core.notes import Notes
from petro.core.units import interval_text
from petro.plot.painter import Painter
from petro.plot.tracks import Track, draw_tracks

_USUAL_LENGTH = 1.5  # metres
_MOST_ROWS = 4000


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
    depth = np.array([pick.depth for pick in analysis.picks if pick.type != BED] or [(image.top + image.bottom) / 2])
    crowd = np.searchsorted(depth, depth + length / 2) - np.searchsorted(depth, depth - length / 2)
    top = max(min(depth[crowd.argmax()] - length / 2, image.bottom - length), image.top)
    return top, min(top + length, image.bottom)


def stage_figure(analysis: Analysis, composite: dict[str, Track], notes: Notes) -> Figure:
    (top, bottom), grid, first = _interval(analysis, notes), analysis.grid, analysis.first_pass
    ends = grid.row_at(np.array([top, bottom])) // grid.tile + [-2, 3]  # whole tiles, for the same noise levels
    start, stop = np.clip(ends.astype(int) * grid.tile, 0, analysis.image.rows).tolist()
    grid, values, measured = (
        grid.from_row(start),
        first.conditioned[start:stop],
        first.states[start:stop] >= PixelState.MEASURED,
    )
    high, low = ridge_points(
        values, measured, grid, grid.tile, scale=THIN_SCALE, threshold=analysis.settings.planes.edge_threshold
    )

    def stretched(signal: np.ndarray) -> np.ndarray:
        dim, bright = np.percentile(signal[measured], [0.5, 99.5]) if measured.any() else (0, 1)
        return (signal - dim) / max(bright - dim, 1e-6)

    def track(title: str, rgb: np.ndarray | None, overlay: Callable[[Painter], None] | None = None) -> Track:
        def draw(painter: Painter) -> None:
            if rgb is not None:
                painter.image(rgb, grid.top - grid.step / 2, grid.top + (len(rgb) - 0.5) * grid.step)

        return Track(title, 1.5, backdrop=draw, overlay=overlay, marks=azimuth_marks(analysis))

    def draw_points(painter: Painter) -> None:
        for points, kind in ((low, HEALED_FRACTURE), (high, OPEN_FRACTURE)):
            painter.markers(np.c_[points.theta / TAU, points.depth], PICK_STYLES[kind][0], 0.006, "s")

    sobel = np.sqrt(stretched(cv2.magnitude(*gradient(values, grid, THIN_SCALE))).clip(0, 1)) * ~grow(
        ~measured, grid, 0
    )
    normalised = track("2 Normalised\nand conditioned", heat(np.where(measured, stretched(values), np.nan)))
    tracks = [
        track("1 Raw", heat(stretched(analysis.scale.signal(analysis.image.read(np.arange(start, stop)))))),
        normalised,
        track("3 Sobel gradient\ndark is steep", (255 - 255 * sobel).astype(np.uint8)[..., None].repeat(3, axis=2)),
        track("4 Points on open\nand healed traces", None, draw_points),
        replace(normalised, title="5 Fits", overlay=composite["dynamic"].overlay, legend=composite["dynamic"].legend),
        replace(composite["mask"], title="6 Mask"),
    ]
    figure, unit = Figure(figsize=(15, 9)), analysis.image.depth_unit
    draw_tracks(figure, tracks, top, bottom, unit, f"Stages, {interval_text(top, bottom, unit)}")
    return figure

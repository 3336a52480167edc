"""A log plot: tracks side by side on one depth axis, depth downward, with a scale for each curve on top."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, NullFormatter, StrMethodFormatter

from petro.core.units import METRES_PER
from petro.plot.painter import Box, FigurePainter, Painter, unbroken_runs

if TYPE_CHECKING:  # a review needs tracks but no figure, which takes half a second to import
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which colour-blind readers can tell apart.
BLACK, ORANGE, SKY, GREEN, YELLOW = "#000000", "#E69F00", "#56B4E9", "#009E73", "#F0E442"
BLUE, VERMILION, PURPLE, GREY = "#0072B2", "#D55E00", "#CC79A7", "#8C8C8C"

# Inches.
_LEFT, _RIGHT, _TITLE, _HEADER, _GUTTER = 0.85, 0.25, 0.5, 1.15, 0.07
_FOOT = 0.75
_WIDEST = 2.4  # for a track of width 1
FRAME_HEIGHT = _TITLE + _HEADER + _FOOT
_SCALE_HEIGHT = 0.19
_MOST_STEPS = 1500  # down a track, which is about as many as it has pixels


@contextmanager
def plot_style() -> Iterator[None]:
    """Our look whatever the user's matplotlibrc, and `$` in a name stays a dollar sign."""
    import matplotlib.style

    own = {"font.size": 7.5, "text.parse_math": False, "axes.linewidth": 0.6, "pdf.fonttype": 42}
    with matplotlib.style.context("default"), mpl.rc_context(own), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


@dataclass(frozen=True)
class Series:
    """A curve in a track. With `fill_from`, the area between that curve and this one is coloured."""

    label: str | None  # None for no scale in the header
    depth: np.ndarray
    values: np.ndarray
    limits: tuple[float, float]
    colour: str
    dashed: bool = False
    logarithmic: bool = False
    fill_from: np.ndarray | None = None

    def place(self, values: np.ndarray) -> np.ndarray:
        """From 0 at the track's left edge to 1 at its right."""
        values, (low, high) = (
            np.log(np.maximum(part, 1e-30)) if self.logarithmic else part for part in (values, np.array(self.limits))
        )
        return np.asarray((values - low) / (high - low))

    def paint(self, painter: Painter) -> None:
        first, last = np.searchsorted(self.depth, [painter.top, painter.bottom])
        part = np.arange(max(first - 1, 0), min(last + 1, len(self.depth)))
        if len(part) > 4 * _MOST_STEPS:
            part = part[_extremes([one[part] for one in (self.values, self.fill_from) if one is not None])]
        curve = np.c_[self.place(self.values[part]), self.depth[part]]
        if self.fill_from is None:
            painter.lines([curve], self.colour, 0.9, "dashed" if self.dashed else "solid")
        else:
            edges = np.c_[curve, self.place(self.fill_from[part]), self.depth[part]]
            painter.fill([np.r_[run[:, :2], run[::-1, 2:]] for run in unbroken_runs(edges)], self.colour)


def _extremes(curves: list[np.ndarray]) -> np.ndarray:
    """The rows that draw the same outline: in each step, every curve's least and greatest, and its first gap."""
    count, chosen = len(curves[0]), []
    size = -(-count // _MOST_STEPS)
    for curve in curves:
        steps = np.pad(curve, (0, -count % size), "edge").reshape(-1, size)
        gaps = np.isnan(steps)
        chosen += [gaps.argmax(axis=1), *(np.where(gaps, -np.inf, side * steps).argmax(axis=1) for side in (-1.0, 1.0))]
    return np.unique(np.minimum(np.arange(0, count, size) + np.array(chosen), count - 1))


@dataclass(frozen=True)
class Track:
    """`backdrop` is painted under the series, and `overlay` over them."""

    title: str
    width: float = 1.0
    series: Sequence[Series] = ()
    backdrop: Callable[[Painter], None] | None = None
    overlay: Callable[[Painter], None] | None = None
    marks: Sequence[str] = ()  # evenly spaced labels across the top
    legend: Sequence[Artist] = field(default_factory=list)

    def paint(self, painter: Painter, ticks: np.ndarray) -> None:
        """`ticks` are the depths of the grid lines, in metres."""
        top, bottom = painter.top, painter.bottom
        if self.backdrop:
            self.backdrop(painter)
        if self.series or not self.backdrop:
            upright = [np.array([[x, top], [x, bottom]]) for x in np.linspace(0, 1, len(self.marks) or 5)[1:-1]]
            painter.lines([*upright, *(np.array([[0, depth], [1, depth]]) for depth in ticks)], "#DDDDDD", 0.4)
        for series in self.series:
            series.paint(painter)
        if self.overlay:
            self.overlay(painter)


def depth_ticks(top: float, bottom: float, unit: str) -> tuple[np.ndarray, list[str]]:
    """Round depths in the user's unit: in metres, and as text."""
    ticks = np.asarray(
        MaxNLocator(12, steps=[1, 2, 5, 10]).tick_values(top / METRES_PER[unit], bottom / METRES_PER[unit])
    )
    ticks = ticks[(ticks * METRES_PER[unit] >= top - 1e-9) & (ticks * METRES_PER[unit] <= bottom + 1e-9)]
    return ticks * METRES_PER[unit], [f"{round(tick, 4):.10g}" for tick in ticks]


def _track_boxes(tracks: Sequence[Track], size: tuple[float, float]) -> list[Box]:
    widths = np.array([track.width for track in tracks], float)
    widths *= min((size[0] - _LEFT - _RIGHT - _GUTTER * (len(tracks) - 1)) / widths.sum(), _WIDEST)
    lefts = _LEFT + np.cumsum(widths + _GUTTER) - widths - _GUTTER
    return [
        Box(left, _FOOT, width, size[1] - FRAME_HEIGHT)
        for left, width in zip(lefts.tolist(), widths.tolist(), strict=True)
    ]


def draw_frame(figure: "Figure", tracks: Sequence[Track], unit: str, title: str) -> list[Box]:
    """Draw the title, the headers and the legend, and return the tracks' places: all the height but `FRAME_HEIGHT`."""
    (width, height), inches = figure.get_size_inches(), figure.dpi_scale_trans
    boxes, title = _track_boxes(tracks, (width, height)), " ".join(title.split())
    most = int(6 * (width - 3))
    title = title if len(title) <= most else f"{title[: most - 3]}..."
    figure.text(_LEFT, height - 0.32, title, transform=inches, size=11, weight="bold")
    figure.text(0.2, height / 2, f"Measured depth ({unit})", transform=inches, rotation=90, va="center", ha="center")
    for track, box in zip(tracks, boxes, strict=True):
        _draw_header(figure, track, box.left, box.width, box.base + box.height)
    handles = list({artist.get_label(): artist for track in tracks for artist in track.legend}.values())
    if handles:
        figure.legend(handles=handles, loc="lower center", ncols=min(len(handles), int(width / 1.4)), frameon=False)
    return boxes


def draw_tracks(figure: "Figure", tracks: Sequence[Track], top: float, bottom: float, unit: str, title: str) -> None:
    """Fill the figure with the tracks from `top` to `bottom`, in metres."""
    boxes, (ticks, labels) = draw_frame(figure, tracks, unit, title), depth_ticks(top, bottom, unit)
    for depth, label in zip(ticks, labels, strict=True):
        height = boxes[0].base + boxes[0].height * (bottom - depth) / (bottom - top)
        figure.text(_LEFT - 0.05, height, label, transform=figure.dpi_scale_trans, ha="right", va="center")
    for track, box in zip(tracks, boxes, strict=True):
        track.paint(FigurePainter(figure, box, top, bottom), ticks)


def _draw_header(figure: "Figure", track: Track, left: float, across: float, base: float) -> None:
    inches = figure.dpi_scale_trans
    figure.text(
        left + across / 2, base + _HEADER - 0.04, track.title, transform=inches, ha="center", va="top", weight="bold"
    )
    for index, mark in enumerate(track.marks):
        align = "left" if index == 0 else "right" if index == len(track.marks) - 1 else "center"
        figure.text(
            left + across * index / (len(track.marks) - 1), base + 0.05, mark, transform=inches, ha=align, size=6.5
        )
    for index, series in enumerate(one for one in reversed(track.series) if one.label is not None):
        height = base + 0.06 + index * _SCALE_HEIGHT
        thickness = 0.9 if series.fill_from is None else 3
        line = Line2D(
            [left, left + across],
            [height] * 2,
            transform=inches,
            color=series.colour,
            linewidth=thickness,
            linestyle="--" if series.dashed else "-",
        )
        line.set_solid_capstyle("butt")
        figure.add_artist(line)
        for share, text, align in (
            (0, f"{series.limits[0]:g}", "left"),
            (0.5, str(series.label), "center"),
            (1, f"{series.limits[1]:g}", "right"),
        ):
            figure.text(left + across * share, height + 0.045, text, transform=inches, ha=align, size=6)


def plain_log_labels(axis: "Axis") -> None:
    """The usual labels of a logarithmic axis are mathematical text, which our style turns off."""
    axis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axis.set_minor_formatter(NullFormatter())


def round_up(values: np.ndarray, steps: Sequence[float]) -> float:
    """The first of `steps` that holds nearly all the values."""
    known = values[np.isfinite(values)]
    highest = np.percentile(known, 99) if known.size else 0
    return next((step for step in steps if step >= highest), steps[-1])

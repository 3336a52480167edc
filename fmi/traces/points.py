"""Traces as tables of points along their centre lines."""

from enum import IntEnum

import numpy as np

from fmi.wall.filters import nearest
from fmi.wall.geometry import TAU, Grid, Sinusoid

_WIDEST_BREAK = 0.18  # of the circumference
HALO = 0.002  # metres beside a trace that are its blur
_SAMPLES = 1.45  # to a pixel, so that none is missed at any angle
_OVERLAP = 2.0  # pixels of its level that a point is drawn long, so that a bend leaves no wedge
_ALONG = np.radians(30)  # a strand that turns further from a sinusoid only crosses it


class Cause(IntEnum):
    """What made a strand, as far as its shape and place tell."""

    UNKNOWN = 0
    INDUCED = 1
    SPIRAL = 2


POINT = np.dtype(
    [
        ("depth", np.float64),  # metres
        ("theta", np.float32),
        ("angle", np.float32),  # radians from the horizontal, positive where depth grows with theta
        ("length", np.float32),  # metres of trace that it stands for
        ("width", np.float32),  # metres at half height
        ("pixel", np.float32),  # metres across the trace to a pixel of its level
        ("pixels", np.float32),  # its length in those
        ("strength", np.float32),  # in noise levels
        ("evenness", np.float32),  # 0 to 1, of its strand: a string of vugs has little
        ("crest", np.float32),  # the signal on it
        ("contrast", np.float32),  # with the darker of its flanks
        ("rock", np.float32),  # the signal beside it
        ("excess", np.float32),  # the integral across it of exp(signal) less that of the rock, times metres
        ("strand", np.int32),
        ("level", np.uint8),
        ("cause", np.uint8),
    ]
)


def median_by(group: np.ndarray, values: np.ndarray, quantile: float = 0.5) -> np.ndarray:
    """The median, or another quantile, of each group's values. Groups are numbered from 0; an empty one gives any."""
    count = np.bincount(group)
    place = np.cumsum(count) - count + np.minimum((quantile * count).astype(int), count - 1)
    return values[np.lexsort((values, group))].take(place, mode="clip")


def pixels_under(points: np.ndarray, grid: Grid, rows: int, margin: float = 0.0) -> tuple[np.ndarray, np.ndarray]:
    """The flat indices of the pixels that the points cover, widened by `margin` metres, and the point of each."""
    cos, sin = np.cos(points["angle"]), np.sin(points["angle"])
    aside = cos / np.float32(grid.step), -sin / np.float32(grid.arc)  # rows and columns to a metre
    ahead = sin / np.float32(grid.step), cos / np.float32(grid.arc)
    # A pixel is marked if a sample falls in it, which adds about a pixel to the width.
    pixel = np.abs(cos) * np.float32(grid.step) + np.abs(sin) * np.float32(grid.arc)
    width = np.maximum(points["width"] + np.float32(2 * margin) - 0.8 * pixel, 0)
    length = np.maximum(points["length"], _OVERLAP * points["pixel"])
    lanes = np.ceil(_SAMPLES * width * np.hypot(*aside)).astype(np.int32) + 1
    stations = np.ceil(_SAMPLES * length * np.hypot(*ahead)).astype(np.int32).clip(min=1)
    row, column = grid.row_at(points["depth"]).astype(np.float32), grid.column_at(points["theta"])
    pixels, owners = [np.empty(0, np.intp)], [np.empty(0, np.intp)]
    shape = lanes * (stations.max(initial=0) + 1) + stations
    order = np.argsort(shape, kind="stable")
    for own in np.split(order, np.flatnonzero(np.diff(shape[order])) + 1) if len(order) else ():  # those of one size
        count, steps = lanes[own[0]], stations[own[0]]
        across = np.tile(np.linspace(-0.5, 0.5, count, dtype=np.float32) * (count > 1), steps)[:, None] * width[own]
        along = np.repeat((np.arange(steps, dtype=np.float32) + 0.5) / steps - 0.5, count)[:, None] * length[own]
        down, right = (
            np.rint(start[own] + across * aside[axis][own] + along * ahead[axis][own]).astype(np.int32)
            for axis, start in enumerate((row, column))
        )
        inside = (down >= 0) & (down < rows)
        pixels.append((down * grid.columns + right % grid.columns)[inside])
        owners.append(np.broadcast_to(own, down.shape)[inside])
    return np.concatenate(pixels), np.concatenate(owners)


def draw_points(points: np.ndarray, grid: Grid, rows: int, margin: float = 0.0) -> np.ndarray:
    """A mask of the traces, widened by `margin` metres on each side."""
    mask = np.zeros((rows, grid.columns), bool)
    mask.put(pixels_under(points, grid, rows, margin)[0], True)
    return mask


def value_at(image: np.ndarray, points: np.ndarray, grid: Grid) -> np.ndarray:
    """The pixel on which each point lies."""
    return nearest(image, grid.row_at(points["depth"]), grid.column_at(points["theta"]))


def running_mean(values: np.ndarray, strand: np.ndarray, reach: int, *, centred: bool = True) -> np.ndarray:
    """The mean of each point and up to `reach` of its strand on each side; if `centred`, as many on both."""
    place, count = np.arange(len(strand)), np.bincount(strand)
    stop = np.cumsum(count)[strand]
    before, after = np.minimum(place - stop + count[strand], reach), np.minimum(stop - 1 - place, reach)
    if centred:
        before = after = np.minimum(before, after)
    total = np.r_[0, np.cumsum(values, dtype=np.result_type(values, np.float64))]
    return (total[place + after + 1] - total[place - before]) / (before + after + 1)


def length_by_strand(points: np.ndarray) -> np.ndarray:
    """For each point, the length of its strand."""
    return np.bincount(points["strand"], points["length"])[points["strand"]]


def width_by_strand(points: np.ndarray) -> np.ndarray:
    """For each point, the usual width of its strand."""
    return median_by(points["strand"], points["width"])[points["strand"]]


def share_by_strand(points: np.ndarray, chosen: np.ndarray, among: np.ndarray | bool = True) -> np.ndarray:
    """For each point, the share of its strand that is `chosen`, counting only the points `among`."""
    strand, length = points["strand"], points["length"] * among
    return (np.bincount(strand, length * chosen) / np.maximum(np.bincount(strand, length), 1e-9))[strand]


def renumbered(points: np.ndarray) -> np.ndarray:
    """The points, which are in order, with their strands numbered from 0."""
    points["strand"] = np.cumsum(np.diff(points["strand"], prepend=points["strand"][:1]) != 0)
    return points


def offsets_from(points: np.ndarray, curve: Sinusoid, grid: Grid) -> tuple[np.ndarray, np.ndarray]:
    """Each point's distance below a sinusoid, at right angles to it, and the angle between their directions."""
    theta = points["theta"].astype(float)
    slope = np.arctan(curve.slope(theta) / grid.radius)
    return (points["depth"] - curve.at(theta)) * np.cos(slope), np.abs(
        (points["angle"] - slope + np.pi / 2) % np.pi - np.pi / 2
    )


def on_sinusoid(points: np.ndarray, curve: Sinusoid, grid: Grid, slack: float) -> np.ndarray:
    """Which points run along a sinusoid, and no more than `slack` metres from it besides a part of their width."""
    distance, turn = offsets_from(points, curve, grid)
    return (np.abs(distance) < slack + points["width"] / 2.5) & (turn < _ALONG)


def split_at_breaks(points: np.ndarray, grid: Grid) -> np.ndarray:
    """Some points of strands, with a new strand wherever more was taken out than any pad gap hides."""
    aside = (np.diff(points["theta"]) + np.pi) % TAU - np.pi
    apart = np.hypot(grid.radius * aside, np.diff(points["depth"])) > _WIDEST_BREAK * TAU * grid.radius
    points = points.copy()
    points["strand"][1:] = np.cumsum(apart | (np.diff(points["strand"]) != 0))
    points["strand"][:1] = 0
    return points

"""Traces as tables of points along their centre lines."""

import math
from enum import IntEnum

import numpy as np

from fmi.core.filters import magnitude, nearest
from fmi.core.geometry import TAU, Grid, Sinusoid
from fmi.traces.point_loops import mask_of_patches

WIDEST_BREAK = 0.05  # of the circumference
BLUR_MARGIN = 0.002  # metres beside a trace that are its blur
_SAMPLES = 1.45  # to a pixel, so that none is missed at any angle
ALONG = np.radians(30)  # a branch that turns further from a sinusoid only crosses it
_NONE = np.empty(0, np.float32)


class Cause(IntEnum):
    """What made a branch, as far as its look and place tell."""

    NATURAL = 0
    INDUCED = 1
    TOOL_MARK = 2


POINT = np.dtype(
    [
        ("depth", np.float64),  # metres
        ("theta", np.float32),
        ("angle", np.float32),  # radians from the horizontal, positive where depth grows with theta
        ("length", np.float32),  # metres of trace that it stands for
        ("width", np.float32),  # metres at half height
        ("half_width", np.float32),  # metres to each side that the network calls a line; 0 on a plane's own points
        ("confidence", np.float32),  # the network's probability that it lies on a line
        ("weight", np.float32),  # of its evidence: 1, or what a slider made it, and 0 in a pad gap
        ("contrast", np.float32),  # with the darker of its flanks
        ("rock", np.float32),  # the signal beside it
        ("excess", np.float32),  # the integral across it of exp(signal) less that of the rock, times metres
        ("branch", np.int32),
        ("cause", np.uint8),
    ]
)


def joined(*tables: np.ndarray) -> np.ndarray:
    """A new table of these points.

    NumPy copies records field by field, at a tenth of the speed; for that reason too, points are chosen with `take`
    and `compress`, and not with brackets.
    """
    whole = np.dtype((np.void, POINT.itemsize))
    return np.concatenate([np.empty(0, whole), *(table.view(whole) for table in tables)]).view(POINT)


def median_by(group: np.ndarray, values: np.ndarray, quantile: float = 0.5) -> np.ndarray:
    """The median, or another quantile, of each group's values. Groups are numbered from 0; an empty one gives any."""
    counts = np.bincount(group)
    place = np.cumsum(counts) - counts + np.minimum((quantile * counts).astype(int), counts - 1)
    return values[np.lexsort((values, group))[place]]


def frames_of(points: np.ndarray, grid: Grid, across: np.ndarray, along: np.ndarray) -> np.ndarray:
    """(6, points): each one's place, `across` metres across its trace and `along` metres along it, in pixels."""
    cos, sin, step, arc = np.cos(points["angle"]), np.sin(points["angle"]), np.float32(grid.step), np.float32(grid.arc)
    place = grid.row_at(points["depth"]), grid.column_at(points["theta"])
    return np.array(
        [*place, across * cos / step, -across * sin / arc, along * sin / step, along * cos / arc], np.float32
    )


def _patches(points: np.ndarray, grid: Grid, margin: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The rectangle that each point covers, and the samples to take across it and along it."""
    # A pixel is marked if a sample falls in it, which adds about a pixel to the width.
    angle = points["angle"]
    pixel = np.abs(np.cos(angle)) * np.float32(grid.step) + np.abs(np.sin(angle)) * np.float32(grid.arc)
    width = np.maximum(points["width"] + np.float32(2 * margin) - 0.8 * pixel, 0)
    # A branch's points are drawn longer than they are, so that a bend leaves no wedge.
    patches = frames_of(
        points, grid, width, np.maximum(points["length"], np.minimum(2 * points["half_width"], width + pixel))
    )
    lanes, stations = (np.ceil(_SAMPLES * magnitude(*side)) for side in (patches[2:4], patches[4:]))
    return patches, lanes + 1, stations.clip(min=1)


def draw_points(points: np.ndarray, grid: Grid, rows: int, margin: float = 0.0) -> np.ndarray:
    """A mask of the traces, widened by `margin` metres on each side."""
    return mask_of_patches(*_patches(points, grid, margin), _NONE, _NONE, rows, grid.columns).reshape(rows, -1)


def draw_above(points: np.ndarray, grid: Grid, values: np.ndarray, least: np.ndarray) -> np.ndarray:
    """A mask of those pixels under each point that are above its `least`."""
    return mask_of_patches(*_patches(points, grid, 0), least, values.ravel(), *values.shape).reshape(values.shape)


def value_at(image: np.ndarray, points: np.ndarray, grid: Grid) -> np.ndarray:
    """The pixel on which each point lies."""
    return nearest(image, grid.row_at(points["depth"]), grid.column_at(points["theta"]))


def running_mean(values: np.ndarray, branch: np.ndarray, half_width: int) -> np.ndarray:
    """The mean of each point and up to `half_width` of its branch on each side, as many on both."""
    place, count = np.arange(len(branch)), np.bincount(branch)
    stop = np.cumsum(count)[branch]
    before, after = place - stop + count[branch], stop - 1 - place
    side = np.minimum(np.minimum(before, after), half_width)
    total = np.r_[0, np.cumsum(values, dtype=np.result_type(values, np.float64))]
    return (total[place + side + 1] - total[place - side]) / (2 * side + 1)


def length_by_branch(points: np.ndarray) -> np.ndarray:
    """For each point, the length of its branch."""
    return np.bincount(points["branch"], points["length"])[points["branch"]]


def width_by_branch(points: np.ndarray) -> np.ndarray:
    """For each point, the usual width of its branch."""
    return median_by(points["branch"], points["width"])[points["branch"]]


def share_by_branch(points: np.ndarray, chosen: np.ndarray, among: np.ndarray | bool = True) -> np.ndarray:
    """For each point, the share of its branch that is `chosen`, counting only the points `among`."""
    branch, length = points["branch"], points["length"] * among
    return (np.bincount(branch, length * chosen) / np.maximum(np.bincount(branch, length), 1e-9))[branch]


def renumbered(points: np.ndarray) -> np.ndarray:
    """The points, which are in order, with their branches numbered from 0."""
    points["branch"] = np.cumsum(np.diff(points["branch"], prepend=points["branch"][:1]) != 0)
    return points


def offsets_from(points: np.ndarray, curve: Sinusoid, grid: Grid) -> tuple[np.ndarray, np.ndarray]:
    """Each point's distance below a sinusoid, at right angles to it, and the sine of the angle between the two."""
    cos, sin = np.cos(points["theta"]), np.sin(points["theta"])
    slope = curve.sin / grid.radius * cos - curve.cos / grid.radius * sin
    stretch, below = np.sqrt(1 + slope * slope), points["depth"] - curve.depth - (curve.cos * cos + curve.sin * sin)
    return below / stretch, np.abs(np.sin(points["angle"]) - slope * np.cos(points["angle"])) / stretch


def on_sinusoid(points: np.ndarray, curve: Sinusoid, grid: Grid, slack: float) -> np.ndarray:
    """Which points run along a sinusoid, and no more than `slack` metres from it besides a part of their width."""
    distance, turn = offsets_from(points, curve, grid)
    return (np.abs(distance) < slack + points["width"] / 2.5) & (turn < math.sin(ALONG))


def split_at_breaks(points: np.ndarray, grid: Grid) -> np.ndarray:
    """Some points of branches, with a new branch wherever more was taken out than a crossing."""
    aside = (np.diff(points["theta"]) + np.pi) % TAU - np.pi
    apart = np.hypot(grid.radius * aside, np.diff(points["depth"])) > WIDEST_BREAK * TAU * grid.radius
    points = joined(points)
    points["branch"][1:] = np.cumsum(apart | (np.diff(points["branch"]) != 0))
    points["branch"][:1] = 0
    return points

"""The branches of the skeleton of what the network calls a line, as tables of points."""

import cv2
import numpy as np
import scipy  # it imports `spatial` when that is first used, which opening a review need not wait for

from fmi.core.filters import around, distance_within, is_measured, morph, only
from fmi.core.geometry import TAU, Grid
from fmi.preprocessing.condition import Conditioned
from fmi.segmentation.classes import SURE, THRESHOLDS, Threshold
from fmi.segmentation.grid import COLUMNS, ROW_HEIGHT
from fmi.segmentation.inference import Classified
from fmi.traces.graphs import components, longest_paths, touching_pairs
from fmi.traces.points import ALONG, POINT, WIDEST_BREAK, joined, median_by, renumbered, running_mean, value_at
from fmi.traces.sections import measure_sections
from fmi.traces.thinning import skeleton

_SMOOTH = 0.7  # pixels, so that a ragged edge makes no twigs
_FLANKS = 9  # pixels across a thin line and the fading probability on both sides
_TWIG = 4.0  # pixels
_BRANCHINGS = 4  # trunks, their branches, and so on
_SLENDER = 1.5  # the length of a branch over the width of the trunk that it leaves
_COURSE = 4  # points to each side, over which a path's direction is taken
_SHORTEST = 1 / 24  # of the circumference
_SCATTER = 0.35  # the standard error of the probability at one pixel


def find_branches(
    probability: np.ndarray,
    threshold: Threshold,
    classified: Classified,
    image: Conditioned,
    grid: Grid,
    *,
    linear: bool,
) -> np.ndarray:
    """The `POINT`s of every line, in order: traced on the network's grid, and measured on the image's.

    `linear` says that the signal is the logarithm of a conductivity.
    """
    level = cv2.add(probability, only(probability, ~classified.measured))  # it is never sure of what it cannot see
    level = around(level, 2, lambda wide: cv2.GaussianBlur(wide, (3, 3), _SMOOTH))
    # A line is followed through its faint stretches, and `is_significant` then judges it whole. It ends at half its own
    # peak, or strong lines side by side would merge.
    peak = np.maximum(morph(probability, cv2.MORPH_DILATE, _FLANKS, _FLANKS), threshold.likely)
    points = centre_lines(level > peak // 2, classified.grid)
    points["confidence"] = value_at(probability, points, classified.grid) / SURE
    points["weight"] = is_measured(image.measured, grid.row_at(points["depth"]), grid.column_at(points["theta"]))
    return measure_sections(points, image.values, grid, linear=linear)


def centre_lines(mask: np.ndarray, grid: Grid) -> np.ndarray:
    """Points along the middle of a mask, with its `half_width`. It is cut into branches where it forks."""
    rows, columns = skeleton(mask)
    pairs, free = touching_pairs(rows, columns, grid.columns), np.ones(len(rows), bool)
    is_diagonal = (np.diff(rows[pairs]) * np.diff(columns[pairs]))[:, 0] != 0
    pairs, lengths = pairs[np.argsort(is_diagonal, kind="stable")], np.sqrt(1 + np.sort(is_diagonal))
    ways = [longest_paths(pairs, lengths, free, _TWIG) + np.array([0, turn * len(rows)]) for turn in range(_BRANCHINGS)]
    point, path = np.concatenate(ways).T
    points = _along_paths(rows[point], columns[point], np.cumsum(np.diff(path, prepend=path[:1]) != 0), grid)
    angle, thickness = points["angle"], distance_within(mask)[rows[point], columns[point]] - 0.5
    points["half_width"] = (
        thickness * grid.step * grid.arc / np.hypot(np.cos(angle) * grid.arc, np.sin(angle) * grid.step)
    )
    length, widest = (
        np.bincount(points["branch"], points["length"]),
        median_by(points["branch"], points["half_width"], 1),
    )
    return renumbered(points.compress((length > _SLENDER * 2 * widest)[points["branch"]]))


def _along_paths(rows: np.ndarray, columns: np.ndarray, path: np.ndarray, grid: Grid) -> np.ndarray:
    """Points that take their direction and length from the smoothed course of their path."""
    points = np.zeros(len(path), POINT)
    if len(path):
        place = grid.arc * np.unwrap(columns, period=grid.columns) + 1j * grid.step * rows
        steps = np.diff(running_mean(place, path, _COURSE)) * (np.diff(path) == 0)
        course = (np.r_[steps, 0] + np.r_[0, steps]) / 2
        points["depth"], points["theta"], points["branch"] = grid.top + rows * grid.step, grid.theta[columns], path
        points["angle"], points["length"] = (np.angle(course) + np.pi / 2) % np.pi - np.pi / 2, np.abs(course)
    return points


def joined_end_to_end(points: np.ndarray, grid: Grid) -> np.ndarray:
    """The points, with one number for the branches that carry on from each other across a crossing or a gap."""
    if not len(points):
        return points
    first = np.flatnonzero(np.diff(points["branch"], prepend=-1))
    ends, girth = points.take(np.r_[first, first[1:] - 1, len(points) - 1]), TAU * grid.radius
    place = np.c_[grid.radius * ends["theta"].astype(float) % girth, ends["depth"]]
    pairs = scipy.spatial.KDTree(place, boxsize=(girth, 0)).query_pairs(WIDEST_BREAK * girth, output_type="ndarray")
    aside, down = (place[pairs[:, 1]] - place[pairs[:, 0]]).T
    link = np.arctan2(down, (aside + girth / 2) % girth - girth / 2)
    in_line = (np.abs(np.sin(ends["angle"][pairs] - link[:, None])) < np.sin(ALONG)).all(axis=1)
    points = joined(points)
    points["branch"] = components(points["branch"].max() + 1, ends["branch"][pairs[in_line]])[points["branch"]]
    return points


def is_significant(points: np.ndarray, grid: Grid, least: float) -> np.ndarray:
    """Whether each point's branch is long enough, and likelier than texture by `least` standard errors."""
    branch, pixels = points["branch"], points["length"] * COLUMNS / (TAU * grid.radius * np.sqrt(ROW_HEIGHT))
    count = np.bincount(branch, pixels * (points["weight"] > 0))
    surplus = np.bincount(branch, pixels * points["weight"] * (points["confidence"] - THRESHOLDS.line.possible / SURE))
    is_long = np.bincount(branch, points["length"]) >= _SHORTEST * TAU * grid.radius
    return (is_long & (surplus > least * _SCATTER * np.sqrt(count)))[branch]

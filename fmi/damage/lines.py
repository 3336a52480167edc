"""Branches that drilling made: induced fractures, straight, wandering or en echelon; grooves; and spirals."""

from itertools import compress

import cv2
import numpy as np
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from fmi.core.filters import label_around, morph
from fmi.core.geometry import TAU, Grid
from fmi.core.measures import AXIAL, DAMAGE_REACH, MAJORITY, MOSTLY, SECTORS, TOOL_BLUR
from fmi.damage.breakouts import NARROWEST
from fmi.planes.plane import Plane, plane_under, without
from fmi.preprocessing.pads import pad_rotation
from fmi.segmentation.classes import SURE, THRESHOLDS, PixelClass
from fmi.segmentation.inference import Classified
from fmi.settings import Traces
from fmi.traces.branches import is_significant
from fmi.traces.points import ALONG, Cause, draw_points, joined, median_by, share_by_branch, value_at, width_by_branch

ECHELON = 0.15  # metres between the pieces of one induced fracture
_CLASSES = PixelClass.OPEN, PixelClass.INDUCED, PixelClass.TOOL_MARK  # in the order of `Cause`
_LANE = 7  # sectors within which an induced fracture wanders
_LEAST_COVER = 0.1  # of the window
_LANES_SPAN = 0.15  # of the circumference, which the two sides of an induced fracture keep within
_LEAST_TURN, _ON_BUTTON = 4, 0.1  # columns that the pads turn by; and by which a button's own line strays
_PIECE = np.radians(270)  # over less, a sinusoid is nearly straight too
_SPIRAL_MISFIT = 0.06  # of its rise; a sinusoid has three times that


def without_drilling_marks(
    planes: list[Plane], branches: np.ndarray, classified: Classified, pixel: float, least_length: float
) -> tuple[list[Plane], np.ndarray]:
    """The planes less those fitted to pieces of an induced fracture or a spiral, and the `Cause` of each point.

    `pixel` is the width of the image's own columns. What drilling made must go on for `least_length` metres of hole.
    """
    dark, grid = [plane for plane in planes if plane.feature.is_dark], classified.grid
    firm = [plane for plane in planes if plane.feature.is_trace and _is_one_plane(plane, grid)]
    causes = _causes(branches, plane_under(branches, firm, grid) < 0, classified, pixel)
    if not causes.any():
        return planes, causes
    causes *= _heights(branches, causes > 0, grid, len(classified.measured)) >= least_length
    owner, length = plane_under(branches, dark, grid) + 1, branches["length"]
    drilled_less_natural = np.bincount(owner, np.where(causes == Cause.NATURAL, -length, length), len(dark) + 1)[1:]
    return without(planes, compress(dark, drilled_less_natural > 0)), causes


def _is_one_plane(plane: Plane, grid: Grid) -> bool:
    """Whether it shows on most of the wall; or along the hole, has two true limbs that converge."""
    path = plane.path
    if path is None or plane.sinusoid.dip(grid.radius) < AXIAL:
        return path is not None and path.shown >= MAJORITY
    is_true = path.shown >= MOSTLY * plane.visible_fraction and path.wander[path.hit].std() < grid.sized(TOOL_BLUR) / 2
    return is_true and path.span >= _LANES_SPAN


def _causes(points: np.ndarray, unclaimed: np.ndarray, classified: Classified, pixel: float) -> np.ndarray:
    """The network's classes are summed along each branch. Spirals apart, drilling made only `unclaimed` points."""
    if not len(points):
        return np.zeros(0, np.uint8)
    grid = classified.grid
    free = unclaimed & is_significant(points, grid, Traces().significance)
    on_spirals, points = _on_spirals(points, grid), joined(points)
    # A branch may run on along a plane that it meets.
    branch = points["branch"] = np.cumsum((np.diff(points["branch"], prepend=0) != 0) | np.diff(free, prepend=False))
    votes = np.array([np.bincount(branch, value_at(classified.by_class[one], points, grid) * free) for one in _CLASSES])
    drilled = (1 - votes[Cause.NATURAL] / np.maximum(votes.sum(axis=0), 1))[branch]
    is_groove, is_tools = (
        (votes.argmax(axis=0) == Cause.TOOL_MARK)[branch],
        _follows_the_tool(points, classified, pixel),
    )
    is_line = free & ~is_tools & (width_by_branch(points) < np.radians(NARROWEST) * grid.radius)
    counted = is_line & (SURE * points["confidence"] > THRESHOLDS.line.likely)
    is_induced = is_line & _in_opposite_lanes(points, counted, drilled, grid)
    is_mark = on_spirals | (is_tools & unclaimed)  # however faint: its pieces would join into a crack
    causes = Cause.TOOL_MARK, Cause.INDUCED, Cause.TOOL_MARK
    return np.select([is_mark, is_induced, is_groove & free], causes, Cause.NATURAL).astype(np.uint8)


def _follows_the_tool(points: np.ndarray, classified: Classified, pixel: float) -> np.ndarray:
    """The branches that turn with the pads, or keep exactly to one of the image's columns."""
    grid, branch = classified.grid, points["branch"]
    row = np.rint(grid.row_at(points["depth"])).astype(int)
    column, turn = (
        np.unwrap(points["theta"]) * grid.radius / grid.arc,
        pad_rotation(classified.measured).take(row, mode="clip"),
    )

    def stray(values: np.ndarray) -> np.ndarray:
        return median_by(branch, np.abs(values - median_by(branch, values)[branch]))[branch]

    is_turning = (stray(turn) >= _LEAST_TURN / 4) & (stray(column - turn) < stray(column) / 2)
    is_column = (stray(column) * grid.arc < _ON_BUTTON * pixel) & (width_by_branch(points) < 2 * pixel)
    return is_turning | is_column


def _in_opposite_lanes(points: np.ndarray, counted: np.ndarray, drilled: np.ndarray, grid: Grid) -> np.ndarray:
    """The branches that keep to two opposite azimuths for further than the network sees, with few lines elsewhere.

    `drilled` is the network's share for drilling at each point, of which a lane then needs less than half.
    """
    height = grid.tile * grid.step / 2
    band = np.maximum((points["depth"] - grid.top) // height, 0).astype(int)
    sector = (points["theta"] * (SECTORS / TAU)).astype(int) % SECTORS
    marked, votes = np.zeros((2, band.max() + 1, SECTORS), np.float32)
    marked[band[counted], sector[counted]], votes[band[counted], sector[counted]] = 1, drilled[counted]
    window = round(grid.sized(DAMAGE_REACH) / height) | 1

    def both_sides(by_sector: np.ndarray) -> np.ndarray:
        mean = uniform_filter1d(by_sector, window, axis=0, mode="constant")
        return np.array([mean, np.roll(mean, SECTORS // 2, axis=1)])

    cover = both_sides(maximum_filter1d(marked, _LANE - 2, axis=1, mode="wrap"))
    lines, vote = (
        both_sides(uniform_filter1d(part, _LANE, axis=1, mode="wrap")).sum(axis=0) for part in (marked, votes)
    )
    is_alone = _LANE * lines >= MOSTLY * both_sides(marked)[0].sum(axis=1, keepdims=True)
    paired = is_alone & (cover.mean(axis=0) >= _LEAST_COVER) & (SURE * vote >= THRESHOLDS.line.likely * lines)
    lanes = maximum_filter1d(maximum_filter1d(paired, window, axis=0), _LANE - 2, axis=1, mode="wrap")
    return share_by_branch(points, lanes[band, sector]) > MOSTLY


def _on_spirals(points: np.ndarray, grid: Grid) -> np.ndarray:
    """The points that wind on at one slope for two turns, and never close."""
    found, turn = np.zeros(len(points), bool), np.unwrap(points["theta"].astype(float))
    # A branch may leave its spiral along a fracture, so each piece of it is tried.
    starts = np.flatnonzero(np.diff(points["branch"], prepend=-1))
    piece = np.abs(turn - turn[starts].repeat(np.diff(starts, append=len(points)))) // _PIECE
    cuts = np.flatnonzero(np.diff(piece.astype(int), prepend=-1) | np.diff(points["branch"], prepend=-1))
    for own in map(slice, cuts, np.r_[cuts[1:], len(points)]):
        depth, angle = points["depth"][own], turn[own]
        if np.ptp(angle) < 0.9 * _PIECE:
            continue
        slope, width = np.polyfit(angle - angle.mean(), depth - depth.mean(), 1)[0], np.median(points["width"][own])
        if np.std(depth - slope * angle) < _SPIRAL_MISFIT * abs(slope) * _PIECE and abs(slope) * TAU > 2 * width:
            below = points["depth"] - depth.mean()
            off = ((below / slope - points["theta"] + angle.mean() + np.pi) % TAU - np.pi) * slope
            in_line = (np.abs(off) < width / 2 + grid.step) & (np.abs(below) < DAMAGE_REACH)
            in_line &= np.abs(points["angle"] - np.arctan(slope / grid.radius)) < ALONG
            found |= in_line & (points["length"][in_line].sum() >= 2 * TAU * grid.radius)
    return found | (share_by_branch(points, found) > MOSTLY)


def _heights(points: np.ndarray, chosen: np.ndarray, grid: Grid, rows: int) -> np.ndarray:
    """For each chosen point, the metres of hole along which it, its twin and the pieces in line go on."""
    pieces = draw_points(points.compress(chosen), grid, rows, grid.pixel)
    pieces |= np.roll(pieces, grid.columns // 2, axis=1)
    lanes = morph(pieces, cv2.MORPH_DILATE, grid.rows_for(ECHELON), 2 * grid.columns // SECTORS)
    lane = value_at(label_around(lanes)[0], points, grid) * chosen
    return (median_by(lane, points["depth"], 1) - median_by(lane, points["depth"], 0))[lane]

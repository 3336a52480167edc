"""Strands that drilling made: induced fractures, straight, wandering or en echelon; grooves; and spirals."""

import cv2
import numpy as np
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from fmi.network.names import LIKELY, Name
from fmi.traces.points import ALONG, Cause, draw_points, joined, median_by, share_by_strand, value_at
from fmi.wall.filters import label_around, morph
from fmi.wall.geometry import TAU, Grid
from fmi.wall.measures import DAMAGE_REACH, MOSTLY, SECTORS

ECHELON = 0.15  # metres between the pieces of one induced fracture
_NAMES = Name.OPEN, Name.INDUCED, Name.TOOL_MARK  # in the order of `Cause`
_LANE = 7  # sectors within which an induced fracture wanders
_LEAST_COVER = 0.1  # of the window
_PIECE = np.radians(270)  # over less, a sinusoid is nearly straight too
_SPIRAL_MISFIT = 0.06  # of its rise; a sinusoid has three times that


def drilling_causes(
    points: np.ndarray, free: np.ndarray, by_name: np.ndarray, grid: Grid, least_length: float
) -> np.ndarray:
    """The `Cause` of each point. Spirals apart, only `free` ones, which no whole plane explains, are made by drilling.

    The network's chances `by_name` are summed along each strand. What drilling made must go on, piece after piece, for
    `least_length` metres of hole.
    """
    if not free.any():
        return np.zeros(len(points), np.uint8)
    on_spirals, points = _on_spirals(points, grid), joined(points)
    # A strand may run on along a plane that it meets.
    strand = points["strand"] = np.cumsum((np.diff(points["strand"], prepend=0) != 0) | np.diff(free, prepend=False))
    votes = np.array([np.bincount(strand, value_at(by_name[name], points, grid) * free) for name in _NAMES])
    drilled = (1 - votes[Cause.NATURAL] / np.maximum(votes.sum(axis=0), 1))[strand]
    is_mark = (votes.argmax(axis=0) == Cause.TOOL_MARK)[strand]
    is_induced = _in_opposite_lanes(points, free & ~is_mark & (points["confidence"] > LIKELY), drilled, grid)
    causes = np.select([is_mark, is_induced], [Cause.TOOL_MARK, Cause.INDUCED], Cause.NATURAL)
    causes = np.where(on_spirals, Cause.TOOL_MARK, causes * free)
    return (causes * (_heights(points, causes > 0, grid, by_name.shape[1]) >= least_length)).astype(np.uint8)


def _in_opposite_lanes(points: np.ndarray, counted: np.ndarray, drilled: np.ndarray, grid: Grid) -> np.ndarray:
    """The strands that keep to two opposite azimuths for further than the network sees, with few lines elsewhere.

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
    paired = is_alone & (cover.mean(axis=0) >= _LEAST_COVER) & (vote >= LIKELY * lines)
    lanes = maximum_filter1d(maximum_filter1d(paired, window, axis=0), _LANE - 2, axis=1, mode="wrap")
    return share_by_strand(points, lanes[band, sector]) > MOSTLY


def _on_spirals(points: np.ndarray, grid: Grid) -> np.ndarray:
    """The points that wind on at one slope for two turns, and never close."""
    found, turn = np.zeros(len(points), bool), np.unwrap(points["theta"].astype(float))
    # A strand may leave its spiral along a fracture, so each piece of it is tried.
    starts = np.flatnonzero(np.diff(points["strand"], prepend=-1))
    piece = np.abs(turn - turn[starts].repeat(np.diff(starts, append=len(points)))) // _PIECE
    cuts = np.flatnonzero(np.diff(piece.astype(int), prepend=-1) | np.diff(points["strand"], prepend=-1))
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
    return found | (share_by_strand(points, found) > MOSTLY)


def _heights(points: np.ndarray, chosen: np.ndarray, grid: Grid, rows: int) -> np.ndarray:
    """For each chosen point, the metres of hole along which it and the pieces in line with it go on."""
    pieces = draw_points(points.compress(chosen), grid, rows, grid.pixel)
    lanes = morph(pieces, cv2.MORPH_DILATE, grid.rows_for(ECHELON), 2 * grid.columns // SECTORS)
    lane = value_at(label_around(lanes)[0], points, grid) * chosen
    return (median_by(lane, points["depth"], 1) - median_by(lane, points["depth"], 0))[lane]

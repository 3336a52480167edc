"""Strands that drilling made: induced fractures, straight, wandering or en echelon; and spirals."""

import numpy as np
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from fmi.traces.points import Cause, share_by_strand, width_by_strand
from fmi.wall.geometry import TAU, Grid

_SECTORS = 36
_LANE = 5  # sectors within which an induced fracture wanders
_FLATTEST = np.radians(25)  # of an en-echelon piece
_WIDEST = 0.025  # metres; a wider pair are breakouts
_BANDS_A_TILE = 4  # each about as tall as an en-echelon piece
_WINDOW = 1.2  # metres; the joints of one bed seldom fill it
_LEAST_COVER = 0.5  # of the window, on each side of the hole
_LEAST_IN_LANES = 0.7  # of the steep trace in the window, and of each strand
_LEAST_TURN = np.radians(270)  # over less, a sinusoid is nearly straight too
_LEAST_TURNS = 2.0  # that the pieces of a spiral show between them
_SPIRAL_MISFIT = 0.06  # of its rise; a sinusoid has three times that
_SPIRAL_REACH = 3  # turns beyond a strand, over which its spiral is followed


def drilling_causes(points: np.ndarray, free: np.ndarray, grid: Grid) -> np.ndarray:
    """The `Cause` of each point. Only `free` ones, which no whole plane explains, can be induced."""
    causes = np.full(len(points), Cause.UNKNOWN, np.uint8)
    if free.any():
        causes[_on_spirals(points, grid)] = Cause.SPIRAL
        causes[_in_opposite_lanes(points, free & (causes == Cause.UNKNOWN), grid)] = Cause.INDUCED
    return causes


def _in_opposite_lanes(points: np.ndarray, free: np.ndarray, grid: Grid) -> np.ndarray:
    """The strands that keep to two opposite azimuths for a long way, with little like them elsewhere."""
    height = grid.tile * grid.step / _BANDS_A_TILE
    band = np.maximum((points["depth"] - grid.top) // height, 0).astype(int)
    sector = (points["theta"] * (_SECTORS / TAU)).astype(int) % _SECTORS
    is_thin = width_by_strand(points) < max(grid.sized(_WIDEST), 4 * grid.arc)
    steep = free & is_thin & (np.abs(points["angle"]) > _FLATTEST)
    marked = np.zeros((band.max() + 1, _SECTORS), np.float32)
    marked[band[steep], sector[steep]] = 1
    window = round(grid.sized(_WINDOW) / height) | 1

    def in_window(by_band: np.ndarray) -> np.ndarray:
        return uniform_filter1d(by_band, window, axis=0, mode="constant")

    def with_opposite(by_sector: np.ndarray) -> np.ndarray:
        return np.array([by_sector, np.roll(by_sector, _SECTORS // 2, axis=1)])

    cover = with_opposite(in_window(maximum_filter1d(marked, _LANE, axis=1, mode="wrap"))).min(axis=0)
    in_lanes = with_opposite(in_window(_LANE * uniform_filter1d(marked, _LANE, axis=1, mode="wrap"))).sum(axis=0)
    paired = (cover >= _LEAST_COVER) & (in_lanes >= _LEAST_IN_LANES * in_window(marked.sum(axis=1))[:, None])
    lanes = maximum_filter1d(maximum_filter1d(paired, window, axis=0), _LANE + 2, axis=1, mode="wrap")
    return free & (
        share_by_strand(points, lanes[band, sector] & (np.abs(points["angle"]) > _FLATTEST / 2)) > _LEAST_IN_LANES
    )


def _on_spirals(points: np.ndarray, grid: Grid) -> np.ndarray:
    """The strands that wind on at one slope and never close, and the pieces in line with them."""
    found = np.zeros(len(points), bool)
    turn = np.unwrap(points["theta"].astype(float))
    starts = np.flatnonzero(np.diff(points["strand"], prepend=-1))
    stops = np.r_[starts[1:], len(points)]
    winding = np.abs(turn[stops - 1] - turn[starts]) >= _LEAST_TURN
    for own in map(slice, starts[winding], stops[winding]):
        depth, angle = points["depth"][own], turn[own]
        slope = np.polyfit(angle - angle.mean(), depth - depth.mean(), 1)[0]
        rise = abs(slope) * np.ptp(angle)
        misfit = np.std(depth - slope * angle)
        if misfit < _SPIRAL_MISFIT * rise and abs(slope) * TAU > 2 * np.median(points["width"][own]):
            below = points["depth"] - depth.mean()
            off = ((below / slope - points["theta"] + angle.mean() + np.pi) % TAU - np.pi) * slope
            in_line = (np.abs(off) < 3 * misfit + np.median(points["width"][own]) / 2 + grid.step) & (
                np.abs(below) < rise / 2 + _SPIRAL_REACH * TAU * abs(slope)
            )
            in_line &= np.abs(points["angle"] - np.arctan(slope / grid.radius)) < _FLATTEST
            if len(np.unique(below[in_line] // (slope * TAU / _SECTORS))) >= _LEAST_TURNS * _SECTORS:
                found |= in_line
    return share_by_strand(points, found) > 0.5

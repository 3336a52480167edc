"""Joints too short to fix a plane each. Each is a line in its plane, so several round the hole fix their set's pole."""

from collections.abc import Iterator

import numpy as np
from scipy.special import ellipe

from fmi.core.geometry import TAU, Sinusoid, angle_between
from fmi.planes.edges import Points
from fmi.planes.least_squares import moments_by
from fmi.planes.sinusoids import POLE_ERROR
from fmi.traces.points import median_by
from petro.core.orientation import dip_of_pole, mean_pole, pole

_STEEP = np.sin(np.radians(45))  # on the wall
_PIECE, _SLENDER = 0.6, 3.0  # a piece's height in hole radii, and the least of its length over its breadth
_SCATTER = np.radians(5)  # of a piece's direction on the wall, about that of its set
JOINT_BEND = _SCATTER / np.sqrt(12)  # of its length: how far a line so much askew strays from its set's plane
_IN_SET, _INDEPENDENT = 0.6, 0.7  # the share of the lines that one set has; and a piece's worth, as a joint has several
_SIGNIFICANT = 1.0  # the log of the odds against random cracks
_SECTORS, _FEWEST_SECTORS = 12, 5  # round the hole, and those in which a set must show
_MOST_ERROR = 3 * POLE_ERROR  # strikes within a set differ by as much
_ONE_SIGMA = 0.68
_POLES = pole(*np.mgrid[45:90:2, 0:360:3].reshape(2, -1))
_USUAL_FACING = 2 / np.pi * ellipe(1 - _POLES[:, 2] ** 2)  # the mean round the hole


def joint_planes(points: Points, max_dip: float) -> Iterator[tuple[Sinusoid, float]]:
    """A sinusoid through each free piece of line that belongs to a set, and the error of that set's pole in degrees."""
    own, grid = np.flatnonzero(points.free & (points.branch >= 0)), points.grid
    if not own.size:
        return
    piece = _pieces(points.branch[own], points.depth[own] / (_PIECE * grid.radius))
    moments = moments_by(piece, points.places[own])
    middle = moments[:, 0, 1:] / moments[:, 0, :1]
    spreads, axes = np.linalg.eigh(moments[:, 1:, 1:] / moments[:, :1, :1] - middle[:, :, None] * middle[:, None])
    (_, breadth, length), direction = np.sqrt(12 * np.abs(spreads)).T, axes[..., -1]
    is_straight = (length > _PIECE * grid.radius / 2) & (length > _SLENDER * breadth)
    chosen, theta = (
        np.flatnonzero(is_straight & (np.abs(direction[:, 2]) > _STEEP)),
        np.arctan2(middle[:, 1], middle[:, 0]),
    )
    for bed in _side_by_side(chosen, middle[:, 2] - length / 2, middle[:, 2] + length / 2):
        while found := _best_set(direction[bed], theta[bed]):
            is_member, normal, error = found
            dip, azimuth = map(float, dip_of_pole(normal))
            shape = Sinusoid.of_plane(0, min(dip, max_dip), azimuth, grid.radius)
            for depth in (grid.top + middle[:, 2] - shape.at(theta))[bed[is_member]].tolist():
                yield shape._replace(depth=depth), error
            bed = bed[~is_member]


def _pieces(branch: np.ndarray, height: np.ndarray) -> np.ndarray:
    """For each point, its number among the pieces into which the branches are evenly cut, each about 1 in `height`."""
    branch = np.unique(branch, return_inverse=True)[1]
    top, bottom = (median_by(branch, height, end)[branch] for end in (0, 1))
    part = (np.rint(bottom - top) * (height - top) / (bottom - top + 1e-9)).astype(int)
    return np.unique(branch * (part.max() + 1) + part, return_inverse=True)[1]


def _side_by_side(chosen: np.ndarray, top: np.ndarray, bottom: np.ndarray) -> list[np.ndarray]:
    """The chosen pieces, in groups that overlap in depth."""
    chosen = chosen[np.argsort(top[chosen])]
    return np.split(chosen, 1 + np.flatnonzero(top[chosen][1:] > np.maximum.accumulate(bottom[chosen])[:-1]))


def _best_set(direction: np.ndarray, theta: np.ndarray) -> tuple[np.ndarray, np.ndarray, float] | None:
    """The lines that share a pole, that pole, and its error; unless chance explains them, or other poles do as well."""
    if not _is_all_round(theta):
        return None
    facing = np.hypot(
        _POLES[:, :2] @ [-np.sin(theta), np.cos(theta)], _POLES[:, 2:]
    )  # how squarely a plane meets the wall
    likeness = np.exp(-0.5 * (_POLES @ direction.T / facing / _SCATTER) ** 2) / (_SCATTER * np.sqrt(2 * np.pi))
    odds = likeness * np.pi / 2 * facing / _USUAL_FACING[:, None]  # against any steep line, anywhere round the hole
    evidence = _INDEPENDENT * np.log(_IN_SET * odds + 1 - _IN_SET).sum(axis=1)
    likelihood = np.exp(evidence - evidence.max())
    normal = mean_pole(_POLES, likelihood)
    apart = angle_between(_POLES, normal)
    within = np.cumsum(likelihood[np.argsort(apart)]) / likelihood.sum()
    error = float(np.interp(_ONE_SIGMA, within, np.sort(apart)))
    is_member = odds[apart.argmin()] > 1
    is_set = _is_all_round(theta[is_member]) and evidence.max() + np.log(likelihood.mean()) > _SIGNIFICANT
    return (is_member, normal, error) if is_set and error <= _MOST_ERROR else None


def _is_all_round(theta: np.ndarray) -> bool:
    """Any two lines lie in one plane, and so do the two sides of an induced fracture."""
    return len(np.unique(np.floor(theta * _SECTORS / TAU))) >= _FEWEST_SECTORS

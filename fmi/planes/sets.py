"""Fracture sets: groups of near-parallel fractures, with their mean orientation and spacing."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fmi.core.geometry import angle_between
from petro.core.orientation import dip_of_pole, mean_pole
from petro.models.fracture_sets import mean_spacing, with_tails

_FEWEST = 3
_MOST_SEEDS = 500


@dataclass(frozen=True)
class FractureSet:
    members: np.ndarray  # indices of its fractures
    dip: float
    azimuth: float
    scatter: float  # root mean square angle of the poles from their mean, degrees
    spacing: float  # mean distance between neighbours at right angles to the set, metres


def find_sets(
    poles: np.ndarray, positions: np.ndarray, *, radius: float = 25.0, weights: ArrayLike = 1.0
) -> list[FractureSet]:
    """Sets of three or more, the largest first.

    `poles` are unit normals and `positions` the places where the hole cuts each fracture, both (north, east, down).
    Each counts in its set's mean by its `weights`.
    """
    weights = np.broadcast_to(weights, len(poles))
    numbers, sets = with_tails(_within_cones(poles, weights, radius), poles, weights), []
    for members in (np.flatnonzero(numbers == number) for number in np.unique(numbers[numbers > 0])):
        mean = mean_pole(poles[members], weights[members])
        dip, azimuth = dip_of_pole(mean)
        scatter = np.sqrt(np.mean(angle_between(poles[members], mean) ** 2))
        spacing = mean_spacing(poles[members], positions[members])
        sets.append(FractureSet(members, float(dip), float(azimuth), float(scatter), spacing))
    return sorted(sets, key=lambda found: -len(found.members))


def _within_cones(poles: np.ndarray, weights: np.ndarray, radius: float) -> np.ndarray:
    """The number of each pole's cone, the densest first; 0 for none."""
    numbers = np.zeros(len(poles), int)
    while len(free := np.flatnonzero(numbers == 0)) >= _FEWEST:
        seeds = poles[free[:: 1 + len(free) // _MOST_SEEDS]]
        closeness = np.abs(seeds @ poles[free].T) - np.cos(np.radians(radius))
        mean = seeds[np.maximum(closeness, 0).sum(axis=1).argmax()]
        for _ in range(10):
            members = free[angle_between(poles[free], mean) <= radius]
            mean = mean_pole(poles[members], weights[members])
        if len(members) < _FEWEST:
            break
        numbers[members] = numbers.max() + 1
    return numbers

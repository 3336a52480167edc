"""The direction of the greatest horizontal stress, SHmax, from the damage to a near-vertical hole."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fmi.core.hole import Hole
from fmi.damage.artefacts import Artefact, are_paired
from petro.core.orientation import angle_between_axes

MOST_DEVIATION = 10.0  # degrees; beyond it the place of damage depends on the stresses' sizes too
TO_SHMAX = {"breakout": 90.0, "induced_fracture": 0.0}
INDICATORS = (*TO_SHMAX, "both")
_SAME_AXIS, _SAME_FEATURE = 25.0, 0.3  # degrees and metres within which two pieces are of one feature
_PICK_LENGTH = 0.1  # metres, for a pick that has no height
_SLIVER = 0.08  # metres; a shorter feature would only swell the count
_LEAST_LENGTH = 0.3  # metres of damage that give a direction
# The World Stress Map's classes: the fewest features, their least length in metres, and their greatest spread.
_QUALITIES = {"A": (10, 100, 12), "B": (6, 40, 20), "C": (4, 20, 25), "D": (1, _LEAST_LENGTH, 40)}


class StressIndicator(NamedTuple):
    """A piece of damage, and the SHmax that it points to."""

    type: str
    top: float
    bottom: float
    shmax: float
    is_usable: bool  # the hole is upright enough


@dataclass(frozen=True)
class Stress:
    """A row of stress.csv. `azimuth` is NaN where the quality is E."""

    count: int
    length: float
    azimuth: float
    spread: float
    quality: str


def stress_indicators(artefacts: list[Artefact], hole: Hole) -> list[StressIndicator]:
    """From the top down. One side alone may be a tool mark or a key seat, and counts only if the user gave it."""
    damage = [one for one in artefacts if one.type in TO_SHMAX and one.azimuth is not None]
    damage = [
        one for one, has_twin in zip(damage, are_paired(damage, _SAME_FEATURE), strict=True) if has_twin or one.is_given
    ]
    if not damage:
        return []
    top, bottom, azimuth = np.array([(one.top, one.bottom, one.azimuth) for one in damage], float).T
    middle, half = (top + bottom) / 2, np.where(bottom > top, bottom - top, _PICK_LENGTH) / 2
    # A plane along the hole that faces the damage has its true direction.
    axis = hole.true_dips(middle, np.full(len(middle), 90.0), azimuth)[1]
    is_upright = hole.survey.at(middle)[0] <= MOST_DEVIATION
    indicators = (
        StressIndicator(one.type, at - reach, at + reach, (facing + TO_SHMAX[one.type]) % 180, bool(upright))
        for one, at, reach, facing, upright in zip(damage, middle, half, axis, is_upright, strict=True)
    )
    return sorted(indicators, key=lambda piece: piece.top)


def _mean_axis(azimuths: list[float], weights: list[float]) -> tuple[float, float]:
    """And the circular standard deviation. Angles are doubled, as an axis has no sense."""
    mean = np.average(np.exp(2j * np.radians(azimuths)), weights=weights)
    spread = np.sqrt(abs(2 * np.log(np.clip(abs(mean), 1e-9, 1)))) / 2
    return float(np.degrees(np.angle(mean)) / 2 % 180), float(np.degrees(spread))


def _features(indicators: list[StressIndicator]) -> list[list[StressIndicator]]:
    """The pieces of each: its two sides, and what continues them."""
    features: list[list[StressIndicator]] = []
    reaching: list[tuple[StressIndicator, list[StressIndicator]]] = []
    for piece in indicators:
        reaching = [pair for pair in reaching if pair[0].bottom + _SAME_FEATURE >= piece.top]
        alike = (
            feature
            for above, feature in reaching
            if above.type == piece.type and angle_between_axes(above.shmax, piece.shmax) <= _SAME_AXIS
        )
        if (own := next(alike, None)) is None:
            features.append(own := [])
        own.append(piece)
        reaching.append((piece, own))
    return features


def _length(pieces: list[StressIndicator]) -> float:
    """Of hole, so that two sides count once."""
    top, bottom = np.transpose([(piece.top, piece.bottom) for piece in pieces])
    reached = np.maximum.accumulate(np.r_[-np.inf, bottom[:-1]])
    return float(np.maximum(bottom - np.maximum(top, reached), 0).sum())


def stress_between(
    indicators: list[StressIndicator], kind: str, top: float = -np.inf, bottom: float = np.inf
) -> Stress:
    inside = [
        one._replace(top=max(one.top, top), bottom=min(one.bottom, bottom))
        for one in indicators
        if one.is_usable and kind in (one.type, "both") and one.top < bottom and one.bottom > top
    ]
    if not (features := [one for one in _features(inside) if _length(one) >= _SLIVER]):
        return Stress(0, 0.0, np.nan, np.nan, "E")
    sizes = [[one.bottom - one.top for one in own] for own in features]
    axes = [_mean_axis([one.shmax for one in own], size)[0] for own, size in zip(features, sizes, strict=True)]
    azimuth, spread = _mean_axis(axes, list(map(sum, sizes)))
    count, length = len(features), sum(map(_length, features))
    by_type = ([_length(own) for own in features if own[0].type == kind] for kind in TO_SHMAX)
    alone = [(len(lengths), sum(lengths)) for lengths in by_type]

    def reaches(fewest: int, shortest: float) -> bool:
        """Each indicator is ranked alone: two of quality C do not make an A."""
        return any(own_count >= fewest and own_length >= shortest for own_count, own_length in alone)

    quality = next((name for name, one in _QUALITIES.items() if spread <= one[2] and reaches(*one[:2])), "E")
    return Stress(count, length, np.nan if quality == "E" else azimuth, spread, quality)

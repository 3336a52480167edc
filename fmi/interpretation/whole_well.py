"""Stress and structure, from the picks and the damage of a whole well as the user has left them."""

import math
from dataclasses import dataclass, field

import numpy as np

from fmi.core.hole import Hole
from fmi.core.image import ImageLog
from fmi.damage.artefacts import Artefact
from fmi.interpretation.stress import (
    INDICATORS,
    MOST_DEVIATION,
    Stress,
    StressIndicator,
    stress_between,
    stress_indicators,
)
from fmi.interpretation.structure import Interval, find_intervals, restored
from fmi.planes.picks import BED, Pick
from petro.core.depth_shift import DepthShift
from petro.core.errors import abridged
from petro.core.notes import Notes
from petro.core.orientation import angle_between_axes, pole

Zones = list[tuple[str, float, float]]
_DISAGREEMENT = 25.0  # degrees: the most that the World Stress Map allows a usable record


@dataclass(frozen=True)
class Interpretation:
    indicators: list[StressIndicator] = field(default_factory=list)
    zones: Zones = field(default_factory=list)  # at the logs' depths
    structure: list[Interval] = field(default_factory=list)

    @property
    def stress(self) -> Stress:
        """Of the whole well, by both indicators."""
        return stress_between(self.indicators, "both")

    def stress_by_zone(self, shift: DepthShift) -> list[tuple[str, str, Stress]]:
        """`shift` takes the image's depths to the logs'."""
        return [
            (name, indicator, stress_between(self.indicators, indicator, top, bottom))
            for name, top, bottom in [("whole well", -math.inf, math.inf), *shift.intervals_on_image(self.zones)]
            for indicator in INDICATORS
        ]

    def restored(self, picks: list[Pick], given: tuple[float, float] | None) -> tuple[np.ndarray, np.ndarray]:
        """With the `given` structural dip removed, or else that of each pick's interval; NaN if it has none."""
        depth, tilt = np.array([pick.depth for pick in picks]), np.full((len(picks), 2), given or np.nan)
        for one in () if given else self.structure:
            tilt[(depth >= one.top) & (depth <= one.bottom)] = one.dip, one.azimuth
        return restored(_poles(picks), tilt[:, 0], tilt[:, 1])


def _poles(picks: list[Pick]) -> np.ndarray:
    return pole([pick.true_dip for pick in picks], [pick.true_azimuth for pick in picks])


def interpret(
    image: ImageLog, hole: Hole, picks: list[Pick], artefacts: list[Artefact], zones: Zones
) -> Interpretation:
    beds = [pick for pick in picks if pick.type == BED and image.top <= pick.depth <= image.bottom]
    structure = find_intervals(np.array([bed.depth for bed in beds]), _poles(beds), image.top, image.bottom)
    return Interpretation(stress_indicators(artefacts, hole), zones, structure)


def tell_of_stress(found: Interpretation, shift: DepthShift, notes: Notes) -> None:
    if left_out := sum(not piece.is_usable for piece in found.indicators):
        notes.warn(
            f"{left_out} breakouts or induced fractures give no stress direction, as the hole there is over "
            f"{MOST_DEVIATION:g} degrees from vertical. They are listed in artefacts.csv."
        )
    rows = found.stress_by_zone(shift)
    pairs = zip(rows[:: len(INDICATORS)], rows[1 :: len(INDICATORS)], strict=True)
    apart = [
        f"{zone} ({one.azimuth:.0f} and {other.azimuth:.0f})"
        for (zone, _, one), (_, _, other) in pairs
        if angle_between_axes(one.azimuth, other.azimuth) > _DISAGREEMENT
    ]
    if apart:
        notes.warn(
            f"Breakouts and induced fractures disagree on the azimuth of SHmax in {abridged(apart)}. One may be a "
            "tool mark or a key seat: check them in `fmi review`."
        )

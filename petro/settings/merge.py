"""How image curves join the logs."""

from itertools import pairwise
from typing import Annotated

from pydantic import AfterValidator, Field

from petro.core.depth_shift import DepthShift
from petro.settings.base import AbsolutePath, Fraction, Section


def _check_ties(ties: list[tuple[float, float]]) -> list[tuple[float, float]]:
    if any(upper[0] == lower[0] or upper[1] >= lower[1] for upper, lower in pairwise(sorted(ties))):
        raise ValueError("two ties cross or meet; a deeper image depth needs a deeper log depth")
    return ties


class Merge(Section):
    log_resolution_m: float = Field(default=0.6, ge=0, le=10, description="Vertical response of the porosity logs")
    depth_shift_m: float = Field(default=0.0, description="Added to image depths to put them on log depth")
    find_shift_m: float = Field(default=0.0, ge=0, le=20, description="Find the shift by correlation, within this")
    match_depths: bool = Field(default=False, description="Find a shift that varies with depth, in `fmi run`")
    depth_ties: Annotated[list[tuple[float, float]], AfterValidator(_check_ties)] = Field(
        default=[], description="[image depth, log depth] in metres, at several depths: found, or given"
    )
    ties_file: AbsolutePath | None = Field(default=None, description="A table of those")
    fill_from_sonic: bool = Field(default=False, description="Beyond the image, take vugs from the sonic log")
    agreement: Fraction = Field(default=0.02, description="Image and log secondary porosity agree within this")

    @property
    def shift(self) -> DepthShift:
        """The ties and the constant together."""
        return DepthShift.of(self.depth_shift_m, self.depth_ties)

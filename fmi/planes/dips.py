"""The dips table of a well: each plane's dips in its hole, its aperture and its set."""

from dataclasses import dataclass, replace

import numpy as np

from fmi.core.geometry import pole
from fmi.core.hole import Hole
from fmi.core.measures import MAJORITY
from fmi.planes.picks import HEALED_FRACTURE, OPEN_FRACTURE, Pick
from fmi.planes.plane import Plane
from fmi.planes.profiles import luthi_souhaite_aperture
from fmi.planes.sets import FractureSet, find_sets
from fmi.preprocessing.normalise import Scale
from fmi.settings import Settings
from petro.core.flags import UPPER_BOUND_WORDS
from petro.core.notes import Notes
from petro.models.fracture_sets import intensity_weight

_FEWEST_KNOWN, _WIDEST = 5, 0.95  # apertures, and the quantile of them that stands for the widest


def make_picks(typed: list[tuple[Plane, str]], hole: Hole) -> list[Pick]:
    depth = np.array([plane.sinusoid.depth for plane, _ in typed])
    dip = np.degrees(np.arctan2([plane.sinusoid.amplitude for plane, _ in typed], hole.dip_radius(depth)))
    azimuth = np.array([plane.sinusoid.azimuth for plane, _ in typed])
    angles = np.c_[dip, azimuth, *hole.true_dips(depth, dip, azimuth)].tolist()
    return [Pick(plane, kind, *row) for (plane, kind), row in zip(typed, angles, strict=True)]


@dataclass(frozen=True)
class Apertures:
    """How a trace gets its aperture: from its excess conductivity where `rm` is known, else as the `usual` one."""

    rm: float | None
    b: float
    c: float
    usual_mm: float | None = None
    widest_mm: float = np.inf  # of the well's long planes, where it has enough to tell

    def of(self, excess: np.ndarray | float, rock: np.ndarray | float, width: np.ndarray | float) -> np.ndarray:
        """In mm, from the `excess` and the `rock` conductivity of a `Profile`, whose `width` it never exceeds."""
        if not self.rm:
            return np.full(np.shape(excess), self.usual_mm or np.nan)
        metres = luthi_souhaite_aperture(np.divide(excess, 1000), self.rm, np.divide(1000, rock), b=self.b, c=self.c)
        return 1000 * np.clip(metres, 0, width)


def add_apertures(picks: list[Pick], scale: Scale, hole: Hole, settings: Settings, notes: Notes) -> Apertures | None:
    """Give open fractures their aperture. The result does the same for other traces; None if it cannot be done."""
    options = settings.fractures
    if not scale.is_calibrated:
        obstacle = "the image is not calibrated"
    elif settings.image.mud == "oil":
        obstacle = "oil-based mud does not conduct"
    else:
        obstacle = "" if hole.rm else "the mud resistivity (--rm) is unknown"
    fractures = [pick for pick in picks if pick.type == OPEN_FRACTURE]
    if given := sum(pick.aperture_mm > 0 for pick in fractures):
        notes.assume(f"{given} open fractures keep the aperture that the dips table gives; empty a cell to measure it.")
    apertures = Apertures(None if obstacle else hole.rm, options.luthi_b, options.luthi_c)
    for pick in fractures:
        if (profile := pick.plane.profile) and not pick.aperture_mm > 0:
            pick.aperture_mm = float(apertures.of(profile.excess, profile.rock, profile.width))
    known = [pick.aperture_mm for pick in fractures if pick.aperture_mm >= 0]
    long = [pick.aperture_mm for pick in fractures if pick.aperture_mm >= 0 and pick.visible_fraction >= MAJORITY]
    usual = options.aperture_mm or (float(np.median(known)) if known else None)
    if unknown := [pick for pick in fractures if np.isnan(pick.aperture_mm)]:
        obstacle = obstacle or "the image shows no trace there"
        if usual is not None:
            for pick in unknown:
                pick.aperture_mm = usual
            source = "fractures.aperture_mm" if options.aperture_mm else "the median of the others"
            notes.assume(f"{len(unknown)} open fractures have an aperture of {usual:.3g} mm, {source}, as {obstacle}.")
    elif options.aperture_mm and fractures:
        notes.warn("fractures.aperture_mm is not used, as every open fracture has an aperture of its own.")
    if obstacle and usual is None:
        notes.leave_out(obstacle, "APERTURE")
        notes.warn(
            f"PHI_FRAC is from the equivalent width of the traces, {UPPER_BOUND_WORDS}, as {obstacle}. If you know "
            "the aperture, give fractures.aperture_mm."
        )
    widest = float(np.quantile(long, _WIDEST)) if len(long) >= _FEWEST_KNOWN else np.inf
    return replace(apertures, usual_mm=usual, widest_mm=widest) if apertures.rm or usual is not None else None


def number_sets(picks: list[Pick], hole: Hole, radius: float) -> list[FractureSet]:
    """Group open and healed fractures apart. The sets' members index `picks`, and each pick gets its set's number."""
    sets = []
    for kind in (OPEN_FRACTURE, HEALED_FRACTURE):
        index = np.array([i for i, pick in enumerate(picks) if pick.type == kind], int)
        poles = pole([picks[i].true_dip for i in index], [picks[i].true_azimuth for i in index])
        places = hole.survey.position(np.array([picks[i].depth for i in index]))
        seen = np.reshape([(picks[i].visible_fraction, picks[i].apparent_dip) for i in index], (-1, 2))
        for found in find_sets(poles, places, radius=radius, weights=intensity_weight(*seen.T)):
            sets.append(FractureSet(index[found.members], found.dip, found.azimuth, found.scatter, found.spacing))
            for member in sets[-1].members:
                picks[member].set = len(sets)
    return sets

"""What the user is told of an analysis: the limits of the image, and what was assumed or corrected."""

import numpy as np

from fmi.engine.first_pass import FirstPass
from fmi.planes.picks import BED
from fmi.wall.geometry import Grid
from fmi.wall.image import ImageLog
from petro.core.notes import Notes

_COARSEST_FOR_VUGS = 0.02  # metres a pixel


def add_cautions(notes: Notes, image: ImageLog, first: FirstPass, traces: np.ndarray) -> None:
    _of_scale(notes, image, first)
    _of_pixels(notes, first.grid)
    _of_pads(notes, first.kept.pad_errors, first.grid)
    _of_enlarged_traces(notes, traces)
    if first.settings.picks.table_file:
        _of_loose_traces(notes, traces)
    else:
        _of_bedding(notes, first)


def _of_scale(notes: Notes, image: ImageLog, first: FirstPass) -> None:
    if image.kind == "dynamic":
        notes.warn(
            "The image is dynamically normalised, so porosity from it is biased. Prefer a static or calibrated one."
        )
    elif image.kind == "picture":
        notes.assume("Dark is open. A picture is not calibrated, so porosity from it is only indicative.")
    if np.isfinite(first.scale.ceiling):
        notes.warn("The image is clipped at the open end of its scale, so vugs in the darkest beds may be missed.")


def _of_pixels(notes: Notes, grid: Grid) -> None:
    if grid.pixel > _COARSEST_FOR_VUGS / 2:
        verdict = (
            "too coarse for vugs: PHI_VUG means little"
            if grid.pixel > _COARSEST_FOR_VUGS
            else "coarse: small vugs are missed"
        )
        notes.warn(f"The pixels are {1000 * grid.step:.0f} by {1000 * grid.arc:.0f} mm, which is {verdict}.")


def _of_bedding(notes: Notes, first: FirstPass) -> None:
    fractures = [pick.plane.sinusoid for pick in first.picks if pick.type != BED]
    if unjudged := int(np.isnan(first.bedding.angle_to(fractures)).sum()):
        notes.assume(
            f"No bedding shows near {unjudged} of the {len(fractures)} fractures, so none of those is taken for a seam."
        )


def _of_pads(notes: Notes, errors: np.ndarray, grid: Grid) -> None:
    def metres(chosen: np.ndarray) -> str:
        return f"{len(np.unique(errors['depth'][chosen])) * grid.tile * grid.step:.3g} m"

    if (uneven := (errors["gain"] != 0) | (errors["contrast"] != 1)).any():
        notes.assume(
            f"Over {metres(uneven)}, a pad's gain or contrast was unlike the others' and was levelled; "
            "see pads.csv (conditioning.pad_levels to change)."
        )
    if (moved := errors["depth_error_mm"] != 0).any():
        most = np.abs(errors["depth_error_mm"]).max()
        notes.assume(
            f"Over {metres(moved)}, pads were off depth by up to {most:.0f} mm and were moved; "
            "see pads.csv (conditioning.pad_depths to change)."
        )


def _of_enlarged_traces(notes: Notes, traces: np.ndarray) -> None:
    if (enlarged := traces["enlarged"]).any():
        opening = np.nan_to_num(traces["length_mm"] * traces["aperture_mm"])
        notes.warn(
            f"{enlarged.sum()} of the {len(traces)} open traces are enlarged (see traces.csv). Their width is taken "
            f"for their aperture, and gives {opening[enlarged].sum() / opening.sum():.0%} of PHI_FRAC. Such an opening "
            "may not reach far from the hole, so do not trust fracture permeability there."
        )


def _of_loose_traces(notes: Notes, traces: np.ndarray) -> None:
    if loose := int((~traces["planar"]).sum()):
        notes.assume(
            f"Besides the picks given, {loose} traces that fit no plane count as open fractures; "
            "see traces.csv (traces.detect to change)."
        )

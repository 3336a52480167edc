"""What the user is told of an analysis: the limits of the image, and what was assumed or corrected."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from fmi.core.geometry import Grid
from fmi.core.image import ImageLog
from fmi.damage.artefacts import Artefact
from fmi.editing.edited_pass import EditedPass
from fmi.io.mud import is_mud_stated
from fmi.pipeline.first_pass import FirstPass
from fmi.planes.picks import BED, OPEN_FRACTURE, Pick
from fmi.pores.labelling import CONTRAST_BINS
from fmi.preprocessing.normalise import looks_dynamic
from fmi.settings import Vugs
from petro.core.errors import abridged
from petro.core.flags import Flag
from petro.core.logs import LogTable
from petro.core.notes import Notes
from petro.core.units import depth_text, interval_text
from petro.models.fracture_tensor import TERZAGHI_CAP
from petro.models.intervals import runs

COARSEST_FOR_VUGS = 0.02  # metres a pixel
_FEWEST_ROWS = 18  # in a hole's diameter; with fewer, the F1 of synthetic fractures falls below 0.9
_LEAST_COVER = 1 / 3  # of the wall
_NOTABLE_LIFT = 0.01  # of the wall
_NOTABLE_DOUBT, _DOUBT_HEIGHT = 0.01, 1.0  # of the wall, over so many metres
_FILLED, _NOTABLE_FILLED = 0.5, 0.2  # aperture over width; and the share of the traces' length with that
_NEAR_LIMIT, _FEWEST_STEEP = 3.0, 2  # degrees, and fractures
_SPOT = 4.5  # matrix standard deviations
_MANY_SPOTS, _MOSTLY_LIGHT = 0.004, 3.0  # a share of the wall, and times the share of dark ones


def add_warnings(
    notes: Notes,
    image: ImageLog,
    first: FirstPass,
    sample: np.ndarray,
    traces: np.ndarray,
    artefacts: list[Artefact],
    contrasts: np.ndarray,
) -> None:
    """`sample` is evenly spread rows of the image, and `contrasts` its histogram in `CONTRAST_BINS`."""
    _of_scale(notes, image, first)
    if image.kind == "static" and not first.scale.is_calibrated:
        _of_lost_levels(notes, image, sample)
    if image.kind not in ("picture", "amplitude") and not is_mud_stated(first.settings.image):
        _of_light_spots(notes, contrasts)
    _of_cover(notes, sample)
    _of_retired_keys(notes, first)
    _of_pixels(notes, first.grid)
    _of_pads(notes, first.intermediates.pad_errors, first.grid)
    _of_enlarged_traces(notes, traces)
    _of_apertures(notes, first, traces)
    _of_steep_picks(notes, first)
    _of_unseen_picks(notes, first, image.depth_unit)
    if first.settings.picks.table_file:
        _of_loose_traces(notes, traces)
    else:
        _of_bedding(notes, first)
    _of_poor_contact(notes, artefacts, image)


def warn_of_doubt(notes: Notes, curves: LogTable, step: float) -> None:
    """Where the network expects to be wrong about more of the wall than is called pore. Rows lie `step` m apart."""
    doubt, pores = (
        uniform_filter1d(np.nan_to_num(part), max(round(_DOUBT_HEIGHT / step), 1))
        for part in (curves["DOUBT"], curves["PHI_VUG"] + curves["FRAC_AREA"])
    )
    unsure = [slice(*run) for run in runs(doubt > np.maximum(pores, _NOTABLE_DOUBT))]
    unsure.sort(key=lambda run: -doubt[run].sum())
    if places := [interval_text(curves.depth[run][0], curves.depth[run][-1], curves.depth_unit) for run in unsure]:
        notes.warn(
            f"The network is unsure what is pore, most of all at {abridged(places, 5)}. Porosity there may be far "
            "off, even beyond its LOW and HIGH curves. See DOUBT in the curves, and check the mask in `fmi review`."
        )


def _of_cover(notes: Notes, sample: np.ndarray) -> None:
    by_row = np.isfinite(sample).mean(axis=1)
    if by_row.any() and (cover := by_row[by_row > 0].mean()) < _LEAST_COVER:
        notes.warn(
            f"Only {cover:.0%} of the wall is measured, as by one pad or two. Vug porosity is of that part alone, and "
            "most planes will be missed. Give the image of all the pads, if there is one."
        )


def _of_poor_contact(notes: Notes, artefacts: list[Artefact], image: ImageLog) -> None:
    """It is a warning, as an unusually smooth rock can look the same, and would lose its porosity."""
    lifted = [one for one in artefacts if one.type == "poor_contact"]
    share = sum((one.bottom - one.top) * one.width_deg for one in lifted) / 360 / (image.bottom - image.top)
    if share > _NOTABLE_LIFT:
        notes.warn(
            f"Pads seem to be off the wall over {share:.0%} of the image, which is blurred there. That part counts as "
            "not seen, in COVER and FLAG; see poor_contact in artefacts.csv (artefacts.detect to change)."
        )


def _of_retired_keys(notes: Notes, first: FirstPass) -> None:
    if first.settings.vugs.max_width_mm != Vugs().max_width_mm:
        notes.warn("vugs.max_width_mm is no longer used, as the network tells a cavern from a bed. Remove it.")


def _of_scale(notes: Notes, image: ImageLog, first: FirstPass) -> None:
    if image.kind == "dynamic":
        notes.warn(
            "The image is dynamically normalised, so porosity from it is biased. Prefer a static or calibrated one."
        )
    if first.scale.is_resistive_open:
        notes.warn(
            "In oil-based mud, open and cemented fractures and spots are all resistive. They count as open, with the "
            "class `undetermined`, so porosity may be as low as zero: the LOW curves are. Check on an acoustic image."
        )
    if image.kind == "picture":
        notes.assume("Dark is open.")
    if not first.scale.is_calibrated:
        notes.assume(f"The image is not calibrated, so porosity from it is only indicative (FLAG {Flag.INDICATIVE:d}).")
    if np.isfinite(first.scale.ceiling):
        notes.warn("The image is clipped at the open end of its scale, so vugs in the darkest beds may be missed.")


def _of_lost_levels(notes: Notes, image: ImageLog, sample: np.ndarray) -> None:
    if looks_dynamic(sample, image.bottom - image.top):
        notes.warn(
            f"{image.name} is said to be static, but every two metres of it span the same levels, as in a dynamic "
            "image, whose porosity is biased. Give the static channel (--channel), or --kind dynamic."
        )


def _of_light_spots(notes: Notes, contrasts: np.ndarray) -> None:
    shares = contrasts / max(contrasts.sum(), 1)
    light, dark = shares[CONTRAST_BINS[1:] <= -_SPOT].sum(), shares[CONTRAST_BINS[:-1] >= _SPOT].sum()
    if light > max(_MANY_SPOTS, _MOSTLY_LIGHT * dark):
        notes.warn(
            f"Resistive spots cover {light:.1%} of the wall and conductive ones {dark:.1%}, as they would in oil-based "
            "mud, but the mud was taken as water-based. Give --mud oil, or --mud water if they are cement or nodules."
        )


def _of_unseen_picks(notes: Notes, first: FirstPass, unit: str) -> None:
    def tell(fractures: list[Pick], which: str, cure: str) -> None:
        if unseen := [depth_text(pick.depth, unit) for pick in fractures if not pick.plane.profile]:
            notes.warn(
                f"{len(unseen)} of the {len(fractures)} fractures {which} lie on no trace: {abridged(unseen)}. "
                f"They count all the same. {cure}"
            )

    unedited = {pick.plane for pick in (first.detected if isinstance(first, EditedPass) else first).picks}
    fractures = [pick for pick in first.picks if pick.type != BED]
    if first.settings.picks.table_file:
        cure = "Check the table's depths (--depth-unit, any shift), its angles (--dips), --diameter and --reference."
        tell([pick for pick in fractures if pick.plane in unedited], "in the dips table", cure)
    cure = "An open one's width and aperture are a guess. Drag each onto its trace in `fmi review`, or reject it."
    tell([pick for pick in fractures if pick.plane not in unedited], "that were drawn or retyped", cure)


def _of_pixels(notes: Notes, grid: Grid) -> None:
    if grid.pixel > COARSEST_FOR_VUGS / 2:
        verdict = (
            "too coarse for vugs: PHI_VUG means little"
            if grid.pixel > COARSEST_FOR_VUGS
            else "coarse: small vugs are missed"
        )
        notes.warn(f"The pixels are {1000 * grid.step:.0f} by {1000 * grid.arc:.0f} mm, which is {verdict}.")
    if 2 * grid.radius < _FEWEST_ROWS * grid.step:
        notes.warn(
            f"Rows of {1000 * grid.step:.0f} mm are coarse for a hole of {2000 * grid.radius:.0f} mm, so many "
            "fractures may be missed. Check the depths and the diameter, or give a finer image if there is one."
        )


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
            "see pads.csv (conditioning.pad_levels to change).",
            routine=True,
        )
    if (moved := errors["depth_error_mm"] != 0).any():
        most = np.abs(errors["depth_error_mm"]).max()
        notes.assume(
            f"Over {metres(moved)}, pads were off depth by up to {most:.0f} mm and were moved; "
            "see pads.csv (conditioning.pad_depths to change).",
            routine=True,
        )


def _of_enlarged_traces(notes: Notes, traces: np.ndarray) -> None:
    if (enlarged := traces["enlarged"]).any():
        opening = np.nan_to_num(traces["length_mm"] * traces["aperture_mm"])
        notes.warn(
            f"{enlarged.sum()} of the {len(traces)} open traces are enlarged (see traces.csv). Their width is taken "
            f"for their aperture, and gives {opening[enlarged].sum() / opening.sum():.0%} of PHI_FRAC. Such an opening "
            "may not reach far from the hole, so fracture permeability there is capped, and is a guess."
        )


def _of_apertures(notes: Notes, first: FirstPass, traces: np.ndarray) -> None:
    """The tool draws a fracture many times wider than it is, so one that fills its trace points to a wrong input."""
    plain = traces[~traces["enlarged"]]
    filled = plain["aperture_mm"] > _FILLED * plain["width_mm"]
    if first.apertures and plain["length_mm"][filled].sum() > _NOTABLE_FILLED * plain["length_mm"].sum():
        measured = "--rm, which is in ohm.m at depth, and that the image is in mS/m or ohm.m"
        notes.warn(
            f"{filled.sum()} of the {len(traces)} open traces come out with an aperture near their own width, to which "
            "it is limited. That is hardly credible, nor is PHI_FRAC. "
            f"Check {measured if first.apertures.rm else 'fractures.aperture_mm'}; or the apertures that you gave."
        )


def _of_steep_picks(notes: Notes, first: FirstPass) -> None:
    limit = min(first.settings.planes.max_dip, TERZAGHI_CAP)
    steep = sum(pick.type == OPEN_FRACTURE and pick.apparent_dip > limit - _NEAR_LIMIT for pick in first.picks)
    if steep >= _FEWEST_STEEP:
        notes.warn(
            f"{steep} open fractures dip nearly {limit:g} degrees to the hole, or more. Steeper ones of their set are "
            "missed or counted short, so P32 and fracture permeability may be too low."
        )


def _of_loose_traces(notes: Notes, traces: np.ndarray) -> None:
    if loose := int((~traces["planar"]).sum()):
        notes.assume(
            f"Besides the picks given, {loose} traces that fit no plane count as open fractures; "
            "see traces.csv (traces.detect to change).",
            routine=True,
        )

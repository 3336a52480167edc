"""Finding out about the hole: from flags, the image file or the logs."""

from collections.abc import Iterable
from functools import partial

import numpy as np

from fmi.core.hole import Hole
from fmi.core.image import ImageLog
from fmi.io.mud import describe_mud
from fmi.settings import Settings
from petro.core.errors import InputError, abridged
from petro.core.logs import LogTable
from petro.core.notes import Notes
from petro.core.survey import Survey
from petro.core.units import INCH, Length, interval_text
from petro.io.columns.headings import name_key
from petro.io.columns.mnemonics import ROLES, candidates, in_role_unit
from petro.io.logs.header import header_bit_size
from petro.io.tables.survey import DEVIATION_NAMES, find_curve, hole_path, other_angles, read_survey

_SAME_SIZE = 0.1  # a tenth of the diameter moves a dip by up to 3 degrees
_SLIGHT_DEVIATION = 1.0  # degrees: less than the error of a picked dip
_MOST_SECTORS = 32  # such images are taken while drilling and hung from the high side, so their dips need no azimuth
_SECOND_CALIPER = {"c1": "c2", "cal1": "cal2", "calx": "caly", "hd1": "hd2"}


def describe_hole(image: ImageLog, logs: LogTable | None, settings: Settings, notes: Notes) -> tuple[Hole, Settings]:
    """The hole, and the settings with what was found filled in. Each choice that no flag made is reported."""
    depth, diameter, bit_size = _size(image, logs, settings, notes)
    survey, reference = _orientation(image, settings, notes)
    used = describe_mud(image, logs, settings.image, notes).changed(kind=image.kind, channel=image.channel or None)
    if len(diameter) == 1 and not used.diameter:
        used = used.changed(diameter=Length(round(bit_size / INCH, 6), "in"))
    penetration = settings.image.penetration.metres("in")
    hole = Hole(
        depth,
        diameter,
        bit_size,
        penetration,
        survey,
        reference == "high-side",
        settings.orientation.declination,
        used.rm,
    )
    return hole, settings.changed(image=used, orientation=settings.orientation.changed(reference=reference))


def _in_interval(image: ImageLog, depth: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    low, high = ROLES["CALI"].valid
    keep = (depth > image.top - 0.5) & (depth < image.bottom + 0.5) & (values >= low) & (values <= high)
    return depth[keep], values[keep]


def _own_curve(image: ImageLog, role: str, notes: Notes) -> Iterable[tuple[str, np.ndarray, np.ndarray]]:
    """The label, depths and values of each curve in the image's file that could play this role."""
    for table in image.curves:
        for name in candidates(table, ROLES[role])[:1]:
            partner = _SECOND_CALIPER.get(name.lower().partition("_")[0])
            names = [name, *filter(None, [partner and find_curve(table, (partner,))])]
            arms = [in_role_unit(table.curves[arm], ROLES[role], f"{image.name}: {arm}", notes) for arm in names]
            if usable := [arm for arm in arms if arm is not None]:
                yield f"{' and '.join(names)} of {image.name}", table.depth, np.mean(usable, axis=0)


def _size(
    image: ImageLog, logs: LogTable | None, settings: Settings, notes: Notes
) -> tuple[np.ndarray, np.ndarray, float]:
    given = settings.image.diameter.metres("in") if settings.image.diameter else None
    told = Notes() if given else notes  # guesses about sizes that are not used

    def first(role: str) -> tuple[str, np.ndarray, np.ndarray] | None:
        sources = list(_own_curve(image, role, told))
        if role == "BS" and (size := header_bit_size(image.name, image.parameters, told)):
            sources.append((f"BS of {image.name}", np.array([image.top]), np.array([size])))
        if logs and role in logs:
            sources.append((f"{logs.curves[role].description} of the logs", logs.depth, logs[role]))
        inside = ((label, *_in_interval(image, depth, values)) for label, depth, values in sources)
        return next((source for source in inside if source[1].size), None)

    caliper, bit = first("CALI"), first("BS")
    if settings.borehole.bit_size:
        bit = "borehole.bit_size", np.zeros(1), np.array([settings.borehole.bit_size.metres("in")])
    if given:
        if (other := caliper or bit) and abs((size := np.median(other[2])) / given - 1) > _SAME_SIZE:
            notes.warn(
                f"--diameter is {given / INCH:.2f} in, but {other[0]} is {size / INCH:.2f} in here. Dips and areas "
                "depend on it: correct it, or leave it out to use that."
            )
        return np.zeros(1), np.array([given]), given
    if caliper:
        label, depth, diameter = caliper
        notes.assume(
            f"Hole diameter from {label}: usually {np.median(diameter) / INCH:.2f} in (--diameter to change).",
            routine=True,
        )
        return depth, diameter, float(np.median(bit[2]) if bit else np.percentile(diameter, 25))
    if bit:
        size = float(np.median(bit[2]))
        notes.assume(
            f"Hole diameter {size / INCH:.2f} in, the bit size: {bit[0]} (--diameter to change).", routine=True
        )
        return np.zeros(1), np.array([size]), size
    raise InputError(
        f"{image.name}: the hole diameter is unknown, as there is no caliper or bit size for these depths, and dips "
        "and areas depend on it. Give it, as in --diameter 8.5in."
    )


def _own_path(image: ImageLog, settings: Settings, notes: Notes) -> Survey | None:
    """The hole's path by the curves of the image's file. A deviation with no azimuth is not a vertical hole."""
    given, path = settings.orientation, hole_path(image.curves, image.name)
    if path is None and given.deviation is None:
        if name := next(filter(None, (find_curve(table, ("hazi", "hazim")) for table in image.curves)), None):
            notes.warn(f"{image.name} has the hole's azimuth, {name}, but no deviation. Give --deviation or --survey.")
        elif names := other_angles(image.curves):
            notes.warn(
                f"The hole is taken as vertical, but {image.name} has unused curves in degrees: {abridged(names)}. If "
                "they are its path, give --survey, or --deviation and --hole-azimuth."
            )
    if path is None or (path.azimuth is None and given.deviation is not None):
        return None
    if name_key(path.deviation) not in DEVIATION_NAMES and given.deviation is None:
        notes.assume(f"{image.name}: {path.deviation} is taken for the hole's deviation (--deviation to change).")
    if path.azimuth and given.hole_azimuth is None:
        notes.assume(f"{image.name}: {path.azimuth} is taken for the hole's azimuth (--hole-azimuth to change).")
    elif given.hole_azimuth is None:
        tilt = path.survey.at(np.linspace(image.top, image.bottom))[0].max()
        cause = (
            f"{image.name}: {path.deviation} shows a deviation of {tilt:.1f} degrees, but no curve gives its azimuth"
        )
        if tilt > _SLIGHT_DEVIATION and image.columns <= _MOST_SECTORS:
            notes.warn(f"{cause}, so true azimuths count from the hole's heading, not north. Give --hole-azimuth.")
            return path.survey
        if tilt > _SLIGHT_DEVIATION:
            raise InputError(f"{cause}, so true dips cannot be found. Give --hole-azimuth or --survey.")
        notes.warn(f"{cause}, so true dips may be off by as much (--hole-azimuth or --survey to mend).")
        return Survey.straight()
    return path.survey


def _orientation(image: ImageLog, settings: Settings, notes: Notes) -> tuple[Survey, str]:
    given = settings.orientation
    survey = None
    if given.survey_file:
        if given.deviation is not None or given.hole_azimuth is not None:
            raise InputError("--survey and --deviation or --hole-azimuth both give the hole's path. Keep one.")
        survey = read_survey(given.survey_file, settings.input, notes, image.depth_unit, given.declination, image.well)
        span = interval_text(survey.depth[0], survey.depth[-1], image.depth_unit)
        if survey.depth[0] > image.top + 1 or survey.depth[-1] < image.bottom - 1:
            notes.warn(f"The survey ({span}) does not cover the image; beyond it the hole is taken as straight.")
    else:
        if given.deviation is None or given.hole_azimuth is None:
            survey = _own_path(image, settings, notes)
        if survey:
            notes.assume(f"The hole's deviation and azimuth are those in {image.name}, where no flag gives them.")
        elif given.deviation and given.hole_azimuth is None:
            raise InputError("--deviation needs --hole-azimuth: without it true dips cannot be found. Give both.")
        elif given.deviation is None and (given.reference == "high-side" or given.hole_azimuth is not None):
            raise InputError("The hole's path is unknown. Give both --deviation and --hole-azimuth, or --survey.")
        elif given.deviation is None:
            notes.assume(
                "The hole is taken as vertical (--deviation and --hole-azimuth, or --survey, to change).", routine=True
            )
        survey = survey or Survey.straight()
        deviation = survey.deviation if given.deviation is None else np.full(len(survey.depth), given.deviation)
        azimuth = survey.azimuth if given.hole_azimuth is None else np.full(len(survey.depth), given.hole_azimuth)
        survey = Survey(survey.depth, deviation, azimuth + given.declination)
    if given.reference:
        return survey, given.reference
    # Images of deviated holes are as often hung from the high side.
    steep = survey.at(np.array([image.top, image.bottom]))[0].max() > 10
    tell = notes.warn if steep else partial(notes.assume, routine=True)
    tell("North is taken to be at the image's left edge (--reference to change).")
    return survey, "north"

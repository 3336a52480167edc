"""The planes of a dips table, as they lie in an image."""

from pathlib import Path

import numpy as np

from fmi.core.geometry import Sinusoid, pole
from fmi.core.hole import Hole
from fmi.core.image import ImageLog
from fmi.damage.artefacts import Artefact
from fmi.planes.given import GivenPlane
from fmi.planes.picks import OPEN_FRACTURE
from fmi.settings import Settings
from petro.core.errors import InputError
from petro.core.notes import Notes
from petro.core.units import interval_text
from petro.io.columns.kinds import PICKS
from petro.io.tables.dips import DipsTable, dips_of
from petro.io.tables.pick_types import PLANES
from petro.io.tables.table import read_table

_STEEPEST = 89.5  # degrees; a plane along the hole draws no sinusoid
_AGREEMENT = 5.0  # degrees: more than rounding, or another program's hole diameter, explains


def read_dips_table(
    path: Path, settings: Settings, notes: Notes, likely_unit: str | None = None, well: str = ""
) -> DipsTable:
    """Any dips table, with no need of its image. It is a warning if it names another well than `well`."""
    table = read_table(path, PICKS, settings.input, notes)
    table.check_well(well)
    return dips_of(table, likely_unit, settings.picks.angles, settings.picks.types)


def read_given(
    settings: Settings, image: ImageLog, hole: Hole, notes: Notes
) -> tuple[list[GivenPlane], list[Artefact]]:
    """What `picks.table_file` has within the image, from the top down: planes, and damage from drilling."""
    path = settings.picks.table_file
    assert path
    table = read_dips_table(path, settings, notes, image.depth_unit, image.well)
    is_plane = np.isin(table.type, PLANES)
    planes = _planes(path, table.rows(is_plane), image, hole, settings, notes)
    return planes, _damage(path, table.rows(~is_plane), image, notes)


def _damage(path: Path, table: DipsTable, image: ImageLog, notes: Notes) -> list[Artefact]:
    """A stick is given by its centre and height. Its width is its opening, or else the arc between its ends."""
    found = []
    azimuths = np.where(np.isnan(table.apparent[:, 1]), table.true[:, 1], table.apparent[:, 1])
    for row in np.flatnonzero((table.depth >= image.top) & (table.depth <= image.bottom)):
        half, arc = np.nan_to_num(table.height[row]) / 2, sum((end - start) % 360 for start, end in table.arcs[row])
        width = table.opening[row] if table.opening[row] > 0 else min(arc, 360 - arc)
        azimuth = float(azimuths[row]) if np.isfinite(azimuths[row]) else None
        top, bottom = float(table.depth[row] - half), float(table.depth[row] + half)
        found.append(Artefact(str(table.type[row]), top, bottom, azimuth, float(width), is_given=True))
    if len(table):
        notes.assume(
            f"{path.name}: {len(table)} picks are breakouts or induced fractures, and not planes; the {len(found)} "
            "within the image are listed among the artefacts."
        )
    return found


def _planes(
    path: Path, table: DipsTable, image: ImageLog, hole: Hole, settings: Settings, notes: Notes
) -> list[GivenPlane]:
    if not len(table):
        notes.warn(f"{path.name} holds no picks of planes, so the run has no beds or planar fractures.")
        return []
    dip, azimuth = _apparent_angles(path, table, hole, settings.picks.angles, notes).T
    if (dip > _STEEPEST).any():
        raise InputError(
            f"{path}, line {table.line[dip.argmax()]}: this plane runs along the hole, so it draws no sinusoid. "
            "Correct the line, or remove it."
        )
    aperture = np.where((table.aperture_mm > 0) & (table.type == OPEN_FRACTURE), table.aperture_mm, np.nan)
    planes = [
        GivenPlane(
            Sinusoid.of_plane(float(depth), dip[row], azimuth[row], float(hole.dip_radius(depth))),
            str(table.type[row]),
            float(table.quality[row]),
            float(aperture[row]),
            str(table.class_name[row]),
            str(table.status[row]),
            str(table.comment[row]),
            table.arcs[row],
        )
        for row, depth in enumerate(table.depth)
    ]
    inside = [
        one
        for one in planes
        if image.top - one.sinusoid.amplitude <= one.sinusoid.depth <= image.bottom + one.sinusoid.amplitude
    ]
    if not inside and not settings.image.interval:
        spans = (interval_text(a, b, image.depth_unit) for a, b in (table.depth[[0, -1]], (image.top, image.bottom)))
        raise InputError(
            "{}: its picks ({}) lie outside the image ({}). Check the well and --depth-unit.".format(path, *spans)
        )
    if len(inside) < len(planes):
        notes.warn(f"{path.name}: {len(planes) - len(inside)} picks lie outside the image and were not used.")
    return inside


def _apparent_angles(path: Path, table: DipsTable, hole: Hole, said: str | None, notes: Notes) -> np.ndarray:
    """A row that has both kinds of angle is read by its apparent ones, unless the user `said` true."""
    from_true = np.c_[hole.apparent_dips(table.depth, *table.true.T)]
    first, second = (from_true, table.apparent) if said == "true" else (table.apparent, from_true)
    cosines = np.abs(np.sum(pole(*first.T) * pole(*second.T), axis=-1))
    if count := int((cosines < np.cos(np.radians(_AGREEMENT))).sum()):
        notes.warn(
            f"{path.name}: in this hole, the true and apparent angles of {count} picks are not the same plane; the "
            f"{said or 'apparent'} ones were used (--dips to change). Check the hole's path and --reference."
        )
    return np.where(np.isfinite(first).all(axis=1, keepdims=True), first, second)

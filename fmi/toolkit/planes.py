"""Planes from some points, from an image, or from a dips table."""

from __future__ import annotations  # so that help() shows ArrayLike by that name

from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from fmi.analysis.analyse import analyse
from fmi.core.filters import MAD_TO_SIGMA
from fmi.core.geometry import Grid, Sinusoid
from fmi.core.image import ImageLog
from fmi.io.picks import read_dips_table
from fmi.planes.given import within_arcs
from fmi.planes.least_squares import fitted, places
from fmi.planes.path import whole_path
from fmi.planes.picks import Pick
from fmi.planes.plane import FeatureType, Plane
from fmi.settings import Settings
from fmi.toolkit.arguments import USUAL_DIAMETER, checked_image, radius_of, with_diameter
from petro.core.errors import InputError
from petro.core.notes import Notes
from petro.io.tables.dips import DipsTable
from petro.io.tables.pick_types import PLANES

_TRIPLES = 200  # with half of the points stray, some triple holds none, but for one time in 10^11
_STRAY = 3.0  # standard deviations from the curve
_RADIANS = 7.0  # degrees: a little over 2 pi, and too short an arc to fix a plane
_EXACT = 1e-6  # metres: a misfit that is only rounding
_MOST_JUDGES = 2000  # points by which each triple is judged


def fit_sinusoid(depth: ArrayLike, azimuth: ArrayLike, *, diameter: float | str = USUAL_DIAMETER) -> Sinusoid:
    """The trace of the plane through some points of the wall, of which fewer than half may be stray.

    Parameters
    ----------
    depth, azimuth : array_like
        Of each point: m, and degrees clockwise from the image's left edge. Points with NaN are ignored.
    diameter : float or str, optional
        Of the hole, m. It only weighs an error round the hole against one down it, and matters little.

    Returns
    -------
    Sinusoid
        Its ``dip(radius)`` and `azimuth` are the plane's apparent ones.

    Raises
    ------
    petro.InputError
        If the points lie at fewer than three azimuths.

    Notes
    -----
    Of many curves through three points, that with the least median misfit says which points are stray. The rest are
    fitted by least squares, with their misfit at right angles to the trace. A short arc fixes a plane poorly.

    Examples
    --------
    >>> trace = fit_sinusoid([5.1, 5.05, 5, 4.9, 5, 5.05, 7], [0, 60, 90, 180, 270, 300, 200])  # the last is stray
    >>> round(trace.depth, 6), round(trace.dip(radius=0.1)), round(trace.azimuth) % 360
    (5.0, 45, 0)
    """
    depth, azimuth = (np.asarray(part, float).ravel() for part in (depth, azimuth))
    if depth.size != azimuth.size:
        raise InputError(f"There are {depth.size} depths and {azimuth.size} azimuths. Give one of each a point.")
    is_point = np.isfinite(depth + azimuth)
    depth, theta = depth[is_point], np.radians(azimuth[is_point].round(9) % 360)
    if len(np.unique(theta)) < 3:
        raise InputError(f"The points lie at {len(np.unique(theta))} azimuths, which fix no plane. Give three or more.")
    if np.abs(azimuth[is_point]).max() < _RADIANS:
        raise InputError("azimuth: none is over 7, as if they were in radians. Give degrees, over a wider arc.")
    grid = Grid(float(np.median(depth)), 1, 1, radius_of(diameter))
    points = places(depth, theta, grid)
    return fitted(points, _are_on_trace(points[:, :3], points[:, 3]), grid)


def _are_on_trace(waves: np.ndarray, depth: np.ndarray) -> np.ndarray:
    """By the least median of squares, where the depths should be a sum of three `waves`."""
    rng, count = np.random.default_rng(0), len(depth)
    triples = np.array([rng.choice(count, 3, replace=False) for _ in range(_TRIPLES)])
    curves = (np.linalg.pinv(waves[triples]) @ depth[triples, None])[..., 0]
    judges = np.s_[:: 1 + count // _MOST_JUDGES]
    misfits = np.sort(np.abs(curves @ waves[judges].T - depth[judges]))
    median = misfits[:, min(misfits.shape[1] // 2 + 1, misfits.shape[1] - 1)]  # past the three that fit exactly
    spread = MAD_TO_SIGMA * median.min() * (1 + 5 / max(count - 3, 1))  # the least of many is too small, for few points
    is_on = np.abs(waves @ curves[median.argmin()] - depth) <= max(_STRAY * spread, _EXACT)
    return is_on | (np.linalg.matrix_rank(waves[is_on]) < 3)


def find_planes(image: ImageLog, *, diameter: float | str | None, settings: Settings | None = None) -> list[Pick]:
    """Pick the beds and the open and healed fractures of an image.

    Parameters
    ----------
    image : ImageLog
        As read. Guesses and warnings go to its `notes`.
    diameter : float, str or None
        Of the hole: metres, or text such as ``"8.5in"``. None takes it from the image's file or the `settings`.
    settings : Settings, optional
        For the sections `planes` and `orientation`, and for `image.rm`, which gives apertures.

    Returns
    -------
    list of Pick
        From the top down.

    Notes
    -----
    It is ``analyse(...).picks``, and takes as long. Unless the file or the settings give its path, the hole is taken
    as vertical, with north at the left edge.

    Examples
    --------
    >>> depth, theta = 0.0025 * np.arange(400), np.radians(np.arange(0.75, 360, 1.5))
    >>> below = depth[:, None] - Sinusoid.of_plane(0.5, dip=60, azimuth=120, radius=0.1).at(theta)
    >>> pixels = np.random.default_rng(0).lognormal(3, 0.1, below.shape) + 300 * np.exp(-((below / 0.005) ** 2))
    >>> (pick,) = find_planes(ImageLog(pixels, depth, "conductivity"), diameter=0.2)
    >>> pick.type, round(pick.true_dip), round(pick.true_azimuth)
    ('conductive_fracture', 60, 120)
    """
    return analyse(checked_image(image), with_diameter(settings, diameter)).picks


def read_dips(
    path: str | Path,
    *,
    diameter: float | str = USUAL_DIAMETER,
    settings: Settings | None = None,
    notes: Notes | None = None,
) -> list[Pick]:
    """Read the planes of a dips table, in any layout that ``fmi run --picks`` takes.

    Parameters
    ----------
    path : str or Path
        A run's `dips.csv`, or another program's table.
    diameter : float or str, optional
        Of the hole, m. It only sets the height of the sinusoids that `plot_image` draws; the default is 8.5 in.
    settings : Settings, optional
        For `input.depth_unit`, `input.columns`, `picks.angles` and `picks.types`, where the table leaves them open.
    notes : petro.Notes, optional
        Receives the guesses and warnings.

    Returns
    -------
    list of Pick
        From the top down, with depths in metres. Rejected picks, breakouts and induced fractures are left out.

    Notes
    -----
    The hole's path is unknown here, so where a table has only true angles the apparent ones are NaN, and the reverse.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     _ = Path(folder, "dips.csv").write_text("depth (ft),type,true_dip,true_azimuth\\n1000,bed,12,270\\n")
    ...     read_dips(Path(folder, "dips.csv"))
    [<Pick: bed at 304.800 m, true dip 12.0 toward 270.0, quality 1.00>]
    """
    notes, radius = notes or Notes(), radius_of(diameter)
    table = read_dips_table(Path(path), settings or Settings(), notes)
    if others := int((~(is_plane := np.isin(table.type, PLANES))).sum()):
        notes.assume(f"{Path(path).name}: {others} picks are breakouts or induced fractures, and were left out.")
    return [_pick_of(table, row, radius) for row in np.flatnonzero(is_plane).tolist()]


def _pick_of(table: DipsTable, row: int, radius: float) -> Pick:
    apparent, true, aperture = table.apparent[row].tolist(), table.true[row].tolist(), float(table.aperture_mm[row])
    dip, azimuth = apparent if np.isfinite(apparent).all() else true
    curve, quality = Sinusoid.of_plane(float(table.depth[row]), dip, azimuth, radius), float(table.quality[row])
    plane = Plane(curve, FeatureType.LAMINA, quality if 0 <= quality <= 1 else 1.0, 1.0, whole_path(curve))
    plane = within_arcs(plane, table.arcs[row]) if table.arcs[row] else plane
    pick = Pick(plane, str(table.type[row]), *apparent, *true)
    return replace(
        pick, aperture_mm=aperture, aperture_is_given=aperture > 0, class_name=str(table.class_name[row]),
        status=str(table.status[row]), comment=str(table.comment[row]), arcs=table.arcs[row],
    )  # fmt: skip

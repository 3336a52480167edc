"""Dips tables: our own, and those with the columns of Techlog, Geolog or WellCAD."""

import re
from pathlib import Path

import numpy as np

from fmi.planes.given import GivenPlane
from fmi.planes.picks import BED, HEALED_FRACTURE, OPEN_FRACTURE
from fmi.settings import Picks, Settings
from fmi.wall.geometry import Sinusoid
from fmi.wall.hole import Hole
from fmi.wall.image import ImageLog
from petro.core.errors import InputError, abridged
from petro.core.notes import Notes
from petro.core.units import METRES_PER, interval_text, length_unit
from petro.io.cells import Rows
from petro.io.delimited import TextTable, name_key, open_table
from petro.io.depths import require_depth_column, resolve_depth_unit, to_metres

_APPARENT = (
    ("apparent_dip", "dip_app", "dip_apparent", "app_dip", "dpap"),
    ("apparent_azimuth", "azimuth_app", "azimuth_apparent", "app_azimuth", "azi_app", "dpaa"),
)
_TRUE = (
    ("true_dip", "dip_tru", "dip_true", "dptr"),
    ("true_azimuth", "azimuth_tru", "azimuth_true", "azi_tru", "dpaz"),
)
_UNSAID = (("dip", "dip_angle"), ("azimuth", "dip_azimuth", "dip_direction", "azi"))
_TYPE_WORDS = (  # the first that fits
    (r"induced|breakout|drilling|tensile|rejected", "skip"),
    (r"bed|lamin|stylol|seam|boundar|layer|foliat|unconform|erosi", BED),
    (r"resistive|healed|closed|sealed|cement|filled|vein|mineral|non.?conduct", HEALED_FRACTURE),
    (r"conductive|open|frac|joint|fault", OPEN_FRACTURE),
)
_STEEPEST = 89.5  # degrees; a plane along the hole draws no sinusoid


def read_picks(settings: Settings, image: ImageLog, hole: Hole, notes: Notes) -> list[GivenPlane]:
    """The planes of `picks.table_file` that reach the image, from the top down."""
    path, options = settings.picks.table_file, settings.picks
    assert path
    table = open_table(path, notes, settings.input.encoding)
    column, stated = require_depth_column(table)
    rows = table.rows()
    if not rows.cells:
        notes.warn(f"{path.name} holds no picks, so the run has no beds or planar fractures.")
        return []
    is_ours = table.find("trace_width_mm") is not None  # written in the image's own unit
    unit = resolve_depth_unit(
        path,
        stated or image.depth_unit * is_ours,
        np.empty(0),
        None if is_ours else settings.input.depth_unit,
        notes,
        image.depth_unit,
    )
    depth = to_metres(path, _column(rows, column), unit)
    _refuse(rows, np.isnan(depth), "this pick has no depth")
    types = np.array(_types(table, rows, options, notes))
    used = types != "skip"
    dip, azimuth = _apparent_angles(table, rows, depth, used, hole, options, notes)
    _refuse(rows, used & (dip > _STEEPEST), "this plane runs along the hole, so it draws no sinusoid")

    quality, at = _column(rows, table.find("quality"), lenient=True), table.find("aperture_mm", "aperture")
    aperture = _column(rows, at) * (1 if at is None else 1000 * METRES_PER[length_unit(table.units[at]) or "mm"])
    planes = [
        GivenPlane(
            Sinusoid.of_plane(float(depth[row]), dip[row], azimuth[row], float(hole.dip_radius(depth[row]))),
            str(types[row]),
            float(quality[row]),
            float(aperture[row]) if aperture[row] > 0 and types[row] == OPEN_FRACTURE else np.nan,
        )
        for row in np.argsort(depth, kind="stable")
        if used[row]
    ]
    inside = [
        one
        for one in planes
        if image.top - one.sinusoid.amplitude <= one.sinusoid.depth <= image.bottom + one.sinusoid.amplitude
    ]
    if planes and not inside and not settings.image.interval:
        spans = (
            interval_text(top, bottom, image.depth_unit)
            for top, bottom in ((depth.min(), depth.max()), (image.top, image.bottom))
        )
        raise InputError(
            "{}: its picks ({}) lie outside the image ({}). Check the well and --depth-unit.".format(path, *spans)
        )
    if len(inside) < len(planes):
        notes.warn(f"{path.name}: {len(planes) - len(inside)} picks lie outside the image and were not used.")
    return inside


def _column(rows: Rows, column: int | None, *, lenient: bool = False) -> np.ndarray:
    """No values where the table lacks the column, or, if `lenient`, has words in it."""
    if column is None or (lenient and rows.is_text(column)):
        return np.full(len(rows.cells), np.nan)
    return rows.numbers([column])[:, 0]


def _refuse(rows: Rows, wrong: np.ndarray, cause: str) -> None:
    if wrong.any():
        raise InputError(f"{rows.path}, line {rows.lines[wrong.argmax()]}: {cause}. Correct the line, or remove it.")


def _apparent_angles(
    table: TextTable, rows: Rows, depth: np.ndarray, used: np.ndarray, hole: Hole, options: Picks, notes: Notes
) -> tuple[np.ndarray, np.ndarray]:
    """A row that has both kinds of angle is read by its apparent ones, unless `options` say true."""
    plain_dip, plain_azimuth = (table.find(*names) for names in _UNSAID)
    pairs = {}
    for kind, names in (("apparent", _APPARENT), ("true", _TRUE)):
        dip, azimuth = (table.find(*one) for one in names)
        if dip is None and azimuth is None and options.angles == kind:
            dip = plain_dip
        if azimuth is None and (kind == "true" or table.find(*_TRUE[0]) is None):
            azimuth = plain_azimuth
        if dip is not None and azimuth is not None:
            pairs[kind] = np.c_[_column(rows, dip), _column(rows, azimuth)]
    if not pairs:
        if plain_dip is None or plain_azimuth is None:
            raise InputError(
                f"{table.path}: no dip and azimuth among {abridged(table.names)}. Name them DIP and AZIMUTH."
            )
        raise InputError(
            f"{table.path}: it does not say whether its dips are true or apparent. Give --dips true or --dips apparent."
        )
    if options.angles and options.angles not in pairs:
        notes.warn(f"{table.path.name} names its dips {next(iter(pairs))}, so --dips {options.angles} was not applied.")
    for pair in pairs.values():
        _refuse(
            rows,
            used & ((pair[:, 0] < 0) | (pair[:, 0] > 90) | (np.abs(pair[:, 1]) > 360)),
            "dip is 0 to 90 and azimuth 0 to 360",
        )
    if "true" in pairs:
        pairs["true"] = np.c_[hole.apparent_dips(depth, *pairs["true"].T)]
    first, *others = (pairs[kind] for kind in sorted(pairs, key=lambda kind: kind != (options.angles or "apparent")))
    angles = np.where(np.isfinite(first).all(axis=1, keepdims=True), first, others[0] if others else np.nan)
    _refuse(rows, used & np.isnan(angles[:, 0]), "this pick lacks a dip or an azimuth")
    return angles[:, 0], angles[:, 1]


def _types(table: TextTable, rows: Rows, options: Picks, notes: Notes) -> list[str]:
    column, name = table.find("type", "category", "dip_type", "class", "feature"), Path(table.path).name
    if column is None:
        notes.warn(f"{name} has no column of types, so every pick is taken for a bed. Add a column TYPE.")
        return [BED] * len(rows.cells)
    given, words, meaning = {name_key(word): kind for word, kind in options.types.items()}, rows.texts(column), {}
    for word in dict.fromkeys(words):
        guess = next((kind for pattern, kind in _TYPE_WORDS if re.search(pattern, word, re.IGNORECASE)), None)
        if (kind := given.get(name_key(word), guess)) is None:
            raise InputError(
                f"{table.path}, line {rows.lines[words.index(word)]}: the type '{word[:40]}' is not known. "
                "Say what it is "
                'in a config, under [picks.types], as in "3" = "bed"; or conductive_fracture, resistive_fracture, skip.'
            )
        meaning[word] = kind
        if name_key(word) not in (name_key(kind), *given):
            notes.assume(f"{name}: the type '{word[:40]}' is read as {kind} (picks.types to change).")
    return [meaning[word] for word in words]

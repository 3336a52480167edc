"""The path of a hole, from a survey table or from the curves beside an image."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from petro.core.errors import InputError
from petro.core.logs import LogTable
from petro.core.notes import Notes
from petro.core.resample import nearest_index
from petro.core.survey import Survey
from petro.io.columns.depths import increasing_rows
from petro.io.columns.headings import name_key, parse_heading
from petro.io.columns.kinds import SURVEY
from petro.io.tables.table import Table, read_table
from petro.io.text.bearings import written_degrees
from petro.io.text.quantities import ANGLE
from petro.settings.reading import Input

# Mnemonics, the most wanted first. AZIM is the hole's azimuth to some vendors and a pad's to those who have a HAZI.
DEVIATION_NAMES = (
    "deviation", "inclination", "devi", "devim", "dev", "incl", "inc", "sdev", "sdevm", "hdev", "devod",
    "drift", "innm", "itlt",
)  # fmt: skip
AZIMUTH_NAMES = ("holeazimuth", "hazi", "hazim", "haz", "daz", "dazod", "iazt", "azim", "azi", "azimuth")
# For a curve of angles under any other name: what its name or description may hold.
_LIKE_DEVIATION = re.compile(r"^\S*(dev|tilt)|(hole|well|bore|sonde) (deviation|inclination|tilt|drift)", re.IGNORECASE)
_LIKE_AZIMUTH = re.compile(r"^\S*(haz|drift_?az)|(hole|well|bore|drift) (azimuth|direction)", re.IGNORECASE)
_CONVERGENCE = re.compile(
    r"convergence(?: angle)?[\s:=,;]*(?:[(\[](?P<first>[^)\]]*)[)\]])?[\s:=,;]*(?:is )?(?P<before>[EW]\b)?\s*"
    r"(?P<sign>[-+\u2212]?)\s*(?P<angle>\d+\s*°\s*[\d.,]+\s*['\u2019\u2032](?:\s*[\d.,]+\s*[\"\u2033])?|\d*[.,]?\d+)\s*"
    r"(?P<unit>°|(?![EW]\b|east|west)[a-z]+\.?|['\u2032])?[\s,;(\[]*(?P<after>[EW]\b|east|west)?",
    re.IGNORECASE,
)
_MOST_CONVERGENCE = 30.0  # degrees; a polar grid has as much
_OF_THE_TOOL = re.compile(
    r"^(p1|rb|tf|[gm]tf)|pad|bearing|tool.?face|rotation|roll|temp|\bmag|lat|lon|dip|phase", re.IGNORECASE
)
_STEEP_START, _NEAR_SURFACE = 15.0, 30.0  # degrees below the horizontal at which any hole sets out, and metres
_NOT_AN_AZIMUTH = re.compile(r"std|standard|err|qc|pad", re.IGNORECASE)
_NOT_A_DEVIATION = re.compile(rf"{_NOT_AN_AZIMUTH.pattern}|az|\bmag", re.IGNORECASE)


def read_survey(
    path: Path,
    options: Input,
    notes: Notes,
    likely_unit: str | None = None,
    declination: float = 0.0,
    well: str = "",
    convergence: float | None = None,
) -> Survey:
    """Azimuths are from true north: `declination` is added to those that the table calls magnetic.

    Likewise `convergence`, or the table's own, to those that it calls grid.
    """
    table = read_table(path, SURVEY, options, notes)
    table.check_well(well)
    return survey_of_table(table, likely_unit, declination, convergence)


def survey_of_table(
    table: Table, likely_unit: str | None, declination: float = 0.0, convergence: float | None = None
) -> Survey:
    _adopt_dip(table)
    for role in ("depth", "deviation", "azimuth"):
        table.require(role)
    table.matching.report()
    table.drop_remarks("depth")
    for role in ("deviation", "azimuth"):
        table.adopt_unit(role)
    (depth,) = table.depths(["depth"], likely_unit)
    tilt = _from_vertical(table, depth)
    heading = table.azimuths("azimuth")
    heading = np.where(tilt == 0, np.nan_to_num(heading), heading)
    table.refuse((tilt < 0) | (tilt > 180), "the deviation must lie from 0 to 180 degrees")
    table.refuse(np.abs(heading) > 360.001, "the azimuth must lie within 360 degrees")
    known = np.isfinite(depth + tilt + heading)
    if known.any():
        at_top = depth == depth[known].min()
        again = at_top & (np.cumsum(at_top) > 1) & ~np.roll(at_top, 1)
        table.refuse(again, "the survey begins again, as if for another well or run")
    if not known.any():
        raise InputError(f"{table.path}: no row has a depth, a deviation and an azimuth. Export the survey again.")
    if (partial := ~known & (np.isfinite(tilt) | np.isfinite(heading))).any():
        table.notes.warn(f"{table.path.name}, {table.lines(partial)}: a depth or an angle is missing; not used.")
    convergence = _convergence(table) if convergence is None else convergence
    depth, tilt, heading = depth[known], tilt[known], heading[known] + _to_true_north(table, declination, convergence)
    rows = increasing_rows(table.path, depth, [tilt, heading], table.notes)
    return Survey(depth[rows], tilt[rows], heading[rows], convergence)


def _adopt_dip(table: Table) -> None:
    """A mine's survey gives the hole's dip, below zero for downward. Any other dip is that of a plane."""
    for column in table.matching.free() if "deviation" not in table else ():
        is_dip = parse_heading(table.source.headings[column], ANGLE).words == {"dip"}
        if is_dip and all(cell.startswith("-") for cell in table.rows.texts(column) if cell):
            table.matching.take(table.role("deviation"), column)


def _from_vertical(table: Table, depth: np.ndarray) -> np.ndarray:
    angles, label = table.numbers("deviation"), f"{table.path.name}: {table.label('deviation')}"
    known = angles[np.isfinite(angles)]
    if "horizontal" in table.words("deviation") or (known.size and -90 <= known.min() <= known.max() < -_STEEP_START):
        table.notes.assume(f"{label} is the angle below the horizontal, and was turned into that from vertical.")
        return 90 - np.abs(angles)
    if known.size and (angles[depth < _NEAR_SURFACE] > 90 - _STEEP_START).any():
        table.notes.warn(
            f"{label} has the hole nearly level at the surface. If its angles are from the horizontal, add 'from "
            "horizontal' to the heading."
        )
    return angles


def _convergence(table: Table) -> float | None:
    """From a column of grid azimuths beside the one used, or else as the lines above the table state it."""
    rivals = table.matching.rivals.get("azimuth", ())
    grids = [at for at in rivals if "grid" in parse_heading(table.source.headings[at], ANGLE).words]
    if grids and not table.words("azimuth") & {"grid", "magnetic"}:
        unit = parse_heading(table.source.headings[grids[0]], ANGLE).unit or table.unit("azimuth")
        on_grid = table.measured(grids[0], ANGLE)[0] * (ANGLE.factor(unit) or 1)
        apart = (table.azimuths("azimuth") - on_grid + 180) % 360 - 180
        leaning = table.numbers("deviation") > 0  # a vertical hole is often given zero in both
        if (apart := apart[np.isfinite(apart) & (leaning | ~leaning.any())]).size:
            return float(np.median(apart))
    for line in (line for line in table.source.preamble.lines if "convergence" in line.lower()):
        if (stated := _stated_convergence(line)) is not None:
            return stated
        table.notes.warn(
            f"{table.path.name}: '{line.strip()[:60]}' gives no convergence that can be read, so none is used. "
            "Write it as in 'Grid convergence: -1.5 deg', or give petro export --grid-convergence."
        )
    return None


def _stated_convergence(line: str) -> float | None:
    """In degrees, east positive."""
    if not (match := _CONVERGENCE.search(line.replace("\u00ba", "°")[:300])):
        return None
    factor, angle = ANGLE.factor(match["unit"] or match["first"] or "deg"), match["angle"]
    degrees = written_degrees(angle) if "°" in angle else factor and factor * float(angle.replace(",", "."))
    if degrees is None or degrees > _MOST_CONVERGENCE:
        return None
    side = (match["before"] or match["after"] or "E").upper()
    return -degrees if side.startswith("W") or match["sign"] not in ("", "+") else degrees


def _to_true_north(table: Table, declination: float, convergence: float | None) -> float:
    north = next(iter(table.words("azimuth") & {"true", "grid", "magnetic"}), table.source.preamble.north)
    label = f"{table.path.name}: {table.label('azimuth')}"
    if north == "magnetic":
        if declination:
            table.notes.assume(f"{label} is from magnetic north, so the declination was added.")
        else:
            table.notes.warn(f"{label} is from magnetic north, and no declination was added to it.")
        return declination
    if north == "grid" and convergence is not None:
        table.notes.assume(f"{label} is from grid north, so the convergence of {convergence:+g} degrees was added.")
    elif north == "grid":
        table.notes.assume(
            f"{label} is from grid north, which is taken for true north; they differ by up to 3 degrees."
        )
    if declination:
        table.notes.assume("The survey's azimuths are not magnetic, so the declination was not added to them.")
    return (convergence or 0.0) * (north == "grid")


def find_curve(table: LogTable, names: tuple[str, ...]) -> str | None:
    """The curve that has values and the first of these names, whatever its case and any suffix such as `_S`."""
    for wanted in names:
        for name in table.curves:
            if wanted in (name_key(name), name_key(name.rpartition("_")[0])) and np.isfinite(table[name]).any():
                return name
    return None


class HolePath(NamedTuple):
    """What a file's curves tell of the hole. With no `azimuth` curve, the survey's azimuths are zero."""

    survey: Survey
    deviation: str
    azimuth: str | None


def _angle(
    tables: Sequence[LogTable], names: tuple[str, ...], like: re.Pattern[str], unlike: re.Pattern[str]
) -> tuple[str, np.ndarray, np.ndarray] | None:
    """The name, depths and degrees of the best curve, in whichever table it is."""
    found = [(table, name) for wanted in names for table in tables if (name := find_curve(table, (wanted,)))]
    for table in tables:
        for name, curve in table.curves.items():
            text = f"{name} {curve.description}"
            if ANGLE.factor(curve.unit) and like.search(text) and not unlike.search(text):
                found.append((table, name))
    for table, name in found:
        if (known := np.isfinite(table[name])).any():
            return name, table.depth[known], table[name][known] * (ANGLE.factor(table.curves[name].unit) or 1)
    return None


def hole_path(tables: Sequence[LogTable], label: str) -> HolePath | None:
    """None if the tables have no deviation."""
    if (deviation := _angle(tables, DEVIATION_NAMES, _LIKE_DEVIATION, _NOT_A_DEVIATION)) is None:
        return None
    (name, depth, tilt), azimuth = deviation, _angle(tables, AZIMUTH_NAMES, _LIKE_AZIMUTH, _NOT_AN_AZIMUTH)
    heading = azimuth[2][nearest_index(azimuth[1], depth)] if azimuth else np.zeros(len(depth))
    if tilt.min() < 0 or tilt.max() > 180 or np.abs(heading).max() > 360.001:
        raise InputError(f"{label}: {name} must lie from 0 to 180 degrees and its azimuth within 360. Give --survey.")
    return HolePath(Survey(depth, tilt, heading), name, azimuth[0] if azimuth else None)


def other_angles(tables: Sequence[LogTable]) -> list[str]:
    """The curves in degrees that could be a deviation of over a degree, under a name that is not known."""
    return [
        name
        for table in tables
        for name, curve in table.curves.items()
        if (factor := ANGLE.factor(curve.unit))
        and not _OF_THE_TOOL.search(f"{name} {curve.description}")
        and (np.abs(curve.values) * factor > 1).any()
    ]

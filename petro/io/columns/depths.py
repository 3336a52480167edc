"""Finding a file's depth column, its unit and its order."""

from pathlib import Path

import numpy as np

from petro.core.errors import InputError
from petro.core.notes import Notes
from petro.core.units import METRES_PER, length_unit
from petro.io.columns.headings import parse_heading
from petro.io.columns.roles import LOG_DEPTH, fitting
from petro.io.text.cells import is_counter

_DEEPEST = 20_000.0  # metres

# The sampling steps of logging tools are round numbers of inches, which betray the unit they are written in.
_USUAL_STEPS = {
    "m": (0.00254, 0.00508, 0.0254, 0.0508, 0.0762, 0.1524),
    "ft": (1 / 120, 1 / 60, 1 / 12, 1 / 6, 0.5),
}


def depth_column(headings: list[str]) -> tuple[int, str] | None:
    """The best column of depths by its heading alone, and the unit that a heading such as `depth_ft` carries."""
    best = next(iter(fitting(LOG_DEPTH, headings)), None)
    return None if best is None else (best.column, best.heading.unit or best.heading.odd_unit)


def refuse_counter(path: Path, heading: str, stated: str, depth: np.ndarray) -> None:
    """Unless it is called a depth, or has a unit, a column of 0, 1, 2, ... is not one."""
    if not stated and not parse_heading(heading).words & {"depth", "md"} and is_counter(depth):
        raise InputError(
            f"{path}: {heading or 'the first column'} only counts the rows, so it has no depths. Export it with them."
        )


def resolve_depth_unit(
    path: Path, stated: str, depth: np.ndarray, given: str | None, notes: Notes, likely: str | None = None
) -> str:
    """The unit that the file states; else `given`; else a reported guess, which is `likely` if the step tells none."""
    if unit := length_unit(stated):
        if given and given != unit:
            notes.warn(f"{path.name} states its depths in {unit}, so --depth-unit {given} was not applied to it.")
        return unit
    if given:
        return given
    if stated and stated.lower() not in ("-", "none", "unitless"):
        raise InputError(
            f"{path}: the depths are in '{stated}', not a known length. If that means m or ft along the hole, give "
            "--depth-unit."
        )
    steps = np.abs(np.diff(depth[np.isfinite(depth)]))
    step = float(steps[steps <= 2 * np.percentile(steps, 90)].mean()) if steps.size else 0.0
    by_step = next((unit for unit, usual in _USUAL_STEPS.items() if np.isclose(step, usual, rtol=0.004).any()), None)
    unit = by_step or likely or "m"
    reason = f", as its step of {step:.4g} suggests" if by_step else ""
    notes.assume(f"{path.name} states no depth unit: taken as {unit}{reason} (--depth-unit to change).")
    return unit


def to_metres(path: Path, depth: np.ndarray, unit: str) -> np.ndarray:
    metres = depth.astype(np.float64) * METRES_PER[unit]
    if not np.isfinite(metres).any():
        raise InputError(f"{path}: no row has a depth. Check the depth column.")
    if np.nanmax(np.abs(metres)) > _DEEPEST:
        raise InputError(
            f"{path}: a depth of {np.nanmax(np.abs(depth)):g} {unit} is deeper than any well. "
            "Check the depth column and its unit (--depth-unit)."
        )
    return metres


def increasing_rows(path: Path, depth: np.ndarray, curves: list[np.ndarray] | None, notes: Notes) -> np.ndarray:
    """Indices of the rows to keep, shallowest first.

    A row that is an exact copy is kept, so that results line up with the file. One that contradicts is dropped,
    unless there are no `curves` to compare.
    """
    rows = np.flatnonzero(np.isfinite(depth))
    if len(rows) < len(depth):
        notes.warn(f"{path.name}: {len(depth) - len(rows)} rows have no depth and were skipped.")
    steps = np.diff(depth[rows])
    if (steps < 0).any():
        if (steps > 0).any():
            notes.warn(f"{path.name}: the depths are out of order; the rows were sorted.")
        else:
            notes.assume(f"{path.name}: the depths run upward; the rows were reversed.")
    rows = rows[np.argsort(depth[rows], kind="stable")]
    if curves is None:
        return rows
    first = rows[np.searchsorted(depth[rows], depth[rows])]
    agrees = np.ones(len(rows), bool)
    for curve in curves if (first != rows).any() else ():
        agrees &= (curve[rows] == curve[first]) | (np.isnan(curve[rows]) & np.isnan(curve[first]))
    if copies := int((agrees & (first != rows)).sum()):
        notes.assume(
            f"{path.name}: {copies} rows are exact copies of the row before; they are kept, with no thickness."
        )
    if not agrees.all():
        notes.warn(f"{path.name}: {(~agrees).sum()} rows repeat a depth with other values; the first of each was kept.")
    return rows[agrees]

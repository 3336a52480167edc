"""Where the layers lie, in measured and in vertical depth."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from petro.core.errors import InputError
from petro.core.logs import LogTable
from petro.core.notes import Notes
from petro.core.survey import Survey
from petro.core.units import depth_text, interval_text

Tops = Sequence[tuple[str, float, float]]
ToVertical = Callable[[np.ndarray], np.ndarray]

MOST_LAYERS = 20_000
_SURFACE = 30.0  # metres; a survey that begins deeper leaves some of the path unknown
_SAME_DEPTH = 1e-4


@dataclass(frozen=True)
class Layering:
    """Layers that touch one another. There is one more edge than names. Only those `wanted` may be active."""

    names: list[str]
    measured: np.ndarray
    vertical: np.ndarray
    wanted: np.ndarray


def vertical_depth_rule(curves: LogTable, survey: Survey | None, notes: Notes) -> ToVertical:
    """From the survey given, else the curves' own TVD or DEVI, else as for a vertical hole."""
    if survey is None and (known := np.isfinite(curves.get("DEVI"))).any():
        survey = Survey(curves.depth[known], curves["DEVI"][known], np.zeros(known.sum()))
        if (tied := np.flatnonzero(np.isfinite(curves.get("TVD")))).size:
            notes.assume("Vertical depths follow the TVD and DEVI curves (--survey to change).", routine=True)
            path, shift = survey.vertical_depth, curves["TVD"][tied[0]] - survey.vertical_depth(curves.depth[tied])[0]
            return lambda depth: path(depth) + shift
        notes.assume("Vertical thicknesses follow the DEVI curve (--survey to change).", routine=True)
    if survey is None and (known := np.isfinite(curves.get("TVD"))).sum() > 1:
        from scipy.interpolate import make_interp_spline

        notes.assume("Vertical depths follow the TVD curve (--survey to change).", routine=True)
        return make_interp_spline(curves.depth[known], curves["TVD"][known], k=1)
    if survey is None:
        notes.assume("The hole is vertical (--survey to change).", routine=True)
        return lambda depth: depth
    state_ends_of(survey, curves, notes)
    return survey.vertical_depth


def state_ends_of(survey: Survey, curves: LogTable, notes: Notes) -> None:
    """Say what is assumed of the hole beyond the survey."""
    if survey.depth[0] > _SURFACE and survey.deviation[0] > 0:
        notes.warn(
            f"The hole's path is unknown above {depth_text(survey.depth[0], curves.depth_unit)} and is taken as "
            "vertical there. Thicknesses are right, but vertical depths may be too great. Give the whole --survey."
        )
    if survey.depth[-1] < curves.depth[-1] - _SURFACE:
        notes.assume(f"The hole runs straight below {depth_text(survey.depth[-1], curves.depth_unit)}.")


def descending_path(measured: np.ndarray, to_vertical: ToVertical, unit: str) -> np.ndarray:
    """The vertical depths, which must increase."""
    vertical = to_vertical(measured)
    if (level := np.flatnonzero(np.diff(vertical) < 1e-4 * np.diff(measured) - 1e-9)).size:
        raise InputError(
            f"The hole is level or climbs at {depth_text(measured[level[0]], unit)}, so it crosses no layers there. "
            "Use --format rms to take it into a 3-D model, or give --tops whose last interval has a BOTTOM above that."
        )
    return vertical


def even_layers(measured: np.ndarray, vertical: np.ndarray, thickness: float) -> Layering:
    """Down the path from its top. The last layer takes what is left: from half a thickness to one and a half."""
    count = max(np.floor((vertical[-1] - vertical[0] + _SAME_DEPTH) / thickness + 0.5), 1)
    if count > MOST_LAYERS:
        raise InputError(f"--layer: this makes {count:,.0f} layers, and the limit is {MOST_LAYERS:,}. Thicken them.")
    edges = np.r_[vertical[0] + thickness * np.arange(count), vertical[-1]]
    names = [f"layer {number + 1}" for number in range(int(count))]
    return Layering(names, np.interp(edges, vertical, measured), edges, np.ones(len(names), bool))


def layers_between(tops: Tops, span: tuple[float, float], to_vertical: ToVertical, unit: str, notes: Notes) -> Layering:
    """One layer a top. An interval that reaches beyond the data's `span` is cut back to it."""
    first, last = span
    if not any(top < last - _SAME_DEPTH and bottom > first + _SAME_DEPTH for _, top, bottom in tops):
        raise InputError(
            f"--tops: no interval overlaps the porosity curves ({interval_text(first, last, unit)}). "
            "Check the well and --depth-unit; tops are measured depths."
        )
    edges: list[float] = []
    names, wanted = [], []
    for name, top, bottom in tops:
        if top < last - _SAME_DEPTH and bottom > first + _SAME_DEPTH:
            if top < first - 0.5 or last + 0.5 < bottom < np.inf:
                notes.warn(
                    f"{name} is cut back to the data, {interval_text(max(top, first), min(bottom, last), unit)}."
                )
            top, bottom = max(top, first), min(bottom, last)
        elif np.isinf(bottom):
            notes.assume(f"{name} has no data and no base, so it makes no layer.")
            continue
        if not edges:
            edges.append(top)
        elif top > edges[-1] + _SAME_DEPTH:
            if top <= first:  # what was cut off goes to the empty layer beside it
                edges[-1] = top
            elif edges[-1] < last:
                names.append("between tops")
                edges.append(top)
                wanted.append(False)
        names.append(name)
        edges.append(bottom)
        wanted.append(True)
    return Layering(names, np.array(edges), descending_path(np.array(edges), to_vertical, unit), np.array(wanted))

"""What is not reservoir, and which readings are not to be believed. Later stages see only the readings that are."""

from dataclasses import replace

import numpy as np

from petro.core.flags import NOT_RESERVOIR, Flag
from petro.core.logs import LogTable
from petro.core.units import depth_text, interval_text
from petro.io.logs.header import header_depth
from petro.io.logs.read import DOLOMITE_NEUTRON, OUT_OF_RANGE, WIDEST_CALIPER
from petro.models import beds, log_quality
from petro.models.intervals import length
from petro.models.log_quality import LIGHTEST_ROCK
from petro.stages.state import State, curve_name

_NOT_SCREENED = ("CALI", "BS", "TVD", "DRHO", OUT_OF_RANGE, WIDEST_CALIPER, DOLOMITE_NEUTRON)
_CASING_BOTTOM = ("CSGL", "CBLO", "CBL", "CSGD", "CBDR", "CBD", "CASD")  # the logger's, then the driller's
_USUAL_OVERLAP = 60.0  # metres that an open-hole log is run up into the casing, at most
_SHOE_BLUR = 0.5  # metres below the shoe at which the tools still see steel
_FEW_METRES = 3.0  # to blank more than this on one witness's word is worth a warning
_MOSTLY = 0.5
_CLOSED_ARM = 20.0  # mm of mudcake, which no mud builds


def _bad_density(state: State) -> np.ndarray:
    """It needed too large a correction, or was impossible."""
    impossible = np.isnan(state["RHOB"]) & (state[OUT_OF_RANGE] > 0)
    return ("RHOB" in state) & ((np.abs(state["DRHO"]) > state.settings.borehole.max_drho) | impossible)


def _pad_in_mud(state: State) -> np.ndarray:
    """In a washout half the correction is too much, and in a cave both detectors see mud and there is none."""
    doubtful = (np.abs(state["DRHO"]) > state.settings.borehole.max_drho / 2) | (state["RHOB"] < LIGHTEST_ROCK)
    return doubtful & state.flagged(Flag.BAD_HOLE)


def _readings(state: State, density: np.ndarray) -> beds.Readings:
    neutron, slowness, pef, resistivity, gamma = (state[role] for role in ("NPHI", "DT", "PEF", "RT", "GR"))
    washed_out = state.flagged(Flag.BAD_HOLE) | np.isnan(state["RHOB"])
    return beds.Readings(
        state.logs.depth, density, neutron, slowness, pef, resistivity, gamma, state["CALI"], washed_out
    )


def _shoe_in_header(state: State, logged: np.ndarray, shows_rock: np.ndarray) -> float | None:
    """A spliced log has the header of its last run, whose casing came after the upper logs were made."""
    logs = state.logs
    shoe = header_depth(logs.parameters, logs.depth_unit, *_CASING_BOTTOM)
    if shoe is None or not (above := logged & (logs.depth <= shoe)).any():
        return None
    is_refuted = shows_rock[above].mean() > _MOSTLY and length(logs.depth, above) > _FEW_METRES
    is_long = length(logs.depth, above & np.isfinite(state["RHOB"])) > _USUAL_OVERLAP
    if is_refuted or is_long or above.sum() == logged.sum():
        state.notes.warn(
            f"The header has casing down to {depth_text(shoe, logs.depth_unit)}, but the logs above that were taken as "
            "run in open hole, before it was set (borehole.casing_shoe to change)."
        )
        return None
    return shoe


def _casing(state: State) -> np.ndarray:
    depth, unit, given = state.logs.depth, state.logs.depth_unit, state.settings.borehole.casing_shoe
    if given is not None:
        return depth < given.metres(unit)
    logged = np.isfinite(state["RHOB"]) | np.isfinite(state["NPHI"])
    first = int(np.argmax(logged))
    seen = log_quality.casing_evidence(_readings(state, state["RHOB"]), state["DRHO"], _bad_density(state))
    rows = log_quality.cased_rows(depth[first:], log_quality.Evidence(*(part[..., first:] for part in seen)))
    shoes = {
        "the header": _shoe_in_header(state, logged, seen.rock),
        "the logs": float(depth[first + rows - 1]) + _SHOE_BLUR if rows else None,
    }
    found = {source: shoe for source, shoe in shoes.items() if shoe is not None}
    if not found:
        return np.zeros(len(depth), bool)
    shoe = max(found.values())
    is_sure = shoe - (min(found.values()) if len(found) > 1 else depth[first]) <= _FEW_METRES
    (state.notes.assume if is_sure else state.notes.warn)(
        f"By {' and '.join(found)}, the hole is cased down to {depth_text(shoe, unit)}; nothing is computed there "
        f"(FLAG {Flag.CASING:d}; borehole.casing_shoe to change)."
    )
    return (depth <= shoe) & (depth >= depth[first])


def _pick_up(state: State) -> dict[str, np.ndarray]:
    """For each log of the rock, where the tool stood still."""
    if not state.settings.borehole.find_pick_up:
        return {}
    depth = state.logs.depth
    still = {role: log_quality.frozen_ends(depth, state[role]) for role in state.logs if role not in _NOT_SCREENED}
    if "RHOB" in still and "MUDCAKE" in state:  # the pad is off the wall until the arm opens, at the bottom
        open_arm = np.flatnonzero(state["MUDCAKE"] < _CLOSED_ARM)
        if open_arm.size:
            still["RHOB"][open_arm[-1] :] |= state["MUDCAKE"][open_arm[-1] :] >= _CLOSED_ARM
    still = {role: where for role, where in still.items() if (where & np.isfinite(state[role])).any()}
    if still:
        state.notes.assume(
            f"The ends of {', '.join(still)} are readings of a tool at rest, and were not used "
            "(borehole.find_pick_up to change).",
            routine=True,
        )
    return still


def add_screening(state: State) -> None:
    """Flag casing, evaporites and coal, and blank the bad readings. `_BAD_RHOB` and the like say where those were."""
    cased, rejected = _casing(state), _pick_up(state)
    rejected["RHOB"] = rejected.get("RHOB", False) | _bad_density(state) | _pad_in_mud(state)
    rejected["PEF"] = rejected.get("PEF", False) | rejected["RHOB"]  # it comes from the same pad
    state.flag(Flag.CASING, cased)
    for role in state.logs:
        if role not in _NOT_SCREENED:
            state[role] = np.where(cased | rejected.get(role, False), np.nan, state[role])
    _add_beds(state)
    rock = ~state.flagged(NOT_RESERVOIR)
    rejected["RHOB"] |= _drop_pad_off_wall(state, rock)
    for role in ("RHOB", "NPHI"):
        if role in state:
            state[f"_BAD_{role}"] = rock & rejected.get(role, False)
    # With no gamma ray, shale would pass for reservoir.
    no_gamma = np.isnan(state["GR"]) & np.isnan(state["CGR"])
    state.flag(Flag.BAD_LOG, rock & no_gamma & (rejected.get("GR", False) | rejected.get("CGR", False)))


def _drop_pad_off_wall(state: State, rock: np.ndarray) -> np.ndarray:
    """After the beds, as coal is as light. It shows a cave that the caliper missed, so the hole is bad there."""
    off_wall = log_quality.pad_off_wall(_readings(state, state["RHOB"])) & rock
    state.flag(Flag.BAD_HOLE, off_wall)
    for role in {"RHOB", "PEF"} & {*state.logs}:
        state[role] = np.where(off_wall, np.nan, state[role])
    return off_wall


def _add_beds(state: State) -> None:
    # Salt washes out, and even a poor density shows how light it is. Only casing is beyond reading.
    density = np.where(state.flagged(Flag.CASING), np.nan, state.logs.get("RHOB"))
    readings, taken = _readings(state, density), np.zeros(len(density), bool)
    for name in state.settings.lithology.beds:
        bed = beds.BEDS[name](readings) & ~taken
        state[curve_name("_BED", name)] = bed
        state.flag(Flag.COAL if name == "coal" else Flag.EVAPORITE, bed)
        taken |= bed


def bed_mask(state: State, name: str) -> np.ndarray:
    return state[curve_name("_BED", name)] > 0


def reservoir_logs(state: State) -> LogTable:
    """The logs with no value outside reservoir and shale. A log that would be left with none stays whole."""
    curves = {}
    for role, curve in state.logs.curves.items():
        values = np.where(state.flagged(NOT_RESERVOIR), np.nan, state[role])
        curves[role] = replace(curve, values=values) if np.isfinite(values).any() else curve
    return replace(state.logs, curves=curves)


def extent_text(state: State, mask: np.ndarray) -> str:
    """Such as `12.30 m within 100.00 to 150.00 m`."""
    depth, unit = state.logs.depth, state.logs.depth_unit
    top, bottom = depth[mask][[0, -1]]
    return f"{depth_text(length(depth, mask), unit)} within {interval_text(top, bottom, unit)}"


def report_screening(state: State) -> None:
    """Once the zones are put together."""
    for name in beds.BEDS:
        if (bed := bed_mask(state, name)).any():
            flag = Flag.COAL if name == "coal" else Flag.EVAPORITE
            # Nothing but resistivity tells coal from the mud in a cave.
            is_weak = name == "coal" and length(state.logs.depth, bed & np.isnan(state["RT"])) > _FEW_METRES
            doubt = ", though with no RT it may be a cave" if is_weak else ""
            (state.notes.warn if is_weak else state.notes.assume)(
                f"The logs show {name} over {extent_text(state, bed)}{doubt}. It has no porosity "
                f"(FLAG {flag:d}; lithology.beds to change)."
            )
    salt = bed_mask(state, "halite")
    if 2 * (doubtful := salt & beds.may_be_gas(state["NPHI"], state["DT"], state["PEF"])).sum() > salt.sum():
        state.notes.warn(
            f"With no PEF or DT, the halite over {extent_text(state, doubtful)} could as well be a gas sand. If the "
            "well has no salt there, give --set lithology.beds=anhydrite,gypsum,coal, or a zone its own list."
        )
    outcomes = {
        Flag.FALLBACK: "density or neutron is bad, and PHIT is from a log that is still good",
        Flag.BAD_LOG: "a log is bad and no other can stand in, so the rock is not net",
    }
    for flag, outcome in outcomes.items():
        if (where := state.flagged(flag)).any():
            state.notes.warn(f"Over {extent_text(state, where)}, {outcome} (FLAG {flag:d}).")

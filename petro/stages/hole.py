"""The state of the hole, and the temperature and water at depth."""

from functools import partial

import numpy as np

from petro.core.errors import InputError
from petro.core.flags import Flag
from petro.core.units import INCH, depth_text
from petro.io.logs.header import header_celsius, header_metres, header_number
from petro.io.logs.read import OUT_OF_RANGE, WIDEST_CALIPER
from petro.models import borehole
from petro.models.hole_sections import hole_sections
from petro.stages.state import State

_UNSET_RW = 1.0  # what logging software writes
_SHORTEST_SECTION = 15.0, 50.0  # metres, with no bit size stated and against one; a rathole is shorter


def add_hole(state: State) -> None:
    state.flag(Flag.OUT_OF_RANGE, state[OUT_OF_RANGE] > 0)
    if "TVD" in state:
        state["TVD"] = state["TVD"]  # a log becomes a result, for the export
    if not state.has("CALI", "WASHOUT", "MUDCAKE"):
        return
    bit_size = _bit_size(state)
    state["WASHOUT"] = 1000 * borehole.washout(np.fmax(state["CALI"], state[WIDEST_CALIPER]), bit_size)
    state["MUDCAKE"] = 1000 * borehole.mudcake(state["CALI"], bit_size)
    state.flag(Flag.BAD_HOLE, state["WASHOUT"] > state.settings.borehole.washout_mm)


def _bit_size(state: State) -> np.ndarray | float:
    """A spliced log states one size, that of its last run, so the caliper may add wider sections above it."""
    logs, stated = state.logs, state["BS"][np.isfinite(state["BS"])]
    if given := state.settings.borehole.bit_size:
        return given.metres("in")
    caliper = np.where(np.isfinite(state["CALI"]), state["CALI"], state[WIDEST_CALIPER])
    if np.isnan(caliper).all() or (stated.size and np.ptp(stated) > 0):
        return state["BS"]
    tops, sizes = np.transpose(hole_sections(logs.depth, caliper, _SHORTEST_SECTION[bool(stated.size)]))
    if stated.size:
        if len(tops) == 1:
            return state["BS"]
        sizes[np.argmin(np.abs(sizes - stated[0]))] = stated[0]
    below = zip(tops[1:], sizes[1:], strict=True)
    more = "".join(f", and {size / INCH:.2f} in from {depth_text(top, logs.depth_unit)}" for top, size in below)
    (state.notes.warn if stated.size else partial(state.notes.assume, routine=True))(
        f"Bit size {sizes[0] / INCH:.2f} in{more}, from the caliper (borehole.bit_size to change)."
    )
    return sizes[np.searchsorted(tops[1:], logs.depth, "right")]


def add_temperature(state: State) -> None:
    options, logs = state.settings.temperature, state.logs
    gradient = options.gradient_c_per_km
    if gradient is None:
        bottom = options.bottom_c
        if options.horner:
            hours, readings = np.transpose(options.horner)
            try:
                bottom = borehole.horner_temperature(hours, readings, options.circulation_hours)
            except ValueError as error:
                raise InputError(f"temperature.horner: {error}. Give [hours, degrees] for each logging run.") from None
        bottom = header_celsius(logs.parameters, "BHT", "MRT", "TMAX") if bottom is None else bottom
        depth = options.bottom_depth.metres(logs.depth_unit) if options.bottom_depth else None
        depth = depth or header_metres(logs.parameters, "TDL", "TDD") or float(logs.depth[-1])
        if bottom is None or depth <= 0:
            state.notes.leave_out("no gradient or bottom-hole temperature is given", "TEMP")
            return
        gradient = 1000 * (bottom - options.surface_c) / depth
        state.notes.assume(
            f"Temperature rises evenly from {options.surface_c:g} C at the surface to {bottom:.1f} C at {depth:.0f} m "
            "of measured depth (the temperature section to change).",
            routine=True,
        )
    state["TEMP"] = borehole.formation_temperature(logs.depth, options.surface_c, gradient)


def add_water(state: State) -> None:
    water, header = state.settings.water, state.logs.parameters
    rw, measured_at = water.rw, water.rw_temperature_c
    if rw is None and water.salinity_ppm is None and water.static_sp_mv is None:
        rw, measured_at = header_number(header, "RW"), header_celsius(header, "RWT", "TWS")
        if not rw or rw < 0:
            state.notes.leave_out("there is no Rw (water.rw, water.salinity_ppm or water.static_sp_mv)", "RW", "SW")
            return
        if rw == _UNSET_RW:
            state.notes.warn(
                f"The header's Rw of exactly {rw:g} ohm.m looks like a default that nobody changed, and SW and pay "
                "rest on it. Give water.rw."
            )
        measured_at = measured_at if "TEMP" in state else None
        state.notes.assume(
            f"Rw is the header's {rw:g} ohm.m{'' if measured_at else ', taken as at depth'} (water.rw to change).",
            routine=True,
        )
    if rw and measured_at is None:
        state["RW"] = rw
        return
    if "TEMP" not in state:
        raise InputError(
            "Rw cannot be carried to depth with no temperature. "
            "Give temperature.gradient_c_per_km or temperature.bottom_c."
        )
    temperature = state["TEMP"]
    if rw and measured_at is not None:
        state["RW"] = borehole.arps(rw, measured_at, temperature)
    elif water.salinity_ppm:
        state["RW"] = borehole.rw_from_salinity(water.salinity_ppm, temperature)
    elif water.static_sp_mv is not None:
        rmf, rmf_at = water.rmf, water.rmf_temperature_c
        if rmf is None:
            rmf, rmf_at = header_number(header, "RMF", "RMFS"), header_celsius(header, "RMFT", "MFST")
        if not rmf:
            raise InputError("water.static_sp_mv needs the mud filtrate's resistivity. Give water.rmf.")
        filtrate = rmf if rmf_at is None else borehole.arps(rmf, rmf_at, temperature)
        state["RW"] = borehole.rw_from_sp(water.static_sp_mv, filtrate, temperature)

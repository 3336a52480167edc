"""Tying the vug cut-off, zone by zone, to the sonic log or to a curve that the user names."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from fmi.calibration.tie import FEWEST_DEPTHS, SONIC, TRIAL_FACTORS, Trials, best_factor, left_out
from fmi.calibration.well_logs import WellLogs
from fmi.settings import Settings
from petro.config import zone_settings
from petro.core.errors import InputError, nearest_hint
from petro.core.flags import UNSOUND, Flag
from petro.core.logs import LogTable
from petro.core.notes import Notes
from petro.core.resample import interpolate, nearest_index, to_log_resolution
from petro.models.triple_porosity import secondary_agreement
from petro.settings import Zone

_WHOLE_WELL = "whole well"


@dataclass(frozen=True)
class Tie:
    settings: Settings  # with the factors
    report: dict[str, Any]  # for the summary


def tie_target(well: WellLogs | None, settings: Settings) -> tuple[np.ndarray, np.ndarray]:
    """The depths and values that `vugs.tie` names: secondary porosity for the sonic log, and else vug porosity."""
    name = settings.vugs.tie or ""
    if well is None:
        raise InputError(f"--tie-vugs {name} needs --logs. Give both.")
    if name.lower() == SONIC:
        if "PHI2_LOG" not in well.evaluated:
            raise InputError("--tie-vugs sonic needs sonic, density and neutron logs. Name them with --curve.")
        return well.logs.depth, well.without(Flag.FALLBACK, well.evaluated["PHI2_LOG"])
    tables = [table for table in (well.tie, well.logs) if table]
    for table in tables:
        for own in table:
            if own.upper() == name.upper():
                if np.nanmax(np.abs(table[own]), initial=0) > 1:
                    raise InputError(f"--tie-vugs {name}: its values are not a porosity. Name a vug porosity.")
                return table.depth, table[own]
    hint = nearest_hint(name, [SONIC, *(own for table in tables for own in table)])
    raise InputError(f"--tie-vugs {name}: neither the logs nor the core have such a curve. {hint}")


def tie_vugs(curves: LogTable, porosity: np.ndarray, well: WellLogs, settings: Settings, notes: Notes) -> Tie:
    """`porosity` has, beside the image's `curves`, the vug porosity at each of `TRIAL_FACTORS`."""
    trials, name = _trials(curves, porosity, well, settings), settings.vugs.tie
    if trials.known < FEWEST_DEPTHS:
        raise InputError(
            f"--tie-vugs {name}: only {trials.known} of its values lie on the image in clean rock and good hole, and "
            f"a fit needs {FEWEST_DEPTHS}. Check the depths, or leave the flag out."
        )
    factors, unseen, zones = {_WHOLE_WELL: best_factor(trials)}, left_out(trials), []
    for index, zone in enumerate(settings.zones):
        (own,) = zone_settings(settings.changed(zones=[zone]), curves.depth_unit)
        inside, sections = (trials.depth >= own.top) & (trials.depth < own.bottom), zone.model_dump()
        factor = factors[_WHOLE_WELL]
        if trials.rows(inside).known >= FEWEST_DEPTHS:
            factor, unseen[inside] = best_factor(trials.rows(inside)), left_out(trials.rows(inside))
        factors[zone.name or f"zone {index + 1}"] = factor
        zones.append(Zone.model_validate(sections | {"vugs": sections.get("vugs", {}) | {"cutoff_factor": factor}}))
    agreement = secondary_agreement(unseen, trials.compared, tolerance=settings.merge.agreement)
    _tell(notes, f"{name}", factors, agreement or 0.0)
    tied = settings.changed(vugs=settings.vugs.changed(cutoff_factor=factors[_WHOLE_WELL]), zones=zones)
    return Tie(tied, {"curve": name, "cutoff_factor": factors, "depths": trials.known, "agreement_left_out": agreement})


def _trials(curves: LogTable, porosity: np.ndarray, well: WellLogs, settings: Settings) -> Trials:
    """At the target's depths and at the logs', where the rock is sound; as depths of the image."""
    (depth, target), logs = tie_target(well, settings), well.evaluated

    def as_logged(at: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
        return lambda values: to_log_resolution(curves.depth, values, at, resolution=settings.merge.log_resolution_m)

    on_logs = well.without(UNSOUND, interpolate(depth, target, logs.depth))
    shift = well.shift(curves.depth, as_logged(curves.depth)(curves["PHI_VUG"]), on_logs)
    everywhere = np.union1d(depth, logs.depth)  # there must be room at every depth, whether or not it has a target
    wanted = np.full(len(everywhere), np.nan)
    wanted[np.searchsorted(everywhere, depth)] = target
    at_logs, smooth = nearest_index(logs.depth, everywhere), as_logged(shift.to_image(everywhere))
    fractures = smooth(curves["PHI_FRAC"])
    compared = wanted
    if (settings.vugs.tie or "").lower() == SONIC:
        # An upper bound is mostly not porosity, and must not crowd out the vugs.
        wanted, compared = wanted - fractures * ("APERTURE" in curves), wanted - fractures
    room = logs.get("PHIT")[at_logs] - fractures
    trials = Trials(shift.to_image(everywhere), wanted, compared, room, np.transpose([*map(smooth, porosity.T)]))
    return trials.rows(np.isfinite(fractures) & ~UNSOUND.is_set(logs["FLAG"])[at_logs])


def _tell(notes: Notes, name: str, factors: dict[str, float], agreement: float) -> None:
    listed = ", ".join(f"{factor:g} in {zone}" for zone, factor in factors.items())
    notes.assume(
        f"The vug cut-off is tied to {name}: vugs.cutoff_factor is {listed}. Agreement with it is no longer an "
        f"independent check; on depths left out it is {agreement:.0%}."
    )
    if at_end := [zone for zone, factor in factors.items() if not TRIAL_FACTORS[0] < factor < TRIAL_FACTORS[-2]]:
        notes.warn(
            f"In {', '.join(at_end)}, the tie took the vug cut-off to the end of its range, so the image and {name} do "
            "not see the same pores. Check the overlay, and the depth shift (--match-depths)."
        )

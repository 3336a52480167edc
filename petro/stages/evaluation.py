"""The log evaluation: its stages in order, zone by zone, with any calibration between two passes."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from petro.config import zone_settings
from petro.core.curve_names import describe_curves
from petro.core.errors import InputError
from petro.core.flags import UNSOUND, UPPER_BOUND_WORDS, Flag
from petro.core.logs import LogTable
from petro.core.notes import Notes
from petro.core.resample import sample_edges
from petro.core.units import interval_text
from petro.io.results.rock_types import with_rock_types_read
from petro.io.results.well_header import well_header
from petro.models.borehole import hole_volume
from petro.models.fitting import FEWEST_POINTS
from petro.models.triple_porosity import secondary_agreement
from petro.settings import Settings, Zone
from petro.stages.calibration import Calibration, calibrate, calibrate_porosity, usable_plugs
from petro.stages.core_shift import on_log_depth, with_core_shift
from petro.stages.electrical import add_cementation, add_saturation
from petro.stages.flow import (
    add_permeability,
    add_permeability_from_saturation,
    add_stoneley,
    with_stoneley_baseline,
)
from petro.stages.fractures import add_fracture_permeability
from petro.stages.hole import add_hole, add_temperature, add_water
from petro.stages.lithology import add_lithology, warn_of_neutron_tool
from petro.stages.merge import add_error_of_total, add_pore_systems, is_tied, warn_of_disagreement, with_depth_shift
from petro.stages.plausibility import warn_of_impossible
from petro.stages.porosity import add_porosity, report_gas
from petro.stages.rock_types import add_rock_types, warn_of_other_rock
from petro.stages.screening import add_screening, report_screening, reservoir_logs
from petro.stages.shale import add_shale, with_end_points
from petro.stages.sonic import add_sonic
from petro.stages.state import State
from petro.stages.zones import summarise_zone, warn_of_gaps

_SCREENING = (add_hole, add_screening)
_LOG_STAGES = (*_SCREENING, add_shale, add_lithology, add_porosity, add_sonic)
# Each stage reads only what earlier ones wrote, and runs once.
_STAGES = (
    *_LOG_STAGES, add_pore_systems, add_temperature, add_water, add_stoneley, add_fracture_permeability,
    add_permeability, add_cementation, add_saturation, add_permeability_from_saturation, add_rock_types,
    add_error_of_total,
)  # fmt: skip


@dataclass
class Evaluation:
    """The result of `evaluate`.

    Attributes
    ----------
    curves : LogTable
        Those of `porosity.las`, at the logs' depths.
    settings : Settings
        As used, with every automatic or fitted value filled in.
    agreement : float or None
        The share of clean rock in good hole where image and log secondary porosity agree; None without both.
    totals : dict
        Means over the well, and the hole's volume.
    zones : list of dict
        The rows of `zones.csv`: the whole well, then each zone or top.
    calibration : dict
        The fits to core and their errors, for the well and by zone; empty without core.
    agreement_is_independent : bool
        False if the image's vug cut-off was tied to a log or to core.
    plugs : LogTable or None
        The rows of `plugs.csv`: each usable permeability of the core, with its rock type and the logs there.
    """

    curves: LogTable
    settings: Settings
    agreement: float | None
    totals: dict[str, Any]
    zones: list[dict[str, Any]]
    calibration: dict[str, Any]
    agreement_is_independent: bool = True
    plugs: LogTable | None = None

    def __repr__(self) -> str:
        agreement = "" if self.agreement is None else f", agreement {self.agreement:.2f}"
        return f"<Evaluation: {self.curves!r}{agreement}>"


def evaluate(
    logs: LogTable,
    image: LogTable | None = None,
    settings: Settings | None = None,
    notes: Notes | None = None,
    *,
    core: LogTable | None = None,
    tops: Sequence[tuple[str, float, float]] = (),
) -> Evaluation:
    """Compute shale, minerals, triple porosity, m, saturation and permeability, as far as the curves allow.

    Parameters
    ----------
    logs : LogTable
        From `read_logs`, or with the same names and units.
    image : LogTable, optional
        Image curves, such as the `curves` of an `fmi.Analysis`. Without them, vugs come from the sonic log and there is
        no fracture porosity.
    settings : Settings, optional
        The parameters.
    notes : Notes, optional
        Receives the guesses, the warnings, and why any curve was left out.
    core : LogTable, optional
        From `read_core`: measurements to fit the models to.
    tops : sequence of tuple, optional
        The (name, top, bottom) in metres to summarise by; by default, the zones of the settings.

    Returns
    -------
    Evaluation
        The curves, the settings as used, and figures by zone.

    Raises
    ------
    InputError
        If the settings do not suit the logs, or the core lies outside them.
    """
    settings, notes = with_rock_types_read(settings or Settings()), notes or Notes()
    if settings.permeability.units != Settings().permeability.units:
        notes.assume("permeability.units is not used: the flow units are the five rock types.")
    if image and (settings.merge.match_depths or settings.merge.ties_file):
        raise InputError("merge.match_depths and merge.ties_file are for `fmi run`. Give its merge.depth_ties instead.")
    settings = with_end_points(reservoir_logs(_run(_SCREENING, logs, image, settings, Notes())), settings, notes)
    if settings.merge.find_shift_m or "DTST" in logs:
        first = _run(_LOG_STAGES, logs, image, settings, notes)
        settings = with_stoneley_baseline(replace(first, settings=with_depth_shift(first)))
    calibration: dict[str, Any] = {}
    if core:
        settings, calibration = _calibrated(State(logs, image, settings, notes), core)
    state = _run(_STAGES, logs, image, settings, notes)
    plugs = usable_plugs(replace(state, notes=Notes()), on_log_depth(core, settings), "") if core else None

    well = logs.well or (image.well if image else "")
    header = well_header(image.parameters if image else {}) | well_header(logs.parameters)
    table = LogTable(logs.depth, describe_curves(state.curves), logs.depth_unit, well, header)
    for name in table.curves:
        notes.left_out.pop(name, None)
    report_screening(state)
    report_gas(state)
    warn_of_neutron_tool(state)
    _warn_of_flags(state)
    warn_of_impossible(state)
    warn_of_other_rock(state)
    clean = ~state.flagged(UNSOUND | Flag.FALLBACK)  # where the sonic log stands in for PHIT, it checks nothing
    agreement = secondary_agreement(
        state["PHI2_IMG"][clean], state["PHI2_LOG"][clean], tolerance=settings.merge.agreement
    )
    warn_of_disagreement(state, agreement)
    intervals = [
        ("whole well", -math.inf, math.inf),
        *(tops or (zone[:3] for zone in zone_settings(settings, logs.depth_unit))),
    ]
    hydrocarbon = np.array([state[f"_HYDROCARBON{case}"] for case in ("", "_LOW", "_HIGH")])
    zones = [summarise_zone(table, hydrocarbon, settings.net, *one) for one in intervals]
    warn_of_gaps(zones, notes)
    return Evaluation(table, settings, agreement, _totals(table, logs), zones, calibration, not is_tied(image), plugs)


def _run(stages: Sequence[Any], logs: LogTable, image: LogTable | None, settings: Settings, notes: Notes) -> State:
    """The stages over the whole well, and again with each zone's settings for the depths inside it."""
    whole = State(logs, image, settings, notes)
    for stage in stages:
        stage(whole)
    for zone in zone_settings(settings, logs.depth_unit):
        inside = (logs.depth >= zone.top) & (logs.depth < zone.bottom)
        if not inside.any():
            notes.warn(f"{zone.name} lies outside the logs, so its log parameters were not used.")
            continue
        own = _run(stages, logs, image, zone.settings, notes)
        for name in {**whole.curves, **own.curves}:
            whole.curves[name] = np.where(inside, own[name], whole[name])
    return whole


def _calibrated(start: State, core: LogTable) -> tuple[Settings, dict[str, Any]]:
    """Porosity is fitted first, as the other fits rest on it."""

    def trial(settings: Settings) -> State:
        return replace(_run(_STAGES, start.logs, start.image, settings, Notes()), notes=start.notes)

    state, logs, notes = trial(start.settings), start.logs, start.notes
    state.settings = with_core_shift(state, core)
    core = on_log_depth(core, state.settings)
    if not ((core.depth >= logs.depth[0]) & (core.depth <= logs.depth[-1])).any():
        spans = (interval_text(table.depth[0], table.depth[-1], logs.depth_unit) for table in (core, logs))
        raise InputError(
            "--core: its depths ({}) do not overlap the logs ({}). Check the well and --depth-unit.".format(*spans)
        )
    settings, of_porosity = _fitted_by_zone(state, core, calibrate_porosity)
    if settings.porosity.calibrate and not settings.porosity.error:
        notes.warn(f"PHIT is not calibrated: that needs {FEWEST_POINTS} porosities of --core beside the logs.")
    settings = settings.changed(porosity=settings.porosity.changed(calibrate=False))
    settings, report = _fitted_by_zone(trial(settings), core, calibrate)
    if not report["whole well"] and not settings.porosity.error:
        notes.warn(f"Nothing was fitted to --core: a fit needs {FEWEST_POINTS} usable measurements of one kind.")
    return settings, {name: of_porosity.get(name, {}) | fits for name, fits in report.items()}


def _fitted_by_zone(
    state: State, core: LogTable, fit: Callable[[State, LogTable, str], Calibration]
) -> tuple[Settings, dict[str, Any]]:
    """Each zone with enough measurements gets a fit of its own; the rest of the well has the fit to all of them."""
    settings, whole = state.settings, fit(state, core, "the whole well")
    report, zones = {"whole well": whole.report}, []
    for index, zone in enumerate(settings.zones):
        (own,) = zone_settings(settings.changed(zones=[zone]), state.logs.depth_unit)
        name, sections = zone.name or f"zone {index + 1}", zone.model_dump()
        inside = core.rows((core.depth >= own.top) & (core.depth < own.bottom))
        if len(inside.depth) >= FEWEST_POINTS:
            found = fit(replace(state, settings=own.settings), inside, name)
            report[name] = found.report
            sections |= {key: sections.get(key, {}) | values for key, values in found.fitted.items()}
        zones.append(Zone.model_validate(sections))
    tree = settings.model_dump(exclude={"zones"})
    tree |= {key: tree[key] | values for key, values in whole.fitted.items()}
    return type(settings).model_validate(tree | {"zones": zones}), report


def _warn_of_flags(state: State) -> None:
    if "PHI_FRAC" in state and state.flagged(Flag.FRACTURE_UPPER_BOUND).any():
        state.notes.warn(f"PHI_FRAC is {UPPER_BOUND_WORDS}, so PHI_MAT and M are too low where there are fractures.")
    causes = {
        Flag.CLIPPED: "a porosity or shale volume fell outside 0 to 1, or vugs and fractures exceeded the total",
        Flag.SW_CLIPPED: "a saturation came out above 1",
    }
    for flag, cause in causes.items():
        if count := int(state.flagged(flag).sum()):
            state.notes.warn(f"At {count} of {len(state.logs.depth)} depths {cause}, and was limited (FLAG {flag:d}).")


def _totals(table: LogTable, logs: LogTable) -> dict[str, Any]:
    totals: dict[str, Any] = {f"mean_{name.lower()}": table.mean(name) for name in ("VSH", "PHIT") if name in table}
    if "CALI" in logs:
        upper, lower = sample_edges(logs.depth)
        totals["hole_volume_m3"] = hole_volume(lower - upper, logs["CALI"])
    divided = np.isfinite(table.get("PHI_MAT"))
    if divided.any():
        part, names = table.rows(divided), ("PHIT", "PHI_MAT", "PHI_VUG", "PHI_FRAC", "M")
        totals["pore_systems"] = {f"mean_{name.lower()}": part.mean(name) for name in names}
        totals["pore_systems"]["share_of_well"] = float(divided.sum() / np.isfinite(table["PHIT"]).sum())
    return totals

"""The formats of `petro export` that follow the hole instead of cutting layers: rms and dfn."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from petro.commands.summary import interval_figures
from petro.config import zone_settings
from petro.core.errors import InputError
from petro.core.flags import Flag
from petro.core.fracture_list import FractureList
from petro.core.logs import LogTable
from petro.core.notes import Notes
from petro.core.orientation import angle_between_axes
from petro.core.resample import nearest_index, sample_edges
from petro.core.survey import Survey
from petro.core.units import interval_text
from petro.export import dfn, rms
from petro.export.deck import UNITS
from petro.export.doubts import flags_of, on_log_depth, warn_of_doubts
from petro.export.grid_north import grid_convergence, tensors_on_grid
from petro.export.layering import Tops, state_ends_of
from petro.io.results.write import write_csv
from petro.io.tables.run_tables import options_of_run, read_fractures, read_shmax, table_of_run
from petro.io.tables.survey import read_survey
from petro.settings import Settings
from petro.settings.export import Export

FORMATS = ("rms", "dfn")
OWN_FILES = ("well.rmswell", "fractures.rmsattr", "fractures.csv", "dfn.csv", "dfn_zones.csv", "qc/dfn.png")
_NOTABLE_LOOSE = 0.1  # share of P32
_TO_SHMAX = "angle_to_shmax"
_SAME_HOLE = 2.0  # degrees by which a survey and the DEVI curve may differ
_SAME_DEPTH = 2.0  # metres, likewise for the TVD curve


@dataclass(frozen=True)
class RunTables:
    """The dips and the hole's path that the run wrote, where no flag gives others."""

    dips: Path | None = None
    hole_path: Path | None = None
    stress: Path | None = None

    @classmethod
    def beside(cls, curves_file: Path, options: Export) -> "RunTables":
        return cls(
            None if options.dips_file else table_of_run(curves_file, "dips.csv"),
            None if options.survey_file else table_of_run(curves_file, "hole_path.csv"),
            table_of_run(curves_file, "stress.csv") if options.format == "dfn" else None,
        )


def write_geomodel(
    folder: Path,
    base: LogTable,
    curves: LogTable,
    tables: RunTables,
    settings: Settings,
    notes: Notes,
    *,
    tops: Tops,
    survey: Survey | None,
    plots: bool,
) -> dict[str, Any]:
    """`curves` are the `base` curves in the case asked for. The result is the figures of the summary."""
    options = settings.export
    if options.layer or options.flow_zones:
        flag = "--layer" if options.layer else "--flow-zones"
        notes.assume(f"{flag} is not used: the {options.format} format follows the hole. --tops gives it zones.")
    tops = tops or [zone[:3] for zone in zone_settings(settings, curves.depth_unit)]
    survey = _checked(survey or _survey_of_run(curves, tables.hole_path, notes), curves, notes)
    fractures = _fractures(base, curves, tables.dips, settings, notes)
    turn = grid_convergence(options, survey, notes)
    curves, survey = tensors_on_grid(curves, turn), replace(survey, azimuth=(survey.azimuth - turn) % 360)
    if fractures:
        fractures = dfn.angles_to_hole(replace(fractures, azimuth=(fractures.azimuth - turn) % 360), survey)
        _tell_of_loose_traces(curves, fractures, notes)
    if options.format == "rms":
        totals = _write_rms(folder, curves, fractures, survey, tops, options, notes)
    elif fractures:
        totals = _write_dfn(
            folder, curves, fractures, survey, tops, read_shmax(tables.stress) - turn, settings, notes, plots
        )
    else:
        raise InputError(
            "--format dfn needs the run's dips.csv, and none lies beside the curves. Give it with --picks."
        )
    return interval_figures(curves, curves.depth) | {"totals": totals}


def _survey_of_run(curves: LogTable, path: Path | None, notes: Notes) -> Survey:
    if path:
        survey = read_survey(path, options_of_run(path, curves.depth_unit), Notes())
        how = "is that of the run" if survey.deviation.any() else "is vertical, as in the run"
        notes.assume(f"The hole's path {how}: {path} (--survey to change).")
        return survey
    if (curves.get("DEVI") > 0).any() or (np.abs(curves.get("TVD") - curves.depth) > _SAME_DEPTH).any():
        raise InputError(
            "The hole is deviated, but the curves do not tell which way, and no hole_path.csv lies beside them. "
            "Give --survey."
        )
    notes.assume("The hole is vertical (--survey to change).", routine=True)
    return Survey(curves.depth[[0, -1]], np.zeros(2), np.zeros(2))


def _checked(survey: Survey, curves: LogTable, notes: Notes) -> Survey:
    if (np.abs(survey.at(curves.depth)[0] - curves.get("DEVI")) > _SAME_HOLE).any():
        notes.warn(
            "The survey differs from the DEVI curve, with which the true dips were found. Check that it is this well's."
        )
    elif (apart := np.nanmax(np.abs(survey.vertical_depth(curves.depth) - curves.get("TVD")), initial=0)) > _SAME_DEPTH:
        notes.warn(
            f"The hole's path, which is used, differs from the TVD curve by up to {apart:.0f} m. Check --survey."
        )
    return survey


def _fractures(
    base: LogTable, curves: LogTable, of_run: Path | None, settings: Settings, notes: Notes
) -> FractureList | None:
    """At the curves' depths, and with the apertures of the case."""
    if given := settings.export.dips_file:
        found = read_fractures(given, settings.input, notes, curves.depth_unit)
    elif of_run:
        notes.assume(f"The fractures are those of {of_run} (--picks to change).")
        found = read_fractures(of_run, options_of_run(of_run, curves.depth_unit), Notes(), curves.depth_unit)
    else:
        return None
    depth = on_log_depth(curves, found.depth)
    if depth.size and (depth[0] > curves.depth[-1] or depth[-1] < curves.depth[0]):
        spans = (interval_text(one[0], one[-1], curves.depth_unit) for one in (depth, curves.depth))
        notes.warn("The fractures ({}) lie outside the curves ({}). Check the well and --depth-unit.".format(*spans))
    before = base.get("APERTURE")
    ratio = np.divide(curves.get("APERTURE"), before, out=np.ones(len(before)), where=before > 0)
    return replace(found, depth=depth, aperture_mm=found.aperture_mm * ratio[nearest_index(curves.depth, depth)])


def _tell_of_loose_traces(curves: LogTable, fractures: FractureList, notes: Notes) -> None:
    upper, lower = sample_edges(curves.depth)
    inside = fractures.is_open & (fractures.depth >= upper[0]) & (fractures.depth <= lower[-1])
    planar, every = dfn.weights_of(fractures)[inside].sum(), np.nansum(curves.get("P32") * (lower - upper))
    if planar < (1 - _NOTABLE_LOOSE) * every:
        notes.warn(
            f"{1 - planar / every:.0%} of the open fractures' area (P32) is in traces with no plane, which are in no "
            "set and no point. A network built from these files lacks them."
        )


def _wellhead(options: Export, notes: Notes) -> tuple[float, float, float]:
    unit = UNITS[options.units].length
    if options.wellhead is None:
        notes.warn(
            "With no --wellhead X Y ELEVATION, X and Y are from the wellhead, and TVDSS is from the depth datum "
            "instead of sea level."
        )
        return 0.0, 0.0, 0.0
    if not all(part.unit for part in options.wellhead):
        notes.assume(f"--wellhead is in {unit}, as the files written are.")
    x, y, height = (part.metres(unit) for part in options.wellhead)
    return x, y, height


def _write_rms(
    folder: Path,
    curves: LogTable,
    fractures: FractureList | None,
    survey: Survey,
    tops: Tops,
    options: Export,
    notes: Notes,
) -> dict[str, Any]:
    state_ends_of(survey, curves, notes)
    warn_of_doubts(flags_of(curves), notes)
    path = rms.WellPath(survey, _wellhead(options, notes), UNITS[options.units])
    texts = {"well.rmswell": rms.well_file(curves, path, tops, notes)}
    count = len(fractures.depth) if fractures else 0
    if fractures and count:
        columns = rms.point_columns(fractures, dfn.weights_of(fractures), path, tops)
        texts["fractures.rmsattr"] = rms.points_file(columns)
        write_csv(folder / "fractures.csv", list(columns), zip(*columns.values(), strict=True))
    elif fractures:
        notes.assume("The dips table has no fractures, so there are no points to write.")
    else:
        notes.warn("No dips.csv lies beside the curves, so the fractures are not written as points. Give --picks.")
    for name, text in texts.items():
        (folder / name).write_text(text, encoding="ascii", newline="\n")
    return {"well_points": len(curves.depth), "fractures": count}


def _write_dfn(
    folder: Path,
    curves: LogTable,
    fractures: FractureList,
    survey: Survey,
    tops: Tops,
    shmax: float,
    settings: Settings,
    notes: Notes,
    plots: bool,
) -> dict[str, Any]:
    units = UNITS[settings.export.units]
    zones = dfn.make_zones(curves, fractures, survey, tops, notes)
    sets = [row for zone in zones for row in dfn.set_rows(zone, units, settings.permeability.max_aperture_mm)]
    for row in sets:
        row[_TO_SHMAX] = angle_between_axes(row["mean_azimuth"] + 90, shmax).round(1) if row["set"] != "none" else None
    by_zone = [dfn.zone_row(zone, units) for zone in zones]
    write_csv(folder / "dfn.csv", [*dfn.set_columns(zones[0], units), _TO_SHMAX], (list(row.values()) for row in sets))
    write_csv(folder / "dfn_zones.csv", list(by_zone[0]), (list(row.values()) for row in by_zone))
    warn_of_doubts(np.array([zone.flags & (Flag.INDICATIVE | Flag.WIDE_APERTURE) for zone in zones]), notes)
    busiest = max(by_zone, key=lambda row: row["open_fractures"])
    notes.warn(f"In {busiest['zone']} the hole cannot sample {busiest['blind_to']}. A set of those would be missed.")
    if plots:
        from petro.plot.network import save_network_plot

        save_network_plot(folder / "qc" / "dfn.png", zones, curves.well)
    return {
        "zones": len(zones),
        "fracture_sets": len({row["set"] for row in sets} - {"none"}),
        "fractures": sum(row["count"] for row in sets),
    }

"""The tables of features, column by column. Each is written as NAME.csv, and given by `Analysis.to_pandas(NAME)`."""

from collections.abc import Callable, Iterable

import numpy as np

from fmi.core.geometry import angle_between
from fmi.editing.edited_pass import edits_of, void_sign_offs
from fmi.io.edits import SignOff
from fmi.pipeline.findings import Findings
from petro.core.orientation import angle_between_axes, pole
from petro.io.tables.dips import arcs_text

Columns = dict[str, np.ndarray]


def _rounded(values: Iterable[float | None], decimals: int) -> np.ndarray:
    return np.array([np.nan if value is None else round(value, decimals) for value in values], float)


def _dips(analysis: Findings, unit: float) -> Columns:
    picks = analysis.picks
    dip, azimuth = analysis.interpretation.restored(picks, analysis.settings.orientation.structural_dip)
    return {
        "depth": _rounded((pick.depth / unit for pick in picks), 4),
        "type": np.array([pick.type for pick in picks], str),
        "apparent_dip": _rounded((pick.apparent_dip for pick in picks), 3),
        "apparent_azimuth": _rounded((pick.apparent_azimuth for pick in picks), 3) % 360,
        "true_dip": _rounded((pick.true_dip for pick in picks), 3),
        "true_azimuth": _rounded((pick.true_azimuth for pick in picks), 3) % 360,
        "quality": _rounded((pick.quality for pick in picks), 3),
        "visible_fraction": _rounded((pick.visible_fraction for pick in picks), 3),
        "trace_width_mm": _rounded((pick.trace_width_mm for pick in picks), 2),
        "aperture_mm": _rounded((pick.aperture_mm for pick in picks), 5),
        "set": _rounded((pick.set or None for pick in picks), 0),
        "class": np.array([pick.class_name or pick.type for pick in picks], str),
        "status": np.array([pick.status for pick in picks], str),
        "comment": np.array([pick.comment for pick in picks], str),
        "visible_azimuths": np.array([arcs_text(pick.arcs) for pick in picks], str),
        "restored_dip": dip.round(3),
        "restored_azimuth": azimuth.round(3) % 360,
        "pole_error": _rounded((pick.pole_error for pick in picks), 2),
    }


def _sets(analysis: Findings, unit: float) -> Columns:
    sets, shmax = analysis.sets, analysis.interpretation.stress.azimuth
    return {
        "set": np.arange(1, len(sets) + 1),
        "type": np.array([analysis.picks[one.members[0]].type for one in sets], str),
        "count": np.array([len(one.members) for one in sets], int),
        "true_dip": _rounded((one.dip for one in sets), 1),
        "true_azimuth": _rounded((one.azimuth for one in sets), 1) % 360,
        "scatter_deg": _rounded((one.scatter for one in sets), 1),
        "spacing_m": _rounded((one.spacing for one in sets), 4),
        "angle_to_shmax": angle_between_axes([one.azimuth + 90 for one in sets], shmax).round(1),
    }


def _stress(analysis: Findings, unit: float) -> Columns:
    zones, indicators, rows = zip(*analysis.interpretation.stress_by_zone(analysis.shift), strict=True)
    return {
        "zone": np.array(zones, str),
        "indicator": np.array(indicators, str),
        "count": np.array([one.count for one in rows], int),
        "length": _rounded((one.length / unit for one in rows), 2),
        "shmax_azimuth": _rounded((one.azimuth for one in rows), 1) % 180,
        "spread_deg": _rounded((one.spread for one in rows), 1),
        "quality": np.array([one.quality for one in rows], str),
    }


def _structure(analysis: Findings, unit: float) -> Columns:
    rows = analysis.interpretation.structure
    poles = pole([one.dip for one in rows], [one.azimuth for one in rows])
    return {
        "top": _rounded((one.top / unit for one in rows), 3),
        "bottom": _rounded((one.bottom / unit for one in rows), 3),
        "dip": _rounded((one.dip for one in rows), 2),
        "azimuth": _rounded((one.azimuth for one in rows), 2) % 360,
        "count": np.array([one.count for one in rows], int),
        "spread_deg": _rounded((one.spread for one in rows), 1),
        "change_deg": np.r_[np.nan, angle_between(poles[:-1], poles[1:])][: len(rows)].round(1),
    }


def _vugs(analysis: Findings, unit: float) -> Columns:
    vugs = analysis.vugs
    columns = {name: vugs[name] for name in vugs.dtype.names or ()}
    columns = {name: values.round(3) if values.dtype.kind == "f" else values for name, values in columns.items()}
    return columns | {"depth": (vugs["depth"] / unit).round(4), "azimuth": vugs["azimuth"].round(1) % 360}


def _artefacts(analysis: Findings, unit: float) -> Columns:
    artefacts = analysis.artefacts
    return {
        "top": _rounded((one.top / unit for one in artefacts), 4),
        "bottom": _rounded((one.bottom / unit for one in artefacts), 4),
        "type": np.array([one.type for one in artefacts], str),
        "azimuth": _rounded((one.azimuth for one in artefacts), 1) % 360,
        "width_deg": _rounded((one.width_deg for one in artefacts), 1),
    }


def _traces(analysis: Findings, unit: float) -> Columns:
    traces = analysis.traces
    return {
        "top": (traces["top"] / unit).round(4),
        "bottom": (traces["bottom"] / unit).round(4),
        "azimuth": traces["azimuth"].round(1) % 360,
        "length_mm": traces["length_mm"].round(1),
        "width_mm": traces["width_mm"].round(2),
        "aperture_mm": traces["aperture_mm"].round(5),
        "planar": traces["planar"],
        "enlarged": traces["enlarged"],
        "confidence": traces["confidence"].round(3),
    }


def _pads(analysis: Findings, unit: float) -> Columns:
    errors = analysis.first_pass.intermediates.pad_errors
    columns = {name: errors[name].astype(float).round(2) for name in ("gain", "contrast", "depth_error_mm")}
    return {
        "depth": (errors["depth"] / unit).round(4),
        "azimuth": errors["azimuth"].astype(float).round(1) % 360,
    } | columns


def _hole_path(analysis: Findings, unit: float) -> Columns:
    survey, image = analysis.hole.survey, analysis.image
    # A path that flags gave has one station, and is known only where the image is.
    depth = survey.depth if len(survey.depth) > 1 else np.array([image.top, image.bottom + image.step])
    deviation, azimuth = survey.at(depth)
    columns = {"depth": (depth / unit).round(6), "deviation": deviation.round(6), "azimuth": azimuth.round(6) % 360}
    return columns | ({"grid_azimuth": (azimuth - survey.convergence).round(6) % 360} if survey.convergence else {})


def _signed_off(analysis: Findings, unit: float) -> Columns:
    image, void = analysis.image, void_sign_offs(analysis)
    signed = sorted(
        (max(edit.top, image.top), min(edit.bottom, image.bottom), index not in void)
        for index, edit in enumerate(edits_of(analysis))
        if isinstance(edit, SignOff) and edit.top < image.bottom and edit.bottom > image.top
    )
    return {
        "top": _rounded((top / unit for top, _, _ in signed), 4),
        "bottom": _rounded((bottom / unit for _, bottom, _ in signed), 4),
        "still_holds": np.array([holds for _, _, holds in signed], bool),
    }


def _with_shift(table: Callable[[Findings, float], Columns]) -> Callable[[Findings, float], Columns]:
    """Its depths are the image's; where the logs' differ, a column says by how much."""

    def columns(analysis: Findings, unit: float) -> Columns:
        own, shift = table(analysis, unit), analysis.shift
        depth = unit * own["depth" if "depth" in own else "top"]
        return own | ({"depth_shift": (shift.at(depth) / unit).round(4)} if shift else {})

    return columns


# Each takes the analysis, and the metres in one unit of the depths wanted.
TABLES: dict[str, Callable[[Findings, float], Columns]] = {
    "dips": _with_shift(_dips),
    "sets": _sets,
    "stress": _stress,
    "structure": _with_shift(_structure),
    "vugs": _with_shift(_vugs),
    "artefacts": _with_shift(_artefacts),
    "traces": _with_shift(_traces),
    "pads": _with_shift(_pads),
    "hole_path": _hole_path,
    "signed_off": _with_shift(_signed_off),
}

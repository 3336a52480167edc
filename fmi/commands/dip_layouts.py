"""The picks in the layouts of other programs, with true dips and the image's own depths."""

from pathlib import Path

import numpy as np

from fmi.analysis.analyse import Analysis
from fmi.analysis.tables import TABLES
from fmi.core.measures import MOSTLY
from fmi.damage.artefacts import Artefact
from fmi.planes.picks import Pick
from petro.core.units import METRES_PER
from petro.io.results.write import Cell, write_csv
from petro.io.tables.dips import Arcs, arcs_text

Row = dict[str, Cell]
_LAYOUTS = {
    "techlog": {
        "depth": "MD", "dip": "Dip_TRU", "azimuth": "Azimuth_TRU", "class": "Type", "quality": "Quality",
        "comment": "Comment", "aperture": "Hydraulic_Aperture", "set": "Set", "arcs": "Visible_Azimuths",
        "height": "Height", "opening": "Opening", "shift": "Depth_Shift",
    },
    "geolog": {
        "depth": "DEPTH", "azimuth": "AZIMUTH", "dip": "DIP", "class": "CATEGORY", "start": "AZI_START",
        "end": "AZI_END", "comment": "NOTES", "aperture": "HYDRAULIC_APERTURE", "set": "SET", "quality": "QUALITY",
        "height": "HEIGHT", "opening": "AWIDTH", "shift": "DEPTH_SHIFT",
    },
    "wellcad": {
        "depth": "Depth", "azimuth": "Azimuth", "dip": "Dip", "width": "Aperture", "class": "Type",
        "arcs": "Visible Azimuth Ranges", "comment": "NOTES", "aperture": "Hydraulic Aperture", "set": "Set",
        "shift": "Depth Shift",
    },
}  # fmt: skip
# WellCAD keeps these in a log of another kind.
_WELLCAD_BREAKOUTS = {
    "depth": "Depth", "azimuth": "Azimuth", "tilt": "Tilt", "height": "Length", "opening": "Opening", "class": "Type",
    "shift": "Depth Shift",
}  # fmt: skip
_UNITS = dict.fromkeys(("dip", "azimuth", "arcs", "start", "end", "opening", "tilt"), "deg")
_UNITS |= dict.fromkeys(("width", "aperture"), "mm")


def write_other_layouts(folder: Path, analysis: Analysis) -> None:
    if not (layouts := analysis.settings.picks.export):
        return
    unit, shift = analysis.image.depth_unit, analysis.shift
    dips = TABLES["dips"](analysis, metres := METRES_PER[unit])
    planes = [
        _plane(pick, {name: cells[row] for name, cells in dips.items()}) for row, pick in enumerate(analysis.picks)
    ]
    damage = [_damage(one, metres) for one in analysis.artefacts if one.type in ("breakout", "induced_fracture")]
    units = _UNITS | dict.fromkeys(("depth", "height", "shift"), unit)

    def write(name: str, headings: dict[str, str], rows: list[Row]) -> None:
        keys = [key for key in headings if shift or key != "shift"]
        depths = np.array([row["depth"] for row in rows], float)
        added = (shift.at(depths * metres) / metres).round(4)
        ordered = (rows[at] | {"shift": added[at]} for at in np.argsort(depths, kind="stable"))
        cells = ([row.get(key) for key in keys] for row in (units, *ordered))
        write_csv(folder / name, [headings[key] for key in keys], cells)

    for layout in layouts:
        write(f"dips_{layout}.csv", _LAYOUTS[layout], planes if layout == "wellcad" else planes + damage)
    if "wellcad" in layouts and damage:
        write("breakouts_wellcad.csv", _WELLCAD_BREAKOUTS, damage)


def _plane(pick: Pick, cells: Row) -> Row:
    arcs = pick.arcs or _arcs_seen(pick)
    gaps = [(start - arcs[at - 1][1]) % 360 for at, (start, _) in enumerate(arcs)]
    first = int(np.argmax(gaps)) if arcs else 0  # where there is room for one arc, it spans all but the widest gap
    return {name: cells[name] for name in ("depth", "comment", "quality", "set")} | {
        "dip": cells["true_dip"],
        "azimuth": cells["true_azimuth"],
        "class": pick.class_name or pick.type.replace("_", " ").title(),
        "width": round(float(np.nan_to_num(pick.trace_width_mm)), 2),  # WellCAD's aperture is that of the drawn band
        "aperture": cells["aperture_mm"],
        "arcs": arcs_text(arcs),
        "start": arcs[first][0] if arcs else None,
        "end": arcs[first - 1][1] if arcs else None,
    }


def _arcs_seen(pick: Pick) -> Arcs:
    """Of a fracture that was found on only a part of the wall."""
    path = pick.plane.path
    if path is None or not pick.plane.feature.is_trace or not 0 < path.span < MOSTLY:
        return ()
    starts, ends = (np.flatnonzero(now & ~np.roll(now, 1)) for now in (path.visible, ~path.visible))
    degrees = np.degrees(path.edges).round(2)
    return tuple(zip(degrees[starts].tolist(), degrees[np.roll(ends, -int(ends[0] < starts[0]))].tolist(), strict=True))


def _damage(one: Artefact, metres: float) -> Row:
    """By its middle and its height. The azimuth is from the image's left edge."""
    return {
        "depth": round((one.top + one.bottom) / 2 / metres, 4),
        "azimuth": None if one.azimuth is None else round(one.azimuth, 1) % 360,
        "class": one.type.replace("_", " ").title(),
        "height": round((one.bottom - one.top) / metres, 4),
        "opening": round(one.width_deg, 1),
        "tilt": 0,
    }

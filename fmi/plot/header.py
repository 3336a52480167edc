"""What a reader must know of a well to read its plots, as the PDF's header and the viewer give it."""

import numpy as np

from fmi.analysis.analyse import Analysis
from fmi.core.hole import Hole
from fmi.editing.edited_pass import edits_of, signed_share
from petro.core.units import INCH, METRES_PER, interval_text
from petro.plot.title_block import TitleBlock


def _span(values: np.ndarray, decimals: int) -> str:
    return " to ".join(dict.fromkeys(f"{end:.{decimals}f}" for end in np.percentile(values, [1, 99])))


def _orientation(hole: Hole, depth: np.ndarray) -> str:
    deviation, heading = hole.survey.at(depth)
    parts = ["high side at the left edge" if hole.high_side else "north at the left edge"]
    if deviation.any():
        mean_heading = round(float(np.degrees(np.angle(np.exp(1j * np.radians(heading)).sum())))) % 360
        parts.append(f"deviated {_span(deviation, 0)}° toward {mean_heading:03d}°")
    else:
        parts.append("vertical")
    return ", ".join(parts + [f"declination {hole.declination:+g}°"] * bool(hole.declination))


def well_facts(analysis: Analysis) -> list[tuple[str, str]]:
    """Labels and their text."""
    image, hole, unit = analysis.image, analysis.hole, analysis.image.depth_unit
    depth = np.linspace(image.top, image.bottom, 500)
    diameter = hole.diameter_at(depth)
    facts = [
        ("Well", analysis.curves.well or "not named"),
        ("Image", ", ".join(filter(None, (image.name, image.channel, image.kind)))),
        ("Interval", interval_text(image.top, image.bottom, unit)),
        ("Diameter", f"{_span(diameter / INCH, 2)} in ({_span(1000 * diameter, 0)} mm)"),
        ("Orientation", _orientation(hole, depth)),
        ("Mud", f"{analysis.settings.image.mud}-based" + (f", Rm {hole.rm:.3g} ohm.m" if hole.rm else "")),
    ]
    if shift := analysis.shift:
        moved = shift.motion_of_logs(unit, METRES_PER[unit])
        facts.append(("Depths", f"the image's; logs and tops are moved {moved} onto them"))
    if edits := edits_of(analysis):
        facts.append(("Edited", f"{len(edits)} edits; {signed_share(analysis):.0%} signed off"))
    return facts


def title_block(analysis: Analysis, warnings: list[str]) -> TitleBlock:
    facts, options = well_facts(analysis), analysis.settings.plots
    reminder = ".  ".join(f"{label}: {text}" for label, text in facts if label not in ("Well", "Image", "Interval"))
    scale = f"1:{options.scale} from page 2, printed at actual size on {options.paper}"
    return TitleBlock([*facts, ("Scale", scale)], warnings, reminder)

"""What `fmi batch` makes of all its wells together: fracture sets, the map and field.html."""

import io
from collections.abc import Sequence
from dataclasses import replace
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np
from jinja2 import Environment
from matplotlib.figure import Figure

from fmi.commands.field import Well
from fmi.planes.sets import find_sets
from fmi.plot.field import FieldWell, map_figure, section_figure, set_colour
from petro.core.fracture_list import HEALED, OPEN, FractureList
from petro.core.notes import Notes
from petro.core.units import METRES_PER
from petro.export.deck import UNITS
from petro.export.dfn import weights_of
from petro.io.logs.read import read_results
from petro.io.results.folder import read_summary
from petro.io.results.write import write_csv
from petro.io.tables.run_tables import options_of_run, read_fractures
from petro.plot.tracks import plot_style
from petro.settings.reading import Input

Row = dict[str, Any]

_SET_COLUMNS = ("set", "type", "count", "dip", "azimuth", "scatter", "wells")
_FRACTURE_COLUMNS = ("well", "depth", "depth_unit", "type", "true_dip", "true_azimuth", "set")
_BEST_LINK = ("report.html", "qc/logs.png", "summary.json")


def write_field(folder: Path, output: Path, wells: Sequence[Well], records: Sequence[Row], *, plots: bool) -> None:
    """Into `folder`, from the wells' results in `output`."""
    done = [well for well, record in zip(wells, records, strict=True) if "fingerprint" in record]
    summaries = {well.name: read_summary(output / well.folder) for well in done}
    read = [_read(well, output / well.folder, summaries[well.name]) for well in done]
    sets = _number_sets(read, min(well.settings.fractures.set_radius for well in wells))
    write_csv(folder / "field_sets.csv", _SET_COLUMNS, ([row[name] for name in _SET_COLUMNS] for row in sets))
    write_csv(folder / "field_fractures.csv", _FRACTURE_COLUMNS, (row for one in read for row in _fracture_rows(one)))
    if not plots:
        return
    with plot_style():
        pictures = {"section": _svg(section_figure(read)), "map": _svg(map_figure(read))} if read else {}
        if any(well.place and well.quality for well in read):
            map_figure(read).savefig(folder / "shmax_map.png", dpi=120)
    rows = [_table_row(record, summaries.get(record["well"], {})) for record in records]
    template = Environment(autoescape=True).from_string((files("fmi.viewer") / "page/field.html").read_text("utf-8"))
    unplaced = [well.name for well in read if not well.place]
    page = template.render(wells=rows, sets=sets, set_colour=set_colour, unplaced=unplaced, **pictures)
    (folder / "field.html").write_text(page, encoding="utf-8", errors="replace")


def _read(well: Well, folder: Path, summary: Row) -> FieldWell:
    curves = read_results(folder / ("porosity.las" if well.files.logs else "image_curves.las"), Input(), Notes())
    metres, totals, dips = METRES_PER[curves.depth_unit], summary["totals"], folder / "dips.csv"
    tops = {zone["zone"]: zone["top"] * metres for zone in summary["zones"][1:] if zone["gross"]}
    fractures = FractureList(*np.zeros((9, 0), int))
    if well.files.images:
        fractures = read_fractures(dips, options_of_run(dips, curves.depth_unit), Notes(), curves.depth_unit)
    place, unit = well.export.wellhead, UNITS[well.export.units].length
    return FieldWell(
        well.name,
        curves,
        tops,
        place and (place[0].metres(unit), place[1].metres(unit)),
        replace(fractures, set=0 * fractures.set),
        totals.get("shmax_azimuth"),
        totals.get("shmax_quality"),
    )


def _number_sets(wells: Sequence[FieldWell], radius: float) -> list[Row]:
    """Each well's fractures get the numbers of the field's sets, open ones first."""
    owners = [(well, index) for well in wells for index in range(len(well.fractures.depth))]
    if not owners:
        return []
    poles = np.concatenate([well.fractures.poles for well in wells])
    weights = np.concatenate([weights_of(well.fractures) for well in wells])
    is_open, rows = np.array([well.fractures.is_open[index] for well, index in owners], bool), list[Row]()
    for kind, chosen in ((OPEN, np.flatnonzero(is_open)), (HEALED, np.flatnonzero(~is_open))):
        for found in find_sets(poles[chosen], 0 * poles[chosen], radius=radius, weights=weights[chosen]):
            for well, index in (owners[member] for member in chosen[found.members]):
                well.fractures.set[index] = len(rows) + 1
            counts = ((well.name, int((well.fractures.set == len(rows) + 1).sum())) for well in wells)
            angles = {name: round(getattr(found, name), 1) for name in ("dip", "azimuth", "scatter")}
            listed = "; ".join(f"{name} ({count})" for name, count in counts if count)
            rows.append({"set": len(rows) + 1, "type": kind, "count": len(found.members), "wells": listed} | angles)
    return rows


def _fracture_rows(well: FieldWell) -> list[tuple[Any, ...]]:
    one, unit = well.fractures, well.curves.depth_unit
    columns = zip(one.depth / METRES_PER[unit], one.is_open, one.dip, one.azimuth, one.set, strict=True)
    return [
        (well.name, depth, unit, OPEN if is_open else HEALED, dip, azimuth, number or None)
        for depth, is_open, dip, azimuth, number in columns
    ]


def _table_row(record: Row, summary: Row) -> Row:
    link = next((name for name in _BEST_LINK if name in summary.get("files", ())), None)
    return record | {"link": link and f"{record['folder']}/{link}", "warnings": summary.get("warnings", [])}


def _svg(figure: Figure) -> str:
    """With its text as text, which matplotlib escapes."""
    import matplotlib as mpl

    with mpl.rc_context({"svg.fonttype": "none", "svg.hashsalt": "field"}):
        figure.savefig(
            text := io.StringIO(), format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type"))
        )
    return text.getvalue()[text.getvalue().index("<svg") :]

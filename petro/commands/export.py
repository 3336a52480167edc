"""`petro export`: a porosity file in, a folder of simulator input out."""

from pathlib import Path
from typing import Any

from petro.commands import geomodel
from petro.commands.summary import RECORD_FILES, Inputs, interval_figures, write_record
from petro.core.errors import InputError
from petro.core.logs import LogTable
from petro.core.notes import Notes
from petro.core.paths import AnyPath
from petro.core.version import __version__
from petro.export.cases import in_case
from petro.export.cmg import cmg_files
from petro.export.deck import UNITS, Model
from petro.export.doubts import state_depth_shift
from petro.export.eclipse import eclipse_files
from petro.export.grid_north import grid_convergence, tensors_on_grid
from petro.export.layers import Layers, make_layers
from petro.export.opm import opm_files
from petro.export.table import direction_remarks, layer_columns, layer_totals, warn_of_misalignment
from petro.io.logs.read import read_image_curves, read_porosity
from petro.io.results.folder import output_folder
from petro.io.results.write import write_csv
from petro.io.tables.survey import read_survey
from petro.io.tables.tops import read_tops
from petro.settings import Settings
from petro.settings.export import Export

OWN_FILES = (
    "layers.csv",
    "grid.inc",
    "solution.inc",
    "regions.inc",
    "MODEL.DATA",
    "qc/layers.png",
    "qc/lorenz.png",
    *geomodel.OWN_FILES,
    *RECORD_FILES,
)
_WRITERS = {"eclipse": eclipse_files, "cmg": cmg_files, "opm": opm_files}
_MOST_CONNECTED_CELLS = 2_000_000


def export_layers(
    porosity: AnyPath,
    output: AnyPath,
    *,
    settings: Settings,
    plots: bool = True,
    overwrite: bool = False,
    config_file: AnyPath | None = None,
) -> dict[str, Any]:
    """Write porosity curves to a folder as input for a simulator or a 3-D model, as `petro export` does.

    Parameters
    ----------
    porosity : path
        The `porosity.las` of a run. The formats `rms` and `dfn` also take its `image_curves.las`.
    output : path
        The folder for the results. It appears whole or not at all.
    settings : Settings
        Its section `export` must give `format` and, except for `rms` and `dfn`, `layer`, `tops_file` or
        `flow_zones`, as in ``Settings(export={"format": "eclipse", "layer": "2m"})``.
    plots : bool, optional
        Whether to write a picture of the layers, or of the fracture sets.
    overwrite : bool, optional
        Whether to replace an earlier export's files. Otherwise a folder that holds files is refused.
    config_file : path, optional
        The file that `settings` came from. It is recorded and never overwritten, but not loaded: see `load_settings`.

    Returns
    -------
    dict
        What `summary.json` holds.

    Raises
    ------
    InputError
        If a file, a parameter or the folder cannot be used.
    """
    notes, options, porosity = Notes(), settings.export, Path(porosity)
    check_options(options)
    follows_hole = options.format in geomodel.FORMATS
    tables = geomodel.RunTables.beside(porosity, options) if follows_hole else geomodel.RunTables()
    inputs = Inputs.of(
        porosity=porosity, tops=options.tops_file, survey=options.survey_file,
        picks=options.dips_file if follows_hole else None, config=config_file,
        dips=tables.dips, hole_path=tables.hole_path, stress=tables.stress,
    )  # fmt: skip
    with output_folder(Path(output), OWN_FILES, inputs.paths, overwrite=overwrite, command="petro export") as folder:
        base = _read_curves(porosity, settings, notes)
        curves, unit = in_case(base, options.case, settings.permeability.max_aperture_mm, notes), base.depth_unit
        state_depth_shift(curves, notes)
        tops = read_tops(options.tops_file, settings.input, notes, unit, base) if options.tops_file else ()
        survey = None
        if options.survey_file:
            survey = read_survey(options.survey_file, settings.input, notes, unit, convergence=options.grid_convergence)
        if follows_hole:
            figures = geomodel.write_geomodel(
                folder, base, curves, tables, settings, notes, tops=tops, survey=survey, plots=plots
            )
        else:
            if options.layer and not options.layer.unit:
                notes.assume(f"--layer {options.layer} is in {unit}, as the file's depths are.")
            curves = tensors_on_grid(curves, grid_convergence(options, survey, notes))
            layers = make_layers(curves, settings, notes, tops=tops, survey=survey)
            figures = _write_layers(folder, layers, curves, options, notes, plots)
        return write_record(folder, "petro export", inputs, settings, notes, figures | {"case": options.case})


def check_options(options: Export) -> None:
    """Refuse what no file could make right."""
    if options.format is None:
        raise InputError("Say what to write: --format eclipse, opm, cmg, csv, rms or dfn.")
    if options.layer and options.tops_file:
        raise InputError("Give --layer or --tops, not both.")
    if options.layer and options.flow_zones:
        raise InputError("Give --layer or --flow-zones, not both.")
    if options.vugs == "separate" and options.format in ("eclipse", "cmg"):
        raise InputError(
            f"--vugs separate: the {options.format} format has two pore systems. Choose matrix or fractures, "
            "or --format opm."
        )


def _read_curves(path: Path, settings: Settings, notes: Notes) -> LogTable:
    if settings.export.format in geomodel.FORMATS and path.stem == "image_curves":
        curves = read_image_curves(path, settings.input, notes)
        curves.curves.pop("DEPTH_SHIFT", None)  # these are the image's own depths, as those of its dips are
        return curves
    return read_porosity(path, settings.input, notes)


def _write_layers(
    folder: Path, layers: Layers, curves: LogTable, options: Export, notes: Notes, plots: bool
) -> dict[str, Any]:
    columns = layer_columns(layers, curves, UNITS[options.units])
    write_csv(folder / "layers.csv", list(columns), zip(*columns.values(), strict=True))
    if options.format in _WRITERS:
        for name, text in _WRITERS[options.format](_model(layers, curves, options, notes)).items():
            (folder / name).write_text(text, encoding="ascii", newline="\n")
    if plots:
        from petro.plot.layers import save_layer_plot, save_lorenz_plot

        save_layer_plot(folder / "qc" / "layers.png", curves, layers)
        if layers.lorenz.flow[-1] > 0:
            save_lorenz_plot(folder / "qc" / "lorenz.png", layers)
    return interval_figures(curves, layers.layering.measured) | {"totals": layer_totals(layers)}


def findings(summary: dict[str, Any], units: str) -> list[str]:
    """The lines for the terminal."""
    totals, unit = summary["totals"], UNITS[units]
    if "layers" not in totals:
        return [", ".join(f"{name.replace('_', ' ')}: {count}" for name, count in totals.items())]
    pores = ", ".join(f"{name} {metres / unit.metres:.4g}" for name, metres in totals["pore_thickness_m"].items())
    lines = [
        f"{totals['layers']} layers, {totals['active_layers']} active",
        f"Porosity times thickness, {unit.length}: {pores}",
    ]
    flow = totals["fracture_permeability"]
    if flow["khmax_azimuth"] is not None:
        lines.append(
            "Fracture permeability, mD: {khmax_md:.4g} toward azimuth {khmax_azimuth:.0f}, {khmin_md:.4g} across that, "
            "{kzz_md:.4g} vertically".format(**flow)
        )
    return lines


def _model(layers: Layers, curves: LogTable, options: Export, notes: Notes) -> Model:
    whole_deck = options.format == "opm"
    vugs = options.vugs or ("separate" if whole_deck else "matrix")
    directions = direction_remarks(layers)
    warn_of_misalignment(layers, notes)
    if layers.grid_azimuth and options.grid_azimuth is None:
        notes.assume(f"The grid is turned by {layers.grid_azimuth:g} degrees to follow the fractures (--grid-azimuth).")
    if vugs != "separate":
        layers = layers.with_vugs_in(vugs)
        notes.assume(f"Vugs are counted with the {vugs} (--vugs to change).", routine=True)
    stranded = layers.systems["matrix"].active & (layers.systems["fractures"].along == 0)
    if stranded.any() and not whole_deck:
        notes.warn(
            f"{stranded.sum()} of {len(stranded)} layers have no fracture permeability, and in a dual-porosity model "
            "their matrix cannot flow. Use the simulator's dual permeability, or --vugs fractures with export.vug_md."
        )
    nx, ny = (given or (5 if whole_deck else 1) for given in (options.nx, options.ny))
    if whole_deck and nx * ny * len(stranded) > _MOST_CONNECTED_CELLS:
        raise InputError(f"The deck would have over {_MOST_CONNECTED_CELLS:,} cells a set. Lower export.nx and ny.")
    remarks = [
        f"Written by fmi-petro {__version__} for well: {curves.well or 'unnamed'}",
        f"Lengths in {UNITS[options.units].length}, permeability in mD. Depths are vertical, from the logs' datum.",
        "Porosity and permeability are of the bulk rock: do not apply net-to-gross again.",
        *directions,
        *(f"Assumed: {text}" for text in notes.assumptions),
        *(f"Warning: {text}" for text in notes.warnings),
    ]
    return Model(layers, options, nx, ny, remarks)

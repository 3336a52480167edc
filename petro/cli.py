"""The `petro` command. It parses and reports; imports wait until a command runs, so that --help is quick."""

from pathlib import Path
from typing import Annotated

import typer

from petro.commands import terminal

app = terminal.make_app("Reservoir properties from well logs and image curves.")

Logs = Annotated[list[Path], typer.Argument(metavar="LOGS...", help="LAS, CSV, DLIS or LIS files of one well.")]
ImageCurves = Annotated[Path | None, terminal.option("FILE", "image_curves.las of `fmi run`.", terminal.WELL_DATA)]


@app.command(cls=terminal.Command)
def run(
    logs: Logs,
    output: terminal.Output,
    image_curves: ImageCurves = None,
    core: terminal.Core = None,
    tops: terminal.Tops = None,
    config: terminal.Config = None,
    assignments: terminal.Assignments = None,
    curves: terminal.CurveChoices = None,
    depth_unit: terminal.DepthUnit = None,
    no_plots: terminal.NoPlots = False,
    overwrite: terminal.Overwrite = False,
    quiet: terminal.Quiet = False,
    columns: terminal.Columns = None,
    well: terminal.Well = None,
    sheet: terminal.Sheet = None,
    verbose: terminal.Verbose = False,
    depth_ties: terminal.DepthTies = None,
    calibrate_porosity: terminal.CalibratePorosity = False,
    rock_types: terminal.RockTypes = None,
) -> None:
    """Evaluate logs: shale, minerals, triple porosity, saturation and permeability."""
    with terminal.reporting_errors():
        from petro.commands.run import run as run_files
        from petro.config import load_settings
        from petro.settings import Settings

        flags = terminal.common_flags(curves, depth_unit) | {"net.tops_file": tops, "merge.ties_file": depth_ties}
        flags |= {"porosity.calibrate": calibrate_porosity or None, "permeability.rock_types_file": rock_types}
        flags |= terminal.table_flags(columns, well, sheet)
        summary = run_files(
            logs,
            output,
            image_curves=image_curves,
            core=core,
            settings=load_settings(Settings, config, assignments or (), flags),
            plots=not no_plots,
            overwrite=overwrite,
            config_file=config,
        )
    terminal.report(summary, output, quiet, verbose=verbose)


@app.command(cls=terminal.Command)
def rocktypes(
    runs: Annotated[list[Path], typer.Argument(metavar="RUN_DIR...", help="Folders of runs made with --core.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="For --rock-types.")],
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace an earlier file of rock types.")] = False,
    quiet: terminal.Quiet = False,
) -> None:
    """Fit rock types and permeability to the core of several wells."""
    with terminal.reporting_errors():
        from petro.commands.rock_types import fit_field

        terminal.say_description(lambda notes: fit_field(runs, output, overwrite=overwrite, notes=notes), quiet)


@app.command(cls=terminal.Command)
def rockphysics(
    logs: Logs,
    output: terminal.Output,
    model: Annotated[str | None, typer.Option(metavar="xu-payne|dem|sc|kt", help="Default: xu-payne.")] = None,
    image_curves: ImageCurves = None,
    calibrate: Annotated[
        tuple[str, str] | None, typer.Option(metavar="TOP BOTTOM", help="Fit mineral moduli to the shear log here.")
    ] = None,
    config: terminal.Config = None,
    assignments: terminal.Assignments = None,
    curves: terminal.CurveChoices = None,
    depth_unit: terminal.DepthUnit = None,
    no_plots: terminal.NoPlots = False,
    overwrite: terminal.Overwrite = False,
    quiet: terminal.Quiet = False,
    columns: terminal.Columns = None,
    well: terminal.Well = None,
    sheet: terminal.Sheet = None,
    survey: Annotated[Path | None, terminal.option("FILE", "The hole's path, for pore pressure.")] = None,
    verbose: terminal.Verbose = False,
) -> None:
    """Find pore shapes from the sonic log, and predict shear velocity."""
    with terminal.reporting_errors():
        from petro.commands.rockphysics import findings, run_rock_physics
        from petro.config import load_settings
        from petro.settings import Settings

        flags = terminal.common_flags(curves, depth_unit) | terminal.table_flags(columns, well, sheet)
        flags |= {"rockphysics.model": model, "rockphysics.calibrate": calibrate, "rockphysics.survey_file": survey}
        summary = run_rock_physics(
            logs,
            output,
            image_curves=image_curves,
            settings=load_settings(Settings, config, assignments or (), flags),
            plots=not no_plots,
            overwrite=overwrite,
            config_file=config,
        )
    terminal.report(summary, output, quiet, findings(summary), verbose=verbose)


@app.command(cls=terminal.Command)
def export(
    porosity: Annotated[Path, typer.Argument(metavar="POROSITY_FILE", help="porosity.las of a run.")],
    output: terminal.Output,
    form: Annotated[
        str | None, typer.Option("--format", metavar="FORMAT", help="eclipse, opm, cmg, csv, rms or dfn.")
    ] = None,
    layer: Annotated[str | None, typer.Option(metavar="2m", help="Vertical thickness of the layers.")] = None,
    tops: Annotated[Path | None, typer.Option(metavar="FILE", help="Or tops: one layer each.")] = None,
    survey: Annotated[Path | None, typer.Option(metavar="FILE", help="Depth, deviation and azimuth.")] = None,
    units: Annotated[str | None, typer.Option(metavar="metric|field", help="Default: metric.")] = None,
    vugs: Annotated[str | None, typer.Option(metavar="matrix|fractures|separate", help="Where vugs go.")] = None,
    config: terminal.Config = None,
    assignments: terminal.Assignments = None,
    depth_unit: terminal.DepthUnit = None,
    no_plots: terminal.NoPlots = False,
    overwrite: terminal.Overwrite = False,
    quiet: terminal.Quiet = False,
    columns: terminal.Columns = None,
    well: terminal.Well = None,
    sheet: terminal.Sheet = None,
    case: Annotated[str | None, typer.Option(metavar="low|base|high", help="Of vugs and fractures.")] = None,
    grid_azimuth: Annotated[
        str | None, typer.Option(metavar="DEG|auto", help="Of the grid's Y axis; auto follows the fractures.")
    ] = None,
    wellhead: Annotated[
        tuple[str, str, str] | None,
        typer.Option(metavar="X Y ELEVATION", help="For rms. Elevation is of the depth datum, above sea level."),
    ] = None,
    picks: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Dips for rms and dfn; default: the run's.")
    ] = None,
    grid_convergence: Annotated[
        float | None, typer.Option(metavar="DEG", help="True azimuth less grid azimuth; default: from the survey.")
    ] = None,
    verbose: terminal.Verbose = False,
    flow_zones: Annotated[int | None, typer.Option(metavar="N", help="Or N layers, cut where flow changes.")] = None,
) -> None:
    """Write porosity curves as a simulator's layers, a 3-D model's well, or statistics of the fracture sets."""
    with terminal.reporting_errors():
        from petro.commands.export import export_layers, findings
        from petro.config import load_settings
        from petro.settings import Settings

        given = {"format": form, "layer": layer, "tops_file": tops, "survey_file": survey, "units": units, "vugs": vugs}
        given |= {"case": case, "grid_azimuth": grid_azimuth, "dips_file": picks}
        flags = terminal.common_flags((), depth_unit) | {f"export.{key}": value for key, value in given.items()}
        flags |= {"export.wellhead": wellhead, "export.grid_convergence": grid_convergence}
        flags["export.flow_zones"] = flow_zones
        flags |= terminal.table_flags(columns, well, sheet)
        settings = load_settings(Settings, config, assignments or (), flags)
        if layer or tops or flow_zones:  # these flags override the keys of a config that they would conflict with
            unset = {"layer": not layer, "tops_file": layer and not tops, "flow_zones": not flow_zones}
            settings = settings.changed(export=settings.export.changed(**{key: None for key in unset if unset[key]}))
        summary = export_layers(
            porosity, output, settings=settings, plots=not no_plots, overwrite=overwrite, config_file=config
        )
    terminal.report(summary, output, quiet, findings(summary, settings.export.units), verbose=verbose)


@app.command(cls=terminal.Command)
def info(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Logs, tops, core, a survey or picks.")],
    kind: Annotated[
        str | None,
        terminal.option("KIND", "Read it as logs, tops, core, survey or picks.", terminal.TABLES, flag="--as"),
    ] = None,
    config: terminal.Config = None,
    assignments: terminal.Assignments = None,
    curves: terminal.CurveChoices = None,
    depth_unit: terminal.DepthUnit = None,
    columns: terminal.Columns = None,
    well: terminal.Well = None,
    sheet: terminal.Sheet = None,
) -> None:
    """Show a file's curves or columns, their units, and the role that each would take."""
    with terminal.reporting_errors():
        from petro.commands.info import describe_file
        from petro.config import load_settings
        from petro.settings import Settings

        flags = terminal.common_flags(curves, depth_unit) | terminal.table_flags(columns, well, sheet)
        settings = load_settings(Settings, config, assignments or (), flags)
        terminal.say_description(lambda notes: describe_file(file, settings, notes, kind))

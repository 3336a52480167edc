"""The `fmi` command. It parses and reports; imports wait until a command runs, so that --help is quick."""

from pathlib import Path
from typing import Annotated, Any

import typer

from fmi.commands import review_cli
from fmi.commands.review_cli import Jobs
from petro.commands import terminal
from petro.commands.terminal import WELL_DATA, option

app = terminal.make_app("Vugs, fractures and porosity curves from borehole image logs.")


IMAGE, HOLE, PICKS, PLOTS = "Image", "Hole and orientation", "Picks", "Plots"


Channel = Annotated[str | None, option("NAME", "Image channel. Default: calibrated, else static, else dynamic.", IMAGE)]
Kind = Annotated[
    str | None,
    option(
        "K",
        "What the pixels hold: conductivity (mS/m), resistivity (ohm.m), static or dynamic (high = conductive), "
        "amplitude (low = open), picture (dark = open).",
        IMAGE,
    ),
]


@app.command(cls=terminal.Command)
def run(
    images: Annotated[
        list[Path], typer.Argument(metavar="IMAGE...", help="An image log, or pieces or overlapping runs of one.")
    ],
    output: terminal.Output,
    logs: Annotated[
        list[Path] | None, option("FILE", "Conventional logs, for triple porosity. Repeatable.", WELL_DATA)
    ] = None,
    core: terminal.Core = None,
    tops: terminal.Tops = None,
    channel: Channel = None,
    kind: Kind = None,
    mud: Annotated[str | None, option("water|oil", "In oil-based mud an open feature is resistive.", IMAGE)] = None,
    rm: Annotated[
        float | None, option("OHMM", "Mud resistivity at depth; gives apertures if calibrated.", IMAGE)
    ] = None,
    top: Annotated[str | None, option("D", "Depth of a picture's first row, such as 2067.05m.", IMAGE)] = None,
    bottom: Annotated[str | None, option("D", "Depth of a picture's last row.", IMAGE)] = None,
    crop: Annotated[
        tuple[int, int, int, int] | None,
        option("LEFT TOP RIGHT BOTTOM", "The part of a picture to use, in pixels.", IMAGE),
    ] = None,
    calibrate: Annotated[
        str | None,
        option("auto|rxo|none", "Scale a static image or picture to the logs' RXO. Default: where it fits.", IMAGE),
    ] = None,
    tie_vugs: Annotated[
        str | None, option("sonic|CURVE", "Fit the vug cut-off to the sonic log, or a curve of logs or core.", IMAGE)
    ] = None,
    interval: Annotated[tuple[str, str] | None, option("D D", "Process only this part.", IMAGE)] = None,
    diameter: Annotated[
        str | None, option("L", "Hole diameter, such as 8.5in. Default: caliper, else bit size.", HOLE)
    ] = None,
    penetration: Annotated[str | None, option("L", "Electrical depth of the image, added to the radius.", HOLE)] = None,
    reference: Annotated[str | None, option("north|high-side", "What the image's left edge points to.", HOLE)] = None,
    deviation: Annotated[float | None, option("DEG", "The hole's angle from vertical.", HOLE)] = None,
    hole_azimuth: Annotated[float | None, option("DEG", "The direction in which the hole heads.", HOLE)] = None,
    survey: Annotated[Path | None, option("FILE", "Table of depth, deviation and azimuth.", HOLE)] = None,
    declination: Annotated[float | None, option("DEG", "Magnetic declination, east positive.", HOLE)] = None,
    picks: Annotated[Path | None, option("FILE", "Use this dips table instead of the planes found.", PICKS)] = None,
    edits: Annotated[Path | None, option("FILE", "Apply an edits.json from fmi review.", PICKS)] = None,
    learned: Annotated[Path | None, option("FILE", "Name vugs and traces as fmi learn was taught to.", PICKS)] = None,
    dips: Annotated[
        str | None, option("true|apparent", "What that table's dips are, if it does not say.", PICKS)
    ] = None,
    export_dips: Annotated[
        str | None, option("techlog,geolog,wellcad", "Also write the dips in these layouts.", PICKS)
    ] = None,
    scale: Annotated[str | None, option("1:N", "Scale of the PDF's pages. Default: 1:20.", PLOTS)] = None,
    tracks: Annotated[
        str | None,
        option("A,B,...", "Of: gamma, static, dynamic, mask, tadpoles, curves, porosity, secondary, m.", PLOTS),
    ] = None,
    stages: Annotated[tuple[str, str] | None, option("D D", "Interval of the stage view.", PLOTS)] = None,
    jobs: Jobs = None,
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
    structural_dip: Annotated[
        tuple[float, float] | None, option("DIP AZIMUTH", "The dip to remove. Default: the beds', by interval.", PICKS)
    ] = None,
    verbose: terminal.Verbose = False,
    splice: Annotated[
        list[str] | None, option("D", "Change from one overlapping run to the next here. Repeatable.", HOLE)
    ] = None,
    match_depths: Annotated[
        bool,
        typer.Option(
            "--match-depths", help="Find a varying shift of the image onto the logs.", rich_help_panel=WELL_DATA
        ),
    ] = False,
    depth_ties: terminal.DepthTies = None,
    calibrate_porosity: terminal.CalibratePorosity = False,
    rock_types: terminal.RockTypes = None,
) -> None:
    """Pick beds, fractures and vugs; make image curves and, with logs, triple porosity."""
    with terminal.reporting_errors(), terminal.progress_display(quiet) as progress:
        from fmi.commands.run import run as run_files
        from fmi.parallel.memory import claim_allocator
        from fmi.parallel.processes import available_cores
        from fmi.settings import Settings
        from petro.config import load_settings

        claim_allocator()
        flags = terminal.common_flags(curves, depth_unit) | {
            "net.tops_file": tops,
            "image.channel": channel,
            "image.kind": kind,
            "image.mud": mud,
            "image.top": top,
            "image.bottom": bottom,
            "image.crop": crop,
            "image.calibrate": calibrate,
            "vugs.tie": tie_vugs,
            "image.interval": interval,
            "image.splice": splice or None,
            "merge.match_depths": match_depths or None,
            "merge.ties_file": depth_ties,
            "porosity.calibrate": calibrate_porosity or None,
            "permeability.rock_types_file": rock_types,
            "image.diameter": diameter,
            "image.penetration": penetration,
            "image.rm": rm,
            "orientation.reference": reference,
            "orientation.deviation": deviation,
            "orientation.hole_azimuth": hole_azimuth,
            "orientation.survey_file": survey,
            "orientation.declination": declination,
            "orientation.structural_dip": structural_dip,
            "picks.table_file": picks,
            "picks.edits_file": edits,
            "picks.learned_file": learned,
            "picks.angles": dips,
            "picks.export": export_dips,
            "plots.scale": scale and scale.removeprefix("1:"),
            "plots.tracks": tracks,
            "plots.stages": stages,
        }
        flags |= terminal.table_flags(columns, well, sheet)
        summary = run_files(
            images,
            output,
            logs=logs or (),
            core=core,
            settings=load_settings(Settings, config, assignments or (), flags),
            plots=not no_plots,
            overwrite=overwrite,
            jobs=jobs or available_cores(),
            progress=progress,
            config_file=config,
        )
    terminal.report(summary, output, quiet, _findings(summary), verbose=verbose)


app.command(cls=terminal.Command)(review_cli.review)
app.command(cls=terminal.Command)(review_cli.check)
app.command(cls=terminal.Command)(review_cli.export)
app.command(cls=terminal.Command)(review_cli.learn)
app.command(cls=terminal.Command)(review_cli.compare)


@app.command(cls=terminal.Command)
def demo(
    output: terminal.Output,
    jobs: Jobs = None,  # the demo is one block, so one worker does it all
    config: terminal.Config = None,
    assignments: terminal.Assignments = None,
    curves: terminal.CurveChoices = None,
    depth_unit: terminal.DepthUnit = None,
    no_plots: terminal.NoPlots = False,
    overwrite: terminal.Overwrite = False,
    quiet: terminal.Quiet = False,
    verbose: terminal.Verbose = False,
) -> None:
    """Make a synthetic well and run everything on it."""
    with terminal.reporting_errors(), terminal.progress_display(quiet) as progress:
        from fmi.commands.demo import DEMO_DESIGN, run_demo, well_flags
        from fmi.settings import Settings
        from petro.config import load_settings

        defaults = [f"{key}={value}" for key, value in well_flags(DEMO_DESIGN).items()]
        settings = load_settings(
            Settings, config, defaults + (assignments or []), terminal.common_flags(curves, depth_unit)
        )
        summary = run_demo(output, settings, plots=not no_plots, overwrite=overwrite, progress=progress)
    terminal.report(summary, output, quiet, _findings(summary), verbose=verbose)


@app.command(cls=terminal.Command)
def batch(
    field: Annotated[Path, typer.Argument(metavar="FIELD.toml", help="The wells, with shared and own settings.")],
    output: terminal.Output,
    scheduler: Annotated[str | None, option("ADDRESS", "Run on this dask.distributed scheduler.")] = None,
    jobs: Jobs = None,
    config: terminal.Config = None,
    assignments: terminal.Assignments = None,
    curves: terminal.CurveChoices = None,
    depth_unit: terminal.DepthUnit = None,
    no_plots: terminal.NoPlots = False,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Run finished wells again too.")] = False,
    quiet: terminal.Quiet = False,
    columns: terminal.Columns = None,
    well: terminal.Well = None,
    sheet: terminal.Sheet = None,
    export: Annotated[str | None, option("FORMAT", "Also export each well, as `petro export --format` does.")] = None,
    layer: Annotated[str | None, option("2m", "Vertical thickness of the export's layers.")] = None,
) -> None:
    """Run many wells. One that fails does not stop the others, and a second run resumes."""
    with terminal.reporting_errors(), terminal.progress_display(quiet) as progress:
        from fmi.commands.batch import run_field
        from fmi.commands.field import read_field
        from fmi.parallel.processes import available_cores

        flags = terminal.common_flags(curves, depth_unit) | terminal.table_flags(columns, well, sheet)
        flags |= {"export.format": export, "export.layer": layer}
        wells = read_field(field, config, assignments or (), flags)
        records = run_field(
            wells,
            output,
            plots=not no_plots,
            overwrite=overwrite,
            jobs=jobs or available_cores(),
            scheduler=scheduler,
            progress=progress,
        )
    failed = [record for record in records if record["status"] != "done"]
    for record in failed:
        terminal.say(f"error: well {record['well']}: {record['error']}", error=True)
    if not quiet:
        resumed, warned = (sum(bool(record.get(key)) for record in records) for key in ("resumed", "warnings"))
        terminal.say(
            f"{len(records) - len(failed)} of {len(records)} wells done ({resumed} from an earlier run, {warned} with "
            f"warnings)\nThe table is {output / 'field_summary.csv'}"
            + f", and the page {output / 'field.html'}"
            * (not no_plots)
        )
    if failed:
        raise typer.Exit(2 if all(record["status"] == "bad input" for record in failed) else 1)


@app.command(cls=terminal.Command)
def info(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="An image log.")],
    channel: Channel = None,
    kind: Kind = None,
    config: terminal.Config = None,
    assignments: terminal.Assignments = None,
    depth_unit: terminal.DepthUnit = None,
    columns: terminal.Columns = None,
    well: terminal.Well = None,
    sheet: terminal.Sheet = None,
) -> None:
    """Show a file's channels, depths, sampling and gaps, and what a run would choose."""
    with terminal.reporting_errors():
        from fmi.commands.info import describe_image
        from fmi.settings import Settings
        from petro.config import load_settings

        flags = terminal.common_flags(None, depth_unit) | {"image.channel": channel, "image.kind": kind}
        flags |= terminal.table_flags(columns, well, sheet)
        settings = load_settings(Settings, config, assignments or (), flags)
        terminal.say_description(lambda notes: describe_image(file, settings, notes))


def _findings(summary: dict[str, Any]) -> list[str]:
    totals = summary["totals"]
    lines = [
        "Beds {beds}, open fractures {conductive_fractures}, healed fractures {resistive_fractures}, "
        "open traces with no plane {non_planar_traces}, vugs {vugs}, artefacts {artefacts}".format(**totals)
    ]
    if totals["image"]["mean_phi_vug"] is not None:
        bound = " (an upper bound)" if totals["phi_frac_is_upper_bound"] else ""
        text = (
            "Image: {mean_cover:.0%} of the wall measured, vug porosity {mean_phi_vug:.3f}, "
            "fracture porosity {mean_phi_frac:.5f}"
        )
        lines.append(text.format(**totals["image"]) + bound)
    if totals["shmax_azimuth"] is not None:
        lines.append("Greatest horizontal stress toward {shmax_azimuth:.0f}, quality {shmax_quality}".format(**totals))
    return [*lines, "`fmi check` on the results measures what is missed in this rock"]

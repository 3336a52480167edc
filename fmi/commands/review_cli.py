"""The arguments of the commands that follow a run. As in fmi.cli, imports wait until a command runs."""

from pathlib import Path
from typing import Annotated

import typer

from petro.commands import terminal
from petro.commands.terminal import TABLES, option

Dips = Annotated[str | None, option("true|apparent", "What a table's dips are, if it does not say.", TABLES)]
Jobs = Annotated[int | None, typer.Option(min=1, metavar="N", help="Worker processes. Default: all cores.")]


def review(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The results of fmi run.")],
    port: Annotated[int | None, typer.Option(min=0, max=65535, metavar="N", help="Default: any that is free.")] = None,
    compare: Annotated[Path | None, option("FILE", "A second dips table, to draw over the image.")] = None,
    dips: Dips = None,
    columns: terminal.Columns = None,
    well: terminal.Well = None,
    sheet: terminal.Sheet = None,
    depth_unit: terminal.DepthUnit = None,
    jobs: Jobs = None,
    quiet: terminal.Quiet = False,
) -> None:
    """Correct a run in the browser, with the mask and curves following each edit."""

    def announce(address: str) -> None:
        terminal.say(address)
        if not quiet:
            terminal.say(f"Open that address. Each edit is saved to {folder / 'edits.json'}. Ctrl+C stops.", error=True)

    with terminal.reporting_errors():
        with terminal.progress_display(quiet) as progress:
            from fmi.commands.review import Review
            from fmi.parallel.memory import claim_allocator
            from fmi.parallel.processes import available_cores

            claim_allocator()
            reading = terminal.common_flags(None, depth_unit) | terminal.table_flags(columns, well, sheet)
            ready = Review(
                folder, port or 0, compare, reading | {"picks.angles": dips}, jobs or available_cores(), progress
            )
        terminal.say_notes([] if quiet else ready.notes.assumptions, ready.notes.warnings)
        ready.serve(announce)


def check(
    folder: Annotated[Path, typer.Argument(metavar="RUN_DIR", help="The results of fmi run.")],
    length: Annotated[str | None, option("L", "How much of the image to check. Default: about 30m.")] = None,
    seed: Annotated[int, typer.Option(min=0, metavar="N", help="Another takes other stretches.")] = 0,
    jobs: Jobs = None,
    quiet: terminal.Quiet = False,
) -> None:
    """Measure what a run misses in its own rock, by planting vugs and fractures in the image."""
    with terminal.reporting_errors(), terminal.progress_display(quiet) as progress:
        from fmi.commands.check import check_run
        from fmi.parallel.memory import claim_allocator
        from fmi.parallel.processes import available_cores

        claim_allocator()
        verdict, notes = check_run(folder, length, seed, jobs or available_cores(), progress)
    terminal.say_notes([], notes.warnings)
    if not quiet:
        terminal.say("\n".join([*verdict.lines, f"See check.csv, unsteady.csv and qc/check.png in {folder}"]))


def export(
    folder: Annotated[Path, typer.Argument(metavar="RUN_DIR", help="The results of fmi run.")],
    output: terminal.Output,
    form: Annotated[str, typer.Option("--format", metavar="dlis|las", help="Of the file to write.")] = "dlis",
    overwrite: terminal.Overwrite = False,
    quiet: terminal.Quiet = False,
) -> None:
    """Write a run's static and dynamic images and its labels, for another program."""
    with terminal.reporting_errors(), terminal.progress_display(quiet) as progress:
        from fmi.commands.export import export_images

        summary = export_images(folder, form.lower(), output, overwrite=overwrite, progress=progress)
    terminal.say_notes([], summary["warnings"])
    if not quiet:
        terminal.say(f"Wrote {output / f'image.{form.lower()}'}")


def learn(
    folders: Annotated[list[Path], typer.Argument(metavar="RUN_DIR...", help="Runs that you have reviewed.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="For fmi run --learned.")],
    jobs: Jobs = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace what was learned before.")] = False,
    quiet: terminal.Quiet = False,
) -> None:
    """Learn from your relabelling, painting and sign-offs how to name vugs and traces in other wells."""
    with terminal.reporting_errors(), terminal.progress_display(quiet) as progress:
        from fmi.commands.learn import learn_from
        from fmi.parallel.processes import available_cores

        told, notes = learn_from(
            folders, output, overwrite=overwrite, jobs=jobs or available_cores(), progress=progress
        )
    terminal.say_notes([] if quiet else notes.assumptions, notes.warnings)
    if not quiet:
        terminal.say(f"{told}\nUse it with fmi run --learned {output}")


def compare(
    table: Annotated[Path, typer.Argument(metavar="DIPS", help="A dips table, such as a run's dips.csv.")],
    reference: Annotated[Path, typer.Argument(metavar="REFERENCE", help="The table to measure it against.")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="DIR", help="Also write the pairs and a stereonet.")
    ] = None,
    depth_tolerance: Annotated[str, option("L", "A pair lies within this in depth.")] = "0.1m",
    angle_tolerance: Annotated[float, option("DEG", "A pair's planes lie within this angle.")] = 10.0,
    interval: Annotated[tuple[str, str] | None, option("D D", "Compare only this part.")] = None,
    dips: Dips = None,
    columns: terminal.Columns = None,
    well: terminal.Well = None,
    sheet: terminal.Sheet = None,
    config: terminal.Config = None,
    assignments: terminal.Assignments = None,
    depth_unit: terminal.DepthUnit = None,
    no_plots: terminal.NoPlots = False,
    overwrite: terminal.Overwrite = False,
    quiet: terminal.Quiet = False,
) -> None:
    """Measure picks against a reference: recall, precision and dip error by type."""
    with terminal.reporting_errors():
        from fmi.commands.compare import Comparison
        from fmi.settings import Settings
        from petro.config import load_settings

        flags = terminal.common_flags(None, depth_unit) | terminal.table_flags(columns, well, sheet)
        settings = load_settings(Settings, config, assignments or (), flags | {"picks.angles": dips})
        result = Comparison(table, reference, settings, depth_tolerance, angle_tolerance, interval)
        if output:
            result.write(output, config, plots=not no_plots, overwrite=overwrite)
    terminal.say_notes([] if quiet else result.notes.assumptions, result.notes.warnings)
    if not (quiet and output):
        terminal.say("\n".join(result.lines() + [f"Results are in {output}"] * bool(output)))

"""What both commands share: common options, progress, messages and exit status."""

import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperArgument, TyperCommand

from petro.commands.fits import fit_lines
from petro.core.errors import InputError
from petro.core.notes import Notes, Progress, no_progress
from petro.core.version import __version__

# Titles of the groups of flags in --help.
WELL_DATA, TABLES, PARAMETERS = "Other data of the well", "Reading tables", "Parameters"


def option(metavar: str, text: str, group: str | None = None, *, flag: str | None = None) -> Any:
    """A flag that takes a value. It is named after its argument, unless `flag` is given."""
    return typer.Option(*[flag] if flag else [], metavar=metavar, help=text, rich_help_panel=group)


Output = Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="Folder for the results.")]
Config = Annotated[Path | None, option("FILE.toml", "Parameters, such as a run's params.toml.", PARAMETERS)]
Assignments = Annotated[
    list[str] | None, option("SECTION.KEY=VALUE", "Set one parameter. Repeatable.", PARAMETERS, flag="--set")
]
CurveChoices = Annotated[
    list[str] | None, option("ROLE=NAME", "Which log plays a role. Repeatable.", PARAMETERS, flag="--curve")
]
Core = Annotated[Path | None, option("FILE", "Core or tester measurements to calibrate on.", WELL_DATA)]
DepthTies = Annotated[Path | None, option("FILE", "Table of image_depth and log_depth, to shift by.", WELL_DATA)]
CalibratePorosity = Annotated[
    bool, typer.Option("--calibrate-porosity", help="Fit PHIT to the porosity of --core.", rich_help_panel=WELL_DATA)
]
RockTypes = Annotated[Path | None, option("FILE", "Apply what `petro rocktypes` fitted.", WELL_DATA)]
Tops = Annotated[Path | None, option("FILE", "Tops by which to summarise.", WELL_DATA)]
Columns = Annotated[
    list[str] | None,
    option("ROLE=HEADING", "Which column of tops, core, survey or picks to use. Repeatable.", TABLES, flag="--column"),
]
Well = Annotated[list[str] | None, option("NAME", "The well to take from a table of several.", TABLES, flag="--well")]
Sheet = Annotated[list[str] | None, option("NAME", "The sheet to take from a workbook.", TABLES, flag="--sheet")]
DepthUnit = Annotated[str | None, option("m|ft", "Depth unit of files that state none.", PARAMETERS)]
NoPlots = Annotated[bool, typer.Option("--no-plots", help="Write no pictures.")]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace an earlier run's files in the folder.")]
Quiet = Annotated[bool, typer.Option("--quiet", help="Print only warnings and errors.")]
Verbose = Annotated[bool, typer.Option("--verbose", help="Print every assumption, and the curves left out.")]

_SECONDS_BETWEEN_LINES = 10.0


class Command(TyperCommand):
    """Plain help with flags in titled groups, which typer has only in its boxed form, and no Python types in it."""

    # The types of `ctx` and `formatter` are click's in some versions of typer, and private in others.
    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return ["[OPTIONS]", *(str(one.metavar) for one in self.params if isinstance(one, TyperArgument))]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        groups: dict[str, list[tuple[str, str]]] = {"Arguments": [], "Options": []}
        for one in self.get_params(ctx):
            if isinstance(one, TyperArgument):
                groups["Arguments"].append((str(one.metavar), one.help or ""))
            elif record := one.get_help_record(ctx):
                groups.setdefault(getattr(one, "rich_help_panel", None) or "Options", []).append(record)
        for title, records in groups.items():
            if records:
                with formatter.section(title):
                    formatter.write_dl(records)

    def get_short_help_str(self, limit: int = 45) -> str:
        return self.help or ""  # wrapped in the list of commands, and not cut short


def make_app(description: str) -> typer.Typer:
    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)

    def show_version(asked: bool) -> None:
        if asked:
            print(f"fmi-petro {__version__}")
            raise typer.Exit

    @app.callback(help=description)
    def main(
        version: bool = typer.Option(
            False, "--version", callback=show_version, is_eager=True, help="Show the version."
        ),
    ) -> None:
        pass

    return app


def common_flags(curves: Sequence[str] | None, depth_unit: str | None) -> dict[str, Any]:
    """The settings that `--curve` and `--depth-unit` stand for."""
    chosen = _pairs("--curve", curves, "ROLE=NAME, as in --curve RHOB=DENS_COR")
    return {"input.depth_unit": depth_unit} | {f"curves.{role.upper()}": name for role, name in chosen.items()}


def table_flags(
    columns: Sequence[str] | None, well: Sequence[str] | None, sheet: Sequence[str] | None
) -> dict[str, Any]:
    """The settings that `--column`, `--well` and `--sheet` stand for."""
    chosen = _pairs("--column", columns, 'ROLE=HEADING, as in --column "porosity=Helium porosity"')
    return {"input.columns": chosen or None, "input.well": well or None, "input.sheet": sheet or None}


def _pairs(flag: str, choices: Sequence[str] | None, form: str) -> dict[str, str]:
    pairs = {}
    for choice in choices or ():
        role, _, name = (part.strip() for part in choice.partition("="))
        if not role or not name:
            raise InputError(f"{flag} {choice}: write {form}.")
        pairs[role] = name
    return pairs


def say(text: str, *, error: bool = False) -> None:
    """Print text that may come from a file: control characters never reach the terminal."""
    stream = sys.stderr if error else sys.stdout
    text = "".join(" " if letter < " " and letter != "\n" else letter for letter in text)
    encoding = stream.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)


@contextmanager
def reporting_errors() -> Iterator[None]:
    """Turn failures into one message and an exit status."""
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that a killed run cleans up too
    try:
        yield
    except InputError as error:
        say(f"error: {error}", error=True)
        raise typer.Exit(2) from None
    except KeyboardInterrupt:
        say("Interrupted. Nothing is half-written; earlier results are whole.", error=True)
        raise typer.Exit(1) from None
    except MemoryError:
        say("error: out of memory. Nothing was written. Try fewer --jobs or a shorter --interval.", error=True)
        raise typer.Exit(1) from None
    except OSError as error:
        place = f" ({error.filename})" if error.filename else ""
        say(f"error: {error.strerror or error}{place}. Nothing is half-written; earlier results are whole.", error=True)
        raise typer.Exit(1) from None


@contextmanager
def progress_display(quiet: bool) -> Iterator[Progress]:
    """Bars on a terminal; in a log file, a line every few seconds."""
    if quiet:
        yield no_progress
    elif sys.stderr.isatty():
        import rich.console
        import rich.progress

        with rich.progress.Progress(console=rich.console.Console(stderr=True), transient=True) as bars:
            task = bars.add_task("Reading", total=None)
            yield lambda stage, done, total: bars.update(task, description=stage, completed=done, total=total)
    else:
        last = time.monotonic()

        def print_line(stage: str, done: int, total: int) -> None:
            nonlocal last
            if time.monotonic() - last >= _SECONDS_BETWEEN_LINES:
                last = time.monotonic()
                say(f"{stage}: {done / max(total, 1):.0%}", error=True)

        yield print_line


def say_notes(assumptions: Sequence[str], warnings: Sequence[str]) -> None:
    for message in warnings:
        if sys.stderr.isatty() and "NO_COLOR" not in os.environ:
            typer.secho("warning: ", err=True, nl=False, fg="yellow", bold=True)
            say(message, error=True)
        else:
            say(f"warning: {message}", error=True)
    for message in assumptions:
        say(f"assumed: {message}", error=True)


def _say_all_notes(summary: dict[str, Any]) -> None:
    say_notes(summary["assumptions"], summary["warnings"])
    for reason in dict.fromkeys(summary["left_out"].values()):
        names = ", ".join(name for name, why in summary["left_out"].items() if why == reason)
        say(f"left out: {names}, as {reason}.", error=True)


def _say_main_notes(summary: dict[str, Any], output: Path) -> None:
    shown = [text for text in summary["assumptions"] if text not in summary["routine"]]
    routine, curves = len(summary["assumptions"]) - len(shown), len(summary["left_out"])
    if routine or curves:
        counts = f"{routine} routine defaults" + f"; and {curves} curves of results lack their inputs" * bool(curves)
        shown.append(f"{counts}. See --verbose, or {output / 'summary.json'}.")
    say_notes(shown, summary["warnings"])


def say_description(describe: Callable[[Notes], list[str]], quiet: bool = False) -> None:
    lines = describe(notes := Notes())
    if not quiet:
        say("\n".join(lines))
    say_notes(notes.assumptions, notes.warnings)


def report(
    summary: dict[str, Any], output: Path, quiet: bool, findings: Sequence[str] = (), *, verbose: bool = False
) -> None:
    """Print a run's notes to stderr and its short summary to stdout."""
    if quiet:
        say_notes([], summary["warnings"])
        return
    if verbose:
        _say_all_notes(summary)
    else:
        _say_main_notes(summary, output)
    lines = [f"{summary['well'] or 'Well'}, {summary['top']:.2f} to {summary['bottom']:.2f} {summary['depth_unit']}"]
    lines += findings
    totals = summary["totals"]
    if parts := totals.get("pore_systems"):
        fractures = "" if parts["mean_phi_frac"] is None else " + fractures {mean_phi_frac:.5f}"
        part = ", over {share_of_well:.1%} of the logs" if parts.get("share_of_well", 1) < 0.9 else ""
        means = "Mean porosity {mean_phit:.3f} = matrix {mean_phi_mat:.3f} + vugs {mean_phi_vug:.3f}"
        lines.append((means + fractures + part).format(**parts))
    elif totals.get("mean_phit") is not None:
        lines.append(f"Mean total porosity {totals['mean_phit']:.3f}")
    if (agreement := summary.get("secondary_porosity_agreement")) is not None:
        lines.append(f"Image and log secondary porosity agree over {agreement:.0%} of the clean rock")
        if summary.get("agreement_is_independent") is False:
            left_out = (summary.get("vug_tie") or {}).get("agreement_left_out")
            lines[-1] += (
                " (tied, so no check" + ("" if left_out is None else f"; {left_out:.0%} on depths left out") + ")"
            )
    if any(shifts := summary.get("depth_shift_range_m", ())):
        lines.append(f"Log depth is image depth {' to '.join(dict.fromkeys(f'{end:+.3g}' for end in shifts))} m")
    lines += fit_lines(summary.get("calibration", {}))
    say("\n  ".join(lines) + f"\nResults are in {output}")

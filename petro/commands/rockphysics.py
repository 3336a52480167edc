"""`petro rockphysics`: logs in, a folder of elastic curves out."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from petro.commands.summary import RECORD_FILES, Inputs, interval_figures, write_record
from petro.core.errors import InputError
from petro.core.logs import Curve, LogTable
from petro.core.notes import Notes
from petro.core.paths import AnyPath, AnyPaths, path_list
from petro.export.layering import vertical_depth_rule
from petro.io.logs.read import read_image_curves_for, read_logs
from petro.io.results.folder import output_folder
from petro.io.results.write import write_csv, write_curves
from petro.io.tables.depth_ties import with_ties_read
from petro.io.tables.survey import read_survey
from petro.rockphysics.prediction import predict
from petro.settings import Settings
from petro.stages.evaluation import evaluate

OWN_FILES = ("elastic.las", "elastic.csv", "models.csv", "qc/elastic.png", "qc/template.png", *RECORD_FILES)


def run_rock_physics(
    logs: AnyPaths,
    output: AnyPath,
    *,
    image_curves: AnyPath | None = None,
    settings: Settings | None = None,
    plots: bool = True,
    overwrite: bool = False,
    config_file: AnyPath | None = None,
) -> dict[str, Any]:
    """Find pore shapes and predict shear velocity into a folder, as the command `petro rockphysics` does.

    Parameters
    ----------
    logs : path or sequence of paths
        Files of one well, with a compressional sonic log and a density or neutron log.
    output : path
        The folder for the results. It appears whole or not at all.
    image_curves : path, optional
        The `image_curves.las` of an image run, whose pores are compared with those from the sonic log.
    settings : Settings, optional
        The parameters; the section `rockphysics` chooses the model.
    plots : bool, optional
        Whether to write pictures.
    overwrite : bool, optional
        Whether to replace an earlier run's files. Otherwise a folder that holds files is refused.
    config_file : path, optional
        The file that `settings` came from. It is recorded and never overwritten, but not loaded: see `load_settings`.

    Returns
    -------
    dict
        What `summary.json` holds, with each model's errors under ``"models"``.

    Raises
    ------
    InputError
        If a file, a parameter or the folder cannot be used.
    """
    settings, notes, files = settings or Settings(), Notes(), path_list(logs)
    inputs = Inputs.of(
        logs=files, image_curves=image_curves, survey=settings.rockphysics.survey_file, config=config_file
    )
    with output_folder(
        Path(output), OWN_FILES, inputs.paths, overwrite=overwrite, command="petro rockphysics"
    ) as folder:
        table, image = read_logs(files, settings, notes), None
        for roles, needed in ((["DT"], "compressional sonic"), (["RHOB", "NPHI"], "density or neutron")):
            if not any(role in table for role in roles):
                raise InputError(
                    f"{', '.join(map(str, files))}: rock physics needs a {needed} log. Give the file that has it, or "
                    f"name it with --curve {roles[0]}=NAME."
                )
        settings = with_ties_read(settings, table.depth_unit, notes)
        if image_curves:
            image = read_image_curves_for(table, files, Path(image_curves), settings, notes)
        earlier = Notes()
        evaluation = evaluate(table, image, settings, earlier)
        for text in earlier.assumptions:
            notes.assume(f"As in `petro run`: {text}", routine=text in earlier.routine)
        notes.warnings += [f"As in `petro run`: {text}" for text in earlier.warnings]
        curves = _with_vertical_depth(evaluation.curves, settings, notes)
        result = predict(table, curves, evaluation.settings, notes, imaged=image is not None)
        write_curves(result.curves, folder / "elastic")
        write_csv(folder / "models.csv", list(result.comparison[0]), (list(row.values()) for row in result.comparison))
        if plots:
            from petro.plot.elastic import save_elastic_plots

            save_elastic_plots(folder / "qc", table, result)
        figures = interval_figures(result.curves, table.depth) | {"totals": result.figures, "models": result.comparison}
        return write_record(folder, "petro rockphysics", inputs, result.settings, notes, figures)


def _with_vertical_depth(curves: LogTable, settings: Settings, notes: Notes) -> LogTable:
    """At every depth, for the pressure of the pore fluid."""
    path = settings.rockphysics.survey_file
    survey = read_survey(path, settings.input, notes, curves.depth_unit) if path else None
    vertical = vertical_depth_rule(curves, survey, notes)(curves.depth)
    return replace(curves, curves=curves.curves | {"TVD": Curve(vertical, "m")})


def findings(summary: dict[str, Any]) -> list[str]:
    """The lines for the terminal: the chosen model, and what it is to be compared with."""
    shown = (summary["totals"]["model"], "greenberg-castagna", "xu-payne from image")
    lines = [
        "{curve} by {model}, {kind}: off by {mean_absolute_error:.0f} m/s over {depths} depths".format(**row)
        for row in summary["models"]
        if row["model"] in shown
    ]
    return lines + [
        f"{name} from image and from sonic differ by {figures['mean_absolute_error']:.4f}"
        for name, figures in summary["totals"].get("image_against_sonic", {}).items()
        if figures["depths"]
    ]

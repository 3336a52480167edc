"""`petro run`: files in, a folder out."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from petro.commands.summary import RECORD_FILES, Inputs, interval_figures, write_record
from petro.core.errors import InputError
from petro.core.logs import LogTable
from petro.core.notes import Notes
from petro.core.paths import AnyPath, AnyPaths, path_list
from petro.core.units import METRES_PER
from petro.io.logs.read import read_image_curves_for, read_logs
from petro.io.results.folder import output_folder
from petro.io.results.write import write_csv, write_curves
from petro.io.tables.core import read_core
from petro.io.tables.depth_ties import with_ties_read
from petro.io.tables.tops import read_tops
from petro.settings import Settings
from petro.stages.core_shift import on_log_depth
from petro.stages.evaluation import Evaluation, evaluate

PLOTS = ("logs", "neutron_density", "gamma_neutron", "pickett", "m_against_core", "secondary_porosity", "rock_types")
_TABLES = ("porosity.las", "porosity.csv", "zones.csv", "plugs.csv")
OWN_FILES = (*_TABLES, *(f"qc/{name}.png" for name in PLOTS), *RECORD_FILES)


@dataclass(frozen=True)
class WellData:
    """Everything that is read for an evaluation, but the image curves."""

    logs: LogTable
    core: LogTable | None
    tops: list[tuple[str, float, float]]

    @classmethod
    def read(
        cls,
        logs: Sequence[Path],
        core: Path | None,
        settings: Settings,
        notes: Notes,
        likely_unit: str | None = None,
        *,
        also: Sequence[str] = (),
    ) -> "WellData":
        if settings.porosity.calibrate and not core:
            raise InputError("--calibrate-porosity fits PHIT to the core, so it needs --core. Give both.")
        table, tops = read_logs(logs, settings, notes, likely_unit=likely_unit), settings.net.tops_file
        return cls(
            table,
            read_core(core, settings.input, notes, table.depth_unit, also=also, logs=table) if core else None,
            read_tops(tops, settings.input, notes, table.depth_unit, table) if tops else [],
        )

    def evaluate_into(self, folder: Path, image: LogTable | None, settings: Settings, notes: Notes) -> Evaluation:
        result = evaluate(self.logs, image, settings, notes, core=self.core, tops=self.tops)
        write_curves(result.curves, folder / "porosity")
        write_csv(folder / "zones.csv", list(result.zones[0]), (list(zone.values()) for zone in result.zones))
        if result.plugs and len(result.plugs.depth):
            columns = {f"DEPT ({self.logs.depth_unit})": result.plugs.depth / METRES_PER[self.logs.depth_unit]}
            columns |= dict(result.plugs)
            write_csv(folder / "plugs.csv", list(columns), zip(*columns.values(), strict=True))
        return result

    def plot_into(self, folder: Path, result: Evaluation) -> None:
        from petro.plot.save import save_plots

        save_plots(folder / "qc", self.logs, result, self.core and on_log_depth(self.core, result.settings))


def run(
    logs: AnyPaths,
    output: AnyPath,
    *,
    image_curves: AnyPath | None = None,
    core: AnyPath | None = None,
    settings: Settings | None = None,
    plots: bool = True,
    overwrite: bool = False,
    config_file: AnyPath | None = None,
) -> dict[str, Any]:
    """Evaluate log files into a folder, as the command `petro run` does.

    Parameters
    ----------
    logs : path or sequence of paths
        LAS, CSV or DLIS files of one well. A path is a string or a `Path`.
    output : path
        The folder for the results. It appears whole or not at all.
    image_curves : path, optional
        The `image_curves.las` of an image run, for triple porosity.
    core : path, optional
        Core or formation-tester measurements to calibrate on.
    settings : Settings, optional
        The parameters.
    plots : bool, optional
        Whether to write pictures.
    overwrite : bool, optional
        Whether to replace an earlier run's files. Otherwise a folder that holds files is refused.
    config_file : path, optional
        The file that `settings` came from. It is recorded and never overwritten, but not loaded: see `load_settings`.

    Returns
    -------
    dict
        What `summary.json` holds, assumptions and warnings among it.

    Raises
    ------
    InputError
        If a file, a parameter or the folder cannot be used.
    """
    settings, notes = settings or Settings(), Notes()
    log_files = path_list(logs)
    inputs = Inputs.of(
        logs=log_files,
        image_curves=image_curves,
        core=core,
        tops=settings.net.tops_file,
        depth_ties=settings.merge.ties_file,
        rock_types=settings.permeability.rock_types_file,
        config=config_file,
    )
    with output_folder(Path(output), OWN_FILES, inputs.paths, overwrite=overwrite) as folder:
        well, image = WellData.read(log_files, Path(core) if core else None, settings, notes), None
        settings = with_ties_read(settings, well.logs.depth_unit, notes)
        if image_curves:
            image = read_image_curves_for(well.logs, log_files, Path(image_curves), settings, notes)
        result = well.evaluate_into(folder, image, settings, notes)
        if plots:
            well.plot_into(folder, result)
        return write_record(folder, "petro run", inputs, result.settings, notes, summary_figures(result.curves, result))


def summary_figures(curves: LogTable, result: Evaluation | None) -> dict[str, Any]:
    """The part of the summary that tells the interval of `curves`, and the evaluation if there was one."""
    added = result.settings.merge.shift.added if result else np.zeros(1)
    return interval_figures(curves, curves.depth) | {
        "totals": result.totals if result else {},
        "secondary_porosity_agreement": result.agreement if result else None,
        "agreement_is_independent": result.agreement_is_independent if result else None,
        "depth_shift_m": round(float(added.mean()), 6),
        "depth_shift_range_m": [round(float(end), 6) for end in (added.min(), added.max())],
        "zones": result.zones if result else [],
        "calibration": result.calibration if result else {},
    }

"""`fmi run`: image and log files in, a folder out."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any, NamedTuple

import petro.commands.run
from fmi.analysis.analyse import Analysis, analyse_well
from fmi.analysis.tables import TABLES
from fmi.analysis.with_logs import add_log_based_curves, on_image_depth
from fmi.calibration.well_logs import WellLogs
from fmi.commands.dip_layouts import write_other_layouts
from fmi.commands.sources import notes_on_edits, record_sources
from fmi.commands.write import write_depth_corrections, write_features, write_labels, write_spectrum
from fmi.core.image import ImageLog
from fmi.curves.pixel_porosity import Spectrum
from fmi.editing.edited_pass import edits_of
from fmi.io.check import FILES as CHECK_FILES
from fmi.io.check import read_check
from fmi.io.edit_frames import pin_frame
from fmi.io.edits import FILE_NAME as EDITS_FILE
from fmi.io.read import read_image
from fmi.io.tie import read_tie
from fmi.parallel.memory import keep_little_memory
from fmi.parallel.workers import open_pool
from fmi.pipeline import cache
from fmi.planes.picks import BED, HEALED_FRACTURE, OPEN_FRACTURE
from fmi.settings import Settings
from petro.commands.run import WellData, summary_figures
from petro.commands.summary import Inputs, write_record
from petro.core.errors import InputError
from petro.core.logs import LogTable
from petro.core.notes import Notes, Progress, no_progress
from petro.core.paths import AnyPath, AnyPaths, path_list
from petro.io.logs.read import read_image_curves, require_overlap
from petro.io.results.folder import output_folder
from petro.io.results.write import write_curves
from petro.io.tables.depth_ties import with_ties_read

_BYTES_A_BLOCK = 12 << 20  # of an image file, at most; so that workers can start while it is read
_PICTURES = (
    "composite",
    "histogram",
    "stereonet",
    "vug_sizes",
    "spectrum",
    "stages",
    "calibration",
    "structure",
    "splice",
)
OWN_FILES = (
    "image_curves.las", "image_curves.csv", *(f"{name}.csv" for name in TABLES), "spectrum.csv", "splice.csv",
    "depth_ties.csv", "breakouts_wellcad.csv",
    "dips_techlog.csv", "dips_geolog.csv", "dips_wellcad.csv", "labels.tif", cache.FILE_NAME, "report.html",
    "report_files/*", "qc/composite.pdf", *(f"qc/{name}.png" for name in _PICTURES), *petro.commands.run.OWN_FILES,
)  # fmt: skip


class RunFiles(NamedTuple):
    images: list[Path]
    logs: list[Path]
    core: Path | None
    inputs: Inputs  # those, and every other file that is read

    @classmethod
    def of(
        cls, images: list[Path], logs: list[Path], core: Path | None, settings: Settings, config: Path | None = None
    ) -> "RunFiles":
        inputs = Inputs.of(
            images=images, logs=logs, core=core, survey=settings.orientation.survey_file,
            picks=settings.picks.table_file, tops=settings.net.tops_file, edits=settings.picks.edits_file,
            learned=settings.picks.learned_file, depth_ties=settings.merge.ties_file,
            rock_types=settings.permeability.rock_types_file, config=config,
        )  # fmt: skip
        return cls(images, logs, core, inputs)


class Analysed(NamedTuple):
    analysis: Analysis
    data: WellData | None
    well: WellLogs | None
    same_image: Path | None = None  # the folder of an earlier run, whose pictures of the wall still hold


class Written(NamedTuple):
    figures: dict[str, Any]  # of the summary
    settings: petro.Settings  # as used
    spectrum: Spectrum | None
    evaluation: petro.Evaluation | None


def run(
    images: AnyPaths,
    output: AnyPath,
    *,
    logs: AnyPaths = (),
    core: AnyPath | None = None,
    settings: Settings | None = None,
    plots: bool = True,
    overwrite: bool = False,
    jobs: int = 1,
    progress: Progress = no_progress,
    config_file: AnyPath | None = None,
) -> dict[str, Any]:
    """Process an image log into a folder, as the command `fmi run` does.

    Parameters
    ----------
    images : path or sequence of paths
        An image log, or consecutive pieces of one. A path is a string or a `Path`.
    output : path
        The folder for the results. It appears whole or not at all.
    logs : path or sequence of paths, optional
        Conventional logs, for triple porosity.
    core : path, optional
        Core or formation-tester measurements to calibrate on. It needs `logs`.
    settings : Settings, optional
        The parameters, among them all that the command's flags give.
    plots : bool, optional
        Whether to write pictures and the report.
    overwrite : bool, optional
        Whether to replace an earlier run's files. Otherwise a folder that holds files is refused.
    jobs : int, optional
        Worker processes. Above 1, a script needs ``if __name__ == "__main__":``.
    progress : callable, optional
        Called with the name of a stage, the steps done and the steps in all.
    config_file : path, optional
        The file that `settings` came from. It is recorded and never overwritten, but not loaded: see
        `petro.load_settings`.

    Returns
    -------
    dict
        What `summary.json` holds, assumptions and warnings among it.

    Raises
    ------
    petro.InputError
        If a file, a parameter or the folder cannot be used.
    """
    settings = settings or Settings()
    core, config_file = (Path(path) if path else None for path in (core, config_file))
    files = RunFiles.of(path_list(images), path_list(logs), core, settings, config_file)
    if core and not files.logs:
        raise InputError("--core calibrates the log evaluation, so it needs --logs. Give both.")
    if (settings.porosity.calibrate or settings.permeability.rock_types_file) and not files.logs:
        raise InputError("--calibrate-porosity and --rock-types act on the log evaluation, so they need --logs.")
    stale = CHECK_FILES if read_check(Path(output)) else ()
    with output_folder(Path(output), OWN_FILES, files.inputs.paths, overwrite=overwrite, outdated=stale) as folder:
        pin_frame(Path(output) / EDITS_FILE, settings)
        notes = notes_on_edits(Path(output), settings)
        return run_into(folder, files, settings, plots=plots, jobs=jobs, progress=progress, notes=notes)


def run_into(
    folder: Path, files: RunFiles, settings: Settings, *, plots: bool, jobs: int, progress: Progress, notes: Notes
) -> dict[str, Any]:
    analysed = analyse_into(folder, files, settings, notes, jobs=jobs, progress=progress)
    with drawing_tiles(folder, analysed, progress) if plots else nullcontext():
        written = write_tables(folder, files, analysed, notes, progress)
        if plots:
            write_pictures(folder, analysed, written, notes, progress)
    return write_record(folder, "fmi run", files.inputs, written.settings, notes, written.figures)


def analyse_into(
    folder: Path,
    files: RunFiles,
    settings: Settings,
    notes: Notes,
    *,
    jobs: int,
    progress: Progress,
    earlier: Path | None = None,
) -> Analysed:
    """It leaves its cache in `folder`. `earlier` is the folder of a run that differs little from this one."""
    with cache.open_cache(earlier, folder) as results:
        analysed = analyse_files(files, settings, notes, results, jobs=jobs, progress=progress)
    keep_little_memory()  # a long well's curves and picks leave no room for memory that is freed and kept
    return analysed._replace(same_image=earlier if results.knew_the_image else None)


def drawing_tiles(folder: Path, analysed: Analysed, progress: Progress) -> AbstractContextManager[None]:
    from fmi.viewer.tiles import writing_tiles

    return writing_tiles(folder, analysed.analysis, progress, analysed.same_image)


def analyse_files(
    files: RunFiles, settings: Settings, notes: Notes, results: cache.Cache, *, jobs: int, progress: Progress
) -> Analysed:
    """All of a run that writes nothing."""
    progress("Reading", 0, 1)
    with open_pool(jobs) as pool:
        size = sum(path.stat().st_size for path in files.images if path.is_file())
        if results.is_filing:  # a review seldom has a block to work on
            pool.start(size // _BYTES_A_BLOCK)
        image, data, well = _read(files, settings, notes)
        return Analysed(analyse_well(image, settings, well, notes, pool, results, progress), data, well)


def _read(files: RunFiles, settings: Settings, notes: Notes) -> tuple[ImageLog, WellData | None, WellLogs | None]:
    image = read_image(files.images, settings, notes)
    data, well = None, None
    if files.logs:
        further = [settings.vugs.tie] if settings.vugs.tie else []
        data = WellData.read(files.logs, files.core, settings, notes, image.depth_unit, also=further)
        shift = with_ties_read(settings, image.depth_unit, notes).merge.shift
        top, bottom = shift.to_logs([image.top, image.bottom])
        require_overlap(data.logs, top, bottom, files.logs)
        well = WellLogs(data.logs, settings, read_tie(files.logs, settings, notes, data.logs.depth_unit) or data.core)
        assert well.evaluated  # now, so that a fault in its settings shows before the long work
    return image, data, well


def write_tables(folder: Path, files: RunFiles, analysed: Analysed, notes: Notes, progress: Progress) -> Written:
    """Add the logs to an analysis, and write all but its pictures and its record."""
    analysis, data, well, _ = analysed
    image, logs = analysis.image, data.logs if data else None
    progress("Writing", 0, 1)
    spectrum = add_log_based_curves(analysis, well, notes)
    with ThreadPoolExecutor(1) as thread:  # compressing leaves the interpreter free
        labels = thread.submit(write_labels, folder / "labels.tif", analysis)
        write_features(folder, analysis)
        write_other_layouts(folder, analysis)
        write_depth_corrections(folder, analysis)
        if spectrum:
            write_spectrum(folder / "spectrum.csv", spectrum, image.depth_unit)
        write_curves(analysis.curves, folder / "image_curves")
        labels.result()

    result = None
    if data:
        # From the file, rounding and all, so that `petro run --image-curves` gives the very same numbers.
        written = read_image_curves(folder / "image_curves.las", analysis.settings.input, Notes())
        result = data.evaluate_into(folder, written, analysis.settings, notes)
        del written  # a second copy of every curve
    figures = summary_figures(analysis.curves, result)
    figures["totals"] = _totals(analysis) | figures["totals"]
    figures |= {"image_calibration": _calibration(analysis), "vug_tie": analysis.tie}
    figures["depth_units"] = _depth_units(folder, analysis, logs, notes)
    figures["edits"] = len(edits_of(analysis))
    figures["depth_shift_m"], added = analysis.depth_shift, analysis.shift.added
    figures["depth_shift_range_m"] = [round(float(end), 6) for end in (added.min(), added.max())]
    figures["sources"] = record_sources(folder, files.images, files.logs, files.core)
    return Written(figures, result.settings if result else analysis.settings, spectrum, result)


def write_pictures(folder: Path, analysed: Analysed, written: Written, notes: Notes, progress: Progress) -> None:
    """And the report, but for its tiles."""
    from fmi.commands.write_qc import save_qc

    analysis, data, _, same_image = analysed
    logs = porosity = None
    if data and written.evaluation:
        data.plot_into(folder, written.evaluation)
        logs, porosity = (on_image_depth(table, analysis) for table in (data.logs, written.evaluation.curves))
    save_qc(folder, analysis, logs, porosity, written.spectrum, written.figures, notes, progress, same_image)


def _depth_units(folder: Path, analysis: Analysis, logs: LogTable | None, notes: Notes) -> dict[str, str]:
    """Of each table. What comes from the logs keeps their unit."""
    own, of_logs = analysis.image.depth_unit, logs.depth_unit if logs else ""
    names = sorted(path.name for path in folder.iterdir() if path.suffix in (".csv", ".las"))
    units = {name: of_logs if name in petro.commands.run.OWN_FILES else own for name in names}
    if others := [name for name, unit in units.items() if unit != own]:
        notes.warn(
            f"Depths are in {of_logs} in {', '.join(others)}, as the logs' are, and in {own} in the other tables and "
            "the plots of the image."
        )
    return units


def _totals(analysis: Analysis) -> dict[str, Any]:
    types, stress = [pick.type for pick in analysis.picks], analysis.interpretation.stress
    longest = max(analysis.interpretation.structure, key=lambda one: one.bottom - one.top, default=None)
    return {
        "beds": types.count(BED),
        "conductive_fractures": types.count(OPEN_FRACTURE),
        "resistive_fractures": types.count(HEALED_FRACTURE),
        "non_planar_traces": int((~analysis.traces["planar"]).sum()),
        "fracture_sets": len(analysis.sets),
        "vugs": len(analysis.vugs),
        "artefacts": len(analysis.artefacts),
        "image": {
            f"mean_{name.lower()}": analysis.curves.mean(name) for name in ("COVER", "PHI_VUG", "PHI_FRAC", "FRAC_AREA")
        },
        "phi_frac_is_upper_bound": "APERTURE" not in analysis.curves,
        "shmax_azimuth": round(stress.azimuth, 1) % 180 if stress.quality != "E" else None,
        "shmax_quality": stress.quality,
        "structural_dip": longest and round(longest.dip, 1),
        "structural_azimuth": longest and round(longest.azimuth, 1) % 360,
    }


def _calibration(analysis: Analysis) -> dict[str, Any] | None:
    fit = analysis.scale_fit
    if fit is None:
        return None
    return {
        "used": analysis.scale.is_calibrated,
        "readings": len(fit.depth),
        "explained_left_out": round(fit.explained, 3),
        "misfit_left_out": round(fit.misfit, 3),
        "vug_share_seen_by_log": round(fit.vug_share, 2),
        "log_resolution_m": fit.resolution,
    }

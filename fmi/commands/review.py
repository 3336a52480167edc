"""`fmi review`: a run's folder, opened from what it stored, and served for editing."""

import re
import threading
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from fmi.analysis.analyse import Analysis
from fmi.commands.run import (
    OWN_FILES,
    RunFiles,
    analyse_files,
    analyse_into,
    drawing_tiles,
    write_pictures,
    write_tables,
)
from fmi.commands.sources import find_sources, with_tables_found
from fmi.core.compiled import load_kernels
from fmi.io.check import read_check
from fmi.io.edit_frames import read_framed
from fmi.io.edits import FILE_NAME, Edits, read_edits, write_edits
from fmi.io.picks import read_given
from fmi.parallel.memory import settle_for_serving
from fmi.parallel.processes import run_apart
from fmi.parallel.workers import workers
from fmi.pipeline.cache import open_cache
from fmi.review.live import LiveWell
from fmi.review.server import listen, serve
from fmi.review.session import DRAWING, OLD_PICTURES, Session, run_summary
from fmi.settings import Settings
from fmi.viewer.report import show_check
from petro.commands.summary import write_record, write_summary
from petro.config import load_settings
from petro.core.errors import InputError
from petro.core.notes import Notes, Progress
from petro.core.version import __version__
from petro.io.results.folder import files_in, output_folder, reserved

# params.toml holds these guesses as plain values, so a run from it no longer knows that they are guesses.
_KEPT_GUESS = re.compile(
    r"\((--(reference|mud|rm|diameter|kind|channel|calibrate)|shale\.gr_clean|water\.rw) [^)]*to change\)"
    r"|^(The mud is taken as|Resistive spots|The config's|The (image|core) is shifted|No clear (depth )?shift"
    r"|The image and the logs give no match"
    r"|With no shear or density|The Stoneley baseline|Fitted over tight rock)"
)


def reopen(folder: Path, summary: dict[str, Any], notes: Notes) -> tuple[RunFiles, Settings]:
    """The inputs of a finished run, where they now lie, and its settings."""
    images, logs, core = find_sources(folder, summary)
    settings = with_tables_found(folder, summary, load_settings(Settings, folder / "params.toml"), notes)
    return RunFiles.of(images, logs, core, settings), settings


class Review:
    """What the run did not store is analysed again. `reading` has the flags with which to read `compare`."""

    def __init__(
        self, folder: Path, port: int, compare: Path | None, reading: Mapping[str, Any], jobs: int, progress: Progress
    ) -> None:
        summary, self.notes = run_summary(folder), Notes()
        if summary.get("version") != __version__:
            self.notes.warn(f"{folder} was written by another version, so what you see may differ until you Apply.")
        files, settings = reopen(folder, summary, self.notes)
        self._listener = listen(port)
        settings = _with_own_edits(folder, settings, self.notes)
        if compare and not compare.is_file():
            raise InputError(f"{compare}: there is no such file. Check the name given to --compare.")
        files = RunFiles.of(files.images, files.logs, files.core, settings)
        with open_cache(folder, None) as results:
            analysed = analyse_files(files, settings, Notes(), results, jobs=jobs, progress=progress)
        self._reference = _reference(compare, reading, analysed.analysis, self.notes) if compare else None
        apply = partial(_rewrite, folder, files, settings, summary, jobs=jobs)
        self._session = Session(
            folder, LiveWell(analysed.analysis, analysed.data, analysed.well), summary, partial(run_apart, apply)
        )
        if idle := len(self._session.live.idle()):
            self.notes.warn(f"{idle} edits no longer apply; the page lists them.")

    def serve(self, announce: Callable[[str], None]) -> None:
        threading.Thread(target=_prepare_for_edits, daemon=True).start()
        with self._listener, workers(1):  # a short block is labelled faster on one thread
            serve(self._session, self._listener, self._reference, announce)


def _prepare_for_edits() -> None:
    """While the page opens."""
    load_kernels()
    settle_for_serving()


def _rewrite(
    folder: Path, files: RunFiles, settings: Settings, summary: dict[str, Any], *, jobs: int, progress: Progress
) -> None:
    """Apply: the run of this `summary` again, with the edits. The tables are in place before a picture is drawn."""
    assumed, warned = (list(filter(_KEPT_GUESS.search, summary[told])) for told in ("assumptions", "warnings"))
    notes = Notes(assumed, warned, routine=[text for text in summary.get("routine", ()) if text in assumed])
    pictures = [one for one in OWN_FILES if one.startswith(("qc/", "report"))]
    tables = [one for one in OWN_FILES if one not in pictures]

    def drawing(stage: str, done: int, total: int) -> None:
        progress(f"{DRAWING}. {stage}", done, total)

    with reserved(folder):
        old = [name for name in run_summary(folder)["files"] if name.startswith(("qc/", "report"))]
        with output_folder(folder, tables, files.inputs.paths, overwrite=True) as staging:
            analysed = analyse_into(staging, files, settings, notes, jobs=jobs, progress=progress, earlier=folder)
            written = write_tables(staging, files, analysed, notes, progress)
            record = write_record(staging, "fmi run", files.inputs, written.settings, notes, written.figures)
            if not old:
                return
            meanwhile = {"warnings": [*notes.warnings, OLD_PICTURES], "files": sorted(record["files"] + old)}
            write_summary(staging, record | meanwhile)
        drawing("Plotting", 0, 1)
        with output_folder(folder, pictures, files.inputs.paths, overwrite=True) as staging:
            with drawing_tiles(staging, analysed, drawing):
                write_pictures(staging, analysed, written, notes, drawing)
            show_check(staging / "report.html", staging, read_check(folder))  # it leaves edits aside, so it still holds
            write_summary(staging, record | {"files": sorted(record["files"] + files_in(staging))})


def _with_own_edits(folder: Path, settings: Settings, notes: Notes) -> Settings:
    """The settings with the folder's edits.json, which begins as a copy of any that the run was given."""
    path, given = (folder / FILE_NAME).absolute(), settings.picks.edits_file
    if not path.exists():
        try:
            write_edits(path, read_framed(given, notes) if given and given != path else Edits(edits=[]))
        except OSError as error:
            raise InputError(
                f"{path}: cannot save edits here ({error.strerror}). Review a copy of the folder."
            ) from None
    elif given and given.exists() and read_edits(given, notes).edits != read_edits(path, notes).edits:
        notes.warn(f"The run was given {given}, but the review goes on from {path}, which differs.")
    return settings.changed(picks=settings.picks.changed(edits_file=path))


def _reference(path: Path, reading: Mapping[str, Any], analysis: Analysis, notes: Notes) -> dict[str, Any]:
    options = load_settings(Settings, flags={**reading, "picks.table_file": path})
    picks = options.picks.changed(types=analysis.settings.picks.types)
    planes, _ = read_given(
        analysis.settings.changed(picks=picks, input=options.input), analysis.image, analysis.hole, notes
    )
    return {"name": path.name, "picks": [(list(map(float, one.sinusoid)), one.type) for one in planes]}

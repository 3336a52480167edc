"""`fmi batch`: each well in a process of its own, here or on a cluster, and a table of the field."""

import hashlib
import json
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, as_completed
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from fmi.commands.cluster import Cluster, Failure, connect
from fmi.commands.field import FIELD_FILES, Well
from fmi.commands.run import run
from fmi.parallel.processes import run_apart
from petro.commands.run import run as run_logs
from petro.commands.summary import FORMAT_VERSION
from petro.config import settings_toml
from petro.core.errors import InputError
from petro.core.notes import Progress, no_progress
from petro.core.version import __version__
from petro.io.results.folder import output_folder, reserved
from petro.io.results.moved import checksum
from petro.io.results.write import write_csv

_COLUMNS = (
    "well", "status", "folder", "top", "bottom", "depth_unit", "beds", "conductive_fractures", "resistive_fractures",
    "vugs", "artefacts", "mean_cover", "mean_phi_vug", "mean_phi_frac", "phi_frac_is_upper_bound", "mean_phit",
    "mean_phi_mat", "mean_m", "secondary_porosity_agreement", "warnings", "error", "non_planar_traces",
    "export", "export_warnings", "shmax_azimuth", "shmax_quality", "structural_dip", "structural_azimuth",
)  # fmt: skip

Record = dict[str, Any]


@dataclass(frozen=True)
class Job:
    well: Well
    folder: Path
    plots: bool
    cores: int
    finished_as: str | None  # the fingerprint of what an earlier run finished

    def record(self, status: str, **more: Any) -> Record:
        return {"well": self.well.name, "status": status, "folder": self.well.folder} | more


def _run_well(job: Job, progress: Progress) -> Record:
    files = job.well.files
    common: Record = {"core": files.core, "settings": job.well.settings, "plots": job.plots, "overwrite": True}
    if not files.images:
        return run_logs(files.logs, job.folder, **common)
    return run(files.images, job.folder, logs=files.logs, jobs=job.cores, progress=progress, **common)


def run_job(job: Job, progress: Progress = no_progress) -> Record:
    """Whatever goes wrong becomes the well's record."""
    files, settings = job.well.files, job.well.settings
    try:
        parts = [__version__, str(job.plots), settings_toml(settings), *map(checksum, files.inputs.paths)]
        fingerprint = hashlib.sha256("\n".join(parts).encode(errors="replace")).hexdigest()
        summary = _whole_summary(job.folder) if fingerprint == job.finished_as else None
        resumed = summary is not None
        summary = summary or _run_well(job, progress)
        exported = job.well.export_into(job.folder, plots=job.plots)
    except InputError as error:
        return job.record("bad input", error=str(error))
    except Exception as error:
        return job.record("failed", error=f"{type(error).__name__}: {error}")
    totals = summary["totals"]
    figures = (
        summary
        | totals
        | totals.get("pore_systems", {})
        | totals.get("image", {})
        | {"warnings": len(summary["warnings"])}
    )
    record = job.record("done", fingerprint=fingerprint, resumed=resumed)
    return {name: figures.get(name) for name in _COLUMNS} | record | exported


def _whole_summary(folder: Path) -> Record | None:
    """A run's summary, if every file that it lists is there."""
    try:
        summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
        return summary if all((folder / name).is_file() for name in summary["files"]) else None
    except (OSError, ValueError, KeyError, TypeError):
        return None


def _run_here(jobs: list[Job], at_once: int) -> Iterator[Record]:
    threads, stopping = ThreadPoolExecutor(at_once), threading.Event()

    def go_on(*_: object) -> None:
        if stopping.is_set():
            raise CancelledError

    def in_own_process(job: Job) -> Record:
        try:
            return run_apart(partial(run_job, job), go_on)
        except ChildProcessError as error:
            return job.record("failed", error=f"{error} Run the batch again.")

    try:
        for future in as_completed([threads.submit(in_own_process, job) for job in jobs]):
            yield future.result()
    finally:
        stopping.set()
        threads.shutdown(cancel_futures=True)


def _run_on_cluster(jobs: list[Job], cluster: Cluster) -> Iterator[Record]:
    for job, result in cluster.run(run_job, jobs):
        yield job.record("failed", error=result.cause) if isinstance(result, Failure) else result


def _earlier_records(output: Path, overwrite: bool) -> dict[str, Record]:
    summary = _whole_summary(output) or {}
    if summary.get("command") == "fmi batch":
        return {} if overwrite else {record["folder"]: record for record in summary["wells"]}
    with output_folder(output, FIELD_FILES, [], overwrite=overwrite):  # refuses a folder that holds other files
        return {}


def _write_tables(output: Path, records: list[Record], finished: Sequence[Well] = (), *, plots: bool = False) -> None:
    summary = {
        "format_version": FORMAT_VERSION,
        "version": __version__,
        "command": "fmi batch",
        "wells": records,
        "files": ["summary.json"],
    }
    with output_folder(output, FIELD_FILES, [], overwrite=True, outdated=FIELD_FILES) as folder:
        write_csv(
            folder / "field_summary.csv", _COLUMNS, ([record.get(name) for name in _COLUMNS] for record in records)
        )
        (folder / "summary.json").write_text(
            json.dumps(summary, indent=2, ensure_ascii=False), encoding="utf-8", errors="replace"
        )
        if finished:
            from fmi.commands.field_page import write_field

            write_field(folder, output, finished, records, plots=plots)


def run_field(
    wells: list[Well],
    output: Path,
    *,
    plots: bool = True,
    overwrite: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress = no_progress,
) -> list[Record]:
    """Run each well into its own folder, unless it was finished from the same files and settings."""
    with connect(scheduler) if scheduler else nullcontext() as cluster, reserved(output):
        earlier = _earlier_records(output, overwrite)
        cores = 1 if cluster else max(1, jobs // len(wells))
        todo = [
            Job(well, (output / well.folder).absolute(), plots, cores, earlier.get(well.folder, {}).get("fingerprint"))
            for well in wells
        ]
        records = {job.well.folder: earlier.get(job.well.folder) or job.record("waiting") for job in todo}
        _write_tables(output, list(records.values()))
        progress("Wells", 0, len(todo))
        for done, record in enumerate(_run_on_cluster(todo, cluster) if cluster else _run_here(todo, jobs), 1):
            records[record["folder"]] = record
            _write_tables(output, list(records.values()), wells if done == len(todo) else (), plots=plots)
            progress("Wells", done, len(todo))
        for job in todo:
            with suppress(InputError), reserved(job.folder):  # which clears what a killed process left
                pass
    return list(records.values())

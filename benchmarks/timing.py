"""Timing the whole `fmi run` process. Linux and macOS only, for the peak memory."""

import contextlib
import json
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple


class Timing(NamedTuple):
    seconds: float
    cpu_seconds: float  # of all its processes
    peak_mib: float  # of the largest
    written_mb: float
    stages: dict[str, float]

    def __str__(self) -> str:
        stages = ", ".join(f"{stage.lower()} {seconds:.1f}" for stage, seconds in self.stages.items())
        return (
            f"{self.seconds:.1f} s ({self.cpu_seconds:.1f} s of CPU), peak {self.peak_mib:.0f} MiB, "
            f"{self.written_mb:.0f} MB written\n    {stages}"
        )


@contextlib.contextmanager
def checked_out(commit: str) -> Iterator[Path]:
    """A copy of the project as it was, which runs in place of today's from that folder."""
    with tempfile.TemporaryDirectory() as folder:
        files = subprocess.run(["git", "archive", commit], capture_output=True, check=True).stdout
        subprocess.run(["tar", "-x", "-C", folder], input=files, check=True)
        own_way = "from benchmarks.timing import compile_first; compile_first()"  # its modules may have other names
        subprocess.run([sys.executable, "-c", own_way], cwd=folder, check=True)
        yield Path(folder)


def compile_first() -> None:
    """So that no timed run is the first after an install."""
    program = "import fmi.pipeline.tasks, fmi.core.compiled as compiled; compiled.load_kernels()"
    subprocess.run([sys.executable, "-c", program], check=True)


def timed_run(image: Path, output: Path, flags: str, *more: str, project: Path | None = None) -> Timing:
    line = ["run", str(image), "-o", str(output), *flags.split(), *more, "--quiet", "--overwrite"]
    start, program = time.time(), f"from benchmarks.timing import _run_here; _run_here({line})"
    result = subprocess.run([sys.executable, "-c", program], cwd=project, capture_output=True, text=True, check=False)
    if result.returncode:
        sys.exit(result.stderr)
    began, cpu, peak = json.loads(result.stdout)
    marks = [("Starting", start), *began.items(), ("", time.time())]
    written = sum(path.stat().st_size for path in output.rglob("*") if path.is_file())
    stages = {stage: end - at for (stage, at), (_, end) in pairwise(marks)}
    return Timing(marks[-1][1] - start, cpu, peak, written / 1e6, stages)


def _run_here(arguments: list[str]) -> None:
    """Run the command in this process, and print when each stage began, the CPU time, and the peak memory."""
    from fmi.cli import app
    from petro.commands import terminal

    began: dict[str, float] = {}
    terminal.progress_display = lambda quiet: contextlib.nullcontext(
        lambda stage, *_: began.setdefault(stage, time.time())
    )
    if status := app(arguments, standalone_mode=False):
        sys.exit(status)
    usage = [resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]
    peak = max(one.ru_maxrss for one in usage) / (1 << 20 if sys.platform == "darwin" else 1 << 10)
    print(json.dumps([began, sum(one.ru_utime + one.ru_stime for one in usage), peak]))

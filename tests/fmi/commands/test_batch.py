import multiprocessing
import shutil
import threading
import time

import psutil
import pytest
from distributed import LocalCluster

from tests.helpers import command, refusal, rows, summary

FIELD = """
[image]
kind = "conductivity"
diameter = "8.5in"

[[wells]]
name = "A/1"
images = ["image.npz"]
logs = "logs.las"
image.rm = 0.05

[[wells]]
name = "Corrupt"
images = ["corrupt.npz"]

[[wells]]
name = "=B"
images = ["image.npz"]
vugs.min_area_cm2 = 5
"""


@pytest.fixture
def field(well_files, tmp_path):
    folder = shutil.copytree(well_files, tmp_path / "field")
    (folder / "corrupt.npz").write_bytes((folder / "image.npz").read_bytes()[:5000])
    (folder / "field.toml").write_text(FIELD)
    return folder / "field.toml"


def batch(field, *flags, status):
    output = field.parent / "out"
    result = command("fmi", "batch", field, "-o", output, "--no-plots", *flags, status=status)
    return result, {row["well"]: row for row in rows(output / "field_summary.csv")}


def kill_when(find_victim):
    """Kill one of this test's own worker processes, as soon as there is one."""

    def watch():
        deadline = time.monotonic() + 60
        while not (pid := find_victim()) and time.monotonic() < deadline:
            time.sleep(0.005)
        if pid:  # with none, psutil would take this process
            psutil.Process(pid).kill()

    thread = threading.Thread(target=watch)
    thread.start()
    return thread


def test_a_corrupt_well_and_a_killed_worker_stop_no_other_and_a_second_run_resumes(field):
    killer = kill_when(lambda: next((child.pid for child in multiprocessing.active_children()), None))
    result, table = batch(field, "--jobs", 1, status=1)
    killer.join()
    assert {name: row["status"] for name, row in table.items()} == {
        "A/1": "failed",
        "Corrupt": "bad input",
        "'=B": "done",
    }
    assert "well A/1: its process was killed" in result.stderr
    assert "well Corrupt: " in result.stderr
    output = field.parent / "out"
    tables = ["field_fractures.csv", "field_sets.csv", "field_summary.csv"]
    assert sorted(path.name for path in output.iterdir()) == ["_B", *tables, "summary.json"]

    written = (output / "_B" / "dips.csv").stat().st_mtime_ns
    shutil.copy(field.parent / "image.npz", field.parent / "corrupt.npz")
    result, table = batch(field, status=0)
    assert "3 of 3 wells done (1 from an earlier run" in result.stdout
    assert (output / "_B" / "dips.csv").stat().st_mtime_ns == written
    assert int(table["'=B"]["vugs"]) < int(table["A/1"]["vugs"]) == summary(output / "A_1")["totals"]["vugs"]
    assert [row["phi_frac_is_upper_bound"] for row in table.values()] == ["false", "true", "true"]

    field.write_text(FIELD.replace("= 5", "= 4"))
    (output / "A_1" / "dips.csv").unlink()
    assert "(1 from an earlier run" in batch(field, status=0)[0].stdout
    assert (output / "A_1" / "dips.csv").exists()


def test_a_cluster_gives_the_same_files_even_when_it_loses_a_worker(field, tmp_path):
    output = field.parent / "out"
    batch(field, status=2)
    here = output.rename(tmp_path / "here")
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None, local_directory=tmp_path
    ) as cluster:

        def busy_worker():
            busy = (worker.name for worker in list(cluster.scheduler.workers.values()) if worker.processing)
            return next((cluster.workers[name].pid for name in busy), None)

        killer = kill_when(busy_worker)
        _, table = batch(field, "--scheduler", cluster.scheduler_address, status=2)
        killer.join()
    assert [row["status"] for row in table.values()] == ["done", "bad input", "done"]
    for name in ("A_1/porosity.las", "A_1/dips.csv", "_B/labels.tif", "field_summary.csv"):
        assert (output / name).read_bytes() == (here / name).read_bytes()


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("vugs.min_area_cm2", "vugs.min_area", "well =B: vugs.min_area is not a known key"),
        ("logs =", "log =", "Did you mean 'logs'"),
        ('"Corrupt"', '"a_1"', "share the folder"),
        ("[[wells]]", "[[zones]]", "lists no wells"),
    ],
)
def test_a_bad_field_file_runs_nothing(field, old, new, cause):
    field.write_text(FIELD.replace(old, new))
    assert cause in refusal("fmi", "batch", field, "-o", field.parent / "out")
    assert not (field.parent / "out").exists()


def test_a_folder_of_other_files_is_refused(field):
    assert "--overwrite" in refusal("fmi", "batch", field, "-o", field.parent)

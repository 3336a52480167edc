import multiprocessing
import os
import platform
import subprocess
import sys
import time

import numpy as np
import pytest

from fmi.parallel.processes import cpu_quota, most_workers
from fmi.parallel.workers import open_pool, workers
from petro.core.notes import no_progress


def test_results_keep_their_order_whoever_makes_them_and_errors_reach_the_caller():
    with workers(2) as run:
        assert list(run(abs, range(0, -40, -1))) == list(range(40))
        assert list(run(abs, [])) == []
        assert len(set(run(eval, ["__import__('os').getpid()"] * 3)) - {os.getpid()}) == 1
        with pytest.raises(ValueError, match="invalid literal"):
            list(run(int, ["x", "1", "2"]))


def test_very_many_tasks_are_all_left_to_the_workers():
    arrays = [np.arange(size) for size in (0, 3, 100_000)]
    with open_pool(2) as pool, pool.working(100, no_progress) as run:
        assert os.getpid() not in set(run(eval, ["__import__('os').getpid()"] * 20))
        np.testing.assert_equal(list(run(np.negative, arrays * 5)), [-array for array in arrays * 5])


@pytest.mark.parametrize(("tasks", "started"), [(5, 1), (100, 2)])
def test_no_more_processes_work_than_were_asked_for(tasks, started):
    before = len(multiprocessing.active_children())
    with open_pool(2) as pool:
        pool.start(2)
        with pool.working(tasks, no_progress) as run:
            list(run(time.sleep, [0.05] * 10))
            assert len(multiprocessing.active_children()) - before == started


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({"cpu.max": "150000 100000"}, 1.5),
        ({"cpu.max": "max 100000"}, np.inf),
        ({"cpu/cpu.cfs_quota_us": "400000", "cpu/cpu.cfs_period_us": "100000"}, 4),
        ({"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, np.inf),
        ({}, np.inf),
    ],
)
def test_a_container_s_quota_is_read(tmp_path, files, cores):
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(f"{text}\n")
    assert cpu_quota(tmp_path) == cores


@pytest.mark.parametrize(("system", "most"), [("win32", 61), ("linux", 128)])
def test_only_windows_limits_the_workers(monkeypatch, system, most):
    monkeypatch.setattr(sys, "platform", system)
    assert (most_workers(128), most_workers(8)) == (most, 8)


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="only glibc is ever told anything")
def test_after_an_analysis_the_caller_s_freed_memory_is_still_handed_back():
    program = """
import numpy as np, psutil
from tests.helpers import rock, run
run(*rock(0.5))
before = psutil.Process().memory_info().rss
held = [np.ones(1 << 20) for _ in range(50)]
del held
print((psutil.Process().memory_info().rss - before) >> 20)
"""
    kept = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True).stdout
    assert int(kept) < 100  # MiB, of 400

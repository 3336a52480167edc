"""The first run, the cache, and what must not wait for either."""

import os
import subprocess
import sys

import numpy as np
import pytest

from fmi.core.filter_loops import window_medians

KERNEL = """
from fmi.core.compiled import Floats, kernel, load_kernels

@kernel
def first(values: Floats) -> float:
    return values[0]

load_kernels(lambda done, total: print("compiling"))
print(first([7]))
"""


def python(*arguments, **environment):
    line, usual = [sys.executable, *arguments], {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"}
    return subprocess.run(line, env=usual | environment, capture_output=True, text=True, check=True).stdout.split()


@pytest.mark.skipif(os.name != "posix", reason="it blocks the folders that POSIX systems use")
def test_only_the_first_run_compiles_and_says_so_even_where_the_usual_caches_cannot_be_written(tmp_path):
    (tmp_path / "program.py").write_text(KERNEL)
    (tmp_path / "__pycache__").touch()  # a file, so that no folder can be made there or below
    blocked = dict.fromkeys(("HOME", "XDG_CACHE_HOME"), str(tmp_path / "__pycache__")) | {"TMPDIR": str(tmp_path)}
    assert python(tmp_path / "program.py", **blocked) == ["compiling", "7.0"]
    assert python(tmp_path / "program.py", **blocked) == ["7.0"]
    next(tmp_path.glob("fmi-petro-cache-*")).chmod(0o777)  # no longer private, so not to be trusted
    assert python(tmp_path / "program.py", **blocked) == ["compiling", "7.0"]


def test_a_constant_that_is_changed_in_another_file_leaves_no_stale_kernel(tmp_path):
    (tmp_path / "program.py").write_text("from sizes import _GAIN" + KERNEL.replace("values[0]", "_GAIN * values[0]"))
    for gain, printed in (("2", ["compiling", "14.0"]), ("2", ["14.0"]), ("3.0", ["compiling", "21.0"])):
        (tmp_path / "sizes.py").write_text(f"_GAIN = {gain}")
        assert python(tmp_path / "program.py") == printed


def test_help_and_petro_do_not_load_numba():
    program = "import sys, fmi.cli, petro.cli, petro.commands.run, fmi.commands.run; print('numba' in sys.modules)"
    assert python("-c", program) == ["False"]


def test_arguments_of_any_type_and_layout_are_converted():
    values = np.broadcast_to(np.arange(12), (4, 12))[:, ::2]
    np.testing.assert_array_equal(window_medians(values, [0, 1, 2, 3], 1), values)

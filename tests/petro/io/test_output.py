import errno
import json
from pathlib import Path

import lasio
import numpy as np
import pytest

from petro.core.errors import InputError
from petro.io.results.folder import output_folder
from petro.io.results.write import write_csv, write_curves
from tests.helpers import curves, rows, table

OWN = ("a.csv", "b.csv", "summary.json")


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_text() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def earlier(tmp_path):
    for name in ("a.csv", "b.csv", "notes.txt"):
        (tmp_path / name).write_text("old")
    (tmp_path / "summary.json").write_text(json.dumps({"files": [*OWN, "notes.txt"]}))
    return tmp_path


def test_lasio_reads_back_small_values_nulls_and_the_exact_step(tmp_path):
    logs = table(3000 + 0.00254 * np.arange(4), PHI=[4e-6, np.nan, 0.123456789, 0])
    logs.well = "چاه 7\n~A"
    write_curves(logs, tmp_path / "curves")
    las = lasio.read(tmp_path / "curves.las")
    assert (las.well["STEP"].value, las.well["NULL"].value, las.version["VERS"].value) == (0.00254, -999.25, 2)
    assert las.well["WELL"].value == "چاه 7 ~A"
    np.testing.assert_allclose(las["PHI"], logs["PHI"], atol=1e-10)
    np.testing.assert_array_equal(curves(tmp_path / "curves.csv")["PHI"], las["PHI"])


def test_text_does_not_become_a_formula(tmp_path):
    write_csv(tmp_path / "t.csv", ["zone", "value"], [['=HYPERLINK("x"), y', -1.0]])
    assert rows(tmp_path / "t.csv") == [{"zone": '\'=HYPERLINK("x"), y', "value": "-1"}]


def test_a_failed_run_leaves_nothing(tmp_path):
    with pytest.raises(InputError), output_folder(tmp_path / "new" / "out", OWN, [], overwrite=False) as folder:
        (folder / "a.csv").write_text("half")
        raise InputError("bad")
    assert list(tmp_path.iterdir()) == []


def test_a_folder_with_files_needs_overwrite(earlier):
    with pytest.raises(InputError, match="--overwrite"), output_folder(earlier, OWN, [], overwrite=False):
        pass


def test_overwrite_replaces_only_our_own_files(earlier):
    with output_folder(earlier, OWN, [], overwrite=True) as folder:
        (folder / "a.csv").write_text("new")
    assert contents(earlier) == {"a.csv": "new", "notes.txt": "old"}


def test_an_input_is_never_overwritten(earlier):
    with pytest.raises(InputError, match="input"), output_folder(earlier, OWN, [earlier / "b.csv"], overwrite=True):
        pass


@pytest.mark.parametrize("failure", [KeyboardInterrupt(), OSError(errno.ENOSPC, "No space left")])
@pytest.mark.parametrize("failing_move", range(5))
def test_a_failure_during_the_swap_restores_the_earlier_run(earlier, monkeypatch, failure, failing_move):
    before, replace, moves = contents(earlier), Path.replace, iter(range(99))

    def unreliable(source, destination):
        if next(moves) == failing_move:
            raise failure
        return replace(source, destination)

    monkeypatch.setattr(Path, "replace", unreliable)
    with pytest.raises(type(failure)), output_folder(earlier, OWN, [], overwrite=True) as folder:
        (folder / "a.csv").write_text("new")
        (folder / "summary.json").write_text("new")
    assert contents(earlier) == before

"""Two runs and one folder; and what a killed run leaves."""

import json
import subprocess
import sys
import tempfile

import pytest

from petro.core.errors import InputError
from petro.io.results.folder import output_folder, reserved
from petro.io.text.scratch import temporary_folder

OWN = ("a.csv", "b.csv", "c.csv", "summary.json")
PRELUDE = f"""
import os, sys
from pathlib import Path
from petro.io.results.folder import output_folder, reserved
from petro.io.text.scratch import temporary_folder
target, OWN = Path(sys.argv[1]), {OWN}
"""


def killed(program, target):
    assert subprocess.run([sys.executable, "-c", PRELUDE + program, target], check=False).returncode == 9


def write_run(target, text, names=("a.csv", "b.csv")):
    with output_folder(target, OWN, [], overwrite=True) as folder:
        for name in names:
            (folder / name).write_text(text)
        (folder / "summary.json").write_text(json.dumps({"files": names}))


def everything(folder):
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*"))


@pytest.mark.parametrize("made_meanwhile", ["", "deep", "deep/out"])
def test_a_folder_that_another_process_holds_is_refused_even_if_it_was_made_since(tmp_path, made_meanwhile):
    target, program = tmp_path / "deep" / "out", "with reserved(target): print(flush=True); input()"
    line = [sys.executable, "-c", PRELUDE + program, target]
    with subprocess.Popen(line, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        holder.stdout.readline()
        (tmp_path / made_meanwhile).mkdir(parents=True, exist_ok=True)
        with pytest.raises(InputError, match="another run is using"):
            write_run(target, "second")
        write_run(tmp_path / "beside", "other")
        holder.communicate(b"\n")
    write_run(target, "third")
    assert not [name for name in everything(tmp_path) if "partial" in name]


def test_one_process_cannot_write_a_folder_twice_at_once_under_any_name(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "link").symlink_to(tmp_path / "out")
    with output_folder(tmp_path / "out", OWN, [], overwrite=True) as folder:
        (folder / "a.csv").write_text("first")
        with pytest.raises(InputError, match="another run is using"):
            write_run(tmp_path / "link", "second")
    assert (tmp_path / "out" / "a.csv").read_text() == "first"


def test_who_reserved_a_folder_may_write_it_again_and_again(tmp_path):
    with reserved(tmp_path / "out"):
        write_run(tmp_path / "out", "first")
        write_run(tmp_path / "out", "second", ["a.csv"])
    assert everything(tmp_path) == ["out", "out/a.csv", "out/summary.json"]


@pytest.mark.parametrize("later", ["out", "beside"])
def test_a_later_run_clears_what_a_killed_one_left(tmp_path, later):
    killed("with output_folder(target, OWN, [], overwrite=False) as folder: os._exit(9)", tmp_path / "out")
    assert everything(tmp_path)
    write_run(tmp_path / later, "new", ["a.csv"])
    assert everything(tmp_path) == [later, f"{later}/a.csv", f"{later}/summary.json"]


@pytest.mark.parametrize("moves", [0, 2, 4])
def test_a_run_killed_as_it_swaps_its_files_in_is_completed(tmp_path, moves):
    write_run(tmp_path, "old")
    program = f"""
replace, left = Path.replace, iter(range({moves}))
Path.replace = lambda *pair: os._exit(9) if next(left, None) is None else replace(*pair)
with output_folder(target, OWN, [], overwrite=True) as folder:
    for name in ("a.csv", "c.csv", "summary.json"):
        (folder / name).write_text("new")
"""
    killed(program, tmp_path)
    with pytest.raises(InputError, match="--overwrite"), output_folder(tmp_path, OWN, [], overwrite=False):
        pass
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == dict.fromkeys(
        ("a.csv", "c.csv", "summary.json"), "new"
    )


def test_temporary_files_are_cleared_if_their_run_was_killed_and_only_then(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setattr(tempfile, "tempdir", None)
    with temporary_folder() as live:
        killed("with temporary_folder(): os._exit(9)", tmp_path)
        assert len([path for path in tmp_path.iterdir() if path.is_dir()]) == 2
        with temporary_folder():
            assert live.is_dir()
    assert everything(tmp_path) == []

"""What a release stored opens whole. run_1 is a synthetic well as format 1 wrote it, and is never edited."""

import json
import shutil
import tomllib
from pathlib import Path

import lasio
import numpy as np
import pytest

import petro
from petro.io.logs.read import read_image_curves
from tests.helpers import command, curves, rows, summary

STORED = Path(__file__).parent / "run_1"


@pytest.fixture(scope="module")
def rerun(well_files, tmp_path_factory):
    """Another image of the same depths, run with the stored parameters and dips."""
    folder = tmp_path_factory.mktemp("rerun")
    stored = "--config", STORED / "params.toml", "--picks", STORED / "dips.csv"
    command(
        "fmi", "run", well_files / "image.npz", "--logs", well_files / "logs.las", *stored, "--no-plots", "-o", folder
    )
    return folder


def leaves(tree, path=()):
    if isinstance(tree, list) and tree and isinstance(tree[0], dict):
        tree = dict(enumerate(tree))
    if not isinstance(tree, dict):
        return {path: tree}
    return {key: leaf for name, part in tree.items() for key, leaf in leaves(part, (*path, name)).items()}


def test_every_stored_parameter_is_used(rerun):
    old, new = (leaves(tomllib.loads((folder / "params.toml").read_text())) for folder in (STORED, rerun))
    assert {key: new.get(key) for key in old} == old


def test_every_stored_pick_is_kept(rerun):
    for old, new in zip(rows(STORED / "dips.csv"), rows(rerun / "dips.csv"), strict=True):
        assert old.keys() <= new.keys()
        for column in ("depth", "type", "apparent_dip", "apparent_azimuth", "quality", "aperture_mm"):
            assert new[column] == old[column]


@pytest.mark.parametrize("name", ["image_curves.las", "porosity.las"])
def test_stored_curves_are_read_and_still_written(rerun, name):
    old, new = lasio.read(STORED / name), lasio.read(rerun / name)
    assert (new.curves[0].mnemonic, new.curves[0].unit) == ("DEPT", old.curves[0].unit.upper())  # as LAS spells it
    assert {(one.mnemonic, one.unit) for one in old.curves[1:]} <= {(one.mnemonic, one.unit) for one in new.curves}
    table = read_image_curves(STORED / name, petro.Settings().input, petro.Notes())
    for curve in old.curves[1:]:
        np.testing.assert_allclose(table[curve.mnemonic], curve.data)


def test_stored_curves_feed_the_commands(well_files, tmp_path):
    image = "--image-curves", STORED / "image_curves.las"
    command("petro", "run", well_files / "logs.las", *image, "--no-plots", "-o", tmp_path / "run")
    old = lasio.read(STORED / "porosity.las")
    np.testing.assert_allclose(curves(tmp_path / "run" / "porosity.csv")["P32"][:10], old["P32"][:10], rtol=1e-5)
    command("petro", "export", STORED / "porosity.las", "--format", "eclipse", "--layer", "1m", "-o", tmp_path / "deck")
    assert summary(tmp_path / "deck")["totals"]["active_layers"] >= 2


def test_the_summary_keeps_its_keys(rerun):
    old = json.loads((STORED / "summary.json").read_text(encoding="utf-8"))
    old.pop("left_out")  # its keys are findings
    assert leaves(old).keys() <= leaves(summary(rerun)).keys()


def test_a_stored_run_can_be_overwritten(well_files, tmp_path):
    folder = shutil.copytree(STORED, tmp_path / "run")
    command("petro", "run", well_files / "logs.las", "--no-plots", "--overwrite", "-o", folder)
    assert summary(folder)["command"] == "petro run"

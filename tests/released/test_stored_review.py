"""A reviewed run of 024ce2d opens whole. run_2 is the well of tests/fmi/review/well.py, and is never edited."""

import json
import tomllib
from pathlib import Path

import lasio
import numpy as np
import pytest
import tifffile

import petro
from fmi import Label
from fmi.io.edits import read_edits, write_edits
from tests.fmi.review.well import PALE_VUG, SECOND, VUG, pixels_and_depth, write_well
from tests.helpers import command, disc, rows, summary, trace
from tests.released.test_stored_run import leaves

STORED = Path(__file__).parent / "run_2"


@pytest.fixture(scope="module")
def rerun(tmp_path_factory):
    """With nothing but the stored parameters, which name the stored edits."""
    folder = tmp_path_factory.mktemp("rerun")
    write_well(folder, part=0.8)  # as it was then
    inputs = folder / "image.npz", "--logs", folder / "logs.las"
    command("fmi", "run", *inputs, "--config", STORED / "params.toml", "--no-plots", "-o", folder / "out")
    return folder / "out"


def test_stored_edits_are_read_and_written_whole(tmp_path):
    write_edits(tmp_path / "edits.json", read_edits(STORED / "edits.json", petro.Notes()))
    old, new = (leaves(json.loads((folder / "edits.json").read_text())) for folder in (STORED, tmp_path))
    assert old.items() <= new.items()


def test_every_stored_edit_still_applies(rerun):
    assert [line for line in summary(rerun)["assumptions"] if "9 of the 9 edits were applied, and 33%" in line]
    for old, new in zip(rows(STORED / "dips.csv"), rows(rerun / "dips.csv"), strict=True):
        assert [new[name] for name in ("type", "class", "status", "comment")] == [
            old[name] for name in ("type", "class", "status", "comment")
        ]
        assert float(new["depth"]) == pytest.approx(float(old["depth"]), abs=0.002)
    labels, depth = tifffile.imread(rerun / "labels.tif"), pixels_and_depth()[1]
    assert not labels[disc(depth, *VUG) | disc(depth, *PALE_VUG) | (trace(depth, *SECOND) > 0.5)].any()
    assert (labels[disc(depth, 1000.21, 95, 0.008)] == Label.VUG).all()
    assert (labels[np.abs(depth - 1002.825) < 0.07] == Label.ARTEFACT).all()


def test_every_stored_parameter_is_used(rerun):
    old, new = (leaves(tomllib.loads((folder / "params.toml").read_text())) for folder in (STORED, rerun))
    assert Path(new.pop(("picks", "edits_file"))).name == old.pop(("picks", "edits_file"))
    assert old.items() <= new.items()


@pytest.mark.parametrize("name", ["dips.csv", "vugs.csv", "traces.csv", "artefacts.csv"])
def test_tables_keep_their_columns_in_order(rerun, name):
    old, new = (list(rows(folder / name)[0]) for folder in (STORED, rerun))
    assert new[: len(old)] == old


@pytest.mark.parametrize("name", ["image_curves.las", "porosity.las"])
def test_stored_curves_are_still_written(rerun, name):
    old, new = ({(one.mnemonic, one.unit) for one in lasio.read(folder / name).curves} for folder in (STORED, rerun))
    assert old <= new


def test_the_summary_keeps_its_keys(rerun):
    assert leaves(summary(STORED) | {"left_out": {}}).keys() <= leaves(summary(rerun)).keys()

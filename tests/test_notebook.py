"""The library as it is used by hand: data frames, figures, and objects that print and iterate."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import fmi
import petro
from fmi.commands.write import write_features
from fmi.engine.tables import TABLES
from tests.helpers import rows

SETTINGS = fmi.Settings(image={"diameter": "8.5in", "rm": 0.05})


@pytest.fixture(scope="module")
def analysis():
    """With rows in every table."""
    well = fmi.make_well(fmi.WellDesign(seed=1, length=4, columns=180, step=0.004, open_per_m=2.5, damage=True))
    return fmi.analyse(fmi.ImageLog(well.image, well.depth, "conductivity"), SETTINGS)


@pytest.fixture(scope="module")
def in_feet(analysis):
    return replace(analysis, image=replace(analysis.image, depth_unit="ft"))


@pytest.fixture(scope="module")
def logs(well_files):
    return petro.read_logs(well_files / "logs.las")


@pytest.mark.parametrize("name", TABLES)
def test_a_frame_is_its_csv_file(analysis, tmp_path, name):
    write_features(tmp_path, analysis)
    frame = analysis.to_pandas(name)
    assert len(frame) > 0
    pd.testing.assert_frame_equal(frame, pd.read_csv(tmp_path / f"{name}.csv"), check_dtype=False, rtol=1e-12)


@pytest.mark.parametrize("name", TABLES)
def test_an_empty_frame_keeps_its_columns(analysis, name):
    frame = replace(analysis, picks=[], sets=[], vugs=analysis.vugs[:0], artefacts=[]).to_pandas(name)
    assert len(frame) == 0
    assert list(frame) == list(analysis.to_pandas(name))


def test_frames_are_in_metres_where_files_are_in_feet(in_feet, tmp_path):
    write_features(tmp_path, in_feet)
    frame = in_feet.to_pandas("dips")
    assert frame.attrs["depth_unit"] == "m"
    written = [0.3048 * float(row["depth"]) for row in rows(tmp_path / "dips.csv")]
    np.testing.assert_allclose(frame["depth"], written, rtol=0, atol=1e-4)


def test_an_unknown_table_is_refused(analysis):
    with pytest.raises(petro.InputError, match="Did you mean 'artefacts'"):
        analysis.to_pandas("artifacts")


def test_curves_as_a_frame():
    table = petro.LogTable(np.array([10.0, 11.0]), {"GR": petro.Curve(np.array([20.0, np.nan]), "gAPI")}, "ft")
    frame = table.to_pandas()
    pd.testing.assert_frame_equal(frame, pd.DataFrame({"GR": [20, np.nan]}, pd.Index([10.0, 11.0], name="DEPT")))
    assert frame.attrs == {"depth_unit": "m", "units": {"GR": "gAPI"}}
    frame.loc[10.0, "GR"] = 0
    assert table["GR"][0] == 20

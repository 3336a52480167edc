"""Logs with something round them, or in their names, that is no part of the standard."""

import zipfile

import numpy as np
import pytest

from petro.core.errors import InputError
from petro.io.logs.read import read_logs
from petro.io.text.code_pages import guess_code_page
from tests.petro.io.tables import saved

HEADER = "~V\nVERS. 2.0 :\n~W\nWELL. K-7 :\n~C\nDEPT.M :\nGR.GAPI :\nDT.US/F :\n~A\n"
LAS = HEADER + "800 31.0 70.0\n801 32.0 71.0\n802 33.0 72.0\n"


def logs_of(folder, text):
    (folder / "logs.las").write_bytes(text.encode())
    return read_logs(folder / "logs.las")


@pytest.mark.parametrize(
    "text",
    [
        LAS + "\0" * 200,
        LAS.rstrip() + "\x1a" + "\0" * 2_000_000,
        LAS + "*** End of data ***\n",
        LAS + "~ASCII remarks\nEdited twice\n",
        LAS.replace("~A", "~Curve history\nGR. was edited\n~A"),
        LAS.replace("~C", "~Data processing notes\nNone\n~C"),
        LAS.replace("~A", "~A\nDEPT GR DT\nM GAPI US/F\n--- --- ---"),
        LAS.replace("DEPT.M", "DEPT..M").replace("GR.GAPI", "GR GAPI"),
    ],
    ids=range(8),
)
def test_what_stands_round_the_data_changes_nothing(text, tmp_path):
    logs = logs_of(tmp_path, text)
    assert (logs.depth.tolist(), logs["GR"].tolist()) == ([800, 801, 802], [31, 32, 33])


@pytest.mark.parametrize("null", ["-9999", "*******", " Absent", " -nan(ind)"])
def test_more_nulls(null, tmp_path):
    np.testing.assert_equal(logs_of(tmp_path, LAS.replace(" 71.0", null))["DT"], [70, np.nan, 72])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (LAS.replace("32.0", "3\0\0\0"), "binary"),
        (LAS.replace("801", "Run two\n801"), "line 11"),
        (LAS + LAS.replace("K-7", "K-8").replace("80", "90"), "well K-8 follow those of K-7"),
    ],
    ids=range(3),
)
def test_damage_and_other_wells_are_refused(text, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        logs_of(tmp_path, text)


def test_a_name_may_end_in_its_unit(tmp_path):
    text = "Depth (m),CALI_cm,ILD_mmho,Bulk Density g/cc,NEUT_cps / 800,22,50,2.4,40 / 801,22,40,2.5,45"
    logs = read_logs(saved(tmp_path, text))
    assert {name: logs[name][0] for name in logs.curves} == pytest.approx({"RHOB": 2.4, "CALI": 0.22, "RT": 20})


@pytest.mark.parametrize("curve", ["C1. : Methane", "RT.RPM :", "NEUT.CNTS :", "DT.MIN/FT :"])
def test_a_mud_log_is_not_taken_for_wireline(curve, tmp_path):
    assert list(logs_of(tmp_path, LAS.replace("DT.US/F :", curve)).curves) == ["GR"]


def test_what_windows_adds_to_an_archive_is_passed_over(tmp_path):
    with zipfile.ZipFile(tmp_path / "logs.zip", "w") as archive:
        archive.writestr("logs.las", LAS)
        archive.writestr("Thumbs.db", "")
    assert len(read_logs(tmp_path / "logs.zip").depth) == 3


def test_short_western_names_are_not_japanese():
    assert guess_code_page("Röt,Åsgard".encode("cp1252")) == "cp1252"

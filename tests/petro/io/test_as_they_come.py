"""Workbooks, Petrel files and surveys with what their programs add, and rows that must not vanish unremarked."""

import zipfile

import numpy as np
import openpyxl
import pytest

from petro.core.errors import InputError
from petro.core.logs import Parameter
from petro.core.notes import Notes
from petro.io.logs.read import read_logs
from tests.helpers import command, table
from tests.petro.io.tables import core, picks, said, saved, survey, tops
from tests.petro.io.test_containers import xls, xlsx

PETREL = "# Petrel well tops / VERSION 2 / BEGIN HEADER / MD / Type / Surface / Dip angle / Dip azimuth"
PETREL += " / Locked to fault / END HEADER"


@pytest.mark.parametrize("write", [xlsx, xls])
def test_a_log_in_percent_cells_is_read_as_stored(write, tmp_path):
    rows = [["DEPTH (m)", "NPHI"], *([900 + row / 2, (0.003 + row / 2000, "0.0%")] for row in range(9))]
    assert read_logs(write(tmp_path / "book", {"A": rows}))["NPHI"][[0, -1]] == pytest.approx([0.003, 0.007])


def test_a_merged_number_is_one_measurement(tmp_path):
    rows = [["Depth (m)", "Porosity (%)", "K (mD)"], [900, 11, 4], [901, 17, None]]
    np.testing.assert_equal(core(xlsx(tmp_path / "book", {"A": rows}, ["B3:C3"]))["PERMEABILITY"], [4, np.nan])


def test_hidden_rows_are_left_out_and_counted(tmp_path):
    path, notes = xlsx(tmp_path / "a.xlsx", {"A": [["Name", "MD (m)"], ["A", 900], ["B", 910], ["C", 920]]}), Notes()
    book = openpyxl.load_workbook(path)
    book["A"].row_dimensions[3].hidden = True
    book.save(path)
    assert [name for name, _, _ in tops(path, notes)] == ["A", "C"]
    assert "1 rows of A are hidden" in notes.warnings[0]


def test_core_on_a_second_sheet_is_not_passed_over_in_silence(tmp_path):
    rows, notes = [["Depth (m)", "Porosity (%)"], [900, 11]], Notes()
    core(xlsx(tmp_path / "book", {"Core": rows, "More plugs": rows}), notes)
    assert "More plugs could hold core too" in notes.warnings[0]


def test_a_workbook_that_inflates_too_far_is_refused(tmp_path):
    path = xlsx(tmp_path / "book", {"A": [["Name", "MD (m)"], ["A", 900]]})
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/theme/theme2.xml", bytes(21_000_000))
    with pytest.raises(InputError, match="unpack to 21 MB"):
        tops(path)


@pytest.mark.parametrize(
    ("types", "names"), [("Horizon Other Fault Horizon", "AD"), ("Other Other Fault Other", "ABD")]
)
def test_only_petrels_horizons_start_zones(tmp_path, types, names):
    rows = (f'{900 + at} {kind} "{"ABCD"[at]}" 10 20 0' for at, kind in enumerate(types.split()))
    path = saved(tmp_path, " / ".join([PETREL, *rows]))
    assert "".join(name for name, _, _ in tops(path)) == names
    assert "tops of well" in command("petro", "info", path).stdout


@pytest.mark.parametrize(("last", "count"), [("Total", 2), ("Total depth", 3)])
def test_a_sum_is_no_top(tmp_path, last, count):
    assert len(tops(saved(tmp_path, f"Name,MD (m) / A,900 / B,910 / {last},1810"))) == count


def test_notes_under_a_survey_are_no_stations(tmp_path):
    text = "MD,Inc,Azi / 0,0,0 / 1000,10,45 / ,, / Tool:,Gyro, / All lengths are in feet.,, / Offsets from the well,,"
    assert survey(saved(tmp_path, text)).depth == pytest.approx([0, 304.8])


@pytest.mark.parametrize(
    ("heading", "angles", "deviation", "is_doubted"),
    [
        ("Inclination from vertical", (0, 20), [0, 20], False),
        ("Inclination from horizontal", (90, 70), [0, 20], False),
        ("Dip", (-90, -70), [0, 20], False),
        ("Inclination", (90, 70), [90, 70], True),
    ],
)
def test_a_surveys_angles_may_be_from_the_horizontal(tmp_path, heading, angles, deviation, is_doubted):
    notes = Notes()
    found = survey(saved(tmp_path, f"MD (m),{heading},Azimuth from north / 0,{angles[0]},5 / 900,{angles[1]},5"), notes)
    assert (found.deviation.tolist(), bool(notes.warnings)) == (deviation, is_doubted)


def test_petrels_two_azimuths_give_the_convergence(tmp_path):
    assert survey(saved(tmp_path, "MD INCL AZIM_TN AZIM_GN / 0 20 1 359.5 / 900 20 1 359.5")).convergence == 1.5


def test_two_columns_of_comments_refuse_nothing(tmp_path):
    assert len(picks(saved(tmp_path, "Depth (m),Dip,Azimuth,Type,Notes,Remarks / 900,10,20,Bed,a,b"))) == 1


@pytest.mark.parametrize(("uwi", "is_doubted"), [("15-191-22591", False), ("15-191-22592", True)])
def test_a_table_may_name_the_well_by_its_number(tmp_path, uwi, is_doubted):
    logs, notes = table([900, 901], GR=20), Notes()
    logs.well, logs.parameters = "K-7", {"UWI": Parameter(uwi)}
    tops(saved(tmp_path, "uwi,formation,depth / 1519122591,A,900"), notes, logs)
    assert bool(notes.warnings) == is_doubted


def test_a_row_that_begins_like_a_comment_is_read_or_counted(tmp_path):
    notes = Notes()
    found = tops(saved(tmp_path, "Name,MD (m) / A,900 / #2 Sand,910 / # C,920 / # a remark / D,930"), notes)
    assert [name for name, _, _ in found] == ["A", "#2 Sand", "D"]
    assert "line 4: it begins as a comment" in said(notes)


def test_a_second_data_section_of_one_row_is_kept(tmp_path):
    text = "~V / VERS. 2.0 : / ~C / DEPT.M : / RHOB.G/C3 : / ~A / 900 2.4 / 901 2.5 / ~A / 902 2.6"
    assert read_logs(saved(tmp_path, text))["RHOB"].tolist() == [2.4, 2.5, 2.6]

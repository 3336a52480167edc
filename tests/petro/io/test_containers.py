"""Tables in workbooks and archives, and logs in LIS."""

import gzip
import hashlib
import zipfile

import numpy as np
import openpyxl
import pytest
import xlwt

from petro.core.errors import InputError
from petro.core.notes import Notes
from petro.io.logs.read import read_logs
from tests.helpers import command, count_refusals, summary
from tests.lis_files import write_lis
from tests.petro.io.tables import core, said, saved, survey, tops

LAS = "~V / VERS. 2.0 : / ~C / DEPT.M : / RHOB.G/C3 : / ~A / 900 2.4 / 901 2.5"
SHEETS = {
    "Read me": [["Prepared for the field study"]],
    "A": [["Picks of K-7"], [], ["Formation", "MD (m)"], ["Ilam", 914.125], ["Sarvak", "952.5"]],
    "B": [["Depth (m)", "Porosity (%)", "Kh"], [914.125, (0.12, "0.0%"), 1.125], [915, (8, '0"%"'), "<0.01"]],
    "C": [["MD", "Inc", "Azi"], [0, 0, 0], [900, 45, 90]],
    "D": [["MD", "Inc", "Azi"], [0, 0, 0], [900, 50, 90]],
}


def cells(rows):
    for row, values in enumerate(rows):
        for column, value in enumerate(values):
            yield row, column, *(value if isinstance(value, tuple) else (value, "General"))


def xlsx(path, sheets, merged=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row, column, value, form in cells(rows):
            sheet.cell(row + 1, column + 1, value).number_format = form
        for span in merged:
            sheet.merge_cells(span)
    book.save(path)
    return path


def xls(path, sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for row, column, value, form in cells(rows):
            sheet.write(row, column, value, xlwt.easyxf(num_format_str=form))
    book.save(path)
    return path


@pytest.mark.parametrize("write", [xlsx, xls])
def test_each_kind_finds_its_sheet(write, tmp_path):
    path, notes = write(tmp_path / "book", SHEETS), Notes()
    assert tops(path, notes) == [("Ilam", 914.125, 952.5), ("Sarvak", 952.5, np.inf)]
    assert "the sheet A, not Read me, B, C, D" in said(notes)
    plugs = core(path)
    np.testing.assert_allclose([plugs["POROSITY"], plugs["PERMEABILITY"]], [(0.12, 0.08), (1.125, np.nan)])
    with pytest.raises(InputError, match=r"C, D could each .* --sheet"):
        survey(path)
    assert survey(path, sheet="d").deviation[-1] == 50
    assert len(tops(path, sheet="survey=D")) == 2
    with pytest.raises(InputError, match="no sheet 'E'"):
        survey(path, sheet="E")
    assert count_refusals(path, lambda: tops(path)) > 0


def test_merged_cells_span_their_columns_and_rows(tmp_path):
    rows = [
        ["Well", "Depth", "Permeability", None],
        [None, "(m)", "Vertical", "Horizontal"],
        ["K-7", 900, 1, 10],
        [None, 901, 2, 20],
        ["K-8", 900, 3, 30],
    ]
    path = xlsx(tmp_path / "book", {"Core": rows}, ["A1:A2", "C1:D1", "A3:A4"])
    assert core(path, well="K-7")["PERMEABILITY"].tolist() == [10, 20]


def test_a_formula_that_was_never_computed_is_not_an_empty_cell(tmp_path):
    with pytest.raises(InputError, match="formula"):
        core(xlsx(tmp_path / "book", {"Core": [["Depth", "Perm"], [900, 5], [901, "=2*B2"]]}))


def test_logs_in_a_workbook(tmp_path):
    path = xlsx(tmp_path / "book", {"Logs": [["DEPTH", "RHOB"], ["m", "g/cc"], [900, 2.4], [901, 2.5]]})
    assert read_logs(path)["RHOB"].tolist() == [2.4, 2.5]


def zipped(path, **files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return path


def test_an_archive_of_one_file_is_that_file(tmp_path):
    content, packed = saved(tmp_path, LAS).read_bytes(), tmp_path / "logs.gz"
    packed.write_bytes(gzip.compress(content))
    alone = zipped(tmp_path / "logs.zip", **{"../a/logs.las": content, "__MACOSX/._logs.las": b"0"})
    assert read_logs(packed)["RHOB"].tolist() == read_logs(alone)["RHOB"].tolist() == [2.4, 2.5]
    command("petro", "run", packed, "--no-plots", "-o", tmp_path / "out")
    assert summary(tmp_path / "out")["inputs"][0]["sha256"] == hashlib.sha256(packed.read_bytes()).hexdigest()
    for path in (packed, alone):
        assert count_refusals(path, lambda path=path: read_logs(path)) > 0


def test_an_archive_that_cannot_be_used_says_why(tmp_path, monkeypatch):
    with pytest.raises(InputError, match=r"2 files \(a, b\)\. Unpack it"):
        read_logs(zipped(tmp_path / "two.zip", a=LAS, b=LAS))
    (tmp_path / "cut.gz").write_bytes(gzip.compress(LAS.encode())[:-12])
    with pytest.raises(InputError, match="truncated"):
        read_logs(tmp_path / "cut.gz")
    monkeypatch.setattr("petro.io.text.archives._LARGEST", 1000)
    with pytest.raises(InputError, match="unpacks to more"):
        read_logs(zipped(tmp_path / "large.zip", a="0" * 2000))


@pytest.mark.parametrize("tape_image", [False, True])
def test_logs_from_lis(tape_image, tmp_path):
    curves = {
        "DEPT": ([360120, 360060, 360000], ".1IN"),
        "GR": ([40, -999.25, 20], "GAPI"),
        "RHOB": ([2.5, 2.25, 2.375], "G/C3"),
    }
    path = write_lis(tmp_path / "tape", curves, {"WN": ("K-7 ", ""), "BS": (8.5, "IN")}, tape_image)
    logs = read_logs(path)
    assert (logs.well, logs.depth_unit) == ("K-7", "ft")
    np.testing.assert_allclose(
        [logs.depth / 0.3048, logs["GR"], logs["RHOB"], logs["BS"]],
        [(3000, 3000.5, 3001), (20, np.nan, 40), (2.375, 2.25, 2.5), [0.2159] * 3],
    )
    path.write_bytes(path.read_bytes()[:-85])
    with pytest.raises(InputError, match="LIS"):
        read_logs(path)

"""What a header or a mnemonic says of a curve, and what a written header keeps."""

import lascheck
import lasio
import numpy as np
import pytest

from petro.core.logs import Parameter
from petro.core.notes import Notes
from petro.io.logs.header import header_depth
from petro.io.logs.read import read_logs
from petro.io.results.write import write_las
from petro.settings import Settings
from tests.helpers import command, table


def las_file(folder, curves, well="", parameters="", unit="M"):
    """`curves` maps each line of ~Curve to its value."""
    rows = "".join(f"{depth} {' '.join(map(str, curves.values()))}\n" for depth in (2500, 2500.5, 2501))
    head = f"~V\nVERS. 2.0 :\nWRAP. NO :\n~W\nNULL. -999.25 :\n{well}\n~P\n{parameters}\n~C\nDEPT.{unit} :\n"
    (folder / "logs.las").write_text(head + "\n".join(curves) + "\n~A\n" + rows, encoding="utf-8")
    return folder / "logs.las"


@pytest.mark.parametrize(
    ("curves", "matrix", "expected"),
    [
        ({"NPHI_SAN.V/V :": 0.3, "NPHI_LIM.V/V :": 0.2}, "", 0.2),
        ({"NPHI.V/V :": 0.3, "NPHL.V/V :": 0.2}, "SAND", 0.2),
        ({"NPHI.V/V :": 0.2}, "LIME", 0.2),
        ({"NPHI.V/V :": 0.2}, "SAND", 0.168),
        ({"TNPH_SS.V/V :": 0.2}, "LIME", 0.168),
        ({"NPHS.% :": 20}, "", 0.168),
        ({"NPHI.SPU :": 20}, "", 0.168),
        ({"NPOR.V/V : Neutron porosity, dolomite matrix": 0.2}, "", 0.228),
        ({"NPHI.V/V :": 0.2}, "Dolomite", 0.228),
    ],
)
def test_the_neutron_comes_in_limestone_units(tmp_path, curves, matrix, expected):
    notes = Notes()
    logs = read_logs(las_file(tmp_path, curves, parameters=f"MATR. {matrix} :"), notes=notes)
    assert logs["NPHI"] == pytest.approx(expected)
    assert any("converted to limestone" in warning for warning in notes.warnings) == (expected != 0.2)


def test_an_unknown_matrix_is_reported_and_the_user_settles_it(tmp_path):
    path, notes = las_file(tmp_path, {"NPHI.V/V :": 0.2}, parameters="MATR. 2.65 :"), Notes()
    assert read_logs(path, notes=notes)["NPHI"] == pytest.approx(0.2)
    assert "'2.65'" in notes.warnings[0]
    assert read_logs(path, Settings(input={"neutron_matrix": "sandstone"}))["NPHI"] == pytest.approx(0.168)


def test_logs_made_while_drilling(tmp_path):
    curves = {"A40H.OHMM :": 9, "P16H.OHMM :": 7, "P40H.OHMM :": 12, "DRHB.K/M3 :": -30, "TVD. :": 2000}
    logs = read_logs(las_file(tmp_path, curves, unit="FT"))
    assert [logs[role][0] for role in ("RT", "DRHO", "TVD")] == pytest.approx([12, -0.03, 609.6])


@pytest.mark.parametrize("unit", ["M", "FT"])
def test_the_well_header_reaches_the_results_and_lascheck_accepts_them(tmp_path, unit):
    well = "WELL. A-1 :\nUWI. 0012345 :\nAPI. 15-191-22591 :\nFLD. Ahvāz :\nCOUN. Sumner :\nLATI.DEG 37.3153 :"
    curves = {"RHOB.G/C3 :": 2.5, "NPHI.V/V :": 0.12, "DT.US/F :": 62}
    path = las_file(tmp_path, curves, well, "EKB.F 1272.5 :\nFL.CC 9.2 : Fluid loss\nRW. 0.05 :", unit)
    for name, file in (("run", "porosity.las"), ("rockphysics", "elastic.las")):
        command("petro", name, path, "--no-plots", "-o", tmp_path / name)
        kept = read_header(tmp_path / name / file)
        assert [kept[key] for key in ("UWI", "API", "FLD", "CNTY", "LOC")] == [
            "0012345",
            "15-191-22591",
            "Ahvāz",
            "Sumner",
            "",
        ]
        assert (kept["LATI"], kept["EKB"], "RW" in kept) == (37.3153, 1272.5, False)
        assert lascheck.read(str(tmp_path / name / file)).get_non_conformities() == []


def read_header(path):
    las = lasio.read(path)
    return {item.mnemonic: item.value for item in (*las.well, *las.params)}


def test_a_parameter_cannot_break_the_header(tmp_path):
    logs = table(np.arange(3.0), GR=10)
    logs.parameters = {"NOTE": Parameter("a: b\n~A", "0.1 in"), "NULL": Parameter("10"), "STEP": Parameter("7")}
    write_las(logs, tmp_path / "a.las")
    kept = read_header(tmp_path / "a.las")
    assert (kept["NOTE"], kept["NULL"], kept["STEP"]) == ("a; b ~A", -999.25, 1)


@pytest.mark.parametrize(
    ("line", "value", "role", "expected"),
    [
        ("DT_SHEAR.US/F", 120, "DTS", 120),
        ("DT_S.US/F", 120, "DTS", 120),
        ("DT_ST.US/F", 210, "DTST", 210),
        ("DTCO_S.US/F", 70, "DT", 70),
        ("DT . US/M  60 520 32 00", 160, "DT", 48.768),
        ("DT.[us/metre]", 160, "DT", 48.768),
        ("CALI.centimetres", 22, "CALI", 0.22),
        ("ILD.MMHOS", 50, "RT", 20),
        ("CNLS.PU", 12, "NPHI", 0.12),
        ("RHOB_MATRIX.G/C3", 2.71, "RHOB", None),
        ("DT_MUD.US/F", 189, "DT", None),
        ("RT_LOG10.", 1.5, "RT", None),
        ("RT.log(ohmm)", 1.5, "RT", None),
        ("NEUT.NAPI", 25, "NPHI", None),
    ],
)
def test_a_suffix_or_a_unit_tells_what_a_curve_is(tmp_path, line, value, role, expected):
    logs = read_logs(las_file(tmp_path, {"GR.GAPI :": 30, f"{line} :": value}))
    assert {name for name in logs if name[0] != "_"} == ({"GR", role} if expected else {"GR"})
    assert expected is None or logs[role] == pytest.approx(expected)


@pytest.mark.parametrize("entry", ["CSGL. 1000 FT", "CSGD.IN 9 5/8 @ 304.8 m", "CSGD. 7 in @ 304.8"])
def test_a_casing_shoe_as_it_is_typed(tmp_path, entry):
    logs = read_logs(las_file(tmp_path, {"GR.GAPI :": 30}, parameters=f"{entry} :"))
    assert header_depth(logs.parameters, "m", "CSGL", "CSGD") == pytest.approx(304.8)


def test_a_null_with_no_sign_and_depths_with_one(tmp_path):
    (tmp_path / "logs.csv").write_text("DEPTH_M,GR\n-999.5,30\n-999.75,999.25\n-1000,50\n")
    notes = Notes()
    assert read_logs(tmp_path / "logs.csv", notes=notes)["GR"] == pytest.approx([50, np.nan, 30], nan_ok=True)
    assert "every depth is negative" in notes.warnings[0]

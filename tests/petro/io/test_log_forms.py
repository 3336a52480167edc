"""One set of logs, saved in every form that logs come in."""

import numpy as np
import pytest

from petro.core.errors import InputError
from petro.core.notes import Notes
from petro.io.formats.log_file import read_tables
from petro.io.logs.read import read_logs
from petro.io.tables.survey import read_survey
from petro.io.tables.tops import read_tops
from petro.settings import Settings
from petro.settings.reading import Input
from petro.stages.evaluation import evaluate
from tests.dlis_files import write_dlis
from tests.helpers import command, count_refusals, refusal

DEPTH = 1000 + 0.25 * np.arange(12)
GR, RHOB, NPHI, DT = (
    20 + 3.0 * np.arange(12),
    2.6 - 0.01 * np.arange(12),
    0.06 + 0.01 * np.arange(12),
    55.0 + np.arange(12),
)
RHOB[4] = np.nan
TABLE = np.c_[DEPTH, GR, RHOB, NPHI, DT]
CURVES = "DEPT.M GR.GAPI RHOB.G/C3 NPHI.V/V DT.US/F"


def body(table=TABLE, separator=" ", null="-999.25"):
    return "".join(separator.join(null if value != value else f"{value:.10g}" for value in row) + "\n" for row in table)


def las(data=None, curves=CURVES, version="2.0", wrap="NO", well="WELL. W-1 : Well\n", titles=("~Curve", "~A")):
    header = f"~Version\nVERS. {version} :\nWRAP. {wrap} :\n~Well\nNULL. -999.25 :\n{well}"
    return (
        header
        + titles[0]
        + "\n"
        + "".join(f"{curve} : a curve\n" for curve in curves.split())
        + titles[1]
        + "\n"
        + (data or body())
    )


def wrapped(*cuts):
    return "".join(
        " ".join(part) + "\n" for line in body().splitlines() for part in np.split(np.array(line.split()), cuts)
    )


TOPS = "~Tops_Definition\nTOPN. :\nTOPT.M :\n~Tops_Data | Tops_Definition\nArbuckle,1001\n"
FORMS = {
    "plain": las(),
    "version 1.2": las(version="1.2", well="WELL. WELL : W-1\n"),
    "other mnemonics": las(curves="MD.M GR_EDTC.GAPI RHOZ.G/CM3 TNPH.CFCF DTCO.US/FT"),
    "other units": las(body(TABLE * [1 / 0.3048, 1, 1000, 100, 1 / 0.3048]), "DEPT.FT GR.API DEN.K/M3 NPOR.PU AC.US/M"),
    "no units": las(body(TABLE * [1, 1, 1000, 100, 1 / 0.3048]), "DEPT.M GR. DEN. NEU. DTC."),
    "wrong units": las(body(TABLE * [1, 1, 1000, 100, 1 / 0.3048]), "DEPT.M GR. RHOB.G/C3 NPHI.V/V DT.US/M"),
    "a fraction labelled percent": las(curves=CURVES.replace("V/V", "%")),
    "tenths of an inch": las(body(TABLE / [0.00254, 1, 1, 1, 1])).replace("DEPT.M", "DEPT.0.1 in"),
    "date and time": las(body().replace("\n", " 2020-01-31 12:00:05\n"), CURVES + " TIME."),
    **{f"null {null}": las(body(null=null)) for null in ("-9999", "-999.000", "-32767", "********", "NaN")},
    "commas": las(body(separator=",")),
    "commas and spaces": las(body(separator=", ", null="")),
    "version 3 among other sets": las(body(separator=","), version="3.0", titles=(TOPS + "~Log_Definition", "~Log_Data | Log_Definition")) + TOPS,
    "version 3, named": las(version="3.0", titles=("~Main_Definition", "~Main_Data | Main_Definition")) + TOPS,
    "version 3, two runs": las(body(TABLE[:6]), version="3.0", titles=("~Log_Definition[1]", "~Log_Data[1] | Log_Definition[1]")) + "~Log_Data[2] | Log_Definition[1]\n" + body(TABLE[6:]),
    "wrapped": las(wrapped(1, 3), wrap="YES"),
    "wrapped with even lines": las(wrapped(1, 2, 3, 4), wrap="YES"),
    "says wrapped but is not": las(wrap="YES"),
    "a section after the data": las() + "~Other\nA remark.\n",
    "names after ~A": las("DEPT GR RHOB NPHI DT\n" + body()),
    "two curves named GR": las(body(np.c_[TABLE, 5 * GR]), CURVES + " GR.GAPI"),
    "a constant curve beside them": las(body(np.c_[TABLE, 0 * GR + 8.5]), CURVES + " CALI.IN"),
    "upward": las(body(TABLE[::-1])),
    "a header that disagrees": las(well="STRT.M 5 :\nSTOP.M 6 :\nSTEP.M 0.1 :\n"),
    "old line ends": las().replace("\n", "\r") + "\x1a",
    "csv": "DEPTH,GR,RHOB,NPHI,DT\n" + body(separator=",", null=""),
    "csv with a title and units": "Well W-1, run 2\n\nMD;GR;RHOB;NPHI;DT\nm;API;g/cc;v/v;us/ft\n" + body(separator=";", null="#N/A").replace(".", ","),
    "csv with units in the names": "Depth [m]\tGR (API)\tRHOB (g/cc)\tNPHI (v/v)\tDT (us/ft)\n" + body(separator="\t"),
    "csv quoted": '"DEPTH","GR","RHOB","NPHI","DT"\n' + "".join(f'"{line}"\n' for line in body(separator='";"').replace(".", ",").replace(";", ",").splitlines()),
    "csv with dashes for units": "DEPTH,GR,RHOB,NPHI,DT\n-,-,-,-,-\n" + body(separator=","),
    "csv with spaces": "# exported\nDEPTH  GR  RHOB  NPHI  DT\n" + body(separator="   "),
}  # fmt: skip


def saved(tmp_path, text, encoding="utf-8", name="logs é.las"):
    (tmp_path / name).write_bytes(text.encode(encoding))
    return tmp_path / name


def assert_right(logs):
    np.testing.assert_allclose(
        np.c_[logs.depth, *(logs[name] for name in ("GR", "RHOB", "NPHI", "DT"))], TABLE, rtol=1e-7
    )
    np.testing.assert_allclose(evaluate(logs).curves["PHI_SONIC"], (DT - 47.6) / 141.4, rtol=1e-6)


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_logs(form, tmp_path):
    assert_right(read_logs(saved(tmp_path, FORMS[form])))


def test_logs_from_dlis(tmp_path):
    frame = {
        "TDEP": (DEPTH[::-1] / 0.00254, "0.1 in"),
        "GR": (GR[::-1], "gAPI"),
        "RHOZ": (np.nan_to_num(RHOB, nan=-999.25)[::-1], "g/cm3"),
    }
    other = {"TDEP": (DEPTH, "m"), "TNPH": (NPHI, "m3/m3"), "DTCO": (DT, "us/ft"), "WF": (np.ones((12, 9)), "")}
    assert_right(read_logs(write_dlis(tmp_path / "logs.dlis", [frame], [other])))


def test_files_on_other_steps_and_in_other_units_are_merged(tmp_path):
    feet = np.arange(3280, 3292, 0.5)
    sonic = las(body(np.c_[feet, 55 + (feet * 0.3048 - 1000) * 4]), "DEPT.F DT.US/F")
    logs = read_logs(
        [saved(tmp_path, sonic, name="a"), saved(tmp_path, las(body(TABLE[:, :4]), CURVES[:-8]), name="b")]
    )
    assert_right(logs.rows(np.isin(logs.depth, DEPTH)))
    assert logs.depth[-1] == pytest.approx(feet[-1] * 0.3048)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Åsgard چاه", "utf-8"), ("Åsgard", "utf-8-sig"), ("Скважина", "utf-16"), ("Åsgard", "utf-16-le"),
        ("Åsgard", "cp1252"), ("Скважина Северная 7", "cp1251"), ("بئر الشمال 7", "cp1256"), ("15_9", "ascii"), ("0012", "ascii"),
    ],
)  # fmt: skip
def test_the_well_name_stays_as_written(name, encoding, tmp_path):
    assert read_logs(saved(tmp_path, las(well=f"WELL. {name} : Well\n"), encoding)).well == name


def test_version_1_2_has_its_values_after_the_colon(tmp_path):
    assert read_logs(saved(tmp_path, FORMS["version 1.2"])).well == "W-1"


@pytest.mark.parametrize(
    ("form", "note"),
    [
        ("two curves named GR", "--curve GR=NAME"), ("upward", "reversed"), ("a header that disagrees", "STRT"),
        ("date and time", "TIME"), ("wrong units", "labelled V/V"), ("no units", "no unit"), ("csv", "no depth unit"),
        ("version 3, named", "TOPS"),
    ],
)  # fmt: skip
def test_every_guess_is_reported(form, note, tmp_path):
    notes = Notes()
    read_logs(saved(tmp_path, FORMS[form]), notes=notes)
    assert note in " ".join(notes.assumptions + notes.warnings)


def test_a_constant_log_is_reported(tmp_path):
    notes = Notes()
    read_logs(saved(tmp_path, las(body(TABLE * [1, 0, 1, 1, 1] + [0, 30, 0, 0, 0]))), notes=notes)
    assert notes.warnings == ["logs é.las: GR is constant, so it may not be a measurement."]


def test_a_copied_row_is_kept_and_a_contradicting_one_dropped(tmp_path):
    logs = read_logs(saved(tmp_path, las(body(np.r_[TABLE, TABLE[4:5], TABLE[7:8] * [1, 2, 1, 1, 1]]))))
    np.testing.assert_array_equal(logs["GR"], np.sort(np.r_[GR, GR[4]]))


def test_curve_chooses_between_two_of_one_name(tmp_path):
    logs = read_logs(saved(tmp_path, FORMS["two curves named GR"]), Settings(curves={"gr": "GR:2"}))
    np.testing.assert_allclose(logs["GR"], 5 * GR)


def test_a_named_data_set_of_version_3(tmp_path):
    survey = "~Inclinometry_Definition\nMD.M :\nDEVI.DEG :\nAZIM.DEG :\n~Inclinometry_Data | Inclinometry_Definition\n0,1,20\n900,3,40\n"
    assert list(read_survey(saved(tmp_path, las(version="3.0") + survey), Input(), Notes()).azimuth) == [20, 40]


BAD = {
    "line 17: 4 values for 5 curves": las().replace("1000.75 29 ", "1000.75 "),
    "line 14: 4 values for 5 curves": las(body(TABLE[:, :4])),
    "no ~A section": las().partition("~A")[0],
    "line 15, column 2: '2x' is not a number": las().replace(" 23 ", " 2x "),
    "wrapped row": las(wrapped(1, 3).replace("0.07 56", "0.07"), wrap="YES"),
    "truncated": las(well="STRT.M 1000 :\nSTOP.M 1010 :\n")[:-2],
    "every value is null": las(body(TABLE * [1, np.nan, np.nan, np.nan, np.nan])),
    "not by depth": las(curves=CURVES.replace("DEPT.M", "TIME.S")),
    "no usable log": las(curves="DEPT.M A. B. C. D."),
    "no header": body(separator=","),
    "semicolons": "DEPTH,GR,RHOB\n1000,25,20,5,2,61\n1000,5,23,5,2,59\n",
    "decimal or thousands": "DEPTH;GR\n1000,5;20\n1.001;21\n",
    "line 3: 2 values where the table has 3": "DEPTH,GR,DT\n1,20,60\n2,20\n3,20,60\n4,21,60\n",
    "line 2, column 1: 'c. 1'": "DEPTH,GR,DT\nc. 1,20,60\n2,20,60\n3,20,60\n",
    "several wells": "WELL,DEPTH,GR\nA,1,20\nB,1,30\n",
}


@pytest.mark.parametrize("cause", BAD)
def test_bad_logs_are_refused_with_their_cause(cause, tmp_path):
    message = refusal("petro", "run", saved(tmp_path, BAD[cause]), "-o", tmp_path / "out")
    assert cause in message
    assert "logs é.las" in message
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    "form", ["plain", "wrapped", "version 3 among other sets", "csv quoted", "csv with a title and units"]
)
def test_damaged_logs_give_an_input_error_or_a_result(form, tmp_path):
    path = saved(tmp_path, FORMS[form])
    assert count_refusals(path, lambda: evaluate(read_logs(path))) > 0


def test_an_unknown_curve_or_role_offers_the_nearest(tmp_path):
    for choice, hint in (({"RHOB": "RHOBB"}, "'RHOB'"), ({"NPHY": "NPHI"}, "'NPHI'")):
        with pytest.raises(InputError, match=f"Did you mean {hint}"):
            read_logs(saved(tmp_path, las()), Settings(curves=choice))


def test_info_gives_units_and_roles(tmp_path):
    (line,) = [
        line
        for line in command("petro", "info", saved(tmp_path, FORMS["other units"])).stdout.splitlines()
        if "DEN" in line
    ]
    assert line.split() == ["DEN", "K/M3", "11", "2490", "2600", "RHOB", "(bulk", "density)"]


def test_real_files(data):
    tables = {path.name: read_tables(path, Input(), Notes())[0] for path in (data / "logs").iterdir()}
    two, three = tables["wellington_las2.las"], tables["wellington_las3.las"]
    assert len(two.depth) == 9341
    np.testing.assert_array_equal(two.depth, three.depth)
    for name in two.curves:
        np.testing.assert_array_equal(two[name], three[name])
    assert min(np.nanmin(curve.values, initial=0) for curve in tables["f03_02.las"].curves.values()) > -999
    for path in (data / "logs").iterdir():
        assert 0.01 < evaluate(read_logs(path)).curves.mean("PHIT") < 0.3


def test_a_line_break_in_a_quoted_cell_is_a_space(tmp_path):
    (tmp_path / "tops.csv").write_text('NAME,"TOP\n(m)"\n"Upper\nKhami",10\n8.5" hole,20\n')
    tops = read_tops(tmp_path / "tops.csv", Input(), Notes(), "ft")
    assert tops == [("Upper Khami", 10, 20), ('8.5" hole', 20, np.inf)]


def test_a_row_that_begins_with_a_spreadsheet_error_is_no_comment(tmp_path):
    (tmp_path / "tops.csv").write_text("TOP,NAME\n5,A\n#DIV/0!,B\n20,C\n")
    with pytest.raises(InputError, match="line 3"):
        read_tops(tmp_path / "tops.csv", Input(), Notes(), "m")

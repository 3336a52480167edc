"""Logs that bend the standard, or contradict themselves."""

import numpy as np
import pytest

from petro.core.errors import InputError
from petro.core.notes import Notes
from petro.io.logs.read import read_logs
from tests.petro.io.tables import saved

HEAD = "~V / VERS. 2.0 : / ~W / NULL. -1 : / WELL. K-7 :"
CURVES = "DEPT.M : / GR.GAPI : / RT.OHMM :"
DATA = "900.0 20 4.00 / 900.5 -1 5.00 / 901.0 40 8.00"


def las(head=HEAD, curves=CURVES, between="", title="~A", data=DATA):
    return " / ".join(filter(None, [head, "~C", curves, between, title, data]))


FORMS = {
    "remarks after the curves": las(between="~Casing / 9.625 in at 850 m / ~Annotations / none"),
    "a stray title": las(curves=f"~Wireline run 1 / {CURVES}"),
    "titles in another language": las(title="~Aufzeichnung").replace("~C", "~Courbes"),
    "a long preamble": "Released by the survey under licence / " * 300 + las(),
    "colons in descriptions": las(HEAD.replace("-1 :", "-1 : Null: none").replace("K-7 :", "K-7 : Name: short")),
    "a dot before a name": las(curves=CURVES.replace("RT", ".RT")),
    "words for nothing": las(data=DATA.replace("-1", "(null)") + " / 901.5 ERR ERR"),
    "values that touch": las(data=DATA.replace(" -1", "-999.250")),
    "two tables": las(curves="DEPT.M : / GR.GAPI :", data="900 20 / 900.5 -1 / 901 40 / ~Curve / DEPT.M : / RT.OHMM : / ~A / 900 4 / 900.5 5 / 901 8"),
    "the curve list twice": las(between=f"~Curve / {CURVES}"),
    "a suffix": las(title="~Main_Data_1A | Main_Definition_1A").replace("~C", "~Main_Definition_1A"),
    "a counter first": las(curves=f"INDEX. : / {CURVES}", data="1 900 20 4 / 2 900.5 -1 5 / 3 901 40 8"),
    "conductivity": las(curves="DEPT.M : / GR.GAPI : / ILD.MS/M :", data="900 20 250 / 900.5 -1 200 / 901 40 125"),
    "csv with a counter": "Well: K-7 / index,Depth_metres,GR,RT / 0,900,20,4 / 1,900.5,,5 / 2,901,40,8",
}  # fmt: skip
CONTRADICTIONS = {
    "DEPT is in M, but STRT, STOP or STEP is in FT": las(HEAD + " / STRT.FT 900 :"),
    "headed DEPT, GR, RT": las(curves="DEPT.M : / RT.OHMM : / GR.GAPI :", title="~A DEPT GR RT"),
    "STOP is out of date": las(HEAD + " / STOP.M 950 :"),
    "both K-7 and K-8": las(HEAD + " / WELL. K-8 :"),
    "CPS is not a unit of neutron porosity": las(curves=CURVES + " / NEUT.CPS :", data=DATA.replace(".00", ".00 30.0")),
}


@pytest.mark.parametrize("form", FORMS | CONTRADICTIONS)
def test_every_form_gives_the_same_logs(form, tmp_path):
    path, notes = saved(tmp_path, (FORMS | CONTRADICTIONS)[form]), Notes()
    path.write_bytes(path.read_bytes().rstrip())  # a last line with no end is still whole
    logs = read_logs(path, notes=notes)
    assert (logs.well, list(logs)) == ("K-7", ["GR", "RT"])
    np.testing.assert_allclose(
        np.c_[logs.depth, logs["GR"], logs["RT"]][:3].T, [(900, 900.5, 901), (20, np.nan, 40), (4, 5, 8)]
    )
    assert [form in warning for warning in notes.warnings] == [True] * (form in CONTRADICTIONS)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (las(data=DATA.replace(" 5.00", "")), "2 values for 3 curves"),
        (las(data=DATA.replace(" 8.00", "")), "2 values for 3 curves"),
        (las(title="", data=""), "no ~A section"),
        (las(curves=CURVES.replace("DEPT", "TVD")), "along the hole"),
        ("index,GR / 0,20 / 1,30 / 2,40", "only counts the rows"),
        ("DEPTH,GR,RT / 900,20,4 / 901,30,5 / 902,40 / 903,40,5", "2 values where the table has 3"),
    ],
)
def test_a_whole_file_is_not_called_truncated(text, cause, tmp_path):
    with pytest.raises(InputError, match=cause) as refused:
        read_logs(saved(tmp_path, text))
    assert "truncated" not in str(refused.value).removeprefix(str(tmp_path))


def test_a_last_value_that_is_cut_is_refused(tmp_path):
    path = saved(tmp_path, las(HEAD + " / STOP.M 950 :"))
    path.write_bytes(path.read_bytes()[:-2])
    with pytest.raises(InputError, match="in mid-value"):
        read_logs(path)

"""What the rest of a table says of a column: its neighbours, the rows above its heading, and its title."""

import numpy as np
import pytest

from petro.core.errors import InputError
from petro.core.notes import Notes
from petro.io.tables.pick_types import HEALED, INDUCED, OPEN, meaning_of
from tests.petro.io.tables import core, picks, said, saved, survey, tops

LEASES = "Lease,Well No,Formation,Top (m) / Abel,1,Simpson,900 / Abel,2,Simpson,910 / Baker,1,Viola,850"


def test_k_among_elements_is_potassium(tmp_path):
    path, notes = saved(tmp_path, "Depth (m),Por,Th (ppm),K / 900,12,8,1.5"), Notes()
    assert "PERMEABILITY" not in core(path, notes)
    assert "taken for potassium" in notes.warnings[0]
    assert core(path, columns={"permeability": "K"})["PERMEABILITY"] == [1.5]


@pytest.mark.parametrize("heading", ["K2O", "K-feldspar", "K (GPa)", "Perm perpendicular", "Perméabilité verticale"])
def test_other_columns_are_no_permeability(heading, tmp_path):
    assert "PERMEABILITY" not in core(saved(tmp_path, f"Depth (m),Por,{heading} / 900,12,1.5"))


def test_wells_of_one_number_on_two_leases(tmp_path):
    path = saved(tmp_path, LEASES)
    with pytest.raises(InputError, match=r"several wells \(Abel, Baker"):
        tops(path, well=["1"])
    assert tops(path, well=["Abel 2"]) == [("Simpson", 910, np.inf)]
    assert tops(path, well=["Baker"]) == [("Viola", 850, np.inf)]


def test_depths_that_begin_again_with_another_column_get_a_warning(tmp_path):
    tops(saved(tmp_path, "Ort,Formation,Top (m) / a,A,900 / a,B,950 / b,C,920 / b,D,990"), notes := Notes())
    assert "begin again with each Ort" in notes.warnings[0]


@pytest.mark.parametrize(
    ("title", "heading", "unit"),
    [
        ("", "DLS (deg/100ft)", "ft"),
        ("", "N/S (ft)", "ft"),
        ("", "Northing (ft)", "ft"),
        ("KB elevation: 1,210 ft / ", "Northing (m)", "ft"),
        ("Unit system: US survey feet / ", "TVD", "ft"),
        ("KB: 80 ft / ", "TVD (m)", "m"),
        ("Map units: see the plat, in feet / ", "TVD", "m"),
    ],
)
def test_depths_with_no_unit_take_that_of_other_lengths(title, heading, unit, tmp_path):
    found = survey(saved(tmp_path, f"{title}MD,Inc,Azi,{heading} / 0,0,0,0 / 1000,20,60,2"), notes := Notes())
    assert found.depth[-1] == pytest.approx({"m": 1000, "ft": 304.8}[unit])
    assert ("suggests, and not in m" in said(notes)) == (unit == "ft")


@pytest.mark.parametrize(
    "text",
    [
        '"MD\n(m)","Incl\n(deg)","Azim\n(deg)" / 0,0,0 / 1000,20,60',
        "Survey,Depth,Incl,Azim / #,(ft),(deg),(deg) / 1,0,0,0 / 2,3280.84,20,60",
        "Angles are in radians / MD (m),Inc,Azi / 0,0,0 / 1000,0.349066,1.047198",
        "Depth unit,ft / MD,Inc,Azi / 0,0,0 / 3280.84,20,60",
        "MD,Inc,Azimuth, / ,,Grid,True / 0,0,0,0 / 1000,20,62,60",
        "TV_DEPTH;AH_DEPTH;DEV_ANGLE;AZIMUTH / 0;0;0;0 / 980;1000;20;60",
    ],
)
def test_headers_of_surveys(text, tmp_path):
    found = survey(saved(tmp_path, text))
    assert [found.depth[-1], found.deviation[-1], found.azimuth[-1]] == pytest.approx([1000, 20, 60], rel=1e-5)


@pytest.mark.parametrize(
    "text",
    [
        ",Vertical,, / Depth,Permeability,Permeability (horizontal),Por / m,mD,mD,% / 900,3,40,12",
        ",Vertical plugs,,Horizontal plugs, / Depth,Por,Perm,Por,Perm / 900,11,3,12,40",
        "Sample;Permeability,;Permeability,;Porosity, / Depth,;millidarcys;millidarcys;percent"
        " / meters;Klinkenberg;to Air;Ambient / 900;35;40;12",
        "Depth,Por (%),Por (v/v),Perm (D),Perm (mD) / 900,12,0.12,0.04,40",
        "Depth,Depth shifted to log,Porosity (% of BV),Perm / 898,900,12,40",
    ],
)
def test_headers_of_interior(text, tmp_path):
    found = core(saved(tmp_path, text))
    assert [*found.depth, *found["POROSITY"], *found["PERMEABILITY"]] == pytest.approx([900, 0.12, 40])


@pytest.mark.parametrize("marks", ["1H 2H 3VA SCAL", "1-1A 1-2A 1-3V 1-4"])
def test_vertical_plugs_among_other_names(marks, tmp_path):
    rows = " / ".join(f"{mark},{900 + row},40" for row, mark in enumerate(marks.split()))
    np.testing.assert_equal(core(saved(tmp_path, f"Plug,Depth,Perm / {rows}"))["PERMEABILITY"], [40, 40, np.nan, 40])


@pytest.mark.parametrize("text", [",TVDSS / Formation,Depth (m) / A,900", "Marker,Depth,Domain / A,900,TVDSS"])
def test_tops_that_are_said_to_be_vertical_are_refused(text, tmp_path):
    with pytest.raises(InputError, match=r"says 'tvd'|is vertical"):
        tops(saved(tmp_path, text))


def test_true_and_apparent_stand_once_over_their_angles(tmp_path):
    found = picks(saved(tmp_path, ",Apparent,,True, / Depth,Dip,Azimuth,Dip,Azimuth / 900,50,100,40,120"))
    assert (found.apparent.tolist(), found.true.tolist()) == ([[50, 100]], [[40, 120]])


def test_a_corrected_dip_beside_a_plain_one_is_a_tie(tmp_path):
    with pytest.raises(InputError, match="could each be the dip"):
        picks(saved(tmp_path, "Depth,Dip,Azimuth,Corrected dip,Corrected azimuth / 900,50,100,40,120"))


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("Joint without cement", OPEN),
        ("Natural tensile fracture", OPEN),
        ("Tensile fracture", INDUCED),
        ("RESFRAC", HEALED),
        ("Calcified joint", HEALED),
        ("Deformation band", HEALED),
    ],
)
def test_more_names_of_picks(name, kind):
    assert meaning_of(name) == kind

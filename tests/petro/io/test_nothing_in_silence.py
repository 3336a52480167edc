"""Ordinary files that could be misread without a word."""

import json

import numpy as np
import openpyxl
import pytest

import petro
from petro.io.columns.kinds import PICKS
from petro.io.results import folder as folders
from petro.io.tables.dips import dips_of
from petro.io.tables.pick_types import meaning_of
from petro.io.tables.survey import read_survey
from petro.io.tables.table import read_table
from petro.io.text import limits
from petro.settings.reading import Input
from tests.helpers import command, refusal, table


@pytest.fixture
def file(tmp_path):
    def write(text):
        (tmp_path / "table.csv").write_text(text, encoding="utf-8")
        return tmp_path / "table.csv"

    return write


@pytest.mark.parametrize(
    ("stated", "degrees"),
    [
        (": 2.5° (W)", -2.5),
        (": 1°30' W", -1.5),
        (" (deg): 0.75", 0.75),
        (" = W 2", -2),
        (" angle, -0.5 degrees", -0.5),
        (" [rad]: 0.01", 0.5729578),
        (": 2 East", 2),
        (": see the plan", None),
        (": 30 mils", None),
    ],
)
def test_a_stated_convergence_is_used_or_warned_of(file, stated, degrees):
    notes = petro.Notes()
    path = file(f"Grid convergence{stated}\n\nMD (m),Inc,Azimuth (grid)\n0,20,100\n900,20,100\n")
    assert read_survey(path, Input(), notes).azimuth == pytest.approx(100 + (degrees or 0))
    assert any("--grid-convergence" in text for text in notes.warnings) == (degrees is None)


def test_two_azimuths_give_the_convergence_however_degrees_are_spelled(file):
    path = file("# ANGLES ARE GIVEN IN DEGREES\nMD AZIM_TN INCL AZIM_GN\n0 40 30 42\n600 40 30 42\n")
    assert read_survey(path, Input(), petro.Notes()).convergence == -2


@pytest.mark.parametrize(("form", "stored"), [('0.0"%"', 0.5), ("0.0\\%", 0.5), ("0.0%", 0.005), ('0.0" pu"', 0.5)])
def test_a_unit_that_a_cell_only_shows(tmp_path, form, stored):
    book = openpyxl.Workbook()
    for row in (("Depth (m)", "Porosity"), (100, stored), (101, stored)):
        book.active.append(row)
    for cell in book.active["B"][1:]:
        cell.number_format = form
    book.save(tmp_path / "core.xlsx")
    assert petro.read_core(tmp_path / "core.xlsx")["POROSITY"] == pytest.approx(0.005)


@pytest.mark.parametrize("label", ["Total", "Minimum", "MAX:", "Geometric mean", "Std dev"])
def test_summary_rows_are_left_out_of_every_table(file, label):
    core = petro.read_core(file(f"Plug,Depth (m),Porosity (%)\nA,100,10\nB,101,20\n{label},150,15\n"))
    logs = petro.read_logs(file(f"Depth (m),GR\n100,10\n101,20\n{label},15\n"))
    survey = read_survey(file(f"Note,MD (m),Inc,Azi\n,100,1,5\n,101,2,5\n{label},150,3,5\n"), Input(), petro.Notes())
    assert [one.depth.tolist() for one in (core, logs, survey)] == [[100, 101]] * 3


def test_a_name_that_only_begins_like_a_summary_stays(file):
    shown = command("petro", "info", file("Name,MD (m)\nMax flooding surface,100\nTotal depth,200\n")).stdout
    assert "2 rows" in shown


@pytest.mark.parametrize(
    "text",
    [
        "DEPTH \uff08ft\uff09,RHOB\u3010kg/m3\u3011\n100,2400\n101,2500\n",
        "DEPTH {ft};RHOB, kg/m3\n100;2400\n101;2500\n",
        "DEPTH,RHOB\n100.0 ft,2400 kg/m3\n101.0 ft,2500 kg/m3\n",
    ],
)
def test_logs_find_their_units_as_other_tables_do(file, text):
    notes = petro.Notes()
    logs = petro.read_logs(file(text), notes=notes)
    assert (logs.depth / 0.3048, logs["RHOB"]) == (pytest.approx([100, 101]), pytest.approx([2.4, 2.5]))
    assert not notes.assumptions


@pytest.mark.parametrize("text", ["Top (m),Base (m)\n100,110\n110,130\n", "Upper Chalk,100.0 m\nGrey Marl,110.0 m\n"])
def test_info_knows_tops_with_no_names_or_no_headings(file, text):
    assert "tops of well (not named)\n2 rows, 100.00 to 110.00 m" in command("petro", "info", file(text)).stdout


def test_a_curve_that_fits_an_empty_role_is_pointed_out(file):
    def warnings(headings):
        petro.read_logs(file(f"DEPTH (m),GR,{headings}\n100,20,5,6\n101,25,7,8\n"), notes=(notes := petro.Notes()))
        return " ".join(notes.warnings)

    assert "--curve RT=XR90" in warnings("XR60 (ohm.m),XR90 (ohm.m)")
    assert not warnings("XR60 (ohm.m),M1R9 (ohm.m)")
    assert not warnings("RW (ohm.m),RMF (ohm.m)")


def picks(file, text, notes=None):
    return dips_of(read_table(file(text), PICKS, Input(), notes or petro.Notes()), "m", "true", {})


def test_the_side_of_a_dip_tells_a_strike_from_an_azimuth(file):
    head = "Depth,Azimuth,Dip,Dip direction,Type\n"
    assert picks(file, head + "1,20,50,E,joint\n2,200,50,E,joint\n").true[:, 1].tolist() == [110, 110]
    assert picks(file, head + "1,20,50,N,joint\n2,200,50,SW,joint\n").true[:, 1].tolist() == [20, 200]
    with pytest.raises(petro.InputError, match=r"line 3.*does not point"):
        picks(file, head + "1,20,50,N,joint\n2,200,50,N,joint\n")


def test_only_a_name_that_says_fracture_makes_one(file):
    names = ["Conductive", "Resistive spot", "Shear zone", "Ductile fault", "Open vug zone", "Cemented nodule"]
    assert {meaning_of(name) for name in names} == {None}
    rows = "".join(f"{10 + at},30,40,{name},0.2\n" for at, name in enumerate([*names, "Conductive joint", "Healed"]))
    found = picks(file, "Depth,Dip,Azimuth,Type,Aperture Mm\n" + rows, notes := petro.Notes())
    assert (found.type.tolist(), found.aperture_mm[0]) == (["conductive_fracture", "resistive_fracture"], 0.2)
    assert "6 picks are left out" in notes.warnings[0]
    assert picks(file, "Depth,Dip,Azimuth,Fracture type\n9,30,40,Resistive\n").type[0] == "resistive_fracture"


@pytest.mark.parametrize(("curve", "reading"), [("TNPH", 0.10), ("NPHI", 0.159)])
def test_each_neutron_curve_of_a_vendor_reads_dolomite_in_its_own_way(curve, reading):
    logs = table(np.arange(20.0), RHOB=2.87 - 1.87 * 0.087, NPHI=reading)
    logs.curves["NPHI"] = petro.Curve(logs["NPHI"], "v/v", curve)
    result = petro.evaluate(logs, settings=petro.Settings(lithology={"neutron_tool": "schlumberger"}))
    assert result.curves["PHIT"] == pytest.approx(0.087, abs=0.005)


def test_logs_have_a_limit_of_rows(file, monkeypatch):
    monkeypatch.setattr(limits, "MOST_ROWS", 2)
    assert "past the limit" in refusal("petro", "info", file("DEPTH,GR\n1,20\n2,21\n3,22\n"), "--as", "logs")


def test_no_summary_stands_beside_half_replaced_files(tmp_path, monkeypatch):
    def run():
        with folders.output_folder(tmp_path / "out", ["*.csv", "*.json"], [], overwrite=True) as staging:
            for name in ("a.csv", "summary.json", "z.csv"):
                (staging / name).write_text(json.dumps({"files": []}))

    def watched(source, target):
        replace(source, target)
        present = {path.name for path in (tmp_path / "out").glob("[asz]*")}
        assert "summary.json" not in present or len(present) == 3
        if "summary.json" not in present:
            with pytest.raises(petro.InputError, match="killed"):
                folders.read_summary(tmp_path / "out")
        seen.append(present)

    run()
    replace, seen = type(tmp_path).replace, []
    monkeypatch.setattr(type(tmp_path), "replace", watched)
    run()
    assert len(seen) == 6

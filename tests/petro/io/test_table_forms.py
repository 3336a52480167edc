"""One set of tops, of plugs and of stations, each as people write it."""

import numpy as np
import pytest

from petro.core.errors import InputError
from petro.core.notes import Notes
from tests.helpers import command, refusal, rows, table
from tests.petro.io.tables import core, said, saved, survey, tops

PETREL = "# Unit in X and Y direction: m / # Unit in depth: ft / VERSION 2 / BEGIN HEADER / X / Z / MD / Type / Surface / Well / FLOAT,Dip angle / END HEADER"
TOPS = {  # Ilam at 3000 ft, Sarvak at 3125 ft
    "named after the well": "Well,Formation Name,MD (m) / K-7,Ilam,914.4 / K-7,Sarvak,952.5",
    "a name beside a zone": "Name,Zone,Top / K-7,Ilam,914.4 / K-7,Sarvak,952.5",
    "an unknown heading for the names": "UWI,Schicht,MD / 7,Ilam,914.4 / 7,Sarvak,952.5",
    "Top holds the names": "Top,TVD (m),Depth (ft MD) / Ilam,900,3000 / Sarvak,930,3125",
    "a prognosis": "Formation,Prognosed MD,Actual MD / Ilam,900,914.4 / Sarvak,930,952.5",
    "metres beside feet": "Marker,MD (ft),MD (m) / Ilam,3000,914.4 / Sarvak,3125,952.5",
    "a column of units": "Name,Depth,Unit / Ilam,3000,ft / Sarvak,3125,ft",
    "units in the cells": "Name,Top / Ilam,914.4 m / Sarvak,3125 ft",
    "initials": "Name,Top T.V.D. (m),Top below sea level (m),Top M.D. (m) / Ilam,900,880,914.4 / Sarvak,930,910,952.5",
    "the unit in a title": "Well K-7 tops (ft) / Name,Top / Ilam,3000 / Sarvak,3125",
    "the unit in a footnote": "Name,Top / Ilam,3000 / Sarvak,3125 / All depths are in feet,",
    "a database": "STRAT_UNIT_ID,PICK_DEPTH,PICK_DEPTH_OUOM,DEPTH_TYPE / Ilam,3000,FT,MD / Sarvak,3125,FT,MD",
    "thousands": 'Name,Top (ft) / Ilam,"3,000" / Sarvak,"3,125"',
    "thousands with points": "Name;Top (ft) / Ilam;3.000,0 / Sarvak;3.125",
    "Persian digits": "Name,Top / Ilam,۹۱۴٫۴ / Sarvak,\u200f952.5\u200e",
    "Chinese headings": "井号,层位,顶深/m / K-7,Ilam,914.4 / K-7,Sarvak,952.5",
    "numbered, with no header": "1,Ilam,914.4 / 2,Sarvak,952.5",
    "a group after its formation": "Name,Top / Ilam,914.4 / Bangestan Group,914.4 / Sarvak,952.5",
    "a group round both": "Name,Top,Base / Ilam,914.4,952.5 / Bangestan,914.4,990 / Sarvak,952.5,",
    "absent formations": "Name,Top / Gurpi, / Ilam,914.4 / Laffan,not present / Sarvak,952.5 / Kazhdumi,-999.25",
    "a report": "Formation tops / Elevation,25.0 /  / Formation,MD,TVD / ,ft,ft / ---,---,--- / Ilam,3000,2990 / Sarvak,3125,3100 / TD not reached",
    "Petrel": PETREL + ' / 1.0 -2970 3000 Horizon "Ilam" "K 7" -999 / 1.0 -3095 3125 Horizon "Sarvak" "K 7" -999',
    "LAS 3": "~V / VERS. 3.0 : / ~Tops_Definition / TOPT.F : / TOPB.F : / TOPN. : / ~Tops_Data | Tops_Definition / 3000,0,Ilam / 3125,0,Sarvak",
}  # fmt: skip


def assert_tops(found):
    assert [name for name, _, _ in found] == ["Ilam", "Sarvak"]
    np.testing.assert_allclose([one[1:] for one in found], [(914.4, 952.5), (952.5, np.inf)])


@pytest.mark.parametrize("form", TOPS)
def test_tops(form, tmp_path):
    assert_tops(tops(saved(tmp_path, TOPS[form])))


CORE = {  # 12 % and 101.325 mD at 900 m, 8 % and 1013.25 mD at 901 m
    "a laboratory's words": "Sample,Depth (m),Helium Porosity (%),Permeability to Air (mD),Klinkenberg Permeability (mD) / 1,900,12,101.325,90 / 2,901,8,1013.25,990",
    "mnemonics": "Core Depth,Log Depth,CPOR,CKVG,CKHL,CKHG / 898,900,12,3,90,101.325 / 899,901,8,4,990,1013.25",
    "vertical first": "Depth,Phi,PERM_V,PERM_H / 900,.12,3,101.325 / 901,.08,4,1013.25",
    "percent signs": "Depth,Porosity,Perm / 900,12.0%,101.325 / 901,8 %,1013.25",
    "square microns": "Depth,Por (frac),K (%),K (µm²) / 900,.12,2,0.1 / 901,.08,2,1",
    "thousandths of them": "深度(m),孔隙度(%),渗透率(10⁻³μm²) / 900,12,100 / 901,8,1000",
    "square metres": "Depth_m,Por_pct,Perm_m2 / 900,12,1e-13 / 901,8,1E-12",
    "darcies": "Depth,Por,Perm in Darcies / 900,12,0.101325 / 901,8,1.01325",
    "thousands": 'Depth,Por,Perm / 900,12,101.325 / 901,8,"1,013.25"',
    "a column of units": "Depth,Por,Perm,Perm units / 900,12,0.101325,D / 901,8,1.01325,darcy",
    "the unit in a title": "Porosity in percent; permeability in darcies. / Depth,Por,Perm / 900,12,0.101325 / 901,8,1.01325",
    "products with thickness": "Depth,Phi*H,K*h,Phi,K / 900,6,50,12,101.325 / 901,4,500,8,1013.25",
    "whole core": "Depth,Por,Perm 90°,Perm (mD) to air / 899.5 - 00.5,12,90,101.325 / 900.5-901.5,8,990,1013.25",
    "methods under one heading, and a footnote": "Depth,Porosity,,Permeability, / m,Stressed,Ambient,Klinkenberg,Air / 900,11,12,90,101.325 / 901,7,8,990,1013.25 / * chipped plug,,,,",
    "German": "Teufe;Porosität;Permeabilität / 900;12;101,325 / 901;8;1013,25",
    "top and base": "Top,Base,Por,Perm / 899.9,900.1,12,101.325 / 900.9,901.1,8,1013.25",
    "headings on three rows, and averages": "Sample,Depth,Permeability,,Porosity / No.,,Vertical,Horizontal,Helium / ,(m),(mD),(mD),(%) / 1,900,3,101.325,12 / 2,901,4,1013.25,8 / Average,,3.5,557,10",
}  # fmt: skip


@pytest.mark.parametrize("form", CORE)
def test_core(form, tmp_path):
    plugs = core(saved(tmp_path, CORE[form]))
    found = np.c_[plugs.depth, plugs["POROSITY"], plugs["PERMEABILITY"]]
    np.testing.assert_allclose(found, [(900, 0.12, 101.325), (901, 0.08, 1013.25)])


@pytest.mark.parametrize(
    ("read", "text", "cause"),
    [
        (core, "Depth,Perm (10-3) (um2) / 900,100", "'10-3', is not known"),
        (core, "Depth,Perm*1000 (mD) / 900,100", "is not known"),
        (core, "Depth,Perm,Perm unit / 900,100,mD / 901,2,D", "as D, mD"),
        (tops, "Name,Depth,Depth reference / Ilam,880,TVDSS", "this depth is vertical"),
        (tops, "Name,Depth Sub-Sea / Ilam,880", "says 'tvd'"),
    ],
)
def test_what_changes_a_columns_meaning_is_not_passed_over(read, text, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        read(saved(tmp_path, text))


def test_tight_rock_in_percent(tmp_path):
    plugs = core(saved(tmp_path, "Depth,Por / 900,0.8 / 901,0.7 / 902,0.4"))
    np.testing.assert_allclose(plugs["POROSITY"], [0.008, 0.007, 0.004])


def test_north_by_its_letter(tmp_path):
    assert survey(saved(tmp_path, "MD,Inc,Azi (M),Azi (G),Azi (°T) / 100,5,40,44,45")).azimuth.tolist() == [45]


@pytest.mark.parametrize(
    ("text", "curve", "values", "warning"),
    [
        ("Plug,Depth,Perm / H1,900,4 / V1,901,1", "PERMEABILITY", [4, np.nan], "1 plugs are vertical"),
        ("Plug,Depth,Perm / S-1,900,4 / S-1V,901,1", "PERMEABILITY", [4, np.nan], "1 plugs are vertical"),
        ("Depth,Perm / 900,<0.01 / 901,NMP / 902,4 / 903,7.1*", "PERMEABILITY", [np.nan, np.nan, 4, np.nan], "<0.01, NMP"),
        ("Depth,Por (v/v) / 900,0.2 / 901,17 / 902,0.1", "POROSITY", [0.2, np.nan, 0.1], "line 3"),
        ("Depth,Por (v/v) / 900,20 / 901,17 / 902,0.4", "POROSITY", [0.2, 0.17, 0.004], "those of percent"),
        ("Plug,Depth,Perm / 1H,900,9 / 1V,900.1,2 / 2H,901,8", "PERMEABILITY", [9, np.nan, 8], "vertical"),
        ("Depths are TVDSS / Depth,Por / 900,20 / 901,10", "POROSITY", [0.2, 0.1], "depths are vertical"),
        ("Depth,Por,Kv / 900,20,3 / 901,10,4", "PERMEABILITY", [np.nan, np.nan], "Kv is not used"),
    ],
)  # fmt: skip
def test_what_is_doubtful_in_core_is_reported(text, curve, values, warning, tmp_path):
    notes = Notes()
    np.testing.assert_allclose(core(saved(tmp_path, text), notes).get(curve), values)
    assert warning in " ".join(notes.warnings)


SURVEYS = {  # 45 degrees toward 90 at 3000 ft
    "three norths": "MD (m),Inc,Azimuth (mag),Azimuth Grid,True Azimuth / 0,0,0,0,0 / 914.4,45,80,88,90",
    "Petrel's norths": "MD,AZIM_GN,INCL,AZIM_TN / 0,0,0,0 / 914.4,88,45,90",
    "a units row": "MD,INC,AZM / (ftUS),(°),(°) / 0,0, / 3000,45,90",
    "a datum": "Depth (mKB),Depth (m TVDSS),Drift,Direction / 0,0,0,0 / 914.4,800,45,90",
    "Russian": "Глубина (метр);Зенитный угол;Азимут / 0;0;0 / 914,4;45;90",
    "radians": "MD (m) INC (rad) AZI (gon) / 0 0 0 / 914.4 0.78539816 100",
    "Petrel's .dev": "# WELL NAME: K-7 / # DX DY ARE GIVEN IN GRID NORTH IN m-UNITS / # DEPTH (Z, tvd_z) GIVEN IN ft-UNITS / #=== /  MD Z AZIM INCL / #=== /  0 30 0 0 /  3000 -2600 90 45",
    "a report": "KB: 25.00 m /  / MD      Inc   Azim   UTM E/W / ft RKB  deg   deg    m / 0 0 0 400000 / 3000 45 90 400300",
    "headings on two lines": "Vertical  Measured /    Depth     Depth  Inclination  Azimuth /     (ft)      (ft)      (°)        (°) / 0 0 0 0 / 2700 3,000.00 45 90",
    "remarks": "MD,INC,AZI,Comment / 0,0,0 / ,,,Casing shoe / 914.4,45,90,TD",
}  # fmt: skip


@pytest.mark.parametrize("form", SURVEYS)
def test_surveys(form, tmp_path):
    path = survey(saved(tmp_path, SURVEYS[form]))
    np.testing.assert_allclose([path.depth, path.deviation, path.azimuth], [(0, 914.4), (0, 45), (0, 90)])


@pytest.mark.parametrize(
    ("header", "azimuth"),
    [("MD,INC,AZI (mag)", 94), ("North reference: magnetic / MD,INC,AZI", 94), ("MD,INC,AZI", 90)],
)
def test_only_a_magnetic_survey_takes_the_declination(header, azimuth, tmp_path):
    assert survey(saved(tmp_path, f"{header} / 0,0,0 / 900,45,90"), declination=4).azimuth[-1] == azimuth


@pytest.mark.parametrize(
    ("read", "text", "cause"),
    [
        *((tops, f"{heading},Name,MD / {a},A,1 / {b},B,5", "several wells") for heading, a, b in [
            ("Wellbore", "K-7", "K-8"), ("Well ID", 1, 2), ("API", 4200112345, 4200112346), ("Hole ID", "1-11", "11-1"),
        ]),
        (tops, "Place,Name,MD / X,A,10 / X,B,20 / Y,A,11 / Y,B,21", "--column well=1"),
        (tops, "Name,MD / A,10 / Well K-8 / A,11", "another well"),
        (tops, "Name,Depth (mTVDSS) / A,10 / B,20", "it says 'tvd'"),
        (tops, "Name,Top (fathom) / A,10 / B,20", "'fathom'"),
        (tops, "Name;Top / A;2.500 / B;2.750", "input.decimal"),
        (tops, "Name,Top / A,1 / B,2 / C,3", "only counts the rows"),
        (tops, "A,910,900 / B,950,930", "--column top=NUMBER"),
        (tops, "Name,Top,Base / A,10,30 / B,20,40", "line 2: this interval overlaps"),
        (core, "Depth,Por 1,Por 2 / 900,12,13", '--column "porosity=Por 1"'),
        (core, "Depth,Perm (kilo darcy) / 900,12", "'kilo darcy'"),
        (core, "Depth,Por / 900,0.2 / 901,17 / 902,0.1", "line 3"),
        (core, "Depth,Por / 900,12 / 901,1O.5", "line 3, column 2"),
        (survey, "MD,Inc,Azi / 0,0,0 / 900,60,10 / 0,0,0 / 800,20,90", "line 4: the survey begins again"),
        (survey, "Depth,Dip,Azimuth / 0,90,0 / 90,60,10", "angle from vertical"),
    ],
)  # fmt: skip
def test_what_is_open_is_refused_with_its_cause(read, text, cause, tmp_path):
    with pytest.raises(InputError) as refused:
        read(saved(tmp_path, text))
    assert cause in str(refused.value)
    assert "truncated" not in str(refused.value)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Name,MD A,MD B / Ilam,1,914.4 / Sarvak,7,952.5", {"columns": {"top": "md b"}}),
        ("Ilam,900,914.4 / Sarvak,930,952.5", {"columns": {"tops.depth": "3"}}),
        ("Name,Top (pieds) / Ilam,3000 / Sarvak,3125", {"columns": {"top": "Top:ft"}}),
        ("Name;Top (ft) / Ilam;3.000 / Sarvak;3.125", {"decimal": "comma"}),
        ("Well,Name,MD / K-8,Ilam,900 / K-7,Ilam,914.4 / ,Sarvak,952.5 / K-8,Sarvak,930", {"well": "k 07"}),
        ("Well,Name,MD / K-8,Ilam,900 / K-7,Ilam,914.4 / K-7,Sarvak,952.5", {"well": ["tops=K-7", "K-8"]}),
    ],
)  # fmt: skip
def test_the_flags_settle_it(text, options, tmp_path):
    assert_tops(tops(saved(tmp_path, text), **options))


@pytest.mark.parametrize(
    ("options", "hint"),
    [({"columns": {"top": "MDD"}}, "'MD'"), ({"columns": {"porosty": "X"}}, "'porosity'"), ({"well": "K-77"}, "'K-7'")],
)
def test_a_slip_in_a_flag_offers_the_nearest(options, hint, tmp_path):
    with pytest.raises(InputError, match=f"Did you mean {hint}"):
        tops(saved(tmp_path, "Well,Name,MD / K-7,A,10"), **options)


def test_the_losing_and_the_unused_columns_are_named(tmp_path):
    notes = Notes()
    core(saved(tmp_path, CORE["mnemonics"]), notes)
    assert "CKHG as permeability (not CKHL)" in said(notes)
    assert "not used: Core Depth, CKVG, CKHL." in said(notes)


@pytest.mark.parametrize("read", [tops, core])
def test_a_table_is_checked_against_the_logs(read, tmp_path):
    logs, path = table([900, 1000]), saved(tmp_path, "Well,Name,Depth,Por / K-7,A,914,12 / K-7,B,952,9")
    for shift, logs.well, expected in (
        (0, "IR K 7", []),
        (0, "K-8", ["is of well K-7"]),
        (2000, "", ["outside the logs"]),
    ):
        logs.depth, notes = logs.depth + shift, Notes()
        read(path, notes, logs)
        assert len(notes.warnings) == len(expected)
        assert all(part in warning for part, warning in zip(expected, notes.warnings, strict=True))


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("gbk", "长兴组 飞仙关"), ("cp932", "椎谷層 グリーンタフ"), ("cp949", "연일층군 장기층"), ("cp950", "錦水頁岩 桂竹林層"),
        ("cp1256", "سروك ايلام"), ("cp1251", "Баженовская ЮС2"), ("cp1252", "Åsgard Macaé"),
    ],
)  # fmt: skip
def test_two_names_tell_the_code_page(encoding, names, tmp_path):
    path = saved(tmp_path, "Name,Top / {},10 / {},20".format(*names.split()), encoding)
    assert [name for name, _, _ in tops(path)] == names.split()


@pytest.mark.parametrize(
    ("text", "kind", "row"),
    [
        (TOPS["Petrel"], "tops", "3000 3125 Ilam"),
        (CORE["square microns"], "core", "900 0.12 101.325"),
        (SURVEYS["Petrel's .dev"], "survey", "3000 45 90"),
        ("Depth,Strike,Dip,Type / 900,30,40,Bedding", "picks", "900 bed Bedding 40 120"),
        ("Depth,GR,PHI / 900,20,0.1 / 901,30,0.2", "well", "GR 2 20 30 GR (gamma ray)"),
    ],
)
def test_info_tells_the_kind_and_shows_the_rows_as_read(text, kind, row, tmp_path):
    lines = command("petro", "info", saved(tmp_path, text)).stdout.splitlines()
    assert lines[0].split()[1] == kind
    assert row.split() in map(str.split, lines)


def test_the_flags_reach_a_run(tmp_path):
    logs = saved(tmp_path, "Well,MD (m),RHOB / K-7,900,2.4 / K-7,960,2.5 / K-8,10,2.6", name="logs.csv")
    path = saved(tmp_path, "Well,Name,MD A,MD B / K-7,Ilam,1,914 / K-8,Ilam,2,3")
    run = "run", logs, "--tops", path, "--no-plots", "-o", tmp_path / "out"
    assert "--well" in refusal("petro", *run)
    command("petro", *run, "--well", "K-7", "--column", "top=MD B")
    assert [(row["zone"], row["top"]) for row in rows(tmp_path / "out" / "zones.csv")][1:] == [("Ilam", "914")]

"""Picks and images as other programs and tools write them."""

import gzip
from pathlib import Path

import numpy as np
import pytest

from fmi.io.hole import describe_hole
from fmi.io.piece import Channel, choose_channel
from fmi.io.read import read_image
from fmi.pores.labelling import Label
from fmi.settings import Image, Settings
from petro.core.errors import InputError
from petro.core.notes import Notes
from petro.io.tables.pick_types import meaning_of
from tests.dlis_files import write_dlis
from tests.helpers import GRID, command, rock, rows, run, trace
from tests.petro.io.tables import picks, said, saved

GEOLOG = "DEPTH,AWIDTH,AZIMUTH,AZIM_APP,AZI_END,AZI_START,CATEGORY,DEPTH_PLANE,DIP,DIP_APP,HEIGHT,NOTES / METRES,DEGREES,DEGREES,DEGREES,DEGREES,DEGREES,,METRES,DEGREES,DEGREES,METRES,"
PARTIAL = {  # a fracture at 1001 m that dips 50 toward 120, and shows from 300 through north to 90
    "geolog": f"{GEOLOG} / 1000.95,-999.25,120,120,90,300,Joint set A,1001,50,50,0.2,=check",
    "wellcad": "Feature Depth,Depth,Azimuth,Dip,Aperture,Visible Azimuth Ranges,Type,NOTES / m,m,deg,deg,mm,deg, ,  / 1000.95,1001,120,50,14.0,300.00-90.00,Joint set A,=check",
}  # fmt: skip


@pytest.mark.parametrize(
    ("kind", "names"),
    [
        ("conductive_fracture", "Bed-bound fracture|Uncemented joint|Non-mineralized fracture|Unhealed|Fault|Low amplitude fracture|Partially healed fracture|Natural, non-induced fracture|Open vein"),
        ("resistive_fracture", "Non-conductive fracture|High amplitude fracture|Bedding-parallel vein|HealedFracture|Calcite filled"),
        ("conductive_fracture", "Mud-filled fracture|Hydraulically conductive fracture|Low resistivity joint|Cond. frac|Fratura aberta"),
        ("resistive_fracture", "Frac_RES|Resistant fracture|High resistivity fault|Low conductivity joint|Fractura cerrada"),
        ("bed", "Unconformity|Resistive bed|Fractured layer|cross_bed|Cemented band|Stylolite|drape"),
        ("induced_fracture", "DITF_Axial|Drilling induced fracture|Petal fracture"),
        ("breakout", "Borehole break-out"),
        (None, "Clay-filled conductive fracture|Set 3"),
    ],
)  # fmt: skip
def test_what_names_mean(kind, names):
    assert {name: meaning_of(name) for name in names.split("|")} == dict.fromkeys(names.split("|"), kind)


@pytest.mark.parametrize(
    "text",
    [
        "Depth,Dip,DipDir / 900,40,120",
        "Depth,Dip,Strike / 900,40,30",
        "Depth,Dip,Strike (LHR) / 900,40,210",
        "Depth,Strike,Dip,Dip direction / 900,210,40,SE",
        "Depth,Dip (apparent),Azimuth (apparent),Dip (true),Azimuth (true) / 900,55,100,40,120",
        "~V / VERS. 2.0 : / ~C / DEPT.M : / DPTR.deg : / DPAZ.deg : / TYPE. : / ~A / 899 -999.25 -999.25 -999.25 / 900 40 120 1",
    ],
)
def test_ways_to_give_a_plane(text, tmp_path):
    assert picks(saved(tmp_path, text)).true.tolist() == [[40, 120]]


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Dipset", ["Bedding", "Joint", "Vein"]),
        ("Description,Rock", ["Bedding,Marl", "Joint,Marl", "Vein,Anhydrite"]),
        ("Type,Infill", ["Bed,", "Fracture,", "Fracture,Calcite"]),
        ("Type,Status", ["Bed,", "Fracture,Open", "Fracture,Healed"]),
        ("Type,Rock", ["Bed,Anhydrite", "Fracture,Anhydrite", "Vein,Anhydrite"]),
    ],
)
def test_types_under_other_headings(headings, cells, tmp_path):
    text = f"Depth,Dip,Azimuth,{headings}" + "".join(f" / {900 + at},40,120,{one}" for at, one in enumerate(cells))
    assert picks(saved(tmp_path, text)).type.tolist() == ["bed", "conductive_fracture", "resistive_fracture"]


@pytest.mark.parametrize("heading", ["Pole azimuth", "Up-dip azimuth"])
def test_the_opposite_direction_is_not_that_of_the_dip(heading, tmp_path):
    with pytest.raises(InputError, match=f"{heading} is not used"):
        picks(saved(tmp_path, f"Depth,Dip,{heading} / 900,40,300"))


def test_techlog_repeats_its_rows_and_names_angles_after_the_image(tmp_path):
    header = (
        "wellName,TDEP,Azimuth,CenteredDepth,DipAB_TRU,HAzi,OBMI_DYN_Azimuth,OBMI_DYN_DipHeight,OBMI_DYN_DipAB_APP,Type"
    )
    text = header + " / ,ft,dega,ft,dega,deg,dega,ft,dega," + " / K-7,3000,10,3001,20,130,300,1.2,60,NONE" * 9
    dips = picks(saved(tmp_path, text), angles=None)
    assert (dips.depth.tolist(), dips.true.tolist(), dips.apparent.tolist()) == (
        [pytest.approx(914.4)],
        [[20, 10]],
        [[60, 300]],
    )


@pytest.mark.parametrize(
    ("heading", "options", "millimetres"),
    [("Aperture (mm)", {}, np.nan), ("aperture_mm", {}, 2), ("Hydraulic aperture (um)", {}, 0.002), ("Aperture (cm)", {"aperture": "Aperture"}, 20)],
)  # fmt: skip
def test_only_a_hydraulic_aperture_is_used(heading, options, millimetres, tmp_path):
    path = saved(tmp_path, f"Depth,Dip,Azimuth,Type,{heading} / 900,40,120,Fracture,2")
    np.testing.assert_allclose(picks(path, columns=options).aperture_mm, [millimetres])


@pytest.fixture(scope="module")
def fractured():
    pixels, depth = rock()
    return pixels + 800 * trace(depth, 1001, 50, 120), depth


def test_a_partial_pick_shows_only_where_it_was_picked_and_sticks_are_artefacts(fractured, tmp_path):
    sticks = " / 1000.4,30,200,200,-999.25,-999.25,Breakout,,,,0.2, / 1001.6,-999.25,10,10,16,4,DITF_Axial,,,,0.1,"
    found = run(*fractured, picks={"table_file": saved(tmp_path, PARTIAL["geolog"] + sticks)}, traces={"detect": False})
    (pick,) = found.picks
    assert (pick.depth, pick.visible_fraction) == pytest.approx((1001, 150 / 360))
    azimuths = np.degrees(GRID.theta[(found.labels[:] == Label.FRACTURE).any(axis=0)])
    assert ((azimuths > 295) | (azimuths < 95)).all()
    assert len(azimuths) > 0.9 * GRID.columns * 150 / 360
    assert [
        (one.type, round(one.top, 3), round(one.bottom, 3), one.azimuth, one.width_deg) for one in found.artefacts
    ] == [
        ("breakout", 1000.3, 1000.5, 200, 30),
        ("induced_fracture", 1001.55, 1001.65, 10, 12),
    ]


@pytest.mark.parametrize("layout", PARTIAL)
def test_classes_comments_and_arcs_survive_import_and_export(layout, fractured, tmp_path):
    np.savez(tmp_path / "image.npz", image=fractured[0], depth=fractured[1])
    flags = "--kind conductivity --diameter 216mm --rm 0.05 --dips true --export-dips techlog,geolog,wellcad --no-plots --jobs 1"
    command(
        "fmi",
        "run",
        tmp_path / "image.npz",
        "--picks",
        saved(tmp_path, PARTIAL[layout]),
        *flags.split(),
        "-o",
        tmp_path / "out",
    )
    assert 0 < float(rows(tmp_path / "out" / "dips.csv")[0]["aperture_mm"]) < 1
    for name in ("dips", "dips_geolog", "dips_wellcad", "dips_techlog"):
        dips = picks(tmp_path / "out" / f"{name}.csv")
        assert (dips.depth[0], dips.type[0], dips.class_name[0], dips.comment[0]) == (
            1001,
            "conductive_fracture",
            "Joint set A",
            "=check",
        )
        assert dips.arcs[0] == ((300, 90),)


def chosen(*channels, **image):
    found = [Channel(name, unit, columns) for name, unit, columns in channels]
    best = found[choose_channel(Path("a.dlis"), found, Image(**image), Notes())]
    return best.name, best.kind


PADS = {
    "Weatherford": [(f"BT{pad}{side}", "MMHO", 12) for pad in range(1, 9) for side in "LU"],
    "Schlumberger": [(f"FC{arm}{row}", "mS/m", 12) for arm in "ABCD" for row in range(1, 5)],
    "not known by name": [(f"BUTTONS{pad}", "ohm.m", 25) for pad in range(1, 7)],
}


@pytest.mark.parametrize("vendor", PADS)
def test_an_image_outranks_raw_pads_which_alone_are_refused(vendor):
    assert chosen(*PADS[vendor], ("CMI_DYN", "", 360)) == ("CMI_DYN", "dynamic")
    assert chosen(*PADS[vendor], ("WALL", "", 360)) == ("WALL", None)
    with pytest.raises(InputError, match=f"{PADS[vendor][0][0]}, .* oriented image"):
        chosen(*PADS[vendor], ("GAINS", "MMHO", 8))


@pytest.mark.parametrize(
    ("amplitude", "time"), [("CBIL_DYN", "CBIL_TT_STAT"), ("UBI_AMP_STAT", "UBI_TT"), ("CAST_STATIC", "CAST_TRAVEL_TIME"), ("AWBK", "TTBK")]
)  # fmt: skip
def test_an_acoustic_image_is_amplitude_and_travel_time_is_not(amplitude, time):
    assert chosen((time, "", 180), (amplitude, "", 180)) == (amplitude, "amplitude")
    with pytest.raises(InputError, match="travel time"):
        chosen((time, "", 180))


def hole_of(image, notes=None, **orientation):
    return describe_hole(image, None, Settings(orientation=orientation), notes or Notes())[0]


def test_weatherford_names_the_hole_in_its_own_way(tmp_path):
    depth, ones = 900 + 0.01 * np.arange(20), np.ones(20)
    frame = {"TDEP": (depth, "m"), "BT1L": (np.ones((20, 12)), "MMHO"), "CMI_STAT": (np.ones((20, 90)), "")}
    slow = {"TDEP": (depth, "m"), "CALX": (8 * ones, "in"), "CALY": (9 * ones, "in"), "DEVI": (30 * ones, "deg")}
    image = read_image(write_dlis(tmp_path / "a.dlis", [frame | {"AZIM": (200 * ones, "deg")}, slow]))
    hole = hole_of(image)
    assert image.channel == "CMI_STAT"
    np.testing.assert_allclose([hole.radius, *np.ravel(hole.survey.at(depth[:1]))], [8.5 * 0.0127, 30, 200])

    image.curves = [table for table in image.curves if "AZIM" not in table]
    with pytest.raises(InputError, match=r"deviation of 30\.0 degrees.*--hole-azimuth"):
        hole_of(image)
    np.testing.assert_allclose(np.ravel(hole_of(image, hole_azimuth=70).survey.at(depth[:1])), [30, 70])


def test_a_channel_that_is_defined_twice_is_named(tmp_path):
    frames = [
        {name: (np.arange(20.0), unit), "FMI_DYN": (np.ones((20, 36)), "")}
        for name, unit in (("TDEP", "m"), ("TDEQ", "ft"))
    ]
    path = write_dlis(tmp_path / "a.dlis", frames)
    path.write_bytes(path.read_bytes().replace(b"TDEQ", b"TDEP"))
    with pytest.raises(InputError, match="TDEP is defined twice"):
        read_image(path)


PIXELS = np.random.default_rng(0).integers(0, 255, (9, 12))
DEPTH, COUNT = 900 + 0.01 * np.arange(9), np.arange(9)
WIDE = {
    "a counter first": (",DEPTH," + ",".join(map(str, range(12))), np.c_[COUNT, DEPTH, PIXELS]),
    "a named counter": ("index,MD," + ",".join(f"I[{n}]" for n in range(12)), np.c_[COUNT, DEPTH, PIXELS]),
    "a counter and no header": ("", np.c_[COUNT + 1, DEPTH, PIXELS]),
    "a counter and one name": ("No,DEPTH" + ",IMG" * 12, np.c_[COUNT, DEPTH, PIXELS]),
    "pandas' names": ("DEPTH,IMG," + ",".join(f"IMG.{n}" for n in range(1, 12)), np.c_[DEPTH, PIXELS]),
    "one name for all": ("DEPTH,IMG", np.c_[DEPTH, PIXELS]),
    "0 and 360": ("DEPTH," + ",".join(map(str, range(0, 361, 30))), np.c_[DEPTH, PIXELS, PIXELS[:, 0]]),
    "-180 and 180": ("DEPTH," + ",".join(map(str, range(-180, 181, 30))), np.c_[DEPTH, np.roll(PIXELS, 6, 1), PIXELS[:, 6]]),
    "LAS curves of one name": ("~V / VERS. 2.0 : / ~C / DEPT.M : / " + "IMG. : / " * 12 + "~A", np.c_[DEPTH, PIXELS]),
}  # fmt: skip


@pytest.mark.parametrize("form", WIDE)
def test_wide_images(form, tmp_path):
    header, values = WIDE[form]
    path = saved(tmp_path, " / ".join([header, *(",".join(f"{cell:g}" for cell in row) for row in values)]))
    path.write_bytes(gzip.compress(path.read_bytes()))
    image = read_image(path, Settings(image={"kind": "static"}))
    np.testing.assert_array_equal(image.read(np.arange(9)), PIXELS)
    assert image.top == pytest.approx(900, abs=0.01)
    assert ("repeats the first" in said(image.notes)) == ("0 and" in form)


def test_a_counter_alone_is_no_depth(tmp_path):
    lines = ["," + ",".join(map(str, range(12))), *(",".join(map(str, row)) for row in np.c_[COUNT, PIXELS])]
    path = saved(tmp_path, " / ".join(lines))
    with pytest.raises(InputError, match="no depths"):
        read_image(path, Settings(image={"kind": "static"}))
    image = read_image(path, Settings(image={"kind": "static", "top": "900m", "bottom": "900.08m"}))
    np.testing.assert_array_equal(image.read(np.arange(9)), PIXELS)

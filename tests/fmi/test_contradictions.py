"""Each warning that an image run contradicts itself, and that it stays quiet where it does not."""

import numpy as np
import pytest
from PIL import Image, ImageDraw

import fmi
from benchmarks.copies import heat_picture
from fmi import settings
from fmi.core.image import ImageLog
from fmi.io.hole import describe_hole
from fmi.io.origin import check_origin, with_origin
from fmi.preprocessing.normalise import dynamic_image
from fmi.synthetic.well import WellDesign, make_well
from petro.core.errors import InputError
from petro.core.logs import Parameter
from petro.core.notes import Notes
from tests.helpers import rock, run, table, trace


def hole_warnings(logs=None, header=None, kind="static", **options):
    notes, (pixels, depth) = Notes(), rock(0.1)
    image = fmi.ImageLog(pixels, depth, kind, parameters={key: Parameter(text) for key, text in (header or {}).items()})
    settings = describe_hole(image, logs, fmi.Settings(image={"diameter": "8.5in"} | options), notes)[1]
    return " ".join(notes.warnings), settings.image.mud


@pytest.mark.parametrize(("role", "inches", "warns"), [("CALI", 12.3, True), ("BS", 6, True), ("CALI", 8.9, False)])
def test_a_diameter_that_the_logs_contradict(role, inches, warns):
    logs = table([999.9, 1000, 1000.1], **{role: inches * 0.0254})
    assert ("--diameter is 8.50 in, but" in hole_warnings(logs)[0]) is warns


@pytest.mark.parametrize(
    ("text", "mud"),
    [("OBM", "oil"), ("Oil Based Mud", "oil"), ("SYNTHETIC", "oil"), ("water-in-oil", "oil"), ("LTOBM", "oil"),
     ("KCl Polymer", "water"), ("WATER BASED", "water"), ("Oil in water", "water"), ("Salt gel", "water")],
)  # fmt: skip
def test_the_header_names_the_mud(text, mud):
    warned, used = hole_warnings(header={"DFT": text})
    assert (used, bool(warned)) == (mud, mud == "oil")


def test_a_mud_that_is_assumed_or_contradicted():
    assert "Give --mud water or --mud oil" in hole_warnings()[0]
    assert hole_warnings(mud="water")[0] == hole_warnings(rm=0.05)[0] == hole_warnings(kind="amplitude")[0] == ""
    logs = table([1000, 1001])
    logs.parameters["DFT"] = Parameter("OIL")
    assert hole_warnings(logs)[1] == "oil"
    assert "If that is right, give --mud oil" in hole_warnings(logs, mud="water")[0]
    assert "--kind static --mud oil" in hole_warnings(logs, kind="picture")[0]


def warnings(analysis):
    return " ".join(analysis.image.notes.warnings)


def test_an_image_that_looks_like_oil_based_mud(well):
    assert "Resistive spots" in warnings(run(1e5 / well.image, well.depth))
    assert "Resistive spots" not in warnings(run(well.image, well.depth))


def test_a_dynamic_image_said_to_be_static():
    well = make_well(WellDesign(seed=2, length=12, columns=48, step=0.015))
    static = np.log(well.image)
    assert "--kind dynamic" in warnings(run(dynamic_image(static, 67), well.depth, "static"))
    assert "--kind dynamic" not in warnings(run(static, well.depth, "static"))


def test_picks_that_lie_on_no_trace(tmp_path):
    pixels, depth = rock()
    pixels += 800 * trace(depth, 1000.6, 60, 0)
    lines = "".join(f"{at},conductive_fracture,60,0\n" for at in (1000.6, 1001.4))
    (tmp_path / "picks.csv").write_text(f"depth (m),type,apparent_dip,apparent_azimuth\n{lines}")
    warned = warnings(run(pixels, depth, picks={"table_file": tmp_path / "picks.csv"}))
    assert "1 of the 2 fractures in the dips table lie on no trace: 1001.4" in warned


def read(path, picture, **options):
    picture.save(path)
    return fmi.read_image(path, fmi.Settings(image={"top": "10m", "bottom": "13m"} | options))


def suggested_crop(image):
    (warning,) = (text for text in image.notes.warnings if "--crop" in text)
    return [int(word) for word in warning.partition("--crop ")[2].partition(",")[0].split()]


@pytest.fixture(scope="module")
def wall(well):
    return heat_picture(well.image, gap=(0, 120, 255))


def test_margins_are_noticed_and_the_crop_that_is_offered_removes_them(wall, tmp_path):
    plain, page = read(tmp_path / "wall.png", Image.fromarray(wall)), Image.new("RGB", (270, 800), "white")
    page.paste(Image.fromarray(wall), (60, 40))
    for at, text in (((70, 10), "N   E   S   W"), ((5, 100), "2500.2"), ((5, 400), "2501.4")):
        ImageDraw.Draw(page).text(at, text, fill="black")
    crop = suggested_crop(read(tmp_path / "page.png", page))
    assert crop == [60, 40, 240, 800]
    cut = read(tmp_path / "page.png", page, crop=[60, 40, 240, 790])
    np.testing.assert_array_equal(cut.pixels[:], plain.pixels[:])
    assert plain.notes.warnings == cut.notes.warnings == []
    with pytest.raises(InputError, match="270 pixels wide and 800 high"):
        read(tmp_path / "page.png", page, crop=[60, 40, 300, 790])


@pytest.mark.parametrize("turn", range(0, 90, 6))
def test_a_pad_gap_at_the_edge_is_no_margin(tmp_path, turn):
    well = make_well(WellDesign(length=1.5, coverage=0.6))
    drifting = np.array([np.roll(row, turn + at // 40) for at, row in enumerate(well.image)])
    assert read(tmp_path / "a.png", Image.fromarray(heat_picture(drifting))).notes.warnings == []


@pytest.mark.parametrize("again", [180, 45])
def test_a_picture_that_goes_round_more_than_once(wall, tmp_path, again):
    twice = Image.fromarray(np.hstack([wall, wall[:, :again]]))
    assert suggested_crop(read(tmp_path / "twice.jpg", twice)) == [0, 0, 180, 750]


def test_top_below_bottom_turns_a_picture_over(wall, tmp_path):
    upright = read(tmp_path / "a.png", Image.fromarray(wall), find_gaps=False)
    turned = read(tmp_path / "b.png", Image.fromarray(wall[::-1]), top="13m", bottom="10m", find_gaps=False)
    rows = np.arange(upright.rows)
    np.testing.assert_array_equal(turned.read(rows), upright.read(rows))
    assert "turned over" in turned.notes.warnings[0]


def test_a_crop_that_came_from_another_picture_is_told_even_with_new_depths():
    one, other = (ImageLog(*rock(0.2, seed), "conductivity") for seed in (0, 1))
    options = with_origin(one, settings.Image(top="0m", bottom="1m", crop=(0, 0, 90, 80)))
    options = settings.Image(top="1m", bottom="2m", crop=options.crop, made_for=options.made_for)
    for image, crop, count in ((one, options.crop, 0), (other, options.crop, 1), (other, (0, 0, 90, 70), 0)):
        check_origin(image, options.changed(crop=crop), notes := Notes())
        assert ["crop (0 0 90 80) was that of another" in text for text in notes.warnings] == [True] * count


def test_a_whole_pick_is_not_cut_down_to_a_short_dash_that_it_crosses(tmp_path):
    pixels, depth = rock()
    pixels[:, 100:135] += 600 * trace(depth, 1001, 40, 90)[:, 100:135]
    (tmp_path / "picks.csv").write_text("depth (m),type,apparent_dip,apparent_azimuth\n1001,open fracture,40,90\n")
    analysis = run(pixels, depth, picks={"table_file": tmp_path / "picks.csv"})
    assert analysis.picks[0].plane.visible_fraction == 1
    assert "lie on no trace" in warnings(analysis)

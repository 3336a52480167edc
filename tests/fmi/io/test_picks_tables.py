import numpy as np
import pytest

from fmi.io.hole import describe_hole
from fmi.io.picks import read_given
from fmi.io.read import read_image
from fmi.pores.labelling import Label
from fmi.settings import Settings
from petro.config import load_settings
from petro.core.notes import Notes
from tests.helpers import below_plane, command, count_refusals, curves, refusal, rock, rows, run, trace

HOLE = ["--deviation", "30", "--hole-azimuth", "200", "--declination", "5"]


def arguments(files, output):
    return "run", files / "image.npz", "--config", files / "well.toml", *HOLE, "--no-plots", "-o", output


@pytest.fixture(scope="module")
def first(well_files, tmp_path_factory):
    folder = tmp_path_factory.mktemp("picks")
    command("fmi", *arguments(well_files, folder), "--export-dips", "techlog,geolog,wellcad")
    return folder


@pytest.mark.parametrize(
    ("name", "flags"),
    [("dips", ""), ("dips_techlog", ""), ("dips_geolog", "--dips true"), ("dips_wellcad", "--dips true")],
)
def test_each_layout_reads_back_to_the_same_picks_and_curves(first, well_files, tmp_path, name, flags):
    command("fmi", *arguments(well_files, tmp_path), "--picks", first / f"{name}.csv", *flags.split())
    for old, new in zip(rows(first / "dips.csv"), rows(tmp_path / "dips.csv"), strict=True):
        assert new["type"] == old["type"]
        for column in ("depth", "apparent_dip", "true_dip", "true_azimuth", "aperture_mm"):
            assert float(new[column] or 0) == pytest.approx(float(old[column] or 0), abs=0.01)
    old, new = curves(first / "image_curves.csv"), curves(tmp_path / "image_curves.csv")
    assert old["PHI_FRAC"].max() > 0
    for curve in ("PHI_VUG", "PHI_FRAC", "FRAC_AREA"):
        np.testing.assert_allclose(new[curve], old[curve], rtol=1e-3)


def test_a_table_from_elsewhere(well, well_files, tmp_path):
    true = max(
        (plane for plane in well.true_planes if plane.type == "conductive_fracture"),
        key=lambda plane: plane.aperture_mm,
    )
    lines = [
        "Dips of W-1", "Depth;Azimuth;Dip;Aperture;Type", "ft;deg;deg;mm;",
        f"{true.depth / 0.3048 + 0.01};{true.apparent_azimuth + 2};{true.apparent_dip - 0.5};0;3",
        "8203;10;5;0;3", "8205;;;;Breakout", "8206;10;12;4;Bedding", "9000;10;12;0;Bedding",
    ]  # fmt: skip
    (tmp_path / "picks.csv").write_text("\n".join(lines).replace(".", ","), encoding="utf-16")
    flags = (
        "--picks",
        tmp_path / "picks.csv",
        "--dips",
        "apparent",
        "--set",
        'picks.types={"3" = "conductive_fracture"}',
    )
    result = command("fmi", *arguments(well_files, tmp_path / "out"), *flags, "--verbose")
    found = rows(tmp_path / "out" / "dips.csv")
    assert sorted(row["type"] for row in found) == ["bed", "conductive_fracture", "conductive_fracture"]
    assert [float(row["aperture_mm"]) for row in found if row["aperture_mm"]] == pytest.approx(
        [true.aperture_mm] * 2, rel=0.25
    )
    assert "shows no trace" in result.stderr
    assert "1 picks lie outside" in result.stderr


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("DEPTH,AZIMUTH,DIP,CATEGORY\n2501,10,20,bed", "true or apparent"),
        ("depth,true_dip,true_azimuth,type\n2502,10,20,fish", "line 2: the type 'fish'"),
        ("depth,true_dip,true_azimuth,type\n2501,100,20,bed", "line 2: dip is 0 to 90"),
        ("depth,true_dip,true_azimuth,type\n2501,10,20,bed\n2502,,20,bed", "line 3: this pick lacks"),
        ("depth,true_dip,true_azimuth,type\n501,10,20,bed", "outside the image"),
        ("depth,strike,type\n2501,10,bed", "no dip and azimuth"),
    ],
)
def test_bad_tables(well_files, tmp_path, text, cause):
    (tmp_path / "picks.csv").write_text(text)
    assert cause in refusal("fmi", *arguments(well_files, tmp_path / "out"), "--picks", tmp_path / "picks.csv")


def test_a_table_is_not_overwritten_by_its_own_rerun(first, well_files):
    assert "input" in refusal("fmi", *arguments(well_files, first), "--picks", first / "dips.csv", "--overwrite")


def test_damaged_tables_give_an_input_error_or_picks(first, well_files, tmp_path):
    path = tmp_path / "dips.csv"
    path.write_bytes((first / "dips.csv").read_bytes())
    settings = load_settings(Settings, well_files / "well.toml", flags={"picks.table_file": path})
    image = read_image(well_files / "image.npz", settings)
    hole = describe_hole(image, None, settings, Notes())[0]
    assert count_refusals(path, lambda: read_given(settings, image, hole, Notes())) > 0


@pytest.mark.parametrize("width", [0.004, 0.04])
def test_a_rejected_pick_leaves_no_pores(tmp_path, width):
    pixels, depth = rock()
    pixels[np.abs(below_plane(depth, 1000.5, 55, 120)) < width / 2] = 3000
    pixels += 800 * trace(depth, 1001.5, 50, 300)
    assert (run(pixels, depth).labels[:][:400] == Label.FRACTURE).any()
    (tmp_path / "picks.csv").write_text(
        "depth (m),type,apparent_dip,apparent_azimuth\n1001.5,conductive_fracture,50,300\n", encoding="utf-8"
    )
    labels = run(pixels, depth, picks={"table_file": tmp_path / "picks.csv"}).labels[:]
    assert not labels[:400].any()
    assert (labels[400:] == Label.FRACTURE).any()

import hashlib

import lasio
import numpy as np
import pytest
import tifffile
from PIL import Image

from tests.helpers import command, curves, refusal, rows, summary

TABLES = ("image_curves.csv", "dips.csv", "vugs.csv", "artefacts.csv", "labels.tif", "porosity.csv", "porosity.las")


def arguments(files, output, config=None):
    return (
        "run",
        files / "image.npz",
        "--logs",
        files / "logs.las",
        "--config",
        config or files / "well.toml",
        "-o",
        output,
    )


def differing(first, second, names=TABLES):
    return [name for name in names if (first / name).read_bytes() != (second / name).read_bytes()]


@pytest.fixture(scope="module")
def output(well_files, tmp_path_factory):
    folder = tmp_path_factory.mktemp("run") / "résultat 1"
    command("fmi", *arguments(well_files, folder), "--no-plots")
    return folder


def test_the_demo_writes_everything(tmp_path):
    result = command("fmi", "demo", "-o", tmp_path)
    assert "open fractures" in result.stdout
    assert "assumed:" in result.stderr
    written = sorted(path.relative_to(tmp_path).as_posix() for path in tmp_path.rglob("*") if path.is_file())
    assert written == summary(tmp_path)["files"]
    assert {*TABLES, "qc/composite.pdf", "qc/histogram.png", "params.toml", "spectrum.csv"} <= set(written)
    assert np.asarray(Image.open(tmp_path / "qc" / "composite.png")).std() > 30
    assert summary(tmp_path)["secondary_porosity_agreement"] > 0.8


def test_the_curves_follow_the_truth(output, well):
    las = lasio.read(output / "porosity.las")
    np.testing.assert_allclose(las["PHI_MAT"] + las["PHI_VUG"] + las["PHI_FRAC"], las["PHIT"], atol=1e-8)
    clean = well.true_curves["VSH"] < 0.1
    assert np.abs(las["PHI_VUG"] - well.true_curves["PHI_VUG"])[clean].mean() < 0.008
    assert np.abs(las["PHIT"] - well.true_curves["PHIT"])[clean].mean() < 0.01
    assert all(curve.unit and curve.descr for curve in las.curves)
    image = curves(output / "image_curves.csv")
    assert np.diff(image["DEPT"]) == pytest.approx(0.025)
    assert np.nanmean(image["PHIT_HR"]) == pytest.approx(las["PHIT"].mean(), rel=0.03)


def test_labels_lie_on_the_grid_of_the_image(output, well):
    labels = tifffile.imread(output / "labels.tif")
    assert labels.dtype == np.uint8
    np.testing.assert_equal(labels == 255, np.isnan(well.image))


def test_the_summary_records_the_inputs(output, well_files):
    image = summary(output)["inputs"][0]
    assert image["sha256"] == hashlib.sha256((well_files / "image.npz").read_bytes()).hexdigest()
    assert summary(output)["totals"]["vugs"] == len(rows(output / "vugs.csv"))


def test_params_repeat_the_run(output, well_files, tmp_path):
    command("fmi", *arguments(well_files, tmp_path, output / "params.toml"), "--no-plots")
    assert differing(output, tmp_path, (*TABLES, "params.toml")) == []


def test_one_command_equals_two(output, well_files, tmp_path):
    command(
        "fmi", "run", well_files / "image.npz", "--config", well_files / "well.toml", "-o", tmp_path / "a", "--no-plots"
    )
    image_curves = ("--image-curves", tmp_path / "a" / "image_curves.las")
    command(
        "petro",
        "run",
        well_files / "logs.las",
        *image_curves,
        "--config",
        tmp_path / "a" / "params.toml",
        "-o",
        tmp_path / "b",
    )
    assert differing(output, tmp_path / "b", ("porosity.csv", "porosity.las")) == []


def test_any_number_of_workers_gives_the_same_files(well_files, tmp_path):
    for jobs in (1, 2):
        command("fmi", *arguments(well_files, tmp_path / str(jobs)), "--jobs", jobs, "--set", "image.block_m=1")
    names = [*TABLES, "qc/composite.pdf", "qc/composite.png", "report.html"]
    assert differing(tmp_path / "1", tmp_path / "2", names) == []


def test_an_interval(well_files, tmp_path):
    command("fmi", *arguments(well_files, tmp_path), "--no-plots", "--interval", "2501", "2502m")
    assert curves(tmp_path / "image_curves.csv")["DEPT"][[0, -1]] == pytest.approx([2501, 2502])
    assert tifffile.imread(tmp_path / "labels.tif").shape == (251, 180)


def test_the_caliper_of_the_logs_gives_the_diameter_and_washouts(well, well_files, tmp_path):
    depth = well.logs.depth
    caliper = np.where((depth > 2501) & (depth < 2501.5), 13, 8.5)
    np.savetxt(tmp_path / "logs.csv", np.c_[depth, caliper], delimiter=",", header="DEPTH (m),CALI (in)", comments="")
    inputs = well_files / "image.npz", "--kind", "conductivity", "--logs", tmp_path / "logs.csv"
    result = command("fmi", "run", *inputs, "-o", tmp_path / "out", "--no-plots", "--verbose")
    assert "diameter from CALI" in result.stderr
    (washout,) = [row for row in rows(tmp_path / "out" / "artefacts.csv") if row["type"] == "washout"]
    assert (float(washout["top"]), float(washout["bottom"])) == pytest.approx((2501, 2501.5), abs=0.1)


def test_a_survey_equals_the_same_angles_as_flags(well_files, tmp_path):
    (tmp_path / "survey.csv").write_text("Survey\nMD;Inc;Azi\nft;deg;deg\n8000;35,5;120\n9000;35,5;120\n")
    common = "--no-plots", "--reference", "high-side"
    command("fmi", *arguments(well_files, tmp_path / "a"), *common, "--survey", tmp_path / "survey.csv")
    command("fmi", *arguments(well_files, tmp_path / "b"), *common, "--deviation", 35.5, "--hole-azimuth", 120)
    for name in ("dips.csv", "image_curves.csv", "porosity.csv"):
        surveyed = [{key: row[key] for key in row if key != "TVD"} for row in rows(tmp_path / "a" / name)]
        assert surveyed == rows(tmp_path / "b" / name)
    assert all(row["true_dip"] != row["apparent_dip"] for row in rows(tmp_path / "a" / "dips.csv"))


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--diameter 8.5in", "--kind"),
        ("--kind conductivity", "--diameter"),
        ("--kind conduct --diameter 8.5in", "'conductivity'"),
        ("--kind static --diameter 216", "inches"),
        ("--kind static --diameter 8.5 --top 1m --bottom 2m", "--interval"),
        ("--kind static --diameter 8.5 --interval 1 2", "2500.00 to 2503.00 m"),
        ("--kind static --diameter 8.5 --deviation 30", "--hole-azimuth"),
        ("--kind static --diameter 8.5 --reference high-side", "--deviation"),
        ("--kind static --diameter 8.5 --set vugs.sigma=3", "vugs.sigmas"),
        ("--kind static --diameter 8.5 --set vugs.method=fixed", "vugs.cutoff"),
        ("--kind static --diameter 8.5 --logs absent.las", "absent.las: no such file"),
    ],
)
def test_bad_usage_gives_one_message_and_no_folder(well_files, tmp_path, flags, cause):
    assert cause in refusal("fmi", "run", well_files / "image.npz", *flags.split(), "-o", tmp_path / "out")
    assert list(tmp_path.iterdir()) == []


def test_logs_must_overlap_the_image(well_files, tmp_path):
    (tmp_path / "logs.csv").write_text("DEPTH,GR\n100,20\n100.1524,30\n")
    image = well_files / "image.npz", "--config", well_files / "well.toml"
    assert "do not overlap" in refusal("fmi", "run", *image, "--logs", tmp_path / "logs.csv", "-o", tmp_path / "out")

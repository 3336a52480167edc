"""A shift that varies with depth: found, or given as ties, and followed by every output."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d

from fmi import WellDesign, make_well
from fmi.calibration.matching import STEP, match_curves
from fmi.commands.demo import save_well
from tests.helpers import command, curves, refusal, rows, summary

FLAGS = "--kind", "conductivity", "--diameter", "8.5in", "--rm", "0.05", "--jobs", "1"
DEPTH = STEP * np.arange(-120, 2520)  # 60 m, and 3 m beyond each end


def beds(seed):
    rng = np.random.default_rng(seed)
    return gaussian_filter1d(rng.normal(size=90)[np.searchsorted(np.sort(rng.uniform(-3, 63, 89)), DEPTH)], 6)


@pytest.mark.parametrize("swing", [0, 0.4])
@pytest.mark.parametrize("seed", range(3))
def test_a_varying_shift_is_found_and_none_is_invented(seed, swing):
    log, at = beds(seed), DEPTH[120:-120]
    true = swing * (1 + np.sin(at / 9))
    match = match_curves(np.interp(at + true, DEPTH, log), log + np.random.default_rng(9).normal(0, 0.05, len(log)))
    assert np.sqrt(np.mean((match.shift - true[match.samples]) ** 2)) < (0.06 if swing else 0.03)


@pytest.mark.parametrize("seed", range(8))
def test_the_log_of_another_well_gives_no_match(seed):
    assert match_curves(beds(seed)[120:-120], beds(100 + seed)) is None


def test_rock_with_no_beds_takes_the_shift_of_its_neighbours():
    log, rng = np.where(np.abs(DEPTH - 30) < 10, 0, beds(0)), np.random.default_rng(0)
    match = match_curves(log[140:-100] + rng.normal(0, 0.05, 2400), log + rng.normal(0, 0.05, len(log)))
    assert not match.is_good[27:33].any()
    assert match.shift == pytest.approx(0.5, abs=0.05)


@pytest.fixture(scope="module")
def stretched(tmp_path_factory):
    """An image that reads 0.3 m too shallow at its top, and 0.6 m at its bottom."""
    well, folder = make_well(WellDesign(seed=1, length=15, columns=72, step=0.008)), tmp_path_factory.mktemp("ties")
    save_well(replace(well, depth=well.depth - 0.3 - 0.02 * (well.depth - 2500)), folder)
    return folder, ("fmi", "run", folder / "image.npz", "--logs", folder / "logs.las", *FLAGS)


def test_every_output_follows_the_shift_that_was_found(stretched, tmp_path):
    out, again = tmp_path / "out", tmp_path / "again"
    command(*stretched[1], "--match-depths", "--export-dips", "geolog", "-o", out)
    image, porosity = curves(out / "image_curves.csv"), curves(out / "porosity.csv")
    assert porosity["DEPTH_SHIFT"] == pytest.approx(0.3 + 0.02 * (porosity["DEPT"] - 2500), abs=0.08)
    for table, depth, name in (("dips", "depth", "depth_shift"), ("dips_geolog", "DEPTH", "DEPTH_SHIFT")):
        own = np.array([(row[depth], row[name]) for row in rows(out / f"{table}.csv")[1:]], float).T
        assert own[1] == pytest.approx(np.interp(own[0], image["DEPT"], image["DEPTH_SHIFT"]), abs=0.001)
    logs = "petro", "run", stretched[0] / "logs.las", "--image-curves", out / "image_curves.las", "--no-plots"
    assert "--depth-ties depth_ties.csv" in command(*logs, "-o", tmp_path / "unshifted").stderr
    assert "depth shift of" not in command(*logs, "--depth-ties", out / "depth_ties.csv", "-o", again).stderr
    np.testing.assert_allclose(curves(again / "porosity.csv")["PHI_MAT"], porosity["PHI_MAT"], atol=1e-4)
    assert (
        summary(out)["secondary_porosity_agreement"] > summary(tmp_path / "unshifted")["secondary_porosity_agreement"]
    )


def test_ties_in_feet_are_linear_between_rows(stretched, tmp_path):
    (ties := tmp_path / "ties.csv").write_text("log_depth (ft),image_depth (ft)\n8242,8240\n8211,8210\n")
    assert "ties.csv" not in command(*stretched[1], "--depth-ties", ties, "--no-plots", "-o", tmp_path / "out").stderr
    found = curves(tmp_path / "out" / "image_curves.csv")
    at = np.array([8205, 8225, 8245]) * 0.3048
    assert np.interp(at, found["DEPT"], found["DEPTH_SHIFT"]) == pytest.approx(np.array([1, 1.5, 2]) * 0.3048)


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("2502,2503\n2504,2502.5", "line 3: this tie crosses"),
        ("2502,2502\n2600,2600", "2600.00 m lies outside"),
        ("", "no ties"),
    ],
)
def test_ties_that_cannot_be_are_refused(stretched, tmp_path, lines, cause):
    (ties := tmp_path / "ties.csv").write_text(f"image_depth,log_depth\n{lines}")
    assert cause in refusal(*stretched[1], "--depth-ties", ties, "-o", tmp_path / "out")


def test_a_match_needs_logs(stretched, tmp_path):
    assert "needs --logs" in refusal(*stretched[1][:3], *FLAGS, "--match-depths", "-o", tmp_path / "out")

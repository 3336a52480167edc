"""PHIT against core, and the other sources of PHIT."""

import numpy as np
import pytest

import petro
from benchmarks import cored_field
from petro.io.results.write import write_curves
from tests.helpers import command, curves, refusal, table

DEPTH = 2000 + 0.1524 * np.arange(400)
TRUE = 0.15 + 0.08 * np.sin(DEPTH)
PLUGS = slice(3, 400, 4)
NOISE = np.random.default_rng(0).normal(0, 0.01, 100)


def logs_reading(porosity, **more):
    return table(DEPTH, RHOB=2.71 - 1.71 * porosity, NPHI=porosity, RT=30, DT=47.6 + 141.4 * TRUE, **more)


def run(logged, measured=TRUE[PLUGS] + NOISE, image=None, **sections):
    notes, settings = petro.Notes(), petro.Settings(water={"rw": 0.05}, **sections)
    result = petro.evaluate(logs_reading(logged), image, settings, notes, core=table(DEPTH[PLUGS], POROSITY=measured))
    return result, " ".join(text for text in notes.warnings if "the core" in text)


def test_a_bias_is_told_and_left():
    result, warned = run(TRUE + 0.03)
    assert "above the porosity of the core" in warned
    assert "--calibrate-porosity" in warned
    assert result.curves["PHIT"] == pytest.approx(TRUE + 0.03)


@pytest.mark.parametrize("miss", [0.015, 0.025 + 0.05 * np.sin(DEPTH / 7)], ids=["small", "by chance"])
def test_no_bias_is_told_where_there_is_none(miss):
    assert "--calibrate-porosity" not in run(TRUE + miss)[1]


@pytest.mark.parametrize("logged", [TRUE + 0.03, 1.3 * TRUE - 0.01])
def test_calibration_recovers_the_truth_and_repeats_from_the_settings(logged):
    result, warned = run(logged, porosity={"calibrate": True})
    assert not warned
    assert result.curves["PHIT"] == pytest.approx(TRUE, abs=0.005)
    assert result.calibration["whole well"]["porosity"]["left_out_mean_error"] < 0.01
    assert petro.evaluate(logs_reading(logged), None, result.settings).curves["PHIT"] == pytest.approx(
        result.curves["PHIT"]
    )


def test_each_zone_gets_its_own_correction_and_a_second_fit_does_not_add_to_it():
    zones = [{"top": 2000, "bottom": 2030}, {"top": 2030, "bottom": 2070}]
    porosity = {"calibrate": True, "correction": (1, 0.05)}
    result = run(TRUE + np.where(DEPTH < 2030, 0.04, -0.01), porosity=porosity, zones=zones)[0]
    assert result.curves["PHIT"] == pytest.approx(TRUE, abs=0.005)


def test_logs_of_other_depths_are_not_fitted():
    result, warned = run(np.roll(TRUE, 10) + 0.03, porosity={"calibrate": True})
    assert "no fit will mend" in warned
    assert result.curves["PHIT"] == pytest.approx(np.roll(TRUE, 10) + 0.03)


def test_with_an_image_a_plug_is_held_against_the_matrix():
    image = table(np.arange(1999, 2062, 0.025), PHI_VUG=0.05, PHI_FRAC=0)
    assert not run(TRUE + 0.05, image=image)[1]
    result = run(TRUE + 0.08, image=image, porosity={"calibrate": True})[0]
    assert result.curves["PHI_MAT"] == pytest.approx(TRUE, abs=0.003)


def test_the_error_against_core_gives_the_matrix_and_hcpv_their_cases():
    result = run(TRUE, TRUE[PLUGS] + 0.01 * (-1) ** np.arange(100))[0]
    assert result.curves["PHI_MAT_HIGH"] - result.curves["PHI_MAT_LOW"] == pytest.approx(0.02, abs=1e-6)
    well = result.zones[0]
    assert [well["hcpv"] - well["hcpv_low"], well["hcpv_high"] - well["hcpv"]] == pytest.approx(
        [0.01 * well["pay"]] * 2
    )


def test_the_users_own_porosity_is_taken_only_when_named(tmp_path):
    write_curves(logs_reading(TRUE, PHIT=100 * (TRUE + 0.02)), tmp_path / "logs")
    for name, flags, expected in (("own", ["--curve", "PHIT=PHIT"], TRUE + 0.02), ("ours", [], TRUE)):
        command("petro", "run", tmp_path / "logs.las", "-o", tmp_path / name, "--no-plots", *flags)
        assert curves(tmp_path / name / "porosity.csv")["PHIT"] == pytest.approx(expected, abs=1e-6)
    assert "needs --core" in refusal(
        "petro", "run", tmp_path / "logs.las", "--calibrate-porosity", "-o", tmp_path / "x"
    )


def test_real_wells(data):
    wells = cored_field.cored_wells(data)
    fit = cored_field.evaluated(wells["hw27"], porosity={"calibrate": True}).calibration["whole well"]["porosity"]
    assert fit["left_out_mean_error"] < 0.02 < fit["bias"]
    assert not cored_field.evaluated(wells["hw3"]).calibration["whole well"]["porosity"]["follows_core"]

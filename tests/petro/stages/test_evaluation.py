import numpy as np
import pytest

from petro.core.flags import Flag
from petro.core.notes import Notes
from petro.settings import Settings
from petro.stages.evaluation import evaluate
from tests.helpers import table

DEPTH = np.arange(100, 110, 0.1524)
IMAGE = table(np.arange(100, 108, 0.025), PHI_VUG=0.03, PHI_FRAC=0.01)
LIMESTONE = {"GR": 10, "RHOB": 2.539, "NPHI": 0.10, "DT": 47.6 + 0.06 * 141.4}


def test_a_clean_limestone_by_hand():
    result = evaluate(table(DEPTH, **LIMESTONE), IMAGE)
    expected = {"VSH": 0, "PHIT": 0.1, "PHI_MAT": 0.06, "PHI_SONIC": 0.06, "PHI2_LOG": 0.04, "M": 1.835431, "FLAG": 0}
    assert {name: result.curves[name][10] for name in expected} == pytest.approx(expected, abs=1e-6)
    assert result.curves["VDL"][10] == pytest.approx(304800 / 56.084 - 304800 / 61.74)
    assert result.agreement == 1


def test_below_the_image_there_is_no_value():
    curves = evaluate(table(DEPTH, **LIMESTONE), IMAGE).curves
    below = DEPTH > 108.01
    assert np.isnan([curves[name][below] for name in ("PHI_MAT", "PHI_VUG", "PHI_FRAC", "M")]).all()
    np.testing.assert_equal(Flag.NO_IMAGE.is_set(curves["FLAG"]), below)


def test_vugs_in_shale_and_bad_hole_are_not_porosity():
    shale, washout = DEPTH < 102, (DEPTH > 104) & (DEPTH < 105)
    logs = table(DEPTH, **LIMESTONE | {"GR": np.where(shale, 110, 10), "CALI": np.where(washout, 0.3, 0.216)})
    curves = evaluate(logs, IMAGE).curves
    np.testing.assert_equal(Flag.SHALE.is_set(curves["FLAG"]), shale)
    np.testing.assert_equal(Flag.BAD_HOLE.is_set(curves["FLAG"]), washout)
    np.testing.assert_equal(curves["PHI_VUG"] == 0, shale | washout)


def test_too_much_secondary_porosity_is_scaled_flagged_and_reported():
    notes = Notes()
    curves = evaluate(table(DEPTH, **LIMESTONE), table(IMAGE.depth, PHI_VUG=0.15, PHI_FRAC=0.05), notes=notes).curves
    assert [curves[name][5] for name in ("PHI_MAT", "PHI_VUG", "PHI_FRAC")] == pytest.approx([0, 0.075, 0.025])
    assert curves["FLAG"][5] == Flag.CLIPPED
    assert any("limited" in warning for warning in notes.warnings)


def test_the_dirtiest_limestone_of_a_clean_well_is_not_shale():
    curves = evaluate(table(DEPTH, **LIMESTONE | {"GR": np.linspace(10, 24, len(DEPTH))})).curves
    assert not Flag.SHALE.is_set(curves["FLAG"]).any()


def test_a_zone_has_its_own_parameters():
    settings = Settings.model_validate({"zones": [{"top": 105, "bottom": 120, "porosity": {"matrix_density": 2.87}}]})
    total = evaluate(table(DEPTH, RHOB=2.539), settings=settings).curves["PHIT"]
    np.testing.assert_allclose(total, np.where(DEPTH < 105, 0.1, 0.331 / 1.87))


def test_what_cannot_be_computed_is_left_out_with_a_reason():
    notes = Notes()
    curves = evaluate(table(DEPTH, RHOB=2.5, NPHI=0.1), notes=notes).curves
    assert "PHI_SONIC" not in curves
    assert "slowness (DT)" in notes.left_out["PHI_SONIC"]

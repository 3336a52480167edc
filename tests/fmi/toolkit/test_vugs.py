"""Masks, their vugs and their curves, as a script calls them."""

import numpy as np
import pytest
from skimage.measure import label, regionprops

import fmi
from petro import InputError

DEPTH, DIAMETER = 500 + 0.002 * np.arange(200), 0.6 / np.pi  # 300 columns are then 2 mm wide too


def ellipse(row, column, high, wide):
    down, aside = np.ogrid[:200, -150:150]
    return np.roll(np.hypot((down - row) / high, aside / wide) < 1, column - 150, axis=1)


def test_a_disc_across_north_and_an_ellipse_have_the_sizes_of_geometry():
    disc, oval = fmi.measure_vugs(ellipse(150, 75, 10.2, 30.6) | ellipse(50, 0, 15.2, 15.2), DEPTH, diameter=DIAMETER)
    assert disc.tolist() == pytest.approx((500.1, 0.6, np.pi * 3.04**2, 60.8, 1, 1), abs=0.025, rel=0.015)
    assert (disc["depth"], oval["depth"]) == pytest.approx((500.1, 500.3), abs=1e-6)
    assert oval[["azimuth", "area_cm2", "aspect"]].tolist() == pytest.approx((90.6, np.pi * 2.04 * 6.12, 3), rel=0.02)
    assert oval["circularity"] == pytest.approx(4 * np.pi * 3 * np.pi / 13.365**2, rel=0.03)  # its perimeter, by tables


def test_sizes_agree_with_scikit_image_whichever_way_the_depths_run():
    mask = np.pad(np.random.default_rng(0).random((200, 298)) < 0.2, ((0, 0), (1, 1)))
    theirs = sorted(0.04 * region.area for region in regionprops(label(mask)))
    ours = fmi.measure_vugs(255 * mask, DEPTH, diameter=DIAMETER)
    assert sorted(ours["area_cm2"]) == pytest.approx(theirs)
    upward = fmi.measure_vugs(np.where(mask, 1, np.nan)[::-1], DEPTH[::-1], diameter=f"{1000 * DIAMETER}mm")
    assert upward["depth"] == pytest.approx(ours["depth"])
    assert fmi.measure_vugs(0 * mask, DEPTH, diameter=DIAMETER).dtype == ours.dtype


def test_curves_are_shares_of_the_sound_wall_that_was_seen():
    labels = np.zeros((200, 300))
    labels[:100, :30], labels[100:, :9], labels[:, 150:200], labels[:, 200:] = 1, 2, 3, np.nan
    curves = fmi.porosity_curves(labels, DEPTH, diameter=DIAMETER)
    at = np.searchsorted(curves.depth, np.array([500.1, 500.2, 500.3]) - 1e-6)
    assert list(curves) == ["PHI_VUG", "FRAC_AREA", "COVER"]
    assert curves["PHI_VUG"][at] == pytest.approx([0.2, 0.2 * 0.049 / 0.1, 0])  # the vugs end at 500.199 m
    assert curves["FRAC_AREA"][at] == pytest.approx([0, 0.06 * 0.051 / 0.1, 0.06])
    assert curves["COVER"] == pytest.approx(2 / 3)


def test_labels_of_another_scheme_and_a_window_of_no_length_are_refused():
    with pytest.raises(InputError, match="7 is no Label"):
        fmi.porosity_curves(np.full((200, 300), 7), DEPTH, diameter=DIAMETER)
    with pytest.raises(InputError, match="window"):
        fmi.porosity_curves(np.zeros((200, 300)), DEPTH, diameter=DIAMETER, window=0)
    with pytest.raises(InputError, match="one depth a row"):
        fmi.measure_vugs(np.zeros((300, 200)), DEPTH, diameter=DIAMETER)


@pytest.fixture(scope="module")
def vuggy():
    truth = np.any([ellipse(20 + 20 * at, 83 * at, 7, 7) for at in range(9)], axis=0)
    pixels = np.random.default_rng(0).lognormal(3, 0.1, truth.shape) * (1 + 50 * truth)
    pixels[:, 100:115] = np.nan
    return fmi.ImageLog(pixels, DEPTH, "conductivity"), truth & np.isfinite(pixels)


@pytest.mark.parametrize("method", ["background", "fixed", "valley", "otsu", "mode-sigma"])
def test_each_method_finds_plain_vugs(vuggy, method):
    image, truth = vuggy
    mask = fmi.segment_vugs(image, diameter=DIAMETER, method=method, cutoff=200 if method == "fixed" else None)
    assert (mask ^ truth).sum() < 0.03 * truth.sum()


def test_an_unknown_method_is_told_the_known_ones(vuggy):
    with pytest.raises(InputError, match=r"method: .*'otsu'"):
        fmi.segment_vugs(vuggy[0], diameter=DIAMETER, method="Otsu's")
    with pytest.raises(InputError, match="cutoff"):
        fmi.segment_vugs(vuggy[0], diameter=DIAMETER, method="fixed")


def test_the_steps_give_what_the_whole_analysis_gives(vuggy):
    analysis = fmi.analyse(vuggy[0], fmi.Settings(image={"diameter": f"{DIAMETER}m"}))
    curves = fmi.porosity_curves(analysis.labels, DEPTH, diameter=DIAMETER)
    vugs = fmi.measure_vugs(analysis.labels[:] == fmi.Label.VUG, DEPTH, diameter=DIAMETER)
    for name in curves:
        assert curves[name] == pytest.approx(analysis.curves[name])
    for name in vugs.dtype.names:
        assert vugs[name] == pytest.approx(analysis.vugs[name])


@pytest.mark.parametrize("cutoff", [fmi.otsu_cutoff, fmi.multi_otsu_cutoff, fmi.valley_cutoff, fmi.mode_sigma_cutoff])
def test_a_cut_off_ignores_gaps(cutoff):
    values = np.random.default_rng(0).normal([0, 0, 6], 1, (3000, 3))
    assert cutoff(np.c_[values, np.full(3000, np.nan)]) == cutoff(values.ravel())
    with pytest.raises(ValueError, match="no pixel is measured"):
        cutoff(np.full((9, 9), np.nan))


def test_a_picture_of_a_mask_is_not_taken_for_labels_nor_labels_for_a_mask():
    labels = np.zeros((200, 300), np.uint8)
    with pytest.raises(InputError, match="mask > 127"):
        fmi.porosity_curves(labels + 255 * ellipse(50, 20, 9, 9), DEPTH, diameter=DIAMETER)
    labels[:, 100:130] = 255
    assert fmi.porosity_curves(labels, DEPTH, diameter=DIAMETER).mean("COVER") == pytest.approx(0.9)  # barren rock
    with pytest.raises(InputError, match=r"labels == Label\.VUG"):
        fmi.measure_vugs(labels + ellipse(50, 20, 9, 9), DEPTH, diameter=DIAMETER)


def test_the_mask_of_an_image_that_runs_upward_lies_on_its_even_depths(vuggy):
    image = fmi.ImageLog(vuggy[0].pixels[::-1], DEPTH[::-1], "conductivity")
    mask = fmi.segment_vugs(image, diameter=DIAMETER, settings=fmi.Settings(vugs={"method": "fixed", "cutoff": 200}))
    assert fmi.measure_vugs(mask, image.even_depth, diameter=DIAMETER)["depth"][0] == pytest.approx(500.04)
    assert not fmi.segment_vugs(
        image, diameter=DIAMETER, settings=fmi.Settings(vugs={"method": "fixed", "cutoff": 1e4})
    ).any()

import numpy as np
import pytest

from fmi.curves.pixel_porosity import POROSITY_BINS, SIGNAL_BINS, high_resolution_porosity, porosity_spectrum
from fmi.pores.labelling import Label
from petro.core.flags import Flag
from tests.helpers import GRID, below_plane, disc, rock, run, trace

DEGREES = np.degrees(GRID.theta)


def patch(depth, top, bottom, azimuth, width):
    return ((depth > top) & (depth < bottom))[:, None] & (np.abs((DEGREES - azimuth + 180) % 360 - 180) < width / 2)


def test_a_vug_on_the_seam_and_on_a_block_boundary_is_one_vug():
    pixels, depth = rock()
    pixels[disc(depth, 1000.96, 0.5, 0.02)] = 2000
    (vug,) = run(pixels, depth, image={"block_m": 1}).vugs
    assert (vug["depth"], vug["azimuth"]) == pytest.approx((1000.96, 0.5), abs=0.1)
    assert (vug["area_cm2"], vug["diameter_mm"]) == pytest.approx((np.pi * 4, 40), rel=0.03)
    assert (vug["circularity"], vug["aspect"]) == pytest.approx((1, 1), abs=0.06)
    assert not vug["touches_fracture"]
    assert not vug["cut_by_gap"]


def test_a_rectangle_has_its_shape():
    pixels, depth = rock()
    pixels[400:424, 100:108] = 2000
    (vug,) = run(pixels, depth).vugs
    assert (vug["aspect"], vug["circularity"]) == pytest.approx((3, 4 * np.pi * 3 / 64), rel=0.2)


def test_porosity_is_a_share_of_the_measured_wall():
    pixels, depth = rock()
    pixels[395:405, 20:35] = 2000
    pixels[:, 135:] = pixels[600:700] = np.nan
    curves = run(pixels, depth).curves
    assert np.nanmax(curves["PHI_VUG"]) == pytest.approx(150 / (40 * 135), rel=0.01)
    assert np.nanmax(curves["COVER"]) == pytest.approx(0.5)
    unseen = (curves.depth > 1001.56) & (curves.depth < 1001.69)
    assert np.isnan(curves["PHI_VUG"][unseen]).all()
    assert Flag.NO_IMAGE.is_set(curves["FLAG"][unseen]).all()


def test_vugs_at_a_fracture_and_at_a_gap_are_marked():
    pixels, depth = rock()
    pixels += 500 * trace(depth, 1001, 45, 0)
    pixels[disc(depth, 1001, 90, 0.015) | disc(depth, 1001.6, 200, 0.015)] = 2000
    pixels[:, 150:160] = np.nan
    vugs = run(pixels, depth).vugs
    assert vugs[["touches_fracture", "cut_by_gap"]].tolist() == [(True, False), (False, True)]


def test_a_dipping_shale_is_not_vugs_except_to_a_plain_cutoff():
    pixels, depth = rock()
    shale = (below_plane(depth, 1000.8, 40, 60) > 0) & (below_plane(depth, 1001.1, 40, 60) < 0)
    pixels[shale] *= 15
    assert run(pixels, depth).curves.mean("PHI_VUG") == 0
    assert run(pixels, depth, vugs={"method": "otsu"}).curves.mean("PHI_VUG") == pytest.approx(shale.mean(), rel=0.1)


def test_a_zone_has_its_own_vug_method():
    pixels, depth = rock()
    pixels[disc(depth, 1000.5, 90, 0.02) | disc(depth, 1001.5, 90, 0.02)] = 1000
    zone = {"top": 1001, "bottom": 1002, "vugs": {"method": "fixed", "cutoff": 1500}}
    assert run(pixels, depth, zones=[zone]).vugs["depth"] == pytest.approx([1000.5])


@pytest.mark.parametrize(
    ("kind", "azimuths", "width"),
    [("breakout", (5, 185), 40), ("induced_fracture", (95, 275), 4), ("tool_mark", (140,), 4)],
)
def test_damage_is_listed_and_is_not_porosity(kind, azimuths, width):
    pixels, depth = rock(3)
    damage = np.any([patch(depth, 1001, 1001.6, azimuth, width) for azimuth in azimuths], axis=0)
    pixels[damage] *= 20
    analysis = run(pixels, depth)
    assert [one.type for one in analysis.artefacts] == [kind] * len(azimuths)
    for one, azimuth in zip(sorted(analysis.artefacts, key=lambda one: one.azimuth), azimuths, strict=True):
        assert (one.top, one.bottom) == pytest.approx((1001, 1001.6), abs=0.03)
        assert (one.azimuth, one.width_deg) == pytest.approx((azimuth, width), abs=4)
    assert (analysis.labels[:][damage] == Label.ARTEFACT).mean() > 0.9  # a line may lose its last rows
    assert analysis.curves.mean("PHI_VUG") + analysis.curves.mean("PHI_FRAC") < 1e-4


def test_confidence_is_high_for_a_plain_vug_and_low_for_what_only_a_cut_off_calls_one():
    pixels, depth = rock()
    pixels[disc(depth, 1000.5, 90, 0.015)] = 2000
    pixels[500:700] *= 15  # a shale
    plain, shale = run(pixels, depth, vugs={"method": "fixed", "cutoff": 800}).to_pandas("vugs")["confidence"]
    assert 0 <= shale < 0.1 < 0.8 < plain <= 1


@pytest.mark.parametrize("stricter", [{"sigmas": 30}, {"headroom": 1, "cutoff_factor": 1.8}, {"min_contrast": 5}])
def test_each_key_of_the_cut_off_can_refuse_a_vug_that_the_network_names(stricter):
    pixels, depth = rock()
    pixels[disc(depth, 1000.5, 90, 0.04)] = 3000
    pixels[np.hypot((depth[:, None] - 1001.5) / 0.012, (DEGREES - 200) / 12) < 1] = 700
    assert [len(run(pixels, depth, vugs=keys).vugs) for keys in ({}, stricter)] == [2, 1]


def test_one_large_cavity_is_a_vug():
    pixels, depth = rock()
    pixels[disc(depth, 1001, 90, 0.07)] = 2000
    analysis = run(pixels, depth)
    assert analysis.artefacts == []
    assert analysis.vugs["diameter_mm"] == pytest.approx([140], rel=0.02)


def test_high_resolution_porosity_recovers_thin_beds():
    depth = np.arange(0, 20, 0.025)
    true = 0.1 + 0.05 * np.sign(np.sin(2 * np.pi * (depth + 0.01) / 0.2))
    porosity = high_resolution_porosity(depth, 37 * true, np.full(len(depth), 0.1))
    assert porosity[50:-50] == pytest.approx(true[50:-50], abs=0.002)


def test_a_spectrum_of_two_populations():
    counts = np.histogram(np.log([100] * 3 + [2500]), SIGNAL_BINS)[0][None]  # porosities as 1 to 5
    shares = porosity_spectrum(np.zeros(1), counts, np.array([0.1]), 2).shares[0]
    assert shares[np.searchsorted(POROSITY_BINS, [0.05, 0.25]) - 1] == pytest.approx([0.75, 0.25])


def test_fractures_that_cross_a_breakout_do_not_hide_it():
    pixels, depth = rock(3)
    pixels += 800 * sum(trace(depth, 1001.05 + 0.1 * k, 50, 30) for k in range(3))
    pixels[patch(depth, 1001, 1001.3, 90, 40) | patch(depth, 1001, 1001.3, 270, 40)] = 3000
    assert [one.type for one in run(pixels, depth).artefacts] == ["breakout"] * 2


def test_the_retired_key_for_the_widest_vug_is_accepted_with_a_warning():
    told = [run(*rock(0.5), vugs=keys).image.notes.warnings for keys in ({}, {"max_width_mm": 30})]
    assert [any("no longer used" in line for line in lines) for lines in told] == [False, True]

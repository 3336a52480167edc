import numpy as np
import pytest
from scipy.ndimage import gaussian_filter, gaussian_filter1d

from benchmarks.scoring import Tally, of_type, pair_up
from benchmarks.synthetic_accuracy import analyse_well, varied_design
from fmi.synthetic.well import WellDesign, make_well
from petro.core.flags import Flag
from tests.helpers import GRID, below_plane, disc, fractures, rock, run, trace

BELL_AREA = 0.002 * np.sqrt(2 * np.pi)  # metres


@pytest.mark.parametrize(
    ("dip", "azimuth", "sigma"), [(20, 10, 0.002), (60, 200, 0.002), (85, 300, 0.002), (50, 90, 0.009)]
)
def test_a_fracture_is_measured(dip, azimuth, sigma):
    pixels, depth = rock(3)
    (pick,) = run(pixels + 800 * trace(depth, 1001.5, dip, azimuth, sigma), depth).picks
    assert pick.type == "conductive_fracture"
    assert pick.depth == pytest.approx(1001.5, abs=0.002)
    assert (pick.apparent_dip, pick.apparent_azimuth) == pytest.approx((dip, azimuth), abs=0.5)
    assert pick.aperture_mm == pytest.approx(1000 * 0.8 * sigma * np.sqrt(2 * np.pi) * 0.05, rel=0.1)


def test_fracture_curves_by_hand():
    pixels, depth = rock()
    curves = run(pixels + 800 * trace(depth, 1001, 60, 0), depth).curves
    trace_length = 4 * 0.216 * 1.21106  # an ellipse of half-axes r and 2r
    wall = 2 * np.pi * 0.108 * 2
    assert curves.mean("PHI_FRAC") == pytest.approx(0.8 * BELL_AREA * 0.05 * trace_length / wall, rel=0.1)
    assert curves.mean("FRAC_AREA") > 20 * curves.mean("PHI_FRAC")
    assert (curves.mean("P10"), curves.mean("P32")) == pytest.approx((0.5, 1.0), rel=0.03)
    assert curves.mean("PHI_VUG") == 0


def test_without_calibration_fracture_porosity_is_an_upper_bound_or_from_a_given_aperture():
    pixels, depth = rock()
    pixels = np.log(pixels + 800 * trace(depth, 1001, 60, 0))
    bound = run(pixels, depth, "static")
    assert (bound.curves["PHI_FRAC"] <= bound.curves["FRAC_AREA"]).all()
    assert bound.curves.mean("PHI_FRAC") > 0.8 * bound.curves.mean("FRAC_AREA")  # nothing is darker than this trace
    assert "UPPER BOUND" in bound.curves.curves["PHI_FRAC"].description
    given = run(pixels, depth, "static", fractures={"aperture_mm": 0.1})
    assert given.curves.mean("PHI_FRAC") == pytest.approx(1e-4 * 1.0464 / 1.3572, rel=0.03)


def test_a_trace_half_as_dark_as_open_space_has_half_the_equivalent_width():
    pixels, depth = rock()
    levels = np.log(pixels) + 1.5 * trace(depth, 1000.6, 60, 0)
    for centre in (1001.3, 1001.5, 1001.7):
        levels[disc(depth, centre, 90, 0.04)] += 3
    curves = run(levels, depth, "static").curves
    whole_bell = 0.5 * BELL_AREA * 1.0464 / 1.3572  # metres of trace, over square metres of wall
    assert 0.7 * whole_bell < curves.mean("PHI_FRAC") < 1.05 * whole_bell  # the tails lie outside the trace
    assert curves.mean("PHI_FRAC") < 0.5 * curves.mean("FRAC_AREA")
    assert Flag.FRACTURE_UPPER_BOUND.is_set(curves["FLAG"]).all()


def test_a_healed_fracture_has_no_open_side_lobes():
    pixels, depth = rock()
    analysis = run(pixels * (1 - 0.85 * trace(depth, 1001, 55, 140)), depth)
    assert [pick.type for pick in analysis.picks] == ["resistive_fracture"]
    assert analysis.curves.mean("PHI_FRAC") == 0


def test_a_partial_trace_ranks_below_a_whole_one():
    pixels, depth = rock()
    half = trace(depth, 1001.1, 65, 250) * (GRID.theta < np.pi)
    whole, partial = run(pixels + 500 * (trace(depth, 1000.9, 60, 30) + half), depth).picks
    assert (whole.visible_fraction, partial.visible_fraction) == pytest.approx((1, 0.5), abs=0.05)
    assert whole.quality > partial.quality


@pytest.mark.parametrize(("bed_dip", "fracture_dip"), [(10, 65), (72, 10)])
def test_traces_are_judged_against_the_bedding_and_not_by_dip(bed_dip, fracture_dip):
    pixels, depth = rock(3)
    for top in (1000.7, 1002.3):
        pixels *= np.where(below_plane(depth, top, bed_dip, 100) > 0, 2, 1)
    pixels += 900 * (trace(depth, 1001.2, bed_dip, 100) + trace(depth, 1001.7, fracture_dip, 280))
    analysis = run(pixels, depth)
    assert [(round(pick.depth, 1), pick.type) for pick in analysis.picks] == [
        (1000.7, "bed"), (1001.2, "bed"), (1001.7, "conductive_fracture"), (1002.3, "bed"),
    ]  # fmt: skip
    assert analysis.curves.mean("PHI_VUG") < 1e-4


def test_without_bedding_parallel_traces_are_a_fracture_set():
    pixels, depth = rock()
    analysis = run(pixels + 600 * sum(trace(depth, 1000.4 + 0.3 * k, 40, 70) for k in range(5)), depth)
    assert [(pick.type, pick.set) for pick in analysis.picks] == [("conductive_fracture", 1)] * 5
    assert analysis.sets[0].spacing == pytest.approx(0.3 * np.cos(np.radians(40)), rel=0.02)


def test_laminae_fainter_than_the_noise_give_the_bedding():
    pixels, depth = rock()
    layers = gaussian_filter1d(np.random.default_rng(5).standard_normal(len(depth)), 3)
    level = depth[:, None] - GRID.radius * np.tan(np.radians(35)) * np.cos(GRID.theta - np.radians(220))
    picks = run(pixels * np.exp(0.03 * np.interp(level, depth, layers / layers.std())), depth).picks
    assert len(picks) > 8
    assert {pick.type for pick in picks} == {"bed"}
    assert np.median([(pick.apparent_dip, pick.apparent_azimuth) for pick in picks], axis=0) == pytest.approx(
        (35, 220), abs=1
    )


# A known fault: in one such image of eight, blotches line up for a weak partial pick.
@pytest.mark.parametrize(("blur", "weak_picks"), [(0, 0), (1, 0), (3, 1)])
def test_noise_holds_nothing(blur, weak_picks):
    pixels, depth = rock(4)
    noise = gaussian_filter(np.log(pixels / 100), blur, mode="wrap")
    analysis = run(100 * np.exp(0.3 * noise / noise.std()), depth)
    assert [pick.quality < 0.25 for pick in analysis.picks] in ([], [True] * weak_picks)
    assert analysis.artefacts == []
    assert analysis.curves.mean("PHI_VUG") < 1e-3


def test_penetration_flattens_a_dip_and_declination_turns_it():
    pixels, depth = rock()
    pixels += 800 * trace(depth, 1001, 45, 100)
    (pick,) = run(pixels, depth, image={"penetration": "27mm"}, orientation={"declination": -12}).picks
    assert (pick.true_dip, pick.true_azimuth) == pytest.approx((np.degrees(np.arctan(0.8)), 88), abs=0.3)


def test_turning_the_image_turns_the_azimuths():
    well = make_well(WellDesign(seed=4, length=3, columns=180, step=0.004))  # no fracture is on the edge of being found
    plain, turned = (run(np.roll(well.image, shift, axis=1), well.depth) for shift in (0, 45))
    assert len(fractures(plain)) >= 3
    for before, after in zip(fractures(plain), fractures(turned), strict=True):
        assert (after.apparent_azimuth - before.apparent_azimuth) % 360 == pytest.approx(90, abs=1)
    assert (np.roll(plain.labels[:], 45, axis=1) != turned.labels[:]).mean() < 0.003


def test_in_oil_based_mud_open_is_resistive(well):
    water, oil = run(well.image, well.depth), run(1e4 / well.image, well.depth, image={"mud": "oil"})
    assert [pick.type for pick in fractures(oil)] == [pick.type for pick in fractures(water)]
    assert ((oil.labels[:] == 2) != (water.labels[:] == 2)).mean() < 0.002
    assert (oil.labels[:] != water.labels[:]).mean() < 0.015  # an edge lies halfway in conductivity, not its inverse
    assert "APERTURE" not in oil.curves


def test_results_do_not_depend_on_the_blocks():
    well = make_well(varied_design(6))
    whole, cut = (run(well.image, well.depth, image={"block_m": length}) for length in (20, 1.3))
    assert len(pair_up(whole.picks, cut.picks)) == len(whole.picks) == len(cut.picks)
    assert [pick.depth for pick in fractures(cut)] == pytest.approx([pick.depth for pick in fractures(whole)], abs=1e-4)
    assert (whole.labels[:] != cut.labels[:]).mean() < 1.5e-3  # a marginal choice among dense vugs can fall either way
    assert len(cut.vugs) == pytest.approx(len(whole.vugs), rel=0.025)
    assert [one.type for one in cut.artefacts] == [one.type for one in whole.artefacts]


def test_accuracy_on_wells_of_other_designs():
    tally = Tally()
    for seed in range(500, 504):
        well = make_well(varied_design(seed))
        analysis = analyse_well(well)
        tally.add(analysis.picks, well.true_planes, analysis.labels[:], well.true_labels)
        assert of_type(analysis.picks, "bed")
    figures = tally.figures()
    assert figures["open F1"] >= 0.88
    assert figures["mean IoU"] >= 0.78
    assert figures["aperture error"] <= 0.25
    assert figures["damage as pore"] <= 0.1

"""Planes of which only a part shows, planes along the hole, and joints; and lines that are none of those."""

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d

from fmi import Sinusoid
from fmi.core.geometry import angle_between, pole
from fmi.planes.least_squares import fitted, places, pole_error
from tests.fmi.traces.test_traces import line
from tests.helpers import GRID, fractures, rock, run, trace


def arc(middle, degrees):
    return np.cos(GRID.theta - np.radians(middle)) > np.cos(np.radians(degrees / 2))


def off_by(pick, dip, azimuth):
    return angle_between(pole(pick.apparent_dip, pick.apparent_azimuth), pole(dip, azimuth))


def test_the_plane_through_four_points_by_hand():
    depth, theta = np.array([1001.108, 1001, 1000.892, 1001]), np.radians([90, 180, 270, 0])
    assert fitted(places(depth, theta, GRID), np.ones(4), GRID) == pytest.approx((1001, 0, 0.108), abs=1e-6)


@pytest.mark.parametrize("degrees", [90, 140])
def test_the_pole_error_is_that_of_many_rough_arcs(degrees):
    rng, misses, errors = np.random.default_rng(degrees), [], []
    for _ in range(150):
        dip, azimuth = rng.uniform(30, 75), rng.uniform(0, 360)
        true, theta = Sinusoid.of_plane(1001, dip, azimuth, GRID.radius), np.radians(np.arange(0, degrees, 3.0))
        stretch = np.hypot(1, true.slope(theta) / GRID.radius)
        depth = true.at(theta) + 0.003 * gaussian_filter1d(rng.standard_normal(len(theta)), 1) * stretch
        curve = fitted(places(depth, theta, GRID), np.ones(len(theta)), GRID)
        misses.append(angle_between(pole(curve.dip(GRID.radius), curve.azimuth), pole(dip, azimuth)))
        errors.append(pole_error(curve, theta, (depth - curve.at(theta)) / stretch, GRID))
    assert 0.5 < np.sqrt(np.mean(np.square(misses)) / np.mean(np.square(errors))) < 1.2  # it allows for a bend too


@pytest.mark.parametrize("middle", [0, 100, 250])
def test_a_third_of_a_trace_gives_its_plane_and_counts_by_what_was_seen(middle):
    pixels, depth = rock()
    analysis = run(pixels + 800 * trace(depth, 1001, 60, 30) * arc(middle, 120), depth)
    (pick,) = analysis.picks
    assert off_by(pick, 60, 30) < 2 * pick.pole_error < 10
    assert analysis.to_pandas()["pole_error"].tolist() == [round(pick.pole_error, 2)]
    assert pick.visible_fraction == pytest.approx(1 / 3, abs=0.04)
    assert analysis.curves.mean("P32") == pytest.approx(1 / 3 / np.cos(np.radians(60)) / 2, rel=0.2)


def test_an_arc_too_short_to_fix_a_plane_is_only_a_trace():
    pixels, depth = rock()
    analysis = run(pixels + 800 * trace(depth, 1001, 60, 30) * arc(120, 45), depth)
    assert (analysis.picks, analysis.traces["planar"].tolist()) == ([], [False])


def test_a_partial_plane_counts_at_the_depths_where_it_shows():
    pixels, depth = rock()
    analysis = run(pixels + 800 * trace(depth, 999.9, 80, 30) * arc(30, 130), depth)  # it cuts the axis above the image
    curves = analysis.curves
    assert curves.mean("P32") > 0
    assert np.average(curves.depth, weights=curves["P32"]) == pytest.approx(1000.35, abs=0.12)


@pytest.mark.parametrize(("dip", "block_m"), [(87, 20), (89, 20), (88.5, 2)])
def test_a_plane_along_the_hole_is_picked_once_and_is_not_induced(dip, block_m):
    pixels, depth = rock(8)
    analysis = run(pixels + 800 * trace(depth, 1004, dip, 140), depth, image={"block_m": block_m})
    (pick,) = analysis.picks
    assert (pick.apparent_dip, pick.apparent_azimuth) == (pytest.approx(dip, abs=0.1), pytest.approx(140, abs=1.5))
    assert analysis.artefacts == []
    assert analysis.traces["planar"].all()


def test_one_line_that_drifts_round_the_hole_is_no_plane():
    pixels, depth = rock(4)
    assert fractures(run(pixels + 800 * line(depth, (0.1, 1000.1), (0.3, 1003.9)), depth)) == []


def jointed(dip, azimuth, seed):
    """Five planes of a set, seen only in a bed of 22 cm."""
    (pixels, depth), rng = rock(), np.random.default_rng(seed)
    for aside in np.linspace(-0.75, 0.75, 5):
        own = dip + rng.normal(0, 1)
        centre = 1001 + aside * GRID.radius * np.tan(np.radians(own))
        pixels += 800 * trace(depth, centre, own, azimuth + rng.normal(0, 3)) * (np.abs(depth - 1001) < 0.11)[:, None]
    return pixels, depth


@pytest.mark.parametrize(("dip", "azimuth"), [(78, 40), (81, 250)])
def test_the_joints_of_a_bed_give_their_set(dip, azimuth):
    analysis = run(*jointed(dip, azimuth, azimuth))
    (found,) = analysis.sets
    assert angle_between(pole(found.dip, found.azimuth), pole(dip, azimuth)) < 10
    assert 3 <= len(found.members) == len(analysis.picks) <= 10
    assert max(pick.visible_fraction for pick in analysis.picks) < 0.4


@pytest.mark.parametrize("leans", [[0] * 8, [0.5, -0.4, 0.1, 0.7, -0.7, 0.3, -0.1, -0.6]], ids=["upright", "random"])
def test_short_cracks_that_fix_no_pole_give_no_set(leans):
    pixels, depth = rock()
    for aside, lean in zip(np.linspace(0.05, 0.62, 8), leans, strict=True):
        pixels += 800 * line(depth, (aside - 0.05 * lean, 1000.95), (aside + 0.05 * lean, 1001.05))
    analysis = run(pixels, depth)
    assert analysis.sets == []
    assert len(analysis.picks) <= any(leans)  # two that meet in a V are the crest of a plane

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fmi.core.geometry import Sinusoid, angle_between, apparent_dip, pole, true_dip
from fmi.core.hole import Hole
from fmi.planes.sets import find_sets
from petro.core.survey import Survey

angles = st.tuples(st.floats(0, 89), st.floats(0, 360), st.floats(0, 110), st.floats(0, 360))


def hole(deviation, azimuth, **more):
    return Hole(np.zeros(1), np.array([0.2]), 0.2, survey=Survey.straight(deviation, azimuth), **more)


def test_a_sinusoid_is_deepest_down_dip():
    curve = Sinusoid.of_plane(100, 45, 90, 0.1)
    assert curve.at(np.radians([0, 90, 270])) == pytest.approx([100, 100.1, 99.9])
    assert (curve.dip(0.1), curve.azimuth) == pytest.approx((45, 90))


@given(angles)
def test_apparent_and_true_dip_are_inverses(values):
    dip, azimuth, *path = values
    assert angle_between(pole(*true_dip(*apparent_dip(dip, azimuth, *path), *path)), pole(dip, azimuth)) < 1e-4


def test_level_beds_in_a_slanted_hole_are_deepest_on_the_high_side():
    assert true_dip(60, 0, 60, 135)[0] == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("heading", [0, 77, 250])
def test_in_a_vertical_hole_hung_from_north_true_is_apparent(heading):
    assert np.ravel(hole(0, heading).true_dips(*np.array([[5.0], [30], [200]]))) == pytest.approx([30, 200])


def test_north_and_high_side_agree_in_a_hole_that_heads_east():
    depth, dip = np.array([5.0]), np.array([40.0])
    from_north = hole(35, 90).true_dips(depth, dip, np.array([120.0]))
    np.testing.assert_allclose(from_north, hole(35, 90, high_side=True).true_dips(depth, dip, np.array([30.0])))


def test_a_quarter_circle_survey():
    length = 100 * np.pi / 2
    survey = Survey(np.linspace(0, length, 19), np.linspace(0, 90, 19), np.full(19, 90.0))
    np.testing.assert_allclose(
        survey.position(np.array([length, length + 10])), [[0, 100, 100], [0, 110, 100]], atol=0.02
    )


def test_a_survey_turns_through_north_the_short_way():
    survey = Survey(np.array([0.0, 10]), np.array([40.0, 40]), np.array([350.0, 20]))
    assert survey.at(np.array([5.0]))[1] == pytest.approx(5)


def test_sets_have_their_mean_orientation_and_true_spacing():
    dips, azimuths = [58, 62, 60, 60, 60, 89, 89, 89, 10], [90, 90, 87, 93, 90, 0, 180, 0, 0]
    down = np.array([0, 2, 4, 6, 8, 1, 3, 5, 7.0])
    first, second = find_sets(pole(dips, azimuths), np.c_[0 * down, 0 * down, down])
    assert (first.dip, first.azimuth, first.spacing) == pytest.approx((60, 90, 1.0), abs=0.05)
    assert list(second.members) == [5, 6, 7]  # near-vertical planes that lean opposite ways are one set

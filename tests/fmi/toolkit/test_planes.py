"""Planes from points, images and tables, and their pictures, as a script calls them."""

import numpy as np
import pytest
from matplotlib.figure import Figure

import fmi
from petro import InputError, Notes


@pytest.mark.parametrize("seed", range(12))
def test_a_fit_is_not_moved_by_stray_points(seed):
    rng = np.random.default_rng(seed)
    count, amplitude, toward = [12, 60, 5000][seed % 3], rng.uniform(0.03, 0.4), rng.uniform(0, 360)
    azimuth = np.linspace(-180, 180, count, endpoint=False)
    depth = 3000 + amplitude * np.cos(np.radians(azimuth - toward)) + rng.normal(0, 0.0005, count)
    depth[rng.choice(count, count // 3, replace=False)] += rng.uniform(0.05, 1, count // 3)
    trace = fmi.fit_sinusoid(np.r_[depth, np.nan], np.r_[azimuth, 10])
    assert (trace.depth, trace.amplitude) == pytest.approx((3000, amplitude), abs=0.002)
    assert abs((trace.azimuth - toward + 180) % 360 - 180) < 2


def test_three_points_fix_a_plane_and_two_azimuths_do_not():
    assert fmi.fit_sinusoid([10, 10.2, 10], [0, 90, 180]) == pytest.approx((10, 0, 0.2), abs=1e-9)
    assert fmi.fit_sinusoid([7] * 5, [0, 50, 100, 200, 300]) == pytest.approx((7, 0, 0), abs=1e-9)
    with pytest.raises(InputError, match="2 azimuths"):
        fmi.fit_sinusoid([1, 2, 3], [0, 90, 360])
    with pytest.raises(InputError, match="radians"):
        fmi.fit_sinusoid([1, 2, 3], [0, 2, 4])


@pytest.fixture(scope="module")
def fractured():
    """A trace 0.1 m to each side of 100.5 m in a hole of that radius, deepest in the east: it dips 45 toward 90."""
    depth = 100 + 0.0025 * np.arange(400)
    below = depth[:, None] - 100.5 - 0.1 * np.sin(np.radians(np.arange(0.75, 360, 1.5)))
    pixels = np.random.default_rng(0).lognormal(3, 0.1, below.shape) + 300 * np.exp(-((below / 0.004) ** 2))
    pixels[:, np.arange(240) % 60 < 10] = np.nan
    image = fmi.ImageLog(pixels, depth, "conductivity")
    return image, fmi.find_planes(image, diameter=0.2)


def test_a_plane_is_found_and_the_guesses_are_noted(fractured):
    image, (pick,) = fractured
    assert (pick.type, pick.depth) == ("conductive_fracture", pytest.approx(100.5, abs=0.001))
    assert (pick.true_dip, pick.true_azimuth) == pytest.approx((45, 90), abs=0.5)
    assert any("taken as vertical" in text for text in image.notes.assumptions)


def test_a_table_gives_its_planes_in_metres_and_no_angle_that_it_lacks(tmp_path):
    rows = "1010,Breakout,,30,\n1005,open fracture,70,15,0.2\n1000,bedding,5,100,\n"
    (path := tmp_path / "dips.csv").write_text(f"depth (ft),type,apparent_dip,apparent_azimuth,aperture_mm\n{rows}")
    bed, fracture = fmi.read_dips(str(path), notes=(notes := Notes()))
    assert (bed.type, bed.depth, bed.apparent_dip, bed.apparent_azimuth) == ("bed", pytest.approx(304.8), 5, 100)
    assert (fracture.type, fracture.aperture_mm) == ("conductive_fracture", 0.2)
    assert np.isnan([fracture.true_dip, fracture.trace_width_mm, fracture.pole_error]).all()
    assert any("1 picks are breakouts" in text for text in notes.assumptions)
    assert "2 planes, by apparent dip" in fmi.plot_stereonet([bed, fracture], ax=Figure().subplots()).get_title()


def test_a_pick_is_drawn_on_its_dark_trace(fractured):
    image, picks = fractured
    axes = Figure().subplots()
    assert fmi.plot_image(image, picks=picks, ax=axes) is axes
    azimuth, depth = axes.collections[0].get_segments()[0].T
    assert (azimuth[depth.argmax()], depth.max()) == pytest.approx((90, 100.6), abs=0.002)
    assert axes.images[0].get_array()[:, 75].sum(axis=1).argmin() == pytest.approx(237, abs=3)  # 100.592 m at 113


def test_labels_are_drawn_in_colour_and_must_fit(fractured):
    mask = np.zeros((400, 240), bool)
    mask[10:20, 30:40] = True
    rgb = fmi.plot_image(fractured[0], labels=mask, ax=Figure().subplots()).images[0].get_array()
    assert ((np.ptp(rgb, axis=2) > 100) == mask).all()
    with pytest.raises(InputError, match="one a pixel"):
        fmi.plot_image(fractured[0], labels=mask.T, ax=Figure().subplots())


@pytest.mark.parametrize("projection", [None, "polar"])
def test_the_pole_of_a_plane_that_dips_east_lies_west(fractured, projection):
    axes = fmi.plot_stereonet(fractured[1], ax=Figure().add_subplot(projection=projection))
    axes.figure.draw_without_rendering()
    on_page = (axes.transData - axes.transAxes).transform(axes.lines[0].get_xydata())[0]
    assert 2 * on_page - 1 == pytest.approx([-0.541, 0], abs=0.02)  # the root of 2, times the sine of 22.5 degrees

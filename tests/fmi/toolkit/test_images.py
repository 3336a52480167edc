"""Conditioning, gaps, edges and the network, as a script calls them."""

import numpy as np
import pytest
from scipy import ndimage

import fmi
from petro import InputError


def rock(rows=400, columns=240, seed=0):
    return np.random.default_rng(seed).lognormal(3, 0.05, (rows, columns))


def logged(pixels, kind="conductivity"):
    return fmi.ImageLog(pixels, 1000 + 0.0025 * np.arange(len(pixels)), kind)


@pytest.mark.parametrize("kind", ["conductivity", "resistivity", "static", "amplitude"])
def test_conditioning_takes_out_a_stripe_and_keeps_the_unit_and_the_gaps(kind):
    pixels = rock() * np.linspace(0.4, 1.6, 400)[:, None]
    pixels[:, 100] *= 0.9 if kind in ("conductivity", "static") else 1.1
    pixels[:, 20:30] = np.nan
    clean = fmi.condition_image(logged(pixels, kind), diameter="8.5in")
    assert clean.kind == kind
    assert (np.isnan(clean.pixels) == np.isnan(pixels)).all()
    assert clean.pixels[:, [60, 100]].mean(axis=0) == pytest.approx(np.exp(3), rel=0.025)


def test_conditioning_takes_out_shading_in_an_image_that_runs_upward_over_many_blocks():
    pixels = rock(2400, 96) * np.exp(0.5 * np.cos(np.linspace(0, 2 * np.pi, 96, endpoint=False)))
    pixels[:200] *= 3
    image = fmi.ImageLog(pixels, 1000 - 0.005 * np.arange(2400), "conductivity")
    clean = fmi.condition_image(image, diameter=0.2, settings=fmi.Settings(image={"block_m": 3}))
    assert clean.depth[[0, -1]] == pytest.approx([988.005, 1000])
    assert clean.pixels[:2200].mean(axis=0) == pytest.approx(np.exp(3), rel=0.03)
    assert clean.pixels[2200:].mean() == pytest.approx(3 * np.exp(3), rel=0.03)


def test_a_gap_across_north_is_filled_from_both_sides_and_the_rest_is_untouched():
    pixels = np.tile(np.r_[np.nan, np.full(17, 1 / 3), np.full(17, 1.0), np.nan], (9, 1))
    pixels[4] = np.nan
    filled = fmi.fill_gaps(pixels)
    assert (filled[np.isfinite(pixels)] == pixels[np.isfinite(pixels)]).all()
    assert ((filled > 0.333) & (filled < 1.001)).all()
    assert filled[:, [0, -1]].mean() == pytest.approx(2 / 3, abs=0.01)
    assert (fmi.fill_gaps(np.ma.masked_equal(np.nan_to_num(pixels, nan=-999), -999)) == filled).all()
    assert (fmi.fill_gaps(np.full((3, 3), np.nan)) == 0).all()


def test_sobel_agrees_with_scipy_round_the_hole():
    pixels = rock(20, 30)
    down, across = (ndimage.sobel(pixels, axis, mode="wrap")[1:-1] / 8 for axis in (0, 1))
    magnitude, direction = (part[1:-1] for part in fmi.sobel_edges(pixels))
    assert magnitude * np.exp(1j * np.radians(direction)) == pytest.approx(across + 1j * down, abs=1e-4)


def test_a_step_makes_an_edge_at_north_too_and_a_gap_makes_none():
    pixels = np.tile(np.repeat([0, 8, np.nan, 20], 6), (8, 1))
    magnitude, direction = fmi.sobel_edges(pixels)
    assert {column: magnitude[4, column] for column in np.flatnonzero(magnitude[4])} == {0: 10, 5: 4, 6: 4, 23: 10}
    assert np.abs(direction[4, [5, 0]]).tolist() == [0, 180]


def test_probabilities_find_a_vug_across_north_and_turn_with_the_image():
    pixels = rock(200)
    pixels[np.roll(np.hypot(*np.ogrid[-100:100, -120:120]) < 6, 120, axis=1)] = 2000
    pixels[:, 60:75] = np.nan
    found, turned = (fmi.class_probabilities(logged(np.roll(pixels, by, axis=1)), diameter=0.2) for by in (0, 120))
    assert found.shape == (len(fmi.PixelClass), 200, 240)
    assert found.sum(axis=0) == pytest.approx(1, abs=1e-5)
    assert (found[fmi.PixelClass.VUG, 100, [0, -1]] > 0.8).all()
    assert (found[fmi.PixelClass.VUG] > 0.5).sum() == pytest.approx(np.pi * 6**2, rel=0.25)
    assert np.abs(np.roll(found, 120, axis=2) - turned).mean() < 0.002


@pytest.mark.parametrize("diameter", [8.5, 216, -0.2, "3ft 2in"])
def test_a_diameter_that_is_not_in_metres_is_refused(diameter):
    with pytest.raises(InputError, match=r"8\.5in"):
        fmi.condition_image(logged(rock(20)), diameter=diameter)


def test_the_wrong_kind_of_image_is_refused():
    with pytest.raises(InputError, match="ImageLog"):
        fmi.class_probabilities(rock(20), diameter=0.2)
    with pytest.raises(InputError, match="no kind of image"):
        logged(rock(20), "Resistivity")
    with pytest.raises(InputError, match="rows by columns"):
        fmi.sobel_edges(np.zeros((9, 9, 3)))

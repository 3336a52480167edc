"""The shipped weights, and the way that an image reaches them."""

import json

import numpy as np
import pytest

from fmi.core.geometry import Grid
from fmi.preprocessing.normalise import Scale
from fmi.segmentation.classes import THRESHOLDS, THRESHOLDS_FILE, PixelClass
from fmi.segmentation.grid import COLUMNS, on_fixed_grid
from fmi.segmentation.inference import classify_pixels
from fmi.segmentation.inputs import normalised_intensity
from fmi.segmentation.session import RECIPE, WEIGHTS
from tests.helpers import GRID, disc, rock, trace
from training.recipe import checksum, source_checksum
from training.thresholds import best_threshold


def on_own_grid(intensity, grid, middle):
    classified = classify_pixels(intensity, grid, middle)
    return np.array([classified.on_grid(one, grid, len(intensity)) for one in classified.by_class])


def probabilities_of(pixels, grid=GRID, kind="conductivity"):
    middle = grid.top + (len(pixels) - 1) / 2 * grid.step
    return on_own_grid(normalised_intensity(pixels, Scale.fit(pixels, kind)), grid, middle)


def test_the_weights_are_those_that_the_recipe_made_from_todays_walls():
    recipe = json.loads(RECIPE.read_text(encoding="utf-8"))
    assert checksum(WEIGHTS.read_bytes()) == recipe["weights_sha256"]
    assert source_checksum() == recipe["source_sha256"], "training/ has changed: train again"
    assert WEIGHTS.stat().st_size <= 2_000_000


def test_the_thresholds_were_fitted_to_those_weights():
    assert json.loads(THRESHOLDS_FILE.read_text(encoding="utf-8"))["weights_sha256"] == checksum(WEIGHTS.read_bytes())
    assert all(one.possible < one.likely < one.clear for one in THRESHOLDS)


def test_the_best_threshold_by_hand():
    false, true = [90, 8, 2, 0], [0, 2, 4, 4]  # above 0, 1 and 2, the F1 is 20/30, 16/20 and 8/14
    assert [best_threshold(np.array([false, true]), beta) for beta in (3, 1, 1 / 3)] == [0, 1, 2]


def test_the_fixed_grid_averages_by_area_and_keeps_gaps():
    values = np.float32([[0], [2], [4], [np.nan], [np.nan], [np.nan]]).repeat(COLUMNS, axis=1)
    np.testing.assert_allclose(on_fixed_grid(values, -1.5, 1.5, 4)[:, 7], [np.nan, 2 / 3, 10 / 3, np.nan], atol=1e-6)


def test_repeating_rows_and_columns_changes_nothing_on_the_fixed_grid():
    values = np.random.default_rng(0).random((50, 360), np.float32)
    plain, repeated = on_fixed_grid(values, 0, 1.25, 40), on_fixed_grid(values.repeat(2, 0).repeat(3, 1), 0, 2.5, 40)
    np.testing.assert_allclose(repeated, plain, atol=1e-3)


@pytest.mark.parametrize("axis", [0, 1])
def test_a_wall_upside_down_or_in_a_mirror_is_classed_the_same(well, axis):
    grid = Grid(1000.0, well.design.step, well.design.columns, 0.108)
    plain, reflected = probabilities_of(well.image, grid), probabilities_of(np.flip(well.image, axis).copy(), grid)
    assert (
        np.flip(reflected, axis + 1).argmax(axis=0) != plain.argmax(axis=0)
    ).mean() < 1e-3  # 8 bits round a few ties apart


def test_the_checksum_of_the_source_follows_its_code_and_not_its_prose(tmp_path):
    def of(text):
        (tmp_path / "a.py").write_text(text)
        return source_checksum([tmp_path / "a.py"])

    plain = of("def f(x):\n    return x + 0.5\n")
    assert of('"""Why."""\ndef f(x):  # so\n    """What."""\n    return (x\n + 0.5)\n') == plain
    assert plain not in {of(f"def f(x):\n    return {code}\n") for code in ("x + 0.6", "x - 0.5", "y + 0.5")}


@pytest.mark.parametrize(("columns", "step"), [(120, 0.005), (270, 0.0025), (361, 0.007), (700, 0.002)])
def test_a_vug_and_two_traces_are_classed_at_any_sampling(columns, step):
    grid = Grid(1000.0, step, columns, 0.108)
    pixels, depth = rock(2, grid=grid)
    open_, healed = (trace(depth, at, 55, 70, max(0.002, 0.6 * grid.pixel), grid) for at in (1000.5, 1001.5))
    pixels = (pixels + 800 * open_) * (1 - 0.85 * healed)
    pixels[vug := disc(depth, 1001, 359, 0.02, grid)] = 2000
    probabilities = probabilities_of(pixels, grid)
    classes = probabilities.argmax(axis=0)
    for name, where in ((PixelClass.VUG, vug), (PixelClass.OPEN, open_ > 0.8), (PixelClass.HEALED, healed > 0.8)):
        assert (classes[where] == name).mean() > 0.85, name
    assert (classes[(open_ + healed < 1e-6) & ~disc(depth, 1001, 359, 0.03, grid)] == PixelClass.MATRIX).mean() > 0.999


def test_a_part_of_an_image_is_classed_as_it_is_in_the_whole():
    pixels, depth = rock(8)
    pixels += 500 * sum(trace(depth, 1000.3 + 0.6 * at, 60, 50 * at) for at in range(13))
    dark = normalised_intensity(pixels, Scale.fit(pixels, "conductivity"))
    whole, part = on_own_grid(dark, GRID, 1004), on_own_grid(dark[1000:], GRID.from_row(1000), 1004)
    assert np.abs(whole[:, 1650:].astype(int) - part[:, 650:]).max() <= 12  # as below


def test_the_unit_of_conductivity_and_a_scale_to_the_logs_change_no_input():
    pixels, depth = rock(0.5)
    pixels[disc(depth, 1000.2, 90, 0.03)] = 2000
    static = Scale.fit(pixels, "static")
    np.testing.assert_array_equal(
        normalised_intensity(pixels, static.calibrated([(50, 5), (3000, 90)])), normalised_intensity(pixels, static)
    )
    change = np.abs(probabilities_of(1000 / pixels, kind="resistivity").astype(int) - probabilities_of(pixels))
    assert change.max() <= 12  # of 255: a last digit can tip one of the network's 8-bit features by a step

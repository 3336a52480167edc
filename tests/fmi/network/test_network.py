"""The shipped weights, and the way that an image reaches them."""

import json

import numpy as np
import pytest

from fmi.network.inference import name_pixels
from fmi.network.inputs import darkness
from fmi.network.names import Name
from fmi.network.session import RECIPE, WEIGHTS
from fmi.wall.geometry import Grid
from fmi.wall.normalise import Scale
from tests.helpers import GRID, disc, rock, trace
from training.recipe import checksum, source_checksum


def named(pixels, grid=GRID, kind="conductivity"):
    return name_pixels(darkness(pixels, Scale.fit(pixels, kind)), grid)


def test_the_weights_are_those_that_the_recipe_made_from_todays_walls():
    recipe = json.loads(RECIPE.read_text(encoding="utf-8"))
    assert checksum(WEIGHTS.read_bytes()) == recipe["file_sha256"]
    assert source_checksum() == recipe["stages"][-1]["source_sha256"], "training/ has changed: train again"
    assert WEIGHTS.stat().st_size <= 2_000_000


def test_the_checksum_of_the_source_follows_its_code_and_not_its_prose(tmp_path):
    def of(text):
        (tmp_path / "a.py").write_text(text)
        return source_checksum([tmp_path / "a.py"])

    plain = of("def f(x):\n    return x + 0.5\n")
    assert of('"""Why."""\ndef f(x):  # so\n    """What."""\n    return (x\n + 0.5)\n') == plain
    assert plain not in {of(f"def f(x):\n    return {code}\n") for code in ("x + 0.6", "x - 0.5", "y + 0.5")}


@pytest.mark.parametrize(("columns", "step"), [(120, 0.005), (270, 0.0025), (361, 0.007), (700, 0.002)])
def test_a_vug_and_two_traces_are_named_at_any_sampling(columns, step):
    grid = Grid(1000.0, step, columns, 0.108)
    pixels, depth = rock(2, grid=grid)
    open_, healed = (trace(depth, at, 55, 70, max(0.002, 0.6 * grid.pixel), grid) for at in (1000.5, 1001.5))
    pixels = (pixels + 800 * open_) * (1 - 0.85 * healed)
    pixels[vug := disc(depth, 1001, 359, 0.02, grid)] = 2000
    chances = named(pixels, grid)
    names = chances.argmax(axis=0)
    for name, where in ((Name.VUG, vug), (Name.OPEN, open_ > 0.8), (Name.HEALED, healed > 0.8)):
        assert (names[where] == name).mean() > 0.85, name
    assert (names[(open_ + healed < 1e-6) & ~disc(depth, 1001, 359, 0.03, grid)] == Name.MATRIX).mean() > 0.999


def test_a_part_of_an_image_is_named_as_it_is_in_the_whole():
    pixels, depth = rock(8)
    pixels += 500 * sum(trace(depth, 1000.3 + 0.6 * at, 60, 50 * at) for at in range(13))
    dark = darkness(pixels, Scale.fit(pixels, "conductivity"))
    whole, part = name_pixels(dark, GRID), name_pixels(dark[1000:], GRID, 1000)
    assert np.abs(whole[:, 1650:].astype(int) - part[:, 650:]).max() <= 2


def test_the_unit_of_conductivity_and_a_scale_to_the_logs_change_no_input():
    pixels, depth = rock(0.5)
    pixels[disc(depth, 1000.2, 90, 0.03)] = 2000
    static = Scale.fit(pixels, "static")
    np.testing.assert_array_equal(darkness(pixels, static.calibrated([(50, 5), (3000, 90)])), darkness(pixels, static))
    change = np.abs(named(1000 / pixels, kind="resistivity").astype(int) - named(pixels))
    assert change.max() <= 12  # of 255: a last digit can tip one of the network's 8-bit features by a step

"""Rock that is not planes and round vugs, from the forward model, in wells that were not used for tuning."""

import numpy as np
import pytest

from benchmarks.rough_accuracy import rough_design, score
from fmi.pores.labelling import Label
from tests.helpers import GRID, below_plane, disc, fractures, rock, run

RANGES = {
    "joints": {"trace recall": (0.8, 1), "trace precision": (0.9, 1)},
    "cracks": {"trace recall": (0.75, 1), "trace precision": (0.9, 1)},
    "enlarged": {"trace recall": (0.85, 1), "open F1": (0.85, 1), "PHI_FRAC over truth": (0.7, 1.3)},
    "caverns": {"mean IoU": (0.75, 1)},
    "stylolites": {"false pore area": (0, 0.01)},
    "cross-beds": {"false pore area": (0, 0.005)},
    "horizontal": {"false pore area": (0, 0.005), "open F1": (0.9, 1)},
    "drilling": {"false pore area": (0, 0.005), "damage as pore": (0, 0.15)},
    "pads": {"open F1": (0.85, 1), "trace recall": (0.85, 1)},
}


@pytest.mark.parametrize("kind", RANGES)
def test_each_kind_of_rough_rock(kind):
    scores = [score(rough_design(kind, seed)) for seed in (500, 504)]
    means = {name: np.mean([one[name] for one in scores]) for name in RANGES[kind]}
    assert {
        name: mean for name, mean in means.items() if not RANGES[kind][name][0] <= mean <= RANGES[kind][name][1]
    } == {}


@pytest.mark.parametrize("seed", [15, 22])
def test_the_edges_of_a_dissolved_fracture_are_not_the_bedding(seed):
    assert score(rough_design("enlarged", seed))["open F1"] == 1


@pytest.mark.parametrize("seed", range(3))
def test_a_wide_fracture_that_strays_by_a_centimetre_gets_its_plane_once(seed):
    pixels, depth = rock(3)
    phases = np.random.default_rng(seed).uniform(0, 7, 2)
    stray = 0.012 * np.cos(3 * GRID.theta + phases[0]) + 0.006 * np.cos(5 * GRID.theta + phases[1])
    half_width = 0.022 * (np.abs(GRID.theta - 3) < 2)
    pixels[np.abs(below_plane(depth, 1001.5, 62, 170) - stray) < half_width] = 5000
    (pick,) = fractures(run(pixels, depth))
    assert (pick.apparent_dip, pick.apparent_azimuth) == pytest.approx((62, 170), abs=8)


def test_a_wide_steep_crack_that_winds_round_the_hole_is_no_shadow_of_a_pad():
    pixels, depth = rock(3)
    down = depth[:, None] - 1001.5
    crack = (np.abs((GRID.theta - 3) * GRID.radius - 0.45 * down) < 0.018) & (np.abs(down) < 0.6)
    pixels[crack] = 8000
    assert (run(pixels, depth).labels[:][crack] == Label.FRACTURE).mean() > 0.8


def test_a_cavern_more_than_half_way_round_the_hole_is_a_vug():
    pixels, depth = rock(3)
    cavern = np.hypot((depth[:, None] - 1001.5) / 0.15, (GRID.theta - 3) / 2) < 1
    pixels[cavern] = 3000
    analysis = run(pixels, depth)
    assert analysis.artefacts == []
    assert analysis.curves.mean("PHI_VUG") == pytest.approx(cavern.mean(), rel=0.05)


def test_matrix_between_light_nodules_is_no_pore():
    pixels, depth = rock(3)
    rng = np.random.default_rng(2)
    nodules = np.any(
        [disc(depth, rng.uniform(1001.35, 1001.65), rng.uniform(0, 360), 0.025) for _ in range(130)], axis=0
    )
    pixels[nodules] *= 0.1
    assert np.isin(run(pixels, depth).labels[:][540:660], (Label.VUG, Label.FRACTURE)).mean() < 0.01


def test_a_spiral_is_a_tool_mark():
    pixels, depth = rock(3)
    groove = np.abs((depth[:, None] / 0.2 - GRID.theta / (2 * np.pi)) % 1 - 0.5) < 0.03
    pixels[groove & (np.abs(depth - 1001.5) < 0.6)[:, None]] *= 5
    analysis = run(pixels, depth)
    assert [(one.type, one.azimuth) for one in analysis.artefacts] == [("tool_mark", None)]
    assert analysis.curves.mean("PHI_VUG") + analysis.curves.mean("FRAC_AREA") < 1e-3


@pytest.mark.parametrize(("lean", "is_enlarged"), [(0.14, False), (0.5, True)])
def test_a_wide_open_crack_is_enlarged_unless_it_runs_down_the_hole(lean, is_enlarged):
    pixels, depth = rock(3)
    down = depth[:, None] - 1001.5
    pixels[(np.abs((GRID.theta - 3) * GRID.radius - lean * down) < 0.009) & (np.abs(down) < 0.17)] = 8000
    assert run(pixels, depth).traces["enlarged"].tolist() == [is_enlarged]

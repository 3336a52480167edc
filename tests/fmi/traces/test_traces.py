"""Open traces that are no whole thin sinusoid, drawn into plain rock."""

from itertools import pairwise

import numpy as np
import pytest

from fmi.core.geometry import Grid
from fmi.pores.labelling import Label
from tests.helpers import GRID, below_plane, disc, fractures, rock, run, trace

WALL = 2 * np.pi * 0.108 * 2  # square metres in `rock`
APERTURE = 0.8 * 0.002 * np.sqrt(2 * np.pi) * 0.05  # metres, of a bell of 800 mS/m in mud of 0.05 ohm.m


def line(depth, *corners, sigma=0.002, grid=GRID):
    """A bell of height 1 across straight pieces, whose corners are (metres round the hole, depth)."""
    place = grid.theta * grid.radius + 1j * depth[:, None]
    distance = np.full(place.shape, np.inf)
    for start, end in pairwise(corners):
        start, step = complex(*start), complex(*end) - complex(*start)
        along = ((place - start) / step).real.clip(0, 1)
        distance = np.minimum(distance, np.abs(place - start - along * step))
    return np.exp(-0.5 * (distance / sigma) ** 2).astype(np.float32)


def bent_crack():
    """Two straight pieces of 0.1 m."""
    pixels, depth = rock()
    return pixels + 800 * line(depth, (0.2, 1000.9), (0.26, 1000.98), (0.26 + 0.028, 1000.98 + 0.096)), depth


def test_a_short_crack_is_measured_and_has_no_plane():
    analysis = run(*bent_crack())
    (found,) = analysis.traces
    assert (found["top"], found["bottom"]) == pytest.approx((1000.9, 1001.076), abs=0.01)
    assert found["azimuth"] == pytest.approx(np.degrees(0.252 / 0.108), abs=3)
    assert (found["length_mm"], found["aperture_mm"]) == pytest.approx((200, 1000 * APERTURE), rel=0.12)
    assert not found["planar"]
    assert 0.7 < found["confidence"] <= 1
    assert (analysis.picks, len(analysis.vugs)) == ([], 0)


def test_a_crack_counts_in_the_curves():
    curves = run(*bent_crack()).curves
    assert curves.mean("P21") == pytest.approx(0.2 / WALL, rel=0.1)
    assert curves.mean("P32") == pytest.approx(4 / np.pi * 0.2 / WALL, rel=0.1)
    assert curves.mean("PHI_FRAC") == pytest.approx(APERTURE * 0.2 / WALL, rel=0.15)
    assert curves.mean("P10") == 0


def test_the_search_for_traces_can_be_turned_off():
    assert len(run(*bent_crack(), traces={"detect": False}).traces) == 0


def test_a_plane_is_listed_once_with_the_length_of_its_ellipse():
    pixels, depth = rock()
    analysis = run(pixels + 800 * trace(depth, 1001, 60, 0), depth)
    (found,) = analysis.traces
    assert found["planar"]
    assert found["length_mm"] == pytest.approx(4 * 216 * 1.21106, rel=0.03)
    assert analysis.curves.mean("P21") == pytest.approx(1.0464 / WALL, rel=0.03)


@pytest.mark.parametrize("shift", [67, 135, 170])  # the last puts it across the seam
def test_turning_the_image_turns_a_crack(shift):
    pixels, depth = bent_crack()
    (plain,), (turned,) = (run(np.roll(pixels, columns, axis=1), depth).traces for columns in (0, shift))
    assert (turned["azimuth"] - plain["azimuth"]) % 360 == pytest.approx(shift * 360 / GRID.columns, abs=2)
    assert turned["length_mm"] == pytest.approx(plain["length_mm"], rel=0.08)


def test_a_crack_is_one_trace_across_a_pad_gap_and_a_block_boundary():
    pixels, depth = bent_crack()
    pixels[:, 88:96] = np.nan
    (found,) = run(pixels, depth, image={"block_m": 1}).traces
    assert (found["top"], found["bottom"]) == pytest.approx((1000.9, 1001.076), abs=0.01)


def test_every_branch_is_fracture():
    pixels, depth = rock()
    cracks = np.maximum(line(depth, (0.1, 1000.8), (0.25, 1001.1)), line(depth, (0.175, 1000.95), (0.33, 1000.85)))
    labels = run(pixels + 800 * cracks, depth).labels[:]
    assert (labels[cracks > 0.7] == Label.FRACTURE).mean() > 0.9
    assert not labels[cracks < 1e-6].any()


@pytest.mark.parametrize("width", [0.03, 0.1])
def test_a_dissolved_fracture_has_its_width_for_an_aperture(width):
    pixels, depth = rock()
    inside = np.abs(below_plane(depth, 1001, 55, 120)) < width / 2 * (1 + 0.3 * np.sin(5 * GRID.theta))
    pixels[inside] = 3000
    analysis = run(pixels, depth)
    (pick,) = analysis.picks
    assert (pick.type, analysis.traces["enlarged"].tolist()) == ("conductive_fracture", [True])
    assert (pick.apparent_dip, pick.apparent_azimuth) == pytest.approx((55, 120), abs=3)
    assert analysis.curves.mean("PHI_FRAC") == pytest.approx(inside.mean(), rel=0.15)
    assert analysis.curves.mean("PHI_VUG") < 0.02 * inside.mean()
    assert [line for line in analysis.image.notes.warnings if "enlarged" in line]


def test_vugs_on_a_thin_fracture_do_not_widen_its_aperture():
    pixels, depth = rock()
    pixels += 800 * trace(depth, 1001, 45, 0)
    for azimuth in (40, 55, 200, 300):
        pixels[disc(depth, 1001 + 0.108 * np.cos(np.radians(azimuth)), azimuth, 0.014)] = 3000
    (pick,) = run(pixels, depth).picks
    assert pick.aperture_mm == pytest.approx(1000 * APERTURE, rel=0.2)


@pytest.mark.parametrize("opposite", [True, False])
def test_a_wandering_pair_is_induced_only_on_opposite_sides(opposite):
    pixels, depth = rock(3)
    for column in (0.1, 0.1 + GRID.radius * (np.pi if opposite else np.pi / 2)):
        corners = [(column + 0.012 * np.sin(2.3 * at + 9 * column), 1000.9 + 0.12 * at) for at in range(11)]
        pixels += 800 * line(depth, *corners)
    analysis = run(pixels, depth)
    assert [one.type for one in analysis.artefacts].count("induced_fracture") == 2 * opposite
    assert (analysis.curves.mean("FRAC_AREA") < 1e-4) == opposite


def test_a_lit_rim_is_no_healed_fracture():
    pixels, depth = rock()
    picture = np.log(pixels) + 1.5 * trace(depth, 1001, 50, 80) - 1.2 * trace(depth, 1001.008, 50, 80)
    assert [pick.type for pick in run(picture, depth, "static").picks] == ["conductive_fracture"]


@pytest.mark.parametrize(("diameter", "columns", "step"), [(0.03, 240, 0.0004), (0.4445, 400, 0.004)])
def test_sizes_follow_the_hole(diameter, columns, step):
    grid = Grid(top=1000.0, step=step, columns=columns, radius=diameter / 2)
    pixels, depth = rock(700 * step, grid=grid)
    crack = line(depth, (diameter, depth[100]), (1.5 * diameter, depth[100] + 0.7 * diameter), sigma=step, grid=grid)
    pixels += 800 * (crack + trace(depth, depth[450], 55, 30, step, grid))
    analysis = run(pixels, depth, image={"diameter": f"{diameter}m"}, planes={"least_visible": 0.2})
    assert [pick.apparent_dip for pick in fractures(analysis)] == pytest.approx([55], abs=1)
    assert analysis.traces["planar"].tolist() == [False, True]
    assert analysis.traces["length_mm"][0] == pytest.approx(860 * diameter, rel=0.12)

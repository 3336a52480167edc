"""Damage as a pad tool shows it, drawn into laminated rock; and rock in which none may be found."""

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter

from fmi import Label
from petro.core.flags import Flag
from tests.helpers import GRID, below_plane, disc, rock, run

DEGREES = np.degrees(GRID.theta)
GAPS = (DEGREES % 90 > 72) | (np.abs(DEGREES % 90 - 36) < 2)  # four pads and their flaps


def laminated(length=3):
    """Ln conductivity and depth."""
    pixels, depth = rock(length)
    laminae = gaussian_filter(np.random.default_rng(1).standard_normal(len(depth)), 1.5)
    level = depth[:, None] - 0.015 * np.cos(GRID.theta)
    return np.log(pixels) + 0.35 * np.interp(level, depth, laminae / laminae.std()), depth


def off_the_wall(levels, depth, where, darker):
    """From 1001 to 1002 m, these columns are blurred, and see some mud."""
    inside = gaussian_filter(1.0 * where * (np.abs(depth - 1001.5) < 0.5)[:, None], 1.5, mode="wrap")
    return levels + inside * (gaussian_filter(levels, (9, 5), mode="wrap") + darker - levels)


def logged(levels, depth, **sections):
    return run(np.where(GAPS, np.nan, np.exp(levels)), depth, **sections)


def within(curves, name, top, bottom):
    return curves[name][(curves.depth > top) & (curves.depth < bottom)]


def test_laminae_and_gaps_alone_are_no_damage():
    analysis = logged(*laminated())
    assert (analysis.artefacts, len(analysis.vugs), len(analysis.traces)) == ([], 0, 0)
    assert analysis.curves.mean("COVER") == pytest.approx(1 - GAPS.mean())


@pytest.mark.parametrize("azimuth", [20, 140])
def test_two_blurred_dark_bands_that_face_each_other_are_breakouts(azimuth):
    levels, depth = laminated()
    analysis = logged(off_the_wall(levels, depth, np.abs((DEGREES - azimuth + 90) % 180 - 90) < 15, 1.3), depth)
    assert [one.type for one in analysis.artefacts] == ["breakout"] * 2
    assert sorted(one.azimuth for one in analysis.artefacts) == pytest.approx([azimuth, azimuth + 180], abs=5)
    assert [(one.top, one.bottom) for one in analysis.artefacts] == [pytest.approx((1001, 1002), abs=0.06)] * 2
    assert analysis.curves.mean("PHI_VUG") + analysis.curves.mean("FRAC_AREA") < 1e-4


def shallow(levels, depth, top, bottom, azimuths, darker=1.0):
    """Dark bands 30 degrees wide, through which the laminae show."""
    lanes = np.any([np.abs((DEGREES - azimuth + 180) % 360 - 180) < 15 for azimuth in azimuths], axis=0)
    return levels + darker * gaussian_filter(1.0 * lanes * ((depth > top) & (depth < bottom))[:, None], 2, mode="wrap")


def test_shallow_breakouts_are_no_induced_fractures_and_give_the_stress():
    levels, depth = laminated()
    analysis = logged(shallow(levels, depth, 1000.8, 1002.2, (40, 220), 1.3), depth)
    assert {one.type for one in analysis.artefacts} == {"breakout"}
    assert analysis.interpretation.stress.azimuth == pytest.approx(130, abs=5)


@pytest.mark.parametrize(("azimuth", "is_breakout"), [(20, True), (110, False)])
def test_one_band_is_a_breakout_only_in_line_with_firm_pairs_of_other_blocks(azimuth, is_breakout):
    levels, depth = laminated(7)
    levels = shallow(shallow(levels, depth, 1000.5, 1001.5, (20, 200), 1.5), depth, 1005.5, 1006.5, (azimuth,), 1.5)
    lower = [one.type for one in logged(levels, depth, image={"block_m": 2}).artefacts if one.top > 1004]
    assert ("breakout" in lower) == is_breakout


def with_cracks(levels, depth, half_height):
    """The two limbs of a plane that dips 87 degrees toward 40, over some of their height."""
    limbs = np.abs(below_plane(depth, 1001.5, 87, 40)) < 0.002
    return levels + 2.5 * gaussian_filter(1.0 * limbs * (np.abs(depth - 1001.5) < half_height)[:, None], 0.7)


@pytest.mark.parametrize(("half_height", "picks"), [(0.75, 0), (1.5, 1)])
def test_cracks_square_to_breakouts_are_a_plane_only_if_they_converge(half_height, picks):
    levels, depth = laminated()
    analysis = logged(with_cracks(shallow(levels, depth, 1000.3, 1002.7, (40, 220), 1.5), depth, half_height), depth)
    assert sum(pick.type == "conductive_fracture" for pick in analysis.picks) == picks
    assert (analysis.curves.mean("FRAC_AREA") > 1e-3) == bool(picks)


def test_a_crack_on_the_flank_of_a_breakout_still_counts():
    levels, depth = laminated()
    crack = (np.abs(below_plane(depth, 1001.5, 60, 150)) < 0.002) & (DEGREES > 40) & (DEGREES < 70)
    levels = shallow(levels, depth, 1000.3, 1002.7, (20, 200), 1.5) + 2.5 * gaussian_filter(1.0 * crack, 0.7)
    assert (logged(levels, depth).labels[:][crack] == Label.FRACTURE).mean() > 0.5


def test_one_band_alone_gives_no_stress_direction():
    levels, depth = laminated()
    assert logged(shallow(levels, depth, 1000.8, 1002.2, (20,), 1.5), depth).interpretation.stress.quality == "E"


@pytest.mark.parametrize("noise", [0, 0.02])
def test_two_stuck_buttons_that_face_each_other_give_no_stress_direction_and_no_pores(noise):
    levels, depth = laminated()
    levels[:, [15, 150]] = 7.5 + noise * np.random.default_rng(0).standard_normal((len(depth), 2))
    analysis = logged(levels, depth)
    assert {one.type for one in analysis.artefacts} <= {"tool_mark"}
    assert analysis.curves.mean("PHI_VUG") + analysis.curves.mean("FRAC_AREA") < 1e-4


def test_a_lifted_pad_is_listed_and_its_wall_counts_as_not_seen():
    levels, depth = laminated()
    for at in np.arange(1000.1, 1003, 0.1):
        levels[disc(depth, at, 200, 0.012)] = 7.5
    pad = (DEGREES > 88) & (DEGREES < 126)
    sound, lifted = (logged(one, depth) for one in (levels, off_the_wall(levels, depth, pad, 0.8)))
    (found,) = lifted.artefacts
    assert (found.type, found.azimuth) == ("poor_contact", pytest.approx(107, abs=8))
    cover = within(lifted.curves, "COVER", 1001.2, 1001.8)
    assert cover == pytest.approx(1 - (GAPS | pad).mean(), abs=0.02)
    assert Flag.ARTEFACT.is_set(within(lifted.curves, "FLAG", 1001.2, 1001.8)).all()
    widths = [np.ptp([one.curves.mean(f"PHI_VUG_{side}") for side in ("LOW", "HIGH")]) for one in (sound, lifted)]
    assert widths[1] > widths[0]
    assert [line for line in lifted.image.notes.warnings if "off the wall" in line]
    assert not [line for line in sound.image.notes.warnings if "off the wall" in line]


def test_a_washout_gives_no_porosity_and_is_flagged_as_not_seen():
    levels, depth = laminated()
    smear = gaussian_filter(np.random.default_rng(3).standard_normal(levels.shape), (25, 6), mode="wrap")
    analysis = logged(off_the_wall(levels, depth, np.ones(GRID.columns), 0.4 + 0.6 * smear / smear.std()), depth)
    assert np.isnan(within(analysis.curves, "PHI_VUG", 1001.2, 1001.8)).all()
    assert Flag.NO_IMAGE.is_set(within(analysis.curves, "FLAG", 1001.2, 1001.8)).all()
    assert (analysis.labels[500:700, ~GAPS] == Label.ARTEFACT).all()
    assert not within(analysis.curves, "FLAG", 1000.1, 1000.8).any()


def test_sharp_rock_between_two_washouts_is_still_seen():
    levels, depth = laminated(4)
    smear = gaussian_filter(np.random.default_rng(3).standard_normal(levels.shape), (25, 6), mode="wrap")
    for shift in (0, 1.7):
        levels = off_the_wall(levels, depth - shift, np.ones(GRID.columns), 0.4 + 0.6 * smear / smear.std())
    is_lost = np.isnan((curves := logged(levels, depth).curves)["PHI_VUG"])
    assert np.interp([1001.1, 1001.9, 1002.35, 1002.8], curves.depth, is_lost).tolist() == [1, 1, 0, 1]


def test_with_detection_off_nothing_is_damage():
    levels, depth = laminated()
    analysis = logged(off_the_wall(levels, depth, DEGREES % 180 < 30, 1.3), depth, artefacts={"detect": False})
    assert analysis.artefacts == []
    assert analysis.curves.mean("COVER") == pytest.approx(1 - GAPS.mean())


def test_a_healed_fracture_that_shows_only_as_a_halo_has_a_plane_and_no_porosity():
    levels, depth = laminated()
    below = below_plane(depth, 1001.5, 72, 200)
    halo = np.tanh(below / 0.002) * np.exp(-np.abs(below) / 0.025) * np.cos(GRID.theta - np.radians(200))
    analysis = logged(levels + 1.5 * halo, depth)
    (pick,) = (pick for pick in analysis.picks if pick.type != "bed")
    assert pick.type == "resistive_fracture"
    assert (pick.apparent_dip, pick.apparent_azimuth) == pytest.approx((72, 200), abs=3)
    assert analysis.curves.mean("PHI_VUG") + analysis.curves.mean("FRAC_AREA") < 5e-4

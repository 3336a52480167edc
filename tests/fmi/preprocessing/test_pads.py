"""Each pad's gain, contrast and depth error."""

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d

from benchmarks.synthetic_accuracy import analyse_well, varied_design
from fmi.pores.labelling import Label
from fmi.preprocessing.pads import find_pads
from fmi.synthetic.well import make_well
from tests.helpers import GRID, disc, fractures, rock, run, trace

PAD = np.arange(GRID.columns) // 45  # six pads, each of 38 columns and a gap
ON_PAD = np.arange(GRID.columns) % 45 < 38


def layered():
    """ln of conductivity: beds that dip 15 degrees, and a fracture."""
    pixels, depth = rock(3)
    layers = gaussian_filter1d(np.random.default_rng(1).standard_normal(len(depth)), 3)
    level = depth[:, None] - GRID.radius * np.tan(np.radians(15)) * np.cos(GRID.theta)
    pixels = pixels * np.exp(0.3 * np.interp(level, depth, layers / layers.std()))
    return np.log(pixels + 900 * trace(depth, 1001.5, 55, 200)), depth


def logged(signal):
    return np.where(ON_PAD, np.exp(signal), np.nan)


def by_pad(analysis, column):
    table = analysis.to_pandas("pads")
    return table.groupby((table["azimuth"] // 60).astype(int))[column].median().to_dict()


def test_sound_pads_are_left_alone():
    signal, depth = layered()
    analysis = run(logged(signal), depth)
    assert analysis.to_pandas("pads").empty
    assert not [line for line in analysis.image.notes.assumptions if "pad" in line]


def test_a_dark_pad_is_levelled_and_reported():
    signal, depth = layered()
    analysis = run(logged(signal + 1.2 * (PAD == 2)), depth)
    assert analysis.curves.mean("PHI_VUG") < 1e-4
    assert analysis.artefacts == []
    assert [line for line in analysis.image.notes.assumptions if "levelled" in line]


def test_gains_are_measured():
    signal, depth = layered()
    gains = by_pad(run(logged(signal + 0.6 * (PAD % 2)), depth), "gain")
    assert gains == pytest.approx(dict(enumerate([-0.3, 0.3] * 3)), abs=0.05)


def test_a_pad_of_low_contrast_is_reported():
    signal, depth = layered()
    signal[:, PAD == 4] = 0.7 * (signal[:, PAD == 4] - np.log(100)) + np.log(100)
    assert by_pad(run(logged(signal), depth), "contrast") == pytest.approx({4: 0.7}, abs=0.1)


def test_pads_off_depth_are_moved_but_the_labels_stay_on_the_input():
    signal, depth = layered()
    signal[disc(depth, 1000.6, 85, 0.015)] = 8
    for pad, rows in enumerate([-4, 4] * 3):
        signal[:, pad == PAD] = np.roll(signal[:, pad == PAD], rows, axis=0)
    analysis = run(logged(signal), depth)
    assert by_pad(analysis, "depth_error_mm") == pytest.approx(dict(enumerate([-10, 10] * 3)), abs=2.6)
    (pick,) = fractures(analysis)
    assert (pick.apparent_dip, pick.apparent_azimuth) == pytest.approx((55, 200), abs=2)
    assert ((analysis.labels[:] == Label.VUG) != (signal == 8)).sum() < 0.15 * (signal == 8).sum()
    assert (
        run(logged(signal), depth, conditioning={"pad_depths": False}).to_pandas("pads")["depth_error_mm"].abs().sum()
        == 0
    )


def test_vugs_that_match_across_wide_gaps_move_no_pad():
    well = make_well(varied_design(75))
    assert well.design.coverage < 0.6
    assert not analyse_well(well).to_pandas("pads")["depth_error_mm"].any()


@pytest.mark.parametrize(
    ("thin_gaps", "first_columns"),
    [
        ([24, 25, 84, 85, 144, 204], [0, 26, 60, 86, 120, 145, 180, 205]),
        ([24, 25, 100, 190], [0, 60, 120, 180]),
    ],
    ids=["hinges", "dead buttons"],
)
def test_a_thin_gap_in_every_arm_parts_pads_from_flaps(thin_gaps, first_columns):
    measured = np.tile(np.arange(240) % 60 < 50, (50, 1))
    measured[:, thin_gaps] = False
    assert find_pads(np.zeros(measured.shape), measured).first.tolist() == first_columns

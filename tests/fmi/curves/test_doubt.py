"""The DOUBT curve, and the warning that rests on it."""

import re

import numpy as np
import pytest

from fmi import PixelClass
from tests.helpers import disc, rock, run, trace


def warnings_of(analysis):
    return [line for line in analysis.image.notes.warnings if "unsure" in line]


def network_that_gives(vug):
    """To the pixels of the dark half of the scale."""

    def run_network(intensity, **_):
        by_class = np.zeros((len(PixelClass), *intensity.shape), np.uint8)
        by_class[PixelClass.VUG] = vug * (intensity > 0.5 * (np.nanmin(intensity) + np.nanmax(intensity)))
        by_class[PixelClass.MATRIX] = 255 - by_class[PixelClass.VUG]
        return by_class

    return run_network


def with_a_dark_bed():
    pixels, depth = rock(4)
    pixels[(depth > 1002) & (depth < 1003)] *= 10
    return pixels, depth


@pytest.mark.parametrize("vug", [51, 204])
def test_doubt_is_the_lesser_probability(monkeypatch, vug):
    monkeypatch.setattr("fmi.segmentation.inference.run_network", network_that_gives(vug))
    curves = run(*with_a_dark_bed()).curves
    assert np.interp([1001, 1002.5], curves.depth, curves["DOUBT"]) == pytest.approx([0, 0.2], abs=0.002)


def test_the_warning_says_where(monkeypatch):
    monkeypatch.setattr("fmi.segmentation.inference.run_network", network_that_gives(8))
    (warning,) = warnings_of(run(*with_a_dark_bed()))
    # A doubt of 0.031 makes 0.01 once a third of the metre lies in the bed.
    assert [float(depth) for depth in re.findall(r"\d+\.\d+", warning)] == pytest.approx([1001.82, 1003.18], abs=0.05)


@pytest.mark.parametrize("has_pores", [False, True])
def test_plain_rock_and_plain_pores_raise_no_doubt(has_pores):
    pixels, depth = with_a_dark_bed()
    if has_pores:
        pixels += 900 * trace(depth, 1001.5, 55, 200)
        for number in range(30):
            pixels[disc(depth, 1000.1 + 0.03 * number, 137 * number % 360, 0.012)] = 3000
    analysis = run(pixels, depth)
    assert (analysis.curves.mean("PHI_VUG") > 0.002) == has_pores
    assert not warnings_of(analysis)

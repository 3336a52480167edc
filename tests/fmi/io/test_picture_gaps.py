"""Pad gaps in pictures, against the mask that they were painted from."""

import cv2
import numpy as np
import pytest
from PIL import Image

import fmi
from petro import Notes

ROWS, COLUMNS = 600, 360


def wall():
    grain = cv2.GaussianBlur(np.random.default_rng(0).normal(size=(ROWS, COLUMNS)), (0, 0), 2)
    return (120 + 250 * grain).clip(20, 220)


def gaps(half_width):
    """Four, which turn slowly. `half_width` is in columns, by row."""
    aside = (np.arange(COLUMNS) - np.arange(ROWS)[:, None] // 50) % 90 - 44.5
    return np.abs(aside) < np.reshape(half_width, (-1, 1))


def unread(path, levels):
    Image.fromarray(levels.astype(np.uint8)).save(path)
    image = fmi.read_image(path, fmi.Settings(image={"top": "0m", "bottom": "1.5m", "diameter": "8.5in"}), Notes())
    return np.isnan(image.read(np.arange(image.rows)))


@pytest.mark.parametrize("colour", [0, 255])
def test_gaps_open_where_the_hole_widens(tmp_path, colour):
    truth = gaps(10 + 6 * np.exp(-(((np.arange(ROWS) - 400) / 70) ** 2)))
    assert (unread(tmp_path / "a.png", np.where(truth, colour, wall())) != truth).mean() < 0.002


@pytest.mark.parametrize("rock", [np.s_[200:280, :], np.s_[200:220, 20:45], np.s_[100:260, 10:45]])
def test_a_white_bed_or_clast_beside_a_white_gap_is_rock(tmp_path, rock):
    truth, levels = gaps(10), wall()
    levels[rock] = 255
    assert (unread(tmp_path / "a.png", np.where(truth, 255, levels)) & ~truth)[rock].mean() < 0.05  # a column


@pytest.mark.parametrize("times", [1, 2, 3])
def test_a_blurred_rim_is_no_rock_however_the_picture_is_enlarged(tmp_path, times):
    share = cv2.blur(gaps(10).astype(float), (3, 1))
    found = unread(tmp_path / "a.png", (wall() + share * (255 - wall())).repeat(times, axis=1))
    assert (found != (share > 0.01).repeat(times, axis=1)).mean() < 0.002


@pytest.mark.parametrize("colour", [0, 255])
@pytest.mark.parametrize("pitch, first", [(60, 0), (90, 40), (90, 6)])
def test_each_run_of_a_spliced_picture_has_its_own_gaps(tmp_path, colour, pitch, first):
    truth = gaps(10)
    truth[350:] = (np.arange(COLUMNS) - first) % pitch < 18
    assert (unread(tmp_path / "a.png", np.where(truth, colour, wall())) != truth).mean() < 0.002


def test_black_breakouts_that_come_and_go_are_no_spliced_gaps(tmp_path):
    levels, ragged = wall(), np.random.default_rng(1).integers(-2, 3, (ROWS, 1))
    aside = np.abs(np.arange(COLUMNS) % 180 - 60 - np.arange(ROWS)[:, None] / 15)
    levels[aside < 5 + 12 * np.sin(np.arange(ROWS)[:, None] / 20) + ragged] = 0
    assert not unread(tmp_path / "a.png", levels).any()

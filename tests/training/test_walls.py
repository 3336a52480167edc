"""The random walls on which the network is trained. Training itself needs torch, and is not tested."""

import numpy as np
import pytest
from scipy.ndimage import binary_dilation

from fmi.segmentation.classes import PixelClass
from fmi.segmentation.inputs import channels
from training.walls import training_wall, validation_wall


@pytest.fixture(scope="module")
def walls():
    return [training_wall(7, number) for number in range(120)]


def test_a_seed_gives_one_wall_which_is_no_validation_wall(walls):
    np.testing.assert_array_equal(training_wall(7, 5).intensity, walls[5].intensity)
    assert not np.array_equal(walls[5].classes, walls[6].classes)
    assert not np.array_equal(training_wall(0, 5).intensity, validation_wall(5).intensity, equal_nan=True)


def test_a_twin_shows_the_same_wall_on_other_pixels(walls):
    differences = [np.nanmean(np.abs(wall.twin - wall.intensity)) for wall in walls]
    assert 0 < np.median(differences) < 0.03


def test_every_class_occurs_and_every_input_is_finite(walls):
    assert set(PixelClass) <= set(np.concatenate([np.unique(classes) for *_, classes in walls]).tolist())
    assert all(np.isfinite(channels(dark)).all() for dark, *_ in walls)


@pytest.mark.parametrize(
    ("name", "sign"), [(PixelClass.VUG, 1), (PixelClass.OPEN, 1), (PixelClass.INDUCED, 1), (PixelClass.HEALED, -1)]
)
def test_classes_lie_on_what_they_stand_for(walls, name, sign):
    contrasts = []
    for dark, _, classes in walls:
        own, seen = classes == name, np.isfinite(dark)
        beside = binary_dilation(own, iterations=5) & (classes == PixelClass.MATRIX) & seen
        if (own & seen).sum() > 100 and beside.any():
            contrasts.append(sign * (dark[own & seen].mean() - dark[beside].mean()))
    assert len(contrasts) > 8
    assert np.mean(np.array(contrasts) > 0) > 0.7  # a halo is as dark on one side as it is bright on the other

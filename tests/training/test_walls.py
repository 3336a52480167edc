"""The random walls on which the network is trained. Training itself needs torch, and is not tested."""

import numpy as np
import pytest
from scipy.ndimage import binary_dilation

from fmi.network.inputs import channels
from fmi.network.names import Name
from training.walls import random_wall


@pytest.fixture(scope="module")
def walls():
    return [random_wall((7, number), 192) for number in range(120)]


def test_a_seed_gives_one_wall(walls):
    np.testing.assert_array_equal(random_wall((7, 5), 192)[0], walls[5][0])
    assert not np.array_equal(walls[5][1], walls[6][1])


def test_every_name_occurs_and_every_input_is_finite(walls):
    assert set(Name) <= set(np.concatenate([np.unique(names) for _, names in walls]).tolist())
    assert all(np.isfinite(channels(dark)).all() for dark, _ in walls)


@pytest.mark.parametrize(("name", "sign"), [(Name.VUG, 1), (Name.OPEN, 1), (Name.INDUCED, 1), (Name.HEALED, -1)])
def test_names_lie_on_what_they_name(walls, name, sign):
    contrasts = []
    for dark, names in walls:
        own, seen = names == name, np.isfinite(dark)
        beside = binary_dilation(own, iterations=5) & (names == Name.MATRIX) & seen
        if (own & seen).sum() > 100 and beside.any():
            contrasts.append(sign * (dark[own & seen].mean() - dark[beside].mean()))
    assert len(contrasts) > 8
    assert np.mean(np.array(contrasts) > 0) > 0.7  # a halo is as dark on one side as it is bright on the other

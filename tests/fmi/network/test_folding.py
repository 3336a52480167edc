"""A folded layer gives the sums of the plain one."""

import numpy as np
import pytest
from scipy.signal import correlate

from training.folding import _Layer

RANDOM = np.random.default_rng(1)


def convolved(image, kernel, rows=1, columns=1):
    return np.array([correlate(image, one, "valid", "direct")[0, ::rows, ::columns] for one in kernel])


def in_cells(image, rows=2):
    return np.concatenate([image[:, row::rows, column::2] for row in range(rows) for column in range(2)])


def layer(size):
    return _Layer("", RANDOM.integers(-60, 60, (5, 3, size, size)), np.ones(5), np.zeros(5))


@pytest.mark.parametrize("size", [1, 3])
def test_a_layer_on_cells(size):
    image, plain = RANDOM.integers(0, 255, (3, 12, 16)), layer(size)
    np.testing.assert_array_equal(
        convolved(in_cells(image), plain.on_cells().kernel), in_cells(convolved(image, plain.kernel))
    )


def test_the_first_layer_from_pairs_of_pixels():
    image, plain = RANDOM.integers(0, 255, (3, 14, 18)), layer(4)
    np.testing.assert_array_equal(
        convolved(in_cells(image, rows=1), plain.to_cells(2).from_cells(rows=1).kernel, 4, 2),
        in_cells(convolved(image, plain.kernel, 2, 2)),
    )

"""Thinning and the graphs of points, against other libraries."""

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import shortest_path
from skimage.morphology import thin

from fmi.traces.graphs import longest_paths, touching_pairs
from fmi.traces.points import median_by
from fmi.traces.thinning import skeleton

pytestmark = pytest.mark.parametrize("seed", range(5))


def test_thinning_is_that_of_scikit_image_and_crosses_the_seam(seed):
    mask = gaussian_filter(np.random.default_rng(seed).normal(size=(60, 80)), 2, mode="wrap") > 0.03
    np.testing.assert_array_equal(skeleton(mask), np.nonzero(thin(np.tile(mask, 3))[:, 80:160]))


def test_the_way_through_a_tree_is_its_longest(seed):
    rng = np.random.default_rng(seed)
    pairs, lengths = np.c_[rng.integers(0, np.arange(1, 60)), np.arange(1, 60)], np.sort(rng.uniform(1, 3, 59))
    apart, free = shortest_path(coo_matrix((lengths, tuple(pairs.T)), (60, 60)), directed=False), np.ones(60, bool)
    way = longest_paths(pairs, lengths, free, 0.5)[:, 0]
    assert apart[way[:-1], way[1:]].sum() == pytest.approx(apart.max())
    assert set(np.flatnonzero(~free)) == set(way)


def test_neighbours_touch_also_across_the_seam(seed):
    row, column = np.divmod(np.sort(np.random.default_rng(seed).choice(2000, 600, replace=False)), 50)
    first, second = np.triu_indices(600, 1)
    touch = (row[second] - row[first] <= 1) & (abs((column[second] - column[first] + 25) % 50 - 25) <= 1)
    assert sorted(np.sort(touching_pairs(row, column, 50)).tolist()) == np.c_[first, second][touch].tolist()


def test_quantiles_by_group_with_ties_and_nan(seed):
    rng = np.random.default_rng(seed)
    group, values = rng.integers(0, 20, 400), np.where(rng.random(400) < 0.1, np.nan, rng.integers(0, 9, 400))
    for quantile in (0, 0.3, 0.5, 1):
        each = (np.sort(values[group == number]) for number in range(20))
        expected = [own[min(int(quantile * len(own)), len(own) - 1)] for own in each]
        np.testing.assert_array_equal(median_by(group, values, quantile), expected)

"""A curve with more samples than its track has pixels."""

from types import SimpleNamespace

import numpy as np

from petro.plot.tracks import Series


def painted(values):
    paths = []
    painter = SimpleNamespace(top=0, bottom=len(values), lines=lambda own, *_: paths.extend(own))
    Series("", np.arange(len(values), dtype=float), values, (0, 1), "black").paint(painter)
    return paths[0]


def test_a_long_curve_is_thinned_but_keeps_its_spikes_and_gaps():
    values = np.random.default_rng(1).uniform(0.4, 0.6, 100_003)
    values[[777, 50_000, 50_001, 100_002]] = 0.9, np.nan, 0.1, 0.95
    x, depth = painted(values).T
    assert len(x) < 5000
    assert {777, 50_000, 50_001, 100_002} <= set(depth)
    assert (np.diff(depth) > 0).all()
    np.testing.assert_array_equal(x, values[depth.astype(int)])


def test_a_short_curve_keeps_every_sample():
    values = np.random.default_rng(1).random(3000)
    np.testing.assert_array_equal(painted(values)[:, 0], values)

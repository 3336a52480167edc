import numpy as np
import pytest

from fmi.pores.thresholds import PLAIN_METHODS
from fmi.preprocessing.condition import condition
from fmi.preprocessing.normalise import Scale, dynamic_image, static_image
from tests.helpers import GRID, rock

VALUES = np.exp(np.random.default_rng(0).normal(4, 1, (200, 50))).astype(np.float32)


@pytest.mark.parametrize(
    ("kind", "mud", "high_is_open"),
    [
        ("conductivity", "water", True), ("resistivity", "water", False), ("static", "water", True),
        ("amplitude", "water", False), ("picture", "oil", False), ("conductivity", "oil", False),
    ],
)  # fmt: skip
@pytest.mark.parametrize("values", [VALUES, np.linspace(1, 255, 1000)])
def test_the_signal_is_high_where_open_and_can_be_undone(kind, mud, high_is_open, values):
    scale = Scale.fit(values, kind, mud)
    low, high = scale.signal(np.array([20, 200]))
    assert (high > low) == high_is_open
    np.testing.assert_allclose(scale.value(scale.signal(values)), values, rtol=1e-3, atol=1e-3)


def test_one_ohm_metre_is_a_thousand_millisiemens():
    assert Scale.fit(VALUES, "resistivity").signal(np.ones(1)) == pytest.approx(np.log(1000))


def test_the_static_image_has_a_flat_histogram():
    assert np.histogram(static_image(np.log(VALUES)), 10)[0] == pytest.approx(VALUES.size / 10, rel=0.05)


def test_the_dynamic_image_ignores_a_slow_trend():
    signal = np.log(VALUES)
    trend = np.linspace(0, 3, len(signal))[:, None]
    assert np.abs(dynamic_image(signal + trend, 21) - dynamic_image(signal, 21))[10:-10].max() < 0.03


@pytest.mark.parametrize("method", PLAIN_METHODS)
def test_plain_cutoffs_fall_between_matrix_and_vugs(method):
    rng = np.random.default_rng(1)
    assert 0.55 < PLAIN_METHODS[method](np.r_[rng.normal(0, 0.2, 20_000), rng.normal(3, 0.2, 2000)], 4.5) < 2.5


def test_stripes_and_dead_buttons_are_followed_as_the_pads_turn():
    clean = np.log(rock(3)[0])
    button = (np.arange(GRID.columns) - np.arange(len(clean))[:, None] // 25) % GRID.columns
    faulty = clean + np.random.default_rng(2).normal(0, 0.2, GRID.columns).astype(np.float32)[button]
    faulty[button == 40] = 7
    faulty[button % 45 < 8] = np.nan
    result = condition(faulty, GRID)
    np.testing.assert_equal(result.measured, np.isfinite(faulty) & (button != 40))
    assert np.std((result.values - clean)[result.measured]) < 0.1
    assert np.isfinite(result.values).all()


def test_shading_is_removed():
    clean = np.log(rock(3)[0])
    shaded = clean + 0.5 * np.cos(GRID.theta - 1).astype(np.float32)
    assert np.abs(condition(shaded, GRID).values - clean).max() < 0.06


def test_stuck_rows_are_found_but_an_enlarged_picture_has_none():
    signal = np.log(rock()[0])
    assert not condition(np.repeat(signal, 3, axis=0), GRID).stuck.any()
    signal[300:340] = signal[299]
    assert list(np.flatnonzero(condition(signal, GRID).stuck)) == list(range(300, 340))

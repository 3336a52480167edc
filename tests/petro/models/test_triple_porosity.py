import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from petro.core.resample import interpolate, to_log_resolution
from petro.models.cementation import triple_porosity_m
from petro.models.triple_porosity import secondary_agreement, split_porosity

fraction = st.floats(0, 0.6).map(lambda value: np.array([value]))


@given(fraction, fraction, fraction)
def test_parts_are_not_negative_and_sum_to_the_total(total, vug, fracture):
    parts = split_porosity(total, vug, fracture)
    assert min(parts.matrix, parts.vug, parts.fracture) >= 0
    assert parts.matrix + parts.vug + parts.fracture == pytest.approx(total, abs=1e-12)
    assert parts.scaled == (vug + fracture > total)


def test_no_image_is_no_value():
    assert np.isnan(split_porosity(np.array([0.1]), np.array([np.nan]), np.array([0.0]))[:3]).all()


def test_agreement_counts_only_depths_with_both():
    assert secondary_agreement(np.array([0.01, 0.05, np.nan]), np.array([0.02, 0.01, 0.0])) == 0.5
    assert secondary_agreement(np.array([np.nan]), np.array([0.0])) is None


@given(st.floats(0.01, 0.3), st.floats(0, 0.2), st.floats(0, 0.02), st.floats(1.5, 2.5))
def test_m_is_that_of_a_resistor_network(block_porosity, vug, fracture, exponent):
    block = 1 - vug - fracture
    total = block * block_porosity + vug + fracture
    in_parallel = (fracture + block * block_porosity**exponent) / (1 - vug)
    resistivity = vug + (1 - vug) / in_parallel
    m = triple_porosity_m(np.array([total]), np.array([vug]), np.array([fracture]), matrix_exponent=exponent)
    assert total**-m == pytest.approx(resistivity)


def test_m_has_no_value_where_nothing_conducts():
    total, vug = np.array([0, 0.1, 0.1, np.nan, 1]), np.array([0, 0.1, 0.2, 0, 0])
    assert np.isnan(triple_porosity_m(total, vug, np.zeros(5))).all()


def test_log_resolution_keeps_the_volume_and_the_gaps():
    depth = np.arange(0, 10, 0.025)
    thin_bed = np.where((depth >= 5) & (depth < 5.099), 0.3, 0.0)
    thin_bed[depth > 9] = np.nan
    at = np.arange(-1, 11, 0.15)
    seen = to_log_resolution(depth, thin_bed, at)
    assert np.nansum(seen) * 0.15 == pytest.approx(0.03, rel=0.01)
    assert np.nanmax(seen) == pytest.approx(0.03 / (0.15 * np.sqrt(2 * np.pi)), rel=0.05)
    assert np.isnan(seen[(at < -0.03) | (at > 9.03)]).all()


def test_interpolation_does_not_bridge_a_gap():
    depth, values = np.array([0, 1, 2, 3, 10.0]), np.array([0, 1, np.nan, 3, 10])
    np.testing.assert_equal(
        interpolate(depth, values, np.array([0.5, 1, 1.5, 6, 10, 11])), [0.5, 1, np.nan, np.nan, 10, np.nan]
    )

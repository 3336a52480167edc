"""Each equation against a value worked by hand, or against a forward model."""

import inspect

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import nnls

import petro as p
from petro.models import borehole, fitting
from petro.models.lithology import CLAY, MINERALS, WATER, barite_affected, simplex_least_squares

BY_HAND = [
    (p.shale_index, (45, 20, 120), {}, 0.25),
    (p.shale_index, (-60, -80, 0), {}, 1 - 60 / 80),
    (p.larionov_young, (0.5,), {}, 0.216215),
    (p.larionov_old, (0.5,), {}, 0.33),
    (p.steiber, (0.5,), {}, 0.25),
    (p.clavier, (0.5,), {}, 0.307161),
    (p.resistivity_shale, (10, 100, 2), {"b": 2}, (0.2 * 90 / 98) ** 0.5),
    (p.density_porosity, (2.368,), {}, 0.2),
    (p.neutron_density_porosity, (0.1, 0.2), {}, 0.15),
    (p.neutron_density_porosity, (0.1, 0.2), {"gas": True}, 0.158114),
    (p.wyllie_porosity, (75.88,), {"compaction": 1.25}, 0.16),
    (p.raymer_porosity, (70,), {}, 0.2),
    (p.dielectric_porosity, (13.28,), {}, 0.2),
    (p.shale_corrected, (0.2, 0.25, 0.3), {}, 0.125),
    (p.apparent_matrix, (2.496, 0.2, 1), {}, 2.87),
    (p.velocity_deviation, (60.96, 0.2), {}, 983.131),
    (p.pore_type, ([501, 500, -499, -700],), {}, [1, 0, 0, -1]),
    (borehole.washout, ([10, 8], 8.5), {}, [1.5, 0]),
    (borehole.mudcake, ([10, 8], 8.5), {}, [0, 0.25]),
    (p.formation_temperature, (2000, 15, 30), {}, 75),
    (p.arps, (0.1, 28.5, 78.5), {}, 0.05),
    (p.rw_from_salinity, (30_000, 23.9), {}, 0.205650),
    (p.invasion_corrected, (17, 5, 0.2), {}, 20),
    (p.triple_porosity_m, (0.1, 0.03, 0.01), {}, 1.835431),
    (p.aguilera_2004_m, (0.1, 0.03, 0.01), {}, 1.848654),
    (p.effective_medium_m, (0.109, 0, 0.01), {}, np.log(0.01 + 0.99 * 0.1**2) / np.log(0.109)),
    (p.lucia_m, (0.2, 0.05), {}, 2.295),
    (p.primary_ratio_m, (0.2, [0.2, 0.1]), {}, [2.3059, np.nan]),
    (p.focke_munn_m, (0.2, [0.05, 0.5, 50, 500]), {}, [3.772, 3.114, 2.858, 1.9]),
    (p.ragland_moldic_m, (0.5,), {}, 2.348721),
    (p.ragland_interparticle_m, (0.5,), {}, 2.07),
    (p.density_log_m, (0.1, 2.5, -0.1), {}, 2.129),
    (p.shell_m, (0.1,), {}, 2.06),
    (p.borai_m, (0.058,), {}, 1.85),
    (p.nugent_m, (0.1, 0.01), {}, 4),
    (p.archie_sw, (0.25, 10, 0.1), {"m": 1.5, "a": 0.8, "n": 3}, 0.4),
    (p.simandoux_sw, (0.2, 1 / 0.25, 0.05, 0.2, 2), {}, 0.5),
    (p.indonesia_sw, (0.2, 4, 0.04, 1, 1), {}, 0.25),
    (p.elastic_stoneley, (150, 2.5), {"mud_slowness": 200, "mud_density": 1}, 49_000**0.5),
    (p.stoneley_permeability, (230, 220, 0.2, 0.01), {"n": 2}, 40),
    (p.stoneley_fzi, (231, 220, 40), {}, 2),
    (p.reservoir_quality_index, (20, 0.2), {}, 0.314),
    (p.flow_zone_indicator, (20, 0.2), {}, 1.256),
    (p.fzi_permeability, (2, 0.2), {}, 50.7),
    (p.timur_permeability, (0.2, 0.3), {}, 80.1359),
    (p.fracture_permeability, (1.2, 0.1), {}, 101.325),
]
NAMES = [case[0].__name__ for case in BY_HAND]


@pytest.mark.parametrize(("function", "arguments", "options", "expected"), BY_HAND, ids=NAMES)
def test_by_hand(function, arguments, options, expected):
    np.testing.assert_allclose(function(*arguments, **options), expected, rtol=1e-5)


@pytest.mark.parametrize(("function", "arguments", "options", "expected"), BY_HAND, ids=NAMES)
def test_a_null_gives_no_value_and_nothing_gives_infinity(function, arguments, options, expected):
    plain = [np.ravel(value)[0] for value in arguments]
    for position in range(len(plain)):
        result = function(*plain[:position], np.array([np.nan, 0, -1, 1, 1e300]), *plain[position + 1 :], **options)
        assert np.isnan(result[0])
        assert not np.isinf(result).any()


def test_rock_with_no_pores_has_no_m_saturation_or_permeability():
    results = []
    for function, arguments, options, _ in BY_HAND:
        given = dict(zip(inspect.signature(function).parameters, arguments, strict=False))
        if function.__module__.endswith(("cementation", "saturation", "permeability")):
            results += [function(**given | options | {name: 0}) for name in {"total", "porosity"} & {*given}]
    assert len(results) == 18
    assert np.isnan(np.hstack(results)).all()


@given(st.floats(0, 0.3), st.floats(0, 0.7))
def test_two_logs_recover_the_shale_whatever_the_porosity(porosity, shale):
    matrix, fluid, clay = np.array([[0, 2.71], [1, 1.0], [0.35, 2.45]])
    neutron, density = (1 - porosity - shale) * matrix + porosity * fluid + shale * clay
    for line in ((matrix, fluid), (0.9 * matrix + 0.1 * fluid, 0.7 * matrix + 0.3 * fluid)):
        assert p.crossplot_shale(neutron, density, line, tuple(clay)) == pytest.approx(shale, abs=1e-9)


def test_indicators_combine_over_those_that_have_a_value():
    indicators = np.array([[0.1, np.nan, np.nan], [0.2, 0.4, np.nan], [0.6, 0.2, np.nan]])
    for how, first, second in (("minimum", 0.1, 0.2), ("mean", 0.3, 0.3), ("median", 0.2, 0.3)):
        np.testing.assert_allclose(p.combine_shale(indicators, how), [first, second, np.nan])


@given(st.floats(0.03, 0.3), st.floats(0.05, 1), st.floats(0, 0.5), st.floats(1.5, 3))
def test_shaly_saturations_invert_their_forward_models(porosity, water, shale, n):
    pores = porosity**2.2 / 0.05
    simandoux = 1 / (pores * water**n + shale * water / 3)
    indonesia = 1 / ((shale ** (1 - shale / 2) / 3**0.5 + pores**0.5) ** 2 * water**n)
    assert p.simandoux_sw(porosity, simandoux, 0.05, shale, 3, m=2.2, n=n) == pytest.approx(water)
    assert p.indonesia_sw(porosity, indonesia, 0.05, shale, 3, m=2.2, n=n) == pytest.approx(water)


def test_the_effective_medium_is_spheres_added_a_little_at_a_time():
    conductivity, steps = 0.1**2, 20_000
    for _ in range(steps):  # Maxwell's formula for a dilute mixture
        conductivity += -np.log(1 - 0.1) / steps * 3 * conductivity * (1 - conductivity) / (1 + 2 * conductivity)
    assert p.effective_medium_m(0.19, 0.1, 0) == pytest.approx(np.log(conductivity) / np.log(0.19), rel=1e-4)


def test_minerals_are_recovered_from_their_logs():
    volumes = np.array(
        [[0.8, 0, 0, 0, 0.2, 0], [0.3, 0.5, 0, 0, 0.1, 0.1], [0, 0.6, 0.3, 0, 0.1, 0], [0, 0, 0, 1, 0, 0]]
    )
    density, neutron, u, _ = (volumes @ np.array([*MINERALS.values(), WATER, CLAY])).T
    found = p.mineral_volumes(density, neutron, u / density, volumes[:, -1])
    np.testing.assert_allclose(np.transpose(list(found.values())), volumes, atol=0.06)
    np.testing.assert_allclose(np.sum(list(found.values()), axis=0), 1)


def test_without_pef_limestone_with_gas_is_not_sandstone():
    found = p.mineral_volumes(np.array([2.25, np.nan]), np.array([0.18, 0.18]))
    assert found["calcite"][0] + found["pores"][0] == pytest.approx(1)
    assert np.isnan([volume[1] for volume in found.values()]).all()


def test_the_bounded_solver_agrees_with_scipy():
    rng = np.random.default_rng(0)
    design, data = rng.standard_normal((6, 5)), rng.standard_normal((30, 6))
    expected = [nnls(np.r_[design, np.full((1, 5), 1e5)], np.r_[row, 0.8e5])[0] for row in data]
    np.testing.assert_allclose(simplex_least_squares(design, data, np.full(30, 0.8)), expected, atol=1e-6)


def test_barite_is_told_from_anhydrite():
    density = np.r_[np.full(8, 2.54), 2.98, 2.4]
    assert list(np.flatnonzero(barite_affected(np.r_[np.full(8, 4.9), 5.05, 9], density))) == [9]
    assert barite_affected(np.r_[np.full(8, 6.0), 5.05, 9], density).all()


def test_dynamic_moduli_of_calcite():
    vp, vs = np.sqrt(np.array([76.8 + 4 / 3 * 32, 32]) * 1e6 / 2.71)
    assert p.dynamic_moduli(vp, vs, 2.71) == pytest.approx((76.8, 32, 84.2927, 0.317073), rel=1e-5)
    assert np.isnan(p.dynamic_moduli(3000, 2900, 2.5)).all()


def test_horner_recovers_the_undisturbed_temperature():
    hours = np.array([6, 10, 18])
    assert p.horner_temperature(hours, 110 - 25 * np.log((hours + 5) / hours), 5) == pytest.approx(110)


@pytest.mark.parametrize("rmf", [0.05, 0.09])
def test_with_no_sp_the_water_is_the_filtrate(rmf):
    assert p.rw_from_sp(0, rmf, 23.9) == pytest.approx(rmf)


def test_rw_from_sp_by_hand():
    equivalent = 0.85 * 0.5 / 10  # the SP is one decade: 65 + 0.24 T
    assert p.rw_from_sp(-70.736, 0.5, 23.9) == pytest.approx((77 * equivalent + 5) / (146 - 377 * equivalent))


def test_hole_volume():
    assert borehole.hole_volume(np.array([10, 5.0]), np.array([0.2, np.nan])) == pytest.approx(0.314159, rel=1e-5)


def test_left_out_points_are_really_left_out():
    values = np.arange(10.0)
    predicted = fitting.left_out_predictions(10, lambda use: values[use].sum(), lambda total: np.full(10, total))
    assert list(predicted) == list(45 - np.repeat([1, 5, 9, 13, 17], 2))


def test_tester_points_are_cleaned():
    depth = np.arange(10.0)
    pressure = 4000 + 1.4 * depth + [0, 0.2, 60, -0.1, 0, 0.1, 0, 25, np.nan, 0]
    assert list(np.flatnonzero(fitting.supercharged(depth, pressure))) == [2, 7]
    merged = fitting.average_repeats(np.array([1, 1.06, 1.12, 2]), np.array([10, 1000, 5, 7.0]))
    np.testing.assert_allclose(merged, [[1.03, 1.12, 2], [100, 5, 7]])


def test_the_stoneley_baseline_follows_the_lower_edge():
    rng = np.random.default_rng(1)
    shear = rng.uniform(90, 130, 300)
    stoneley = np.sqrt(210**2 + 1.3 * shear**2 / 2.6) + rng.normal(0, 0.2, 300) + 8 * (rng.random(300) < 0.4)
    slowness, density = fitting.fit_elastic_stoneley(stoneley, shear, np.full(300, 2.6))
    assert (slowness, density) == (pytest.approx(210, abs=0.5), pytest.approx(1.3, abs=0.05))

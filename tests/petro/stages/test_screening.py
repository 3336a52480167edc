"""Forward-modelled wells with one kind of trouble each, and the rocks that look like it."""

import numpy as np
import pytest

from benchmarks import log_screening
from benchmarks.log_screening import readings
from petro.core.flags import NOT_RESERVOIR, Flag
from petro.core.logs import Parameter
from petro.core.notes import Notes
from petro.io.logs.read import OUT_OF_RANGE
from petro.settings import Settings
from petro.stages.evaluation import evaluate
from tests.helpers import table

DEPTH = 1000 + 0.1524 * np.arange(600)
BED, TOP, END = (DEPTH > 1040) & (DEPTH < 1050), DEPTH < 1010, DEPTH > 1085
NOISE = {"RHOB": 0.005, "NPHI": 0.003, "PEF": 0.04, "DT": 0.3, "GR": 0.5, "RT": 0.01, "CALI": 0.0003, "DRHO": 0.005}
HOLE = {"GR": 12, "RT": 40, "CALI": 0.216, "DRHO": 0.0}
LIMESTONE, DOLOMITE = (readings(**{name: 0.85}, water=0.15) | HOLE for name in ("calcite", "dolomite"))
SALT = readings(halite=1) | {"RT": 5000, "GR": 3}
STEEL = {"RHOB": 2.0, "NPHI": 0.35, "PEF": 9, "DT": 57, "CALI": 0.225, "DRHO": -0.4, "RT": 500}


def well(*parts, host=LIMESTONE, without=""):
    """Each part is a mask and the readings there."""
    rng, values = np.random.default_rng(0), dict(host)
    for where, own in parts:
        values |= {name: np.where(where, value, values[name]) for name, value in own.items()}
    noisy = {name: values[name] + NOISE[name] * rng.standard_normal(len(DEPTH)) for name in values}
    return table(DEPTH, **{name: curve for name, curve in noisy.items() if name not in without.split()})


def run(logs, **sections):
    notes = Notes()
    result = evaluate(logs, None, Settings.model_validate({"water": {"rw": 0.04}} | sections), notes)
    return result, result.curves, " ".join(notes.assumptions + notes.warnings)


@pytest.mark.parametrize("without", ["", "PEF DT", "PEF RT CALI DRHO", "DT RT GR"])
@pytest.mark.parametrize("name", ["halite", "anhydrite", "gypsum", "coal"])
def test_a_bed_with_no_pores_is_named_and_is_not_net(name, without):
    if (name, without) == ("gypsum", "DT RT GR"):
        without = "DT RT"  # it would be a wet shale
    result, curves, told = run(well((BED, readings(**{name: 1}) | {"RT": 2000}), without=without))
    np.testing.assert_equal((Flag.COAL if name == "coal" else Flag.EVAPORITE).is_set(curves["FLAG"]), BED)
    np.testing.assert_equal(curves[f"V_{name.upper()}"] == 1, BED)
    assert not curves["PHIT"][BED].any()
    assert result.zones[0]["net"] == pytest.approx(0.1524 * (~BED).sum())
    assert result.zones[0]["coal" if name == "coal" else "evaporite"] == pytest.approx(0.1524 * BED.sum())
    assert f"show {name} over" in told


def test_salt_has_no_flow_and_sets_no_end_point():
    result, curves, _ = run(well((DEPTH > 1030, SALT)))
    assert (curves["PERM"][-1], curves["SW"][-1], curves["PHI_SONIC"][-1]) == (0, 1, 0)
    assert result.settings.shale.gr_clean > 10
    assert result.settings.shale.rt_clean < 50


@pytest.mark.parametrize("without", ["NPHI", "NPHI DT"])
def test_salt_is_found_with_no_neutron_log(without):
    np.testing.assert_equal(Flag.EVAPORITE.is_set(run(well((BED, SALT), without=without))[1]["FLAG"]), BED)


@pytest.mark.parametrize(("resistivity", "is_salt"), [(120, False), (2000, True)])
def test_with_no_pef_or_sonic_a_gas_sand_is_not_salt_in_silence(resistivity, is_salt):
    logs = well((BED, {"RHOB": 2.1, "NPHI": 0.035, "RT": resistivity}), without="PEF DT")
    _, curves, told = run(logs)
    assert Flag.EVAPORITE.is_set(curves["FLAG"]).any() == is_salt == ("could as well be a gas sand" in told)
    assert run(logs, lithology={"beds": "anhydrite,gypsum,coal"})[1]["PHIT"][BED].min() > 0.1


def test_washed_out_salt_is_still_salt():
    cave = SALT | {"CALI": 0.4, "RHOB": 1.75, "NPHI": 0.25, "DRHO": 0.2}
    np.testing.assert_equal(Flag.EVAPORITE.is_set(run(well((BED, cave)))[1]["FLAG"]), BED)


@pytest.mark.parametrize("without", ["", "PEF", "PEF DT"])
@pytest.mark.parametrize(
    "rock",
    [
        readings(calcite=0.72, water=0.08, gas=0.2) | {"RT": 300},
        readings(quartz=0.73, water=0.09, gas=0.18) | {"RT": 200},
        readings(calcite=0.58, water=0.42),
        readings(dolomite=0.99, water=0.01) | {"RT": 3000},
        {"RHOB": 2.35, "NPHI": 0.48, "DT": 120, "PEF": 3.2, "GR": 110, "RT": 1},
        {"RHOB": 1.5, "NPHI": 0.6, "DT": 130, "PEF": 1, "CALI": 0.45, "RT": 2},
    ],
    ids=["gas limestone", "gas sand", "chalk", "tight dolomite", "wet shale", "cave"],
)
def test_look_alikes_are_not_evaporite_or_coal(rock, without):
    assert not (Flag.EVAPORITE | Flag.COAL).is_set(run(well((BED, rock), without=without))[1]["FLAG"]).any()


@pytest.mark.parametrize(("porosity", "without"), [(0.03, ""), (0.15, "NPHI")])
def test_a_bad_density_does_not_turn_limestone_to_salt(porosity, without):
    rock = readings(calcite=1 - porosity, water=porosity) | {"RHOB": 2.05, "DRHO": 0.3}
    assert not Flag.EVAPORITE.is_set(run(well((BED, rock), without=without))[1]["FLAG"]).any()


def test_gas_right_under_its_seal_stays_reservoir():
    gas = readings(calcite=0.8, water=0.08, gas=0.12)
    curves = run(well((BED, SALT), ((DEPTH >= 1050) & (DEPTH < 1070), gas)))[1]
    assert (curves["FLAG"][(DEPTH > 1050.7) & (DEPTH < 1070)] & (Flag.GAS | NOT_RESERVOIR) == Flag.GAS).all()


def test_a_zone_can_switch_the_beds_off():
    curves = run(well((BED, SALT)), zones=[{"top": 1045, "bottom": 1060, "lithology": {"beds": []}}])[1]
    np.testing.assert_equal(Flag.EVAPORITE.is_set(curves["FLAG"]), BED & (DEPTH < 1045))


def test_halite_in_the_pores_is_solved_for_on_request():
    logs = table(DEPTH, **readings(calcite=0.8, halite=0.15, water=0.05))
    curves = run(logs, lithology={"minerals": "calcite, halite"})[1]
    assert (curves["V_HALITE"][0], curves["PHIT"][0]) == pytest.approx((0.15, 0.05), abs=0.003)


@pytest.mark.parametrize("without", ["", "CALI", "DRHO PEF", "DT PEF"])
def test_casing_is_found_in_the_logs(without):
    result, curves, _ = run(well((TOP, STEEL), without=without))
    cased = Flag.CASING.is_set(curves["FLAG"])
    assert cased[TOP].all()
    assert not cased[DEPTH > 1010.6].any()
    assert np.isnan(curves["PHIT"][TOP]).all()
    assert result.zones[0]["pay"] == pytest.approx(0.1524 * (~cased).sum())


def test_a_gauge_hole_in_limestone_of_57_is_not_casing():
    tight = readings(calcite=0.934, water=0.066)
    for parts in ([(DEPTH > 0, tight), (BED, {"CALI": 0.3})], [(TOP, tight)], [(TOP, {"DRHO": 0.3})]):
        assert not Flag.CASING.is_set(run(well(*parts))[1]["FLAG"]).any()


@pytest.mark.parametrize("entry", [("CSGL", "1010", ""), ("CBLO", "3313.65", "F")])
def test_casing_is_taken_from_the_header_unless_the_user_says_otherwise(entry):
    logs = well((TOP, {"NPHI": 0.35}), without="DRHO")
    logs.parameters = {entry[0]: Parameter(*entry[1:])}
    np.testing.assert_equal(Flag.CASING.is_set(run(logs)[1]["FLAG"]), TOP)
    assert not Flag.CASING.is_set(run(logs, borehole={"casing_shoe": 0})[1]["FLAG"]).any()


def test_the_casing_of_a_later_run_does_not_blank_a_spliced_log():
    logs = well()
    logs.parameters = {"CSGL": Parameter("1080", "M")}
    _, curves, told = run(logs)
    assert np.isfinite(curves["PHIT"]).all()
    assert "run in open hole" in told


@pytest.mark.parametrize("host", [LIMESTONE, DOLOMITE])
@pytest.mark.parametrize(
    "trouble",
    [
        {"RHOB": 2.0, "DRHO": 0.3},
        {"RHOB": 2.0, "DRHO": 0.3, "NPHI": 0.4, "CALI": 0.3},
        {"RHOB": 1.5, "NPHI": 0.6, "CALI": 0.4},
    ],
    ids=["neutron stands in", "sonic stands in", "cave with no correction"],
)
def test_a_good_log_stands_in_for_a_bad_density(host, trouble):
    curves = run(well((BED, trouble), host=host))[1]
    np.testing.assert_equal(Flag.FALLBACK.is_set(curves["FLAG"]), BED)
    assert curves["PHIT"][BED] == pytest.approx(0.15, abs=0.012)


def test_an_impossible_density_has_a_stand_in_and_a_missing_one_has_none():
    logs = well((BED | TOP, {"RHOB": np.nan}))
    logs.curves |= table(DEPTH, **{OUT_OF_RANGE: BED}).curves
    np.testing.assert_equal(np.isnan(run(logs)[1]["PHIT"]), TOP)


def test_with_no_good_log_there_is_no_porosity():
    result, curves, told = run(well((BED, {"RHOB": 2.0, "DRHO": 0.3, "CALI": 0.3}), without="DT"))
    np.testing.assert_equal(Flag.BAD_LOG.is_set(curves["FLAG"]), BED)
    assert np.isnan(curves["PHIT"][BED]).all()
    assert result.zones[0]["bad_data"] == pytest.approx(0.1524 * BED.sum())
    assert "no other can stand in" in told


@pytest.mark.parametrize("frozen", ["RHOB NPHI DT", "GR", "RT"])
def test_a_tool_at_rest_gives_no_pay(frozen):
    logs = well()
    for name in frozen.split():
        logs[name][END] = logs[name][END][0]
    assert run(logs)[0].zones[0]["pay"] == pytest.approx(0.1524 * (~END).sum(), abs=0.2)
    assert run(logs, borehole={"find_pick_up": False})[0].zones[0]["pay"] == pytest.approx(0.1524 * len(DEPTH))


def test_a_closed_arm_at_the_bottom_spoils_the_density():
    curves = run(well((END, {"CALI": 0.15, "RHOB": 2.0})))[1]
    np.testing.assert_equal(Flag.FALLBACK.is_set(curves["FLAG"]), END)


def test_crossover_is_reported_and_the_gas_equation_is_used_there_on_request():
    logs = well((BED, readings(calcite=0.8, water=0.06, gas=0.14)))
    (_, plain, told), (_, asked, _) = run(logs), run(logs, porosity={"gas_at_crossover": True})
    np.testing.assert_equal(Flag.GAS.is_set(plain["FLAG"]), BED)
    assert "porosity.gas_at_crossover" in told
    by_hand = np.hypot(logs["NPHI"], (2.71 - logs["RHOB"]) / 1.71) / 2**0.5
    assert asked["PHIT"] == pytest.approx(np.where(BED, by_hand, plain["PHIT"]), abs=1e-3)


def test_with_pef_a_wet_sandstone_is_not_gas():
    assert not Flag.GAS.is_set(run(well((BED, readings(quartz=0.8, water=0.2))))[1]["FLAG"]).any()


@pytest.mark.parametrize("logs", ["RHOB NPHI", "RHOB NPHI DT", "RHOB NPHI PEF", "RHOB NPHI PEF DT"])
def test_porosity_follows_the_lithology(logs):
    for rock in log_screening.CARBONATES:
        if "PEF" in logs or "40 %" not in rock:  # density and neutron alone cannot tell anhydrite from dolomite
            assert log_screening.carbonate_error(rock, logs, seed=1) < 0.01, rock


def test_dolomite_has_no_false_vugs_and_the_old_method_stays_on_offer():
    logs = table(DEPTH, RHOB=2.683, NPHI=0.1315, DT=58.05)
    curves = run(logs)[1]
    assert (curves["PHIT"][0], curves["PHI_VUG"][0]) == pytest.approx((0.1, 0), abs=1e-3)
    assert run(logs, porosity={"method": "neutron-density"})[1]["PHIT"][0] == pytest.approx(0.0736, abs=1e-4)


def test_slow_clay_with_no_gamma_ray_is_not_taken_for_dolomite():
    assert run(table(DEPTH, RHOB=2.683, NPHI=0.1315, DT=70))[1]["PHIT"][0] == pytest.approx(0.0736, abs=1e-4)


def test_barite_in_the_mudcake_is_not_anhydrite():
    porosity = np.linspace(0.02, 0.25, len(DEPTH))
    rock = readings(calcite=0.8 * (1 - porosity), dolomite=0.2 * (1 - porosity), water=porosity)
    _, curves, told = run(table(DEPTH, **rock | {"PEF": rock["PEF"] + 5 * porosity}))
    assert curves["V_ANHYDRITE"].max() < 0.01
    assert "barite" in told


@pytest.mark.parametrize(("rw", "warned"), [("1.0", True), ("0.05", False)])
def test_a_header_rw_of_one_is_doubted(rw, warned):
    logs = well()
    logs.parameters = {"RW": Parameter(rw, "OHMM")}
    assert ("looks like a default" in run(logs, water={})[2]) == warned


def test_real_salt_and_casing_are_not_net(data):
    assert max(log_screening.salt_in_net(data / "logs").values()) < 0.01
    assert [log_screening.net_in_casing(data / "logs", header=header) for header in (True, False)] == [0, 0]


@pytest.mark.parametrize("seed", range(20))
def test_any_mixture_of_trouble_keeps_the_rules(seed):
    rng = np.random.default_rng(seed)
    kinds = [SALT, STEEL, DOLOMITE, readings(coal=1), {"DRHO": 0.3}, {"CALI": 0.4}, {"NPHI": np.nan}, {"GR": 150}]
    spans = np.sort(rng.uniform(980, 1110, (4, 2)))
    parts = [((top < DEPTH) & (bottom > DEPTH), kinds[rng.integers(len(kinds))]) for top, bottom in spans]
    logs = well(*parts, without=" ".join(name for name in NOISE if name != "RHOB" and rng.random() < 0.3))
    logs = logs.rows(slice(rng.choice([1, 2, 5, 600, 600, 600])))
    logs.curves = {name: curve for name, curve in logs.curves.items() if logs.mean(name) is not None}  # as when read
    result, curves, _ = run(logs)
    flags, zone = curves["FLAG"], result.zones[0]
    assert not curves["PHIT"][(Flag.EVAPORITE | Flag.COAL).is_set(flags)].any()
    assert np.isnan(curves["PHIT"][Flag.CASING.is_set(flags)]).all()
    hcpv, pay = zone["hcpv"] or 0, zone["pay"] or 0
    assert hcpv <= pay <= zone["net"] <= 0.1525 * (~NOT_RESERVOIR.is_set(flags)).sum()

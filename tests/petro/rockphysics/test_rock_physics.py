import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import petro
from benchmarks.shear_accuracy import blind_shear
from petro import Flag, Rock
from petro.core.logs import Curve
from petro.io.results.write import write_curves
from tests.helpers import command, curves, refusal, rows, summary, table

FRAMES = {"KT": petro.kuster_toksoz, "SC": petro.self_consistent, "DEM": petro.differential}
seeds = st.integers(0, 10**6)


def numbers(row, names):
    return [float(row[name] or 0) for name in names.split()]


def random_rock(seed, count=30, clay=0.0):
    rng = np.random.default_rng(seed)
    k, mu, porosity = (rng.uniform(low, high, count) for low, high in ((40, 95), (20, 45), (0.01, 0.3)))
    return Rock(k, mu, porosity, 2.5, 2.71 - 1.7 * porosity, rng.uniform(0, clay, count)), rng


def test_the_table_of_inclusion_models(data):
    table = rows(data / "reference" / "inclusion_models.csv")
    assert {row["model"] for row in table} == {"PQ", *FRAMES}
    for row in table:
        k, mu, porosity, aspect, fill = numbers(row, "k_mineral_gpa mu_mineral_gpa porosity aspect_ratio k_pore_gpa")
        if row["model"] == "PQ":
            assert petro.berryman_pq(k, mu, aspect, fill) == pytest.approx(numbers(row, "p q"), rel=1e-6)
        else:
            found = FRAMES[row["model"]](k, mu, porosity, aspect, fill)
            assert list(found) == pytest.approx(numbers(row, "k_gpa mu_gpa"), rel=1e-6), row


def test_the_table_of_fluids(data):
    table = rows(data / "reference" / "batzle_wang.csv")
    makers = {"brine": (petro.brine, "salinity_weight_fraction"), "gas": (petro.gas, "gas_gravity")}
    assert len(table) > 20
    for row in table:
        make, own = makers.get(row["fluid"], (petro.oil, "oil_rho0_g_cc gor_l_per_l gas_gravity"))
        fluid = make(*numbers(row, f"temperature_c pressure_mpa {own}"))
        assert [*fluid, fluid.velocity] == pytest.approx(numbers(row, "k_gpa density_g_cc velocity_m_s"), rel=1e-5)


def test_mixtures_and_fluids_by_hand():
    assert [mean([1, 1], [60, 20]) for mean in (petro.voigt, petro.reuss, petro.hill)] == pytest.approx([40, 30, 35])
    lower, upper = petro.hashin_shtrikman([0.8, 0.2], [75, 2.5], [30, 0])
    assert [*lower, upper.k] == pytest.approx([1 / (0.8 / 75 + 0.2 / 2.5), 0, 75 + 0.2 / (0.8 / 115 - 1 / 72.5)])
    assert list(petro.wood([0.5, 0.5], [petro.Fluid(3, 1.0), petro.Fluid(1, 0.8)])) == pytest.approx([1.5, 0.9])
    assert petro.brine(20, 0.1).velocity == pytest.approx(1482.3, abs=0.5)  # pure water, as measured
    assert petro.gas(100, 0.1, 0.554).density == pytest.approx(
        0.1 * 16.04 / (8.314 * 373.15), rel=0.04
    )  # ideal methane
    assert petro.greenberg_castagna_vs(5000) == pytest.approx(2676.36)


def test_gassmann_and_substitution():
    wet = petro.gassmann(20, 80, 2, 0.2)
    assert wet == pytest.approx(20 + 0.75**2 / (0.1 + 0.01 - 20 / 6400))
    assert petro.substitute_fluid(wet, 80, 2, 0.1, 0.2) == pytest.approx(petro.gassmann(20, 80, 0.1, 0.2))
    assert petro.gassmann(80, 80, 2, 0) == 80
    assert np.isnan([petro.gassmann(90, 80, 2, 0.2), petro.substitute_fluid(3, 80, 2, 1, 0.2)]).all()


@pytest.mark.parametrize("aspect", [1, 0.9996, 1.0004, 0.999, 1.001])
def test_spheres_are_the_limit_from_both_sides(aspect):
    zeta = 30 / 6 * (9 * 75 + 8 * 30) / (75 + 2 * 30)
    assert petro.berryman_pq(75, 30, aspect, 2) == pytest.approx((115 / 42, (30 + zeta) / zeta), rel=1e-5)


def test_needles_and_cracks_reach_their_closed_forms():
    assert petro.berryman_pq(75, 30, 1e4, 2)[0] == pytest.approx(105 / 32, rel=1e-4)
    assert petro.berryman_pq(75, 30, 1e-5)[0] == pytest.approx(75 / (np.pi * 1e-5 * 30 * 255 / 345), rel=1e-3)


def test_dry_spheres_where_poissons_ratio_stays_a_fifth():
    assert list(petro.differential(40, 30, 0.3, 1)) == pytest.approx([40 * 0.49, 30 * 0.49])
    assert list(petro.self_consistent(40, 30, 0.3, 1)) == pytest.approx([16, 12])
    assert list(petro.self_consistent(40, 30, 0.6, 1)) == [0, 0]


@pytest.mark.parametrize("frame", FRAMES.values())
def test_no_pores_give_the_mineral_and_bad_input_no_value(frame):
    k, mu = frame(75, 30, np.array([0, np.nan, -0.1, 1.2, 0.1]), np.array([0.1, 0.1, 0.1, 0.1, 0]))
    assert (k[0], mu[0]) == pytest.approx((75, 30))
    assert np.isnan([k[1:], mu[1:]]).all()


@given(seeds, st.sampled_from(list(FRAMES)), st.sampled_from([0, 2.5]))
def test_valid_results_lie_within_the_bounds(seed, model, fill):
    (k, mu, porosity, *_), rng = random_rock(seed)
    aspect = np.exp(rng.uniform(np.log(porosity if model == "KT" else 0.03), np.log(5)))
    found = np.array(FRAMES[model](k, mu, porosity, aspect, fill))
    lower, upper = np.array(petro.hashin_shtrikman([1 - porosity, porosity], [k, fill], [mu, 0]))
    assert ((found >= lower - 1e-6) & (found <= upper + 1e-6)).all()


@pytest.mark.parametrize("model", ["dem", "sc", "kt"])
def test_inversion_recovers_the_aspect_ratio(model):
    rock, rng = random_rock(1, 200)
    aspect = rng.uniform(rock.porosity, 0.6)
    truth = petro.inclusion_velocities(rock, aspect, model)
    found = petro.invert_aspect(rock, truth.vp, model)
    assert (found.fitted & found.valid).all()
    assert found.pores["ASPECT"] == pytest.approx(aspect, rel=0.01)
    assert found.model.vs == pytest.approx(truth.vs, abs=0.5)


def test_inversion_recovers_the_pore_types():
    rock, rng = random_rock(2, 600, clay=0.2)
    share = rng.uniform(-0.5, 0.75, 600)
    stiff, cracks = rock.porosity * np.maximum(share, 0), rock.porosity * np.maximum(-share, 0)
    found = petro.invert_pore_types(rock, petro.xu_payne(rock, stiff, cracks).vp)
    assert (found.fitted & found.valid).all()
    assert np.r_[found.pores["PHI_STIFF"], found.pores["PHI_CRACK"]] == pytest.approx(np.r_[stiff, cracks], abs=1e-4)
    assert sum(found.pores.values()) == pytest.approx(rock.porosity)


def test_no_answer_in_range_is_flagged_and_takes_the_nearest():
    rock, vp = Rock(75, 30, 0.05, 2.5, 2.6), np.array([9000, 1000, np.nan, 5500])
    found = petro.invert_aspect(rock, vp)
    assert found.fitted.tolist() == petro.invert_pore_types(rock, vp).fitted.tolist() == [False, False, False, True]
    assert found.pores["ASPECT"][:3] == pytest.approx([1, 0.01, np.nan], nan_ok=True)
    assert not petro.invert_aspect(rock, 4500, "kt").valid


def modelled_well(folder, mu=32.0, shear=True):
    """Limestone with stiff pores, and the image that would show them."""
    depth, rng = 2000 + 0.25 * np.arange(60), np.random.default_rng(0)
    porosity = rng.uniform(0.05, 0.25, 60)
    stiff, density = porosity * rng.uniform(0.1, 0.8, 60), 2.71 - 1.71 * porosity
    truth = petro.xu_payne(Rock(76.8, mu, porosity, 2.5, density), stiff)
    logs = table(depth, RHOB=density, NPHI=porosity)
    for name, speed in (("DT", truth.vp), ("DTS", truth.vs))[: 1 + shear]:
        logs.curves[name] = Curve(304800 / speed, "us/ft")
    write_curves(logs, folder / "logs")
    write_curves(table(depth, PHI_VUG=stiff, PHI_FRAC=0), folder / "image")
    return truth, ("petro", "rockphysics", folder / "logs.las", "--set", "rockphysics.fluid=2.5,1")


def test_a_run_predicts_shear_and_agrees_with_the_image(tmp_path):
    truth, run = modelled_well(tmp_path, shear=False)
    options = ("--set", "merge.log_resolution_m=0", "--set", "rockphysics.substitute=gas")
    command(*run, "--image-curves", tmp_path / "image.las", *options, "-o", tmp_path / "out")
    found, record = curves(tmp_path / "out" / "elastic.csv"), summary(tmp_path / "out")
    for name, expected in (("VS_MODEL", truth.vs), ("VS_IMG", truth.vs), ("VP_IMG", truth.vp), ("MU", truth.mu)):
        assert found[name] == pytest.approx(expected, rel=1e-3)
    assert (found["VS_SUB"] > found["VS_MODEL"]).all()  # lighter, and as rigid
    assert not found["FLAG"].any()
    assert record["totals"]["image_against_sonic"]["PHI_STIFF"]["correlation"] > 0.999
    assert {"qc/elastic.png", "qc/template.png", "elastic.las"} < {*record["files"]}


def test_shear_is_seen_only_by_a_calibration_and_kept_apart(tmp_path):
    truth, run = modelled_well(tmp_path, mu=27)
    command(*run, "-o", tmp_path / "plain", "--no-plots")
    command(*run, "-o", tmp_path / "fitted", "--no-plots", "--calibrate", "2000m", "2007.3")
    command(*run[:3], "-o", tmp_path / "again", "--no-plots", "--config", tmp_path / "fitted" / "params.toml")
    modelled_well(tmp_path, mu=27, shear=False)
    command(*run, "-o", tmp_path / "none", "--no-plots")
    plain, fitted, again, none = (
        curves(tmp_path / name / "elastic.csv")["VS_MODEL"] for name in ("plain", "fitted", "again", "none")
    )
    assert (plain == none).all()
    assert (fitted == again).all()
    assert np.abs(fitted - truth.vs)[30:].mean() < np.abs(plain - truth.vs)[30:].mean() / 5
    listed = [(row["curve"], row["kind"], row["depths"]) for row in rows(tmp_path / "fitted" / "models.csv")]
    assert listed[:3] == [("VP", "fitted", "60"), ("VS", "fitted", "30"), ("VS", "blind", "30")]


def test_kuster_toksoz_is_flagged_beyond_its_range(tmp_path):
    command(*modelled_well(tmp_path)[1], "--model", "kt", "-o", tmp_path / "out", "--no-plots")
    found, porosity = curves(tmp_path / "out" / "elastic.csv"), curves(tmp_path / "logs.csv")["NPHI"]
    beyond = porosity > found["ASPECT"]
    assert 0 < beyond.sum() < len(beyond)
    assert (Flag.OUT_OF_RANGE.is_set(found["FLAG"]) == beyond).all()


def test_refusals(tmp_path):
    run = (*modelled_well(tmp_path, shear=False)[1], "-o", tmp_path / "out")
    assert "shear log" in refusal(*run, "--calibrate", "2000", "2010")
    assert "xu-payne" in refusal(*run, "--model", "xu")
    assert "rise in that order" in refusal(*run, "--set", "rockphysics.crack_aspect=0.5")
    write_curves(table([1, 2], RHOB=[2.4, 2.5]), tmp_path / "logs")
    assert "--curve DT=NAME" in refusal(*run)
    assert not (tmp_path / "out").exists()


def test_blind_shear_in_a_real_well(data):
    figures = blind_shear(data / "logs" / "presalt_antilope25.csv")
    assert figures["Vs error"] <= 0.8 * figures["Greenberg-Castagna"]
    assert figures["Vp correlation there"] >= 0.98

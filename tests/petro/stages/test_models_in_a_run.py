"""Every model is reached through the settings, and fitted through --core."""

import re
from typing import get_args

import lasio
import numpy as np
import pytest

from benchmarks import log_accuracy
from petro.core.errors import InputError
from petro.core.flags import Flag
from petro.core.logs import Curve, Parameter
from petro.core.notes import Notes
from petro.io.logs.read import read_logs
from petro.io.results.write import write_curves
from petro.io.tables.tops import read_tops
from petro.settings import Settings
from petro.settings.evaluation import CementationModel, ShaleMethod
from petro.settings.reading import Input
from petro.stages import electrical, shale
from petro.stages.evaluation import evaluate
from tests.helpers import command, curves, rows, summary, table

DEPTH = 2000 + 0.1524 * np.arange(300)
SHALE = np.interp(np.arange(300), [0, 150, 250, 299], [0, 0, 1, 1])
POROSITY = 0.1 * (1 - SHALE)
CALCITE = 1 - SHALE - POROSITY
LOGS = {
    "GR": 15 + 100 * SHALE, "CGR": 5 + 85 * SHALE, "TH": 1 + 11 * SHALE, "K": 0.1 + 2.5 * SHALE, "U": 1 + 4 * SHALE,
    "SP": -80 + 80 * SHALE, "RT": 1 / (1 / 40 + SHALE * (1 / 2 - 1 / 40)), "RXO": 10, "TPL": 9.1 + 0.06 * 20.9,
    "RHOB": 2.71 * CALCITE + 2.4 * SHALE + POROSITY, "NPHI": 0.38 * SHALE + POROSITY,
    "DT": 47.6 * CALCITE + 95 * SHALE + 189 * POROSITY,
}  # fmt: skip


def run(image=None, core=None, logs=None, **sections):
    return evaluate(table(DEPTH, **(logs or LOGS)), image, Settings.model_validate(sections), core=core)


def test_the_settings_name_exactly_the_methods_there_are():
    assert set(get_args(ShaleMethod)) == set(shale.METHODS)
    assert set(get_args(CementationModel)) == set(electrical.MODELS)


@pytest.mark.parametrize("method", get_args(ShaleMethod))
def test_every_shale_method_finds_the_shale(method):
    result = run(table(DEPTH, PHI_VUG=0, PHI_FRAC=0, VSH_IMG=np.maximum(SHALE, 0.1)), shale={"methods": method}).curves
    np.testing.assert_equal(result["VSH"], result[f"VSH_{method.upper().replace('-', '_')}"])
    bent = method.startswith(("larionov", "steiber", "clavier", "image"))
    np.testing.assert_allclose(result["VSH"], SHALE, atol=0.31 if bent else 0.04)
    assert result["VSH"][[0, -1]] == pytest.approx([0, 1], abs=0.02)


def test_the_uranium_free_log_clears_a_radioactive_limestone():
    result = run(logs=LOGS | {"GR": np.where(DEPTH < 2005, 110, LOGS["GR"])}).curves
    assert result["VSH"][:100].max() == 0


@pytest.mark.parametrize(
    ("options", "curve", "expected"),
    [
        ({"method": "density"}, "PHIT", 0.05 + 0.5 * 0.31 / 1.71),
        ({"method": "neutron"}, "PHIT", 0.24),
        ({"method": "minerals", "shale_correction": True}, "PHIT", 0.05),
        ({}, "PHIE", 0.05),
        ({"shale_correction": True}, "PHI_SONIC", 0.05),
        ({"sonic": "raymer", "gas": True}, "PHI_SONIC", 0.6 * (1 - 47.6 / 78.37)),
        ({}, "PHI_EPT", 0.06),
    ],
)
def test_porosity_options_in_half_shale(options, curve, expected):
    assert run(porosity=options).curves[curve][200] == pytest.approx(expected, abs=1e-3)


def test_dolomite_gets_its_own_sonic_matrix():
    logs = {"RHOB": 2.683, "NPHI": 0.1315, "PEF": 8.14 / 2.683, "DT": 58.05}
    result = run(logs=logs, porosity={"method": "minerals"}).curves
    assert [result[name][0] for name in ("V_DOLOMITE", "PHIT", "PHI2_LOG")] == pytest.approx([0.9, 0.1, 0], abs=2e-3)


def test_with_no_image_the_sonic_gives_a_dual_system():
    result = run(logs={"RHOB": 2.539, "NPHI": 0.1, "DT": 47.6 + 0.06 * 141.4}).curves
    assert (result["PHI_MAT"][0], result["PHI_VUG"][0]) == pytest.approx((0.06, 0.04))
    assert result["M"][0] > 2
    assert "PHI_FRAC" not in result


def test_every_cementation_model_side_by_side():
    image = table(DEPTH, PHI_VUG=0.02, PHI_FRAC=0.001)
    options = {"compare": "all", "moldic_permeability_md": 5, "mineral_factors": {"calcite": -0.15}}
    result = run(image, cementation=options).curves
    values = [result[f"M_{name.upper().replace('-', '_')}"][50] for name in electrical.MODELS]
    assert 1.8 < min(values) < max(values) < 2.4
    assert result["M"][50] == values[0]


def test_vugs_on_a_fracture_may_count_as_connected():
    image = table(DEPTH, PHI_VUG=0.04, PHI_VUG_TOUCH=0.01, PHI_FRAC=0)
    assert run(image, cementation={"connected_vugs": True}).curves["M"][50] == pytest.approx(1.835431)


def test_saturation_uses_the_curve_of_m_and_each_zones_water():
    zone = {"top": 2010, "bottom": 2020, "water": {"rw": 2.0}}
    result = run(table(DEPTH, PHI_VUG=0.03, PHI_FRAC=0.01), water={"rw": 0.05}, zones=[zone]).curves
    assert result["SW"][20] == pytest.approx((0.05 / 40 / 0.1**1.835431) ** 0.5)
    assert (result["SW"][100], Flag.SW_CLIPPED.is_set(result["FLAG"][100])) == (1, True)


@pytest.mark.parametrize("model", ["simandoux", "indonesia"])
def test_shaly_models_are_archie_in_clean_rock(model):
    assert run(water={"rw": 0.1}, saturation={"model": model}).curves["SW"][20] == pytest.approx(0.5)


def test_water_is_carried_to_depth_with_the_headers_temperature():
    logs = table(DEPTH, **LOGS)
    logs.parameters = {"BHT": Parameter("248", "DEGF"), "TDL": Parameter("4000", "M")}
    settings = {"water": {"rw": 0.183, "rw_temperature_c": 28.5}, "saturation": {"invasion_j": 0.25}}
    result = evaluate(logs, settings=Settings.model_validate(settings)).curves
    assert [result[name][0] for name in ("TEMP", "RW", "RT_COR", "SW")] == pytest.approx([70, 0.1, 50, 0.2**0.5])
    with pytest.raises(InputError, match="no temperature"):
        run(water={"salinity_ppm": 50_000})


def test_fracture_permeability_follows_the_wide_fracture():
    wide = np.arange(len(DEPTH)) % 2
    aperture = np.where(wide, 0.3, 0.1)
    result = run(table(DEPTH, PHI_VUG=0, PHI_FRAC=aperture / 1000, P32=1, APERTURE=aperture)).curves
    assert result["APERTURE"][50] == pytest.approx(0.2, rel=0.02)
    assert result["PERM_FRAC"][50] == pytest.approx((27 + 1) / 2 * 84.4375, rel=0.03)


def test_a_depth_shift_is_found():
    vugs = 0.03 + 0.02 * np.sin(DEPTH / 0.9) * np.cos(DEPTH / 2.3)
    logs = {"RHOB": 2.539, "NPHI": 0.1, "DT": 47.6 + 141.4 * (0.1 - vugs)}
    result = run(table(DEPTH - 0.65, PHI_VUG=vugs, PHI_FRAC=0), logs=logs, merge={"find_shift_m": 2})
    assert result.settings.merge.depth_shift_m == pytest.approx(0.65, abs=0.03)
    assert result.agreement == 1


def test_zone_figures_by_hand():
    logs = table(np.arange(0.5, 10), GR=[10] * 8 + [150] * 2, NPHI=[0.1] * 4 + [0.2] * 2 + [0.01] * 2 + [0.3] * 2)
    image = table(np.arange(0, 10, 0.1), PHI_VUG=0.02, PHI_FRAC=0)
    zone = evaluate(logs, image, tops=[("A", 1.5, 99)]).zones[1]
    expected = {"gross": 8.5, "net": 4.5, "PHIT": 0.65 / 4.5, "vug_share": 0.09 / 0.65, "bottom": 10}
    assert {name: zone[name] for name in expected} == pytest.approx(expected)


@pytest.mark.parametrize(
    "text",
    [
        "Name,Top (ft)\nB,200\nA,100\n",
        "Tops of W-1\nFormation;MD;Base\n;ft;ft\nA;100,0;200\nB;200;\n",
        "A\t100\nB\t200\n",
    ],
)
def test_tops_in_several_forms(text, tmp_path):
    (tmp_path / "tops").write_text(text, encoding="utf-16")
    assert read_tops(tmp_path / "tops", Input(), Notes(), "ft") == [("A", 30.48, 60.96), ("B", 60.96, np.inf)]


VARIED = 0.15 + 0.08 * np.sin(DEPTH)
CLEAN = {"RHOB": 2.71 - 1.71 * VARIED, "NPHI": VARIED, "RT": 30}
PLUGS = slice(5, 300, 9)


def test_archie_parameters_are_fitted():
    water = np.linspace(0.2, 0.9, len(DEPTH[PLUGS]))
    core = table(DEPTH[PLUGS], POROSITY=VARIED[PLUGS], FF=0.8 / VARIED[PLUGS] ** 2.3, SW=water, RI=water**-2.6)
    result = run(core=core, logs=CLEAN, water={"rw": 0.05})
    assert result.curves["SW"] == pytest.approx((0.8 * 0.05 / 30 / VARIED**2.3) ** (1 / 2.6))
    assert result.calibration["whole well"]["archie"]["left_out_median_factor"] == pytest.approx(1)


@pytest.mark.parametrize(
    "true",
    [
        {"model": "triple-porosity", "matrix_exponent": 1.85},
        {"model": "primary-ratio", "ratio_slope": -3, "ratio_intercept": 5, "ratio_range": (0, 1)},
        {"model": "density-log", "mineral_factors": {"calcite": -0.1}},
    ],
)
def test_m_is_fitted_to_core(true):
    logs = CLEAN | {"DT": 47.6 + 141.4 * (VARIED - 0.02)}
    m = run(logs=logs, cementation=true).curves["M"]
    result = run(core=table(DEPTH[PLUGS], M=m[PLUGS]), logs=logs, cementation={"model": true["model"]})
    assert result.curves["M"][PLUGS] == pytest.approx(m[PLUGS], abs=1e-3, nan_ok=False)
    assert result.calibration["whole well"]["cementation"]["left_out_mean_error"] < 1e-3


def test_each_zone_gets_its_own_flow_units():
    fzi = np.where(DEPTH < 2020, 0.5, 4)
    permeability = 1014 * fzi**2 * VARIED**3 / (1 - VARIED) ** 2
    zones = [{"top": 2000, "bottom": 2020}, {"top": 2020, "bottom": 2050}]
    result = run(core=table(DEPTH[PLUGS], PERMEABILITY=permeability[PLUGS]), logs=CLEAN, zones=zones)
    assert result.curves["PERM"] == pytest.approx(permeability, rel=0.35)  # straight lines through a curve


@pytest.mark.parametrize("route", ["stoneley", "stoneley-fzi"])
def test_stoneley_permeability_is_recovered_within_a_factor_of_two(route):
    assert max(log_accuracy.stoneley_recovery(20, route)) < 2


def test_a_calibrated_run_with_plots_repeats_from_its_params(tmp_path):
    logs, tester, _ = log_accuracy.stoneley_well(3, rows=900)
    logs.well = "$x^$ <b>"
    logs.curves["RT"] = Curve(0.5 / np.maximum(logs["NPHI"], 0.01) ** 2)
    tester.curves["M"] = Curve(np.linspace(1.9, 2.1, len(tester.depth)))
    write_curves(logs, tmp_path / "logs")
    write_curves(tester, tmp_path / "tester")
    (tmp_path / "tops.csv").write_text("NAME,TOP\n=Upper,3000\nLower,3060\n")
    more = "--core", tmp_path / "tester.csv", "--tops", tmp_path / "tops.csv", "--set", "water.rw=0.05"
    result = command("petro", "run", tmp_path / "logs.las", *more, "-o", tmp_path / "a")
    assert "off the pressure trend" in result.stderr
    assert "left out of the fit" in result.stdout
    assert {"qc/pickett.png", "qc/m_against_core.png", "qc/neutron_density.png"} < set(summary(tmp_path / "a")["files"])
    assert [row["zone"] for row in rows(tmp_path / "a" / "zones.csv")] == ["whole well", "'=Upper", "Lower"]
    command(
        "petro",
        "run",
        tmp_path / "logs.las",
        "--config",
        tmp_path / "a" / "params.toml",
        "-o",
        tmp_path / "b",
        "--no-plots",
    )
    assert (tmp_path / "a" / "porosity.csv").read_text() == (tmp_path / "b" / "porosity.csv").read_text()
    np.testing.assert_array_equal(
        lasio.read(tmp_path / "a" / "porosity.las")["PERM"], curves(tmp_path / "b" / "porosity.csv")["PERM"]
    )


@pytest.mark.parametrize("name", log_accuracy.REFERENCES)
def test_total_porosity_against_nmr_and_core(data, name):
    ours, plain = log_accuracy.porosity_errors(data / "logs" / name)
    assert ours <= plain + 0.002
    logs = read_logs(data / "logs" / name)
    total = evaluate(logs).curves["PHIT"]
    logs.curves = {key: one for key, one in logs.curves.items() if not re.match("(?i)nmr|core|phi", one.description)}
    np.testing.assert_array_equal(evaluate(logs).curves["PHIT"], total)


def test_real_lithologies(data):
    assert log_accuracy.arbuckle_minerals(data / "logs" / "wellington_las2.las")["V_DOLOMITE"] > 0.6
    for name in ("costa_hw5.las", "costa_hw30.las"):
        result = evaluate(read_logs(data / "logs" / name)).curves
        assert not Flag.SHALE.is_set(result["FLAG"]).any()
        assert result.mean("V_CALCITE") > 0.55

"""Good rock that looks like casing, coal or a washout; and the neutron tool's curve in dolomite."""

import numpy as np
import pytest

from benchmarks.log_screening import cased_when_cut, readings
from petro import evaluate, read_logs
from petro.core.flags import Flag
from petro.core.logs import Parameter
from petro.core.notes import Notes
from petro.io.results.write import write_csv
from petro.models.hole_sections import hole_sections
from petro.settings import Settings
from tests.helpers import table
from tests.lis_files import write_lis
from tests.petro.stages.test_screening import BED, DEPTH, DOLOMITE, STEEL, TOP, run, well

SEAM = (DEPTH > 1044) & (DEPTH < 1045.5)
SHALE = {"RHOB": 2.45, "NPHI": 0.3, "PEF": 3.2, "DT": 88, "GR": 95, "RT": 2, "CALI": 0.216, "DRHO": 0.0}


def flagged(flag, logs, **sections):
    return flag.is_set(run(logs, **sections)[1]["FLAG"])


def from_file(tmp_path, **columns):
    write_csv(
        tmp_path / "logs.csv", ["DEPTH (m)", *columns], np.transpose(np.broadcast_arrays(DEPTH, *columns.values()))
    )
    notes = Notes()
    return read_logs(tmp_path / "logs.csv", Settings(), notes), notes


@pytest.mark.parametrize("without", ["", "DRHO", "DRHO RT DT", "DRHO PEF RT"])
@pytest.mark.parametrize("rock", [readings(calcite=0.934, water=0.066), {"PEF": 9}, {"PEF": 9, "DRHO": -0.2}])
def test_a_smooth_hole_over_a_rough_one_is_not_casing(rock, without):
    rough = {"CALI": 0.225 + 0.005 * np.sin(DEPTH)}
    if "DRHO" in rock:  # barite in the mudcake spoils both, and only the other logs can tell
        without = without.replace(" DT", "")
    assert not flagged(Flag.CASING, well((TOP, rock), (~TOP, rough), without=without)).any()


def test_a_density_as_heavy_as_steel_over_wet_cement_is_casing_and_a_warning():
    logs = well((TOP, STEEL | {"RHOB": 3.0}), without="PEF DRHO DT")
    notes = Notes()
    assert flagged(Flag.CASING, logs)[TOP].all()
    evaluate(logs, notes=notes)
    assert any("is cased down to" in text for text in notes.warnings)


@pytest.mark.parametrize("without", ["CALI PEF DT", "CALI PEF DRHO"])
def test_logs_that_show_rock_refute_the_header(without):
    logs = well(without=without)
    logs.parameters = {"CSGL": Parameter("1030", "M")}
    assert not flagged(Flag.CASING, logs).any()
    assert "run in open hole" in run(logs)[2]


def test_no_real_log_gains_casing_when_it_begins_lower(data):
    assert not cased_when_cut(data / "logs" / "presalt_coala88.csv", cuts=5)


@pytest.mark.parametrize("shoe", [1020, 1070])
def test_each_hole_section_has_its_bit(shoe):
    _, curves, told = run(well((shoe > DEPTH, {"CALI": 0.311}), (SEAM, {"CALI": 0.4})))
    np.testing.assert_equal(Flag.BAD_HOLE.is_set(curves["FLAG"]), SEAM)
    assert not Flag.FALLBACK.is_set(curves["FLAG"]).any()
    assert f"in from {DEPTH[shoe <= DEPTH][0]:.2f} m" in told


@pytest.mark.parametrize(
    "wider",
    [0.2 * TOP, 0.1 * (abs(DEPTH - 1045) < 20), (DEPTH < 1050) * 0.12 * np.sin(DEPTH / 2) ** 2, (1092 - DEPTH) / 1000],
    ids=["rathole", "long cave", "caved top", "taper"],
)
def test_a_washout_is_no_section(wider):
    assert len(hole_sections(DEPTH, 0.216 + wider, 15)) == 1


def test_any_caliper_shows_a_washout_unless_one_is_chosen(tmp_path):
    logs, _ = from_file(tmp_path, RHOB=2.45, NPHI=0.15, CALI=8.5, C13=8.5 + 6 * BED, C24=8.6)
    np.testing.assert_equal(flagged(Flag.BAD_HOLE, logs), BED)
    assert not flagged(Flag.BAD_HOLE, read_logs(tmp_path / "logs.csv", Settings(curves={"CALI": "CALI"}))).any()


@pytest.mark.parametrize(("density", "without"), [(1.95, "DRHO"), (1.7, "DRHO PEF CALI")])
def test_a_pad_off_the_wall_makes_no_vugs(density, without):
    curves = run(well((BED, {"RHOB": density, "PEF": 1.5, "NPHI": 0.25}), without=without))[1]
    np.testing.assert_equal(Flag.FALLBACK.is_set(curves["FLAG"]), BED)
    assert curves["PHIT"][BED] == pytest.approx(0.15, abs=0.012)
    assert not curves["PHI_VUG"][BED].any()
    assert not Flag.GAS.is_set(curves["FLAG"]).any()


@pytest.mark.parametrize("without", ["DRHO", "DRHO PEF"])
@pytest.mark.parametrize(
    "rock",
    [
        readings(calcite=0.7, water=0.1, gas=0.2) | {"DT": 68},
        readings(quartz=0.73, water=0.09, gas=0.18),
        readings(calcite=0.5, water=0.5),
    ],
    ids=["moldic limestone with gas", "gas sand", "soft chalk"],
)
def test_light_rock_keeps_its_density(rock, without):
    assert not flagged(Flag.FALLBACK | Flag.BAD_HOLE, well((BED, rock), without=without)).any()


@pytest.mark.parametrize(
    ("seam", "is_coal"),
    [({}, True), ({"RT": 1.6}, False), ({"GR": 250}, False), ({"DT": 88}, False)],
    ids=["ashy coal", "soft shale", "oil shale", "cave"],
)
def test_an_ashy_seam_is_coal_if_it_stands_out(seam, is_coal):
    logs = well((SEAM, {"RHOB": 2.0, "NPHI": 0.5, "DT": 105, "GR": 75, "RT": 5} | seam), host=SHALE, without="PEF CALI")
    np.testing.assert_equal(flagged(Flag.COAL, logs), SEAM & is_coal)


@pytest.mark.parametrize(
    ("host", "rock"),
    [
        (readings(calcite=0.58, water=0.42), readings(calcite=0.45, water=0.55)),
        (SHALE, {"RHOB": 1.6, "NPHI": 0.5, "DT": 98}),
    ],
    ids=["soft chalk", "caved shale"],
)
def test_with_no_resistivity_light_rock_is_not_coal(host, rock):
    assert not flagged(Flag.COAL, well((BED, rock), host=SHALE | host, without="RT CALI PEF")).any()


@pytest.mark.parametrize(
    ("slowness", "factor", "is_doubted"), [((150, 70), 1, 0), ((330, 160), 0.3048, 0), ((150, 160), 0, 1)]
)
def test_a_missing_unit_is_the_one_that_makes_the_readings_possible(tmp_path, slowness, factor, is_doubted):
    values = np.where(BED, *slowness[::-1])
    logs, notes = from_file(tmp_path, SON=values)
    assert any("could be" in text for text in notes.warnings) == is_doubted
    assert is_doubted or logs["DT"] == pytest.approx(values * factor)


def test_a_fast_channel_of_a_lis_file_keeps_its_depths(tmp_path):
    depth = 2000 + 0.25 * np.arange(40)
    curves = {"DEPT": (depth, "M"), "GR": (depth - 1980, "GAPI"), "MSFL": (np.arange(1.0, 121).reshape(40, 3), "OHMM")}
    logs = read_logs(write_lis(tmp_path / "fast.lis", curves, {}))
    assert logs.depth == pytest.approx(depth)
    assert logs["RXO"][10] == pytest.approx(33, abs=0.1)


# What two vendors' limestone-scaled logs read in dolomite of these porosities.
TRUE = 0.02, 0.05, 0.10, 0.15, 0.20
READ = {"halliburton": (0.033, 0.064, 0.115, 0.167, 0.220), "schlumberger": (0.067, 0.116, 0.174, 0.225, 0.267)}


@pytest.mark.parametrize("share", [1, 0.6, 0])
@pytest.mark.parametrize("without", ["", "PEF DT"])
@pytest.mark.parametrize("tool", READ)
def test_dolomite_is_read_through_the_tool_that_logged_it(tmp_path, tool, without, share):
    pores = np.linspace(0.02, 0.2, len(DEPTH))
    rock = readings(dolomite=share * (1 - pores), calcite=(1 - share) * (1 - pores), water=pores)
    rock = {name: values for name, values in rock.items() if name not in without.split()}
    rock["NPHI"] = pores + share * (np.interp(pores, TRUE, READ[tool]) - pores)
    _, curves, told = run(table(DEPTH, **rock), lithology={"neutron_tool": tool})
    assert curves["PHIT"] == pytest.approx(pores, abs=0.008)
    assert "neutron_tool" not in told
    if share == 1:
        assert run(from_file(tmp_path, **rock, NPHI_DOL=pores)[0])[1]["PHIT"] == pytest.approx(pores, abs=0.008)


def test_an_unknown_neutron_tool_is_a_doubt_only_in_dolomite():
    assert "lithology.neutron_tool" in run(well(host=DOLOMITE))[2]
    assert "lithology.neutron_tool" not in run(well())[2]


def test_a_log_on_the_dolomite_scale_alone_is_not_bent_again(tmp_path):
    logs, _ = from_file(tmp_path, RHOB=2.683, NPHI_DOL=0.1)
    assert run(logs, lithology={"neutron_tool": "schlumberger"})[1]["PHIT"] == pytest.approx(0.1, abs=0.002)

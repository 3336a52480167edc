import json

import numpy as np
import pytest

import petro
from petro.io.results.write import write_curves
from petro.models.rock_types import rock_fabric_number, rock_type, winland_r35
from tests.helpers import command, curves, refusal, summary, table

DEPTH = 2000 + 0.25 * np.arange(240)


def well(seed, porous=0.0):
    """Grainstone and mudstone of the same porosities, which the gamma ray tells apart."""
    random = np.random.default_rng(seed)
    muddy, porosity = np.repeat(random.random(24) < 0.5, 10), random.uniform(0.1, 0.25, 240) + porous
    gamma = 12 + 12 * muddy + random.normal(0, 1.5, 240)
    logs = table(DEPTH, RHOB=2.71 - 1.71 * porosity, NPHI=porosity, GR=gamma)
    return logs, table(DEPTH, POROSITY=porosity, PERMEABILITY=10 ** (np.where(muddy, -1.2, 1.3) + 4 * porosity))


def run(folder, name, logs, *flags, core=None):
    write_curves(logs, folder / name)
    if core:
        write_curves(core.rows(slice(None, None, 3)), folder / f"{name}_core")
        flags += "--core", folder / f"{name}_core.las"
    command("petro", "run", folder / f"{name}.las", "-o", folder / name, "--no-plots", *flags)
    return folder / name


@pytest.fixture(scope="module")
def field(tmp_path_factory):
    folder = tmp_path_factory.mktemp("field")
    runs = [run(folder, f"w{seed}", well(seed)[0], core=well(seed)[1]) for seed in range(3)]
    runs.append(run(folder, "off_depth", well(3)[0], core=well(4)[1]))
    return folder / "types.json", command("petro", "rocktypes", *runs, "-o", folder / "types.json")


def test_the_equations_by_hand():
    assert winland_r35(100, 0.1) == pytest.approx(10 ** (0.732 + 1.176 - 0.864))
    assert rock_type(np.array([11, 5, 1, 0.3, 0.05])).tolist() == [1, 2, 3, 4, 5]
    log_k = 9.7982 - 12.0838 * np.log10(2) + (8.6711 - 8.2965 * np.log10(2)) * np.log10(0.2)
    assert rock_fabric_number(10**log_k, 0.2) == pytest.approx(2)
    assert np.isnan(rock_fabric_number(1, 0.02))


def test_a_field_predicts_a_well_that_it_never_saw(field, tmp_path):
    (logs, core), (path, fitted) = well(9), field
    assert "off_depth is left out" in fitted.stderr
    errors = json.loads(path.read_text())["left_out_rms_log10"]
    assert errors["flow-units"] < 0.2 < 1 < errors["porosity"]
    out = run(tmp_path, "new", logs, "--rock-types", path)
    found = curves(out / "porosity.csv")
    assert np.median(np.abs(np.log10(found["PERM"] / core["PERMEABILITY"]))) < 0.05
    assert np.mean(found["ROCK_TYPE"] == np.where(core["PERMEABILITY"] > 10, 2, 4)) > 0.95
    assert (found["FLOW_UNIT"] == 6 - found["ROCK_TYPE"]).all()
    assert not [text for text in summary(out)["warnings"] if "range of the core" in text]


def test_a_well_without_a_log_gets_an_answer_and_other_rock_a_warning(field, tmp_path):
    logs = well(9, porous=0.1)[0]
    del logs.curves["GR"]
    out = run(tmp_path, "new", logs, "--rock-types", field[0])
    assert np.isfinite(curves(out / "porosity.csv")["ROCK_TYPE"]).all()
    assert any("POROSITY is outside the range of the core" in text for text in summary(out)["warnings"])


def test_one_well_is_fitted_by_the_same_code_and_repeats_from_its_params(field, tmp_path):
    first = field[0].parent / "w0"
    assert set(curves(first / "porosity.csv")["FLOW_UNIT"]) >= {2, 4}
    again = run(tmp_path, "again", well(0)[0], "--config", first / "params.toml")
    assert (again / "porosity.csv").read_text() == (first / "porosity.csv").read_text()


def test_flow_units_that_a_release_stored_still_apply():
    stored = {"model": "flow-units", "unit_fzi": [0.5, 4], "fzi_factors": {"intercept": -1, "PHIT": 6}}
    logs = table(DEPTH[:2], RHOB=[2.539, 2.1970], NPHI=[0.1, 0.3])
    result = petro.evaluate(logs, settings=petro.Settings(permeability=stored)).curves
    assert result["FLOW_UNIT"].tolist() == [1, 2]
    assert result["PERM"] == pytest.approx([1014 * 0.25 * 0.001 / 0.81, 1014 * 16 * 0.027 / 0.49], rel=1e-3)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("{", "[", "not valid JSON"),
        ("rock types", "other", "holds no rock types"),
        ('"format_version": 1', '"format_version": 2', "Upgrade"),
        ('"POROSITY"', '"POROSITY", "RT"', "one number for each predictor"),
    ],
)
def test_a_damaged_file_is_refused(field, tmp_path, old, new, cause):
    (tmp_path / "bad.json").write_text(field[0].read_text().replace(old, new, 1))
    logs = field[0].parent / "w0.las"
    assert cause in refusal("petro", "run", logs, "--rock-types", tmp_path / "bad.json", "-o", tmp_path / "out")


def test_what_is_no_cored_run_and_other_files_are_refused(field, tmp_path):
    folder = field[0].parent
    assert "no run's folder" in refusal("petro", "rocktypes", tmp_path, "-o", tmp_path / "a.json")
    assert "no plugs.csv" in refusal("petro", "rocktypes", run(tmp_path, "dry", well(0)[0]), "-o", tmp_path / "a.json")
    assert "Name a new file" in refusal("petro", "rocktypes", folder / "w0", "-o", folder / "w0.las", "--overwrite")
    assert "--overwrite" in refusal("petro", "rocktypes", folder / "w0", "-o", field[0])

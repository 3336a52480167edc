"""Every public function takes a path as a string or as a Path, and one path in place of a list."""

from pathlib import Path

import pytest

import fmi
import petro


@pytest.fixture(params=[str, Path])
def given(request):
    return request.param


@pytest.fixture
def config(tmp_path, given):
    path = tmp_path / "well.toml"
    path.write_text('[image]\nkind = "conductivity"\ndiameter = "8.5in"\n[export]\nformat = "csv"\nlayer = "1m"\n')
    return given(path)


@pytest.fixture
def core(tmp_path, given):
    path = tmp_path / "core.csv"
    path.write_text("DEPTH (m),POROSITY\n2500.5,0.1\n2501.5,0.2\n")
    return given(path)


def inputs(summary):
    return [Path(one["path"]).name for one in summary["inputs"]]


def test_the_readers(given, well_files, config, core):
    settings = petro.load_settings(fmi.Settings, config, "shale.cutoff=0.4")
    assert (settings.image.kind, settings.shale.cutoff) == ("conductivity", 0.4)
    assert fmi.read_image(given(well_files / "image.npz"), settings).columns == 180
    assert "RHOB" in petro.read_logs(given(well_files / "logs.las"))
    assert petro.read_core(core)["POROSITY"].tolist() == [0.1, 0.2]


def test_the_commands(given, well_files, config, core, tmp_path):
    image, logs = given(well_files / "image.npz"), given(well_files / "logs.las")
    curves, porosity = (given(tmp_path / "a" / name) for name in ("image_curves.las", "porosity.las"))
    options = {"settings": petro.load_settings(fmi.Settings, config), "config_file": config, "plots": False}

    found = fmi.run(image, given(tmp_path / "a"), logs=logs, core=core, **options)
    assert inputs(found) == ["image.npz", "logs.las", "core.csv", "well.toml"]
    found = petro.run(logs, given(tmp_path / "b"), image_curves=curves, core=core, **options)
    assert inputs(found) == ["logs.las", "image_curves.las", "core.csv", "well.toml"]
    found = petro.run_rock_physics(logs, given(tmp_path / "c"), image_curves=curves, **options)
    assert inputs(found) == ["logs.las", "image_curves.las", "well.toml"]
    assert inputs(petro.export_layers(porosity, given(tmp_path / "d"), **options)) == ["porosity.las", "well.toml"]


def test_files_may_come_from_a_glob(well_files, tmp_path):
    assert inputs(petro.run(well_files.glob("logs.las"), tmp_path / "out", plots=False)) == ["logs.las"]

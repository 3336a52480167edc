"""`fmi check`: what it plants, what it says, and what it leaves in the folder."""

import shutil

import numpy as np
import pytest

from fmi import Label
from fmi.analysis.analyse import Conditions
from fmi.checking import trials
from fmi.checking.verdict import reliable_size
from fmi.core.filters import blur
from fmi.synthetic.planting import Planting
from tests.helpers import GRID, command, disc, refusal, rock, rows, run

FLAGS = "--kind", "conductivity", "--diameter", "8.5in", "--rm", "0.05", "--jobs", "1"


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def checked(well_files, tmp_path_factory):
    folder = tmp_path_factory.mktemp("check")
    (folder / "tops.csv").write_text("name,depth (m)\n=Upper $a_$,2500\nLower,2501.5\n")
    told = command("fmi", "run", well_files / "image.npz", *FLAGS, "--tops", folder / "tops.csv", "-o", folder / "out")
    assert told.stdout.count("fmi check") == 1
    before = contents(folder / "out")
    return folder / "out", before, command("fmi", "check", folder / "out", "--length", "6m", "--jobs", "1").stdout


def test_it_adds_its_files_and_its_verdict_and_changes_no_result(checked):
    folder, before, told = checked
    changed = {name for name, content in contents(folder).items() if content != before.get(name)}
    assert changed == {"check.csv", "check.json", "unsteady.csv", "qc/check.png", "report.html"}
    assert "really pore" in told
    assert told.splitlines()[0] in (folder / "report.html").read_text(encoding="utf-8")


def test_large_vugs_come_back_whole_and_apertures_true_and_zones_add_up(checked):
    table = rows(checked[0] / "check.csv")
    whole = {(row["feature"], float(row["size_mm"])): row for row in table if row["zone"] == "whole well"}
    assert int(whole["vug", 20]["found"]) >= 0.9 * int(whole["vug", 20]["planted"]) > 15
    assert float(whole["vug", 20]["area_ratio"]) == pytest.approx(1, abs=0.15)
    assert float(whole["fracture", 0.2]["aperture_ratio"]) == pytest.approx(1, abs=0.2)
    assert {row["zone"] for row in table} == {"whole well", "'=Upper $a_$", "Lower"}
    assert sum(int(row["planted"]) for row in table) == 2 * sum(int(row["planted"]) for row in whole.values())


def test_a_later_run_removes_it(checked, well_files, tmp_path):
    shutil.copytree(checked[0], tmp_path / "out")
    command("fmi", "run", well_files / "image.npz", *FLAGS, "--no-plots", "--overwrite", "-o", tmp_path / "out")
    assert [name for name in contents(tmp_path / "out") if "check" in name or "unsteady" in name] == []


def small_run(folder, pixels, depth, *more):
    np.savez(folder / "image.npz", image=pixels, depth=depth)
    command("fmi", "run", folder / "image.npz", *FLAGS, *more, "--no-plots", "--overwrite", "-o", folder / "out")
    return folder / "out"


def test_it_goes_by_the_run_s_own_settings_and_its_seed(tmp_path):
    folder = small_run(tmp_path, *rock(1), "--set", "vugs.min_area_cm2=2")  # a circle of 16 mm
    told = [command("fmi", "check", folder, "--length", "1m", "--jobs", "1").stdout for _ in range(2)]
    found = {float(row["size_mm"]): int(row["found"]) for row in rows(folder / "check.csv") if row["feature"] == "vug"}
    assert found == {5: 0, 8: 0, 12: 0, 20: 5, 35: 2, 60: 1}
    assert told[0] == told[1]
    assert told[0].startswith("Vugs from 19 mm are found 9 times in 10.")


def test_what_cannot_be_checked_is_told_so(tmp_path):
    assert "no results of `fmi run`" in refusal("fmi", "check", tmp_path)
    assert "too short" in refusal("fmi", "check", small_run(tmp_path, *rock(0.5)))
    assert "too coarse" in refusal("fmi", "check", small_run(tmp_path, rock(1)[0][:, :16], rock(1)[1]))
    folder = small_run(tmp_path, *rock(1))
    assert "--length 0.1m" in refusal("fmi", "check", folder, "--length", "0.1m")
    np.savez(tmp_path / "image.npz", image=rock(1, seed=1)[0], depth=rock(1)[1])
    assert "has changed since the run" in refusal("fmi", "check", folder)
    (tmp_path / "image.npz").unlink()
    assert "it is gone" in refusal("fmi", "check", folder)
    assert not (folder / "check.csv").exists()


def vuggy(sigma):
    pixels, depth = rock(1.5)
    for at in range(30):
        pixels[disc(depth, 1000.03 + 0.049 * at, 137 * at, 0.012)] = 2500
    return blur(pixels, sigma, sigma), depth


@pytest.mark.parametrize("sigma", [0.7, 2])
def test_a_planted_vug_is_like_the_image_s_own_and_clear_of_them(sigma):
    plain = run(*vuggy(sigma))
    planting = Planting(plain, np.random.default_rng(0))
    planting.add_vugs(0.024, 30)
    before, after = plain.image.pixels, planting.image().pixels
    assert np.mean([len(one.pixels) for one in planting.features]) * GRID.step * GRID.arc == pytest.approx(
        np.pi * 0.012**2, rel=0.05
    )
    assert all((plain.labels[:].take(one.pixels) == Label.MATRIX).all() for one in planting.features)
    steepest = [np.quantile(np.abs(np.diff(one, axis=0)), 0.998) for one in (before, after - before)]
    assert steepest[1] == pytest.approx(steepest[0], rel=0.3)


def test_an_interval_is_unsteady_where_the_turned_image_loses_a_vug(monkeypatch):
    pixels, depth = vuggy(0.7)
    plain = run(pixels, depth)
    trial = trials.Trial(plain.image, Conditions(plain.hole, plain.scale, plain.settings, plain.rules), [[0]])
    assert trials.run_trial(trial).unsteady == []

    def blind_near_the_end(image, conditions, analyse=trials.analyse_stretch):
        if image is not plain.image:
            image.pixels[-160:-80] = rock(0.2)[0]  # upside down, that is 1000.2 to 1000.4 m
        return analyse(image, conditions)

    monkeypatch.setattr(trials, "analyse_stretch", blind_near_the_end)
    ((top, bottom, curve),) = trials.run_trial(trial).unsteady
    assert (top, bottom, curve) == (pytest.approx(1000.2, abs=0.05), pytest.approx(1000.4, abs=0.05), "PHI_VUG")


def test_the_size_is_where_the_share_reaches_nine_in_ten():
    sizes, planted = np.array([4, 16, 64]), np.full(3, 100)
    assert reliable_size(sizes, planted, np.array([80, 100, 100])) == pytest.approx(8)
    assert reliable_size(sizes, planted, np.array([95, 100, 100])) == pytest.approx(4)
    assert reliable_size(sizes, planted, np.array([10, 91, 60])) == np.inf

"""The vug cut-off tied to a log or to core, and the depth shift in every output."""

from dataclasses import replace

import numpy as np
import pytest

from fmi.calibration.tie import TRIAL_FACTORS, Trials, best_factor, left_out
from fmi.commands import write_qc
from fmi.commands.demo import save_well
from fmi.synthetic.well import WellDesign, make_well
from petro.core.logs import Curve
from petro.io.results.write import write_las
from tests.helpers import command, curves, refusal, rows, summary

DEPTH = np.arange(0, 8, 0.15)


def trials(target, room=1.0):
    """Rock whose vug porosity is 0.05 over the factor."""
    porosity = np.ones((len(DEPTH), 1)) * 0.05 / np.array(TRIAL_FACTORS)
    return Trials(DEPTH, target + 0 * DEPTH, target + 0 * DEPTH, room + 0 * DEPTH, porosity)


def test_the_factor_follows_the_target_but_leaves_some_matrix():
    assert best_factor(trials(0.05 / 1.5)) == pytest.approx(1.5)
    assert best_factor(trials(0.05, room=np.where(DEPTH < 0.5, 0.03, 1))) == pytest.approx(0.05 / 0.027, rel=0.04)


def test_a_depth_left_out_has_no_say_in_its_own_value():
    target = np.where(DEPTH // 1 % 4 == 0, 0.05, np.nan)
    target[DEPTH // 1 % 4 == 1] = 0.05 / 3
    assert left_out(trials(target))[[0, 7]] == pytest.approx([0.05 / 3, 0.05])


@pytest.fixture(scope="module")
def rock():
    return make_well(WellDesign(seed=5, length=5, columns=120, step=0.006, vug_porosity=0.06, shale_share=0))


@pytest.fixture(scope="module")
def run(rock, tmp_path_factory):
    folder = tmp_path_factory.mktemp("tie")
    save_well(rock, folder)
    lower = rock.logs.depth > 2502.5
    wanted = Curve(100 * rock.true_curves["PHI_VUG"] * np.where(lower, 0.5, 0.9), "%")
    write_las(replace(rock.logs, curves=rock.logs.curves | {"NMR_VUG": wanted}), folder / "logs.las")
    with (folder / "well.toml").open("a") as config:
        config.write('[[zones]]\nname = "lower"\ntop = "2502.5m"\nbottom = "2506m"\n')
    return "fmi", "run", folder / "image.npz", "--logs", folder / "logs.las", "--config", folder / "well.toml"


def test_each_zone_follows_the_named_curve(rock, run, tmp_path):
    told = command(*run, "--tie-vugs", "nmr_vug", "--no-plots", "-o", tmp_path / "out")
    found, true = curves(tmp_path / "out" / "porosity.csv")["PHI_VUG"], rock.true_curves["PHI_VUG"]
    lower = rock.logs.depth > 2502.5
    assert found[lower].sum() / true[lower].sum() == pytest.approx(0.5, abs=0.1)
    assert found[~lower].sum() / true[~lower].sum() > 0.65
    record = summary(tmp_path / "out")
    assert record["agreement_is_independent"] is False
    assert record["vug_tie"]["cutoff_factor"]["lower"] > 1.2
    assert "on depths left out" in told.stdout

    command(
        "petro",
        "run",
        run[4],
        "--image-curves",
        tmp_path / "out" / "image_curves.las",
        "--no-plots",
        "-o",
        tmp_path / "p",
    )
    assert summary(tmp_path / "p")["agreement_is_independent"] is False


def test_a_curve_of_the_core_can_be_tied_to(rock, run, tmp_path):
    plugs = zip(rock.logs.depth[::2], rock.true_curves["PHI_VUG"][::2], strict=True)
    (tmp_path / "core.csv").write_text("depth (m),CT vugs (%)\n" + "".join(f"{z:.3f},{50 * v:.3f}\n" for z, v in plugs))
    command(*run, "--core", tmp_path / "core.csv", "--tie-vugs", "CT vugs", "--no-plots", "-o", tmp_path / "out")
    found = curves(tmp_path / "out" / "porosity.csv")["PHI_VUG"]
    assert found.mean() / rock.true_curves.mean("PHI_VUG") == pytest.approx(0.5, abs=0.12)


def test_the_sonic_log_mends_a_cut_off_that_disagrees_with_it(run, tmp_path):
    wrong = *run, "--set", "vugs.cutoff_factor=2.5", "--no-plots"
    told = command(*wrong, "-o", tmp_path / "free").stderr
    assert "--tie-vugs sonic" in told
    assert "merge.find_shift_m" in told
    assert summary(tmp_path / "free")["agreement_is_independent"] is True
    assert (
        "agree on secondary porosity at only"
        not in command(*wrong, "--tie-vugs", "sonic", "-o", tmp_path / "tied").stderr
    )
    assert summary(tmp_path / "tied")["vug_tie"]["agreement_left_out"] > 0.8


def test_a_tie_to_nothing_is_refused(run, tmp_path):
    assert "neither the logs nor the core" in refusal(*run, "--tie-vugs", "NOPE", "-o", tmp_path / "out")
    assert "not a porosity" in refusal(*run, "--tie-vugs", "GR", "-o", tmp_path / "out")
    assert "needs --logs" in refusal(*run[:3], *run[5:], "--tie-vugs", "sonic", "-o", tmp_path / "out")


def test_a_depth_shift_is_stated_everywhere_and_pictures_have_one_frame(rock, run, tmp_path, monkeypatch):
    drawn = []
    monkeypatch.setattr(
        write_qc, "save_qc", lambda folder, analysis, logs, porosity, *_, **__: drawn.extend([logs, porosity])
    )
    told = command(*run, "--set", "merge.depth_shift_m=0.25", "-o", tmp_path / "out")
    for table in drawn:
        np.testing.assert_allclose(table.depth, rock.logs.depth - 0.25, atol=1e-4)
    assert len(drawn) == 2
    assert "+0.25 m" in told.stdout
    assert summary(tmp_path / "out")["depth_shift_m"] == 0.25
    for name in ("dips", "vugs", "traces"):
        assert {row["depth_shift"] for row in rows(tmp_path / "out" / f"{name}.csv")} == {"0.25"}
    for name in ("image_curves", "porosity"):
        assert (curves(tmp_path / "out" / f"{name}.csv")["DEPTH_SHIFT"] == 0.25).all()
    alone = "petro", "run", run[4], "--image-curves", tmp_path / "out" / "image_curves.las", "--no-plots"
    assert "--set merge.depth_shift_m=0.25" in command(*alone, "-o", tmp_path / "p").stderr


def test_a_real_picture_that_contradicts_its_logs_warns_and_can_be_tied(data, tmp_path):
    image, logs = data / "images" / "presalt_antilope25.png", data / "logs" / "presalt_antilope25.csv"
    run = "fmi", "run", image, "--logs", logs, "--top", "2067.05m", "--bottom", "2068.57m", "--no-plots"
    assert "--tie-vugs sonic" in command(*run, "--diameter", "12.25in", "-o", tmp_path / "free").stderr
    command(*run, "--diameter", "12.25in", "--tie-vugs", "sonic", "-o", tmp_path / "tied")
    merged = curves(tmp_path / "tied" / "porosity.csv")
    assert np.nanmin(merged["PHI_MAT"]) > 0.03
    free = curves(tmp_path / "free" / "porosity.csv")
    misfits = [np.nanmean(np.abs(one["PHI2_IMG"] - one["PHI2_LOG"])) for one in (free, merged)]
    assert misfits[1] < misfits[0]

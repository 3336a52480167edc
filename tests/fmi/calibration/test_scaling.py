"""8-bit images scaled to RXO, against the conductivity that the forward model drew."""

from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

import fmi
from benchmarks.copies import equalised, heat_picture
from benchmarks.rough_accuracy import rough_design
from fmi.calibration.fit import fit_levels
from fmi.calibration.levels import count_levels
from fmi.core.image import ImageLog
from fmi.preprocessing.normalise import Scale
from fmi.synthetic.well import WellDesign, make_well
from petro.core.flags import Flag
from petro.io.results.write import write_las
from tests.helpers import command, curves, refusal, summary

DESIGN = WellDesign(seed=21, length=8, columns=180, step=0.004, shale_share=0.15, rxo_vugs=0.6, rxo_noise=0.08)


@pytest.fixture(scope="module")
def rock():
    return make_well(DESIGN)


@pytest.fixture(scope="module")
def files(rock, tmp_path_factory):
    folder = tmp_path_factory.mktemp("scaling")
    Image.fromarray(heat_picture(rock.image)).save(folder / "heat.png")
    write_las(rock.logs, folder / "logs.las")
    other = make_well(replace(DESIGN, seed=22, columns=32)).logs.curves["RXO"]
    write_las(replace(rock.logs, curves=rock.logs.curves | {"RXO": other}), folder / "unrelated.las")
    return folder


def flags(rock, *more):
    return "--top", f"{rock.depth[0]}m", "--bottom", f"{rock.depth[-1]}m", "--diameter", "8.5in", "--rm", 0.05, *more


@pytest.fixture(scope="module")
def out(rock, files):
    command("fmi", "run", files / "heat.png", "--logs", files / "logs.las", *flags(rock), "-o", files / "out")
    return files / "out"


def stretched(values):
    low, high = np.nanpercentile(values, [0.5, 99.5])
    return np.round(255 * ((values - low) / (high - low)).clip(0, 1))


@pytest.mark.parametrize("to_levels", [equalised, stretched, lambda image: stretched(np.log(image))])
def test_the_fit_undoes_any_rising_scale(rock, to_levels):
    levels = to_levels(rock.image)
    scale = Scale.fit(levels, "static")
    counted = count_levels(ImageLog(levels, rock.depth, "static"), scale, levels)
    fit = fit_levels(counted, rock.logs.depth, rock.logs["RXO"])
    conductivity = np.exp(np.interp(scale.signal(levels), fit.signal, fit.conductivity))
    for label, tolerance in ((0, 0.1), (1, 0.25), (2, 0.2)):
        chosen = rock.true_labels == label
        assert conductivity[chosen].mean() == pytest.approx(rock.image[chosen].mean(), rel=tolerance)
    assert fit.explained > 0.9


def test_a_picture_and_logs_give_apertures_and_pixel_porosity(rock, out):
    image, told = curves(out / "image_curves.csv"), summary(out)
    true = rock.true_curves.mean("PHI_FRAC")
    assert 0.7 < np.nanmean(image["PHI_FRAC"]) / true < 1.3
    assert np.nanmean(image["PHI_FRAC_LOW"]) < true < np.nanmean(image["PHI_FRAC_HIGH"])
    assert {"APERTURE", "PHIT_HR"} <= {*image}
    assert not (Flag.INDICATIVE | Flag.FRACTURE_UPPER_BOUND).is_set(image["FLAG"]).any()
    assert told["image_calibration"]["used"]
    assert told["secondary_porosity_agreement"] >= 0.9
    assert {"qc/calibration.png", "spectrum.csv"} <= {*told["files"]}


def test_the_bands_hold_their_curves_and_the_truth(rock, out):
    merged = curves(out / "porosity.csv")
    sound = np.isfinite(merged["PHI_MAT"]) & ~Flag.SHALE.is_set(merged["FLAG"])
    merged = {name: values[sound] for name, values in merged.items()}
    for name in ("PHI_MAT", "PHI_VUG", "PHI_FRAC"):
        assert (merged[f"{name}_LOW"] <= merged[name]).all()
        assert (merged[name] <= merged[f"{name}_HIGH"]).all()
    high_case = merged["PHI_MAT_LOW"] + merged["PHI_VUG_HIGH"] + merged["PHI_FRAC_HIGH"]
    np.testing.assert_allclose(high_case, merged["PHIT"], atol=1e-5)
    true = rock.true_curves["PHI_VUG"][sound]
    assert np.mean((merged["PHI_VUG_LOW"] <= true) & (true <= merged["PHI_VUG_HIGH"])) > 0.75
    assert np.mean(merged["PHI_VUG_HIGH"] - merged["PHI_VUG_LOW"]) < 0.025


def test_the_stored_calibration_repeats_the_run_with_no_logs(files, out, tmp_path):
    command("fmi", "run", files / "heat.png", "--config", out / "params.toml", "--no-plots", "-o", tmp_path / "again")
    assert (tmp_path / "again" / "dips.csv").read_bytes() == (out / "dips.csv").read_bytes()


def test_the_depths_and_calibration_of_another_picture_are_noticed(rock, out, tmp_path):
    Image.fromarray(heat_picture(rock.image[:200])).save(tmp_path / "other.png")
    again = "fmi", "run", tmp_path / "other.png", "--config", out / "params.toml", "--no-plots"
    told = command(*again, "-o", tmp_path / "a").stderr
    assert "were those of another picture" in told
    assert "fitted to another image" in told
    assert "APERTURE" not in curves(tmp_path / "a" / "image_curves.csv")
    assert "another picture" not in command(*again, "--top", "5m", "--bottom", "5.8m", "-o", tmp_path / "b").stderr


def test_an_unrelated_log_is_refused(rock, files, tmp_path):
    run = "fmi", "run", files / "heat.png", "--logs", files / "unrelated.las", *flags(rock, "--no-plots")
    assert "of RXO's variance" in refusal(*run, "--calibrate", "rxo", "-o", tmp_path / "asked")
    assert not (tmp_path / "asked").exists()
    assert "warning: The image was not scaled" in command(*run, "-o", tmp_path / "auto").stderr
    assert not summary(tmp_path / "auto")["image_calibration"]["used"]
    merged = curves(tmp_path / "auto" / "porosity.csv")
    assert Flag.INDICATIVE.is_set(merged["FLAG"][np.isfinite(merged["PHI_VUG"])]).all()


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ((), "no shallow resistivity"),
        (("--kind", "dynamic"), "lost the level"),
        (("--set", "image.calibration=[[0, 5], [9, 50], [20, 7]]"), "only rises or only falls"),
    ],
)
def test_what_cannot_be_scaled_says_why(rock, files, tmp_path, more, cause):
    assert cause in refusal(
        "fmi", "run", files / "heat.png", *flags(rock, "--calibrate", "rxo", *more), "-o", tmp_path / "o"
    )


def test_an_enlarged_fracture_keeps_its_porosity_though_the_scale_falls_short_of_the_mud():
    well = make_well(replace(rough_design("enlarged", 1), length=8.0))
    settings = fmi.Settings(image={"diameter": f"{well.design.diameter}m", "rm": well.design.rm})
    analysis = fmi.analyse(ImageLog(equalised(well.image), well.depth, "static"), settings, well.logs)
    assert np.exp(analysis.scale.darkest) < 1000 / well.design.rm / 12
    assert analysis.curves.mean("PHI_FRAC") == pytest.approx(well.true_curves.mean("PHI_FRAC"), rel=0.3)

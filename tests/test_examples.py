"""The gallery's scripts run, and say what is true.

usage: python -m tests.test_examples      draws the pictures of docs/gallery.md again
"""

import io
import runpy
from functools import cache
from pathlib import Path
from unittest.mock import patch

import matplotlib.pyplot as plt
import numpy as np
import pytest
from PIL import Image

import fmi

ROOT = Path(__file__).parents[1]
NAMES = sorted(path.stem for path in (ROOT / "examples").glob("*.py"))


@cache
def run_example(name):
    plt.switch_backend("agg")
    with patch.object(plt, "show", plt.close):
        return runpy.run_path(str(ROOT / "examples" / f"{name}.py"))


def picture_of(name):
    run_example(name)["figure"].savefig(file := io.BytesIO(), dpi=80)
    return Image.open(file).convert("RGB")


@pytest.mark.parametrize("name", NAMES)
def test_an_example_ends_in_the_picture_that_the_manual_shows(name):
    manual = (ROOT / "docs" / "gallery.md").read_text(encoding="utf-8")
    assert f"(../examples/{name}.py)" in manual
    assert f"(gallery/{name}.png)" in manual
    with Image.open(ROOT / "docs" / "gallery" / f"{name}.png") as shown:
        stored, drawn = (np.asarray(one.convert("RGB").reduce(40), float) for one in (shown, picture_of(name)))
    assert np.abs(stored - drawn).mean() < 4  # of 255; coarsely, as fonts and layout vary with matplotlib


def test_the_classical_method_agrees_with_a_run_and_with_the_truth(tmp_path):
    found = run_example("classical_method")
    well, trace = found["well"], found["trace"]
    np.savez(tmp_path / "image.npz", image=well.image, depth=well.depth)
    settings = fmi.Settings(image={"kind": "conductivity", "diameter": "8.5in"}, vugs={"method": "otsu"})
    fmi.run(tmp_path / "image.npz", tmp_path / "out", settings=settings, plots=False)
    of_run = np.genfromtxt(tmp_path / "out" / "image_curves.csv", delimiter=",", names=True)["PHI_VUG"]
    assert found["curves"].mean("PHI_VUG") == pytest.approx(np.nanmean(of_run), abs=0.01)
    (plane,) = well.true_planes
    assert (trace.dip(0.108), trace.azimuth) == pytest.approx((plane.apparent_dip, plane.apparent_azimuth), abs=3)


if __name__ == "__main__":
    for name in NAMES:
        picture_of(name).quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=1).save(
            ROOT / "docs" / "gallery" / f"{name}.png"
        )

import numpy as np
import pytest

import petro
from benchmarks import shear_accuracy
from benchmarks.log_screening import readings
from petro.io.results.write import write_las
from petro.rockphysics.prediction import predict
from tests.helpers import command, curves, table

DEPTH = 4000 + 0.5 * np.arange(20)
LIMESTONE = readings(calcite=0.85, water=0.15)


def shear(**logs):
    logs = table(DEPTH, **logs)
    result = petro.evaluate(logs, settings=petro.Settings(shale={"gr_clean": 10, "gr_shale": 110}))
    return predict(logs, result.curves, result.settings, petro.Notes()).curves["VS_MODEL"][0]


def test_uranium_does_not_soften_the_frame():
    logs = {name: LIMESTONE[name] for name in ("RHOB", "NPHI", "DT")}
    assert shear(**logs, GR=40) == pytest.approx(shear(**logs, GR=10), abs=1)


def test_salt_has_the_shear_velocity_of_salt():
    assert shear(**readings(halite=1)) == pytest.approx(2600, abs=60)


def test_pore_pressure_follows_the_vertical_depth(tmp_path):
    """A well at 60 degrees from the surface reaches 2000 m, so its gas is that of a vertical well half as long."""
    (tmp_path / "survey.csv").write_text("MD (m),INC,AZI\n0,60,0\n5000,60,0\n")
    wells = {
        "vertical": (table(DEPTH / 2, **LIMESTONE), ()),
        "survey": (table(DEPTH, **LIMESTONE), ("--survey", tmp_path / "survey.csv")),
        "curve": (table(DEPTH, **LIMESTONE, TVD=DEPTH / 2), ()),
        "deep": (table(DEPTH, **LIMESTONE), ()),
    }
    density = {}
    for name, (logs, more) in wells.items():
        write_las(logs, tmp_path / "logs.las")
        gas = "--set", "rockphysics.substitute=gas", "--no-plots"
        command("petro", "rockphysics", tmp_path / "logs.las", *gas, *more, "-o", tmp_path / name)
        density[name] = curves(tmp_path / name / "elastic.csv")["RHOB_SUB"][0]
    assert [density["survey"], density["curve"]] == pytest.approx([density["vertical"]] * 2)
    assert density["deep"] > density["vertical"] + 0.005


def test_blind_shear_beats_the_limestone_line_in_heavy_mud(data):
    figures = shear_accuracy.blind_shear(data / "logs" / "presalt_antilope37.csv")
    assert figures["Vs error"] < figures["Greenberg-Castagna"]

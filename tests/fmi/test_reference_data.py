"""Public image logs, and wells from another forward model. Skipped where they are absent."""

import lasio
import numpy as np
import pytest

from benchmarks import reference_data as reference
from benchmarks.scoring import Tally, of_type
from fmi.io.read import read_image
from fmi.pores.labelling import Label
from tests.helpers import command, curves, fractures


def test_wells_of_known_truth(data):
    pooled = Tally()
    wells = {name: reference.score_well(data / "wells" / name, pooled) for name in reference.WELLS}
    barren, figures = wells.pop("barren"), pooled.figures()
    assert barren["fractures"] <= 1
    assert barren["vug area"] <= 0.002
    assert all(0.7 <= well["PHI_FRAC over truth"] <= 1.3 for well in wells.values())
    floors = {"open F1": 0.92, "healed F1": 0.75, "bed recall": 0.85, "bed precision": 0.85, "least IoU": 0.8}
    ceilings = {"pole error": 1, "aperture error": 0.25, "damage as pore": 0.1}
    assert [name for name, least in floors.items() if not figures[name] >= least] == []
    assert [name for name, most in ceilings.items() if not figures[name] <= most] == []


def test_a_presalt_carbonate_end_to_end(data, tmp_path):
    picture, logs = data / "images" / "presalt_antilope25.png", data / "logs" / "presalt_antilope25.csv"
    place = ["--top", "2067.05m", "--bottom", "2068.57m", "--diameter", "12.25in"]
    command("fmi", "run", picture, *place, "--logs", logs, "-o", tmp_path, "--no-plots")
    result = curves(tmp_path / "porosity.csv")
    parts = np.array([result[name] for name in ("PHI_MAT", "PHI_VUG", "PHI_FRAC")])
    imaged = np.isfinite(parts[0])
    assert imaged.sum() == 10
    assert parts[:, imaged].min() >= 0
    np.testing.assert_allclose(parts.sum(axis=0)[imaged], result["PHIT"][imaged], atol=1e-8)


def test_optical_fractures_have_one_pick_a_trace(data):
    analysis = reference.run_file(data / "images" / "optical_fractures.png")
    open_picks = of_type(analysis.picks, "conductive_fracture")
    assert 26 <= sum(pick.visible_fraction > 0.5 for pick in open_picks) <= 34
    assert len(open_picks) <= len(analysis.picks) <= 42  # with the partial ones
    traces = np.array([pick.plane.sinusoid.at(analysis.grid.theta) for pick in analysis.picks])
    together = (np.abs(traces[:, None] - traces) < 0.005).mean(axis=2)
    assert np.triu(together, 1).max() < 0.5


def test_lwd_beds_agree_with_the_expert(data):
    assert reference.expert_agreement(data / "images") >= 0.5
    assert reference.worst_true_dip_error(data / "images") <= 0.01


def test_acoustic_breakouts(data):
    analysis = reference.run_file(data / "images" / "acoustic_breakouts.npz")
    assert reference.picks_in_breakouts(data / "images", analysis) >= 10
    assert analysis.curves.mean("PHI_VUG") <= 0.015


def test_axial_lines_are_not_vugs(data):
    analysis = reference.run_file(data / "images" / "presalt_coala88.csv")
    lines = analysis.labels[:][5:, [58, 61, 62]]
    assert (lines == Label.ARTEFACT).mean() > 0.45
    assert (lines == Label.VUG).mean() < 0.05
    assert len(analysis.vugs) > 50
    assert fractures(analysis) == []


@pytest.mark.parametrize("name", ["fmi_beds_and_clasts.jpg", "fmi_laminae.jpg"])
def test_fmi_strips(data, name):
    analysis = reference.run_file(data / "images" / name)
    assert 0.6 < analysis.curves.mean("COVER") < 0.8
    assert fractures(analysis) == []
    found, false = np.sum([reference.drawn_fractures(data / "images" / name, seed) for seed in range(4)], axis=0)
    assert found >= 15
    assert false <= 2


def test_sectors_are_read_in_order(data):
    path = data / "images" / "lwd_image_with_logs.las"
    las = lasio.read(path)
    expected = np.stack([las[f"ABDC{sector}M"] for sector in range(1, 17)], axis=1)
    np.testing.assert_allclose(read_image(path).pixels[:], expected, rtol=1e-6)

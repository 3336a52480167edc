"""Real pictures with model-labelled marks, and another model's rough wells. Skipped where they are absent."""

import numpy as np
import pytest

from benchmarks import field_accuracy as field
from benchmarks.reference_data import run_file
from benchmarks.scoring import of_type
from benchmarks.strip_accuracy import score_strip
from fmi.pores.labelling import Label

FLOORS = {"open found": 0.8, "induced found": 0.7, "vug found": 0.8}
CEILINGS = {
    "open as vug": 0.08,
    "induced as pore": 0.15,
    "sound as pore": 0.01,
    "sound as artefact": 0.01,
    "wall as fracture": 0.17,
}
# Known faults, held where they are. The crushed zone of `network` is a fracture 4 cm wide.
OWN_BOUNDS = {
    "wide_fracture": {"sound as pore": (0, 0.015)},
    "network": {"sound as pore": (0, 0.015), "wall as fracture": (0, 0.2)},
}
RANGES = {
    "bed_bound": {"trace recall": (0.85, 1), "trace precision": (0.9, 1), "PHI_FRAC over truth": (0.7, 1.3)},
    "network": {"trace recall": (0.75, 1), "trace precision": (0.9, 1)},
    "enlarged": {"trace recall": (0.85, 1), "open F1": (0.85, 1), "PHI_FRAC over truth": (0.7, 1.3)},
    "caverns": {"mean IoU": (0.85, 1)},
    "stylolites": {"false pore area": (0, 0.01)},
    "cross_beds": {"false pore area": (0, 0.005)},
    "horizontal": {"false pore area": (0, 0.005), "open F1": (0.92, 1)},
    "drilling_marks": {"false pore area": (0, 0.005), "damage as pore": (0, 0.15)},
    "off_depth_pads": {"open F1": (0.92, 1)},
}


@pytest.mark.parametrize("name", field.PICTURES)
def test_marks_in_a_real_picture(data, name):
    analysis = field.run_picture(data / "field", name)
    figures = field.score_picture(data / "field", name, analysis)
    bounds = {key: (FLOORS.get(key, 0), CEILINGS.get(key, 1)) for key in figures} | OWN_BOUNDS.get(name, {})
    assert {key: figures[key] for key, (low, high) in bounds.items() if not low <= figures[key] <= high} == {}
    assert analysis.sets or name != "joints"
    assert len(of_type(analysis.picks, "conductive_fracture")) >= {"slim_hole": 4}.get(name, 0)
    if name == "wide_fracture":  # its crest and trough lie at about 0.27 and 0.75 m; two dark pads steepen the fit
        widest = max(of_type(analysis.picks, "conductive_fracture"), key=lambda pick: pick.trace_width_mm)
        assert (widest.depth, widest.apparent_dip) == (pytest.approx(0.5, abs=0.04), pytest.approx(65, abs=8))


@pytest.mark.parametrize("name", field.ROUGH_WELLS)
def test_a_rough_well(data, name):
    figures = field.score_rough_well(data / "rough" / name)
    assert {key: figures[key] for key, (low, high) in RANGES[name].items() if not low <= figures[key] <= high} == {}


@pytest.mark.parametrize(
    ("name", "kind", "axis"),
    [
        ("thin_066", "quiet", np.nan),
        ("thin_033", "quiet", np.nan),
        ("medium_092", "breakout", 178),
        ("thin_391", "induced", 88),
        ("thick_018", "bad_hole", np.nan),
    ],
)
def test_a_real_electrical_strip(data, name, kind, axis):
    figures = score_strip(data / "strips" / f"{name}.png", kind, axis)
    assert figures[f"{kind}: called pore"] < 0.008
    assert figures.get(f"{kind}: listed", 1) == 1
    assert (figures[f"{kind}: COVER"] < 0.2) == (kind == "bad_hole")
    if kind == "quiet":
        assert figures["drawn vugs, IoU"] > 0.55
        assert (figures["drawn planes found"], figures["quiet: with a breakout"]) == (1, 0)


def test_a_real_haloed_fracture_has_a_healed_plane(data):
    analysis = run_file(data / "strips" / "thin_039.png", top="0m", bottom="1.491m", diameter="8.5in")
    assert [pick.type for pick in analysis.picks if pick.type != "bed"] == ["resistive_fracture"]


def test_voids_along_optical_fractures_are_fracture(data):
    analysis = run_file(data / "images" / "optical_fractures.png")
    labels = analysis.labels[:][(analysis.image.depth > 33.7) & (analysis.image.depth < 33.9)]
    assert (labels == Label.FRACTURE).sum() > 25 * (labels == Label.VUG).sum()


def test_a_nearly_vertical_halo_has_its_plane_and_gives_no_stress(data):
    analysis = run_file(data / "images" / "steep_healed.png", top="0m", bottom="2.54m", diameter="8.5in")
    pick = max(of_type(analysis.picks, "resistive_fracture"), key=lambda one: one.quality)
    assert (pick.apparent_dip, pick.apparent_azimuth) == pytest.approx((85, 172), abs=3)
    assert analysis.interpretation.stress.quality == "E"

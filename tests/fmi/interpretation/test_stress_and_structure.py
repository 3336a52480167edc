"""SHmax, structural dip and bed density."""

import json

import numpy as np
import pytest
from pypdf import PdfReader
from scipy.spatial.transform import Rotation

from benchmarks.interpretation_accuracy import synthetic_error
from fmi.core.geometry import Grid, angle_between
from fmi.interpretation.stress import StressIndicator, stress_between
from fmi.interpretation.structure import find_intervals, restored
from petro.core.orientation import pole
from tests.helpers import below_plane, command, rock, rows, run, summary

COARSE = Grid(top=1000.0, step=0.02, columns=36, radius=0.108)
PICKS = """depth,type,true_dip,true_azimuth,height
1001,breakout,,120,1
1001.2,breakout,,300,1
1004,breakout,,124,1
1004.2,breakout,,304,1
1002,conductive_fracture,70,140,
1003,conductive_fracture,70,140,
1005,conductive_fracture,70,140,
""" + "".join(f"{1000.1 + 0.3 * number:.1f},bed,20,140,\n" for number in range(19))


def picked(tmp_path, more="", **sections):
    (tmp_path / "picks.csv").write_text(PICKS + more)
    return run(*rock(6, grid=COARSE), picks={"table_file": tmp_path / "picks.csv"}, **sections)


def shmax(analysis):
    return analysis.to_pandas("stress")["shmax_azimuth"].tolist()


@pytest.mark.parametrize("turn", [0, 50])
def test_shmax_is_square_to_the_breakouts_and_turns_with_the_image(turn):
    assert synthetic_error(1, turn) < 5


def test_the_users_picks_give_stress_by_zone_and_each_sets_angle_to_it(tmp_path):
    found = picked(tmp_path, zones=[{"name": "Lower", "top": 1003, "bottom": 1006}])
    first, none, _, lower, *_ = found.to_pandas("stress").to_dict("records")
    assert [first[name] for name in ("count", "length", "shmax_azimuth", "spread_deg", "quality")] == [
        2,
        2.4,
        32,
        2,
        "D",
    ]
    assert (none["count"], none["quality"], lower["zone"], lower["shmax_azimuth"]) == (0, "E", "Lower", 34)
    assert found.to_pandas("sets")["angle_to_shmax"].tolist() == [18]
    assert not any("SHmax" in text or "stress" in text for text in found.image.notes.warnings)


def test_shmax_is_from_true_north(tmp_path):
    assert shmax(picked(tmp_path, orientation={"declination": 10}))[2] == pytest.approx(42)
    hung = {"reference": "high-side", "deviation": 5, "hole_azimuth": 70}
    assert shmax(picked(tmp_path, orientation=hung))[2] == pytest.approx(102, abs=0.5)


def test_a_deviated_hole_gives_none(tmp_path):
    found = picked(tmp_path, orientation={"deviation": 25, "hole_azimuth": 70})
    assert np.isnan(shmax(found)).all()
    assert any("give no stress direction" in text for text in found.image.notes.warnings)


def test_indicators_that_disagree_are_a_warning(tmp_path):
    found = picked(tmp_path, "1002.7,induced fracture,,122,4\n")
    assert shmax(found) == pytest.approx([32, 122, np.nan], nan_ok=True)
    assert any("disagree" in text for text in found.image.notes.warnings)


def test_damage_that_is_painted_counts(tmp_path):
    stroke = {"stroke": [[60, 1000.3], [60, 1001.0]], "width_mm": 40, "label": "artefact", "damage": "breakout"}
    (tmp_path / "edits.json").write_text(json.dumps({"format_version": 1, "edits": [{"action": "paint", **stroke}]}))
    assert np.isnan(shmax(run(*rock(1.5)))).all()
    assert shmax(run(*rock(1.5), picks={"edits_file": tmp_path / "edits.json"}))[2] == pytest.approx(150, abs=1)


@pytest.mark.parametrize(
    ("count", "length", "swing", "quality"),
    [(10, 10, 5, "A"), (10, 10, 15, "B"), (6, 6, 5, "C"), (2, 60, 5, "D"), (10, 10, 42, "E"), (1, 0.2, 0, "E")],
)
def test_quality_is_the_world_stress_maps(count, length, swing, quality):
    indicators = [
        StressIndicator("breakout", 100 * at, 100 * at + length, swing * (-1) ** at % 180, True) for at in range(count)
    ]
    found = stress_between(indicators, "both")
    assert (found.quality, np.isnan(found.azimuth)) == (quality, quality == "E")


def test_two_indicators_of_quality_c_do_not_make_a_better_one():
    kinds = ["breakout", "induced_fracture"] * 5
    indicators = [StressIndicator(kind, 100 * at, 100 * at + 11, 30, True) for at, kind in enumerate(kinds)]
    assert [stress_between(indicators, one).quality for one in ("breakout", "induced_fracture", "both")] == ["C"] * 3


def beds(seed, *blocks):
    """Of 10 m each, with 2 degrees of noise and one stray in eight."""
    rng = np.random.default_rng(seed)
    depth = np.sort(rng.uniform(0, 10 * len(blocks), 80 * len(blocks)))
    poles = pole(*np.array(blocks)[(depth // 10).astype(int)].T)
    poles += rng.normal(0, 1, poles.shape) * np.where(rng.random(len(depth)) < 1 / 8, 0.3, 0.025)[:, None]
    return depth, poles / np.linalg.norm(poles, axis=1, keepdims=True), 0, 10 * len(blocks)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    "blocks", [[(12, 40)], [(0, 0)], [(10, 100), (18, 100)], [(15, 350), (15, 80), (15, 350)], [(88, 10), (60, 190)]]
)
def test_tilted_blocks_are_found_and_steady_beds_are_left_whole(seed, blocks):
    found = find_intervals(*beds(seed, *blocks))
    assert [one.bottom for one in found] == pytest.approx(10 * np.arange(1, len(blocks) + 1), abs=1)
    assert (
        max(angle_between(pole(one.dip, one.azimuth), pole(*true)) for one, true in zip(found, blocks, strict=True)) < 1
    )


def test_beds_that_dip_every_way_have_no_structure():
    rng = np.random.default_rng(0)
    assert find_intervals(np.arange(100) / 10, pole(rng.uniform(10, 40, 100), rng.uniform(0, 360, 100)), 0, 10) == []


def test_restoring_is_scipys_turn_about_the_strike():
    rng = np.random.default_rng(0)
    poles, dip, azimuth = pole(rng.uniform(0, 90, 50), rng.uniform(0, 360, 50)), *rng.uniform(0, [[90], [360]], (2, 50))
    strike = np.c_[np.cos(np.radians(azimuth + 90)), np.sin(np.radians(azimuth + 90)), np.zeros(50)]
    turn = Rotation.from_rotvec(strike * dip[:, None], degrees=True)
    assert turn.apply(pole(dip, azimuth))[:, 2] == pytest.approx(1)
    assert angle_between(pole(*restored(poles, dip, azimuth)), turn.apply(poles)).max() < 1e-4


@pytest.mark.parametrize(("dip", "thickness"), [(0, 0.02), (50, 0.02), (30, 0.1), (0, np.inf)])
def test_bed_density_is_at_right_angles_to_the_beds(dip, thickness):
    pixels, depth = rock(2)
    slant = np.sqrt(1 + (np.tan(np.radians(dip)) * np.sin(np.linspace(0, 2 * np.pi, pixels.shape[1]))) ** 2)
    across = below_plane(depth, 1001, dip, 0) * slant * np.cos(np.radians(dip))
    curves = run(pixels * np.exp(0.3 * np.tanh(4 * np.sin(np.pi * across / thickness))), depth).curves
    assert curves["BED_DENSITY"][20:-20].mean() == pytest.approx(1 / thickness, rel=0.1, abs=0.6)


def test_a_field_has_the_tables_the_page_and_a_map(tmp_path):
    pixels, depth = rock(6, grid=COARSE)
    np.savez(tmp_path / "image.npz", image=pixels, depth=depth)
    (tmp_path / "picks.csv").write_text(PICKS)
    (tmp_path / "field.toml").write_text(
        '[image]\nkind = "conductivity"\ndiameter = "216mm"\n[[wells]]\nname = "$x^$"\nimages = ["image.npz"]\n'
        'picks.table_file = "picks.csv"\nexport.wellhead = [500, 900, 30]\n'
    )
    command("fmi", "batch", tmp_path / "field.toml", "--export", "dfn", "-o", tmp_path / "out")
    (well,) = rows(tmp_path / "out/field_summary.csv")
    folder = tmp_path / "out" / well["folder"]
    assert [well[name] for name in ("shmax_azimuth", "structural_dip", "structural_azimuth")] == ["32", "20", "140"]
    assert (tmp_path / "out/shmax_map.png").stat().st_size > 5000
    assert rows(folder / "export/dfn.csv")[0]["angle_to_shmax"] == "18"
    assert {row["restored_dip"] for row in rows(folder / "dips.csv")} == {"0", "50"}
    assert len(PdfReader(folder / "qc/composite.pdf").pages[-1].images) == 1
    assert "qc/structure.png" in summary(folder)["files"]


def test_a_structural_dip_can_be_given(tmp_path):
    picked(tmp_path)
    np.savez(tmp_path / "image.npz", **dict(zip(("image", "depth"), rock(6, grid=COARSE), strict=True)))
    flags = "--kind", "conductivity", "--diameter", "216mm", "--picks", tmp_path / "picks.csv", "--no-plots"
    command("fmi", "run", tmp_path / "image.npz", *flags, "--structural-dip", 10, 320, "-o", tmp_path / "out")
    assert {row["restored_dip"] for row in rows(tmp_path / "out/dips.csv")} == {"30", "80"}

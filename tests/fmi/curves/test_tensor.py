"""From picks on an image to layers: the fracture tensor of rock whose fractures are known."""

import numpy as np
import pytest

from fmi.core.geometry import Grid
from fmi.curves.tensor import add_tensor_curves
from fmi.curves.windowed import ROW_SUMS, Windows, image_curves
from fmi.pores.openings import TRACE_FIELDS
from petro import Notes, Settings, evaluate
from petro.core.flags import Flag
from petro.core.orientation import dip_of_pole, pole
from petro.export.grid_north import tensors_on_grid
from petro.export.layers import make_layers
from petro.models.fracture_tensor import inverse_spacing, sigma_of
from tests.exports import parsed, values
from tests.helpers import GRID, command, rock, rows, run, table, trace

COARSE = Grid(top=1000.0, step=0.02, columns=36, radius=0.108)
LENGTH = 40.0
PLATES = 84.4375  # mD, of one square metre of 0.1 mm fracture in a cubic metre
ORTHOGONAL = [pole(54.7356, azimuth) for azimuth in (20, 140, 260)]


def drill(folder, sets, deviation=0, heading=0, aperture=0.1):
    """The one layer, and the porosity curves, of a straight hole through evenly spaced sets: (pole, spacing)."""
    tilt, way = np.radians([deviation, heading])
    axis = np.array([np.sin(tilt) * np.cos(way), np.sin(tilt) * np.sin(way), np.cos(tilt)])
    lines = ["depth,true_dip,true_azimuth,type,aperture_mm"]
    for normal, spacing in sets:
        gap, (dip, azimuth) = spacing / abs(normal @ axis), dip_of_pole(normal)
        lines += [
            f"{1000 + along},{dip},{azimuth},conductive_fracture,{aperture}"
            for along in np.arange(gap / 2, LENGTH, gap)
        ]
    (folder / "picks.csv").write_text("\n".join(lines))
    hole = {"deviation": deviation, "hole_azimuth": heading, "reference": "high-side"} if deviation else {}
    found = run(*rock(LENGTH, grid=COARSE), picks={"table_file": folder / "picks.csv"}, orientation=hole)
    porosity = evaluate(table(1000.075 + 0.15 * np.arange(266), RHOB=2.5, NPHI=0.12), found.curves).curves
    return make_layers(porosity, Settings(export={"layer": "100m"})), porosity


def oda(sets):
    return sum(PLATES / spacing * (np.eye(3) - np.outer(normal, normal)) for normal, spacing in sets)


def assert_near(layers, tensor, share):
    assert np.abs(layers.fracture_tensor - tensor).max() < share * np.abs(tensor).max()


def test_three_orthogonal_sets_are_isotropic(tmp_path):
    layers, porosity = drill(tmp_path, [(normal, 0.8) for normal in ORTHOGONAL])
    assert_near(layers, 2 * PLATES / 0.8 * np.eye(3), 0.02)
    assert layers.sigma == pytest.approx([12 / 0.8**2], rel=0.02)
    assert layers.block_sides[0] == pytest.approx([0.8] * 3, rel=0.02)
    assert porosity.mean("PERM_FRAC") == pytest.approx(3 * PLATES / 0.8, rel=0.02)


@pytest.mark.parametrize("azimuth", [0, 55, 200])
def test_turning_the_fractures_turns_the_tensor(tmp_path, azimuth):
    sets = [(pole(75, azimuth), 0.5)]
    layers, porosity = drill(tmp_path, sets)
    assert_near(layers, oda(sets), 0.03)
    east, north = np.sin(np.radians(75)) * np.array([np.sin(np.radians(azimuth)), np.cos(np.radians(azimuth))])
    found = [porosity.mean(f"PERM_FRAC_{axes}") / (2 * PLATES) for axes in ("XX", "XY", "YZ")]
    assert found == pytest.approx([1 - east**2, -east * north, north * np.cos(np.radians(75))], abs=0.03)


@pytest.mark.parametrize(("deviation", "heading"), [(0, 0), (60, 250), (60, 20)])
def test_the_tensor_does_not_depend_on_the_hole(tmp_path, deviation, heading):
    sets = [(pole(70, 90), 0.4), (pole(55, 170), 0.7)]
    layers, _ = drill(tmp_path, sets, deviation, heading)
    assert_near(layers, oda(sets), 0.04)
    assert layers.sigma == pytest.approx([4 / 0.4**2 + 4 / 0.7**2], rel=0.05)


def test_a_wide_fracture_is_capped_and_flagged(tmp_path):
    layers, porosity = drill(tmp_path, [(pole(0, 0), 10.0)], aperture=20)
    assert porosity.mean("PERM_FRAC") == pytest.approx(1000 * PLATES / 10, rel=0.01)
    assert ((porosity["PERM_FRAC"] > 0) == Flag.WIDE_APERTURE.is_set(porosity["FLAG"])).all()
    assert Flag.WIDE_APERTURE.is_set(layers.flags).all()


def test_older_image_curves_are_capped_too():
    depth, notes = 1000 + 0.1 * np.arange(50), Notes()
    image = table(depth, PHI_VUG=0, PHI_FRAC=0.02, P32=1, APERTURE=20)
    porosity = evaluate(table(depth, RHOB=2.5, NPHI=0.12), image, notes=notes).curves
    assert porosity["PERM_FRAC"] == pytest.approx(1000 * PLATES, rel=1e-3)
    assert any("too wide for the cubic law" in text for text in notes.warnings)


def test_traces_with_no_plane_are_isotropic():
    sums, traces = np.zeros(500, ROW_SUMS), np.zeros(2, TRACE_FIELDS)
    sums["measured"] = sums["rock"] = COARSE.columns
    sums["length"] = sums["loose"] = 3 * np.pi / 4 * COARSE.columns * COARSE.step * COARSE.arc  # a P32 of 3
    traces["top"], traces["bottom"], traces["length_mm"] = [1000, 1005], [1004.98, 1009.98], 1
    traces["aperture_mm"] = 0.1, 30
    windows = Windows.over(COARSE, len(sums))
    curves = image_curves(sums, [], windows, has_apertures=True)
    add_tensor_curves(curves, [], traces, windows, max_aperture_mm=0.2)
    found = [curves[name][100] for name in ("PERM_FRAC_XX", "PERM_FRAC_ZZ", "PERM_FRAC_XY", "SIGMA")]
    assert found == pytest.approx([2 * PLATES, 2 * PLATES, 0, 12], rel=1e-4)
    assert curves["PERM_FRAC_YY"][300] == pytest.approx(16 * PLATES, rel=1e-4)
    assert Flag.WIDE_APERTURE.is_set(curves["FLAG"][[100, 300]]).tolist() == [False, True]


@pytest.mark.parametrize("seed", range(3))
def test_sigma_of_randomly_spaced_swarms(seed):
    """Two swarms of one set, with 10 and 2 fractures a metre, and nothing between them."""
    rng = np.random.default_rng(seed)
    depth = np.sort(np.r_[rng.uniform(0, 30, 300), rng.uniform(200, 350, 300)])
    ones = np.ones(len(depth))
    own, total_at = inverse_spacing(depth, ones, pole(0 * ones, 0), ones, 350)
    added = sigma_of(ones, total_at(depth), own)
    assert [added[:300].sum() / 30, added[300:].sum() / 150] == pytest.approx([4 * 10**2, 4 * 2**2], rel=0.15)


def test_one_steep_set_in_barren_rock(data, tmp_path):
    well, picks = data / "wells" / "barren", tmp_path / "picks.csv"
    picks.write_text(
        "depth,true_dip,true_azimuth,type,aperture_mm\n"
        + "".join(f"{depth},80,90,conductive_fracture,0.1\n" for depth in (3002, 3006, 3010))
    )
    image = well / "image.npz", "--kind", "conductivity", "--diameter", "8.5in", "--rm", 0.05, "--picks", picks
    image += "--set", "traces.detect=false"  # the hand calculation is of those three alone
    command("fmi", "run", *image, "--logs", well / "logs.las", "-o", tmp_path / "run", "--no-plots", "--jobs", 1)
    export = "petro", "export", tmp_path / "run" / "porosity.las", "--no-plots", "--format"
    command(*export, "eclipse", "--layer", "4m", "-o", tmp_path / "deck")
    deck = parsed((tmp_path / "deck" / "grid.inc").read_text())
    for keyword, right in {"PERMX": 3.666, "PERMY": 121.6, "PERMZ": 117.9, "SIGMAV": 8.29}.items():
        assert values(deck, keyword)[-3:] == pytest.approx([right] * 3, rel=0.02)
    command(*export, "dfn", "-o", tmp_path / "dfn")
    assert float(rows(tmp_path / "dfn" / "dfn.csv")[0]["spacing_m"]) == pytest.approx(0.695, rel=0.01)


def test_the_tensor_turns_to_grid_north(tmp_path):
    _, porosity = drill(tmp_path, [(pole(60, 50), 1.0)])
    layers = make_layers(tensors_on_grid(porosity, 10), Settings(export={"layer": "100m"}))
    assert layers.fracture_tensor == pytest.approx(oda([(pole(60, 40), 1.0)]), abs=2)


@pytest.mark.parametrize(("dip", "is_told"), [(84, True), (70, False)])
def test_a_set_at_the_limit_of_what_the_hole_sees_is_a_warning(tmp_path, dip, is_told):
    lines = (f"{depth},{dip},90,conductive_fracture\n" for depth in (1002, 1004))
    (tmp_path / "picks.csv").write_text("depth,true_dip,true_azimuth,type\n" + "".join(lines))
    found = run(*rock(6, grid=COARSE), picks={"table_file": tmp_path / "picks.csv"})
    assert any("Steeper ones" in text for text in found.image.notes.warnings) == is_told


@pytest.mark.parametrize("is_planar", [False, True])
def test_a_layer_that_flows_by_a_trace_with_no_plane_is_a_warning(is_planar):
    (pixels, depth), notes = rock(1), Notes()
    pixels += 900 * trace(depth, 1000.5, 60, 0) * (is_planar | (np.abs(GRID.theta - 1.5) < 0.5))
    porosity = evaluate(table(1000.1 + 0.15 * np.arange(6), RHOB=2.5, NPHI=0.12), run(pixels, depth).curves).curves
    make_layers(porosity, Settings(export={"layer": "1m"}), notes)
    assert any("traces with no plane" in text for text in notes.warnings) != is_planar

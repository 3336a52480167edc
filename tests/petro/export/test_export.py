import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from petro import InputError, Notes, Settings, shape_factor
from petro.core.survey import Survey
from petro.export.deck import checked
from petro.export.layers import POROSITIES
from petro.io.results.write import write_curves
from tests.exports import DEPTH, export, layers_of, one_set, parsed, rock, run_flow, values
from tests.helpers import command, count_refusals, curves, refusal, rows, summary, table

SAMPLES = Path(__file__).parents[3] / "sample_images"


@given(st.integers(0, 10**6), st.booleans(), st.sampled_from([0, 35, 70]))
def test_pore_volume_is_kept_over_random_layerings(seed, by_tops, deviation):
    rng = np.random.default_rng(seed)
    depth = 2000 + 0.1524 * np.delete(np.arange(200), np.s_[80:95])
    pores = {
        name: rng.uniform(0, high, len(depth))
        for name, high in zip(POROSITIES.values(), (0.3, 0.1, 0.001), strict=True)
    }
    missing = rng.random(len(depth)) < 0.1
    porosity = table(depth, **{name: np.where(missing, np.nan, part) for name, part in pores.items()})
    edges = [1990, *np.sort(rng.uniform(1995, 2035, rng.integers(0, 12))), np.inf]
    tops = [(str(k), edges[k], edges[k + 1]) for k in range(len(edges) - 1)] * by_tops
    layers = layers_of(porosity, tops=tops, survey=Survey.straight(deviation), layer=f"{rng.uniform(0.05, 40)}m")
    for system, name in POROSITIES.items():
        expected = pores[name][~missing].sum() * 0.1524 * np.cos(np.radians(deviation))
        assert layers.systems[system].porosity @ layers.thickness == pytest.approx(expected, rel=1e-4)


def test_one_layer_by_hand():
    layers = layers_of(rock(), layer="4m")
    matrix, fractures = layers.systems["matrix"], layers.systems["fractures"]
    found = np.ravel([matrix.porosity, matrix.along, matrix.across, matrix.water, layers.block_size, layers.sigma])
    assert found == pytest.approx([0.15, 50.5, 2 / 1.01, 0.3, 1.5, 12 / 1.5**2])  # three sets share a P32 of 2
    assert fractures.along == pytest.approx(2 / 3 * 2 * 0.0005**3 / 12 / 9.869e-16, rel=1e-3)
    assert shape_factor(1, 2, 4) == pytest.approx(5.25)


@pytest.mark.parametrize(("layer", "expected"), [(1.9, [1.9, 2.1]), (1.5, [1.5, 1.5, 1]), (3, [4]), (9, [4])])
def test_the_last_layer_is_never_thin(layer, expected):
    assert layers_of(rock(), layer=f"{layer}m").thickness == pytest.approx(expected)


def test_defaults_are_used_and_said(tmp_path):
    bare = rock(PERM=None, APERTURE=None, P32=None, SW=None, FLAG=64)
    out = export(tmp_path, bare, "--format", "eclipse", "--layer", "2m", "--set", "export.matrix_md=7")
    text = (out / "grid.inc").read_text()
    assert values(parsed(text), "PERMX") == pytest.approx([7, 7, 56.3, 56.3], rel=1e-3)
    for words in ("export.matrix_md", "export.aperture_mm", "export.spacing_m", "export.sw", "upper bound"):
        assert words in " ".join(summary(out)["warnings"])
        assert words in re.sub(r"\n-- +", " ", text)


def test_layers_with_no_data_are_inactive(tmp_path):
    (tmp_path / "tops.csv").write_text("NAME,TOP\nAbove,990\nA,998\n=Gap,1001\nB,1002\nBelow,1010\n")
    holed = rock(PHI_MAT=[0.1, 0.1, np.nan, np.nan, 0.2, 0.2, 0.2, 0.2])
    out = export(tmp_path, holed, "--format", "eclipse", "--tops", tmp_path / "tops.csv")
    listed = [(row["name"], row["active"], row["phi_mat"], row["thickness_m"]) for row in rows(out / "layers.csv")]
    assert listed == [
        ("Above", "false", "", "10"),
        ("A", "true", "0.1", "1"),
        ("'=Gap", "false", "", "1"),
        ("B", "true", "0.2", "2"),
    ]
    assert list(parsed((out / "grid.inc").read_text())["ACTNUM"].get_int_array()) == [0, 1, 0, 1] * 2


def test_rock_outside_the_tops_is_left_out():
    layers = layers_of(rock(), tops=[("A", 1000.5, 1001), ("B", 1002, 1003)])
    assert layers.layering.names == ["A", "between tops", "B"]
    assert layers.systems["matrix"].porosity == pytest.approx([0.1, 0, 0.2])


def test_net_only_leaves_out_shale():
    shaly, notes = rock(FLAG=[1] * 4 + [0] * 4), Notes()
    assert layers_of(shaly, notes, layer="4m").net_to_gross == pytest.approx([0.5])
    assert any("33% of the matrix pores are in shale" in text for text in notes.warnings)
    matrix = layers_of(shaly, layer="4m", net_only=True).systems["matrix"]
    assert [*matrix.porosity, *matrix.along] == pytest.approx([0.1, 25.25])


@pytest.mark.parametrize(
    ("host", "expected"), [("matrix", [0.12, 0.22, 0.001, 0.001]), ("fractures", [0.1, 0.2, 0.021, 0.021])]
)
def test_eclipse_and_cmg_put_vugs_where_asked(tmp_path, host, expected):
    flags = ("--layer", "2m", "--vugs", host, "--set", "export.nx=2", "--set", "export.ny=3")
    out = export(tmp_path, rock(), "--format", "eclipse", *flags)
    deck = parsed("RUNSPEC\nDIMENS\n2 3 4 /\nDUALPORO\nGRID\n" + (out / "grid.inc").read_text())
    assert values(deck, "PORO") == pytest.approx(np.repeat(expected, 6))
    assert values(deck, "SIGMAV") == pytest.approx([16 / 3] * 12)
    assert "NODPPM" in deck
    assert len(values(parsed((out / "solution.inc").read_text()), "SWAT")) == 24
    cmg = (export(tmp_path, rock(), "--format", "cmg", *flags, name="cmg") / "grid.inc").read_text()
    assert f"*POR *MATRIX *ALL\n  6*{expected[0]} 6*{expected[1]}\n" in cmg
    assert f"*POR *FRACTURE *ALL\n  12*{expected[2]}\n" in cmg


def test_field_and_metric_units_agree_in_the_parser(tmp_path):
    metric, field = (
        parsed(
            (
                export(tmp_path, rock(), "--format", "opm", "--layer", "1.5m", "--units", units, name=units)
                / "MODEL.DATA"
            ).read_text()
        )
        for units in ("metric", "field")
    )
    for keyword in ("DX", "DZ", "TOPS", "PORO", "PERMX", "PRESSURE"):
        assert np.array(field[keyword].get_SI_array()) == pytest.approx(metric[keyword].get_SI_array(), rel=1e-5, abs=0)
    assert metric["NNC"][0][6].get_raw(0) == pytest.approx(0.008527 * 34 * 50 * 50 * 1.5 * 16 / 3, rel=1e-4)
    with_vugs = len(metric["NNC"]) - 1
    assert metric["NNC"][with_vugs][6].get_raw(0) <= 0.008528 * 100 * 50 * 50 * 2.25  # Flow stalls on much more
    assert field["NNC"][with_vugs][6].get_SI(0) == pytest.approx(metric["NNC"][with_vugs][6].get_SI(0), rel=1e-4, abs=0)
    assert field["NNC"][0][6].get_SI(0) == pytest.approx(metric["NNC"][0][6].get_SI(0), rel=1e-4, abs=0)


def test_doubts_about_a_run_reach_the_deck(tmp_path):
    write_curves(table(DEPTH, RHOB=np.linspace(2.2, 2.3, 8), NPHI=0.28, RT=900), tmp_path / "logs")
    command("petro", "run", tmp_path / "logs.las", "--set", "water.rw=0.03", "-o", tmp_path / "run", "--no-plots")
    porosity = tmp_path / "run" / "porosity.las"
    command("petro", "export", porosity, "--format", "cmg", "--layer", "2m", "-o", tmp_path / "out", "--no-plots")
    text = re.sub(r"\n\*\* +", " ", (tmp_path / "out" / "grid.inc").read_text())
    for words in ("not calibrated", "hardly credible", "all pores count as matrix", "cannot flow"):
        assert words in text
    assert "no usable log" in refusal("petro", "rockphysics", porosity, "-o", tmp_path / "elastic")


def test_tops_of_several_wells_are_refused(tmp_path):
    (tmp_path / "tops.csv").write_text("WELL,NAME,TOP\nW1,A,1000\nW2,A,1001\n")
    write_curves(rock(), tmp_path / "porosity")
    flags = "--format", "csv", "--tops", tmp_path / "tops.csv", "-o", tmp_path / "out"
    assert "several wells (W1, W2" in refusal("petro", "export", tmp_path / "porosity.las", *flags)


def test_a_name_stays_a_comment(tmp_path):
    named = rock()
    named.well = "A' / PORO 5*9 / END چاه" + "x" * 200
    text = (export(tmp_path, named, "--format", "opm", "--layer", "2m") / "MODEL.DATA").read_text("ascii")
    assert max(map(len, text.splitlines())) <= 80
    assert len(values(parsed(text), "PORO")) == 150


@pytest.mark.parametrize("bad", [[0.1, np.nan], [0.1, -0.1], [0.1, 1.5], [0.1, np.inf], [0.1], [0.1] * 3])
def test_our_checks_refuse_what_the_parser_accepts(bad):
    with pytest.raises(InputError, match="PORO"):
        checked("PORO", np.array(bad), 2)


@pytest.mark.parametrize(
    ("changes", "flags", "words"),
    [
        ({"PHI_VUG": -0.1}, "--layer 1m", "PHI_VUG is -0.1 at 1000.25 m"),
        ({"PHI_MAT": None}, "--layer 1m", "no PHI_MAT"),
        ({"PHI_MAT": np.nan}, "--layer 1m", "no interval"),
        ({"DEVI": 91}, "--layer 1m", "climbs"),
        ({"DEVI": 90}, "--layer 1m", "--format rms"),
        ({"PERM_FRAC_XX": 1}, "--layer 1m", "lacks PERM_FRAC_YY"),
        (one_set(80, 45) | {"PERM_FRAC_XY": 500}, "--layer 1m", "below zero in some direction at 1000.25 m"),
        ({"SIGMA": -1}, "--layer 1m", "SIGMA is below zero"),
        ({}, "--layer 1m --case low", "no PHI_VUG_LOW"),
        ({"PHI_VUG_HIGH": 2}, "--layer 1m --case high", "outside 0 to 1"),
        ({}, "--layer 1m --grid-azimuth north", "grid_azimuth"),
        ({}, "", "--layer 2m or --tops"),
        ({}, "--layer 0", "not a thickness"),
        ({}, "--layer 0.001mm", "limit"),
        ({}, "--layer 1m --vugs separate", "two pore systems"),
    ],
)
def test_refusals(tmp_path, changes, flags, words):
    write_curves(rock(**changes), tmp_path / "porosity")
    assert words in refusal(
        "petro", "export", tmp_path / "porosity.las", "-o", tmp_path / "out", "--format", "cmg", *flags.split()
    )
    assert not (tmp_path / "out").exists()


def test_damaged_files_are_refused_cleanly(tmp_path):
    import petro

    write_curves(rock(), tmp_path / "porosity")
    settings, file = Settings(export={"format": "opm", "layer": "1m", "nx": 1, "ny": 1}), tmp_path / "porosity.las"
    assert count_refusals(
        file, lambda: petro.export_layers(file, tmp_path / "out", settings=settings, plots=False, overwrite=True)
    )


@pytest.fixture(scope="module")
def sample_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sample")
    (folder / "survey.csv").write_text("MD,INC,AZI\n0,0,0\n1000,0,0\n2000,60,0\n3000,60,0\n")
    files = ("--config", SAMPLES / "well.toml", "--logs", SAMPLES / "logs.las", "--survey", folder / "survey.csv")
    command("fmi", "run", SAMPLES / "image.npz", *files, "-o", folder / "run", "--no-plots", "--jobs", 1)
    return folder / "run"


def test_the_survey_of_a_run_reaches_the_layers(sample_run, tmp_path):
    own, given_again = tmp_path / "own", tmp_path / "given"
    common = ("petro", "export", sample_run / "porosity.csv", "--format", "csv", "--layer", "1m", "--depth-unit", "m")
    command(*common, "-o", own)
    command(*common, "-o", given_again, "--survey", sample_run.parent / "survey.csv", "--no-plots")
    for first in (rows(own / "layers.csv")[0], rows(given_again / "layers.csv")[0]):
        top = float(first["top_md_m"])
        assert float(first["bottom_md_m"]) == pytest.approx(top + 2)
        arc = 1000 * np.sin(np.pi / 3) / (np.pi / 3)
        assert float(first["top_tvd_m"]) == pytest.approx(1000 + arc + (top - 2000) / 2, abs=0.01)
    assert (own / "qc" / "layers.png").stat().st_size > 10_000
    assert "results of `fmi run`" in refusal(*common, "-o", sample_run, "--overwrite")


def test_the_survey_and_dips_of_a_run_reach_the_rms_well(sample_run, tmp_path):
    """Also from image curves alone, and through a separate `petro run`."""
    image = sample_run / "image_curves.las"
    command("petro", "run", SAMPLES / "logs.las", "--image-curves", image, "-o", tmp_path / "logs", "--no-plots")
    fractures = [row for row in rows(sample_run / "dips.csv") if row["type"] != "bed"]
    for name, curves_file in enumerate((sample_run / "porosity.las", image, tmp_path / "logs" / "porosity.las")):
        command("petro", "export", curves_file, "--format", "rms", "-o", tmp_path / str(name))
        points = curves(tmp_path / str(name) / "fractures.csv")
        assert points["DIP"].tolist() == [float(row["true_dip"]) for row in fractures]
        north = 1000 * 0.5 / (np.pi / 3) + (points["MD"] - 2000) * np.sin(np.pi / 3)
        assert points["Y"] == pytest.approx(north, abs=0.002)


@pytest.mark.skipif(not shutil.which("flow"), reason="OPM Flow is not on the path")
def test_flow_runs_the_sample_well(sample_run, tmp_path):
    command(
        "petro",
        "export",
        sample_run / "porosity.las",
        "--format",
        "opm",
        "--layer",
        "0.5m",
        "-o",
        tmp_path,
        "--no-plots",
    )
    text = (tmp_path / "MODEL.DATA").read_text()
    assert (
        len(values(parsed(text), "DZ"))
        == len(values(parsed(text), "PORO"))
        == 25 * 3 * summary(tmp_path)["totals"]["layers"]
    )
    (tmp_path / "APART.DATA").write_text(re.sub(r"\nNNC\n.*?\n/\n", "", text, flags=re.S))
    oil = {}
    for name in ("MODEL", "APART"):
        produced, grid = run_flow(tmp_path, name)
        oil[name] = produced["FOPT"][-1]
    logs = curves(sample_run / "porosity.csv")
    expected = [np.nansum(logs[name]) * 0.1524 / 2 * 250**2 for name in POROSITIES.values()]
    assert grid["PORV"].reshape(-1, 3, 25).sum(axis=(0, 2)) == pytest.approx(expected, rel=1e-3)
    assert oil["MODEL"] > 1.1 * oil["APART"] > 0

import shutil

import numpy as np
import pytest

import petro
from fmi.planes.sets import find_sets
from petro.core.orientation import dip_of_pole, pole
from petro.io.results.write import write_curves
from tests.exports import export, rock
from tests.helpers import command, count_refusals, refusal, rows, summary, table

WELLHEAD = (456789.25, 6785432.5, 31.5)
MD = np.arange(0, 3030, 30.0)
SURVEYS = {
    "slanted": (np.interp(MD, [500, 1400], [0, 55]), np.interp(MD, [500, 3000], [340, 420]) % 360),
    "horizontal": (np.interp(MD, [900, 1800], [0, 90]), np.interp(MD, [900, 2100], [100, 160])),
    "climbing": (np.interp(MD, [900, 1800, 2400], [0, 88, 104]), np.interp(MD, [900, 3000], [250, 190])),
}


def write_dips(folder, depth, dip, azimuth, aperture=0.2, number=1, kind="conductive_fracture"):
    columns = np.broadcast_arrays(depth, kind, dip, azimuth, aperture, number)
    lines = [
        "depth,type,true_dip,true_azimuth,aperture_mm,set",
        *(",".join(map(str, row)) for row in zip(*columns, strict=True)),
    ]
    (folder / "dips.csv").write_text("\n".join(lines) + "\n")


def write_survey(folder, deviation, azimuth, depth=MD):
    np.savetxt(folder / "survey.csv", np.c_[depth, deviation, azimuth], delimiter=",", header="MD,INC,AZI", comments="")
    return folder / "survey.csv"


def long_well(**changes):
    return table(
        2000.25 + 0.5 * np.arange(1600), **{"PHI_MAT": 0.1, "PHI_VUG": 0.01, "PHI_FRAC": 0.001, "P32": 1} | changes
    )


@pytest.mark.parametrize(("shape", "units"), [("slanted", "field"), ("horizontal", "metric"), ("climbing", "metric")])
def test_xtgeo_reads_the_well_where_wellpathpy_puts_it(tmp_path, shape, units):
    xtgeo, wellpathpy = pytest.importorskip("xtgeo"), pytest.importorskip("wellpathpy")
    porosity, depths = long_well(SW=[np.nan, 0.3] * 800), np.array([2011.3, 2345.678, 2790.0])
    porosity.well = "Brønn 7 / A"
    write_dips(tmp_path, depths, [80, 10, 45], [90, 359, 0], [0.1, np.nan, 2])
    (tmp_path / "tops.csv").write_text("NAME,TOP\nUpper Lime,2100\nچاه,2500\n")
    flags = "--survey", write_survey(tmp_path, *SURVEYS[shape]), "--tops", tmp_path / "tops.csv", "--units", units
    out = export(tmp_path, porosity, "--format", "rms", *flags, "--wellhead", *(f"{part}m" for part in WELLHEAD))
    well = xtgeo.well_from_file(out / "well.rmswell")
    points = xtgeo.points_from_file(out / "fractures.rmsattr", fformat="rms_attr").get_dataframe()
    logs, metres = well.get_dataframe(), 0.3048 if units == "field" else 1
    path = wellpathpy.deviation(MD, *SURVEYS[shape]).minimum_curvature()
    for frame, depth in ((logs, porosity.depth), (points, depths)):
        other = path.resample(depth)
        expected = np.c_[other.easting + WELLHEAD[0], other.northing + WELLHEAD[1], other.depth - WELLHEAD[2]]
        assert np.abs(frame[["X_UTME", "Y_UTMN", "Z_TVDSS"]].to_numpy() * metres - expected).max() < 0.002
        assert frame["MD"].to_numpy() * metres == pytest.approx(depth)
    assert (well.name, well.get_logrecord("ZONE")) == ("Bronn_7_/_A", {1: "Upper_Lime", 2: "zone_2"})
    assert logs["SW"].to_numpy() == pytest.approx(porosity["SW"], nan_ok=True)
    assert points[["DIP", "AZIMUTH", "ZONE"]].to_numpy().T.tolist() == [[80, 10, 45], [90, 359, 0], [0, 1, 2]]
    assert [row["APERTURE"] for row in rows(out / "fractures.csv")] == ["0.1", "", "2"]


def test_points_take_the_shift_and_the_case(tmp_path):
    write_dips(tmp_path, [1001.0], 60, 10)
    porosity = rock(DEPTH_SHIFT=0.5, PHI_VUG_LOW=0.01, PHI_FRAC_LOW=0.0005, FLAG=2048)
    out = export(tmp_path, porosity, "--format", "rms", "--case", "low", "--wellhead", -5, 7, 100)
    (point,) = rows(out / "fractures.csv")
    assert [point[name] for name in ("X", "Y", "TVDSS", "APERTURE", "WEIGHT")] == ["-5", "7", "901.5", "0.1", "2"]
    assert any("indicative" in text for text in summary(out)["warnings"])


def test_another_programs_picks_become_points(tmp_path):
    (tmp_path / "theirs.csv").write_text("MD (ft);Dip;Azimuth;Type\n3284;60;10;Open fracture\n3285;5;0;Bedding\n")
    out = export(tmp_path, rock(), "--format", "rms", "--picks", tmp_path / "theirs.csv")
    assert [(row["MD"], row["DIP"], row["OPEN"]) for row in rows(out / "fractures.csv")] == [("1000.9632", "60", "1")]
    assert any("taken as true" in text for text in summary(out)["assumptions"])


def test_what_is_missing_is_said(tmp_path):
    out = export(tmp_path, rock(), "--format", "rms")
    assert [words in " ".join(summary(out)["warnings"]) for words in ("--wellhead", "--picks")] == [True, True]
    again = "petro", "export", tmp_path / "porosity.las", "-o", tmp_path / "again", "--format"
    assert "--picks" in refusal(*again, "dfn")
    for deviated in ({"DEVI": 40}, {"TVD": 900}):
        write_curves(rock(**deviated), tmp_path / "porosity")
        assert "Give --survey" in refusal(*again, "rms")


def fisher_poles(rng, dip, azimuth, concentration, count):
    from scipy.stats import vonmises_fisher

    return vonmises_fisher(pole(dip, azimuth), concentration).rvs(count, random_state=rng)


@pytest.mark.parametrize(("deviation", "concentration"), [(0, 20), (60, 80)])
def test_a_set_is_recovered_from_what_the_hole_meets(tmp_path, deviation, concentration):
    """A hole meets a fracture in proportion to the cosine between them."""
    rng, axis = np.random.default_rng(1), np.array([np.sin(np.radians(deviation)), 0, np.cos(np.radians(deviation))])
    poles = fisher_poles(rng, 50, 130, concentration, 1600)  # a P32 of 2 over 800 m
    poles = poles[rng.random(len(poles)) < np.abs(poles @ axis)]
    largest = find_sets(poles, 0 * poles, weights=1 / np.maximum(np.abs(poles @ axis), 0.09))[0]
    in_set = np.isin(np.arange(len(poles)), largest.members)
    apertures = rng.lognormal(np.log(0.2), 0.4, len(poles))
    write_dips(tmp_path, rng.uniform(2000, 2800, len(poles)), *dip_of_pole(poles), apertures, in_set * 1)
    survey = write_survey(tmp_path, [deviation] * 2, [0, 0], [0, 3000])
    found = rows(export(tmp_path, long_well(), "--format", "dfn", "--survey", survey) / "dfn.csv")[0]
    assert [float(found["mean_dip"]), float(found["mean_azimuth"])] == pytest.approx([50, 130], abs=2)
    assert float(found["fisher_k"]) == pytest.approx(concentration, rel=0.15)
    assert float(found["p32_per_m"]) == pytest.approx(2, rel=0.07)
    assert float(found["p10_per_m"]) == pytest.approx(len(poles) / 800, rel=0.01)
    assert [float(found[f"aperture_{name}"]) for name in ("median_mm", "ln_sd")] == pytest.approx([0.2, 0.4], rel=0.1)
    assert ("dip over 85" if deviation == 0 else "strike 000 to those that dip 30 toward 000") in found["blind_to"]


def test_zones_count_only_imaged_hole(tmp_path):
    depths, kinds = [2010, 2030, 2150, 2300, 2300.0], ["conductive_fracture"] * 4 + ["resistive_fracture"]
    write_dips(tmp_path, depths, [60, 60, 60, 88, 0], 90, [0.1, 0.3, 1, 5, 1], [1, 1, 1, 0, 2], kinds)
    (tmp_path / "tops.csv").write_text("NAME,TOP\nAbove,1000\n=A,2000\nB,2200\nC,2700\n")
    porosity = long_well(P32=np.where(np.arange(1600) // 200 == 1, np.nan, 1))
    write_curves(porosity, tmp_path / "porosity")
    out = tmp_path / "out"
    command("petro", "export", tmp_path / "porosity.las", "--format", "dfn", "--tops", tmp_path / "tops.csv", "-o", out)
    first, stray, healed = rows(out / "dfn.csv")
    names = "zone", "imaged_m", "count", "p10_per_m", "p32_per_m", "aperture_mean_mm"
    assert [first[name] for name in names] == ["'=A", "100", "2", "0.02", "0.04", "0.2"]
    assert [stray[name] for name in ("set", "in_blind_zone", "aperture_hydraulic_mm")] == ["none", "1", "1"]
    assert (healed["set"], healed["type"]) == ("2", "resistive_fracture")
    assert [row["open_fractures"] for row in rows(out / "dfn_zones.csv")] == ["2", "1", "0"]
    assert "1 of 5 fractures lie where the curves have no image" in " ".join(summary(out)["warnings"])
    assert (out / "qc" / "dfn.png").stat().st_size > 10_000


@pytest.mark.parametrize("kinds", [[], ["bed"]])
def test_a_well_with_no_fractures(tmp_path, kinds):
    write_dips(tmp_path, [1001.0] * len(kinds), 5, 5, kind=np.array(kinds, str))
    assert (export(tmp_path, rock(), "--format", "dfn") / "dfn.csv").read_text().count("\n") == 1
    assert summary(export(tmp_path, rock(), "--format", "rms", name="rms"))["totals"]["fractures"] == 0


def test_bad_dips_are_refused(tmp_path):
    write_curves(rock(), tmp_path / "porosity")
    write_dips(tmp_path, [1001, 1002.0], [30, 120], 10)
    arguments = "petro", "export", tmp_path / "porosity.las", "--format", "dfn", "-o", tmp_path / "out"
    assert "line 3: dip is 0 to 90" in refusal(*arguments)
    write_dips(tmp_path, [1001, 1002.0, 1003], [30, 35, 40], 10)
    settings = petro.Settings(export={"format": "dfn"})
    assert count_refusals(
        tmp_path / "dips.csv",
        lambda: petro.export_layers(arguments[2], tmp_path / "out", settings=settings, plots=False, overwrite=True),
    )


def test_the_image_run_is_found_in_a_moved_project_and_not_in_another_well(tmp_path):
    image = tmp_path / "before" / "image"
    image.mkdir(parents=True)
    write_curves(table(2000 + 0.025 * np.arange(200), COVER=1, PHI_VUG=0.01, PHI_FRAC=0.001), image / "image_curves")
    write_dips(image, [2001, 2002], 60, 90)
    logs = tmp_path / "logs.csv"
    logs.write_text("DEPTH_M,RHOB,NPHI\n" + "".join(f"{2000 + 0.25 * row},2.5,0.12\n" for row in range(20)))
    command(
        "petro", "run", logs, "--image-curves", image / "image_curves.las", "-o", image.parent / "logs", "--no-plots"
    )
    moved = image.parent.rename(tmp_path / "after")
    shutil.copytree(moved / "image", image)  # another well takes the old place
    write_curves(table(2000 + 0.025 * np.arange(200), COVER=1, PHI_VUG=0.02, PHI_FRAC=0.001), image / "image_curves")
    write_dips(image, [2003], 10, 10)
    command("petro", "export", moved / "logs" / "porosity.las", "--format", "rms", "-o", tmp_path / "rms")
    assert [row["MD"] for row in rows(tmp_path / "rms" / "fractures.csv")] == ["2001", "2002"]


@pytest.mark.parametrize(
    ("survey", "flags"),
    [
        ("MD,INC,AZI\n0,90,32\n3000,90,32", ("--grid-convergence", 2)),
        ("MD,INC,AZI grid\n0,90,30\n3000,90,30", ("--grid-convergence", 2)),
        ("MD,INC,AZI grid,AZI true\n0,90,30,32\n3000,90,30,32", ()),
        ("# Grid convergence: 2.0 deg\nMD,INC,AZI grid\n0,90,30\n3000,90,30", ()),
    ],
)
def test_the_well_and_its_fractures_are_turned_to_grid_north(tmp_path, survey, flags):
    (tmp_path / "survey.csv").write_text(survey)
    write_dips(tmp_path, [2100], 60, 1)
    out = export(tmp_path, long_well(), "--format", "rms", "--survey", tmp_path / "survey.csv", *flags)
    (point,) = rows(out / "fractures.csv")
    assert [float(point[name]) for name in ("X", "Y", "AZIMUTH")] == pytest.approx([1050, 1818.653, 359])
    assert any("traces with no plane" in text for text in summary(out)["warnings"])


def test_xtgeo_reads_a_missing_aperture_as_undefined(tmp_path):
    xtgeo = pytest.importorskip("xtgeo")
    write_dips(tmp_path, [2100, 2200], 60, 1, [0.1, np.nan])
    out = export(tmp_path, long_well(P32=4 / 800), "--format", "rms")
    known, missing = xtgeo.points_from_file(out / "fractures.rmsattr", fformat="rms_attr").get_dataframe()["APERTURE"]
    assert known == 0.1
    assert np.isnan(missing) or missing > xtgeo.UNDEF_LIMIT
    assert not any("traces with no plane" in text for text in summary(out)["warnings"])


def test_spacing_is_between_neighbours_however_much_barren_rock_there_is(tmp_path):
    write_dips(tmp_path, [2100, 2101, 2102], 60, 90)
    (found,) = rows(export(tmp_path, long_well(), "--format", "dfn") / "dfn.csv")
    assert float(found["spacing_m"]) == pytest.approx(0.5)

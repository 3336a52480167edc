"""Images and labels for other programs, as their own libraries read them."""

import lasio
import numpy as np
import pytest
import tifffile
from dlisio import dlis
from scipy.stats import spearmanr

import fmi
from tests.helpers import command, curves, refusal, rows, summary


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    well, folder = (
        fmi.make_well(fmi.WellDesign(length=3, columns=120, step=0.005, damage=True)),
        tmp_path_factory.mktemp("run"),
    )
    np.savez(folder / "image.npz", image=well.image[::-1], depth=well.depth[::-1])
    flags = "--kind conductivity --diameter 8.5in --rm 0.05 --no-plots --jobs 1 --set merge.depth_shift_m=0.25"
    command("fmi", "run", folder / "image.npz", *flags.split(), "--export-dips", "geolog,wellcad", "-o", folder / "out")
    return well, folder / "out"


def from_dlis(path):
    with dlis.load(path) as (file,):
        data = file.frames[0].curves()
        return {name: data[name] for name in data.dtype.names}, {one.name: one.values[0] for one in file.parameters}


def from_las(path):
    las = lasio.read(path, null_policy="none", engine="normal")
    names = ("IMG_STATIC", "IMG_DYNAMIC", "LABELS")
    data = {name: np.transpose([las[f"{name}[{at}]"] for at in range(120)]) for name in names}
    return data | {"TDEP": las["DEPT"], "DEPTH_SHIFT": las["DEPTH_SHIFT"]}, {
        one.mnemonic: one.value for one in las.params
    }


@pytest.mark.parametrize(("form", "reader"), [("dlis", from_dlis), ("las", from_las)])
def test_an_export_reads_back_and_runs_with_no_flags(finished, tmp_path, form, reader):
    well, folder = finished
    command("fmi", "export", folder, "--format", form, "-o", tmp_path / "export")
    assert summary(tmp_path / "export")["files"] == [f"image.{form}", "params.toml", "summary.json"]
    (data, header), seen = reader(tmp_path / "export" / f"image.{form}"), np.isfinite(well.image)
    assert data["TDEP"] == pytest.approx(well.depth, abs=1e-6)
    assert (data["DEPTH_SHIFT"] == 0.25).all()
    assert (data["LABELS"] == tifffile.imread(folder / "labels.tif")).all()
    assert (data["IMG_STATIC"][~seen] == -999.25).all()
    assert spearmanr(data["IMG_STATIC"][seen], well.image[seen])[0] > 0.999
    assert (header["BS"], header["LABEL_1"]) == (8.5, "vug")
    command("fmi", "run", tmp_path / "export" / f"image.{form}", "--no-plots", "--jobs", "1", "-o", tmp_path / "again")
    before, after = (np.nanmean(curves(one / "image_curves.csv")["PHI_VUG"]) for one in (folder, tmp_path / "again"))
    assert after == pytest.approx(before, rel=0.25)


def test_what_cannot_be_exported_is_refused(finished, tmp_path):
    assert "dlis or las" in refusal("fmi", "export", finished[1], "--format", "lis", "-o", tmp_path / "out")
    assert "no results of `fmi run`" in refusal("fmi", "export", tmp_path, "-o", tmp_path / "out")
    assert "results of `fmi run`" in refusal("fmi", "export", finished[1], "-o", finished[1], "--overwrite")


def test_the_labels_carry_their_depths(finished):
    with tifffile.TiffFile(finished[1] / "labels.tif") as file:
        assert file.pages[0].tags[65500].value == pytest.approx(finished[0].depth)
        assert file.pages[0].description.endswith("top 2500.0000 m, bottom 2502.9950 m")


def test_other_layouts_have_apertures_and_breakouts(finished):
    folder = finished[1]
    geolog, breakouts = rows(folder / "dips_geolog.csv")[1:], rows(folder / "breakouts_wellcad.csv")[1:]
    own = [row for row in rows(folder / "artefacts.csv") if row["type"] == "breakout"]
    for table, kind, height in ((geolog, "CATEGORY", "HEIGHT"), (breakouts, "Type", "Length")):
        heights = sorted(float(row[height]) for row in table if row[kind] == "Breakout")
        assert heights == pytest.approx(sorted(float(row["bottom"]) - float(row["top"]) for row in own), abs=2e-4)
    assert len(own) == 2
    assert {row["HYDRAULIC_APERTURE"] for row in geolog} == {row["aperture_mm"] for row in rows(folder / "dips.csv")}

"""Images that could be misread without a word."""

import zipfile

import numpy as np
import pytest

import fmi
from fmi.io.hole import describe_hole
from fmi.pipeline.cache import FILE_NAME, open_cache
from fmi.segmentation import session
from petro import InputError, Notes
from tests.helpers import rock

PIXELS = np.random.default_rng(0).integers(500, 3000, (40, 24))
SETTINGS = fmi.Settings(image={"diameter": "8.5in"})


def las(folder, cells, curves=(), name="AMP[{}]. :"):
    listed = "\n".join([*curves, *map(name.format, range(cells.shape[1]))])
    rows = "\n".join(f"{100 + at / 200} {'25 ' * len(curves)}{' '.join(map(str, row))}" for at, row in enumerate(cells))
    (folder / "a.las").write_text(f"~V\nVERS. 2.0:\n~C\nDEPT.M :\n{listed}\n~A\n{rows}\n")
    return folder / "a.las"


def pixels_of(path):
    return fmi.read_image(path).read(np.arange(40))


def test_a_formats_largest_number_is_no_value_unless_readings_climb_to_it(tmp_path):
    assert (np.isnan(pixels_of(las(tmp_path, np.where(PIXELS > 2500, 65535, PIXELS)))) == (PIXELS > 2500)).all()
    assert np.isfinite(pixels_of(las(tmp_path, np.minimum(30 * PIXELS, 65535)))).all()


def test_cells_of_red_green_and_blue_are_a_picture(tmp_path):
    path = las(tmp_path, np.array([[f"{level}.{level}.{level}" for level in row] for row in PIXELS // 12]))
    assert fmi.read_image(path).kind == "picture"
    assert pixels_of(path) == pytest.approx(PIXELS // 12, abs=1e-3)


@pytest.mark.parametrize("name", ["T2_BIN{}.pu :", "P{}.pu : NMR porosity"])
def test_t2_bins_are_no_image(tmp_path, name):
    with pytest.raises(InputError, match="no image among"):
        pixels_of(las(tmp_path, PIXELS, name=name))


@pytest.mark.parametrize(
    ("curves", "deviation", "is_told"),
    [
        (["XA.deg : Borehole tilt", "XB.deg : Borehole azimuth"], 25, False),
        (["ANG1.deg :"], 0, True),
        (["P1AZ.deg :", "RB.deg : Relative bearing", "MTEM.degC :"], 0, False),
    ],
)
def test_curves_in_degrees_are_used_or_told(tmp_path, curves, deviation, is_told):
    hole = describe_hole(fmi.read_image(las(tmp_path, PIXELS, curves)), None, SETTINGS, notes := Notes())[0]
    assert hole.survey.deviation.max() == deviation
    assert any("curves in degrees" in text for text in notes.warnings) == is_told


@pytest.mark.parametrize("columns", [50, 130])
def test_one_pad_alone_is_told(columns):
    pixels, depth = rock(0.6)
    pixels[:, columns:] = np.nan
    fmi.analyse(fmi.ImageLog(pixels, depth, "static"), SETTINGS, notes=(notes := Notes()))
    assert any("of the wall is measured" in text for text in notes.warnings) == (columns == 50)


def test_damaged_weights_are_refused(tmp_path, monkeypatch):
    (tmp_path / "weights").write_bytes(session.WEIGHTS.read_bytes().replace(b"\x01\x02", b"\x02\x01"))
    monkeypatch.setattr(session, "WEIGHTS", tmp_path / "weights")
    with pytest.raises(InputError, match="Install fmi-petro again"):
        session._session.__wrapped__()


def test_a_cache_that_another_program_changed_is_not_used(tmp_path):
    with open_cache(None, tmp_path) as cache:
        cache._keep("key", b"whole")
    with open_cache(tmp_path, None) as cache:
        assert cache._known == {"key"}
    with zipfile.ZipFile(tmp_path / FILE_NAME) as archive:
        (member,) = archive.infolist()
    with zipfile.ZipFile(tmp_path / FILE_NAME, "w") as archive:
        archive.writestr(member, b"other")
    with open_cache(tmp_path, None) as cache:
        assert not cache._known

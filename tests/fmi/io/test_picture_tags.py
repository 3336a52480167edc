"""One picture, in every orientation, bit depth and polarity that its formats allow."""

import struct
import zlib

import numpy as np
import pytest
import tifffile
from matplotlib import colormaps
from PIL import Image

import fmi
from petro import InputError, Notes
from petro.io.results.write import write_las
from tests.helpers import command, fractures, rock, summary, table, trace

SETTINGS = fmi.Settings(image={"top": "1000m", "bottom": "1000.7975m", "diameter": "216mm"})
# How each orientation stores an upright picture, by where TIFF 6.0 says its first row and column lie.
STORED = {
    1: lambda a: a,
    2: lambda a: a[:, ::-1],
    3: lambda a: a[::-1, ::-1],
    4: lambda a: a[::-1],
    5: lambda a: a.T,
    6: lambda a: a.T[::-1],
    7: lambda a: a.T[::-1, ::-1],
    8: lambda a: a.T[:, ::-1],
}


@pytest.fixture(scope="module")
def shades():
    """From 0 to 1, with one dark fracture."""
    pixels, depth = rock(0.8)
    return np.clip(0.7 + np.log(pixels / 100) - 0.6 * trace(depth, 1000.3, 50, 100), 0, 1)


def tiff(kind, white, compression=None):
    def save(path, shades, orientation):
        full = 1 if kind is np.float32 else np.iinfo(kind).max
        pixels, tag = (full * (1 - shades if white else shades)).astype(kind), (274, "H", 1, orientation, True)
        polarity = "miniswhite" if white else "minisblack"
        tifffile.imwrite(path, pixels, photometric=polarity, compression=compression, extratags=[tag])

    return save


def pillow(form, kind, **options):
    def save(path, shades, orientation):
        exif = Image.Exif()
        exif[274] = orientation
        Image.fromarray((np.iinfo(kind).max * shades).astype(kind)).save(path, form, exif=exif, **options)

    return save


FORMS = {
    f"tiff {kind.__name__} {white}": tiff(kind, white) for kind in (np.uint8, np.uint16, np.float32) for white in (0, 1)
}
FORMS |= {"tiff packed": tiff(np.uint16, 1, "zlib"), "tiff lzw": pillow("TIFF", np.uint8, compression="tiff_lzw")}
FORMS |= {
    "png": pillow("PNG", np.uint8),
    "png 16": pillow("PNG", np.uint16),
    "jpeg": pillow("JPEG", np.uint8, quality=95),
}


def assert_its_fracture(image):
    (found,) = fractures(fmi.analyse(image, SETTINGS))
    assert found.type == "conductive_fracture"
    assert (100 * found.depth, found.true_dip, found.true_azimuth) == pytest.approx((100030, 50, 100), abs=1)


@pytest.mark.parametrize("form", FORMS)
def test_every_way_to_save_it_gives_the_same_picks(shades, form, tmp_path):
    for orientation in np.random.default_rng(len(form)).permutation(list(STORED)).tolist():
        FORMS[form](tmp_path / "picture", np.ascontiguousarray(STORED[orientation](shades)), orientation)
        image = fmi.read_image(tmp_path / "picture", SETTINGS, notes := Notes())
        pixels = image.pixels[:]
        assert np.corrcoef(pixels.ravel(), shades.ravel())[0, 1] > 0.98, orientation
        assert any("orientation tag" in text for text in notes.assumptions) == (orientation > 1)
    assert_its_fracture(image)


def test_a_preview_is_not_the_picture_and_floats_may_be_colours(shades, tmp_path):
    colours = colormaps["afmhot"](shades)[..., :3].astype(np.float32)
    with tifffile.TiffWriter(tmp_path / "picture") as file:
        file.write(colours[::4, ::4], photometric="rgb")
        file.write(colours, photometric="rgb")
    image = fmi.read_image(tmp_path / "picture", SETTINGS)
    assert np.isfinite(image.pixels[:]).mean() > 0.99
    assert_its_fracture(image)


@pytest.mark.parametrize("rows", [400, 900_000])
def test_a_png_that_holds_less_than_it_claims_is_refused(shades, tmp_path, rows):
    FORMS["png"](tmp_path / "picture", shades[:20], 1)
    data = bytearray((tmp_path / "picture").read_bytes())
    data[20:24] = struct.pack(">I", rows)
    data[29:33] = struct.pack(">I", zlib.crc32(data[12:29]))
    (tmp_path / "picture").write_bytes(data)
    with pytest.raises(InputError, match="truncated or damaged"):
        fmi.read_image(tmp_path / "picture", SETTINGS)


def saved_table(path, names):
    values = np.c_[1000 + np.arange(20) / 100, np.random.default_rng(0).uniform(1, 9, (20, len(names)))].round(3)
    np.savetxt(path, values, "%g", ",", header=",".join(["DEPTH (m)", *names]), comments="")
    return values[:, 1:]


def test_the_column_headed_360_is_at_the_left_edge(tmp_path):
    values = saved_table(tmp_path / "image.csv", [str(angle) for angle in range(10, 361, 10)])
    image = fmi.read_image(tmp_path / "image.csv", fmi.Settings(image={"kind": "static"}))
    assert image.pixels[:] == pytest.approx(np.roll(values, 1, axis=1))


def test_numbered_pads_are_no_image(tmp_path):
    saved_table(tmp_path / "image.csv", [f"RES_P{pad}[{button}]" for pad in range(1, 7) for button in range(16)])
    with pytest.raises(InputError, match="raw button channels"):
        fmi.read_image(tmp_path / "image.csv", fmi.Settings(image={"kind": "static"}))


@pytest.mark.parametrize("unit", ["m", "ft"])
def test_tables_in_two_units_are_a_warning_and_routine_notes_are_folded(shades, tmp_path, unit):
    FORMS["png"](tmp_path / "picture", shades, 1)
    logs = table(999 + 0.15 * np.arange(20), RHOB=2.5, NPHI=0.12)
    logs.depth_unit = unit
    write_las(logs, tmp_path / "logs.las")
    run = (
        "fmi",
        "run",
        tmp_path / "picture",
        "--top",
        "1000m",
        "--bottom",
        "1000.8m",
        "--diameter",
        "216mm",
        "--no-plots",
    )
    told = command(*run, "--logs", tmp_path / "logs.las", "-o", tmp_path / "out", *["--verbose"] * (unit == "m")).stderr
    units = summary(tmp_path / "out")["depth_units"]
    assert (units["dips.csv"], units["porosity.las"]) == ("m", unit)
    assert ("Depths are in ft in porosity.csv" in told) == ("routine defaults" in told) == (unit == "ft")
    assert ("taken as vertical" in told) == (unit == "m")
    assert told.rindex("warning:") < told.index("assumed:")

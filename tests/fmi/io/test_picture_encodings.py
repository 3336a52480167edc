"""However a picture is stored, its pixels are those of the plain one."""

from itertools import product

import imagecodecs
import numpy as np
import pytest
import tifffile
from PIL import Image

from fmi.io.raster import read_raster
from petro import Notes

PLAIN = np.random.default_rng(0).integers(0, 16, (24, 32))  # of 15
# What a file with each orientation tag stores, for a viewer to show the plain picture.
STORED = {
    1: PLAIN, 2: PLAIN[:, ::-1], 3: PLAIN[::-1, ::-1], 4: PLAIN[::-1],
    5: PLAIN.T, 6: np.rot90(PLAIN), 7: np.rot90(PLAIN, 2).T, 8: np.rot90(PLAIN, -1),
}  # fmt: skip


def shown(path, form):
    pixels = read_raster(path, form, Notes())[:]
    return pixels[..., 0] / (1 if pixels.dtype.kind == "f" else np.iinfo(pixels.dtype).max) * 15


def encoded(levels, depth, colours):
    top, dtype = {4: (15, np.uint8), 8: (255, np.uint8), 16: (65535, np.uint16), 32: (1, np.float32)}[depth]
    if colours == "palette":
        table = np.zeros((3, 65536 if depth == 16 else 256), np.uint16)
        table[:, :16] = np.arange(15, -1, -1) * 4369
        return (15 - levels).astype(dtype), {"colormap": table}
    values = ((15 - levels if colours == "miniswhite" else levels) * top / 15).astype(dtype)
    return np.dstack([values] * 3) if colours == "rgb" else values, {}


@pytest.mark.parametrize("colours", ["minisblack", "miniswhite", "palette", "rgb"])
@pytest.mark.parametrize("compression", [None, "lzw", "zlib", "packbits", "zstd"])
def test_tiff(tmp_path, colours, compression):
    depths = (8, 16) + (32,) * (colours != "palette") + (4,) * (compression is None and colours.startswith("minis"))
    for depth, orientation, layout in product(depths, STORED, ({"rowsperstrip": 5}, {"tile": (16, 16)})):
        pixels, options = encoded(STORED[orientation], depth, colours)
        options |= layout | {"photometric": colours, "compression": compression, "byteorder": "<>"[orientation % 2]}
        options |= {"bitspersample": 4} if depth == 4 else {}
        tifffile.imwrite(tmp_path / "a.tif", pixels, extratags=[(274, "H", 1, orientation)], **options)
        assert shown(tmp_path / "a.tif", "tiff") == pytest.approx(PLAIN, abs=1e-5), (depth, orientation, layout)


@pytest.mark.parametrize(("form", "mode"), [*product(["png", "tiff"], ["L", "P", "RGB", "RGBA"]), ("tiff", "CMYK")])
def test_what_pillow_writes(tmp_path, form, mode):
    for orientation, levels in STORED.items():
        (exif := Image.Exif())[274] = orientation
        Image.fromarray((17 * levels).astype(np.uint8)).convert(mode).save(tmp_path / "a", form, exif=exif)
        assert shown(tmp_path / "a", form) == pytest.approx(PLAIN), orientation


@pytest.mark.parametrize(("form", "options"), [("png", {}), ("bmp", {}), ("tiff", {"compression": "group4"})])
def test_one_bit(tmp_path, form, options):
    Image.fromarray(PLAIN > 7).save(tmp_path / "a", form, **options)
    assert shown(tmp_path / "a", form) == pytest.approx(15 * (PLAIN > 7))


@pytest.mark.parametrize("channels", [1, 3])
def test_a_png_keeps_its_16_bits(tmp_path, channels):
    (tmp_path / "a.png").write_bytes(imagecodecs.png_encode(np.dstack([PLAIN.astype(np.uint16)] * channels).squeeze()))
    assert (read_raster(tmp_path / "a.png", "png", Notes())[:][..., 0] == PLAIN).all()

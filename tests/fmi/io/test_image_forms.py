"""One well, saved in every form that an image comes in."""

import struct
import zlib

import numpy as np
import pytest
import tifffile
from matplotlib import colormaps
from PIL import Image

from fmi.core.geometry import Grid
from fmi.core.image import ImageLog
from fmi.io.read import read_image
from fmi.settings import Settings
from petro.core.errors import InputError
from petro.core.notes import Notes
from petro.io.logs.read import read_logs
from tests.dlis_files import TENTH_INCH, as_logged, write_dlis
from tests.helpers import command, count_refusals, curves, refusal, rows, summary, trace

FOOT = 0.3048


@pytest.fixture(scope="module")
def levels(well):
    """Whole numbers from 0 to 255, high is open, which every form can hold exactly."""
    grid = Grid(well.design.top, well.design.step, well.design.columns, well.design.diameter / 2)
    signal = np.log(well.image[:400] + 900 * trace(well.depth[:400], well.depth[100], 50, 60, grid=grid))
    low, high = np.nanpercentile(signal, [0.5, 99.5])
    return np.rint(255 * np.clip((signal - low) / (high - low), 0, 1)), well.depth[:400]


def cells(values, null=""):
    return [null if value != value else f"{value:g}" for value in values]


def lines(values, depth, separator=",", null="", decimals=4):
    return [separator.join([f"{at:.{decimals}f}", *cells(row, null)]) for at, row in zip(depth, values, strict=True)]


def text(path, *parts, encoding="utf-8"):
    path.write_text("\n".join(parts) + "\n", encoding=encoding)
    return [path]


def wide(pattern, **options):
    def write(path, values, depth):
        names = [pattern.format(index=index, angle=2 * index) for index in range(values.shape[1])]
        return text(path, *([",".join(["DEPTH (m)", *names])] if pattern else []), *lines(values, depth, **options))

    return write


def semicolons(path, values, depth):
    return text(path, *(line.replace(".", ",") for line in lines(values, depth, ";", "-999.25")), encoding="utf-16")


def wellcad(path, values, depth):
    angles = [f"{2 * index:.2f}" for index in range(values.shape[1])]
    return text(
        path, ",".join(["Depth", *angles]), ",".join(["m"] + ["deg"] * len(angles)), *lines(values, depth, null="-999")
    )


def split(path, values, depth):
    header = ",".join(["MD", *(f"I[{index}]" for index in range(values.shape[1]))])
    body = lines(values, depth)
    return text(path, header, *body[:150]) + text(path.with_name("part 2"), *body[150:])


def techlog(path, values, depth):
    body = (
        f"W,run 1,{at / FOOT:.5f},{cell}" for at, row in zip(depth, values, strict=True) for cell in cells(row, "-9999")
    )
    return text(path, "wellName,datasetName,TDEP,FMI_STAT", ",,ft,unitless", *body)


def las(pattern):
    def write(path, values, depth):
        order = sorted(range(values.shape[1]), key=str)  # 0, 1, 10, 100, ...
        names = [f"{pattern.format(index)}. :" for index in order]
        header = "~V", "VERS. 2.0 :", "~W", "NULL. -1 :", "~C", "DEPT.M :", *names, "FMI_DYN_Azimuth.deg :", "~A"
        return text(path, *header, *(f"{line} 45" for line in lines(values[:, order], depth, " ", "-1")))

    return write


def dlis(name, unit, metres, way=1, null=-9999):
    def write(path, values, depth):
        frame = {"TDEP": ((depth / metres)[::way], unit), name: (np.nan_to_num(values, nan=null)[::way], "")}
        return [write_dlis(path, [frame])]

    return write


def saved(save):
    def write(path, values, depth):
        with path.open("wb") as file:
            save(file, values, depth)
        return [path]

    return write


def records(file, values, depth):
    table = np.empty(len(depth), [("depth", float), ("image", np.float32, values.shape[1])])
    table["depth"], table["image"] = depth, values
    np.save(file, table)


WITH_DEPTHS = {
    "npz": saved(lambda file, values, depth: np.savez_compressed(file, image=values, depth=depth)),
    "npz upward, by column": saved(
        lambda file, values, depth: np.savez(file, image=np.asfortranarray(values[::-1]), depth=depth[::-1])
    ),
    "npy records": saved(records),
    "brackets": wide("IMG[{index}]"),
    "parentheses": wide("IMG({index})"),
    "braces": wide("IMG{{{index}}}"),
    "angles": wide("{angle}"),
    "no header": wide("", null="NaN"),
    "depths rounded until they repeat": wide("IMG[{index}]", decimals=2),
    "semicolons": semicolons,
    "wellcad": wellcad,
    "split": split,
    "techlog": techlog,
    "las array": las("FMI_DYN[{}]"),
    "las sectors": las("ABDC{}M"),
    "dlis in m": dlis("FMI_STAT", "m", 1),
    "dlis in ft": dlis("NGI STATIC IMAGE", "ft", FOOT, null=-999.25),
    "dlis upward in 0.1 in": dlis("FMI_STA", "0.1 in", TENTH_INCH, -1),
}


def run_files(files, output, *flags):
    command("fmi", "run", *files, "--diameter", "8.5in", "--no-plots", "-o", output, *flags)
    result = curves(output / "image_curves.csv")
    result["DEPT"] *= FOOT if summary(output)["depth_unit"] == "ft" else 1
    return tifffile.imread(output / "labels.tif"), result


@pytest.fixture(scope="module")
def expected(levels, tmp_path_factory):
    folder = tmp_path_factory.mktemp("plain")
    return run_files(WITH_DEPTHS["npz"](folder / "image", *levels), folder / "out", "--kind", "static")


def assert_same(result, expected, share=2e-4):
    assert (expected[0] == 1).any()
    assert (expected[0] == 2).any()
    assert (result[0] != expected[0]).mean() <= share
    for name in ("DEPT", "COVER", "PHI_VUG", "PHI_FRAC"):
        length = min(len(result[1][name]), len(expected[1][name]))
        assert length >= len(expected[1][name]) - 1
        np.testing.assert_allclose(result[1][name][-length:], expected[1][name][-length:], atol=50 * share)


@pytest.mark.parametrize("form", WITH_DEPTHS)
def test_every_form_with_depths_gives_the_same_result(form, levels, expected, tmp_path):
    files = WITH_DEPTHS[form](tmp_path / "puits n°1", *levels)
    assert_same(run_files(files, tmp_path / "out", "--kind", "static"), expected)


def coloured(values, name, gap):
    rgb = colormaps[name](255 - np.nan_to_num(values).astype(int), bytes=True)[..., :3]
    rgb[np.isnan(values)] = gap
    return rgb


def picture(make, form):
    return saved(lambda file, values, _: make(values).save(file, form))


def with_palette(values):
    image = Image.fromarray((255 - np.nan_to_num(values)).astype(np.uint8))
    image.putpalette(colormaps["afmhot"](np.arange(256), bytes=True)[:, :3].tobytes())
    return image


def transparent(values):
    return Image.fromarray(np.dstack([coloured(values, "afmhot", 0), 255 * np.isfinite(values).astype(np.uint8)]))


def deep(values):
    return (257 * (255 - np.nan_to_num(values, nan=0))).astype(np.uint16)


PICTURES = {
    "grey, black gaps": picture(lambda values: Image.fromarray(coloured(values, "gray", 0)).convert("L"), "PNG"),
    "16-bit, white gaps": picture(lambda values: Image.fromarray(deep(values)), "PNG"),
    "palette": picture(with_palette, "PNG"),
    "heat, pale blue gaps": picture(lambda values: Image.fromarray(coloured(values, "afmhot", (200, 225, 255))), "BMP"),
    "viridis, white gaps": picture(lambda values: Image.fromarray(coloured(values, "viridis", 255)), "TIFF"),
    "transparent gaps": picture(transparent, "PNG"),
    "16-bit LZW": saved(lambda file, values, _: Image.fromarray(deep(values)).save(file, "TIFF", compression="tiff_lzw")),
    "float": saved(lambda file, values, _: tifffile.imwrite(file, (1 - values / 255).astype(np.float32))),
    "float strips": saved(lambda file, values, _: tifffile.imwrite(file, 255 - values, compression="zlib", rowsperstrip=33)),
    "npy": saved(lambda file, values, _: np.save(file, -values)),
}  # fmt: skip


@pytest.mark.parametrize("form", PICTURES)
def test_every_picture_gives_the_same_result(form, levels, expected, tmp_path):
    files, depth = PICTURES[form](tmp_path / "چاه.png", *levels), levels[1]
    result = run_files(
        files, tmp_path / "out", "--top", f"{depth[0]}m", "--bottom", f"{depth[-1]}m", "--kind", "picture"
    )
    assert_same(result, expected, share=1e-3)


def read(path, notes=None, **image):
    return read_image(path, Settings.model_validate({"image": image}), notes)


def test_a_jpeg_keeps_its_gaps(levels, tmp_path):
    Image.fromarray(coloured(levels[0], "afmhot", (200, 225, 255))).save(tmp_path / "a.jpg", quality=90)
    pixels = read(tmp_path / "a.jpg", top="0m", bottom="1.6m").pixels[:]
    assert np.isnan(pixels[np.isnan(levels[0])]).mean() > 0.99
    assert np.isnan(pixels).mean() < 1.6 * np.isnan(levels[0]).mean()
    assert np.nanmean(np.abs(255 - pixels - levels[0])) < 6


def test_black_rock_is_not_a_black_gap(levels, tmp_path):
    values = levels[0].copy()
    values[100:200] = np.where(np.isnan(values[100:200]), np.nan, 255)
    Image.fromarray(coloured(values, "gray", 0)).save(tmp_path / "a.png")
    assert (np.isnan(read(tmp_path / "a.png", top="0m", bottom="1.6m").pixels[:]) != np.isnan(values)).mean() < 0.01


def test_a_figures_grid_is_not_rock(tmp_path):
    picture = np.random.default_rng(0).normal(150, 12, (400, 180))
    picture[:, [45, 90, 135]] *= 0.6
    picture[100:220, 20] *= 0.6  # a joint
    Image.fromarray(picture.astype(np.uint8)).save(tmp_path / "a.png")
    image = read(tmp_path / "a.png", top="0m", bottom="1.6m")
    assert np.flatnonzero(np.isnan(image.pixels[:]).any(axis=0)).tolist() == [45, 90, 135]
    assert [line for line in image.notes.assumptions if "grid" in line]


def test_a_picture_of_over_a_million_rows(tmp_path):
    pixels = np.random.default_rng(0).integers(0, 256, (1_100_000, 8), np.uint8)
    Image.fromarray(pixels).save(tmp_path / "tall.png", compress_level=0)
    image = read(tmp_path / "tall.png", top="0m", bottom="2200m")
    np.testing.assert_array_equal(image.read(np.arange(1_099_000, 1_100_000)), pixels[-1000:])


def test_missing_repeated_and_uneven_depths():
    depth = 10 + 0.005 * np.r_[0:20, 19, 30:50, 50.4, 51.1, 52:60]
    image = ImageLog(np.repeat(np.arange(len(depth), dtype=np.float32)[:, None], 8, axis=1), depth, "static")
    np.testing.assert_equal(image.read(np.arange(image.rows))[:, 0], np.r_[0:20, [np.nan] * 10, 21:51])
    assert len(image.own_rows) == len(depth)
    assert len(image.notes.warnings) == 2


@pytest.mark.parametrize(
    ("names", "chosen", "kind"),
    [
        ("FMI_DYN FMI_STAT ARRAY_WBI_IMGCAL", "ARRAY_WBI_IMGCAL", "conductivity"),
        ("FMI_DYN FMI_STAT", "FMI_STAT", "static"),
        ("WAVEFORM CMI_DYN", "CMI_DYN", "dynamic"),
        ("FCA1 AWBK", "AWBK", "amplitude"),
        ("AWCN", "AWCN", "amplitude"),
    ],
)
def test_the_channel_is_chosen_by_its_name_whatever_its_unit(names, chosen, kind, levels, tmp_path):
    values, depth = levels[0][:20], levels[1][:20]
    channels = {name: (values, "" if name == "WAVEFORM" else "ohm.m") for name in names.split()}
    image = read(write_dlis(tmp_path / "a.dlis", [{"TDEP": (depth, "m")} | channels]))
    assert (image.channel, image.kind) == (chosen, kind)


def test_of_two_passes_the_longer_is_used_and_the_other_can_be_chosen(well, tmp_path):
    path, notes = write_dlis(tmp_path / "a.dlis", as_logged(well, slice(20)), as_logged(well, slice(60))), Notes()
    assert read(path, notes).rows == 60
    assert any("ARRAY_WBI_IMGCAL:2" in note for note in notes.assumptions)
    assert read(path, channel="array_wbi_imgcal:2").rows == 20
    assert "logical file 2" in command("fmi", "info", path).stdout


def test_the_hole_and_the_logs_come_from_the_dlis_file(well, well_files, tmp_path):
    fast, slow = as_logged(well)
    steady = np.ones(len(slow["TDEP"][0]))
    del slow["CALI"]
    slow |= {
        "C1_S": (8.4 * steady, "in"),
        "C2_S": (8.6 * steady, "in"),
        "DEVIM_S": (20 * steady, "deg"),
        "HAZIM_S": (75 * steady, "deg"),
    }
    path = write_dlis(
        tmp_path / "a.dlis", [fast, slow], well="CAFX", parameters={"BS": (8.5, "in"), "RMFS": (0.05, "ohm.m")}
    )
    path.write_bytes(path.read_bytes().replace(b"CAFX", "CAFÉ".encode("latin-1")))
    command("fmi", "run", path, "--logs", path, "-o", tmp_path / "a", "--no-plots")
    np.savez(tmp_path / "b.npz", image=well.image, depth=well.depth)
    given = (
        "--config",
        well_files / "well.toml",
        "--deviation",
        20,
        "--hole-azimuth",
        75,
        "--logs",
        well_files / "logs.las",
    )
    command("fmi", "run", tmp_path / "b.npz", *given, "-o", tmp_path / "b", "--no-plots")
    assert summary(tmp_path / "a")["well"] == "CAFÉ"
    for ours, theirs in zip(*(rows(tmp_path / name / "dips.csv") for name in "ab"), strict=True):
        assert float(ours["depth"]) * FOOT == pytest.approx(float(theirs["depth"]), abs=2e-4)
        for name in ("true_dip", "true_azimuth", "aperture_mm"):
            assert float(ours[name] or 0) == pytest.approx(float(theirs[name] or 0), abs=0.02)
    np.testing.assert_allclose(*(curves(tmp_path / name / "porosity.csv")["PHI_MAT"] for name in "ab"), atol=1e-4)


def test_a_dlis_frame_is_the_same_in_blocks_and_through_the_public_call(well, tmp_path, monkeypatch):
    path = write_dlis(tmp_path / "a.dlis", as_logged(well, slice(50)))
    monkeypatch.setattr("petro.io.formats.dlis._BLOCK_BYTES", 5000)
    np.testing.assert_array_equal(read(path).read(np.arange(50)), well.image[:50])
    monkeypatch.setattr("petro.io.formats.dlis._record_index", lambda frame: None)
    np.testing.assert_array_equal(read(path).read(np.arange(50)), well.image[:50])


@pytest.mark.parametrize("names", ["FCA1 FCA2 FCD4", "PAD_1 FLAP_1"])
def test_raw_buttons_are_refused(names, tmp_path):
    frame = {"TDEP": (np.arange(20.0), "0.1 in")} | {name: (np.ones((20, 12)), "") for name in names.split()}
    message = refusal("fmi", "run", write_dlis(tmp_path / "raw.dlis", [frame]), "-o", tmp_path / "out")
    assert "oriented image" in message
    assert names.replace(" ", ", ") in message


@pytest.mark.parametrize(("rows", "columns"), [(5_000_001, 100), (100, 4097), (4_000_000, 360)])
def test_a_picture_past_the_limits_is_refused_from_its_header(rows, columns, tmp_path):
    def chunk(data):
        return struct.pack(">I", len(data) - 4) + data + struct.pack(">I", zlib.crc32(data))

    header = b"IHDR" + struct.pack(">IIBBBBB", columns, rows, 8, 0, 0, 0, 0)
    (tmp_path / "a.png").write_bytes(b"\x89PNG\r\n\x1a\n" + chunk(header) + chunk(b"IDAT"))
    with pytest.raises(InputError, match="past the limit"):
        read(tmp_path / "a.png")


def test_an_array_or_a_table_past_the_limits_is_refused(tmp_path):
    with (tmp_path / "a.npy").open("wb") as file:
        np.lib.format.write_array_header_1_0(file, {"descr": "<f4", "fortran_order": False, "shape": (6_000_000, 360)})
    text(tmp_path / "a.csv", *[",".join(["1"] * 4099)] * 3)
    for name in ("a.npy", "a.csv"):
        with pytest.raises(InputError, match="past the limit"):
            read(tmp_path / name)


def test_pickles_are_never_loaded(tmp_path):
    np.savez(tmp_path / "a.npz", image=np.array([{}], object))
    with pytest.raises(InputError, match="pickled"):
        read(tmp_path / "a.npz")


@pytest.mark.parametrize(("value", "cause"), [(np.nan, "every value is null"), (7.0, "same value")])
def test_an_image_with_nothing_in_it(value, cause, levels, tmp_path):
    files = WITH_DEPTHS["npz"](tmp_path / "a.npz", np.full((400, 60), value), levels[1])
    assert cause in refusal("fmi", "run", *files, "--kind", "static", "--diameter", 8.5, "-o", tmp_path / "out")


@pytest.mark.parametrize(
    "form", ["npz", "npy records", "brackets", "techlog", "las array", "dlis in m", "palette", "float"]
)
def test_a_truncated_image_is_refused(form, levels, tmp_path):
    (path,) = (WITH_DEPTHS | PICTURES)[form](tmp_path / "image", *levels)
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 3 // 5 + 1])
    assert "truncated" in refusal("fmi", "run", path, "--kind", "static", "--diameter", 8.5, "-o", tmp_path / "out")


def test_files_of_the_wrong_type(well_files, tmp_path):
    (tmp_path / "empty.png").touch()
    (tmp_path / "report.dlis").write_bytes(b"%PDF-1.7 ...")
    causes = {
        tmp_path / "empty.png": "empty",
        tmp_path / "report.dlis": "PDF",
        well_files / "logs.las": "--logs",
        tmp_path: "folder",
    }
    for path, cause in causes.items():
        assert cause in refusal("fmi", "run", path, "-o", tmp_path / "out")
    assert "NPZ" in refusal("petro", "run", well_files / "image.npz", "-o", tmp_path / "out")


@pytest.mark.parametrize("form", [*WITH_DEPTHS, *PICTURES])
def test_damaged_images_give_an_input_error_or_an_image(form, levels, tmp_path):
    files = (WITH_DEPTHS | PICTURES)[form](tmp_path / "image", levels[0][:30, :24], levels[1][:30])
    place = {"top": "0m", "bottom": "1m"} if form in PICTURES else {}
    assert count_refusals(files[0], lambda: read(files, kind="static", **place).read(np.arange(8))) > 0


def test_damaged_dlis_logs_give_an_input_error_or_a_table(well, tmp_path):
    path = write_dlis(tmp_path / "a.dlis", as_logged(well, slice(10)), parameters={"BS": (8.5, "in")})
    assert count_refusals(path, lambda: (read_logs(path), read(path))) > 0

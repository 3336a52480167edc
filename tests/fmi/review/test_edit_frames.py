"""Edits stay on their rock when a picture is given other depths, another crop or another diameter."""

import json
import shutil

import numpy as np
import pytest
import tifffile
from PIL import Image
from playwright.sync_api import expect

from fmi.core.geometry import Sinusoid
from fmi.pores.label import Label
from tests.browser import reviewing
from tests.fmi.review.well import STRONG, on_trace, saved_edits
from tests.helpers import GRID, command, refusal, rock, rows, summary, trace

PLACE = {"--top": "1000m", "--bottom": "1001.1975m", "--diameter": "216mm"}  # 480 rows
DAB = {"action": "paint", "stroke": [[90, 1000.9]], "width_mm": 20, "label": "vug"}
DAB_PIXEL = 360, 67
REJECT = {
    "action": "pick",
    "at": Sinusoid.of_plane(*STRONG, GRID.radius),
    "was": "conductive_fracture",
    "status": "rejected",
}


@pytest.fixture(scope="module")
def picture(tmp_path_factory):
    pixels, depth = rock(1.2)
    path = tmp_path_factory.mktemp("picture") / "wall.png"
    Image.fromarray((280 - 0.8 * (pixels + 180 * trace(depth, *STRONG))).clip(5, 240).astype(np.uint8)).save(path)
    return path


def arguments(picture, folder, *flags, **changes):
    place = PLACE | {f"--{name}": value for name, value in changes.items()}
    return "fmi", "run", picture, *sum(place.items(), ()), "--jobs", 1, "--overwrite", "-o", folder, *flags


@pytest.fixture(scope="module")
def first(picture, tmp_path_factory):
    folder = tmp_path_factory.mktemp("framed") / "out"
    command(*arguments(picture, folder))
    assert len(rows(folder / "dips.csv")) == 1
    return folder


def edits_file(folder, *edits, framed=True):
    frame = {"frame": {"top": 1000, "bottom": 1001.1975, "size": [270, 480]}} if framed else {}
    (folder / "edits.json").write_text(json.dumps({"format_version": 1, "edits": edits} | frame))
    return "--no-plots", "--edits", folder / "edits.json"


def painted_at(folder):
    return np.argwhere(tifffile.imread(folder / "labels.tif") == Label.VUG).mean(axis=0)


@pytest.mark.parametrize(
    ("changes", "crop", "pixel"),
    [
        ({"diameter": "12in"}, (), DAB_PIXEL),
        ({"top": "1000.05m"}, (), DAB_PIXEL),
        ({"top": "3300ft", "bottom": "3304ft"}, (), DAB_PIXEL),
        ({"top": "1001.1975m", "bottom": "1000m"}, (), (479 - 360, 67)),
        ({"bottom": "1001.1m"}, ("--crop", 2, 40, 270, 480), (320, 65)),
    ],
)
def test_edits_follow_their_rock(picture, tmp_path, changes, crop, pixel):
    told = command(*arguments(picture, tmp_path / "out", *edits_file(tmp_path, DAB, REJECT), *crop, **changes)).stderr
    assert painted_at(tmp_path / "out") == pytest.approx(pixel, abs=1)
    assert rows(tmp_path / "out" / "dips.csv") == []
    assert ("moved with their rock" in told) == ("diameter" not in changes)


def test_a_crop_that_edits_cannot_follow_is_refused(picture, tmp_path):
    drawn = {"action": "add", "curve": REJECT["at"], "type": "bed"}
    for edit, cause in ((DAB, "is cut off"), (drawn, "no sinusoid")):
        flags = *edits_file(tmp_path, edit), "--crop", 90, 0, 270, 480
        assert cause in refusal(*arguments(picture, tmp_path / "out", *flags))


def test_edits_with_no_frame_keep_that_of_their_run_through_reruns_into_its_folder(picture, first, tmp_path):
    folder = shutil.copytree(first, tmp_path / "out")
    flags = edits_file(folder, DAB, framed=False)
    command(*arguments(picture, folder, "--no-plots", top="1000.05m"))
    command(*arguments(picture, folder, *flags, top="1000.1m"))
    assert painted_at(folder) == pytest.approx(DAB_PIXEL, abs=1)
    assert summary(folder)["edits"] == 1


def test_both_viewers_follow_new_depths(viewer, picture, first, tmp_path):
    page, folder = viewer.page, shutil.copytree(first, tmp_path / "out")
    viewer.open((folder / "report.html").as_uri())
    viewer.click_wall("dynamic", *on_trace(STRONG, 130))
    viewer.press("a")
    edits_file(folder, DAB)
    command(*arguments(picture, folder, top="1000.05m", bottom="1001.2475m"))
    page.reload()
    expect(page.locator("#reviewed")).to_have_text("1 of 1")

    with reviewing(folder, "--jobs", 1) as (_, address):
        viewer.open(address)
        viewer.click_wall("static", 90, 1000.95)
        viewer.press("3")
    assert saved_edits(folder)[0]["stroke"] == [pytest.approx([90, 1000.95])]
    assert saved_edits(folder)[1]["was"] == "vug"
    assert json.loads((folder / "edits.json").read_text())["frame"]["top"] == 1000.05

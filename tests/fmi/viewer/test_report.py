"""The printed composite, and the viewer in a real browser."""

import numpy as np
import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from fmi.plot.statistics import pole_on_net
from petro.io.results.write import write_las
from tests.browser import CHROMIUM, browser_page
from tests.helpers import GRID, command, curves, disc, rock, rows, summary, table, trace

NAME = "<img src=x onerror=alert(1)></script> $x^$ چاه"
STRONG, FAINT = (1000.5, 50, 100), (1001.2, 40, 250)  # depth, dip, azimuth
HOLE = [
    "--kind",
    "conductivity",
    "--diameter",
    "216mm",
    "--rm",
    "0.05",
    "--reference",
    "north",
    "--deviation",
    "25",
    "--hole-azimuth",
    "70",
    "--set",
    "planes.least_visible=0.4",
]

needs_browser = pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not on PATH")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A well with a nearly whole fracture, and a quarter of one, which `HOLE` sets too short to be picked."""
    folder = tmp_path_factory.mktemp("report")
    pixels, depth = rock(12)
    pixels += 900 * trace(depth, *STRONG) * (GRID.theta > 0.4)
    pixels += 300 * trace(depth, *FAINT) * (np.abs(GRID.theta - 2) < 0.8)
    pixels[disc(depth, 1000.9, 200, 0.02)] = 2000
    pixels[4000:4100] = np.nan
    np.savez(folder / "image.npz", image=pixels, depth=depth)
    logs = table(np.arange(1000, 1012, 0.1524), GR=20, RHOB=2.5, NPHI=0.12)
    logs.well = NAME
    write_las(logs, folder / "logs.las")
    command("fmi", "run", folder / "image.npz", *HOLE, "--logs", folder / "logs.las", "-o", folder / "out #1")
    return folder


@pytest.fixture
def viewer(folder):
    with browser_page() as viewer:
        viewer.open((folder / "out #1" / "report.html").as_uri())
        yield viewer
    assert viewer.errors == []
    assert [url for url in viewer.requests if not url.startswith(("file:", "data:", "blob:"))] == []


def click_trace(viewer, plane, azimuth):
    depth, dip, direction = plane
    viewer.click_wall(
        "dynamic", azimuth, depth + GRID.radius * np.tan(np.radians(dip)) * np.cos(np.radians(azimuth - direction))
    )


@needs_browser
def test_edits_in_the_viewer_change_the_fracture_porosity_of_a_rerun(viewer, folder, tmp_path):
    page, before = viewer.page, viewer.picture()
    page.get_by_label("Open fractures").uncheck()
    assert viewer.picture() != before
    page.get_by_label("Open fractures").check()
    assert viewer.picture() == before

    click_trace(viewer, STRONG, 130)
    expect(page.locator("#details")).to_contain_text("conductive fracture")
    page.click("#reject")
    page.click("#add")
    for azimuth in (60, 115, 170):
        page.click("#finish")
        expect(page.locator("#status")).to_contain_text("Click three points")
        click_trace(viewer, FAINT, azimuth)
    click_trace(viewer, FAINT, 300)
    page.click("#finish")
    viewer.settle()
    page.reload()
    expect(page.locator("#edit-count")).to_have_text("Edits: 2")
    with page.expect_download() as download:
        page.click("#download")
    download.value.save_as(tmp_path / "edited.csv")

    command(
        "fmi",
        "run",
        folder / "image.npz",
        *HOLE,
        "--picks",
        tmp_path / "edited.csv",
        "-o",
        tmp_path / "out",
        "--no-plots",
    )
    (clicked,), (rerun,) = rows(tmp_path / "edited.csv"), rows(tmp_path / "out" / "dips.csv")
    assert [float(rerun[name]) for name in ("depth", "apparent_dip", "apparent_azimuth")] == pytest.approx(
        FAINT, abs=1.5
    )
    assert float(rerun["aperture_mm"]) == pytest.approx(0.075, rel=0.15)
    for name in ("true_dip", "true_azimuth"):  # the viewer's rotation is the program's
        assert float(clicked[name]) == pytest.approx(float(rerun[name]), abs=0.01)
    old, new = (curves(path / "image_curves.csv") for path in (folder / "out #1", tmp_path / "out"))
    upper = old["DEPT"] < 1000.85
    assert old["PHI_FRAC"][upper].max() > 0 == new["PHI_FRAC"][upper].max()
    assert np.nanmax(new["P10"][~upper]) > 0 == np.nanmax(old["P10"][~upper])
    assert [row["planar"] for row in rows(tmp_path / "out" / "traces.csv")] == ["true"]


@needs_browser
def test_a_trace_with_no_plane_shows_its_figures(viewer, folder):
    (listed,) = (row for row in rows(folder / "out #1" / "traces.csv") if row["planar"] == "false")
    before = viewer.picture()
    click_trace(viewer, FAINT, 115)
    expect(details := viewer.page.locator("#details")).to_contain_text("length mm")
    shown = details.text_content().partition("length mm")[2].partition("width")[0]
    assert float(shown) == pytest.approx(float(listed["length_mm"]), abs=0.55)  # each is rounded in its own way
    assert viewer.picture() != before


@needs_browser
def test_retype_undo_and_the_quality_filter(viewer, folder):
    page, before = viewer.page, viewer.picture()
    click_trace(viewer, STRONG, 130)
    page.select_option("#type", "resistive_fracture")
    viewer.settle()
    assert "resistive_fracture" in page.evaluate("editedTable()")
    page.click("#undo")
    viewer.settle()
    assert page.evaluate("editedTable()") == (folder / "out #1" / "dips.csv").read_text(encoding="utf-8")
    page.reload()
    assert viewer.picture() == before
    page.locator("#quality").fill("1")
    assert viewer.picture() != before


@needs_browser
def test_moving_about_loads_only_the_tiles_in_view(viewer):
    page = viewer.page
    viewer.settle()
    assert sorted(url.rpartition("/")[2] for url in viewer.requests[1:]) == [
        "dynamic-1-0.jpg",
        "gaps-1-0.png",
        "mask-1-0.png",
        "static-1-0.jpg",
    ]
    viewer.click_wall("static", 200, 1000.9)
    expect(page.locator("#details")).to_contain_text("diameter mm")
    page.fill("#depth", "1006.5")
    page.get_by_role("button", name="Go").click()
    viewer.settle()
    assert page.evaluate("view.top + view.length / 2") == pytest.approx(1006.5)
    assert not [url for url in viewer.requests if "-1-4." in url]
    page.click("#next-flag")
    expect(page.locator("#status")).to_contain_text("1010.0")
    page.click("#zoom-all")
    viewer.settle()
    assert any("static-4-1.jpg" in url for url in viewer.requests)


@needs_browser
def test_the_well_name_stays_text_in_the_viewer(viewer):
    expect(viewer.page.locator("h1")).to_have_text(NAME)
    assert viewer.page.locator("img").count() == 0


def test_the_pdf_is_an_overview_then_pages_at_a_true_scale(folder):
    overview, *pages, _ = PdfReader(folder / "out #1" / "qc" / "composite.pdf").pages
    assert NAME[:-4] in overview.extract_text()
    assert summary(folder / "out #1")["well"] == NAME
    assert len(pages) == 3
    heights = {}
    pages[1].extract_text(visitor_text=lambda text, _, matrix, *__: heights.setdefault(text.strip(), matrix[5]))
    assert (heights["1006"] - heights["1008"]) / 72 * 0.0254 == pytest.approx(2 / 20, rel=1e-3)


def test_scale_paper_and_tracks_can_be_chosen(folder, tmp_path):
    choice = "--scale", "1:10", "--tracks", "dynamic,tadpoles", "--set", "plots.paper=A4", "--stages", 1000.2, 1001
    command("fmi", "run", folder / "image.npz", *HOLE, "--interval", 1000, 1002, *choice, "-o", tmp_path)
    pages = PdfReader(tmp_path / "qc" / "composite.pdf").pages
    assert (len(pages), round(pages[1].mediabox.width)) == (4, 842)
    assert "Scale 1:10" in pages[1].extract_text()
    assert "Dynamic" in pages[1].extract_text()
    assert "Static" not in pages[1].extract_text()


def test_the_net_is_equal_area_and_a_pole_lies_opposite_the_dip():
    bearing, radius = pole_on_net(np.array([0, 60, 90]), np.array([0, 90, 0]))
    assert radius**2 == pytest.approx([0, 0.5, 1])  # a cone of 60 degrees holds half the hemisphere
    assert np.degrees(bearing[1]) == pytest.approx(270)

"""A sign-off holds only while its interval is what was approved."""

import json

import pytest
from playwright.sync_api import expect

from fmi.editing.sign_offs import contents
from tests.browser import reviewing
from tests.fmi.review.well import PALE_VUG, STRONG, VUG, on_trace, pixels_and_depth, saved_edits
from tests.helpers import command, rows, run


def tune(top, bottom, factor=2):
    return {"action": "tune", "key": "vug_cutoff", "top": top, "bottom": bottom, "factor": factor}


@pytest.fixture(scope="module")
def signed():
    """The upper and the lower half of the well."""
    plain = run(*pixels_and_depth())
    halves = (1000, 1001.4), (1001.4, 1003)
    return [{"action": "sign_off", "top": a, "bottom": b, "approved": contents(plain, a, b)} for a, b in halves]


@pytest.mark.parametrize(
    ("later", "sections", "holds"),
    [
        ([], {"image": {"block_m": 1}}, [True, True]),
        ([tune(1001.4, 1003)], {}, [True, False]),
        ([tune(990, 1010), tune(990, 1010, 1)], {}, [True, True]),
        ([], {"vugs": {"min_area_cm2": 10}}, [True, False]),  # the pale vug has 7, and the other 12.6
        ([], {"planes": {"max_dip": 47}}, [False, True]),
        ([{"action": "paint", "stroke": [[VUG[1], VUG[0]]], "width_mm": 60, "label": "matrix"}], {}, [True, True]),
    ],
)
def test_it_is_reopened_by_a_slider_or_a_setting_and_by_nothing_else(signed, tmp_path, later, sections, holds):
    (tmp_path / "edits.json").write_text(json.dumps({"format_version": 1, "edits": signed + later}))
    analysis = run(*pixels_and_depth(), picks={"edits_file": tmp_path / "edits.json"}, **sections)
    assert analysis.to_pandas("signed_off")["still_holds"].tolist() == holds
    assert sum("open again" in text for text in analysis.image.notes.warnings) == holds.count(False)


def test_the_page_reopens_it_until_it_is_signed_again(viewer, folder, arguments, tmp_path):
    page = viewer.page
    with reviewing(folder, "--jobs", 1) as (_, address):
        viewer.open(address)
        viewer.click_wall("dynamic", *on_trace(STRONG, 130))
        page.select_option("#type", "new")
        page.fill("#class-name", "Partially open")
        page.get_by_role("button", name="Use it").click()
        expect(page.locator("#edit-count")).to_have_text("Edits: 1")
        assert saved_edits(folder)[0]["type"] == "conductive_fracture"  # a new class keeps the pick's type

        page.click("#zoom-all")
        viewer.press("s")
        expect(page.locator("#signed")).to_contain_text("3.0 of")
        page.locator("#vug-cutoff").fill("2")
        expect(page.locator("#signed")).to_contain_text("0.0 of")
        expect(page.locator("#idle-list")).to_contain_text("a slider has changed there")
        page.click("#zoom-all")
        viewer.press("s")
        expect(page.locator("#signed")).to_contain_text("3.0 of")
        expect(page.locator("#idle")).to_be_hidden()

    told = command("fmi", "run", *arguments, "--edits", folder / "edits.json", "--no-plots", "-o", tmp_path).stderr
    assert [row["still_holds"] for row in rows(tmp_path / "signed_off.csv")] == ["false", "true"]
    assert "100% of the image is signed off" in told
    assert all(abs(float(row["depth"]) - PALE_VUG[0]) > 0.1 for row in rows(tmp_path / "vugs.csv"))
    assert all("EDITS" in (tmp_path / name).read_text() for name in ("image_curves.las", "porosity.las"))

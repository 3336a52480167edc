"""Edits in report.html, which has no server."""

import json
import shutil

import numpy as np
import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from fmi.editing.edited_pass import with_edits
from fmi.io.check import Check
from fmi.io.edits import parse_edits
from fmi.viewer.report import with_check
from tests.fmi.review.well import MARKUP, PART, SECOND, STRONG, on_trace, pixels_and_depth
from tests.helpers import command, rows, run

STATES = "[...picks.values()].map(({ row }) => `${row.type} ${row.status}`)"
AUTO = "conductive_fracture auto"


@pytest.fixture(scope="module")
def report(arguments, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    command("fmi", "run", *arguments, "--deviation", 25, "--hole-azimuth", 70, "-o", folder)
    return folder


@pytest.fixture
def tab(viewer, report):
    viewer.open((report / "report.html").as_uri())
    return viewer


def downloaded(viewer, button, path):
    with viewer.page.expect_download() as download:
        viewer.page.click(button)
    download.value.save_as(path)
    return path


def load(viewer, field, path):
    viewer.page.set_input_files(field, path)
    viewer.settle()
    return viewer.page.text_content("#status")


def test_a_rerun_into_the_folder_keeps_the_edits_and_lists_the_idle(viewer, report, arguments, tmp_path):
    page, rerun = viewer.page, ("fmi", "run", *arguments[:-4], "--overwrite", "-o", tmp_path / "out")
    shutil.copytree(report, tmp_path / "out")
    viewer.open((tmp_path / "out" / "report.html").as_uri())
    viewer.click_wall("dynamic", *on_trace(STRONG, 130))
    viewer.press("Delete")
    viewer.click_wall("dynamic", *on_trace(SECOND, 130))
    viewer.press("3", "c")
    page.keyboard.insert_text(MARKUP)
    viewer.press("Enter")
    edits = downloaded(viewer, "#download-edits", tmp_path / "edits.json")

    # Now the second pick is the first row, and the edits are in the results only as far as the user gives them.
    tree = json.loads(edits.read_text(encoding="utf-8"))
    edits.write_text(json.dumps(tree | {"edits": tree["edits"][2:]}))
    command(*rerun, "--interval", 1001, 1003, "--edits", edits)
    page.reload()
    viewer.settle()
    assert page.evaluate(STATES) == ["resistive_fracture edited", AUTO]
    expect(page.locator("#idle li")).to_have_text(["The edit of the pick at 1000.500 m: it lies outside the image"])
    expect(page.locator("#edit-count")).to_have_text("Edits: 2")
    viewer.click_wall("dynamic", *on_trace(SECOND, 130))
    expect(page.locator("#comment")).to_have_value(MARKUP)
    assert page.locator("img").count() == 0
    assert "<img" not in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


def test_a_second_tab_adds_to_the_edits_of_the_first(tab):
    other = tab.new_tab()
    tab.click_wall("dynamic", *on_trace(STRONG, 130))
    tab.press("Delete")
    expect(other.page.locator("#edit-count")).to_have_text("Edits: 1")
    other.click_wall("dynamic", *on_trace(SECOND, 130))
    other.press("1")
    expect(tab.page.locator("#edit-count")).to_have_text("Edits: 2")
    tab.page.reload()
    tab.settle()
    assert tab.page.evaluate(STATES) == ["conductive_fracture rejected", "bed edited", AUTO]


def test_no_key_changes_a_pick_that_is_off_screen(tab):
    page = tab.page
    tab.click_wall("dynamic", *on_trace(STRONG, 130))
    page.focus("#type")
    page.select_option("#type", "resistive_fracture")
    tab.press(*["ArrowDown"] * 4)
    tab.press("ArrowDown")
    assert page.evaluate("view.top") > 1000.8
    tab.press("1")
    expect(page.locator("#status")).to_contain_text("off screen")
    assert page.evaluate(STATES) == ["resistive_fracture edited", AUTO, AUTO]
    assert page.evaluate("view.top") < STRONG[0]


def test_an_edited_table_loads_as_edits(tab, report, tmp_path):
    assert load(tab, "#load", report / "dips.csv") == "dips.csv changes nothing."
    tab.click_wall("dynamic", *on_trace(STRONG, 130))
    tab.press("Delete")
    tab.click_wall("dynamic", *on_trace(SECOND, 130))
    tab.page.fill("#comment", MARKUP)
    tab.press("Enter", "1", "p")
    for azimuth in (60, 170, 300):
        tab.click_wall("dynamic", *on_trace(PART, azimuth))
    tab.press("Enter")
    table = downloaded(tab, "#download", tmp_path / "edited.csv")
    assert [row["comment"] for row in rows(table)] == ["", f"'{MARKUP}", ""]
    tab.press(*"zzzz")
    assert tab.page.evaluate(STATES) == [AUTO] * 3

    assert "made 3 edits" in load(tab, "#load", table)
    assert rows(downloaded(tab, "#download", tmp_path / "again.csv"))[1:] == rows(table)[1:]
    assert float(rows(tmp_path / "again.csv")[0]["apparent_dip"]) == pytest.approx(PART[1], abs=1.5)
    table.write_text("depth;type;true_dip;true_azimuth\n1000,5;bed;95;0\n")
    assert "line 2" in load(tab, "#load", table)
    tab.press("z")
    assert tab.page.evaluate(STATES) == [AUTO] * 3


def test_edits_that_come_back_a_second_time_do_not_overrule_later_ones(tab, tmp_path):
    curves = tab.page.evaluate("[...picks.values()].map((pick) => pick.curve)")
    edits = [
        {"step": f"theirs{key}", "action": "pick", "at": at, "was": "conductive_fracture", "status": "rejected"}
        for key, at in enumerate(curves)
    ]
    (path := tmp_path / "edits.json").write_text(json.dumps({"format_version": 1, "edits": edits[:2]}))
    load(tab, "#load", path)
    tab.click_wall("dynamic", *on_trace(STRONG, 130))
    tab.press("Delete")
    path.write_text(json.dumps({"format_version": 1, "edits": edits}))
    assert "made 1 edit." in load(tab, "#load", path)
    assert tab.page.evaluate(STATES) == [AUTO, *["conductive_fracture rejected"] * 2]
    tab.press(*"zzz")
    assert tab.page.evaluate(STATES) == [AUTO] * 3


def test_the_whole_of_a_well_that_begins_at_zero_starts_at_its_top(tab):
    tab.page.evaluate("Object.assign(well, { top: -0.0003, length: 0.5 }); setView(0, 9)")
    assert tab.page.evaluate("[view.top, depthText(view.top)]") == [-0.0003, "0.00 m"]


def test_a_second_set_with_true_dips_lies_on_the_same_traces(tab, report, tmp_path):
    lines = [
        ";".join(row[name] for name in ("depth", "type", "true_dip", "true_azimuth"))
        for row in rows(report / "dips.csv")
    ]
    (tmp_path / "theirs.csv").write_text(
        "\ufeffDepth;Type;True dip;True azimuth\r\n" + "\r\n".join(lines).replace(".", ",")
    )
    load(tab, "#load-reference", tmp_path / "theirs.csv")
    theirs, ours = (
        tab.page.evaluate(f"[...{name}.values()].map((pick) => pick.curve)") for name in ("shown.reference", "picks")
    )
    assert np.array(theirs) == pytest.approx(np.array(ours), abs=2e-4)


def test_the_page_replays_edits_as_the_program_does(tab):
    first, rng = run(*pixels_and_depth()).first_pass, np.random.default_rng(0)
    places, types = [np.array(pick.plane.sinusoid) for pick in first.picks], ["bed", "conductive_fracture"]
    for _ in range(8):
        edits = []
        for _ in range(6):
            near, other = ((places[rng.integers(3)] + rng.normal(0, 0.002, 3)).tolist() for _ in range(2))
            changes = [{"status": one} for one in ("accepted", "rejected", "auto")]
            changes += [{"curve": other}, {"type": "bed"}, {"class_name": "vein"}, {"comment": "why"}]
            edits.append({"action": "pick", "at": near, "was": types[1]} | changes[rng.integers(len(changes))])
        edits.insert(
            rng.integers(6), {"action": "add", "curve": other, "type": types[rng.integers(2)], "class_name": ""}
        )
        own = with_edits(first, parse_edits(json.dumps({"format_version": 1, "edits": edits}), "").edits)
        theirs = tab.page.evaluate(
            "(edits) => [replayEdits(edits).length, Object.fromEntries([...picks].map(([key, { row }]) =>"
            " [key, [row.depth, row.type, row.class, row.status, row.comment]]))]",
            edits,
        )
        expected = {
            str(key): [
                pytest.approx(one.depth, abs=1e-4),
                one.type,
                one.class_name or one.type,
                one.status,
                one.comment,
            ]
            for key, one in own.by_key.items()
        }
        assert theirs == [len(own.idle), expected]


def test_the_display_controls_change_the_picture(tab):
    pictures = [tab.picture()]
    for control, value in (("#contrast", "1"), ("#level", "0.2"), ("#opacity", "0.5")):
        tab.page.locator(control).fill(value)
        pictures.append(tab.picture())
    tab.page.select_option("#palette", "Grey")
    pictures.append(tab.picture())
    tab.page.get_by_label("Tops").uncheck()
    assert len({*pictures, tab.picture()}) == 6
    expect(tab.page.locator("#net-count")).to_have_text("2")
    tab.press("End")
    tab.page.get_by_label("Open fractures").uncheck()
    expect(tab.page.locator("#net-count")).to_have_text("0")


def test_the_pdf_has_a_header(report):
    first, second, _ = (
        " ".join(page.extract_text().split()) for page in PdfReader(report / "qc" / "composite.pdf").pages
    )
    for fact in ("8.50 in (216 mm)", "deviated 25° toward 070°", "water-based, Rm 0.05 ohm.m", "1:20"):
        assert fact in first
        assert fact in second
    warnings = json.loads((report / "summary.json").read_text(encoding="utf-8"))["warnings"]
    assert warnings
    assert all(" ".join(warning.split()[:5]) in first for warning in warnings)
    assert f"Warnings: {len(warnings)}, on page 1" in second


def test_the_verdict_of_a_check_is_shown_and_its_unsteady_intervals_are_visited(viewer, report, tmp_path):
    page = shutil.copytree(report, tmp_path / "out") / "report.html"
    check = Check(lines=["<b>Vugs</b>"], unsteady=[(1002.5, 1002.6, "PHI_VUG")])
    page.write_text(with_check(page.read_text("utf-8"), check), "utf-8")
    viewer.open(page.as_uri())
    expect(viewer.page.locator("#verdict li")).to_have_text("<b>Vugs</b>")
    viewer.press("End", "n")
    expect(viewer.page.locator("#status")).to_contain_text("unsteady PHI_VUG, 1002.50 to 1002.60 m")

"""The review never undoes or changes a user's work in silence, and its figures are those of the files."""

import csv
import io
import json
import random
import shutil

import numpy as np
import pytest
from playwright.sync_api import expect

from fmi.pores.corrections import Mark
from fmi.pores.label import Label
from petro import Flag
from tests.browser import reviewing
from tests.fmi.review.well import PART, SECOND, STRONG, THIRD, VUG, on_trace, saved_edits
from tests.helpers import GRID, command, curves, rows, summary

ROWS = "[...picks.values()].sort((a, b) => a.curve[0] - b.curve[0]).map(({ row }) => row)"


@pytest.fixture
def live(viewer, folder):
    with reviewing(folder, "--jobs", 1) as (_, address):
        viewer.open(address)
        viewer.page.uncheck("#tour-wall")
        viewer.page.click("#zoom-all")
        yield viewer


@pytest.fixture(scope="module")
def report(arguments, tmp_path_factory):
    command("fmi", "run", *arguments, "-o", folder := tmp_path_factory.mktemp("plotted") / "out")
    return folder


@pytest.fixture
def tab(viewer, report):
    viewer.open((report / "report.html").as_uri())
    viewer.page.click("#zoom-all")
    return viewer


def column(viewer, name):
    viewer.settle()
    return [row[name] for row in viewer.page.evaluate(ROWS)]


def apply(viewer):
    with viewer.page.expect_event("load", timeout=120_000):  # a new view in the address is a navigation too
        viewer.page.click("#apply")
    expect(viewer.page.locator("#applied")).to_have_text("Outputs are up to date", timeout=120_000)
    viewer.settle()


def load(viewer, text, field="#load"):
    viewer.page.set_input_files(field, {"name": "mine", "mimeType": "text/plain", "buffer": text.encode()})
    viewer.settle()
    return viewer.page.text_content("#status")


def test_an_edit_of_over_a_million_characters_is_read_again(viewer, folder):
    outlines = [[[10 + step / 100, 1002.95] for step in range(40)]] * 2000
    edit = {"action": "relabel", "outlines": outlines, "was": "vug", "label": "matrix"}
    with reviewing(folder, "--jobs", 1) as (_, address):
        viewer.open(address)
        viewer.page.evaluate("(edit) => save([JSON.parse(edit)])", json.dumps(edit))
    assert max(map(len, (folder / "edits.json").read_text().splitlines())) > 1 << 20
    with reviewing(folder, "--jobs", 1) as (_, address):
        viewer.open(address)
        expect(viewer.page.locator("#edit-count")).to_have_text("Edits: 1")


def test_tuning_the_next_screen_reopens_no_sign_off_and_the_controls_outlive_apply(live, folder):
    page = live.page
    page.evaluate("setView(well.top, 0.95)")
    live.press("s", "b")
    page.select_option("#scope", "screen")
    page.select_option("#brush", "vug")
    page.locator("#vug-cutoff").fill("2")
    apply(live)
    assert [page.input_value("#scope"), page.input_value("#brush")] == ["screen", "vug"]
    expect(page.locator("#paint")).to_have_attribute("aria-pressed", "true")
    page.locator("#vug-cutoff").fill("1")
    live.settle()
    expect(page.locator("#signed")).to_contain_text("1.0 of")
    assert [row["still_holds"] for row in rows(folder / "signed_off.csv")] == ["true"]
    live.press("Home")
    page.locator("#vug-cutoff").fill("2")
    expect(page.locator("#status")).to_contain_text("reopened 1 sign-off.")


def test_a_bad_interval_is_flagged_and_can_be_taken_back(live, folder, first_run):
    live.press("i")
    live.drag("static", (10, 1000.7), (10, 1001.3))
    apply(live)
    porosity = curves(folder / "porosity.csv")
    inside = np.abs(porosity["DEPT"] - 1001) < 0.25
    assert Flag.BAD_HOLE.is_set(porosity["FLAG"][inside]).all()
    assert not Flag.BAD_HOLE.is_set(porosity["FLAG"][np.abs(porosity["DEPT"] - 1001) > 0.4]).any()
    live.press("Escape", "n")
    expect(live.page.locator("#status")).to_contain_text("Flag 1 of")
    live.click_wall("static", 50, 1001)
    live.press("0")
    assert live.page.evaluate("intervalsOf('bad')") == []
    apply(live)
    for name in ("image_curves.csv", "artefacts.csv", "vugs.csv"):
        assert (folder / name).read_text() == (first_run / name).read_text()


def test_the_read_out_is_the_files_and_follows_the_log_which_stays_in_place(live, folder):
    page, written = live.page, curves(folder / "image_curves.csv")
    at, box = np.abs(written["DEPT"] - STRONG[0]).argmin(), page.locator("#log").bounding_box()
    page.mouse.move(*live.on_screen("curves", 180, written["DEPT"][at]))
    told = page.text_content("#readout").split("  ·  ")
    (value,) = (part.split()[-1] for part in told if part.startswith("Fractures") and " to " not in part)
    assert float(value) == pytest.approx(written["PHI_FRAC"][at], rel=0.01)
    live.press("+")
    assert page.text_content("#readout").split("  ·  ")[0] != told[0]
    page.evaluate("say('A long message. '.repeat(60))")
    assert page.locator("#log").bounding_box() == box


def test_an_outline_that_crosses_north_goes_the_short_way():
    def share(*azimuths):
        outline = np.c_[np.radians([*azimuths, *azimuths[::-1]]), [1000, 1000, 1000.1, 1000.1]]
        return Mark(0, Label.MATRIX, 1000, 1000.1, [outline]).area(GRID, 20).mean()

    ours = np.degrees(GRID.theta[[10, 249]]).round(2)
    assert [share(350.1, 20.1), share(0, 360), share(*ours)] == pytest.approx([30 / 360, 1, 240 / 270], abs=0.01)


def test_rejected_picks_stay_so_and_keys_act_on_ticked_rows(tab):
    page = tab.page
    tab.click_wall("dynamic", *on_trace(STRONG, 130))
    tab.press("Delete", "t")
    page.check("#tick-all")
    page.select_option("#bulk-class", "resistive_fracture")
    page.fill("#bulk-comment", "seen")
    page.click("#bulk-accept")
    assert column(tab, "status") == ["rejected", "edited", "edited"]
    assert (column(tab, "comment"), column(tab, "type")) == (["seen"] * 3, ["resistive_fracture"] * 3)
    page.uncheck("#tick-all")
    page.locator("#table-rows input").last.check()
    for control in ("#filter-text", "#filter-status"):
        page.focus(control)
        tab.press("1")
    assert "bed" not in column(tab, "type")
    page.fill("#filter-text", "")
    tab.press("Escape", "1")
    assert column(tab, "type") == ["resistive_fracture", "resistive_fracture", "bed"]


def type_plane(page, *values):
    for name, value in zip(("depth", "true_dip", "true_azimuth"), values, strict=True):
        page.fill(f"#typed-{name}", str(value))


def test_what_is_typed_is_kept_and_a_plane_added_beside_another_leaves_it(live, folder):
    page = live.page
    live.click_wall("dynamic", *on_trace(STRONG, 130))
    page.fill("#comment", "first")
    page.fill("#typed-true_dip", "52")
    page.click("#accept")
    live.press("p")
    type_plane(page, STRONG[0] + 0.004, 52, STRONG[2])
    page.select_option("#type", "conductive_fracture")
    page.click("#finish")
    live.click_wall("dynamic", *on_trace(SECOND, 130))
    page.fill("#typed-true_dip", "95")
    page.click("#accept")
    expect(page.locator("#status")).to_contain_text("True dip:")
    page.fill("#typed-true_dip", "90")
    page.select_option("#type", "bed")
    expect(page.locator("#status")).to_contain_text("steeper than 89°")
    page.fill("#typed-true_dip", "37")
    apply(live)
    written = [(round(float(row["true_dip"])), row["type"][:3], row["comment"]) for row in rows(folder / "dips.csv")]
    assert written == [(52, "con", "first"), (52, "con", ""), (37, "bed", ""), (THIRD[1], "con", "")]


def test_a_table_makes_a_round_trip(tab):
    tab.press("p")
    type_plane(tab.page, *PART)
    tab.page.fill("#typed-from", "60")
    tab.page.fill("#typed-to", "200")
    tab.press("Enter")
    table = list(csv.DictReader(io.StringIO(tab.page.evaluate("editedTable()"))))
    table[0]["true_dip"], table[2]["status"], table[3]["status"] = "61", "rejected", "accepted"
    lines = [",".join(table[0]), *(",".join(row.values()) for row in table)]
    tab.press("z")
    assert "made 4 edits" in load(tab, "\n".join(lines))
    assert column(tab, "status") == ["edited", "edited", "rejected", "accepted"]
    assert (column(tab, "true_dip")[0], column(tab, "visible_azimuths")[1]) == (61, "60.00-200.00")
    assert "no picks" in load(tab, lines[0])


@pytest.mark.parametrize("where", ["tab", "live"])
def test_undone_edits_stay_undone_and_another_images_are_refused(request, where):
    viewer = request.getfixturevalue(where)
    viewer.press("j", "r")
    copy = viewer.page.evaluate("editsFile()")
    if where == "live":
        copy = (request.getfixturevalue("folder") / "edits.json").read_text()
    for keys in ("z", "a"):
        viewer.press(keys)
        assert load(viewer, copy) == "mine changes nothing."
    assert "was made on other.npz" in load(viewer, copy.replace("image.npz", "other.npz"))


def test_an_overlay_lists_what_is_missed_and_extra_and_outlives_a_reload(tab):
    planes = [(STRONG, "conductive_fracture"), (SECOND, "conductive_fracture"), (PART, "faint_bed")]
    lines = ["{},{},{},".format(*plane) + kind for plane, kind in planes]
    load(tab, "\n".join(["depth,true_dip,true_azimuth,type", *lines]), "#load-reference")
    tab.page.reload()
    expect(tab.page.locator("#compare-count")).to_have_text("2 paired, 1 missed, 1 extra")
    tab.page.click("#compare-next")
    expect(tab.page.locator("#status")).to_contain_text("Missed: bed at 1001.15")


def test_a_double_click_accepts_one_and_a_new_type_keeps_the_place(tab):
    tab.page.select_option("#order", "depth")
    tab.press("j")
    tab.page.dblclick("#accept")
    assert column(tab, "status") == ["accepted", "auto", "auto"]
    tab.press("1", "j")
    assert tab.page.evaluate("picks.get(shown.pick).row.depth") == pytest.approx(THIRD[0], abs=0.01)


def test_a_box_begun_beside_the_image_takes_artefacts_back(live, folder):
    live.click_wall("static", VUG[1], VUG[0])
    live.press("3")
    live.page.keyboard.down("Shift")
    live.drag("static", (-8, VUG[0] - 0.08), (260, VUG[0] + 0.08))
    live.page.keyboard.up("Shift")
    expect(live.page.locator("#for-group")).to_contain_text("1 artefact")
    live.press("1")
    assert [saved_edits(folder)[-1][key] for key in ("was", "label")] == ["artefact", "vug"]


def test_after_random_work_the_files_equal_the_page(viewer, report, tmp_path_factory):
    folder, dice = shutil.copytree(report, tmp_path_factory.mktemp("copy") / "out"), random.Random(3)
    page = viewer.page

    def add():
        viewer.press("Escape", "p")
        type_plane(page, dice.uniform(1000.2, 1002.8), dice.randrange(5, 70), dice.randrange(360))
        viewer.press("Enter")

    def paint():
        viewer.press("Escape", dice.choice("bi"))
        viewer.drag("static", (90, depth := dice.uniform(1000.1, 1002.7)), (120, depth + 0.1))

    def reload():
        page.reload()
        viewer.settle()

    keys = [lambda keys=keys: viewer.press("Escape", *keys) for keys in ("ja", "jr", "j1", "j3", "z", "zz", "y")]
    steps = [*dice.choices([add, paint, reload, *keys], k=20), lambda: apply(viewer)]
    dice.shuffle(steps)
    with reviewing(folder, "--jobs", 1) as (_, address):
        viewer.open(address)
        for step in steps:
            page.evaluate("setView(well.top, well.length)")
            step()
        apply(viewer)
        shown = [row for row in page.evaluate(ROWS) if row["status"] != "rejected"]
        page.click("#zoom-all")
        viewer.settle()
        vugs = page.evaluate(
            "data.tracks.find(({ name }) => name === 'curves').series.filter(({ label }) => label === 'Vugs')"
            ".map(({ x, limits }) => x.map((share) => share === null ? NaN : share * limits[1]))[0]"
        )
    written = rows(folder / "dips.csv")
    assert [(row["type"], row["status"]) for row in written] == [(row["type"], row["status"]) for row in shown]
    assert [float(row["true_dip"]) for row in written] == pytest.approx([row["true_dip"] for row in shown], abs=0.01)
    assert vugs == pytest.approx(curves(folder / "image_curves.csv")["PHI_VUG"], abs=2e-4, nan_ok=True)
    record = summary(folder)
    assert record["edits"] == len(saved_edits(folder)) > 3
    assert (record["files"], [one for one in record["warnings"] if "pictures" in one]) == (summary(report)["files"], [])

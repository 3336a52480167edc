"""`fmi review`, as a user works it in Chromium."""

import io
import json

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from PIL import Image
from playwright.sync_api import expect

from fmi import Label
from fmi.plot.pictures import LABEL_COLOURS
from tests.browser import reviewing
from tests.fmi.review.well import HOLE, MARKUP, PALE_VUG, PART, SECOND, STRONG, THIRD, VUG, on_trace, saved_edits
from tests.helpers import GRID, command, curves, disc, rock, rows, summary, trace

PICKS = "[...picks.values()].sort((a, b) => a.key - b.key).map(({ row }) => ({ ...row, set: 0 }))"


def curve_at(viewer, track, label, depth):
    return viewer.page.evaluate(
        "([name, label, depth]) => { const one = data.tracks.find((track) => track.name === name).series"
        ".find((series) => series.label === label); const at = firstBelow(data.axes[one.axis], depth - 1e-6);"
        " return (one.x[at] - (one.base?.[at] ?? 0)) * one.limits[1]; }",
        [track, label, depth],
    )


def correct_picks(viewer):
    page = viewer.page
    page.uncheck("#tour-wall")
    viewer.press("j")
    assert page.evaluate("picks.get(shown.pick).row.depth") == pytest.approx(THIRD[0], abs=0.002)  # the most doubtful
    viewer.press("a")
    assert page.evaluate("picks.get(shown.pick).row.depth") < THIRD[0] - 0.1  # it moves on, to either whole plane
    viewer.press("Home")
    viewer.click_wall("dynamic", *on_trace(SECOND, 130))
    viewer.press("r", "Home")
    viewer.click_wall("dynamic", *on_trace(STRONG, 130))
    azimuth, depth = on_trace(STRONG, 60)
    viewer.drag("dynamic", (azimuth, depth), (azimuth, depth + 0.02))
    page.select_option("#type", "new")
    page.fill("#class-name", MARKUP)
    page.select_option("#class-type", "conductive_fracture")
    page.get_by_role("button", name="Use it").click()
    expect(page.locator("#type option:checked")).to_have_text(f"4 {MARKUP}")
    viewer.press("c")
    page.keyboard.type("rs1 ")  # these are commands anywhere else
    page.keyboard.insert_text(MARKUP)
    viewer.press("Enter", "p")
    for azimuth in (70, 115, 160, 300):
        viewer.click_wall("dynamic", *on_trace(PART, azimuth))
    viewer.press("Enter", "3")


def correct_the_wall(viewer):
    page, before = viewer.page, viewer.picture()
    assert min(curve_at(viewer, track, "Vugs", VUG[0]) for track in ("curves", "porosity")) > 0.001
    viewer.click_wall("static", VUG[1], VUG[0])
    expect(page.locator("#details")).to_contain_text("diameter mm40")
    viewer.press("0")
    assert [curve_at(viewer, track, "Vugs", VUG[0]) for track in ("curves", "porosity")] == [0, 0]
    assert viewer.picture() != before
    viewer.press("b")
    page.select_option("#brush", "vug")
    page.locator("#brush-width").fill("20")
    viewer.drag("static", (100, 1000.15), (160, 1000.15))
    assert curve_at(viewer, "curves", "Vugs", 1000.15) > 0.02
    viewer.press("End", "i")
    viewer.drag("static", (10, 1002.6), (10, 1002.9))
    assert curve_at(viewer, "curves", "Vugs", PALE_VUG[0]) > 0.005
    page.select_option("#scope", label="Lower")
    page.locator("#vug-cutoff").fill("2")
    page.locator("#trace-sensitivity").fill("-0.5")
    viewer.settle()
    assert curve_at(viewer, "curves", "Vugs", PALE_VUG[0]) == 0
    viewer.press("s")


def test_every_kind_of_edit_outlives_a_killed_server_and_applies_as_a_run_does(viewer, folder, arguments, tmp_path):
    page = viewer.page
    with reviewing(folder, "--jobs", 1) as (server, address):
        viewer.open(address)
        correct_picks(viewer)
        correct_the_wall(viewer)
        viewer.press("b")
        viewer.drag("static", (100, 1001.9), (160, 1001.9))
        viewer.press("z", "Home")
        picks, made, picture = page.evaluate(PICKS), saved_edits(folder), viewer.picture()
        server.kill()
        expect(page.locator("#warning")).to_contain_text("does not answer")
        viewer.press("s")
        expect(page.locator("#status")).to_contain_text("Not saved")
    assert {one["action"] for one in made} == {"pick", "add", "relabel", "paint", "bad", "tune", "sign_off"}

    with reviewing(folder, "--jobs", 1) as (_, address):
        viewer.open(address)
        viewer.press("Home")
        assert (page.evaluate(PICKS), saved_edits(folder)) == (picks, made)
        assert viewer.picture() == picture
        expect(page.locator("#edit-count")).to_have_text(f"Edits: {len(made)}")
        expect(page.locator("#redo")).to_be_enabled()
        expect(page.locator("#reviewed")).to_have_text("4 of 4")
        expect(page.locator("#idle")).to_be_hidden()
        viewer.press("t")
        expect(page.locator("#table-rows td.comment").first).to_have_text(f"rs1 {MARKUP}")
        assert page.locator("img, b").count() == 0
        shown = curve_at(viewer, "curves", "Vugs", 1000.15)
        page.click("#apply")
        expect(page.locator("#applied")).to_have_text("Outputs are up to date", timeout=120_000)

    command("fmi", "run", *arguments, "--edits", folder / "edits.json", "--no-plots", "-o", tmp_path)
    results = sorted(set(summary(tmp_path)["files"]) - {"summary.json", "params.toml"})
    assert {"dips.csv", "labels.tif", "porosity.las", "zones.csv"} < set(results)
    assert [name for name in results if (folder / name).read_bytes() != (tmp_path / name).read_bytes()] == []
    assert summary(folder)["totals"] == summary(tmp_path)["totals"]
    for told in ("assumptions", "warnings"):
        assert sorted(summary(folder)[told]) == sorted(summary(tmp_path)[told])
    written = curves(folder / "image_curves.csv")
    assert written["PHI_VUG"][written["DEPT"] == 1000.15] == pytest.approx([shown], abs=2e-4)
    moved, added, accepted = rows(folder / "dips.csv")
    assert (moved["class"], moved["comment"], moved["status"]) == (f"'{MARKUP}", f"rs1 {MARKUP}", "edited")
    assert float(moved["depth"]) == pytest.approx(STRONG[0] + 0.02 / 3, abs=0.002)  # one handle of three was moved
    assert (added["type"], float(added["apparent_dip"])) == ("resistive_fracture", pytest.approx(PART[1], abs=1.5))
    assert (accepted["status"], float(accepted["depth"])) == ("accepted", pytest.approx(THIRD[0], abs=0.002))


def test_two_tabs_stay_in_step_and_the_table_edits_in_bulk(viewer, folder, tmp_path):
    (tmp_path / "theirs.csv").write_text("DEPTH,DIP,AZIMUTH,TYPE\n1000.3,30,10,Bedding\n")
    with reviewing(folder, "--jobs", 1, "--compare", tmp_path / "theirs.csv", "--dips", "true") as (_, address):
        viewer.open(address)
        page, with_overlay, other = viewer.page, viewer.picture(), viewer.new_tab()
        page.get_by_label("theirs.csv (1)").uncheck()
        assert viewer.picture() != with_overlay

        other.press("t")
        other.page.fill("#least-depth", "1001")
        other.page.check("#tick-all")
        other.page.fill("#most-dip", "40")  # this hides a ticked one, which must then be left alone
        other.page.click("#bulk-reject")
        expect(page.locator("#reviewed")).to_have_text("1 of 3")
        viewer.click_wall("dynamic", *on_trace(STRONG, 130))
        viewer.press("1")
        expect(other.page.locator("#edit-count")).to_have_text("Edits: 2")
        assert [round(one["at"][0], 1) for one in saved_edits(folder)] == [SECOND[0], STRONG[0]]
        other.press("Escape", "z")
        expect(page.locator("#details")).to_contain_text("conductive fracture")

        viewer.press("Escape")
        viewer.press(*"+++++++")  # so that the edge of the trace is far from the sinusoid
        viewer.go_to(on_trace(STRONG, 100)[1])
        viewer.click_wall("dynamic", 100, on_trace(STRONG, 100)[1] + 0.0025)
        expect(page.locator("#for-pick")).to_be_visible()
        viewer.press(*"-------", "Home")

        page.mouse.move(*viewer.on_screen("static", VUG[1], VUG[0]))
        expect(page.locator("#readout")).to_have_text("1000.900 m · <b>Upper</b> · 200° · 2000 mS/m · Vug")
        viewer.go_to(1002)
        page.reload()
        viewer.settle()
        assert page.evaluate("view.top + view.length / 2") == pytest.approx(1002, abs=1e-4)
        viewer.press("?")
        expect(page.locator("#help")).to_contain_text("undo, redo")


def test_a_box_clears_twelve_traces_in_three_gestures_and_a_lasso_takes_picks(viewer, tmp_path):
    pixels, depth = rock(2)
    for number in range(12):
        down, round_ = (
            depth[:, None] - 1000.25 - 0.2 * (number // 4),
            GRID.radius * (GRID.theta - 1 - 1.2 * (number % 4)),
        )
        lean = 0.5 if number % 3 else -0.7
        pixels += 900 * np.exp(-0.5 * ((round_ - lean * down) / 0.002) ** 2) * (np.abs(down) < 0.045)
    pixels += 900 * (trace(depth, 1001.2, 30, 100) + trace(depth, 1001.6, 35, 300))
    pixels[disc(depth, 1000.35, 160, 0.012)] = 2000
    np.savez(tmp_path / "image.npz", image=pixels, depth=depth)
    folder, page = tmp_path / "out", viewer.page
    whole_planes = "--set", "planes.least_visible=0.6"  # two straight dashes can lie in one plane
    arguments = "fmi", "run", tmp_path / "image.npz", *HOLE, *whole_planes, "--no-plots", "--overwrite", "-o", folder
    command(*arguments)
    with reviewing(folder, "--jobs", 1) as (_, address):
        viewer.open(address)
        expect(page.locator("#scale")).to_contain_text("About 1:")
        page.keyboard.down("Shift")
        viewer.drag("static", (5, 1000.1), (355, 1000.8))
        page.keyboard.up("Shift")
        expect(page.locator("#for-group")).to_contain_text("12 traces")
        page.get_by_label("1 vug").uncheck()
        viewer.press("0", "l")
        viewer.drag("dynamic", (2, 1001.05), (358, 1001.05), (358, 1001.35), (2, 1001.35))
        viewer.press("r")
    command(*arguments, "--edits", folder / "edits.json")
    assert [row["planar"] for row in rows(folder / "traces.csv")] == ["true"]
    assert [round(float(row["depth"]), 1) for row in rows(folder / "dips.csv")] == [1001.6]
    assert len(rows(folder / "vugs.csv")) == 1


def test_the_keys_visit_traces_and_large_vugs_least_confident_first(viewer, folder):
    page, visited = viewer.page, []
    with reviewing(folder, "--jobs", 1) as (_, address):
        viewer.open(address)
        viewer.press("j")
        while stop := page.evaluate("shown.feature ? [shown.feature.label, shown.feature.row.confidence] : null") or (
            page.evaluate("shown.pick !== null && !isReviewed(picks.get(shown.pick))")
            and ["pick", page.evaluate("picks.get(shown.pick).row.quality")]
        ):
            visited.append(stop)
            viewer.press("r" if stop[0] == "fracture" else "a")
            assert len(visited) < 10
        expect(page.locator("#status")).to_contain_text("Everything that is shown has been reviewed")
    assert sorted(kind for kind, _ in visited) == ["fracture", "pick", "pick", "pick", "vug", "vug"]
    assert visited == sorted(visited, key=lambda stop: stop[1])
    relabelled = [(one["was"], one["label"]) for one in saved_edits(folder) if one["action"] == "relabel"]
    assert sorted(relabelled) == [("fracture", "matrix"), ("vug", "vug"), ("vug", "vug")]


def test_partial_picks_typed_dips_and_drawn_damage_reach_the_tables(viewer, folder, arguments, tmp_path):
    page = viewer.page

    def type_in(**cells):
        for name, value in cells.items():
            page.fill(f"#typed-{name}", str(value))
        viewer.press("Enter")

    with reviewing(folder, "--jobs", 1) as (_, address):
        viewer.open(address)
        viewer.press("p")
        page.check("#partial")
        for azimuth in (160, 70, 115):
            viewer.click_wall("dynamic", *on_trace(PART, azimuth))
        page.click("#finish")
        viewer.click_wall("dynamic", *on_trace(STRONG, 130))
        type_in(**{"from": 300, "to": 30})
        viewer.press("b")
        for kind, azimuth in (("Breakout", 60), ("Induced fracture", 150)):
            page.select_option("#brush", label=kind)
            viewer.drag("static", (azimuth, 1000.05), (azimuth, 1000.3))
        viewer.press("p", "1")
        type_in(depth=1002.7, true_dip=12, true_azimuth=215)
        type_in(true_dip=14)
    command("fmi", "run", *arguments, "--edits", folder / "edits.json", "--no-plots", "-o", tmp_path)
    cut, partial, _, _, typed = rows(tmp_path / "dips.csv")
    assert (cut["visible_azimuths"], float(cut["visible_fraction"])) == ("300.00-30.00", pytest.approx(0.25))
    assert float(partial["visible_fraction"]) == pytest.approx(0.25, abs=0.01)
    assert [typed[name] for name in ("type", "depth", "true_dip", "true_azimuth")] == ["bed", "1002.7", "14", "215"]
    damage = [(row["type"], float(row["azimuth"]), float(row["bottom"])) for row in rows(tmp_path / "artefacts.csv")]
    assert sorted(damage) == [
        (kind, pytest.approx(azimuth, abs=2), pytest.approx(1000.3, abs=0.02))
        for kind, azimuth in (("breakout", 60), ("induced_fracture", 150))
    ]


def test_it_opens_with_the_warnings_in_view_and_the_colours_of_the_plots(viewer, folder):
    record = summary(folder)
    (folder / "summary.json").write_text(json.dumps(record | {"warnings": ["Mind the mud."]}))
    with reviewing(folder, "--jobs", 1) as (_, address):
        viewer.open(address)
        expect(viewer.page.get_by_text("Mind the mud.")).to_be_in_viewport()
        x, y = viewer.on_screen("static", VUG[1] + 10.3, VUG[0])
        around = Image.open(
            io.BytesIO(viewer.page.screenshot(clip={"x": x - 15, "y": y - 15, "width": 30, "height": 30}))
        )
    distance = np.abs(np.asarray(around.convert("RGB")) / 255 - to_rgb(LABEL_COLOURS[Label.VUG])).max(axis=2)
    assert distance.min() < 0.1
